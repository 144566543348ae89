use std::fmt::Debug;
use std::ops::{Add, AddAssign, Div, Mul, Neg, Sub, SubAssign};

pub use num_complex::Complex64;

/// A real or complex double.
pub trait Scalar:
    bytemuck::Pod
    + Debug
    + PartialEq
    + Send
    + Sync
    + Add<Output = Self>
    + Sub<Output = Self>
    + Mul<Output = Self>
    + Mul<f64, Output = Self>
    + Div<Output = Self>
    + Div<f64, Output = Self>
    + Neg<Output = Self>
    + AddAssign
    + SubAssign
{
    const ZERO: Self;
    const ONE: Self;
    const COMPLEX: bool;

    /// A real scalar drops `im`.
    fn from_parts(re: f64, im: f64) -> Self;
    fn re(self) -> f64;
    fn im(self) -> f64;
    fn conjugate(self) -> Self;
    fn modulus(self) -> f64;

    #[inline(always)]
    fn modulus_squared(self) -> f64 {
        (self.conjugate() * self).re()
    }

    /// |re| + |im|: within √2 of the modulus, and much cheaper.
    #[inline(always)]
    fn size(self) -> f64 {
        self.re().abs() + self.im().abs()
    }

    #[inline(always)]
    fn from_re(re: f64) -> Self {
        Self::from_parts(re, 0.0)
    }
}

impl Scalar for f64 {
    const ZERO: Self = 0.0;
    const ONE: Self = 1.0;
    const COMPLEX: bool = false;

    #[inline(always)]
    fn from_parts(re: f64, _im: f64) -> Self {
        re
    }
    #[inline(always)]
    fn re(self) -> f64 {
        self
    }
    #[inline(always)]
    fn im(self) -> f64 {
        0.0
    }
    #[inline(always)]
    fn conjugate(self) -> Self {
        self
    }
    #[inline(always)]
    fn modulus(self) -> f64 {
        self.abs()
    }
}

impl Scalar for Complex64 {
    const ZERO: Self = Self::new(0.0, 0.0);
    const ONE: Self = Self::new(1.0, 0.0);
    const COMPLEX: bool = true;

    #[inline(always)]
    fn from_parts(re: f64, im: f64) -> Self {
        Self::new(re, im)
    }
    #[inline(always)]
    fn re(self) -> f64 {
        self.re
    }
    #[inline(always)]
    fn im(self) -> f64 {
        self.im
    }
    #[inline(always)]
    fn conjugate(self) -> Self {
        self.conj()
    }
    #[inline(always)]
    fn modulus(self) -> f64 {
        let squared = self.norm_sqr();
        if squared.is_normal() { squared.sqrt() } else { self.norm() }
    }
}

/// a/b. The operator squares the divisor, which overflows beyond 1e154.
#[inline(always)]
pub fn quotient<T: Scalar>(a: T, b: T) -> T {
    let scale = b.size();
    (a / scale) / (b / scale)
}

/// The power of two at or below `size`, or 1 if there is none. Scaling by it is exact.
pub fn binary_unit(size: f64) -> f64 {
    const EXPONENT_BITS: u64 = 0x7ff << 52;
    if size.is_normal() { f64::from_bits(size.to_bits() & EXPONENT_BITS) } else { 1.0 }
}
