//! Eigenproblems of real symmetric tridiagonal matrices.

use faer::Mat;
use faer::diag::{Diag, DiagRef};
use faer::dyn_stack::{MemBuffer, MemStack};
use faer::linalg::evd::{self, ComputeEigenvectors};

use super::use_threads_for;
use crate::error::{Error, Result, check_size};
use crate::scalar::binary_unit;

const MAX_SWEEPS: usize = 60;
const FAILED: Error = Error::NoConvergence("the tridiagonal eigensolver");

/// Copies of norm near 1, with the off-diagonal padded to full length, and their unit.
fn normalised(diagonal: &[f64], off: &[f64]) -> Result<(Vec<f64>, Vec<f64>, f64)> {
    check_size("the diagonal", off.len() + 1, diagonal.len())?;
    if !diagonal.iter().chain(off).all(|entry| entry.is_finite()) {
        return Err(Error::Invalid("the matrix has an entry that is not finite"));
    }
    let unit = binary_unit(diagonal.iter().chain(off).fold(0.0, |most, x| x.abs().max(most)));
    let padded = off.iter().chain(&[0.0]).map(|x| x / unit).collect();
    Ok((diagonal.iter().map(|x| x / unit).collect(), padded, unit))
}

/// Ascending eigenvalues and all eigenvectors.
pub fn eigen(diagonal: &[f64], off: &[f64]) -> Result<(Vec<f64>, Mat<f64>)> {
    let (diagonal, off, unit) = normalised(diagonal, off)?;
    let order = diagonal.len();
    let threads = use_threads_for(order);
    let (mut values, mut vectors) = (Diag::<f64>::zeros(order), Mat::<f64>::zeros(order, order));
    let scratch = evd::self_adjoint_evd_scratch::<f64>(
        order,
        ComputeEigenvectors::Yes,
        threads,
        Default::default(),
    );
    evd::tridiagonal_self_adjoint_evd(
        DiagRef::from_slice(&diagonal),
        DiagRef::from_slice(&off),
        values.as_mut(),
        Some(vectors.as_mut()),
        threads,
        MemStack::new(&mut MemBuffer::new(scratch)),
        Default::default(),
    )
    .map_err(|_| FAILED)?;
    Ok((values.column_vector().iter().map(|value| value * unit).collect(), vectors))
}

/// Ascending [eigenvalue, first component, last component], in O(n) memory, by the implicit QR
/// algorithm with Wilkinson's shift.
pub fn eigen_ends(diagonal: &[f64], off: &[f64]) -> Result<Vec<[f64; 3]>> {
    let (mut diagonal, mut off, unit) = normalised(diagonal, off)?;
    let order = diagonal.len();
    let mut ends = vec![[0.0; 2]; order];
    ends[0][0] = 1.0;
    ends[order - 1][1] = 1.0;
    for last in (1..order).rev() {
        for sweeps in 0.. {
            let splits = |i: &usize| {
                let beside = diagonal[i - 1].abs() + diagonal[*i].abs();
                off[i - 1].abs() <= 0.5 * f64::EPSILON * beside + 1e-100
            };
            let first = (1..=last).rev().find(splits).unwrap_or(0);
            if first == last {
                break;
            }
            if sweeps == MAX_SWEEPS {
                return Err(FAILED);
            }
            sweep(&mut diagonal[first..=last], &mut off[first..last], &mut ends[first..=last]);
        }
    }
    let triple = |(value, [first, last]): (f64, [f64; 2])| [value * unit, first, last];
    let mut triples: Vec<[f64; 3]> = diagonal.into_iter().zip(ends).map(triple).collect();
    triples.sort_by(|a, b| a[0].total_cmp(&b[0]));
    Ok(triples)
}

/// Chases one bulge down an unreduced block.
fn sweep(diagonal: &mut [f64], off: &mut [f64], ends: &mut [[f64; 2]]) {
    let last = off.len();
    let half_gap = (diagonal[last - 1] - diagonal[last]) / 2.0;
    let corner = off[last - 1];
    let shift =
        diagonal[last] - corner * corner / (half_gap + half_gap.hypot(corner).copysign(half_gap));
    let (mut pivot, mut bulge) = (diagonal[0] - shift, off[0]);
    for k in 0..last {
        let radius = (pivot * pivot + bulge * bulge).sqrt();
        let (c, s) = if radius == 0.0 { (1.0, 0.0) } else { (pivot / radius, bulge / radius) };
        if k > 0 {
            off[k - 1] = radius;
        }
        let turn = s * (diagonal[k + 1] - diagonal[k]) + 2.0 * c * off[k];
        diagonal[k] += s * turn;
        diagonal[k + 1] -= s * turn;
        off[k] = c * turn - off[k];
        pivot = off[k];
        if k + 1 < last {
            bulge = s * off[k + 1];
            off[k + 1] *= c;
        }
        let (left, right) = (ends[k], ends[k + 1]);
        ends[k] = [0, 1].map(|end| c * left[end] + s * right[end]);
        ends[k + 1] = [0, 1].map(|end| c * right[end] - s * left[end]);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn both_solvers_find_the_sine_modes() {
        for order in [1, 2, 5, 300] {
            let (diagonal, off) = (vec![2e-200; order], vec![-1e-200; order - 1]);
            let ends = eigen_ends(&diagonal, &off).unwrap();
            let (values, vectors) = eigen(&diagonal, &off).unwrap();
            for k in 0..order {
                let angle = (k + 1) as f64 * std::f64::consts::PI / (order + 1) as f64;
                let value = 2.0 - 2.0 * angle.cos();
                let corner =
                    (-1f64).powi(k as i32) * 2.0 * angle.sin().powi(2) / (order + 1) as f64;
                assert!((ends[k][0] * 1e200 - value).abs() < 1e-13);
                assert!((values[k] * 1e200 - value).abs() < 1e-13);
                assert!((ends[k][1] * ends[k][2] - corner).abs() < 1e-13);
                assert!((vectors[(0, k)] * vectors[(order - 1, k)] - corner).abs() < 1e-13);
            }
        }
    }
}
