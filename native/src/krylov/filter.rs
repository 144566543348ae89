//! The vector part of filtered conjugate residuals (Sheehan and Saad, 2006): with u = A·p,
//! r ← r − α̃·u and p ← r + β·p, while each sum gains a multiple of u.

use std::sync::Arc;

use rayon::prelude::*;

use super::{Sums, check_start, with_product};
use crate::error::{Result, check_size, zeroed};
use crate::scalar::Scalar;
use crate::simd::vectorised;
use crate::sparse::Operator;
use crate::threads::split;
use crate::vector::{copied, norm_from_squares, piece_real_dot};

pub struct Filter<V> {
    matrix: Arc<dyn Operator<V>>,
    residual: Vec<V>,
    direction: Vec<V>,
    /// The product still reads the old direction while the new one is written.
    next_direction: Vec<V>,
    pub sums: Sums<V>,
}

impl<V: Scalar> Filter<V> {
    /// Starts from r = p = `start`, with one sum for each of its `weights`.
    pub fn new(matrix: Arc<dyn Operator<V>>, start: &[V], weights: &[V]) -> Result<Self> {
        check_start(&*matrix, start)?;
        let mut sums = Sums::new(matrix.parts(), weights.len())?;
        sums.add(weights, start)?;
        let (residual, direction) = (copied(start)?, copied(start)?);
        Ok(Self { matrix, residual, direction, next_direction: zeroed(start.len())?, sums })
    }

    /// Takes a step for each [α̃, β] and returns the norms of the new directions.
    pub fn advance(&mut self, coefficients: &[[f64; 2]], weights: &[V]) -> Result<Vec<f64>> {
        let count = self.sums.count();
        check_size("the table of weights", coefficients.len() * count, weights.len())?;
        let step = |(k, &pair): (usize, &[f64; 2])| self.step(pair, &weights[k * count..][..count]);
        Ok(coefficients.iter().enumerate().map(step).collect())
    }

    fn step(&mut self, [alpha, beta]: [f64; 2], weights: &[V]) -> f64 {
        let (parts, old) = (self.matrix.parts(), &self.direction);
        let residual = split(parts, 1, &mut self.residual);
        let next = split(parts, 1, &mut self.next_direction);
        let pieces = (residual, next, self.sums.pieces()).into_par_iter();
        let squares =
            with_product(&*self.matrix, old, pieces, |rows, product, (residual, next, sums)| {
                vectorised(
                    #[inline(always)]
                    || {
                        let inputs = product.iter().zip(&old[rows]);
                        for ((r, p), (&u, &old)) in
                            residual.iter_mut().zip(next.iter_mut()).zip(inputs)
                        {
                            *r -= u * alpha;
                            *p = *r + old * beta;
                        }
                        Sums::add_to_piece(sums, weights, product);
                        piece_real_dot(next, next)
                    },
                )
            });
        std::mem::swap(&mut self.direction, &mut self.next_direction);
        norm_from_squares(squares, &self.direction)
    }
}
