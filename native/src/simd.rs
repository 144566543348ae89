//! Compiles a loop once for each set of vector instructions and picks one at run time.

use std::sync::atomic::{AtomicU8, Ordering};

/// Loops work on this many scalars at a time, whatever the width of the registers.
pub const LANES: usize = 8;

#[derive(Debug, Clone, Copy, PartialEq, PartialOrd)]
pub enum Level {
    Portable,
    Avx2,
    Avx512,
}

static CEILING: AtomicU8 = AtomicU8::new(Level::Avx512 as u8);

/// Forbids instructions wider than `ceiling`, so that the paths can be compared.
pub fn limit(ceiling: Level) {
    CEILING.store(ceiling as u8, Ordering::Relaxed);
}

#[inline]
pub fn level() -> Level {
    #[cfg(target_arch = "x86_64")]
    {
        let ceiling = CEILING.load(Ordering::Relaxed);
        if ceiling >= Level::Avx512 as u8 && is_x86_feature_detected!("avx512f") {
            return Level::Avx512;
        }
        if ceiling >= Level::Avx2 as u8 && is_x86_feature_detected!("avx2") {
            return Level::Avx2;
        }
    }
    Level::Portable
}

/// Asks early for these places, which may lie beyond the end of `list`. The processor does not
/// foresee reads from many short lists.
#[inline(always)]
pub fn prefetch<T>(list: &[T], first: usize, count: usize) {
    const LINE_BYTES: usize = 64;
    let start = list.as_ptr().wrapping_add(first).cast::<i8>();
    for offset in (0..count * size_of::<T>()).step_by(LINE_BYTES) {
        let address = start.wrapping_add(offset);
        #[cfg(target_arch = "x86_64")]
        // SAFETY: a prefetch reads nothing into the program, and cannot fault at any address.
        unsafe {
            std::arch::x86_64::_mm_prefetch::<{ std::arch::x86_64::_MM_HINT_T1 }>(address);
        }
        #[cfg(not(target_arch = "x86_64"))]
        let _ = address;
    }
}

/// Runs `body`, which must be `#[inline(always)]`, with the widest instructions at hand.
#[inline(always)]
pub fn vectorised<R>(body: impl FnOnce() -> R) -> R {
    match level() {
        // SAFETY: `level` has found the feature on this processor.
        #[cfg(target_arch = "x86_64")]
        Level::Avx512 => unsafe { with_avx512(body) },
        // SAFETY: as above.
        #[cfg(target_arch = "x86_64")]
        Level::Avx2 => unsafe { with_avx2(body) },
        _ => body(),
    }
}

#[cfg(target_arch = "x86_64")]
#[target_feature(enable = "avx512f")]
fn with_avx512<R>(body: impl FnOnce() -> R) -> R {
    body()
}

#[cfg(target_arch = "x86_64")]
#[target_feature(enable = "avx2")]
fn with_avx2<R>(body: impl FnOnce() -> R) -> R {
    body()
}
