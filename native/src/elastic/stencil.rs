//! Virieux's staggered stencil. One sweep advances velocities and stresses, so that every number
//! crosses the memory bus once in a step.
//!
//! Dual node i lies between the primary nodes i and i + 1. The fields are vx at (primary, dual),
//! vy at (dual, primary), sxx and syy at (dual, dual), and sxy at (primary, primary).

use std::ops::Range;

use rayon::prelude::*;

use crate::error::{Error, Result};
use crate::simd::vectorised;
use crate::threads::split;

pub const FIELDS: usize = 5;
/// Ahead of a wave the values decay through the subnormal numbers, which are slow.
const TINY: f64 = 1e-280;
/// A band has at least so many rows, and so many cells.
const BAND_ROWS: usize = 8;
const BAND_CELLS: usize = 16_384;
/// The stresses of so many rows on each side of a seam wait for the other band.
const SEAM: usize = 2;
/// A row is advanced in pieces of so many cells, which is one line of the cache.
const PIECE: usize = 8;

pub struct Interior {
    /// The nodes in a row.
    pub(super) width: usize,
    /// The cells. The stencil leaves the primary lines around them to the rim.
    pub(super) columns: Range<usize>,
    pub(super) rows: Range<usize>,
    /// Laid out as the state: 1/ρ at vx, 1/ρ at vy, λ + 2μ, λ, and μ at sxy.
    pub(super) moduli: Vec<f64>,
}

#[inline(always)]
pub fn flushed(value: f64) -> f64 {
    if value.abs() < TINY { 0.0 } else { value }
}

#[inline(always)]
pub fn fields(row: &[f64], width: usize) -> [&[f64]; FIELDS] {
    let field = |number: usize| &row[number * width..][..width];
    [field(0), field(1), field(2), field(3), field(4)]
}

#[inline(always)]
fn fields_mut(row: &mut [f64], width: usize) -> [&mut [f64]; FIELDS] {
    let (velocities, stresses) = row.split_at_mut(2 * width);
    let ((vx, vy), (sxx, rest)) = (velocities.split_at_mut(width), stresses.split_at_mut(width));
    let (syy, sxy) = rest.split_at_mut(width);
    [vx, vy, sxx, syy, sxy]
}

/// So many pieces of a field from this node on. Their known number spares the checks of bounds.
#[inline(always)]
fn pieces<const N: usize>(field: &[f64], first: usize, count: usize) -> &[[f64; N]] {
    &field[first..].as_chunks().0[..count]
}

#[inline(always)]
fn pieces_mut<const N: usize>(field: &mut [f64], first: usize, count: usize) -> &mut [[f64; N]] {
    &mut field[first..].as_chunks_mut().0[..count]
}

#[inline(always)]
fn difference<const N: usize>(high: [f64; N], low: [f64; N]) -> [f64; N] {
    let mut result = high;
    for i in 0..N {
        result[i] -= low[i];
    }
    result
}

/// target += weight·(x + y).
#[inline(always)]
fn add_sum<const N: usize>(target: &mut [f64; N], weights: [f64; N], [x, y]: [[f64; N]; 2]) {
    for i in 0..N {
        target[i] = flushed(target[i] + weights[i] * (x[i] + y[i]));
    }
}

/// target += a·x + b·y.
#[inline(always)]
fn add_pair<const N: usize>(target: &mut [f64; N], [a, b]: [[f64; N]; 2], [x, y]: [[f64; N]; 2]) {
    for i in 0..N {
        target[i] = flushed(target[i] + (a[i] * x[i] + b[i] * y[i]));
    }
}

/// Whole rows of the state, from the row `first` on.
struct Band<'a> {
    values: &'a mut [f64],
    first: usize,
}

