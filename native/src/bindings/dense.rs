use faer::Mat;
use napi::Result;
use napi::bindgen_prelude::Float64Array;
use napi_derive::napi;

use super::{exported, typed, with_scalar};
use crate::dense::{
    Entry, decompose, exponential, flatten, qz, schur, square, tall, triangular, tridiagonal, view,
};
use crate::error::check_size;
use crate::scalar::Complex64;
use crate::threads::run;

fn matrix<T: Entry>(matrix: &Mat<T>) -> Float64Array {
    exported(&flatten(matrix.as_ref()))
}

/// A copy of a complex square matrix, for a kernel that works in place.
fn owned_square(data: &[f64], order: usize) -> Result<Vec<Complex64>> {
    Ok(flatten(square::<Complex64>(typed(data)?, order)?))
}

#[napi(catch_unwind)]
pub fn dense_multiply(
    complex: bool,
    a: &[f64],
    a_rows: u32,
    b: &[f64],
    b_rows: u32,
) -> Result<Float64Array> {
    with_scalar!(complex, T => {
        let (a, b) = (view::<T>(typed(a)?, a_rows as usize)?, view(typed(b)?, b_rows as usize)?);
        Ok(matrix(&run(|| decompose::multiply(a, b))?))
    })
}

#[napi(catch_unwind)]
pub fn dense_solve(complex: bool, a: &[f64], order: u32, b: &[f64]) -> Result<Float64Array> {
    with_scalar!(complex, T => {
        let (a, b) = (square::<T>(typed(a)?, order as usize)?, view(typed(b)?, order as usize)?);
        Ok(matrix(&run(|| decompose::solve(a, b))?))
    })
}

#[napi(catch_unwind)]
pub fn dense_exponential(complex: bool, a: &[f64], order: u32) -> Result<Float64Array> {
    with_scalar!(complex, T => {
        let a = square::<T>(typed(a)?, order as usize)?;
        Ok(matrix(&run(|| exponential::exponential(a))?))
    })
}

#[napi(catch_unwind)]
pub fn dense_hermitian_eigen(complex: bool, a: &[f64], order: u32) -> Result<Vec<Float64Array>> {
    with_scalar!(complex, T => {
        let a = square::<T>(typed(a)?, order as usize)?;
        let (values, vectors) = run(|| decompose::hermitian_eigen(a))?;
        Ok(vec![exported(&values), matrix(&vectors)])
    })
}

#[napi(catch_unwind)]
pub fn dense_hermitian_eigenvalues(complex: bool, a: &[f64], order: u32) -> Result<Float64Array> {
    with_scalar!(complex, T => {
        let a = square::<T>(typed(a)?, order as usize)?;
        Ok(exported(&run(|| decompose::hermitian_eigenvalues(a))?))
    })
}

#[napi(catch_unwind)]
pub fn dense_eigen(a: &[f64], order: u32) -> Result<Vec<Float64Array>> {
    let a = square(typed(a)?, order as usize)?;
    let (values, vectors) = run(|| decompose::eigen(a))?;
    Ok(vec![exported(&values), matrix(&vectors)])
}

#[napi(catch_unwind)]
pub fn dense_svd(complex: bool, a: &[f64], rows: u32) -> Result<Vec<Float64Array>> {
    with_scalar!(complex, T => {
        let a = view::<T>(typed(a)?, rows as usize)?;
        let svd = run(|| decompose::svd(a))?;
        Ok(vec![matrix(&svd.left), exported(&svd.values), matrix(&svd.right)])
    })
}

#[napi(catch_unwind)]
pub fn dense_qr_triangle(complex: bool, a: &[f64], rows: u32) -> Result<Float64Array> {
    with_scalar!(complex, T => {
        let a: &[T] = typed(a)?;
        Ok(matrix(&run(|| decompose::qr_triangle(a, rows as usize))?))
    })
}

#[napi(catch_unwind)]
pub fn dense_qr_unitary(complex: bool, a: &[f64], rows: u32) -> Result<Float64Array> {
    with_scalar!(complex, T => {
        let a = view::<T>(typed(a)?, rows as usize)?;
        Ok(matrix(&run(|| decompose::qr_unitary(a))?))
    })
}

