use napi::Result;
use napi::bindgen_prelude::Float64Array;
use napi_derive::napi;

use super::sparse::SparseHandle;
use super::{Either, Handle, either, exported, typed, writable};
use crate::krylov::LanczosBlock;
use crate::scalar::Complex64;
use crate::threads::run;

#[napi]
pub struct LanczosBlockHandle(Handle<Either<LanczosBlock<f64>, LanczosBlock<Complex64>>>);

#[napi(catch_unwind)]
pub fn start_lanczos_block(
    matrix: &SparseHandle,
    starts: &[f64],
    norm: f64,
) -> Result<LanczosBlockHandle> {
    let block = match matrix.matrix()? {
        Either::Real(a) => Either::Real(run(|| LanczosBlock::new(a.clone(), starts, norm))?),
        Either::Complex(a) => {
            Either::Complex(run(|| LanczosBlock::new(a.clone(), typed(starts)?, norm))?)
        }
    };
    Ok(LanczosBlockHandle(Handle(Some(block))))
}

#[napi]
impl LanczosBlockHandle {
    #[napi(catch_unwind)]
    pub fn advance(&mut self, steps: u32, breakdown: f64) -> Result<Float64Array> {
        let coefficients: Vec<_> = either!(self.0.get_mut()?, block => {
            run(|| Ok((0..steps).map(|_| block.step(breakdown)).collect()))?
        });
        Ok(exported(&coefficients))
    }

    #[napi(catch_unwind)]
    pub fn combine(
        &mut self,
        weights: &[f64],
        breakdown: f64,
        mut sums: Float64Array,
    ) -> Result<()> {
        either!(self.0.get_mut()?, block => {
            let sums = writable(&mut sums, &[weights])?;
            Ok(run(|| block.combine(typed(weights)?, breakdown, sums))?)
        })
    }

    #[napi(catch_unwind)]
    pub fn free(&mut self) {
        self.0 = Handle(None);
    }
}