/// What it takes to advance the velocities of one row and the stresses of the row below it.
struct Window<'a> {
    /// The vx of the second row below, and the sxy of the row above.
    lowest_vx: &'a [f64],
    highest_sxy: &'a [f64],
    lower: [&'a mut [f64]; FIELDS],
    upper: [&'a mut [f64]; FIELDS],
    /// Those of the velocities belong to the upper row, and the others to the lower one.
    moduli: [&'a [f64]; FIELDS],
    /// Whether vx, vy, the normal stresses and sxy are advanced.
    parts: [bool; 4],
}

impl Window<'_> {
    /// Advances `count` pieces of N cells from the i-th on. A cell's primary nodes are on its left.
    #[inline(always)]
    fn advance<const N: usize>(&mut self, i: usize, count: usize, has_left: bool) {
        let [vx, vy, sxx, syy, sxy] = &mut self.upper;
        let [low_vx, low_vy, low_sxx, low_syy, low_sxy] = &mut self.lower;
        let [at_vx, at_vy, along, across, shear] = self.moduli;
        let left = i - usize::from(has_left);
        let read = |field, first| pieces::<N>(field, first, count);
        let write = |field| pieces_mut::<N>(field, i, count);
        let (at_vx, at_vy, shear) = (read(at_vx, i), read(at_vy, i), read(shear, i));
        let (along, across, syy) = (read(along, i), read(across, i), read(syy, i));
        let (sxx_left, sxx) = (read(sxx, left), read(sxx, i));
        let (sxy_right, sxy) = (read(sxy, i + 1), read(sxy, i));
        let (low_vx_right, low_vx) = (read(low_vx, i + 1), read(low_vx, i));
        let (low_vy_left, low_vy) = (read(low_vy, left), read(low_vy, i));
        let (lowest_vx, highest_sxy) = (read(self.lowest_vx, i), read(self.highest_sxy, i));
        let (vx, vy) = (write(vx), write(vy));
        let (low_sxx, low_syy, low_sxy) = (write(low_sxx), write(low_syy), write(low_sxy));
        for k in 0..count {
            if self.parts[0] && has_left {
                let force = [difference(sxx[k], sxx_left[k]), difference(highest_sxy[k], sxy[k])];
                add_sum(&mut vx[k], at_vx[k], force);
            }
            if self.parts[1] {
                let force = [difference(sxy_right[k], sxy[k]), difference(syy[k], low_syy[k])];
                add_sum(&mut vy[k], at_vy[k], force);
            }
            if self.parts[2] {
                let rates = [difference(low_vx_right[k], low_vx[k]), difference(vy[k], low_vy[k])];
                add_pair(&mut low_sxx[k], [along[k], across[k]], rates);
                add_pair(&mut low_syy[k], [across[k], along[k]], rates);
            }
            if self.parts[3] && has_left {
                let x = difference(low_vy[k], low_vy_left[k]);
                add_sum(&mut low_sxy[k], shear[k], [x, difference(low_vx[k], lowest_vx[k])]);
            }
        }
    }
}

impl Interior {
    pub fn new(
        width: usize,
        columns: Range<usize>,
        rows: Range<usize>,
        moduli: Vec<f64>,
    ) -> Result<Self> {
        let interior = Self { width, columns, rows, moduli };
        let has_cells = !interior.columns.is_empty() && !interior.rows.is_empty();
        let fits = interior.columns.end < width && interior.length() <= interior.moduli.len();
        if has_cells && fits { Ok(interior) } else { Err(Error::Invalid("the cells do not fit")) }
    }

    /// The numbers in a row.
    pub(super) fn stride(&self) -> usize {
        FIELDS * self.width
    }

    /// The part of the state that the stencil reads.
    pub(super) fn length(&self) -> usize {
        (self.rows.end + 1) * self.stride()
    }

    /// Advances the velocities of some rows, and the stresses of others one row behind them.
    fn sweep(&self, band: Band, velocities: Range<usize>, stresses: Range<usize>) {
        let (width, stride) = (self.width, self.stride());
        // These stand in for rows outside the band, which only the idle parts of a window use.
        let (mut missing, unused) = (vec![0.0; stride], vec![0.0; width]);
        for row in velocities.start.min(stresses.start + 1)..velocities.end.max(stresses.end + 1) {
            let (moves, strains) =
                (velocities.contains(&row), row > 0 && stresses.contains(&(row - 1)));
            let (below, rest) = band.values.split_at_mut((row - band.first) * stride);
            let (upper, above) = rest.split_at_mut(stride);
            let (lowest, lower) = below.split_at_mut(below.len().saturating_sub(stride));
            let lower = if lower.is_empty() { &mut missing[..] } else { lower };
            let [at_vx, at_vy, ..] = fields(&self.moduli[row * stride..], width);
            let [.., along, across, shear] =
                fields(&self.moduli[(row.max(1) - 1) * stride..], width);
            let window = Window {
                lowest_vx: lowest.rchunks(stride).next().unwrap_or(&unused),
                highest_sxy: above.get((FIELDS - 1) * width..).unwrap_or(&unused),
                lower: fields_mut(lower, width),
                upper: fields_mut(upper, width),
                moduli: [at_vx, at_vy, along, across, shear],
                parts: [
                    moves,
                    moves && row > self.rows.start,
                    strains,
                    strains && row > self.rows.start + 1,
                ],
            };
            self.advance_row(window);
        }
    }

    fn advance_row(&self, mut window: Window) {
        let Range { start, end } = self.columns;
        let (whole, rest) = ((end - start - 1) / PIECE, (end - start - 1) % PIECE);
        vectorised(
            #[inline(always)]
            move || {
                window.advance::<1>(start, 1, false);
                window.advance::<PIECE>(start + 1, whole, true);
                window.advance::<1>(end - rest, rest, true);
            },
        );
    }

    /// The rows at which the interior is cut into a band for each thread, with both its ends.
    fn cuts(&self) -> Vec<usize> {
        let height = self.rows.len();
        let most = (height / BAND_ROWS).min(height * self.columns.len() / BAND_CELLS);
        let bands = most.clamp(1, rayon::current_num_threads());
        (0..=bands).map(|band| self.rows.start + band * height / bands).collect()
    }

    /// Cuts the state into bands that begin at these rows. The last one ends with the interior.
    fn bands<'a>(&self, firsts: &[usize], state: &'a mut [f64]) -> Vec<Band<'a>> {
        let ends = firsts.iter().skip(1).copied().chain([self.rows.end + 1]);
        let parts: Vec<_> = firsts.iter().zip(ends).map(|(&first, end)| first..end).collect();
        let skipped = firsts.first().map_or(0, |first| first * self.stride());
        let pieces = split(&parts, self.stride(), &mut state[skipped..]);
        pieces.into_iter().zip(firsts).map(|(values, &first)| Band { values, first }).collect()
    }

    /// One step. Each band first does what needs no neighbour, and then the seams are closed.
    pub(super) fn advance(&self, state: &mut [f64]) {
        let cuts = self.cuts();
        let (firsts, seams) = (&cuts[..cuts.len() - 1], &cuts[1..cuts.len() - 1]);
        self.bands(firsts, state).into_par_iter().enumerate().for_each(|(k, band)| {
            let inset = |rows: usize| {
                let low = if k == 0 { 0 } else { rows };
                let high = if k == seams.len() { 0 } else { rows };
                cuts[k] + low..cuts[k + 1] - high
            };
            self.sweep(band, inset(SEAM - 1), inset(SEAM));
        });
        let firsts: Vec<usize> = seams.iter().map(|seam| seam - SEAM - 1).collect();
        self.bands(&firsts, state).into_par_iter().zip(seams).for_each(|(band, &seam)| {
            self.sweep(band, seam + 1 - SEAM..seam + SEAM - 1, seam - SEAM..seam + SEAM);
        });
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The two half steps, node by node.
    fn plain_step(interior: &Interior, s: &mut [f64]) {
        let (up, m) = (interior.stride(), &interior.moduli);
        let Interior { width, columns, rows, .. } = interior;
        for is_stress in [false, true] {
            for (j, i) in rows.clone().flat_map(|j| columns.clone().map(move |i| (j, i))) {
                let [vx, vy, xx, yy, xy] = std::array::from_fn(|field| j * up + field * width + i);
                let (has_left, has_below) = (i > columns.start, j > rows.start);
                if !is_stress && has_left {
                    s[vx] += m[vx] * ((s[xx] - s[xx - 1]) + (s[xy + up] - s[xy]));
                }
                if !is_stress && has_below {
                    s[vy] += m[vy] * ((s[yy] - s[yy - up]) + (s[xy + 1] - s[xy]));
                }
                if is_stress {
                    let (exx, eyy) = (s[vx + 1] - s[vx], s[vy + up] - s[vy]);
                    s[xx] += m[xx] * exx + m[yy] * eyy;
                    s[yy] += m[yy] * exx + m[xx] * eyy;
                }
                if is_stress && has_left && has_below {
                    s[xy] += m[xy] * ((s[vx] - s[vx - up]) + (s[vy] - s[vy - 1]));
                }
            }
        }
    }

    #[test]
    fn the_sweep_gives_the_bits_of_two_half_steps_on_any_number_of_threads() {
        let (width, height) = (310, 290);
        let noise = |rate: f64| (0..FIELDS * width * height).map(move |k| (rate * k as f64).sin());
        for (columns, rows) in [(0..309, 0..289), (3..300, 4..281), (5..7, 1..3)] {
            let interior = Interior::new(width, columns, rows, noise(0.7).collect()).unwrap();
            let mut expected: Vec<f64> = noise(1.3).collect();
            plain_step(&interior, &mut expected);
            for threads in [1, 2, 5] {
                let mut state: Vec<f64> = noise(1.3).collect();
                let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
                pool.install(|| interior.advance(&mut state));
                assert!(state == expected, "{threads} threads");
            }
        }
    }
}
