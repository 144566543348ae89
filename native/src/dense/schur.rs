//! The complex Schur form A = Q·T·Qᴴ: faer's Hessenberg reduction, then single-shift QR sweeps.
//!
//! A sweep first finds all its rotations, touching only the active block. It then applies them
//! to the rest of T and to Q, in threaded passes that run down columns.

use faer::dyn_stack::{MemBuffer, MemStack};
use faer::linalg::evd::hessenberg;
use faer::linalg::householder;
use faer::{Conj, Mat, MatRef};
use rayon::prelude::*;

use super::{flatten, normalised, scaled, use_threads_for, view};
use crate::error::{Error, Result};
use crate::scalar::{Complex64, Scalar};
use crate::simd::vectorised;

const MAX_SWEEPS: usize = 300;
/// An arbitrary shift after this many sweeps breaks the cycles of, say, permutation matrices.
const EXCEPTIONAL_SWEEP: usize = 10;
/// Columns rotated side by side, so that their chains of dependent operations overlap.
const COLUMN_GROUP: usize = 8;
const THREADED_WORK: usize = 1 << 14;

pub struct Schur {
    pub triangle: Mat<Complex64>,
    pub vectors: Mat<Complex64>,
}

/// The unitary matrix [c s; −s̄ c].
#[derive(Clone, Copy)]
pub(super) struct Rotation {
    c: f64,
    s: Complex64,
}

impl Rotation {
    /// The rotation that takes (a, b) to (·, 0).
    pub(super) fn zeroing(a: Complex64, b: Complex64) -> Self {
        let (size_a, size_b) = (a.modulus(), b.modulus());
        if size_b == 0.0 {
            return Self { c: 1.0, s: Complex64::ZERO };
        }
        let radius = Complex64::new(size_a, size_b).modulus();
        let phase = if size_a == 0.0 { Complex64::ONE } else { a / size_a };
        Self { c: size_a / radius, s: phase * (b.conj() / radius) }
    }

    #[inline(always)]
    pub(super) fn turn_rows(self, column: &mut [Complex64], row: usize) {
        let (a, b) = (column[row], column[row + 1]);
        column[row] = a * self.c + self.s * b;
        column[row + 1] = b * self.c - self.s.conj() * a;
    }

    /// Multiplies the first `rows` rows of two adjacent columns by the adjoint.
    #[inline(always)]
    pub(super) fn turn_columns(
        self,
        data: &mut [Complex64],
        order: usize,
        column: usize,
        rows: usize,
    ) {
        let (left, right) = data[column * order..].split_at_mut(order);
        for (x, y) in left[..rows].iter_mut().zip(&mut right[..rows]) {
            (*x, *y) = (*x * self.c + self.s.conj() * *y, *y * self.c - self.s * *x);
        }
    }
}

pub fn schur(a: MatRef<'_, Complex64>) -> Result<Schur> {
    let order = a.nrows();
    let (a, unit) = normalised(a)?;
    let (mut t, mut q) = to_hessenberg(a);
    for last in (1..order).rev() {
        for sweeps in 0.. {
            let first = deflate(&mut t, order, last);
            if first == last {
                break;
            }
            if sweeps == MAX_SWEEPS {
                return Err(Error::NoConvergence("the Schur form"));
            }
            let shift = choose_shift(&t, order, last, sweeps);
            sweep(&mut t, &mut q, order, first..last + 1, shift);
        }
    }
    Ok(Schur { triangle: scaled(view(&t, order)?, unit), vectors: view(&q, order)?.to_owned() })
}

