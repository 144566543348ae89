//! Weighted sums of the vectors of a recurrence: one for each function that shares the run.

use std::ops::Range;

use rayon::prelude::*;

use crate::error::{Error, Result, check_size, zeroed};
use crate::scalar::Scalar;
use crate::simd::vectorised;
use crate::threads::{PARTS_PER_TASK, split};
use crate::vector::{norm, piece_add};

/// Stored part by part, so that a thread owns one contiguous piece of all the sums.
pub struct Sums<V> {
    parts: Vec<Range<usize>>,
    count: usize,
    data: Vec<V>,
}

impl<V: Scalar> Sums<V> {
    pub fn new(parts: &[Range<usize>], count: usize) -> Result<Self> {
        let rows = parts.last().map_or(0, |part| part.end);
        Ok(Self { parts: parts.to_vec(), count, data: zeroed(rows.saturating_mul(count))? })
    }

    pub fn count(&self) -> usize {
        self.count
    }

    pub(super) fn pieces(&mut self) -> Vec<&mut [V]> {
        split(&self.parts, self.count, &mut self.data)
    }

    /// Adds a multiple of `x` to each sum within one piece.
    #[inline(always)]
    pub(super) fn add_to_piece(piece: &mut [V], weights: &[V], x: &[V]) {
        for (sum, &weight) in piece.chunks_exact_mut(x.len()).zip(weights) {
            if weight != V::ZERO {
                piece_add(sum, weight, x);
            }
        }
    }

    pub fn add(&mut self, weights: &[V], x: &[V]) -> Result<()> {
        check_size("the list of weights", self.count, weights.len())?;
        let pieces = split(&self.parts, self.count, &mut self.data);
        let tasks = pieces.into_par_iter().zip(&self.parts).with_min_len(PARTS_PER_TASK);
        tasks.for_each(|(piece, rows)| {
            vectorised(
                #[inline(always)]
                || Self::add_to_piece(piece, weights, &x[rows.clone()]),
            );
        });
        Ok(())
    }

    fn piece_of(&self, sum: usize, rows: &Range<usize>) -> &[V] {
        &self.data[rows.start * self.count + sum * rows.len()..][..rows.len()]
    }

    pub fn norms(&self) -> Vec<f64> {
        let norm_of = |sum| {
            let tasks = self.parts.par_iter().with_min_len(PARTS_PER_TASK);
            norm(&tasks.map(|rows| norm(self.piece_of(sum, rows))).collect::<Vec<f64>>())
        };
        (0..self.count).map(norm_of).collect()
    }

    /// Copies one sum to `out`. With `stride` 2, real sums fill one half of complex numbers.
    pub fn read(&self, sum: usize, out: &mut [V], stride: usize, offset: usize) -> Result<()> {
        if sum >= self.count || offset >= stride {
            return Err(Error::Invalid("there is no such sum"));
        }
        check_size("the result", self.data.len() / self.count * stride, out.len())?;
        let tasks = split(&self.parts, stride, out).into_par_iter().zip(&self.parts);
        tasks.with_min_len(PARTS_PER_TASK).for_each(|(out, rows)| {
            for (to, &from) in out.chunks_exact_mut(stride).zip(self.piece_of(sum, rows)) {
                to[offset] = from;
            }
        });
        Ok(())
    }
}
