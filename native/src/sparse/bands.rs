//! A faster copy of the regular stretches of a matrix.
//!
//! Where eight consecutive rows lie on few diagonals, each diagonal is one contiguous load of x
//! and needs no column indices. A diagonal that repeats the one in the slice above is stored
//! once, so constant coefficients cost almost no memory traffic. Other rows go into `Slices`, or are
//! read from the compressed rows. All ways add a row's terms in the same order.

use std::ops::{Mul, Range};

use super::slices::{AHEAD, Slices};
use super::{Csr, Window};
use crate::scalar::Scalar;
use crate::simd::{LANES, prefetch};

/// A slice is stored by diagonals if zeros make up at most half of them.
const MAX_PADDING_RATIO: usize = 2;
/// Longer rows stay compressed: a second copy of a dense block gains little.
const MAX_DIAGONALS: usize = 128;

#[derive(Clone, Copy, PartialEq)]
struct Diagonal {
    /// Column minus row.
    offset: i32,
    /// Index into `Bands::weights`.
    weights: u32,
}

/// Consecutive slices that are alike.
struct Run {
    slices: u32,
    /// Within `Bands::diagonals`. It is empty if the slices have no pattern.
    diagonals: Range<u32>,
}

pub struct Bands<M> {
    rows: Range<usize>,
    runs: Vec<Run>,
    diagonals: Vec<Diagonal>,
    weights: Vec<[M; LANES]>,
    /// The rows of the slices that have no diagonals.
    scattered: Option<Slices<M>>,
}

impl<M: Scalar> Bands<M> {
    pub fn new(matrix: &Csr<M>, rows: Range<usize>) -> Self {
        let count = rows.len() / LANES;
        let (runs, diagonals, weights) = (Vec::new(), Vec::new(), Vec::new());
        let mut bands = Self { rows, runs, diagonals, weights, scattered: None };
        let mut irregular = Vec::new();
        let mut found = Vec::new();
        for slice in 0..count {
            let first = bands.rows.start + slice * LANES;
            let regular = find_diagonals(matrix, first, &mut found);
            let range = if regular { bands.store(&found) } else { 0..0 };
            if range.is_empty() {
                irregular.extend((slice * LANES..(slice + 1) * LANES).map(|row| row as u16));
            }
            match bands.runs.last_mut() {
                Some(run) if run.diagonals == range => run.slices += 1,
                _ => bands.runs.push(Run { slices: 1, diagonals: range }),
            }
        }
        bands.scattered = Slices::new(matrix, bands.rows.start, irregular);
        bands
    }

    fn store(&mut self, found: &[(i32, [M; LANES])]) -> Range<u32> {
        let last = self.runs.last().map_or(0..0, |run| run.diagonals.clone());
        let above = last.start as usize..last.end as usize;
        let start = self.diagonals.len();
        for (position, &(offset, weights)) in found.iter().enumerate() {
            let candidate = self.diagonals[above.clone()].get(position);
            let weights = match candidate {
                Some(old) if self.weights[old.weights as usize] == weights => old.weights,
                _ => {
                    self.weights.push(weights);
                    self.weights.len() as u32 - 1
                }
            };
            self.diagonals.push(Diagonal { offset, weights });
        }
        if self.diagonals[above] == self.diagonals[start..] {
            self.diagonals.truncate(start);
            return last;
        }
        start as u32..self.diagonals.len() as u32
    }

    /// Writes these rows of `matrix`·x, where `matrix` is the one that `new` was given.
    #[inline(always)]
    pub fn multiply<V>(&self, matrix: &Csr<M>, x: Window<V>, product: &mut [V])
    where
        V: Scalar + Mul<M, Output = V>,
    {
        let (mut first, mut rest) = (self.rows.start, &mut *product);
        for Run { slices, diagonals } in &self.runs {
            let diagonals = &self.diagonals[diagonals.start as usize..diagonals.end as usize];
            let (mut run, later) = rest.split_at_mut(*slices as usize * LANES);
            let end = first + run.len();
            if !diagonals.is_empty() {
                // As branches of one loop, these would be compiled to scalar stores.
                if !V::COMPLEX {
                    run = self.multiply_alike::<V, 4>(diagonals, end, x, run);
                }
                run = self.multiply_alike::<V, 2>(diagonals, end, x, run);
                self.multiply_alike::<V, 1>(diagonals, end, x, run);
            } else if self.scattered.is_none() {
                multiply_rows(matrix, first, x, run);
            }
            (first, rest) = (end, later);
        }
        multiply_rows(matrix, first, x, rest);
        if let Some(scattered) = &self.scattered {
            scattered.multiply(x, product);
        }
    }

    /// Takes `COUNT` slices at a time, so that each diagonal is looked up once for all of them.
    /// `product` ends before the row `end`. Returns what is left of it.
    #[inline(always)]
    fn multiply_alike<'a, V, const COUNT: usize>(
        &self,
        diagonals: &[Diagonal],
        end: usize,
        x: Window<V>,
        mut product: &'a mut [V],
    ) -> &'a mut [V]
    where
        V: Scalar + Mul<M, Output = V>,
    {
        while product.len() >= COUNT * LANES {
            let first = end - product.len();
            let mut sums = [[V::ZERO; LANES]; COUNT];
            for diagonal in diagonals {
                let column = first.wrapping_add_signed(diagonal.offset as isize);
                let inputs = x.run(column, COUNT * LANES);
                let weights = self.weights[diagonal.weights as usize];
                if COUNT == 1 {
                    prefetch(&self.weights, diagonal.weights as usize + AHEAD, 1);
                }
                for (slice, sums) in sums.iter_mut().enumerate() {
                    for lane in 0..LANES {
                        sums[lane] += inputs[slice * LANES + lane] * weights[lane];
                    }
                }
            }
            let (done, rest) = product.split_at_mut(COUNT * LANES);
            done.copy_from_slice(sums.as_flattened());
            product = rest;
        }
        product
    }
}

#[inline(always)]
fn multiply_rows<M, V>(matrix: &Csr<M>, first: usize, x: Window<V>, product: &mut [V])
where
    M: Scalar,
    V: Scalar + Mul<M, Output = V>,
{
    for (row, entry) in (first..).zip(product) {
        let mut sum = V::ZERO;
        let span = matrix.span(row).unwrap_or(x.start..x.start);
        let inputs = x.get(span.clone());
        for (column, value) in matrix.entries(row) {
            // SAFETY: the columns of a row ascend, so each lies within its span.
            sum += unsafe { *inputs.get_unchecked(column - span.start) } * value;
        }
        *entry = sum;
    }
}

/// Lists the diagonals of the slice that begins at row `first`, unless there are too many.
fn find_diagonals<M: Scalar>(
    matrix: &Csr<M>,
    first: usize,
    found: &mut Vec<(i32, [M; LANES])>,
) -> bool {
    let entries = (matrix.starts()[first + LANES] - matrix.starts()[first]) as usize;
    let limit = MAX_DIAGONALS.min(MAX_PADDING_RATIO * entries / LANES);
    found.clear();
    for lane in 0..LANES {
        let row = first + lane;
        let mut position = 0;
        for (column, value) in matrix.entries(row) {
            let offset = column as i32 - row as i32;
            while position < found.len() && found[position].0 < offset {
                position += 1;
            }
            if position == found.len() || found[position].0 != offset {
                let fits = column >= lane && column - lane + LANES <= matrix.width();
                if !fits || found.len() == limit {
                    return false;
                }
                found.insert(position, (offset, [M::ZERO; LANES]));
            }
            found[position].1[lane] = value;
            position += 1;
        }
    }
    true
}
