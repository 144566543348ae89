//! The five-point stencil of u_tt = c²Δu.

use rayon::prelude::*;

use super::{BLOCK, Stencil, TASK_VALUES, leap};
use crate::error::{Result, check_size};
use crate::simd::{prefetch, vectorised};

/// Values are fetched so many places before their use.
const AHEAD: usize = 512;

/// A rectangle of nodes. Its field runs along x first, within a rim of one zero.
pub struct Panel<'a> {
    /// The weights of the differences to the four neighbours, by column or by row.
    pub left: &'a [f64],
    pub right: &'a [f64],
    pub below: &'a [f64],
    pub above: &'a [f64],
    /// (c·dt)² at each node, without a rim. It is 0 where the field is held at 0.
    pub gains: &'a [f64],
}

impl Panel<'_> {
    fn length(&self) -> usize {
        (self.left.len() + 2) * (self.below.len() + 2)
    }

    /// Updates the values of one row from this column on.
    #[inline(always)]
    fn update_run(&self, current: &[f64], row: usize, column: usize, out: &mut [f64]) {
        let (width, count) = (self.left.len(), out.len());
        let stride = width + 2;
        let at = (row + 1) * stride + column + 1;
        let [here, west, east, south, north] =
            [at, at - 1, at + 1, at - stride, at + stride].map(|first| &current[first..]);
        let (here, west, east) = (&here[..count], &west[..count], &east[..count]);
        let (south, north) = (&south[..count], &north[..count]);
        let (left, right) = (&self.left[column..][..count], &self.right[column..][..count]);
        let gains = &self.gains[row * width + column..][..count];
        let (below, above) = (self.below[row], self.above[row]);
        for first in (0..count).step_by(BLOCK) {
            for list in [north, gains, out] {
                prefetch(list, first + AHEAD, BLOCK);
            }
            for i in first..count.min(first + BLOCK) {
                let across = left[i] * (west[i] - here[i]) + right[i] * (east[i] - here[i]);
                let up = below * (south[i] - here[i]) + above * (north[i] - here[i]);
                out[i] = leap(here[i], out[i], gains[i] * (across + up));
            }
        }
    }

    /// A part may begin and end within a row, so that a long line is shared among threads too.
    #[inline(always)]
    fn update_part(&self, current: &[f64], first: usize, part: &mut [f64]) {
        let (width, end) = (self.left.len(), first + part.len());
        let stride = width + 2;
        for line in (first / stride).max(1)..end.div_ceil(stride).min(self.below.len() + 1) {
            let start = line * stride + 1;
            let (from, to) = (start.max(first), (start + width).min(end));
            if from < to {
                let out = &mut part[from - first..to - first];
                self.update_run(current, line - 1, from - start, out);
            }
        }
    }
}

/// Their fields lie one after another.
pub struct Panels<'a>(pub Vec<Panel<'a>>);

impl Stencil for Panels<'_> {
    fn checked_length(&self) -> Result<usize> {
        for Panel { left, right, below, above, gains } in &self.0 {
            check_size("the weights along x", left.len(), right.len())?;
            check_size("the weights along y", below.len(), above.len())?;
            check_size("the gains", left.len() * below.len(), gains.len())?;
        }
        Ok(self.0.iter().map(Panel::length).sum())
    }

    fn step(&self, current: &[f64], other: &mut [f64]) {
        let mut start = 0;
        for panel in &self.0 {
            let own = start..start + panel.length();
            start = own.end;
            let current = &current[own.clone()];
            other[own].par_chunks_mut(TASK_VALUES).enumerate().for_each(|(task, part)| {
                vectorised(
                    #[inline(always)]
                    || panel.update_part(current, task * TASK_VALUES, part),
                );
            });
        }
    }
}
