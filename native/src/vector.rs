//! Operations on whole vectors (threaded) and on pieces of them (for use inside other kernels).

use rayon::prelude::*;

use crate::scalar::{Scalar, binary_unit};
use crate::simd::{LANES, vectorised};

const CHUNK: usize = 1 << 14;

/// Below this a sum of squares may have lost terms to underflow.
const SMALLEST_SAFE_SQUARES: f64 = 1e-270;

/// Σ conj(x_i)·y_i.
#[inline(always)]
pub fn piece_dot<V: Scalar>(x: &[V], y: &[V]) -> V {
    sum_of_terms(x, y, |x, y| x.conjugate() * y)
}

/// Σ x_i·y_i.
#[inline(always)]
pub fn piece_plain_dot<V: Scalar>(x: &[V], y: &[V]) -> V {
    sum_of_terms(x, y, |x, y| x * y)
}

#[inline(always)]
fn sum_of_terms<V: Scalar>(x: &[V], y: &[V], term: impl Fn(V, V) -> V) -> V {
    let (x_groups, x_rest) = x.as_chunks::<LANES>();
    let (y_groups, y_rest) = y.as_chunks::<LANES>();
    let mut lanes = [V::ZERO; LANES];
    for (x, y) in x_groups.iter().zip(y_groups) {
        for lane in 0..LANES {
            lanes[lane] += term(x[lane], y[lane]);
        }
    }
    let rest = x_rest.iter().zip(y_rest).map(|(&x, &y)| term(x, y));
    lanes.into_iter().chain(rest).fold(V::ZERO, |sum, term| sum + term)
}

/// The real part of `piece_dot`, at half the cost for complex numbers.
#[inline(always)]
pub fn piece_real_dot<V: Scalar>(x: &[V], y: &[V]) -> f64 {
    piece_dot::<f64>(bytemuck::cast_slice(x), bytemuck::cast_slice(y))
}

/// y += weight·x.
#[inline(always)]
pub fn piece_add<V: Scalar>(y: &mut [V], weight: V, x: &[V]) {
    for (y, &x) in y.iter_mut().zip(x) {
        *y += weight * x;
    }
}

pub fn dot<V: Scalar>(x: &[V], y: &[V]) -> V {
    let pieces = x.par_chunks(CHUNK).zip(y.par_chunks(CHUNK));
    let sums: Vec<V> = pieces
        .map(|(x, y)| {
            vectorised(
                #[inline(always)]
                || piece_dot(x, y),
            )
        })
        .collect();
    sums.into_iter().fold(V::ZERO, |sum, term| sum + term)
}

pub fn norm<V: Scalar>(x: &[V]) -> f64 {
    let reals: &[f64] = bytemuck::cast_slice(x);
    norm_from_squares(dot(reals, reals), x)
}

/// ‖x‖ from the sum of its squares, or from x again if that sum overflowed or underflowed.
pub fn norm_from_squares<V: Scalar>(squares: f64, x: &[V]) -> f64 {
    if squares.is_nan() || (SMALLEST_SAFE_SQUARES..f64::INFINITY).contains(&squares) {
        return squares.sqrt();
    }
    let reals: &[f64] = bytemuck::cast_slice(x);
    // Far from a source whole pieces are zero, and this loop is vectorised.
    if reals.iter().fold(0, |bits, entry| bits | entry.abs().to_bits()) == 0 {
        return 0.0;
    }
    let largest = reals.iter().fold(0.0, |largest, entry| entry.abs().max(largest));
    let unit = binary_unit(largest.max(f64::MIN_POSITIVE));
    reals.iter().map(|entry| (entry / unit).powi(2)).sum::<f64>().sqrt() * unit
}

/// y += weight·x.
pub fn add<V: Scalar>(y: &mut [V], weight: V, x: &[V]) {
    let pieces = y.par_chunks_mut(CHUNK).zip(x.par_chunks(CHUNK));
    pieces.for_each(|(y, x)| {
        vectorised(
            #[inline(always)]
            || piece_add(y, weight, x),
        )
    });
}

pub fn scale<V: Scalar>(x: &mut [V], factor: V) {
    x.par_chunks_mut(CHUNK).for_each(|piece| piece.iter_mut().for_each(|x| *x = *x * factor));
}

/// A copy whose pages are first touched by all threads.
pub fn copied<V: Scalar>(x: &[V]) -> crate::error::Result<Vec<V>> {
    let mut copy = crate::error::zeroed(x.len())?;
    let pieces = copy.par_chunks_mut(CHUNK).zip(x.par_chunks(CHUNK));
    pieces.for_each(|(to, from)| to.copy_from_slice(from));
    Ok(copy)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::scalar::Complex64;

    #[test]
    fn dot_conjugates_its_first_argument() {
        let x = vec![Complex64::new(0.0, 1.0); 40_003];
        let y = vec![Complex64::new(2.0, 0.0); 40_003];
        assert_eq!(dot(&x, &y), Complex64::new(0.0, -80_006.0));
    }

    #[test]
    fn norm_survives_extreme_scales() {
        for scale in [1e-300, 1e-160, 1.0, 1e200] {
            assert!((norm(&[3.0 * scale, 4.0 * scale]) / (5.0 * scale) - 1.0).abs() < 1e-15);
        }
        assert_eq!(norm(&[0.0; 3]), 0.0);
        assert!(norm(&[f64::NAN, 1.0]).is_nan());
    }
}
