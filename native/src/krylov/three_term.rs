//! p_{k+1} = a·A·p_k + b·p_k + c·p_{k-1}, in one pass over two vectors.

use std::sync::Arc;

use rayon::prelude::*;

use super::{Sums, check_start, with_product};
use crate::error::{Result, check_size, zeroed};
use crate::scalar::Scalar;
use crate::simd::vectorised;
use crate::sparse::Operator;
use crate::threads::split;
use crate::vector::{copied, norm_from_squares, piece_real_dot};

pub struct ThreeTerm<V> {
    matrix: Arc<dyn Operator<V>>,
    current: Vec<V>,
    previous: Vec<V>,
    pub sums: Sums<V>,
}

impl<V: Scalar> ThreeTerm<V> {
    /// Starts from p_0 = `start`, with one sum for each of its `weights`.
    pub fn new(matrix: Arc<dyn Operator<V>>, start: &[V], weights: &[V]) -> Result<Self> {
        check_start(&*matrix, start)?;
        let mut sums = Sums::new(matrix.parts(), weights.len())?;
        sums.add(weights, start)?;
        Ok(Self { matrix, current: copied(start)?, previous: zeroed(start.len())?, sums })
    }

    /// Takes a step for each [a, b, c], adds each new vector to the sums with the next row of
    /// `weights`, and returns the norms of the new vectors.
    pub fn advance(&mut self, coefficients: &[[f64; 3]], weights: &[V]) -> Result<Vec<f64>> {
        let count = self.sums.count();
        check_size("the table of weights", coefficients.len() * count, weights.len())?;
        let step = |(k, &abc): (usize, &[f64; 3])| self.step(abc, &weights[k * count..][..count]);
        Ok(coefficients.iter().enumerate().map(step).collect())
    }

    fn step(&mut self, [a, b, c]: [f64; 3], weights: &[V]) -> f64 {
        let current = &self.current;
        let next = split(self.matrix.parts(), 1, &mut self.previous);
        let pieces = next.into_par_iter().zip(self.sums.pieces());
        let squares =
            with_product(&*self.matrix, current, pieces, |rows, product, (next, sums)| {
                vectorised(
                    #[inline(always)]
                    || {
                        for ((next, &product), &current) in
                            next.iter_mut().zip(product).zip(&current[rows])
                        {
                            *next = product * a + current * b + *next * c;
                        }
                        Sums::add_to_piece(sums, weights, next);
                        piece_real_dot(next, next)
                    },
                )
            });
        std::mem::swap(&mut self.current, &mut self.previous);
        norm_from_squares(squares, &self.current)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::sparse::{Csr, Sparse};

    #[test]
    fn chebyshev_recurrence_gives_cosines() {
        let order = 9001;
        let angles: Vec<f64> = (0..order).map(|i| f64::from(i) / 3000.0).collect();
        let values = angles.iter().map(|angle| angle.cos()).collect();
        let csr =
            Csr::new(order as usize, (0..=order).collect(), (0..order).collect(), values).unwrap();
        let ones = vec![1.0; order as usize];
        let mut recurrence =
            ThreeTerm::new(Arc::new(Sparse::new(csr)), &ones, &[0.0, 5.0]).unwrap();
        let steps = [[1.0, 0.0, 0.0], [2.0, 0.0, -1.0], [2.0, 0.0, -1.0]];
        recurrence.advance(&steps, &[0.0, 1.0, 0.0, 0.0, 2.0, 0.0]).unwrap();
        let mut both = vec![0.0; 2 * order as usize];
        recurrence.sums.read(0, &mut both, 2, 0).unwrap();
        recurrence.sums.read(1, &mut both, 2, 1).unwrap();
        for (pair, angle) in both.chunks(2).zip(angles) {
            assert!((pair[0] - 2.0 * (3.0 * angle).cos()).abs() < 1e-14);
            assert!((pair[1] - 5.0 - angle.cos()).abs() < 1e-14);
        }
    }
}
