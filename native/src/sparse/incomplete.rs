//! LU without fill, as a preconditioner.

use super::Csr;
use crate::error::{Error, Result, check_size};
use crate::scalar::{Scalar, quotient};

/// A pivot below this share of its row is replaced by the row's size.
const SMALLEST_PIVOT: f64 = 1e-10;

pub struct IncompleteLu<T> {
    /// L below the diagonal, the reciprocals of the pivots on it, and U above.
    factors: Csr<T>,
    diagonals: Vec<usize>,
}

impl<T: Scalar> IncompleteLu<T> {
    /// The pattern must hold the diagonal.
    pub fn new(matrix: &Csr<T>) -> Result<Self> {
        check_size("a row of a square matrix", matrix.rows(), matrix.width())?;
        let (starts, columns) = (matrix.starts(), matrix.columns());
        let mut values = matrix.values().to_vec();
        let mut diagonals: Vec<usize> = Vec::with_capacity(matrix.rows());
        let mut places = vec![0; matrix.rows()];
        for row in 0..matrix.rows() {
            let own = starts[row] as usize..starts[row + 1] as usize;
            own.clone().for_each(|k| places[columns[k] as usize] = k);
            let diagonal = own.clone().find(|&k| columns[k] as usize == row);
            let diagonal = diagonal.ok_or(Error::Invalid("the pattern lacks a diagonal entry"))?;
            let size = values[own.clone()].iter().map(|value| value.size()).fold(0.0, f64::max);
            for k in own.start..diagonal {
                let above = columns[k] as usize;
                values[k] = values[k] * values[diagonals[above]];
                for source in diagonals[above] + 1..starts[above + 1] as usize {
                    let place = places[columns[source] as usize];
                    if place > k {
                        values[place] = values[place] - values[k] * values[source];
                    }
                }
            }
            let is_usable = values[diagonal].size() > SMALLEST_PIVOT * size;
            let stand_in = T::from_re(if size > 0.0 { size } else { 1.0 });
            values[diagonal] =
                quotient(T::ONE, if is_usable { values[diagonal] } else { stand_in });
            diagonals.push(diagonal);
        }
        let factors = Csr::new(matrix.width(), starts.to_vec(), columns.to_vec(), values)?;
        Ok(Self { factors, diagonals })
    }

    /// Solves for vectors stored one after another.
    pub fn solve(&self, right: &[T], solution: &mut [T]) -> Result<()> {
        let (order, starts) = (self.factors.rows(), self.factors.starts());
        let (columns, values) = (self.factors.columns(), self.factors.values());
        check_size("the solution", right.len(), solution.len())?;
        check_size("the right-hand sides", right.len().next_multiple_of(order), right.len())?;
        solution.copy_from_slice(right);
        let reduced = |x: &[T], row: usize, entries: std::ops::Range<usize>| {
            entries.fold(x[row], |sum, k| sum - values[k] * x[columns[k] as usize])
        };
        for x in solution.chunks_mut(order) {
            for (row, &diagonal) in self.diagonals.iter().enumerate() {
                x[row] = reduced(x, row, starts[row] as usize..diagonal);
            }
            for (row, &diagonal) in self.diagonals.iter().enumerate().rev() {
                x[row] = reduced(x, row, diagonal + 1..starts[row + 1] as usize) * values[diagonal];
            }
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{distance, plain_product};

    #[test]
    fn is_exact_where_there_is_no_fill() {
        let values = vec![4.0, 1.0, 2.0, 5.0, -1.0, 3.0, 6.0];
        let matrix = Csr::new(3, vec![0, 2, 5, 7], vec![0, 1, 0, 1, 2, 1, 2], values).unwrap();
        let (truth, mut x) = ([1.0, -2.0, 3.0], [0.0; 3]);
        IncompleteLu::new(&matrix).unwrap().solve(&plain_product(&matrix, &truth), &mut x).unwrap();
        assert!(distance(&x, &truth) < 1e-15);
    }
}
