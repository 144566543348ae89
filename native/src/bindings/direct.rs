use napi::Result;
use napi::bindgen_prelude::Float64Array;
use napi_derive::napi;
use rayon::prelude::*;

use super::sparse::SparseHandle;
use super::{Either, Handle, either, typed, writable};
use crate::dense::Entry;
use crate::direct::{Analysis, Factor, Ordering, Symmetry};
use crate::scalar::Complex64;
use crate::sparse::{Csr, IncompleteLu};
use crate::threads;

#[napi]
pub struct AnalysisHandle(Handle<Analysis>);

#[napi]
pub struct FactorHandle(Handle<Either<Factor<f64>, Factor<Complex64>>>);

#[napi]
pub struct IncompleteHandle(Handle<Either<IncompleteLu<f64>, IncompleteLu<Complex64>>>);

#[napi(object)]
pub struct FactorCost {
    pub flops: f64,
    pub stored: f64,
    pub workspace: f64,
}

#[napi(object)]
pub struct Pivots {
    pub is_pivoted: bool,
    pub negative: Option<u32>,
    pub log_modulus: f64,
    pub phase: f64,
}

#[napi(catch_unwind)]
pub fn analyse(pattern: &SparseHandle, dissect: bool) -> Result<AnalysisHandle> {
    let ordering = if dissect { Ordering::NestedDissection } else { Ordering::MinimumDegree };
    let analysis = either!(pattern.matrix()?, matrix => threads::run(|| Analysis::new(&matrix.csr, ordering))?);
    Ok(AnalysisHandle(Handle(Some(analysis))))
}

fn symmetry_of<T: Entry>(matrix: &Csr<T>, hermitian: bool, pivot: bool) -> Symmetry {
    match (pivot, hermitian) {
        (false, true) => Symmetry::Hermitian,
        (false, false) if matrix.is_symmetric() => Symmetry::Symmetric,
        _ => Symmetry::General,
    }
}

#[napi]
impl AnalysisHandle {
    #[napi(catch_unwind)]
    pub fn cost(&self) -> Result<FactorCost> {
        let cost = self.0.get()?.cost();
        Ok(FactorCost { flops: cost.flops, stored: cost.stored, workspace: cost.workspace })
    }

    /// Factors the matrices side by side. The caller says which of them are Hermitian.
    #[napi(catch_unwind)]
    pub fn factor(
        &self,
        matrices: Vec<&SparseHandle>,
        hermitian: Vec<bool>,
        pivot: bool,
    ) -> Result<Vec<Option<FactorHandle>>> {
        let analysis = self.0.get()?;
        let matrices = matrices.iter().map(|handle| handle.matrix());
        let matrices = matrices.collect::<crate::error::Result<Vec<_>>>()?;
        analysis.prepare();
        let factor = |(matrix, hermitian): (&super::sparse::AnySparse, bool)| {
            let factor = match matrix {
                Either::Real(a) => analysis
                    .factor(&a.csr, symmetry_of(&a.csr, hermitian, pivot))?
                    .map(Either::Real),
                Either::Complex(a) => analysis
                    .factor(&a.csr, symmetry_of(&a.csr, hermitian, pivot))?
                    .map(Either::Complex),
            };
            Ok(factor.map(|factor| FactorHandle(Handle(Some(factor)))))
        };
        Ok(threads::run(|| (matrices, hermitian).into_par_iter().map(factor).collect())?)
    }

    #[napi(catch_unwind)]
    pub fn free(&mut self) {
        self.0 = Handle(None);
    }
}

#[napi]
impl FactorHandle {
    #[napi(catch_unwind)]
    pub fn solve(&self, right: &[f64], mut solution: Float64Array) -> Result<()> {
        either!(self.0.get()?, factor => {
            let solution = writable(&mut solution, &[right])?;
            Ok(threads::run(|| factor.solve(typed(right)?, solution))?)
        })
    }

    #[napi(catch_unwind)]
    pub fn pivots(&self) -> Result<Pivots> {
        let (pivots, is_pivoted) =
            either!(self.0.get()?, factor => (factor.pivots(), matches!(factor, Factor::Lu(_))));
        let negative = pivots.negative.map(|count| count as u32);
        Ok(Pivots { is_pivoted, negative, log_modulus: pivots.log_modulus, phase: pivots.phase })
    }

    #[napi(catch_unwind)]
    pub fn free(&mut self) {
        self.0 = Handle(None);
    }
}

#[napi(catch_unwind)]
pub fn incomplete_lu(matrix: &SparseHandle) -> Result<IncompleteHandle> {
    let factor = match matrix.matrix()? {
        Either::Real(a) => Either::Real(threads::run(|| IncompleteLu::new(&a.csr))?),
        Either::Complex(a) => Either::Complex(threads::run(|| IncompleteLu::new(&a.csr))?),
    };
    Ok(IncompleteHandle(Handle(Some(factor))))
}

#[napi]
impl IncompleteHandle {
    #[napi(catch_unwind)]
    pub fn solve(&self, right: &[f64], mut solution: Float64Array) -> Result<()> {
        either!(self.0.get()?, factor => Ok(factor.solve(typed(right)?, writable(&mut solution, &[right])?)?))
    }

    #[napi(catch_unwind)]
    pub fn free(&mut self) {
        self.0 = Handle(None);
    }
}
