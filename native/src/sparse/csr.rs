//! Compressed rows, with the columns of each row ascending and distinct.

use std::ops::Range;

use rayon::prelude::*;

use crate::error::{Error, Result, check_size};
use crate::scalar::Scalar;

/// The fields are private because products rely on every column being in range.
#[derive(Debug)]
pub struct Csr<T> {
    width: usize,
    starts: Vec<u32>,
    columns: Vec<u32>,
    values: Vec<T>,
}

impl<T: Scalar> Csr<T> {
    /// Checks the arrays, sorts each row and sums repeated entries.
    pub fn new(width: usize, starts: Vec<u32>, columns: Vec<u32>, values: Vec<T>) -> Result<Self> {
        if starts.first() != Some(&0) || !starts.is_sorted() {
            return Err(Error::Invalid("row starts must rise from 0"));
        }
        if width.max(starts.len()) > i32::MAX as usize {
            return Err(Error::Invalid("a matrix has fewer than 2^31 rows and columns"));
        }
        check_size("the list of columns", starts[starts.len() - 1] as usize, columns.len())?;
        check_size("the list of values", columns.len(), values.len())?;
        if let Some(position) = first_outside(&columns, width) {
            return Err(Error::IndexRange { position });
        }
        let mut matrix = Self { width, starts, columns, values };
        let ascending = |row| matrix.row(row).0.is_sorted_by(|a, b| a < b);
        if !(0..matrix.rows()).into_par_iter().with_min_len(4096).all(ascending) {
            matrix.sort_and_sum();
        }
        Ok(matrix)
    }

    fn sort_and_sum(&mut self) {
        let mut entries: Vec<(usize, T)> = Vec::new();
        let mut kept = 0;
        for row in 0..self.rows() {
            entries.clear();
            entries.extend(self.entries(row));
            entries.sort_by_key(|entry| entry.0);
            self.starts[row] = kept as u32;
            for group in entries.chunk_by(|a, b| a.0 == b.0) {
                self.columns[kept] = group[0].0 as u32;
                self.values[kept] = group[1..].iter().fold(group[0].1, |sum, entry| sum + entry.1);
                kept += 1;
            }
        }
        let rows = self.rows();
        self.starts[rows] = kept as u32;
        self.columns.truncate(kept);
        self.values.truncate(kept);
    }

    pub fn rows(&self) -> usize {
        self.starts.len() - 1
    }

    pub fn width(&self) -> usize {
        self.width
    }

    pub fn starts(&self) -> &[u32] {
        &self.starts
    }

    pub fn columns(&self) -> &[u32] {
        &self.columns
    }

    pub fn values(&self) -> &[T] {
        &self.values
    }

    #[inline(always)]
    pub fn row(&self, row: usize) -> (&[u32], &[T]) {
        let range = self.starts[row] as usize..self.starts[row + 1] as usize;
        (&self.columns[range.clone()], &self.values[range])
    }

    #[inline(always)]
    pub fn entries(&self, row: usize) -> impl Iterator<Item = (usize, T)> {
        let (columns, values) = self.row(row);
        columns.iter().zip(values).map(|(&column, &value)| (column as usize, value))
    }

    /// From the first column of a row to its last, unless it is empty.
    #[inline(always)]
    pub fn span(&self, row: usize) -> Option<Range<usize>> {
        let columns = self.row(row).0;
        Some(*columns.first()? as usize..*columns.last()? as usize + 1)
    }

    #[inline(always)]
    pub fn get(&self, row: usize, column: usize) -> Option<T> {
        const SHORT_ROW: usize = 32;
        let (columns, values) = self.row(row);
        let wanted = column as u32;
        let position = if columns.len() <= SHORT_ROW {
            // Counting has no branch that depends on the data, as a search would.
            columns.iter().filter(|&&column| column < wanted).count()
        } else {
            columns.partition_point(|&column| column < wanted)
        };
        (columns.get(position) == Some(&wanted)).then(|| values[position])
    }
}

fn first_outside(columns: &[u32], width: usize) -> Option<usize> {
    // The maximum is vectorised, and a search is not.
    let largest =
        columns.par_chunks(1 << 16).map(|chunk| chunk.iter().fold(0, |a, &b| a.max(b))).max()?;
    if (largest as usize) < width {
        return None;
    }
    columns.iter().position(|&column| column as usize >= width)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sorts_rows_and_sums_repeats() {
        let matrix =
            Csr::new(3, vec![0, 3, 3, 5], vec![2, 0, 2, 1, 1], vec![1.0, 2.0, 3.0, 4.0, 5.0])
                .unwrap();
        assert_eq!(matrix.starts(), [0, 2, 2, 3]);
        assert_eq!(matrix.columns(), [0, 2, 1]);
        assert_eq!(matrix.values(), [2.0, 4.0, 9.0]);
    }

    #[test]
    fn refuses_inconsistent_arrays() {
        let outside = Csr::new(2, vec![0, 1], vec![2], vec![1.0]);
        assert_eq!(outside.unwrap_err(), Error::IndexRange { position: 0 });
        assert!(Csr::new(2, vec![0, 2, 1], vec![0], vec![1.0]).is_err());
        assert!(Csr::new(2, vec![0, 2], vec![0, 1], vec![1.0]).is_err());
        assert!(Csr::<f64>::new(2, vec![], vec![], vec![]).is_err());
    }
}
