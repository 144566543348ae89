use napi::Result;
use napi::bindgen_prelude::Float64Array;
use napi_derive::napi;

use super::sparse::{Operand, SparseHandle};
use super::{Either, Handle, either, exported, typed, writable};
use crate::error::Error;
use crate::krylov::{Banded, Basis, Filter, Lanczos, Sums, ThreeTerm};
use crate::scalar::{Complex64, Scalar};
use crate::threads;

enum Recurrence<V> {
    ThreeTerm(ThreeTerm<V>),
    Banded(Banded<V>),
    Filter(Filter<V>),
    Lanczos(Lanczos<V>),
}

impl<V: Scalar> Recurrence<V> {
    fn sums(&self) -> &Sums<V> {
        match self {
            Self::ThreeTerm(inner) => &inner.sums,
            Self::Banded(inner) => &inner.sums,
            Self::Filter(inner) => &inner.sums,
            Self::Lanczos(inner) => &inner.sums,
        }
    }

    fn advance(&mut self, coefficients: &[f64], weights: &[f64]) -> crate::error::Result<Vec<f64>> {
        match self {
            Self::ThreeTerm(inner) => inner.advance(typed(coefficients)?, typed(weights)?),
            Self::Banded(inner) => inner.advance(typed(coefficients)?, typed(weights)?),
            Self::Filter(inner) => inner.advance(typed(coefficients)?, typed(weights)?),
            Self::Lanczos(_) => Err(Error::Invalid("Lanczos finds its own coefficients")),
        }
    }

    fn banded(&mut self) -> crate::error::Result<&mut Banded<V>> {
        match self {
            Self::Banded(inner) => Ok(inner),
            _ => Err(Error::Invalid("this is not a banded recurrence")),
        }
    }

    fn lanczos(&mut self) -> crate::error::Result<&mut Lanczos<V>> {
        match self {
            Self::Lanczos(inner) => Ok(inner),
            _ => Err(Error::Invalid("this is not a Lanczos recurrence")),
        }
    }
}

#[napi]
pub struct RecurrenceHandle(Handle<Either<Recurrence<f64>, Recurrence<Complex64>>>);

/// Builds the real or the complex version from one expression in `$operator`.
macro_rules! start_recurrence {
    ($matrix:expr, $complex:expr, $operator:ident => $build:expr) => {{
        let recurrence = if $complex {
            let $operator = Complex64::operator($matrix)?;
            Either::Complex(threads::run(|| $build)?)
        } else {
            let $operator = f64::operator($matrix)?;
            Either::Real(threads::run(|| $build)?)
        };
        Ok(RecurrenceHandle(Handle(Some(recurrence))))
    }};
}

#[napi(catch_unwind)]
pub fn start_three_term(
    matrix: &SparseHandle,
    complex: bool,
    start: &[f64],
    weights: &[f64],
) -> Result<RecurrenceHandle> {
    start_recurrence!(matrix, complex, a => {
        ThreeTerm::new(a, typed(start)?, typed(weights)?).map(Recurrence::ThreeTerm)
    })
}

#[napi(catch_unwind)]
pub fn start_banded(
    matrix: &SparseHandle,
    complex: bool,
    start: &[f64],
    terms: u32,
    sums: u32,
) -> Result<RecurrenceHandle> {
    start_recurrence!(matrix, complex, a => {
        Banded::new(a, typed(start)?, terms as usize, sums as usize).map(Recurrence::Banded)
    })
}

#[napi(catch_unwind)]
pub fn start_filter(
    matrix: &SparseHandle,
    complex: bool,
    start: &[f64],
    weights: &[f64],
) -> Result<RecurrenceHandle> {
    start_recurrence!(matrix, complex, a => {
        Filter::new(a, typed(start)?, typed(weights)?).map(Recurrence::Filter)
    })
}

#[napi(catch_unwind)]
pub fn start_lanczos(
    matrix: &SparseHandle,
    complex: bool,
    start: &[f64],
    matrix_norm: f64,
    keep: bool,
    sums: u32,
) -> Result<RecurrenceHandle> {
    start_recurrence!(matrix, complex, a => {
        Lanczos::new(a, typed(start)?, matrix_norm, keep, sums as usize).map(Recurrence::Lanczos)
    })
}

#[napi]
impl RecurrenceHandle {
    #[napi(catch_unwind)]
    pub fn advance(&mut self, coefficients: &[f64], weights: &[f64]) -> Result<Float64Array> {
        let norms = either!(self.0.get_mut()?, inner => threads::run(|| inner.advance(coefficients, weights))?);
        Ok(exported(&norms))
    }

