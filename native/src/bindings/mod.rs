//! The Node-API face. It only converts arguments and errors; `src-main/numerics/linalg/native.ts`
//! declares the same names. Complex numbers cross as pairs of doubles.
//!
//! Every export is marked `catch_unwind`, so that a panic becomes an exception.

mod cauchy;
mod dense;
mod direct;
mod elastic;
mod krylov;
mod lanczos_block;
mod matrix_market;
mod runtime;
mod scalar_wave;
mod sparse;
mod vector;

use napi::bindgen_prelude::Float64Array;

use crate::error::Error;
use crate::scalar::Scalar;

impl From<Error> for napi::Error {
    fn from(error: Error) -> Self {
        Self::from_reason(error.to_string())
    }
}

/// Something that exists in a real and a complex version.
enum Either<R, C> {
    Real(R),
    Complex(C),
}

/// Evaluates the same expression for whichever version is at hand.
macro_rules! either {
    ($value:expr, $name:ident => $body:expr) => {
        match $value {
            $crate::bindings::Either::Real($name) => $body,
            $crate::bindings::Either::Complex($name) => $body,
        }
    };
}
use either;

/// Evaluates the same expression with `$scalar` as the real or the complex type.
macro_rules! with_scalar {
    ($complex:expr, $scalar:ident => $body:expr) => {
        if $complex {
            type $scalar = $crate::scalar::Complex64;
            $body
        } else {
            type $scalar = f64;
            $body
        }
    };
}
use with_scalar;

/// A large object whose memory JavaScript releases by calling `free`.
struct Handle<T>(Option<T>);

impl<T> Handle<T> {
    const FREED: Error = Error::Invalid("the object has been freed");

    fn get(&self) -> Result<&T, Error> {
        self.0.as_ref().ok_or(Self::FREED)
    }

    fn get_mut(&mut self) -> Result<&mut T, Error> {
        self.0.as_mut().ok_or(Self::FREED)
    }
}

const UNEVEN: Error = Error::Invalid("the array does not hold a whole number of items");

fn typed<T: bytemuck::Pod>(data: &[f64]) -> Result<&[T], Error> {
    if data.is_empty() { Ok(&[]) } else { bytemuck::try_cast_slice(data).map_err(|_| UNEVEN) }
}

/// Borrows an array for writing, after checking that it shares no memory with `inputs`.
fn writable<'a, T: Scalar>(
    array: &'a mut Float64Array,
    inputs: &[&[f64]],
) -> Result<&'a mut [T], Error> {
    let own = array.as_ptr_range();
    let overlaps = |input: &&[f64]| {
        let other = input.as_ptr_range();
        other.start < own.end && own.start < other.end
    };
    if inputs.iter().any(overlaps) {
        return Err(Error::Invalid("an output array overlaps an input"));
    }
    // SAFETY: JavaScript waits for this call, and no other argument refers to the memory.
    bytemuck::try_cast_slice_mut(unsafe { array.as_mut() }).map_err(|_| UNEVEN)
}

fn exported<T: bytemuck::Pod>(values: &[T]) -> Float64Array {
    Float64Array::new(bytemuck::cast_slice(values).to_vec())
}
