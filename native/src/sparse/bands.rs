//! A faster copy of the regular stretches of a matrix.
//!
//! Where eight consecutive rows lie on few diagonals, each diagonal is one contiguous load of x
//! and needs no column indices. A diagonal that repeats the one in the slice above is stored
//! once, so constant coefficients cost almost no memory traffic. Other rows go into `Slices`, or are
//! read from the compressed rows. All ways add a row's terms in the same order.

use std::ops::{Mul, Range};

use super::Csr;
use super::slices::Slices;
use crate::scalar::Scalar;
use crate::simd::LANES;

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

pub struct Bands<M> {
    rows: Range<usize>,
    /// For each full slice its range in `diagonals`, which is empty if it has no pattern.
    slices: Vec<Range<u32>>,
    diagonals: Vec<Diagonal>,
    weights: Vec<[M; LANES]>,
    /// The rows of the slices that have no diagonals.
    scattered: Option<Slices<M>>,
}

impl<M: Scalar> Bands<M> {
    pub fn new(matrix: &Csr<M>, rows: Range<usize>) -> Self {
        let count = rows.len() / LANES;
        let slices = Vec::with_capacity(count);
        let mut bands =
            Self { rows, slices, diagonals: Vec::new(), weights: Vec::new(), scattered: None };
        let mut irregular = Vec::new();
        let mut found = Vec::new();
        for slice in 0..count {
            let first = bands.rows.start + slice * LANES;
            let regular = find_diagonals(matrix, first, &mut found);
            let range = if regular { bands.store(&found) } else { 0..0 };
            if range.is_empty() {
                irregular.extend((slice * LANES..(slice + 1) * LANES).map(|row| row as u16));
            }
            bands.slices.push(range);
        }
        bands.scattered = Slices::new(matrix, bands.rows.start, irregular);
        bands
    }

    fn store(&mut self, found: &[(i32, [M; LANES])]) -> Range<u32> {
        let last = self.slices.last().cloned().unwrap_or(0..0);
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
    pub fn multiply<V>(&self, matrix: &Csr<M>, x: &[V], product: &mut [V])
    where
        V: Scalar + Mul<M, Output = V>,
    {
        let (groups, rest) = product.as_chunks_mut::<LANES>();
        let mut slice = 0;
        while slice < groups.len() {
            let first = self.rows.start + slice * LANES;
            let (ranges, groups) = (&self.slices[slice..], &mut groups[slice..]);
            if ranges[0].is_empty() {
                if self.scattered.is_none() {
                    multiply_rows(matrix, first, x, &mut groups[0]);
                }
                slice += 1;
            } else if !V::COMPLEX && begins_alike::<4>(ranges) {
                slice += self.multiply_alike::<V, 4>(&ranges[0], first, x, groups);
            } else if begins_alike::<2>(ranges) {
                slice += self.multiply_alike::<V, 2>(&ranges[0], first, x, groups);
            } else {
                slice += self.multiply_alike::<V, 1>(&ranges[0], first, x, groups);
            }
        }
        let first = self.rows.start + slice * LANES;
        multiply_rows(matrix, first, x, rest);
        if let Some(scattered) = &self.scattered {
            scattered.multiply(matrix, x, product);
        }
    }

    /// Takes `COUNT` slices with the same diagonals, so that each diagonal is looked up once.
    #[inline(always)]
    fn multiply_alike<V, const COUNT: usize>(
        &self,
        diagonals: &Range<u32>,
        first: usize,
        x: &[V],
        groups: &mut [[V; LANES]],
    ) -> usize
    where
        V: Scalar + Mul<M, Output = V>,
    {
        let mut sums = [[V::ZERO; LANES]; COUNT];
        for diagonal in &self.diagonals[diagonals.start as usize..diagonals.end as usize] {
            let column = first.wrapping_add_signed(diagonal.offset as isize);
            let inputs = &x[column..][..COUNT * LANES];
            let weights = self.weights[diagonal.weights as usize];
            for (slice, sums) in sums.iter_mut().enumerate() {
                for lane in 0..LANES {
                    sums[lane] += inputs[slice * LANES + lane] * weights[lane];
                }
            }
        }
        groups[..COUNT].copy_from_slice(&sums);
        COUNT
    }
}

/// Only neighbours share a range, so the first and the last of a stretch tell.
#[inline(always)]
fn begins_alike<const COUNT: usize>(ranges: &[Range<u32>]) -> bool {
    ranges.get(COUNT - 1) == ranges.first()
}

#[inline(always)]
fn multiply_rows<M, V>(matrix: &Csr<M>, first: usize, x: &[V], product: &mut [V])
where
    M: Scalar,
    V: Scalar + Mul<M, Output = V>,
{
    assert!(x.len() >= matrix.width());
    for (row, entry) in (first..).zip(product) {
        let mut sum = V::ZERO;
        for (column, value) in matrix.entries(row) {
            // SAFETY: `Csr::new` has checked that every column is below the width.
            sum += unsafe { *x.get_unchecked(column) } * value;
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
