use napi::Result;
use napi::bindgen_prelude::Float64Array;
use napi_derive::napi;
use rayon::prelude::*;

use super::sparse::{AnySparse, SparseHandle};
use super::{Either, Handle, either, exported, typed, writable};
use crate::dense::Entry;
use crate::direct::{Analysis, Cost, Factor, Ordering, Symmetry};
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
    pub entries: f64,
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

#[napi(object)]
pub struct InverseDiagonal {
    pub diagonal: Float64Array,
    pub residual: f64,
    pub is_pivoted: bool,
}

#[napi(catch_unwind)]
pub fn analyse(pattern: &SparseHandle, ordering: String) -> Result<AnalysisHandle> {
    let ordering = match ordering.as_str() {
        "minimum degree" => Ordering::MinimumDegree,
        "nested dissection" => Ordering::NestedDissection,
        _ => Ordering::Natural,
    };
    let analysis = either!(pattern.matrix()?, matrix => threads::run(|| Analysis::new(&matrix.csr, ordering))?);
    Ok(AnalysisHandle(Handle(Some(analysis))))
}

fn held<'a>(matrices: &[&'a SparseHandle]) -> crate::error::Result<Vec<&'a AnySparse>> {
    matrices.iter().map(|handle| handle.matrix()).collect()
}

fn symmetry_of<T: Entry>(matrix: &Csr<T>, hermitian: bool, pivot: bool) -> Symmetry {
    match (pivot, hermitian) {
        (false, true) => Symmetry::Hermitian,
        (false, false) if matrix.is_symmetric() => Symmetry::Symmetric,
        _ => Symmetry::General,
    }
}

fn inverse_diagonal<T: Entry>(
    analysis: &Analysis,
    matrix: &Csr<T>,
    symmetry: Symmetry,
    mass: &AnySparse,
) -> crate::error::Result<Option<InverseDiagonal>> {
    let Some(factor) = analysis.factor(matrix, symmetry)? else { return Ok(None) };
    let selected = analysis.invert(&factor)?;
    let [left, right] = either!(mass, mass => selected.diagonals_with(&mass.csr)?);
    let mean: Vec<T> = left.into_iter().zip(right).map(|(a, b)| (a + b) * 0.5).collect();
    Ok(Some(InverseDiagonal {
        diagonal: exported(&mean),
        residual: selected.residual(matrix)?,
        is_pivoted: symmetry == Symmetry::General,
    }))
}

#[napi]
impl AnalysisHandle {
    #[napi(catch_unwind)]
    pub fn cost(&self) -> Result<FactorCost> {
        let Cost { flops, entries, stored, workspace } = self.0.get()?.cost();
        Ok(FactorCost { flops, entries, stored, workspace })
    }

    /// Factors the matrices side by side. The caller says which of them are Hermitian.
    #[napi(catch_unwind)]
    pub fn factor(
        &self,
        matrices: Vec<&SparseHandle>,
        hermitian: Vec<bool>,
        pivot: bool,
    ) -> Result<Vec<Option<FactorHandle>>> {
        let (analysis, matrices) = (self.0.get()?, held(&matrices)?);
        analysis.prepare();
        let factor = |(matrix, hermitian): (&AnySparse, bool)| {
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

    /// For each matrix, side by side: the diagonal of (M·Z + Z·M)/2, with Z its inverse.
    #[napi(catch_unwind)]
    pub fn invert(
        &self,
        matrices: Vec<&SparseHandle>,
        hermitian: Vec<bool>,
        pivot: bool,
        mass: &SparseHandle,
    ) -> Result<Vec<Option<InverseDiagonal>>> {
        let (analysis, matrices, mass) = (self.0.get()?, held(&matrices)?, mass.matrix()?);
        analysis.prepare();
        let invert = |(matrix, hermitian): (&AnySparse, bool)| either!(matrix, a => inverse_diagonal(analysis, &a.csr, symmetry_of(&a.csr, hermitian, pivot), mass));
        Ok(threads::run(|| (matrices, hermitian).into_par_iter().map(invert).collect())?)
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
