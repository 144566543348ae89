//! u_tt = div(A grad u) on a Lebedev grid: one copy u at the nodes and one, w, in the cells.
//!
//! Row j of u is followed by row j of w, where cell (i, j) lies between the nodes (i, j) and
//! (i + 1, j + 1). Fluxes live on the edges along x and on those along y, and are never stored for
//! more than two rows.

use rayon::prelude::*;

use super::{BLOCK, Stencil, TASK_VALUES, leap};
use crate::error::{Result, check_size};
use crate::simd::{prefetch, vectorised};

/// A task computes the fluxes on its border a second time, so it takes at least so many rows.
const LEAST_ROWS: usize = 64;

/// Each list has one entry for each node.
pub struct LebedevAxis<'a> {
    /// 1/(the step to the next node), and 0 at the last.
    pub per_step: &'a [f64],
    /// 1/(the dual step).
    pub per_width: &'a [f64],
    /// 1, or 0 where u is held at 0.
    pub free: &'a [f64],
}

pub struct Lebedev<'a> {
    pub x: LebedevAxis<'a>,
    pub y: LebedevAxis<'a>,
    /// dt²·A. Each row of nodes has rows of a₁₁, a₁₂ and a₂₂ for the edges that leave them along x,
    /// and three more for those along y.
    pub tensors: &'a [f64],
}

/// The components of the flux on one row of edges. Edge i is entry i + 1, between two zeros.
struct Flux {
    x: Vec<f64>,
    y: Vec<f64>,
}

/// Rows of differences of a field, still to be divided by their steps.
struct Gradient<'a> {
    /// One longer than the row: entry i + 1 less entry i is the difference along x.
    along: &'a [f64],
    per_x: &'a [f64],
    lower: &'a [f64],
    upper: &'a [f64],
    per_y: f64,
}

#[inline(always)]
fn fill_flux(gradient: &Gradient, tensor: &[f64], x: &mut [f64], y: &mut [f64]) {
    let &Gradient { along, per_x, lower, upper, per_y } = gradient;
    let n = per_x.len();
    let (west, east, lower, upper) = (&along[..n], &along[1..][..n], &lower[..n], &upper[..n]);
    let (xx, xy, yy) = (&tensor[..n], &tensor[n..][..n], &tensor[2 * n..][..n]);
    let (x, y) = (&mut x[1..][..n], &mut y[1..][..n]);
    for first in (0..n).step_by(BLOCK) {
        prefetch(tensor, 3 * (n + first), 3 * BLOCK);
        for i in first..n.min(first + BLOCK) {
            let (across, up) = ((east[i] - west[i]) * per_x[i], (upper[i] - lower[i]) * per_y);
            x[i] = xx[i] * across + xy[i] * up;
            y[i] = xy[i] * across + yy[i] * up;
        }
    }
}

/// Adds the divergence of the fluxes, whose differences `flux` holds, where `free` is not 0.
#[inline(always)]
fn update_row(flux: &Gradient, free: &[f64], here: &[f64], out: &mut [f64]) {
    let &Gradient { along, per_x, lower, upper, per_y } = flux;
    let n = per_x.len();
    let (west, east, lower, upper) = (&along[..n], &along[1..][..n], &lower[..n], &upper[..n]);
    let (free, here, out) = (&free[..n], &here[1..][..n], &mut out[1..][..n]);
    for first in (0..n).step_by(BLOCK) {
        prefetch(here, 4 * n + first, BLOCK);
        prefetch(out, 2 * n + first, BLOCK);
        for i in first..n.min(first + BLOCK) {
            let change = (east[i] - west[i]) * per_x[i] + (upper[i] - lower[i]) * per_y;
            out[i] = leap(here[i], out[i], if free[i] == 0.0 { 0.0 } else { change });
        }
    }
}

