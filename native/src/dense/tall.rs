//! The triangle of a tall matrix's QR factorization, a few rows at a time.
//!
//! The rows are made on demand and stay in cache. Unlike faer's QR, no column is ever judged to be
//! dependent: rational fits live in the smallest singular values.

use std::ops::Range;

use faer::Mat;
use rayon::prelude::*;

use super::Entry;
use crate::scalar::quotient;
use crate::simd::vectorised;
use crate::vector::{norm_from_squares, piece_add, piece_dot, piece_real_dot};

const BLOCK_ROWS: usize = 256;
/// Each task takes this many rows, whatever the number of threads, so the bits stay the same.
const TASK_ROWS: usize = 5 * BLOCK_ROWS;

/// Replaces the triangle by that of [triangle; block], with Householder reflections.
#[inline(always)]
fn absorb<T: Entry>(triangle: &mut [T], order: usize, block: &mut [T]) {
    let rows = block.len() / order;
    for j in 0..order {
        let (column, later) = block[j * rows..].split_at_mut(rows);
        let below = norm_from_squares(piece_real_dot(column, column), column);
        if below < f64::MIN_POSITIVE {
            continue;
        }
        let head = triangle[j * order + j];
        let (size, length) = (head.modulus(), head.modulus().hypot(below));
        let phase = if size == 0.0 { T::ONE } else { head / size };
        let factor = phase.conjugate() / (size + length);
        column.iter_mut().for_each(|entry| *entry *= factor);
        triangle[j * order + j] = -phase * length;
        for (k, other) in (j + 1..).zip(later.chunks_mut(rows)) {
            let top = &mut triangle[k * order + j];
            let amount = (*top + piece_dot(column, other)) * (1.0 + size / length);
            *top -= amount;
            piece_add(other, -amount, column);
        }
    }
}

/// `fill` writes some rows of one column, and must be `#[inline(always)]`. The result is square.
pub fn triangle_of<T: Entry>(
    rows: usize,
    order: usize,
    fill: impl Fn(Range<usize>, usize, &mut [T]) + Sync,
) -> Mat<T> {
    let task = |index: usize| {
        let end = rows.min((index + 1) * TASK_ROWS);
        let mut triangle = vec![T::ZERO; order * order];
        let mut room = vec![T::ZERO; BLOCK_ROWS * order];
        for start in (index * TASK_ROWS..end).step_by(BLOCK_ROWS) {
            let part = start..end.min(start + BLOCK_ROWS);
            let block = &mut room[..part.len() * order];
            vectorised(
                #[inline(always)]
                || {
                    for (j, column) in block.chunks_mut(part.len()).enumerate() {
                        fill(part.clone(), j, column);
                    }
                    absorb(&mut triangle, order, block);
                },
            );
        }
        triangle
    };
    let triangles: Vec<_> = (0..rows.div_ceil(TASK_ROWS)).into_par_iter().map(task).collect();
    let whole = triangles.into_iter().reduce(|mut whole, mut part| {
        vectorised(
            #[inline(always)]
            || absorb(&mut whole, order, &mut part),
        );
        whole
    });
    Mat::from_fn(order, order, |i, j| whole.as_ref().map_or(T::ZERO, |data| data[j * order + i]))
}

/// The triangle of the Loewner matrix (f_i − g_j)/(z_i − s_j), where no z_i is an s_j.
pub fn loewner_triangle<T: Entry>(z: &[T], f: &[T], s: &[T], g: &[T]) -> Mat<T> {
    triangle_of(
        z.len(),
        s.len(),
        #[inline(always)]
        |rows: Range<usize>, j: usize, column: &mut [T]| {
            for ((entry, &z), &f) in column.iter_mut().zip(&z[rows.clone()]).zip(&f[rows]) {
                *entry = (f - g[j]) * reciprocal(z - s[j]);
            }
        },
    )
}

#[inline(always)]
fn reciprocal<T: Entry>(x: T) -> T {
    if !T::COMPLEX {
        return T::ONE / x;
    }
    // The square of the modulus itself could overflow.
    let shrink = 1.0 / x.size();
    let unit = x * shrink;
    unit.conjugate() * (shrink / unit.modulus_squared())
}

/// Σ w_j·g_j/(z − s_j) over Σ w_j/(z − s_j) at each z, and g_j itself at s_j.
pub fn barycentric<T: Entry>(z: &[T], s: &[T], g: &[T], w: &[T]) -> Vec<T> {
    let mut values = vec![T::ZERO; z.len()];
    values.par_chunks_mut(BLOCK_ROWS).zip(z.par_chunks(BLOCK_ROWS)).for_each(|(sums, z)| {
        let mut divisors = [T::ZERO; BLOCK_ROWS];
        vectorised(
            #[inline(always)]
            || {
                for ((&s, &g), &w) in s.iter().zip(g).zip(w) {
                    for ((sum, divisor), &z) in sums.iter_mut().zip(&mut divisors).zip(z) {
                        let term = w * reciprocal(z - s);
                        *sum += term * g;
                        *divisor += term;
                    }
                }
            },
        );
        for ((sum, divisor), z) in sums.iter_mut().zip(divisors).zip(z) {
            let is_finite = divisor.size().is_finite();
            let place = if is_finite { None } else { s.iter().position(|s| s == z) };
            *sum = place.map_or(quotient(*sum, divisor), |j| g[j]);
        }
    });
    values
}
