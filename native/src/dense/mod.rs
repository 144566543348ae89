//! Dense matrices, stored by columns. faer does what it can; the rest is built on it.

pub mod decompose;
pub mod exponential;
pub mod qz;
pub mod schur;
pub mod tall;
pub mod triangular;
pub mod tridiagonal;

use faer::{Mat, MatRef, Par};

use crate::error::{Error, Result};
use crate::scalar::Scalar;

/// A scalar that both faer and our kernels accept.
pub trait Entry: Scalar + faer::traits::ComplexField<Real = f64> {}
impl Entry for f64 {}
impl Entry for crate::scalar::Complex64 {}

/// Threads cost more than they save on smaller matrices.
const THREADED_ORDER: usize = 192;

/// Sets faer's threading for work on matrices of this order.
pub fn use_threads_for(order: usize) -> Par {
    let threads = if order < THREADED_ORDER { Par::Seq } else { Par::rayon(0) };
    faer::set_global_parallelism(threads);
    threads
}

pub fn view<T: Entry>(data: &[T], rows: usize) -> Result<MatRef<'_, T>> {
    if rows == 0 || data.is_empty() || !data.len().is_multiple_of(rows) {
        return Err(Error::Invalid("the entries do not fill whole columns"));
    }
    Ok(MatRef::from_column_major_slice(data, rows, data.len() / rows))
}

pub fn square<T: Entry>(data: &[T], order: usize) -> Result<MatRef<'_, T>> {
    crate::error::check_size("a square matrix", order * order, data.len())?;
    view(data, order)
}

pub fn flatten<T: Entry>(matrix: MatRef<'_, T>) -> Vec<T> {
    let mut data = Vec::with_capacity(matrix.nrows() * matrix.ncols());
    matrix.col_iter().for_each(|column| data.extend(column.iter().copied()));
    data
}

pub fn scaled<T: Entry>(matrix: MatRef<'_, T>, factor: f64) -> Mat<T> {
    Mat::from_fn(matrix.nrows(), matrix.ncols(), |i, j| matrix[(i, j)] * factor)
}

/// The largest sum of moduli in a column, or NaN if an entry is not finite.
pub fn norm_one<T: Entry>(matrix: MatRef<'_, T>) -> f64 {
    let sums = matrix.col_iter().map(|column| column.iter().map(|x| x.modulus()).sum::<f64>());
    sums.fold(
        0.0,
        |largest: f64, sum| {
            if sum.is_finite() && !largest.is_nan() { largest.max(sum) } else { f64::NAN }
        },
    )
}

/// A copy of norm near 1, out of reach of overflow, and the power of two that it was divided by.
pub fn normalised<T: Entry>(matrix: MatRef<'_, T>) -> Result<(Mat<T>, f64)> {
    let norm = norm_one(matrix);
    if norm.is_nan() {
        return Err(Error::Invalid("the matrix has an entry that is not finite"));
    }
    let unit = crate::scalar::binary_unit(norm);
    Ok((scaled(matrix, 1.0 / unit), unit))
}
