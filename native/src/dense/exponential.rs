//! The matrix exponential: a Padé approximant of degree 13 with scaling and squaring, scaled as
//! in Al-Mohy and Higham, "A new scaling and squaring algorithm for the matrix exponential", 2009.

use faer::{Mat, MatRef};

use super::decompose::{is_upper_triangular, solve};
use super::{Entry, norm_one, normalised, scaled, use_threads_for};
use crate::error::Result;
use crate::scalar::Scalar;

const DEGREE: usize = 13;
/// Up to this norm the approximant's backward error is below the unit roundoff.
const SAFE_NORM: f64 = 4.25;

fn pade_coefficients() -> [f64; DEGREE + 1] {
    let mut coefficients = [1.0; DEGREE + 1];
    for k in 1..=DEGREE {
        coefficients[k] =
            coefficients[k - 1] * (DEGREE + 1 - k) as f64 / (k * (2 * DEGREE + 1 - k)) as f64;
    }
    coefficients
}

pub fn exponential<T: Entry>(a: MatRef<'_, T>) -> Result<Mat<T>> {
    use_threads_for(a.nrows());
    let squarings = count_squarings(a)?;
    let triangular = is_upper_triangular(a) || is_upper_triangular(a.transpose());
    let mut result = pade(scaled(a, 0.5f64.powi(squarings)).as_ref())?;
    for left in (0..=squarings).rev() {
        if triangular {
            // Squaring would lose the small eigenvalues of a stiff matrix.
            for i in 0..a.nrows() {
                let z = a[(i, i)] * 0.5f64.powi(left);
                let (sin, cos) = Scalar::im(z).sin_cos();
                result[(i, i)] = T::from_parts(cos, sin) * Scalar::re(z).exp();
            }
        }
        if left > 0 {
            result = &result * &result;
        }
    }
    Ok(result)
}

/// Judges by the norms of powers, which for a nonnormal matrix are far below powers of the norm.
fn count_squarings<T: Entry>(a: MatRef<'_, T>) -> Result<i32> {
    let (a, unit) = normalised(a)?;
    let second = &a * &a;
    let fourth = &second * &second;
    let sixth = &fourth * &second;
    let growth = norm_one(fourth.as_ref()).powf(0.25).max(norm_one(sixth.as_ref()).powf(1.0 / 6.0));
    let by_growth = (growth * unit / SAFE_NORM).log2().ceil();

    // The first neglected term, formed from |A| so that cancellation cannot hide it.
    const FIRST_NEGLECTED: f64 = 8.83e-36;
    let mut sums = vec![1.0; a.nrows()];
    let moduli: Vec<f64> = super::flatten(a.as_ref()).into_iter().map(Scalar::modulus).collect();
    for _ in 0..=2 * DEGREE {
        sums = moduli
            .chunks(a.nrows())
            .map(|column| crate::vector::piece_dot(column, &sums))
            .collect();
    }
    let power_norm = sums.into_iter().fold(0.0, f64::max);
    let excess = FIRST_NEGLECTED * power_norm / norm_one(a.as_ref()) / (f64::EPSILON / 2.0);
    let by_term = (excess.log2() / (2 * DEGREE) as f64 + unit.log2()).ceil();
    Ok(by_growth.max(by_term).max(0.0) as i32)
}

fn pade<T: Entry>(a: MatRef<'_, T>) -> Result<Mat<T>> {
    let c = pade_coefficients();
    let order = a.nrows();
    let second = a * a;
    let fourth = &second * &second;
    let sixth = &fourth * &second;
    let even_sum = |[c0, c2, c4, c6]: [f64; 4]| {
        Mat::from_fn(order, order, |i, j| {
            let powers = sixth[(i, j)] * c6 + fourth[(i, j)] * c4 + second[(i, j)] * c2;
            if i == j { powers + T::from_re(c0) } else { powers }
        })
    };
    let every_other = |from: usize| {
        let high = even_sum([0.0, c[from + 8], c[from + 10], c[from + 12]]);
        &sixth * high + even_sum([c[from], c[from + 2], c[from + 4], c[from + 6]])
    };
    let (even, odd) = (every_other(0), a * every_other(1));
    solve((&even - &odd).as_ref(), (&even + &odd).as_ref())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_skew_matrix_gives_a_rotation() {
        for angle in [0.0, 1e-9, 1.0, 300.0_f64] {
            let result = exponential(faer::mat![[0.0, angle], [-angle, 0.0]].as_ref()).unwrap();
            let expected = faer::mat![[angle.cos(), angle.sin()], [-angle.sin(), angle.cos()]];
            assert!((result - expected).norm_max() < 1e-13);
        }
    }

    #[test]
    fn a_large_corner_does_not_spoil_the_diagonal() {
        let result = exponential(faer::mat![[1.0, 1e12], [0.0, -1.0]].as_ref()).unwrap();
        assert!((result[(0, 0)] - 1f64.exp()).abs() < 1e-15);
        assert!((result[(0, 1)] / 1e12 - 1f64.sinh()).abs() < 1e-14);
    }
}
