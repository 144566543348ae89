//! Leapfrog steps of scalar waves on tensor grids whose steps may vary.
//!
//! A field is one array with a rim of zeros, so that no loop has a special case at an edge. The new
//! field overwrites the one of two steps ago. No sum depends on how the work is cut into tasks.

mod isotropic;
mod lebedev;
#[cfg(test)]
mod tests;

pub use isotropic::{Panel, Panels};
pub use lebedev::{Lebedev, LebedevAxis};

use crate::error::{Result, check_size};

/// A task updates about so many values.
const TASK_VALUES: usize = 1 << 15;
/// After so many nodes, as many of those to come are fetched, so that memory never idles.
const BLOCK: usize = 64;
/// What runs ahead of a front decays into subnormal numbers, which some processors are slow on.
const NEGLIGIBLE: f64 = 1e-250;

#[inline(always)]
fn leap(now: f64, before: f64, change: f64) -> f64 {
    let value = now + (now - before) + change;
    if value.abs() < NEGLIGIBLE { 0.0 } else { value }
}

pub trait Stencil: Sync {
    /// The length of a field, once the coefficients are found to fit together.
    fn checked_length(&self) -> Result<usize>;
    /// `other` holds the field before `current`, and gets the one after it.
    fn step(&self, current: &[f64], other: &mut [f64]);
}

/// Sparse rows over a field.
#[derive(Clone, Copy)]
pub struct Rows<'a> {
    pub starts: &'a [u32],
    pub columns: &'a [u32],
    pub values: &'a [f64],
}

impl Rows<'_> {
    fn count(&self) -> usize {
        self.starts.len().saturating_sub(1)
    }

    fn entries(&self, row: usize) -> impl Iterator<Item = (usize, f64)> {
        let range = self.starts[row] as usize..self.starts[row + 1] as usize;
        let columns = self.columns[range.clone()].iter().map(|&column| column as usize);
        columns.zip(self.values[range].iter().copied())
    }

    fn read(&self, row: usize, field: &[f64]) -> f64 {
        self.entries(row).fold(0.0, |sum, (column, weight)| sum + weight * field[column])
    }

    fn add(&self, row: usize, amount: f64, field: &mut [f64]) {
        for (column, weight) in self.entries(row) {
            field[column] += weight * amount;
        }
    }
}

/// What a step does beside the stencil.
pub struct Couplings<'a> {
    /// One row, which is added in proportion to the signal.
    pub source: Rows<'a>,
    pub receivers: Rows<'a>,
    /// Each row reads one flux across a joint, and the same row of `gains` hands it on.
    pub fluxes: Rows<'a>,
    pub gains: Rows<'a>,
}

/// Takes a step for each value of the signal, and returns what the receivers read after each. The
/// two fields change roles in every step.
pub fn advance<'a>(
    stencil: &impl Stencil,
    Couplings { source, receivers, fluxes, gains }: &Couplings,
    signal: &[f64],
    mut current: &'a mut [f64],
    mut other: &'a mut [f64],
) -> Result<Vec<f64>> {
    check_size("the field", stencil.checked_length()?, current.len())?;
    check_size("the previous field", current.len(), other.len())?;
    check_size("the source", 1, source.count())?;
    check_size("the joint", fluxes.count(), gains.count())?;
    let mut readings = Vec::with_capacity(signal.len() * receivers.count());
    for &strength in signal {
        stencil.step(current, other);
        for row in 0..fluxes.count() {
            gains.add(row, fluxes.read(row, current), other);
        }
        source.add(0, strength, other);
        readings.extend((0..receivers.count()).map(|row| receivers.read(row, other)));
        std::mem::swap(&mut current, &mut other);
    }
    Ok(readings)
}
