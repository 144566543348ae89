//! The energy that leapfrog steps conserve in a closed box.
//!
//! The velocities are half a step behind the stresses, so the strain energy is ½σ·(Sσ − ε̇), with S
//! the compliance and ε̇ the rate of strain.

use rayon::prelude::*;

use super::stencil::{FIELDS, Interior, fields};
use crate::simd::vectorised;
use crate::vector::piece_real_dot;

/// A fluid has no shear stress, and stores nothing in it.
#[inline(always)]
fn stored(stress: f64, modulus: f64) -> f64 {
    if modulus > 0.0 { stress * stress / modulus } else { 0.0 }
}

/// The fields of a row, from the first primary node of the interior to the last.
#[inline(always)]
fn cells<'a>(interior: &Interior, values: &'a [f64], row: usize) -> [&'a [f64]; FIELDS] {
    let [a, b, c, d, e] = fields(&values[row * interior.stride()..], interior.width);
    let part = |field: &'a [f64]| &field[interior.columns.start..][..interior.columns.len() + 1];
    [part(a), part(b), part(c), part(d), part(e)]
}

/// Twice the kinetic and the strain energy of each cell in a row, and of the nodes below them.
#[inline(always)]
fn densities(
    interior: &Interior,
    state: &[f64],
    row: usize,
    kinetic: &mut [f64],
    strain: &mut [f64],
) {
    let count = interior.columns.len();
    let (kinetic, strain) = (&mut kinetic[..count], &mut strain[..count]);
    let [vx, vy, sxx, syy, sxy] = cells(interior, state, row);
    let [at_vx, at_vy, along, across, shear] = cells(interior, &interior.moduli, row);
    let vy_above = cells(interior, state, row + 1)[1];
    let at_vy_above = cells(interior, &interior.moduli, row + 1)[1];
    for i in 0..count {
        let faces = stored(vx[i], at_vx[i]) + stored(vx[i + 1], at_vx[i + 1]);
        kinetic[i] = 0.5 * (faces + stored(vy[i], at_vy[i]) + stored(vy_above[i], at_vy_above[i]));
    }
    for i in 0..count {
        let bulk = stored(sxx[i] + syy[i], along[i] + across[i]);
        let distortion = stored(sxx[i] - syy[i], along[i] - across[i]);
        let power = sxx[i] * (vx[i + 1] - vx[i]) + syy[i] * (vy_above[i] - vy[i]);
        strain[i] = 0.5 * (bulk + distortion) - power;
    }
    if row > interior.rows.start {
        let vx_below = cells(interior, state, row - 1)[0];
        for i in 1..count {
            let power = sxy[i] * ((vx[i] - vx_below[i]) + (vy[i] - vy[i - 1]));
            strain[i] += stored(sxy[i], shear[i]) - power;
        }
    }
}

/// The kinetic and the whole energy.
pub fn of(interior: &Interior, state: &[f64]) -> [f64; 2] {
    let count = interior.columns.len();
    let halves = vec![0.5; count];
    let of_row = |(kinetic, strain): &mut (Vec<f64>, Vec<f64>), row| {
        vectorised(
            #[inline(always)]
            || {
                densities(interior, state, row, kinetic, strain);
                [piece_real_dot(kinetic, &halves), piece_real_dot(strain, &halves)]
            },
        )
    };
    let scratch = || (vec![0.0; count], vec![0.0; count]);
    let rows: Vec<[f64; 2]> =
        interior.rows.clone().into_par_iter().with_min_len(32).map_init(scratch, of_row).collect();
    let [kinetic, strain] = [0, 1].map(|part| rows.iter().map(|row| row[part]).sum::<f64>());
    [kinetic, kinetic + strain]
}
