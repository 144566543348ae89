//! New sparse matrices from old ones. Entries that cancel stay in the pattern.

use rayon::prelude::*;

use super::Csr;
use crate::error::{Error, Result, check_size, zeroed};
use crate::scalar::Scalar;

fn converted<S: Scalar, T: Scalar>(value: S) -> T {
    T::from_parts(value.re(), value.im())
}

fn end_of_row(columns: &[u32]) -> Result<u32> {
    u32::try_from(columns.len()).map_err(|_| Error::Invalid("a matrix has fewer than 2^32 entries"))
}

impl<S: Scalar> Csr<S> {
    pub fn transposed(&self) -> Result<Self> {
        self.transposed_with(|value| value)
    }

    pub fn adjoint(&self) -> Result<Self> {
        self.transposed_with(S::conjugate)
    }

    fn transposed_with(&self, map: impl Fn(S) -> S) -> Result<Self> {
        // Counting two places ahead lets the array serve as the cursors of the second pass.
        let mut starts = zeroed::<u32>(self.width() + 2)?;
        self.columns().iter().for_each(|&column| starts[column as usize + 2] += 1);
        (2..starts.len()).for_each(|row| starts[row] += starts[row - 1]);
        let count = self.columns().len();
        let (mut columns, mut values) = (zeroed(count)?, zeroed(count)?);
        for row in 0..self.rows() {
            for (column, value) in self.entries(row) {
                let place = starts[column + 1] as usize;
                (columns[place], values[place]) = (row as u32, map(value));
                starts[column + 1] += 1;
            }
        }
        starts.pop();
        Self::new(self.rows(), starts, columns, values)
    }

    /// Whether the matrix equals its plain transpose exactly.
    pub fn is_symmetric(&self) -> bool {
        let mirrors =
            |row| self.entries(row).all(|(j, value)| self.get(j, row).unwrap_or(S::ZERO) == value);
        self.rows() == self.width()
            && (0..self.rows()).into_par_iter().with_min_len(4096).all(mirrors)
    }

    /// self + weight·other.
    pub fn plus<B: Scalar, T: Scalar>(&self, weight: T, other: &Csr<B>) -> Result<Csr<T>> {
        check_size("a column of the second matrix", self.rows(), other.rows())?;
        check_size("a row of the second matrix", self.width(), other.width())?;
        let room = self.columns().len() + other.columns().len();
        let (mut columns, mut values) = (Vec::with_capacity(room), Vec::with_capacity(room));
        let mut starts = zeroed(self.rows() + 1)?;
        for row in 0..self.rows() {
            let mut added = other
                .entries(row)
                .map(|(j, value)| (j, weight * converted::<B, T>(value)))
                .peekable();
            let mut push = |(column, value): (usize, T)| {
                columns.push(column as u32);
                values.push(value);
            };
            for (column, value) in self.entries(row) {
                while let Some(earlier) = added.next_if(|entry| entry.0 < column) {
                    push(earlier);
                }
                let same =
                    added.next_if(|entry| entry.0 == column).map_or(T::ZERO, |entry| entry.1);
                push((column, converted::<S, T>(value) + same));
            }
            added.for_each(push);
            starts[row + 1] = end_of_row(&columns)?;
        }
        Csr::new(self.width(), starts, columns, values)
    }

    /// self·other, by Gustavson's algorithm.
    pub fn times<B: Scalar, T: Scalar>(&self, other: &Csr<B>) -> Result<Csr<T>> {
        check_size("a column of the right factor", self.width(), other.rows())?;
        let (mut columns, mut values) = (Vec::new(), Vec::new());
        let mut starts = zeroed(self.rows() + 1)?;
        let mut sums = zeroed::<T>(other.width())?;
        let mut last_rows = vec![usize::MAX; other.width()];
        for row in 0..self.rows() {
            let first = columns.len();
            for (middle, left) in self.entries(row) {
                for (column, right) in other.entries(middle) {
                    if std::mem::replace(&mut last_rows[column], row) != row {
                        columns.push(column as u32);
                        sums[column] = T::ZERO;
                    }
                    sums[column] += converted::<S, T>(left) * converted::<B, T>(right);
                }
            }
            columns[first..].sort_unstable();
            values.extend(columns[first..].iter().map(|&column| sums[column as usize]));
            starts[row + 1] = end_of_row(&columns)?;
        }
        Csr::new(other.width(), starts, columns, values)
    }
}

#[cfg(test)]
mod tests {
    use crate::scalar::Complex64;
    use crate::testing::{Random, distance, plain_product};
    use crate::vector::dot;

    #[test]
    fn results_act_on_vectors_as_they_should() {
        let mut random = Random(5);
        let (a, b) = (random.sparse::<Complex64>(200), random.sparse::<Complex64>(200));
        let (x, y, weight) = (random.vector(200), random.vector(200), random.scalar::<Complex64>());
        let (ax, bx) = (plain_product(&a, &x), plain_product(&b, &x));
        let sum: Vec<_> = ax.iter().zip(&bx).map(|(ax, bx)| ax + weight * bx).collect();
        assert!(distance(&plain_product(&a.plus(weight, &b).unwrap(), &x), &sum) < 1e-13);
        let product = plain_product(&a.times(&b).unwrap(), &x);
        assert!(distance(&product, &plain_product(&a, &bx)) < 1e-13);
        assert!((dot(&y, &ax) - dot(&plain_product(&a.adjoint().unwrap(), &y), &x)).norm() < 1e-13);
        assert!(!a.is_symmetric());
        assert!(a.plus(Complex64::ONE, &a.transposed().unwrap()).unwrap().is_symmetric());
    }
}
