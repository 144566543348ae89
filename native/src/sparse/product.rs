//! Products with a sparse matrix, cut into parts of about equal work.

use std::ops::{Mul, Range};
use std::sync::OnceLock;

use rayon::prelude::*;

use super::bands::Bands;
use super::links::links;
use super::{Csr, Links, Window};
use crate::error::{Result, check_size};
use crate::scalar::Scalar;
use crate::simd::{LANES, vectorised};
use crate::threads::{PART_ROWS, PARTS_PER_TASK, split};

const PART_ENTRIES: usize = 8192;

/// A matrix as the fused kernels see it: they use each part of a product while it is in cache.
pub trait Operator<V>: Send + Sync {
    fn rows(&self) -> usize;
    fn width(&self) -> usize;
    /// Consecutive ranges of at most `PART_ROWS` rows that cover the matrix.
    fn parts(&self) -> &[Range<usize>];
    /// The memory that a product reads for the matrix, at most.
    fn bytes(&self) -> usize;
    /// Nothing if the parts of a square matrix depend on too many others.
    fn links(&self) -> Option<&Links>;
    fn multiply_part(&self, part: usize, x: Window<V>, product: &mut [V]);
}

pub struct Sparse<M> {
    pub csr: Csr<M>,
    parts: Vec<Range<usize>>,
    /// Built by the first product, so that a matrix that is only stored never pays for them.
    bands: Vec<OnceLock<Bands<M>>>,
    links: OnceLock<Option<Links>>,
}

impl<M: Scalar> Sparse<M> {
    pub fn new(csr: Csr<M>) -> Self {
        let parts = balanced_parts(csr.starts());
        let bands = parts.iter().map(|_| OnceLock::new()).collect();
        Self { csr, parts, bands, links: OnceLock::new() }
    }
}

fn balanced_parts(starts: &[u32]) -> Vec<Range<usize>> {
    let rows = starts.len() - 1;
    let mut parts = Vec::new();
    let mut first = 0;
    while first < rows {
        let window = &starts[first..rows.min(first + PART_ROWS)];
        let fitting =
            window.partition_point(|&start| ((start - window[0]) as usize) < PART_ENTRIES);
        let end = rows.min(first + fitting.next_multiple_of(LANES));
        parts.push(first..end);
        first = end;
    }
    parts
}

impl<M: Scalar, V: Scalar + Mul<M, Output = V>> Operator<V> for Sparse<M> {
    fn rows(&self) -> usize {
        self.csr.rows()
    }

    fn width(&self) -> usize {
        self.csr.width()
    }

    fn parts(&self) -> &[Range<usize>] {
        &self.parts
    }

    fn bytes(&self) -> usize {
        size_of_val(self.csr.values()) + size_of_val(self.csr.columns())
    }

    fn links(&self) -> Option<&Links> {
        self.links.get_or_init(|| links(&self.csr, &self.parts)).as_ref()
    }

    fn multiply_part(&self, part: usize, x: Window<V>, product: &mut [V]) {
        let bands =
            self.bands[part].get_or_init(|| Bands::new(&self.csr, self.parts[part].clone()));
        vectorised(
            #[inline(always)]
            || bands.multiply(&self.csr, x, product),
        );
    }
}

/// Y = A·X for `count` vectors stored one after another. Each part of A is read once.
pub fn multiply<V: Scalar>(
    matrix: &dyn Operator<V>,
    count: usize,
    x: &[V],
    y: &mut [V],
) -> Result<()> {
    let (rows, width) = (matrix.rows(), matrix.width());
    check_size("the vector", width * count, x.len())?;
    check_size("the product", rows * count, y.len())?;
    let mut pieces: Vec<Vec<&mut [V]>> =
        matrix.parts().iter().map(|_| Vec::with_capacity(count)).collect();
    for column in y.chunks_mut(rows.max(1)) {
        for (list, piece) in pieces.iter_mut().zip(split(matrix.parts(), 1, column)) {
            list.push(piece);
        }
    }
    pieces.into_par_iter().enumerate().with_min_len(PARTS_PER_TASK).for_each(|(part, list)| {
        for (column, piece) in list.into_iter().enumerate() {
            matrix.multiply_part(part, Window::whole(&x[column * width..][..width]), piece);
        }
    });
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::scalar::Complex64;
    use crate::simd::{self, Level};
    use crate::sparse::Triplet;
    use crate::testing::{Random, plain_product};

    fn agrees_with_plain_loop<T: Scalar>(order: usize) {
        let mut random = Random(order as u64);
        let matrix = Sparse::new(random.sparse::<T>(order));
        let x = random.vector::<T>(3 * order);
        let expected: Vec<T> =
            x.chunks(order).flat_map(|x| plain_product(&matrix.csr, x)).collect();
        for level in [Level::Portable, Level::Avx2, Level::Avx512] {
            simd::limit(level);
            let mut y = vec![T::ZERO; 3 * order];
            multiply(&matrix, 3, &x, &mut y).unwrap();
            assert_eq!(y, expected);
        }
    }

    #[test]
    fn every_instruction_set_gives_the_bits_of_a_plain_loop() {
        for order in [1, 7, 8, 9, 100, 20_011, 70_001] {
            agrees_with_plain_loop::<f64>(order);
            agrees_with_plain_loop::<Complex64>(order);
        }
    }

    #[test]
    fn repeated_slices_give_those_bits_too() {
        let (side, order) = (101, 101 * 30);
        let near =
            |row: usize| [row.wrapping_sub(side), row.wrapping_sub(1), row, row + 1, row + side];
        let entries_of = |row: usize| {
            let inside = near(row).into_iter().zip(1..).filter(move |&(column, _)| {
                column < order && (column % side).abs_diff(row % side) <= 1
            });
            inside.map(move |(column, k)| Triplet {
                row: row as u32,
                column: column as u32,
                value: 0.1 * f64::from(k),
            })
        };
        let csr =
            Csr::from_triplets(order, order, &[(0..order).flat_map(entries_of).collect()]).unwrap();
        let x = Random(1).vector::<f64>(order);
        let expected = plain_product(&csr, &x);
        let mut y = vec![0.0; order];
        multiply(&Sparse::new(csr), 1, &x, &mut y).unwrap();
        assert_eq!(y, expected);
    }

    #[test]
    fn parts_are_balanced_by_entries() {
        let starts: Vec<u32> =
            (0..=4000).map(|row| if row <= 64 { row * 4096 } else { 64 * 4096 + row }).collect();
        let parts = balanced_parts(&starts);
        assert_eq!(parts[0], 0..LANES);
        assert_eq!(parts[9].len(), PART_ROWS);
        assert_eq!(parts.last().unwrap().end, 4000);
    }
}
