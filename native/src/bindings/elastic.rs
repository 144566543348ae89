use napi::Result;
use napi::bindgen_prelude::{Float64Array, Uint32Array};
use napi_derive::napi;

use super::{Handle, exported};
use crate::elastic::{Elastic, Half, Interior, Rim, System};
use crate::sparse::Csr;
use crate::threads::run;
use crate::vector::copied;

#[napi(object, object_to_js = false)]
pub struct ElasticRows {
    pub starts: Uint32Array,
    pub columns: Uint32Array,
    pub values: Float64Array,
}

#[napi(object, object_to_js = false)]
pub struct ElasticPatch {
    pub lanes: u32,
    pub targets: Uint32Array,
    pub explicit: ElasticRows,
    pub implicit: ElasticRows,
}

#[napi(object, object_to_js = false)]
pub struct ElasticHalf {
    pub rim: Vec<ElasticPatch>,
    pub sources: ElasticRows,
}

#[napi(object, object_to_js = false)]
pub struct ElasticLayout {
    pub length: u32,
    pub width: u32,
    pub columns: (u32, u32),
    pub rows: (u32, u32),
}

impl ElasticRows {
    fn matrix(&self, width: usize) -> crate::error::Result<Csr<f64>> {
        Csr::new(width, self.starts.to_vec(), self.columns.to_vec(), self.values.to_vec())
    }
}

impl ElasticHalf {
    fn factored(&self, length: usize) -> crate::error::Result<Half> {
        let system = |ElasticPatch { lanes, targets, explicit, implicit }: &ElasticPatch| {
            Ok(System {
                lanes: *lanes as usize,
                targets: targets.to_vec(),
                explicit: explicit.matrix(length)?,
                implicit: implicit.matrix(targets.len())?,
            })
        };
        let systems = self.rim.iter().map(system).collect::<crate::error::Result<_>>()?;
        let rim = run(|| Rim::new(systems))?;
        Ok(Half { rim, sources: self.sources.matrix(length)? })
    }
}

#[napi]
pub struct ElasticHandle(Handle<Elastic>);

#[napi(catch_unwind)]
pub fn start_elastic(
    layout: ElasticLayout,
    moduli: &[f64],
    first: ElasticHalf,
    second: ElasticHalf,
    probes: ElasticRows,
) -> Result<ElasticHandle> {
    let [columns, rows] =
        [layout.columns, layout.rows].map(|(low, high)| low as usize..high as usize);
    let interior = Interior::new(layout.width as usize, columns, rows, run(|| copied(moduli))?)?;
    let length = layout.length as usize;
    let halves = [first.factored(length)?, second.factored(length)?];
    Ok(ElasticHandle(Handle(Some(Elastic::new(interior, halves, probes.matrix(length)?)?))))
}

#[napi]
impl ElasticHandle {
    #[napi(catch_unwind)]
    pub fn advance(&mut self, steps: u32, signals: &[f64]) -> Result<Float64Array> {
        let elastic = self.0.get_mut()?;
        Ok(exported(&run(|| elastic.advance(steps as usize, signals))?))
    }

    #[napi(catch_unwind)]
    pub fn energy(&self) -> Result<Float64Array> {
        let elastic = self.0.get()?;
        Ok(exported(&run(|| Ok(elastic.energy()))?))
    }

    #[napi(catch_unwind)]
    pub fn read(&self, indices: &[u32]) -> Result<Float64Array> {
        Ok(Float64Array::new(self.0.get()?.read(indices)?))
    }

    #[napi(catch_unwind)]
    pub fn free(&mut self) {
        self.0 = Handle(None);
    }
}