fn to_hessenberg(mut a: Mat<Complex64>) -> (Vec<Complex64>, Vec<Complex64>) {
    let n = a.nrows();
    let mut q = Mat::<Complex64>::identity(n, n);
    let below = || (0..n).flat_map(|j| (j + 2..n).map(move |i| (i, j)));
    if below().any(|index| a[index] != Complex64::ZERO) {
        let threads = use_threads_for(n);
        let block = faer::linalg::qr::no_pivoting::factor::recommended_block_size::<Complex64>(
            n - 1,
            n - 1,
        );
        let mut factors = Mat::zeros(block, n - 1);
        let reduce = hessenberg::hessenberg_in_place_scratch::<Complex64>(
            n,
            block,
            threads,
            Default::default(),
        );
        let form = householder::apply_block_householder_sequence_on_the_left_in_place_scratch::<
            Complex64,
        >(n - 1, block, n - 1);
        let mut scratch = MemBuffer::new(reduce.or(form));
        let stack = MemStack::new(&mut scratch);
        hessenberg::hessenberg_in_place(
            a.as_mut(),
            factors.as_mut(),
            threads,
            stack,
            Default::default(),
        );
        householder::apply_block_householder_sequence_on_the_left_in_place_with_conj(
            a.submatrix(1, 0, n - 1, n - 1),
            factors.as_ref(),
            Conj::No,
            q.submatrix_mut(1, 1, n - 1, n - 1),
            threads,
            stack,
        );
        below().for_each(|index| a[index] = Complex64::ZERO);
    }
    (flatten(a.as_ref()), flatten(q.as_ref()))
}

/// The first row of the unreduced block that ends at row `last`.
fn deflate(t: &mut [Complex64], n: usize, last: usize) -> usize {
    for k in (1..=last).rev() {
        let beside = t[k * n + k].size() + t[(k - 1) * n + k - 1].size();
        // The matrix has norm near 1, so the constant only matters between zero eigenvalues.
        if t[(k - 1) * n + k].size() <= 0.5 * f64::EPSILON * beside.max(f64::EPSILON.powi(4)) {
            t[(k - 1) * n + k] = Complex64::ZERO;
            return k;
        }
    }
    0
}

/// The eigenvalue of the trailing 2×2 block that is nearer to its last entry.
fn choose_shift(t: &[Complex64], n: usize, last: usize, sweeps: usize) -> Complex64 {
    let (a, b) = (t[(last - 1) * n + last - 1], t[last * n + last - 1]);
    let (c, d) = (t[(last - 1) * n + last], t[last * n + last]);
    if sweeps > 0 && sweeps.is_multiple_of(EXCEPTIONAL_SWEEP) {
        return d + Complex64::from_polar(0.75 * c.size(), sweeps as f64);
    }
    let half_gap = (a - d) * 0.5;
    let root = (half_gap * half_gap + b * c).sqrt();
    let larger = if (half_gap.conj() * root).re < 0.0 { half_gap - root } else { half_gap + root };
    if larger == Complex64::ZERO { d } else { d - crate::scalar::quotient(b * c, larger) }
}

/// One explicit QR step on the rows and columns of `block`.
fn sweep(
    t: &mut [Complex64],
    q: &mut [Complex64],
    n: usize,
    block: std::ops::Range<usize>,
    shift: Complex64,
) {
    let first = block.start;
    block.clone().for_each(|k| t[k * n + k] -= shift);
    let rotations = triangularise(&mut t[first * n..block.end * n], n, first);
    let (near, beyond) = t.split_at_mut(block.end * n);
    let mut finish_triangle = || {
        beyond
            .chunks_mut(COLUMN_GROUP * n)
            .for_each(|group| turn_group(group, n, first, &rotations));
        vectorised(
            #[inline(always)]
            || {
                for (k, rotation) in (first..).zip(&rotations) {
                    rotation.turn_columns(near, n, k, k + 2);
                }
            },
        );
    };
    let mut update_vectors = || {
        vectorised(
            #[inline(always)]
            || {
                for (k, rotation) in (first..).zip(&rotations) {
                    rotation.turn_columns(q, n, k, n);
                }
            },
        );
    };
    if rotations.len() * n < THREADED_WORK {
        finish_triangle();
        update_vectors();
    } else {
        let mut halves: [&mut (dyn FnMut() + Send); 2] =
            [&mut finish_triangle, &mut update_vectors];
        halves.par_iter_mut().for_each(|half| half());
    }
    block.for_each(|k| t[k * n + k] += shift);
}

