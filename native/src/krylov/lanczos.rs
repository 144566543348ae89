//! The Lanczos recurrence without reorthogonalisation.
//!
//! Vectors are kept unnormalised, with their lengths beside them, which saves a pass. A second
//! run from the same start repeats the first bit for bit: the two-pass method depends on it.

use std::sync::Arc;

use rayon::prelude::*;

use super::{Sums, check_start, with_product};
use crate::error::{Error, Result, check_size, zeroed};
use crate::scalar::{Scalar, binary_unit};
use crate::simd::vectorised;
use crate::sparse::Operator;
use crate::threads::{PARTS_PER_TASK, split};
use crate::vector::{copied, norm, norm_from_squares, piece_real_dot};

pub struct Lanczos<V> {
    matrix: Arc<dyn Operator<V>>,
    /// All vectors so far if `keep`, otherwise the last two.
    vectors: Vec<Vec<V>>,
    lengths: Vec<f64>,
    keep: bool,
    /// A power of two near ‖A‖. Dividing by it keeps the vectors' lengths near 1.
    unit: f64,
    last_beta: f64,
    pub sums: Sums<V>,
}

impl<V: Scalar> Lanczos<V> {
    pub fn new(
        matrix: Arc<dyn Operator<V>>,
        start: &[V],
        matrix_norm: f64,
        keep: bool,
        sums: usize,
    ) -> Result<Self> {
        check_start(&*matrix, start)?;
        Ok(Self {
            sums: Sums::new(matrix.parts(), sums)?,
            matrix,
            vectors: vec![copied(start)?],
            lengths: vec![norm(start)],
            keep,
            unit: binary_unit(matrix_norm),
            last_beta: 0.0,
        })
    }

    /// Returns [α_k, β_k] for up to `steps` steps, ending early at a β no larger than `breakdown`.
    /// Step k adds v_k to the sums with the next row of `weights`.
    pub fn advance(
        &mut self,
        steps: usize,
        breakdown: f64,
        weights: &[V],
    ) -> Result<Vec<[f64; 2]>> {
        let count = self.sums.count();
        check_size("the table of weights", steps * count, weights.len())?;
        let mut coefficients = Vec::new();
        for step in 0..steps {
            let [alpha, beta] = self.step(&weights[step * count..][..count])?;
            coefficients.push([alpha, beta]);
            if beta.is_nan() || beta <= breakdown {
                break;
            }
        }
        Ok(coefficients)
    }

    fn step(&mut self, weights: &[V]) -> Result<[f64; 2]> {
        let last = self.lengths.len() - 1;
        let length = self.lengths[last];
        if length == 0.0 {
            return Err(Error::Invalid("the Krylov space is exhausted"));
        }
        let mut next = match self.vectors.len() {
            1 => zeroed(self.matrix.rows())?,
            held if self.keep => copied(&self.vectors[held - 2])?,
            _ => self.vectors.remove(0),
        };
        let current = &self.vectors[self.vectors.len() - 1];
        let parts = self.matrix.parts();

        let forward = 1.0 / (length * self.unit);
        let back = self.last_beta / self.unit / self.lengths[last.saturating_sub(1)];
        let weights: Vec<V> = weights.iter().map(|&weight| weight / length).collect();
        let pieces = split(parts, 1, &mut next).into_par_iter().zip(self.sums.pieces());
        let overlap =
            with_product(&*self.matrix, current, pieces, |rows, product, (next, sums)| {
                vectorised(
                    #[inline(always)]
                    || {
                        for (next, &product) in next.iter_mut().zip(product) {
                            *next = product * forward - *next * back;
                        }
                        Sums::add_to_piece(sums, &weights, &current[rows.clone()]);
                        piece_real_dot(&current[rows], next)
                    },
                )
            });

        let alpha = overlap / length;
        let along = alpha / length;
        let tasks =
            split(parts, 1, &mut next).into_par_iter().zip(parts).with_min_len(PARTS_PER_TASK);
        let remove_current = |(next, rows): (&mut [V], &std::ops::Range<usize>)| {
            vectorised(
                #[inline(always)]
                || {
                    for (next, &current) in next.iter_mut().zip(&current[rows.clone()]) {
                        *next -= current * along;
                    }
                    piece_real_dot(next, next)
                },
            )
        };
        let squares: Vec<f64> = tasks.map(remove_current).collect();
        let next_length = norm_from_squares(squares.iter().sum(), &next);
        self.vectors.push(next);
        self.lengths.push(next_length);
        self.last_beta = next_length * self.unit;
        Ok([alpha * self.unit, self.last_beta])
    }

    /// Drops all vectors but the two that the recurrence needs, and keeps no more from now on.
    pub fn forget(&mut self) {
        self.keep = false;
        self.vectors.drain(..self.vectors.len().saturating_sub(2));
    }

    /// out = Σ coefficients[k]·v_k, from the kept vectors.
    pub fn combine(&self, coefficients: &[V], out: &mut [V]) -> Result<()> {
        if !self.keep || coefficients.len() > self.vectors.len() {
            return Err(Error::Invalid("the Lanczos vectors were not kept"));
        }
        check_size("the result", self.matrix.rows(), out.len())?;
        let scaled: Vec<V> =
            coefficients.iter().zip(&self.lengths).map(|(&c, &length)| c / length).collect();
        super::basis::combine_columns(&self.vectors, &scaled, out);
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::sparse::{Csr, Sparse};
    use crate::testing::{Random, distance};

    fn diagonal(values: Vec<f64>) -> Arc<dyn Operator<f64>> {
        let order = values.len() as u32;
        Arc::new(Sparse::new(
            Csr::new(values.len(), (0..=order).collect(), (0..order).collect(), values).unwrap(),
        ))
    }

    #[test]
    fn equally_spaced_points_give_the_discrete_legendre_recurrence() {
        let n = 5000.0;
        let matrix = diagonal((0..5000).map(f64::from).collect());
        let mut lanczos = Lanczos::new(matrix, &[3.0; 5000], n, false, 0).unwrap();
        for (k, [alpha, beta]) in (1..).map(f64::from).zip(lanczos.advance(20, 0.0, &[]).unwrap()) {
            let expected = (k * k * (n * n - k * k) / (4.0 * (4.0 * k * k - 1.0))).sqrt();
            assert!((alpha - (n - 1.0) / 2.0).abs() < 1e-9 && (beta - expected).abs() < 1e-9);
        }
    }

    #[test]
    fn a_second_pass_reproduces_the_kept_vectors() {
        let matrix = diagonal((0..300).map(|k| 1.1f64.powi(k)).collect());
        let (start, weights) = (Random(1).vector(300), Random(2).vector(200));
        let mut kept = Lanczos::new(matrix.clone(), &start, 1e12, true, 0).unwrap();
        let mut replay = Lanczos::new(matrix, &start, 1e12, false, 1).unwrap();
        assert_eq!(kept.advance(200, 0.0, &[]), replay.advance(200, 0.0, &weights));
        let (mut first, mut second) = (vec![0.0; 300], vec![0.0; 300]);
        kept.combine(&weights, &mut first).unwrap();
        replay.sums.read(0, &mut second, 1, 0).unwrap();
        assert!(distance(&first, &second) < 1e-14);
    }
}
