//! The pattern of A + Aᵀ without its diagonal.

use crate::error::{Error, Result, zeroed};
use crate::scalar::Scalar;
use crate::sparse::Csr;

pub struct Graph {
    pub starts: Vec<u32>,
    /// Ascending for each vertex.
    pub targets: Vec<u32>,
}

impl Graph {
    pub fn new<T: Scalar>(matrix: &Csr<T>) -> Result<Self> {
        if 2 * matrix.columns().len() > i32::MAX as usize {
            return Err(Error::Invalid("a matrix to be factored has fewer than 2^30 entries"));
        }
        let mirror = matrix.transposed()?;
        let mut starts = zeroed(matrix.rows() + 1)?;
        let mut targets = Vec::with_capacity(matrix.columns().len());
        let mut merged = Vec::new();
        for vertex in 0..matrix.rows() {
            let (own, mirrored) = (matrix.row(vertex).0, mirror.row(vertex).0);
            merged.clear();
            merged.extend_from_slice(own);
            if own != mirrored {
                merged.extend_from_slice(mirrored);
                merged.sort_unstable();
                merged.dedup();
            }
            targets.extend(merged.iter().filter(|&&target| target as usize != vertex));
            starts[vertex + 1] = targets.len() as u32;
        }
        Ok(Self { starts, targets })
    }

    pub fn len(&self) -> usize {
        self.starts.len() - 1
    }

    pub fn neighbours(&self, vertex: u32) -> &[u32] {
        let vertex = vertex as usize;
        &self.targets[self.starts[vertex] as usize..self.starts[vertex + 1] as usize]
    }
}

pub fn inverse_permutation(order: &[u32]) -> Vec<u32> {
    let mut inverse = vec![0; order.len()];
    for (position, &item) in order.iter().enumerate() {
        inverse[item as usize] = position as u32;
    }
    inverse
}
