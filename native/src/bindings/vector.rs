use napi::Result;
use napi::bindgen_prelude::Float64Array;
use napi_derive::napi;

use super::{typed, with_scalar, writable};
use crate::error::check_size;
use crate::scalar::Scalar;
use crate::{threads, vector};

#[napi(catch_unwind)]
pub fn vector_norm(x: &[f64]) -> Result<f64> {
    Ok(threads::run_over(x.len(), || Ok(vector::norm(x)))?)
}

#[napi(catch_unwind)]
pub fn vector_dot(complex: bool, x: &[f64], y: &[f64]) -> Result<Vec<f64>> {
    check_size("the second vector", x.len(), y.len())?;
    with_scalar!(complex, T => {
        let dot: T = threads::run_over(x.len(), || Ok(vector::dot(typed(x)?, typed(y)?)))?;
        Ok(vec![dot.re(), dot.im()])
    })
}

#[napi(catch_unwind)]
pub fn vector_add(complex: bool, mut y: Float64Array, re: f64, im: f64, x: &[f64]) -> Result<()> {
    check_size("the second vector", y.len(), x.len())?;
    with_scalar!(complex, T => {
        let y = writable(&mut y, &[x])?;
        Ok(threads::run_over(x.len(), || typed(x).map(|x| vector::add(y, T::from_parts(re, im), x)))?)
    })
}
