//! A front of the inverse from a panel of LDLᵀ. With J its own columns and I the rows below:
//! Z_IJ = −Z_II·L_IJ·L_JJ⁻¹ and Z_JJ = L_JJ⁻ᵀ·(D⁻¹·L_JJ⁻¹ − L_IJᵀ·Z_IJ).

use faer::linalg::matmul::matmul_with_conj;
use faer::linalg::triangular_solve::solve_unit_upper_triangular_in_place_with_conj as solve_upper;
use faer::reborrow::{Reborrow, ReborrowMut};
use faer::{Accum, Conj, MatMut, MatRef, Par};

use super::{Dense, Ldl};
use crate::dense::Entry;
use crate::direct::inverse::{Invertible, bordered};
use crate::error::Result;
use crate::scalar::{Scalar, quotient};
use crate::simd::vectorised;
use crate::vector::piece_add;

/// A front with fewer multiplications than this is quicker column by column.
const SMALL_FRONT: usize = 1500;

impl<T: Entry> Invertible<T> for Ldl<T> {
    fn delayed(&self, _index: usize) -> usize {
        0
    }

    fn invert_front(&self, task: usize, index: usize, rest: &[T], threads: Par) -> Result<Vec<T>> {
        let (front, panel) = self.panel(task, index);
        let dense = Dense { height: front.height(), hermitian: self.hermitian, threads };
        let mut z = bordered(rest, front.height())?;
        if panel.len() * front.height() < SMALL_FRONT {
            vectorised(
                #[inline(always)]
                || dense.invert_by_columns(panel, &mut z),
            );
        } else {
            dense.invert_at_once(panel, &mut z);
        }
        Ok(z)
    }
}

impl Dense {
    #[inline(always)]
    fn invert_by_columns<T: Scalar>(&self, panel: &[T], z: &mut [T]) {
        let height = self.height;
        for (j, factor) in panel.chunks_exact(height).enumerate().rev() {
            let (column, later) = z[j * height..].split_at_mut(height);
            for (other, &amount) in later.chunks_exact(height).zip(&factor[j + 1..]) {
                piece_add(&mut column[j + 1..], -amount, &other[j + 1..]);
            }
            column[j] = quotient(T::ONE, factor[j]);
            for (i, other) in (j + 1..).zip(later.chunks_exact_mut(height)) {
                other[j] = self.mirrored(column[i]);
                column[j] -= other[j] * factor[i];
            }
        }
    }

    fn invert_at_once<T: Entry>(&self, panel: &[T], z: &mut [T]) {
        let Self { height, threads, .. } = *self;
        let width = panel.len() / height;
        let (plain, mirror) = (Conj::No, if self.hermitian { Conj::Yes } else { Conj::No });
        let (triangle, below) =
            MatRef::from_column_major_slice(panel, height, width).split_at_row(width);
        let whole = MatMut::from_column_major_slice_mut(z, height, height);
        let (mut own, later) = whole.split_at_col_mut(width);
        (0..width).for_each(|j| own[(j, j)] = quotient(T::ONE, triangle[(j, j)]));

        let (known, minus) = (later.rb().get(width.., ..), -T::ONE);
        let side = own.rb_mut().get_mut(width.., ..);
        matmul_with_conj(side, Accum::Replace, known, plain, below, plain, minus, threads);
        solve_upper(triangle.transpose(), plain, own.rb_mut().transpose_mut(), threads);
        let (mut square, side) = own.split_at_row_mut(width);
        let (across, side) = (below.transpose(), side.rb());
        matmul_with_conj(square.rb_mut(), Accum::Add, across, mirror, side, plain, minus, threads);
        solve_upper(triangle.transpose(), mirror, square, threads);

        // With small pivots, any asymmetry would grow from one front to the next.
        for j in 0..width {
            for i in j..height {
                let (lower, upper) = (j * height + i, i * height + j);
                if i < width {
                    z[lower] = (z[lower] + self.mirrored(z[upper])) * 0.5;
                }
                z[upper] = self.mirrored(z[lower]);
            }
        }
    }
}
