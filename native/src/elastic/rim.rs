//! The nodes of layers and surfaces, whose increments solve small sparse systems.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use rayon::prelude::*;

use super::factors::Factors;
use super::stencil::flushed;
use crate::error::{Error, Result, check_size};
use crate::simd::{LANES, vectorised};
use crate::sparse::Csr;

/// Fewer patches than this are not worth handing to another thread.
const PATCHES_PER_TASK: usize = 8;

/// Some entries of the state change by δ, with implicit·δ = explicit·state. The rows take turns
/// among `lanes` separate systems of one pattern, such as neighbouring lines across a layer.
pub struct System {
    pub lanes: usize,
    pub targets: Vec<u32>,
    pub explicit: Csr<f64>,
    pub implicit: Csr<f64>,
}

struct Term<const N: usize> {
    row: u32,
    sources: [u32; N],
    weights: [f64; N],
}

/// A system with N lanes, ready to be solved.
struct Patch<const N: usize> {
    targets: Vec<u32>,
    terms: Vec<Term<N>>,
    factors: Factors<N>,
    increments: Vec<[f64; N]>,
}

#[inline(always)]
fn load(state: &[AtomicU64], index: u32) -> f64 {
    f64::from_bits(state[index as usize].load(Relaxed))
}

impl<const N: usize> Patch<N> {
    fn new(System { targets, explicit, implicit, .. }: System) -> Result<Self> {
        let order = targets.len() / N;
        for rows in [targets.len(), explicit.rows(), implicit.rows()] {
            check_size("a system of the rim", order * N, rows)?;
        }
        let mut terms = Vec::new();
        for row in 0..order {
            let lanes: [_; N] = std::array::from_fn(|lane| explicit.row(row * N + lane));
            let length = lanes[0].0.len();
            lanes.iter().try_for_each(|lane| check_size("a lane", length, lane.0.len()))?;
            terms.extend((0..length).map(|k| Term {
                row: row as u32,
                sources: lanes.map(|(columns, _)| columns[k]),
                weights: lanes.map(|(_, values)| values[k]),
            }));
        }
        let factors = Factors::new(&implicit)?;
        Ok(Self { targets, terms, factors, increments: vec![[0.0; N]; order] })
    }

    #[inline(always)]
    fn advance(&mut self, state: &[AtomicU64]) {
        self.increments.fill([0.0; N]);
        for Term { row, sources, weights } in &self.terms {
            let mut sums = self.increments[*row as usize];
            for lane in 0..N {
                sums[lane] += weights[lane] * load(state, sources[lane]);
            }
            self.increments[*row as usize] = sums;
        }
        self.factors.solve(&mut self.increments);
        for (&target, increment) in self.targets.iter().zip(self.increments.as_flattened()) {
            let value = flushed(load(state, target) + increment);
            state[target as usize].store(value.to_bits(), Relaxed);
        }
    }
}

enum AnyPatch {
    Single(Patch<1>),
    Bundle(Patch<LANES>),
}

/// The systems of one half step. None reads what another writes, so their order is of no account.
pub struct Rim(Vec<AnyPatch>);

impl Rim {
    pub fn new(systems: Vec<System>) -> Result<Self> {
        let patch = |system: System| match system.lanes {
            1 => Patch::new(system).map(AnyPatch::Single),
            LANES => Patch::new(system).map(AnyPatch::Bundle),
            _ => Err(Error::Invalid("a system of the rim has 1 or 8 lanes")),
        };
        systems.into_par_iter().map(patch).collect::<Result<_>>().map(Self)
    }

    pub(super) fn advance(&mut self, state: &mut [f64]) {
        const { assert!(align_of::<f64>() == align_of::<AtomicU64>()) };
        // SAFETY: the two types have one layout, and the borrow of the state is exclusive.
        let state = unsafe { &*(std::ptr::from_mut(state) as *const [AtomicU64]) };
        self.0.par_iter_mut().with_min_len(PATCHES_PER_TASK).for_each(|patch| {
            vectorised(
                #[inline(always)]
                || match patch {
                    AnyPatch::Single(patch) => patch.advance(state),
                    AnyPatch::Bundle(patch) => patch.advance(state),
                },
            );
        });
    }
}
