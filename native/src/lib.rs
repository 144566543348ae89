//! The kernels of Resolvent: everything that costs O(n) or more.
//!
//! Sums are taken over fixed parts in a fixed order, so a sparse product gives the same bits
//! on any number of threads and with any set of vector instructions.

pub mod cauchy;
pub mod dense;
pub mod direct;
pub mod elastic;
pub mod error;
pub mod krylov;
pub mod matrix_market;
pub mod scalar;
pub mod scalar_wave;
pub mod simd;
pub mod sparse;
pub mod threads;
pub mod vector;

#[cfg(not(test))]
pub mod bindings;
#[cfg(test)]
mod testing;

// Electron's allocator ends the process on a single request above 2 GiB.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;
