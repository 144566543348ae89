use napi::Result;
use napi::bindgen_prelude::{Float64Array, Uint32Array};
use napi_derive::napi;

use super::writable;
use crate::scalar_wave::{self, Couplings, Lebedev, LebedevAxis, Panel, Panels, Rows, Stencil};
use crate::threads::run;

#[napi(object)]
pub struct WaveRows {
    pub starts: Uint32Array,
    pub columns: Uint32Array,
    pub values: Float64Array,
}

#[napi(object)]
pub struct WaveCouplings {
    pub source: WaveRows,
    pub receivers: WaveRows,
    pub fluxes: WaveRows,
    pub gains: WaveRows,
}

#[napi(object)]
pub struct WavePanel {
    pub left: Float64Array,
    pub right: Float64Array,
    pub below: Float64Array,
    pub above: Float64Array,
    pub gains: Float64Array,
}

#[napi(object)]
pub struct WaveAxis {
    pub per_step: Float64Array,
    pub per_width: Float64Array,
    pub free: Float64Array,
}

fn rows(WaveRows { starts, columns, values }: &WaveRows) -> Rows<'_> {
    Rows { starts, columns, values }
}

fn panel(WavePanel { left, right, below, above, gains }: &WavePanel) -> Panel<'_> {
    Panel { left, right, below, above, gains }
}

fn axis(WaveAxis { per_step, per_width, free }: &WaveAxis) -> LebedevAxis<'_> {
    LebedevAxis { per_step, per_width, free }
}

/// `inputs` are the arrays of the stencil, with which the fields must share no memory.
fn advance<'a>(
    stencil: &impl Stencil,
    mut inputs: Vec<&'a [f64]>,
    given: &'a WaveCouplings,
    signal: &'a [f64],
    [mut current, mut previous]: [Float64Array; 2],
) -> Result<Float64Array> {
    let all = [&given.source, &given.receivers, &given.fluxes, &given.gains].map(rows);
    inputs.extend(all.iter().map(|rows| rows.values).chain([signal]));
    let current = writable::<f64>(&mut current, &inputs)?;
    let previous = writable::<f64>(&mut previous, &[&inputs[..], &[&*current]].concat())?;
    let [source, receivers, fluxes, gains] = all;
    let couplings = Couplings { source, receivers, fluxes, gains };
    let readings = run(|| scalar_wave::advance(stencil, &couplings, signal, current, previous))?;
    Ok(Float64Array::new(readings))
}

#[napi(catch_unwind)]
pub fn advance_isotropic(
    panels: Vec<WavePanel>,
    couplings: WaveCouplings,
    signal: &[f64],
    current: Float64Array,
    previous: Float64Array,
) -> Result<Float64Array> {
    let stencil = Panels(panels.iter().map(panel).collect());
    let arrays = stencil.0.iter().flat_map(|p| [p.left, p.right, p.below, p.above, p.gains]);
    advance(&stencil, arrays.collect(), &couplings, signal, [current, previous])
}

#[napi(catch_unwind)]
pub fn advance_lebedev(
    x: WaveAxis,
    y: WaveAxis,
    tensors: &[f64],
    couplings: WaveCouplings,
    signal: &[f64],
    current: Float64Array,
    previous: Float64Array,
) -> Result<Float64Array> {
    let stencil = Lebedev { x: axis(&x), y: axis(&y), tensors };
    let axes = [&stencil.x, &stencil.y].map(|axis| [axis.per_step, axis.per_width, axis.free]);
    let arrays = [&axes[0][..], &axes[1], &[tensors]].concat();
    advance(&stencil, arrays, &couplings, signal, [current, previous])
}
