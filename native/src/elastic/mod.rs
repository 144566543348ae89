//! Leapfrog steps of 2D velocity-stress elasticity: a stencil inside, and sparse rows on the rim.
//!
//! The cell and the time step have size 1. The state holds one row of the grid after another, each
//! with its five fields in turn, and then whatever else the rim needs.

mod energy;
mod factors;
mod rim;
mod stencil;

pub use rim::{Rim, System};
pub use stencil::Interior;

use crate::error::{Error, Result, check_size, zeroed};
use crate::sparse::Csr;

/// What belongs to the first half of a step, or to the second.
pub struct Half {
    pub rim: Rim,
    /// A row for each source, with what a unit of its signal adds to the state.
    pub sources: Csr<f64>,
}

pub struct Elastic {
    interior: Interior,
    halves: [Half; 2],
    /// A row for each sum that is recorded after every step.
    probes: Csr<f64>,
    state: Vec<f64>,
}

fn row_sum(matrix: &Csr<f64>, row: usize, state: &[f64]) -> f64 {
    matrix.entries(row).map(|(index, weight)| weight * state[index]).sum()
}

impl Half {
    fn inject(&self, signals: &[f64], state: &mut [f64]) {
        for (source, signal) in signals.iter().enumerate() {
            self.sources.entries(source).for_each(|(index, gain)| state[index] += gain * signal);
        }
    }
}

impl Elastic {
    /// The state starts at rest, and is as long as a row of `probes`.
    pub fn new(interior: Interior, halves: [Half; 2], probes: Csr<f64>) -> Result<Self> {
        let length = probes.width();
        check_size("the state", length.max(interior.length()), length)?;
        check_size("the list of sources", halves[0].sources.rows(), halves[1].sources.rows())?;
        Ok(Self { interior, halves, probes, state: zeroed(length)? })
    }

    /// Takes a step for each row of `signals`, which has a value for each source.
    /// Returns a row of probes for each step.
    pub fn advance(&mut self, steps: usize, signals: &[f64]) -> Result<Vec<f64>> {
        let count = self.halves[0].sources.rows();
        check_size("the table of signals", steps * count, signals.len())?;
        let mut record = Vec::with_capacity(steps * self.probes.rows());
        let ([first, second], state) = (&mut self.halves, &mut self.state);
        for step in 0..steps {
            let signals = &signals[step * count..][..count];
            // The first half of the rim reads no inner velocity, and the second no inner stress.
            // That lets one sweep advance both.
            first.inject(signals, state);
            first.rim.advance(state);
            self.interior.advance(state);
            second.rim.advance(state);
            second.inject(signals, state);
            record.extend((0..self.probes.rows()).map(|row| row_sum(&self.probes, row, state)));
        }
        Ok(record)
    }

    /// The kinetic and the whole energy of the interior.
    pub fn energy(&self) -> [f64; 2] {
        energy::of(&self.interior, &self.state)
    }

    /// These entries of the state.
    pub fn read(&self, indices: &[u32]) -> Result<Vec<f64>> {
        let entry = |(position, &index): (usize, &u32)| {
            self.state.get(index as usize).copied().ok_or(Error::IndexRange { position })
        };
        indices.iter().enumerate().map(entry).collect()
    }
}
