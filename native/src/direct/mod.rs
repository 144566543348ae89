//! The sparse direct solver: analyse a pattern once, then factor many matrices that have it.
//!
//! It is multifrontal. Symmetric and Hermitian matrices get LDLᵀ without pivoting, whose residual
//! the caller checks if it is indefinite. All others get LU with threshold pivoting.

mod elimination;
mod graph;
mod inverse;
mod ldl;
mod lu;
mod ordering;
mod structure;
mod supernodes;
mod sweep;
#[cfg(test)]
mod tests;

use std::sync::{Arc, OnceLock};

pub use inverse::Selected;
pub use ordering::Ordering;
pub use supernodes::Cost;

use crate::dense::Entry;
use crate::error::{Error, Result, check_size};
use crate::scalar::Scalar;
use crate::sparse::Csr;
use elimination::Elimination;
use graph::Graph;
use ldl::Ldl;
use lu::Lu;
use structure::Structure;
use supernodes::Supernodes;

pub struct Analysis {
    graph: Graph,
    supernodes: Supernodes,
    /// Built by the first factorization, so that asking for the cost of a huge one is cheap.
    structure: OnceLock<Arc<Structure>>,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Symmetry {
    Hermitian,
    Symmetric,
    General,
}

pub enum Factor<T> {
    Ldl(Ldl<T>),
    Lu(Lu<T>),
}

/// What the pivots say about the matrix.
pub struct Pivots {
    /// The number of negative eigenvalues, if the factorization is Hermitian.
    pub negative: Option<usize>,
    /// The determinant is exp(log_modulus + i·phase).
    pub log_modulus: f64,
    pub phase: f64,
}

impl Pivots {
    fn of<T: Scalar>(pivots: impl Iterator<Item = T>) -> Self {
        let (mut log_modulus, mut phase, mut negative) = (0.0, 0.0, 0);
        for pivot in pivots {
            log_modulus += pivot.modulus().ln();
            if pivot.im() != 0.0 {
                phase = (phase + pivot.im().atan2(pivot.re())) % std::f64::consts::TAU;
            } else if pivot.re() < 0.0 {
                negative += 1;
            }
        }
        phase += (negative % 2) as f64 * std::f64::consts::PI;
        Self { negative: Some(negative), log_modulus, phase }
    }
}

impl Analysis {
    pub fn new<T: Scalar>(pattern: &Csr<T>, ordering: Ordering) -> Result<Self> {
        check_size("a row of a square matrix", pattern.rows(), pattern.width())?;
        let graph = Graph::new(pattern)?;
        let elimination = Elimination::new(&graph, &ordering::order(&graph, ordering)?);
        Ok(Self { graph, supernodes: Supernodes::new(&elimination), structure: OnceLock::new() })
    }

    pub fn cost(&self) -> Cost {
        self.supernodes.cost()
    }

    /// Call it before factoring in parallel: a thread that waits for it does no other work.
    pub fn prepare(&self) -> &Arc<Structure> {
        self.structure.get_or_init(|| Arc::new(Structure::new(&self.graph, &self.supernodes)))
    }

    /// Nothing if a pivot is zero: LU has then found the matrix singular, and LDLᵀ needs LU.
    pub fn factor<T: Entry>(
        &self,
        matrix: &Csr<T>,
        symmetry: Symmetry,
    ) -> Result<Option<Factor<T>>> {
        check_size("the matrix", self.graph.len(), matrix.rows())?;
        check_size("a row of a square matrix", matrix.rows(), matrix.width())?;
        let structure = self.prepare().clone();
        let factor = match symmetry {
            Symmetry::General => Lu::new(structure, matrix).map(Factor::Lu),
            _ => Ldl::new(structure, matrix, symmetry == Symmetry::Hermitian).map(Factor::Ldl),
        };
        match factor {
            Err(Error::ZeroPivot) => Ok(None),
            other => other.map(Some),
        }
    }

    /// The entries of the inverse on the analysed pattern, from a factor of this analysis.
    pub fn invert<T: Entry>(&self, factor: &Factor<T>) -> Result<Selected<T>> {
        match factor {
            Factor::Ldl(ldl) => Selected::new(ldl, &self.graph),
            Factor::Lu(lu) => Selected::new(lu, &self.graph),
        }
    }
}

impl<T: Entry> Factor<T> {
    /// Solves for vectors stored one after another.
    pub fn solve(&self, right: &[T], solution: &mut [T]) -> Result<()> {
        match self {
            Self::Ldl(ldl) => sweep::solve(ldl, right, solution),
            Self::Lu(lu) => sweep::solve(lu, right, solution),
        }
    }

    pub fn pivots(&self) -> Pivots {
        match self {
            Self::Ldl(ldl) => ldl.pivots(),
            Self::Lu(lu) => lu.pivots(),
        }
    }
}
