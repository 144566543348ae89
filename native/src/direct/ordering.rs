//! Orders of elimination that keep the factor sparse.

use std::ptr::null_mut;
use std::sync::{Mutex, PoisonError};

use faer::dyn_stack::{MemBuffer, MemStack};
use faer::sparse::SymbolicSparseColMatRef;
use faer::sparse::linalg::amd;

use super::graph::Graph;
use crate::error::{Error, Result};

#[derive(Debug, Clone, Copy)]
pub enum Ordering {
    Natural,
    MinimumDegree,
    NestedDissection,
}

const FAILED: Error = Error::Invalid("there is not enough memory to order the matrix");

/// The vertices, first to last.
pub fn order(graph: &Graph, ordering: Ordering) -> Result<Vec<u32>> {
    let has_edges = !graph.targets.is_empty();
    match ordering {
        Ordering::MinimumDegree if has_edges => minimum_degree(graph),
        Ordering::NestedDissection if has_edges => nested_dissection(graph),
        _ => Ok((0..graph.len() as u32).collect()),
    }
}

fn minimum_degree(graph: &Graph) -> Result<Vec<u32>> {
    let n = graph.len();
    let pattern = SymbolicSparseColMatRef::new_checked(n, n, &graph.starts, None, &graph.targets);
    let (mut order, mut inverse) = (vec![0; n], vec![0; n]);
    let need = amd::order_scratch::<u32>(n, graph.targets.len());
    let mut scratch = MemBuffer::try_new(need).map_err(|_| FAILED)?;
    let stack = MemStack::new(&mut scratch);
    amd::order(&mut order, &mut inverse, pattern, Default::default(), stack).map_err(|_| FAILED)?;
    Ok(order)
}

fn nested_dissection(graph: &Graph) -> Result<Vec<u32>> {
    // METIS keeps its random numbers in a global.
    static ONE_AT_A_TIME: Mutex<()> = Mutex::new(());
    let _turn = ONE_AT_A_TIME.lock().unwrap_or_else(PoisonError::into_inner);

    let signed = |list: &[u32]| bytemuck::cast_slice::<u32, i32>(list).to_vec();
    let (mut starts, mut targets) = (signed(&graph.starts), signed(&graph.targets));
    let (mut order, mut inverse) = (vec![0; graph.len()], vec![0; graph.len()]);
    // SAFETY: the arrays have the lengths that METIS expects, and `Graph` is symmetric, free of
    // loops and within 32-bit indices. Null stands for unit weights and the default options.
    let status = unsafe {
        metis_sys::METIS_NodeND(
            &mut (graph.len() as i32),
            starts.as_mut_ptr(),
            targets.as_mut_ptr(),
            null_mut(),
            null_mut(),
            order.as_mut_ptr(),
            inverse.as_mut_ptr(),
        )
    };
    if status == metis_sys::rstatus_et_METIS_OK {
        Ok(bytemuck::cast_vec(order))
    } else {
        Err(FAILED)
    }
}
