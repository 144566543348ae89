//! Recurrences that fuse a sparse product with the vector updates that follow it.

mod banded;
mod basis;
mod filter;
mod lanczos;
mod lanczos_block;
mod sums;
mod three_term;
mod wavefront;

pub use banded::Banded;
pub use basis::Basis;
pub use filter::Filter;
pub use lanczos::Lanczos;
pub use lanczos_block::LanczosBlock;
pub use sums::Sums;
pub use three_term::ThreeTerm;

use std::ops::Range;

use rayon::prelude::*;

use crate::error::{Result, check_size};
use crate::scalar::Scalar;
use crate::sparse::{Operator, Window};
use crate::threads::{PART_ROWS, PARTS_PER_TASK};

fn check_start<V>(matrix: &dyn Operator<V>, start: &[V]) -> Result<()> {
    check_size("a row of a square matrix", matrix.rows(), matrix.width())?;
    check_size("the starting vector", matrix.rows(), start.len())
}

/// Hands each part of A·x to `update`, with that part's `pieces`, and adds up what it returns.
fn with_product<V: Scalar, P: Send>(
    matrix: &dyn Operator<V>,
    x: &[V],
    pieces: impl IndexedParallelIterator<Item = P>,
    update: impl Fn(Range<usize>, &[V], P) -> f64 + Sync,
) -> f64 {
    let work = |scratch: &mut [V; PART_ROWS], (part, piece): (usize, P)| {
        let rows = matrix.parts()[part].clone();
        let product = &mut scratch[..rows.len()];
        matrix.multiply_part(part, Window::whole(x), product);
        update(rows, product, piece)
    };
    let tasks = pieces.enumerate().with_min_len(PARTS_PER_TASK);
    let terms: Vec<f64> = tasks.map_init(|| [V::ZERO; PART_ROWS], work).collect();
    terms.iter().sum()
}
