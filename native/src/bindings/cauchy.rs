use napi::Result;
use napi::bindgen_prelude::Float64Array;
use napi_derive::napi;

use super::{exported, typed};
use crate::{cauchy, threads};

#[napi(catch_unwind)]
pub fn double_layer_sums(nodes: &[f64], density: &[f64], stride: u32) -> Result<Float64Array> {
    let sums =
        threads::run(|| cauchy::double_layer(typed(nodes)?, typed(density)?, stride as usize))?;
    Ok(exported(&sums))
}

#[napi(catch_unwind)]
pub fn barycentric_cauchy(nodes: &[f64], values: &[f64], points: &[f64]) -> Result<Float64Array> {
    let values =
        threads::run(|| cauchy::barycentric(typed(nodes)?, typed(values)?, typed(points)?))?;
    Ok(exported(&values))
}