impl Lebedev<'_> {
    fn stride(&self) -> usize {
        self.x.free.len() + 2
    }

    /// Where the rim before row j of u begins. Row j of w is one stride on, and row j − 1 one back.
    fn start(&self, row: usize) -> usize {
        2 * (row + 1) * self.stride()
    }

    /// On the edges along x in this row of nodes: from the difference of u in x and of w in y.
    #[inline(always)]
    fn flux_in_row(&self, field: &[f64], row: usize, flux: &mut Flux) {
        let (at, stride) = (self.start(row) + 1, self.stride());
        let gradient = Gradient {
            along: &field[at..],
            per_x: self.x.per_step,
            lower: &field[at - stride..],
            upper: &field[at + stride..],
            per_y: self.y.per_width[row],
        };
        let tensor = &self.tensors[6 * row * self.x.free.len()..];
        fill_flux(&gradient, tensor, &mut flux.x, &mut flux.y);
    }

    /// On the edges from this row of nodes to the next: from that of w in x and of u in y.
    #[inline(always)]
    fn flux_above_row(&self, field: &[f64], row: usize, flux: &mut Flux) {
        let (at, stride) = (self.start(row) + 1, self.stride());
        let gradient = Gradient {
            along: &field[at + stride - 1..],
            per_x: self.x.per_width,
            lower: &field[at..],
            upper: &field[at + 2 * stride..],
            per_y: self.y.per_step[row],
        };
        let tensor = &self.tensors[(6 * row + 3) * self.x.free.len()..];
        fill_flux(&gradient, tensor, &mut flux.x, &mut flux.y);
    }

    #[inline(always)]
    fn update_rows(&self, field: &[f64], first: usize, part: &mut [f64]) {
        let (x, y, stride) = (&self.x, &self.y, self.stride());
        let [mut within, mut next, mut below, mut above] =
            [(); 4].map(|()| Flux { x: vec![0.0; stride], y: vec![0.0; stride] });
        self.flux_in_row(field, first, &mut within);
        if first > 0 {
            self.flux_above_row(field, first - 1, &mut below);
        }
        for (row, pair) in (first..).zip(part.chunks_exact_mut(2 * stride)) {
            let ((u, w), here) = (pair.split_at_mut(stride), &field[self.start(row)..]);
            self.flux_above_row(field, row, &mut above);
            if y.free[row] != 0.0 {
                let (lower, upper) = (&below.y[1..], &above.y[1..]);
                let (per_x, per_y) = (x.per_width, y.per_width[row]);
                let flux = Gradient { along: &within.x, per_x, lower, upper, per_y };
                update_row(&flux, x.free, here, u);
            }
            if row + 1 < y.free.len() {
                self.flux_in_row(field, row + 1, &mut next);
                let (lower, upper) = (&within.y[1..], &next.y[1..]);
                let (per_x, per_y) = (x.per_step, y.per_step[row]);
                let flux = Gradient { along: &above.x[1..], per_x, lower, upper, per_y };
                update_row(&flux, x.per_step, &here[stride..], w);
            }
            std::mem::swap(&mut within, &mut next);
            std::mem::swap(&mut below, &mut above);
        }
    }
}

impl Stencil for Lebedev<'_> {
    fn checked_length(&self) -> Result<usize> {
        for LebedevAxis { per_step, per_width, free } in [&self.x, &self.y] {
            check_size("the steps", free.len(), per_step.len())?;
            check_size("the dual steps", free.len(), per_width.len())?;
        }
        let rows = self.y.free.len();
        check_size("the tensors", 6 * self.x.free.len() * rows, self.tensors.len())?;
        Ok(self.start(rows + 1))
    }

    fn step(&self, current: &[f64], other: &mut [f64]) {
        let pair = 2 * self.stride();
        let rows = (TASK_VALUES / pair).max(LEAST_ROWS);
        let inner = &mut other[self.start(0)..self.start(self.y.free.len())];
        inner.par_chunks_mut(rows * pair).enumerate().for_each(|(task, part)| {
            vectorised(
                #[inline(always)]
                || self.update_rows(current, task * rows, part),
            );
        });
    }
}
