//! p_{k+1} = a·A·p_k + h_0·p_k + h_1·p_{k-1} + …, in one pass. Faber polynomials obey such a rule.

use std::collections::VecDeque;
use std::sync::Arc;

use rayon::prelude::*;

use super::{Sums, check_start, with_product};
use crate::error::{Error, Result, check_size, zeroed};
use crate::scalar::Scalar;
use crate::simd::vectorised;
use crate::sparse::Operator;
use crate::threads::split;
use crate::vector::{copied, norm_from_squares, piece_add, piece_real_dot};

pub struct Banded<V> {
    matrix: Arc<dyn Operator<V>>,
    /// The newest comes first.
    vectors: VecDeque<Vec<V>>,
    terms: usize,
    pub sums: Sums<V>,
}

impl<V: Scalar> Banded<V> {
    /// Starts from p_0 = `start` and empty sums. It holds at most `terms` vectors.
    pub fn new(
        matrix: Arc<dyn Operator<V>>,
        start: &[V],
        terms: usize,
        sums: usize,
    ) -> Result<Self> {
        check_start(&*matrix, start)?;
        if terms < 2 {
            return Err(Error::Invalid("a recurrence has at least two terms"));
        }
        let sums = Sums::new(matrix.parts(), sums)?;
        Ok(Self { matrix, vectors: VecDeque::from([copied(start)?]), terms, sums })
    }

    /// Adds the newest vector to the sums.
    pub fn add(&mut self, weights: &[V]) -> Result<()> {
        self.sums.add(weights, &self.vectors[0])
    }

    /// Takes a step for each row [a, h_0, h_1, …], adds each new vector to the sums with the next
    /// row of `weights`, and returns the norms of the new vectors.
    pub fn advance(&mut self, coefficients: &[V], weights: &[V]) -> Result<Vec<f64>> {
        let (width, count) = (self.terms + 1, self.sums.count());
        let steps = coefficients.len() / width;
        check_size("the table of coefficients", steps * width, coefficients.len())?;
        check_size("the table of weights", steps * count, weights.len())?;
        let rows = coefficients.chunks_exact(width).enumerate();
        rows.map(|(k, row)| self.step(row[0], &row[1..], &weights[k * count..][..count])).collect()
    }

    fn step(&mut self, a: V, h: &[V], weights: &[V]) -> Result<f64> {
        // The new vector takes the place of the oldest, which has its last use here.
        let oldest = if self.vectors.len() == self.terms { self.vectors.pop_back() } else { None };
        let mut next = oldest.map_or_else(|| zeroed(self.matrix.rows()), Ok)?;
        let (vectors, first, last) = (&self.vectors, h[0], h[self.terms - 1]);
        let current = &vectors[0];
        let pieces =
            split(self.matrix.parts(), 1, &mut next).into_par_iter().zip(self.sums.pieces());
        let squares =
            with_product(&*self.matrix, current, pieces, |rows, product, (next, sums)| {
                vectorised(
                    #[inline(always)]
                    || {
                        let inputs = product.iter().zip(&current[rows.clone()]);
                        for (next, (&product, &current)) in next.iter_mut().zip(inputs) {
                            *next = product * a + current * first + *next * last;
                        }
                        for (older, &weight) in vectors.iter().zip(h).skip(1) {
                            if weight != V::ZERO {
                                piece_add(next, weight, &older[rows.clone()]);
                            }
                        }
                        Sums::add_to_piece(sums, weights, next);
                        piece_real_dot(next, next)
                    },
                )
            });
        let norm = norm_from_squares(squares, &next);
        self.vectors.push_front(next);
        Ok(norm)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::sparse::{Csr, Sparse};

    #[test]
    fn four_terms_agree_with_the_recurrence_on_numbers() {
        let order = 5003;
        let points: Vec<f64> = (0..order).map(|i| f64::from(i) / 5000.0).collect();
        let (starts, columns) = ((0..=order).collect(), (0..order).collect());
        let csr = Csr::new(points.len(), starts, columns, points.clone()).unwrap();
        let ones = vec![1.0; points.len()];
        let mut recurrence = Banded::new(Arc::new(Sparse::new(csr)), &ones, 4, 1).unwrap();
        let row = [2.0, -0.5, 0.25, 0.0, -1.0];
        recurrence.add(&[1.0]).unwrap();
        recurrence.advance(&row.repeat(7), &[1.0; 7]).unwrap();
        let mut sums = vec![0.0; points.len()];
        recurrence.sums.read(0, &mut sums, 1, 0).unwrap();
        for (sum, z) in sums.into_iter().zip(points) {
            let mut p = vec![0.0, 0.0, 0.0, 1.0];
            for k in 3..10 {
                p.push((2.0 * z - 0.5) * p[k] + 0.25 * p[k - 1] - p[k - 3]);
            }
            assert!((sum - p.iter().sum::<f64>()).abs() < 1e-12);
        }
    }
}