    #[napi(catch_unwind)]
    pub fn add(&mut self, weights: &[f64]) -> Result<()> {
        either!(self.0.get_mut()?, inner => Ok(threads::run(|| inner.banded()?.add(typed(weights)?))?))
    }

    #[napi(catch_unwind)]
    pub fn advance_lanczos(
        &mut self,
        steps: u32,
        breakdown: f64,
        weights: &[f64],
    ) -> Result<Float64Array> {
        let pairs = either!(self.0.get_mut()?, inner => {
            threads::run(|| inner.lanczos()?.advance(steps as usize, breakdown, typed(weights)?))?
        });
        Ok(exported(&pairs))
    }

    #[napi(catch_unwind)]
    pub fn combine(&mut self, coefficients: &[f64], mut out: Float64Array) -> Result<()> {
        either!(self.0.get_mut()?, inner => {
            let out = writable(&mut out, &[coefficients])?;
            Ok(threads::run(|| inner.lanczos()?.combine(typed(coefficients)?, out))?)
        })
    }

    #[napi(catch_unwind)]
    pub fn forget(&mut self) -> Result<()> {
        either!(self.0.get_mut()?, inner => inner.lanczos()?.forget());
        Ok(())
    }

    #[napi(catch_unwind)]
    pub fn sum_norms(&self) -> Result<Float64Array> {
        Ok(exported(&either!(self.0.get()?, inner => threads::run(|| Ok(inner.sums().norms()))?)))
    }

    #[napi(catch_unwind)]
    pub fn read_sum(
        &self,
        sum: u32,
        mut out: Float64Array,
        stride: u32,
        offset: u32,
    ) -> Result<()> {
        either!(self.0.get()?, inner => {
            let out = writable(&mut out, &[])?;
            Ok(threads::run(|| inner.sums().read(sum as usize, out, stride as usize, offset as usize))?)
        })
    }

    #[napi(catch_unwind)]
    pub fn free(&mut self) {
        self.0 = Handle(None);
    }
}

#[napi]
pub struct BasisHandle(Handle<Either<Basis<f64>, Basis<Complex64>>>);

#[napi(catch_unwind)]
pub fn empty_basis(complex: bool, rows: u32) -> BasisHandle {
    let rows = rows as usize;
    let basis =
        if complex { Either::Complex(Basis::new(rows)) } else { Either::Real(Basis::new(rows)) };
    BasisHandle(Handle(Some(basis)))
}

#[napi]
impl BasisHandle {
    #[napi(catch_unwind)]
    pub fn append(&mut self, vector: &[f64]) -> Result<Float64Array> {
        Ok(
            either!(self.0.get_mut()?, basis => exported(&threads::run(|| basis.append(typed(vector)?))?)),
        )
    }

    #[napi(catch_unwind)]
    pub fn append_product(&mut self, matrix: &SparseHandle) -> Result<Float64Array> {
        Ok(either!(self.0.get_mut()?, basis => {
            let operator = Operand::operator(matrix)?;
            exported(&threads::run(|| basis.append_product(&*operator))?)
        }))
    }

    #[napi(catch_unwind)]
    pub fn combine(&self, coefficients: &[f64], mut out: Float64Array) -> Result<()> {
        either!(self.0.get()?, basis => {
            let out = writable(&mut out, &[coefficients])?;
            Ok(threads::run(|| basis.combine(typed(coefficients)?, out))?)
        })
    }

    #[napi(catch_unwind)]
    pub fn project(&self, mut x: Float64Array) -> Result<Float64Array> {
        either!(self.0.get()?, basis => {
            let x = writable(&mut x, &[])?;
            Ok(exported(&threads::run(|| basis.project(x))?))
        })
    }

    #[napi(catch_unwind)]
    pub fn read(&self, index: u32, mut out: Float64Array) -> Result<()> {
        either!(self.0.get()?, basis => Ok(basis.read(index as usize, writable(&mut out, &[])?)?))
    }

    #[napi(catch_unwind)]
    pub fn drop_last(&mut self) -> Result<()> {
        either!(self.0.get_mut()?, basis => basis.drop_last());
        Ok(())
    }

    #[napi(catch_unwind)]
    pub fn clear(&mut self) -> Result<()> {
        either!(self.0.get_mut()?, basis => basis.clear());
        Ok(())
    }

    #[napi(catch_unwind)]
    pub fn keep_last(&mut self) -> Result<()> {
        either!(self.0.get_mut()?, basis => basis.keep_last());
        Ok(())
    }

    #[napi(catch_unwind)]
    pub fn free(&mut self) {
        self.0 = Handle(None);
    }
}
