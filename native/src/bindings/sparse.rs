use std::sync::Arc;

use napi::Result;
use napi::bindgen_prelude::{Float64Array, Uint32Array};
use napi_derive::napi;

use super::{Either, Handle, either, exported, typed, writable};
use crate::error::Error;
use crate::scalar::{Complex64, Scalar};
use crate::sparse::{Csr, Operator, Sparse, enclose, multiply};
use crate::{threads, vector};

pub(super) type AnySparse = Either<Arc<Sparse<f64>>, Arc<Sparse<Complex64>>>;

#[napi]
pub struct SparseHandle(Handle<AnySparse>);

#[napi(object)]
pub struct SparseShape {
    pub rows: u32,
    pub columns: u32,
    pub entries: u32,
    pub complex: bool,
}

#[napi(object)]
pub struct CompressedRows {
    pub starts: Uint32Array,
    pub columns: Uint32Array,
    pub values: Float64Array,
}

#[napi(object)]
pub struct Enclosure {
    pub real: Vec<f64>,
    pub imaginary: Vec<f64>,
    pub norm_one: f64,
    pub norm_infinity: f64,
    pub is_diagonal: bool,
}

/// A scalar type of the vectors that a matrix can be asked to multiply.
pub(super) trait Operand: Scalar {
    fn operator(matrix: &SparseHandle) -> std::result::Result<Arc<dyn Operator<Self>>, Error>;
}

impl Operand for f64 {
    fn operator(matrix: &SparseHandle) -> std::result::Result<Arc<dyn Operator<Self>>, Error> {
        match matrix.0.get()? {
            Either::Real(matrix) => Ok(matrix.clone()),
            Either::Complex(_) => Err(Error::Invalid("a complex matrix needs complex vectors")),
        }
    }
}

impl Operand for Complex64 {
    fn operator(matrix: &SparseHandle) -> std::result::Result<Arc<dyn Operator<Self>>, Error> {
        Ok(either!(matrix.0.get()?, matrix => matrix.clone()))
    }
}

impl From<Csr<f64>> for SparseHandle {
    fn from(csr: Csr<f64>) -> Self {
        Self(Handle(Some(Either::Real(Arc::new(Sparse::new(csr))))))
    }
}

impl From<Csr<Complex64>> for SparseHandle {
    fn from(csr: Csr<Complex64>) -> Self {
        Self(Handle(Some(Either::Complex(Arc::new(Sparse::new(csr))))))
    }
}

impl SparseHandle {
    pub(super) fn matrix(&self) -> std::result::Result<&AnySparse, Error> {
        self.0.get()
    }

    fn is_complex(&self) -> Result<bool> {
        Ok(matches!(self.0.get()?, Either::Complex(_)))
    }
}

#[napi(catch_unwind)]
pub fn sparse_from_rows(
    complex: bool,
    width: u32,
    starts: &[u32],
    columns: &[u32],
    values: &[f64],
) -> Result<SparseHandle> {
    super::with_scalar!(complex, T => {
        let build = || Csr::<T>::new(width as usize, starts.to_vec(), columns.to_vec(), vector::copied(typed(values)?)?);
        Ok(threads::run(build)?.into())
    })
}

#[napi]
impl SparseHandle {
    #[napi(catch_unwind)]
    pub fn shape(&self) -> Result<SparseShape> {
        let complex = self.is_complex()?;
        Ok(either!(self.0.get()?, matrix => SparseShape {
            rows: matrix.csr.rows() as u32,
            columns: matrix.csr.width() as u32,
            entries: matrix.csr.columns().len() as u32,
            complex,
        }))
    }

    #[napi(catch_unwind)]
    pub fn compressed_rows(&self) -> Result<CompressedRows> {
        Ok(either!(self.0.get()?, matrix => CompressedRows {
            starts: Uint32Array::new(matrix.csr.starts().to_vec()),
            columns: Uint32Array::new(matrix.csr.columns().to_vec()),
            values: exported(matrix.csr.values()),
        }))
    }

    #[napi(catch_unwind)]
    pub fn multiply(
        &self,
        complex: bool,
        count: u32,
        x: &[f64],
        mut y: Float64Array,
    ) -> Result<()> {
        super::with_scalar!(complex, T => {
            let (matrix, y) = (T::operator(self)?, writable(&mut y, &[x])?);
            Ok(threads::run(|| multiply(&*matrix, count as usize, typed(x)?, y))?)
        })
    }

    #[napi(catch_unwind)]
    pub fn adjoint(&self) -> Result<SparseHandle> {
        Ok(either!(self.0.get()?, matrix => threads::run(|| matrix.csr.adjoint())?.into()))
    }

    #[napi(catch_unwind)]
    pub fn plus(&self, re: f64, im: f64, other: &SparseHandle) -> Result<SparseHandle> {
        super::with_scalar!(im != 0.0 || self.is_complex()? || other.is_complex()?, T => {
            either!(self.0.get()?, a => either!(other.0.get()?, b => {
                Ok(threads::run(|| a.csr.plus(T::from_parts(re, im), &b.csr))?.into())
            }))
        })
    }

    #[napi(catch_unwind)]
    pub fn times(&self, other: &SparseHandle) -> Result<SparseHandle> {
        super::with_scalar!(self.is_complex()? || other.is_complex()?, T => {
            either!(self.0.get()?, a => either!(other.0.get()?, b => {
                Ok(threads::run(|| a.csr.times::<_, T>(&b.csr))?.into())
            }))
        })
    }

    #[napi(catch_unwind)]
    pub fn enclose(&self) -> Result<Enclosure> {
        let found = either!(self.0.get()?, matrix => threads::run(|| enclose(&matrix.csr))?);
        Ok(Enclosure {
            real: found.real.to_vec(),
            imaginary: found.imaginary.to_vec(),
            norm_one: found.norm_one,
            norm_infinity: found.norm_infinity,
            is_diagonal: found.is_diagonal,
        })
    }

    #[napi(catch_unwind)]
    pub fn free(&mut self) {
        self.0 = Handle(None);
    }
}