#[napi(catch_unwind)]
pub fn dense_generalized_schur(a: &[f64], b: &[f64], order: u32) -> Result<Vec<Float64Array>> {
    let (a, b) = (square(typed(a)?, order as usize)?, square(typed(b)?, order as usize)?);
    let form = qz::generalized_schur(a, b)?;
    Ok([&form.first, &form.second, &form.left, &form.right].map(matrix).into())
}

#[napi(catch_unwind)]
pub fn loewner_triangle(
    complex: bool,
    points: &[f64],
    values: &[f64],
    support: &[f64],
    support_values: &[f64],
) -> Result<Float64Array> {
    check_size("the values", points.len(), values.len())?;
    check_size("the values at the support", support.len(), support_values.len())?;
    with_scalar!(complex, T => {
        let (z, f) = (typed::<T>(points)?, typed(values)?);
        let (s, g) = (typed(support)?, typed(support_values)?);
        Ok(matrix(&run(|| Ok(tall::loewner_triangle(z, f, s, g)))?))
    })
}

#[napi(catch_unwind)]
pub fn barycentric_values(
    complex: bool,
    points: &[f64],
    support: &[f64],
    support_values: &[f64],
    weights: &[f64],
) -> Result<Float64Array> {
    check_size("the values at the support", support.len(), support_values.len())?;
    check_size("the weights", support.len(), weights.len())?;
    with_scalar!(complex, T => {
        let (z, s) = (typed::<T>(points)?, typed(support)?);
        let (g, w) = (typed(support_values)?, typed(weights)?);
        Ok(exported(&run(|| Ok(tall::barycentric(z, s, g, w)))?))
    })
}

#[napi(catch_unwind)]
pub fn dense_schur(a: &[f64], order: u32) -> Result<Vec<Float64Array>> {
    let a = square(typed(a)?, order as usize)?;
    let form = run(|| schur::schur(a))?;
    Ok(vec![matrix(&form.triangle), matrix(&form.vectors)])
}

#[napi(catch_unwind)]
pub fn reorder_schur(
    triangle: &[f64],
    vectors: &[f64],
    ranks: &[u32],
) -> Result<Vec<Float64Array>> {
    let (mut t, mut q) =
        (owned_square(triangle, ranks.len())?, owned_square(vectors, ranks.len())?);
    schur::reorder(&mut t, &mut q, &mut ranks.to_vec());
    Ok(vec![exported(&t), exported(&q)])
}

#[napi(catch_unwind)]
pub fn triangular_square_root(triangle: &[f64], roots: &[f64]) -> Result<Float64Array> {
    let roots: &[Complex64] = typed(roots)?;
    let mut t = owned_square(triangle, roots.len())?;
    triangular::square_root(&mut t, roots);
    Ok(exported(&t))
}

#[napi(catch_unwind)]
pub fn triangular_parlett(
    triangle: &[f64],
    blocks: &[f64],
    block_starts: &[u32],
) -> Result<Float64Array> {
    check_size("the triangle", blocks.len(), triangle.len())?;
    let mut f = owned_square(blocks, block_starts.len())?;
    triangular::parlett(typed(triangle)?, &mut f, block_starts);
    Ok(exported(&f))
}

#[napi(catch_unwind)]
pub fn hessenberg_last_rows(
    hessenberg: &[f64],
    order: u32,
    shifts: &[f64],
) -> Result<Float64Array> {
    let h = owned_square(hessenberg, order as usize)?;
    Ok(exported(&triangular::hessenberg_last_rows(&h, order as usize, typed(shifts)?)))
}

#[napi(catch_unwind)]
pub fn tridiagonal_eigen(diagonal: &[f64], off: &[f64]) -> Result<Vec<Float64Array>> {
    let (values, vectors) = run(|| tridiagonal::eigen(diagonal, off))?;
    Ok(vec![exported(&values), matrix(&vectors)])
}

#[napi(catch_unwind)]
pub fn tridiagonal_eigen_ends(diagonal: &[f64], off: &[f64]) -> Result<Float64Array> {
    Ok(exported(&tridiagonal::eigen_ends(diagonal, off)?))
}
