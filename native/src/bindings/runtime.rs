use napi::Result;
use napi_derive::napi;

use crate::simd::{self, Level};
use crate::threads;

#[napi_derive::module_init]
fn silence_panics() {
    // The message travels in the exception, so it need not be printed as well.
    std::panic::set_hook(Box::new(|_| {}));
}

#[napi(catch_unwind)]
pub fn set_threads(count: u32) -> Result<()> {
    Ok(threads::set_count(count as usize)?)
}

#[napi(catch_unwind)]
pub fn thread_count() -> Result<u32> {
    Ok(threads::count()? as u32)
}

#[napi(catch_unwind)]
pub fn instruction_set() -> &'static str {
    match simd::level() {
        Level::Portable => "portable",
        Level::Avx2 => "avx2",
        Level::Avx512 => "avx512",
    }
}

#[napi(catch_unwind)]
pub fn limit_instruction_set(widest: String) -> Result<()> {
    simd::limit(match widest.as_str() {
        "portable" => Level::Portable,
        "avx2" => Level::Avx2,
        "avx512" => Level::Avx512,
        _ => return Err(napi::Error::from_reason("unknown instruction set")),
    });
    Ok(())
}

/// Panics on a worker thread, so that a test can see the exception arrive.
#[napi(catch_unwind)]
pub fn provoke_panic() -> Result<()> {
    Ok(threads::run(|| panic!("provoked panic"))?)
}