/// Zeroes the subdiagonal of the given columns, whose diagonal begins in row `first`.
fn triangularise(columns: &mut [Complex64], n: usize, first: usize) -> Vec<Rotation> {
    let count = columns.len() / n;
    let mut rotations: Vec<Rotation> = Vec::with_capacity(count);
    for group in columns.chunks_mut(COLUMN_GROUP * n) {
        let known = rotations.len();
        turn_group(group, n, first, &rotations);
        for column in group.chunks_mut(n) {
            for (row, rotation) in (first..).zip(&rotations).skip(known) {
                rotation.turn_rows(column, row);
            }
            if rotations.len() + 1 < count {
                let row = first + rotations.len();
                let rotation = Rotation::zeroing(column[row], column[row + 1]);
                rotation.turn_rows(column, row);
                column[row + 1] = Complex64::ZERO;
                rotations.push(rotation);
            }
        }
    }
    rotations
}

fn turn_group(group: &mut [Complex64], n: usize, first: usize, rotations: &[Rotation]) {
    for (row, rotation) in (first..).zip(rotations) {
        group.chunks_exact_mut(n).for_each(|column| rotation.turn_rows(column, row));
    }
}

/// Reorders a Schur form, by swaps of neighbours, until the eigenvalues' `ranks` ascend.
pub fn reorder(t: &mut [Complex64], q: &mut [Complex64], ranks: &mut [u32]) {
    let n = ranks.len();
    for next in 1..n {
        for k in (0..next).rev() {
            if ranks[k] <= ranks[k + 1] {
                break;
            }
            ranks.swap(k, k + 1);
            let (upper, lower) = (t[k * n + k], t[(k + 1) * n + k + 1]);
            let rotation = Rotation::zeroing(t[(k + 1) * n + k], lower - upper);
            if rotation.s == Complex64::ZERO {
                continue;
            }
            t[k * n..].chunks_exact_mut(n).for_each(|column| rotation.turn_rows(column, k));
            rotation.turn_columns(t, n, k, k + 2);
            rotation.turn_columns(q, n, k, n);
            (t[k * n + k], t[k * n + k + 1], t[(k + 1) * n + k + 1]) =
                (lower, Complex64::ZERO, upper);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::dense::decompose::is_upper_triangular;
    use crate::testing::Random;

    fn assert_factors(a: &Mat<Complex64>, t: MatRef<'_, Complex64>, q: MatRef<'_, Complex64>) {
        let n = a.nrows();
        assert!(is_upper_triangular(t));
        assert!((q.adjoint() * q - Mat::<Complex64>::identity(n, n)).norm_max() < 1e-13);
        assert!((q * t * q.adjoint() - a).norm_l2() <= 1e-13 * a.norm_l2());
    }

    #[test]
    fn factors_random_cyclic_and_nilpotent_matrices() {
        let mut random = Random(5);
        for n in [1, 2, 3, 17, 150] {
            let cyclic = Mat::from_fn(n, n, |i, j| Complex64::from_re(f64::from(i == (j + 1) % n)));
            let nilpotent = Mat::from_fn(n, n, |i, j| Complex64::from_re(f64::from(i == j + 1)));
            for a in [Mat::from_fn(n, n, |_, _| random.scalar()), cyclic, nilpotent] {
                let form = schur(a.as_ref()).unwrap();
                assert_factors(&a, form.triangle.as_ref(), form.vectors.as_ref());
            }
        }
    }

    #[test]
    fn reordering_keeps_the_factorization() {
        let mut random = Random(6);
        let a = Mat::from_fn(9, 9, |_, _| random.scalar());
        let form = schur(a.as_ref()).unwrap();
        let (mut t, mut q) = (flatten(form.triangle.as_ref()), flatten(form.vectors.as_ref()));
        reorder(&mut t, &mut q, &mut [8, 7, 6, 5, 4, 3, 2, 1, 0]);
        assert_factors(&a, view(&t, 9).unwrap(), view(&q, 9).unwrap());
        assert_eq!(t[0], form.triangle[(8, 8)]);
    }
}
