//! Products, linear systems, eigenvalues and singular values, by faer.

use faer::linalg::solvers::Solve;
use faer::{Mat, MatRef, Side};

use super::{Entry, normalised, use_threads_for};
use crate::error::{Error, Result, check_size};
use crate::scalar::{Complex64, Scalar};

const HERMITIAN_FAILURE: Error = Error::NoConvergence("the Hermitian eigensolver");

pub fn multiply<T: Entry>(a: MatRef<'_, T>, b: MatRef<'_, T>) -> Result<Mat<T>> {
    check_size("a column of the right factor", a.ncols(), b.nrows())?;
    use_threads_for(a.nrows().min(b.ncols()));
    Ok(a * b)
}

/// A⁻¹B. A singular matrix gives entries that are not finite.
pub fn solve<T: Entry>(a: MatRef<'_, T>, b: MatRef<'_, T>) -> Result<Mat<T>> {
    check_size("a column of the right-hand side", a.nrows(), b.nrows())?;
    let threads = use_threads_for(a.nrows());
    if !is_upper_triangular(a) {
        return Ok(a.partial_piv_lu().solve(b));
    }
    let mut solution = b.to_owned();
    faer::linalg::triangular_solve::solve_upper_triangular_in_place(a, solution.as_mut(), threads);
    Ok(solution)
}

pub fn is_upper_triangular<T: Entry>(a: MatRef<'_, T>) -> bool {
    (0..a.ncols()).all(|j| (j + 1..a.nrows()).all(|i| a[(i, j)] == T::ZERO))
}

/// Ascending eigenvalues and orthonormal eigenvectors, from the lower triangle.
pub fn hermitian_eigen<T: Entry>(a: MatRef<'_, T>) -> Result<(Vec<f64>, Mat<T>)> {
    use_threads_for(a.nrows());
    let (a, unit) = normalised(a)?;
    let eigen = a.self_adjoint_eigen(Side::Lower).map_err(|_| HERMITIAN_FAILURE)?;
    let values = eigen.S().column_vector().iter().map(|&value| Scalar::re(value) * unit);
    Ok((values.collect(), eigen.U().to_owned()))
}

/// Ascending, from the lower triangle.
pub fn hermitian_eigenvalues<T: Entry>(a: MatRef<'_, T>) -> Result<Vec<f64>> {
    use_threads_for(a.nrows());
    let (a, unit) = normalised(a)?;
    let values = a.self_adjoint_eigenvalues(Side::Lower).map_err(|_| HERMITIAN_FAILURE)?;
    Ok(values.into_iter().map(|value| value * unit).collect())
}

/// The square R of A = QR, for A stored by columns.
pub fn qr_triangle<T: Entry>(a: &[T], rows: usize) -> Result<Mat<T>> {
    let columns = super::view(a, rows)?.ncols();
    Ok(super::tall::triangle_of(
        rows,
        columns,
        #[inline(always)]
        |part, j, column: &mut [T]| column.copy_from_slice(&a[j * rows..][part]),
    ))
}

/// The square Q of A = QR.
pub fn qr_unitary<T: Entry>(a: MatRef<'_, T>) -> Result<Mat<T>> {
    use_threads_for(a.nrows());
    Ok(normalised(a)?.0.qr().compute_Q())
}

pub struct Svd<T> {
    pub left: Mat<T>,
    pub values: Vec<f64>,
    pub right: Mat<T>,
}

/// A = left·diag(values)·rightᴴ, with min(rows, columns) descending values.
pub fn svd<T: Entry>(a: MatRef<'_, T>) -> Result<Svd<T>> {
    use_threads_for(a.nrows().min(a.ncols()));
    let (a, unit) = normalised(a)?;
    let svd = a.thin_svd().map_err(|_| Error::NoConvergence("the singular value decomposition"))?;
    let values = svd.S().column_vector().iter().map(|&value| Scalar::re(value) * unit).collect();
    Ok(Svd { left: svd.U().to_owned(), values, right: svd.V().to_owned() })
}

/// The eigenvalues of any square matrix, and eigenvectors of length 1.
pub fn eigen(a: MatRef<'_, Complex64>) -> Result<(Vec<Complex64>, Mat<Complex64>)> {
    let schur = super::schur::schur(a)?;
    let values = (0..a.nrows()).map(|i| schur.triangle[(i, i)]).collect();
    let inner = super::triangular::eigenvectors(schur.triangle.as_ref());
    Ok((values, multiply(schur.vectors.as_ref(), inner.as_ref())?))
}
