//! The generalized Schur form, by the QZ algorithm of Moler and Stewart (1973) with single shifts.

use faer::{Mat, MatRef};

use super::schur::Rotation;
use super::{flatten, normalised, scaled};
use crate::error::{Error, Result};
use crate::scalar::{Complex64, Scalar, quotient};

const SWEEPS_PER_EIGENVALUE: usize = 200;
/// After so many sweeps without a deflation, the shift is disturbed and the test relaxed.
const PATIENCE: usize = 12;
/// A zero on the diagonal of B, an infinite eigenvalue, counts as this when a shift is chosen.
const LEAST_DIVISOR: f64 = 1e-40;
/// Any number that is unlikely to be the negative reciprocal of an eigenvalue.
const MIXTURE: Complex64 = Complex64::new(0.37, 0.61);

/// A = left·first·rightᴴ and B = left·second·rightᴴ, with upper triangles in the middle.
pub struct GeneralizedSchur {
    pub first: Mat<Complex64>,
    pub second: Mat<Complex64>,
    pub left: Mat<Complex64>,
    pub right: Mat<Complex64>,
}

struct Pair {
    order: usize,
    a: Vec<Complex64>,
    b: Vec<Complex64>,
    left: Vec<Complex64>,
    right: Vec<Complex64>,
}

impl Pair {
    fn a(&self, row: usize, column: usize) -> Complex64 {
        self.a[column * self.order + row]
    }

    fn b(&self, row: usize, column: usize) -> Complex64 {
        self.b[column * self.order + row]
    }

    fn turn_rows(&mut self, rotation: Rotation, row: usize) {
        let n = self.order;
        for column in self.a.chunks_mut(n).chain(self.b.chunks_mut(n)) {
            rotation.turn_rows(column, row);
        }
        rotation.turn_columns(&mut self.left, n, row, n);
    }

    /// Turns two rows, and then two columns so that B is triangular again.
    fn turn(&mut self, rotation: Rotation, row: usize) {
        self.turn_rows(rotation, row);
        let n = self.order;
        let mending = Rotation::zeroing(self.b(row + 1, row + 1), -self.b(row + 1, row));
        for matrix in [&mut self.a, &mut self.b, &mut self.right] {
            mending.turn_columns(matrix, n, row, n);
        }
        self.b[row * n + row + 1] = Complex64::ZERO;
    }

    /// Clears the entry of A below (row, column).
    fn clear_below(&mut self, row: usize, column: usize) {
        self.turn(Rotation::zeroing(self.a(row, column), self.a(row + 1, column)), row);
        self.a[column * self.order + row + 1] = Complex64::ZERO;
    }

    /// Makes B triangular, and then A Hessenberg.
    fn reduce(&mut self) {
        let n = self.order;
        for column in 0..n {
            for row in (column..n - 1).rev() {
                let rotation = Rotation::zeroing(self.b(row, column), self.b(row + 1, column));
                self.turn_rows(rotation, row);
                self.b[column * n + row + 1] = Complex64::ZERO;
            }
        }
        for column in 0..n {
            for row in (column + 1..n - 1).rev() {
                self.clear_below(row, column);
            }
        }
    }

    /// The first row of the unreduced block that ends at `last`.
    fn deflate(&mut self, last: usize, floor: f64) -> usize {
        for row in (1..=last).rev() {
            let beside = self.a(row, row).size() + self.a(row - 1, row - 1).size();
            if self.a(row, row - 1).size() <= f64::EPSILON * beside.max(floor) {
                self.a[(row - 1) * self.order + row] = Complex64::ZERO;
                return row;
            }
        }
        0
    }

    /// The eigenvalue of the trailing 2 × 2 pair that is nearer to its last quotient.
    fn shift(&self, last: usize, sweeps: usize) -> Complex64 {
        let over = |entry: Complex64, k: usize| {
            let divisor = self.b(k, k);
            let is_tiny = divisor.size() < LEAST_DIVISOR;
            quotient(entry, if is_tiny { Complex64::from_re(LEAST_DIVISOR) } else { divisor })
        };
        let (p, q) = (last - 1, last);
        let (upper, below) = (over(self.a(p, p), p), over(self.a(q, p), p));
        let above = over(self.a(p, q) - upper * self.b(p, q), q);
        let lower = over(self.a(q, q) - below * self.b(p, q), q);
        if sweeps.is_multiple_of(PATIENCE) {
            return lower + Complex64::from_polar(below.modulus(), sweeps as f64);
        }
        let half = (upper - lower) * 0.5;
        let root = (half * half + above * below).sqrt();
        let far = if (half.conj() * root).re < 0.0 { half - root } else { half + root };
        if far == Complex64::ZERO { lower } else { lower - quotient(above * below, far) }
    }

    fn sweep(&mut self, first: usize, last: usize, shift: Complex64) {
        let lead = self.a(first, first) - shift * self.b(first, first);
        self.turn(Rotation::zeroing(lead, self.a(first + 1, first)), first);
        for row in first + 1..last {
            self.clear_below(row, row - 1);
        }
    }
}

pub fn generalized_schur(
    a: MatRef<'_, Complex64>,
    b: MatRef<'_, Complex64>,
) -> Result<GeneralizedSchur> {
    iterated(a, b).or_else(|_| {
        // Several infinite eigenvalues can stall the sweeps. Mixing A into B makes them finite.
        let mixture = MIXTURE * (normalised(b)?.1 / normalised(a)?.1);
        let mixed = |b: MatRef<'_, Complex64>, a: MatRef<'_, Complex64>, weight: Complex64| {
            Mat::from_fn(a.nrows(), a.ncols(), |i, j| b[(i, j)] + weight * a[(i, j)])
        };
        let form = iterated(a, mixed(b, a, mixture).as_ref())?;
        let second = mixed(form.second.as_ref(), form.first.as_ref(), -mixture);
        Ok(GeneralizedSchur { second, ..form })
    })
}

fn iterated(a: MatRef<'_, Complex64>, b: MatRef<'_, Complex64>) -> Result<GeneralizedSchur> {
    let order = a.nrows();
    let ((a, a_unit), (b, b_unit)) = (normalised(a)?, normalised(b)?);
    let identity = flatten(Mat::<Complex64>::identity(order, order).as_ref());
    let (a, b) = (flatten(a.as_ref()), flatten(b.as_ref()));
    let mut pair = Pair { order, a, b, left: identity.clone(), right: identity };
    pair.reduce();
    for last in (1..order).rev() {
        for sweeps in 1.. {
            let first = pair.deflate(last, if sweeps > 2 * PATIENCE { 1.0 } else { 0.0 });
            if first == last {
                break;
            }
            if sweeps > SWEEPS_PER_EIGENVALUE + order {
                return Err(Error::NoConvergence("the QZ algorithm"));
            }
            pair.sweep(first, last, pair.shift(last, sweeps));
        }
    }
    let owned = |data: &[Complex64], unit: f64| {
        scaled(MatRef::from_column_major_slice(data, order, order), unit)
    };
    Ok(GeneralizedSchur {
        first: owned(&pair.a, a_unit),
        second: owned(&pair.b, b_unit),
        left: owned(&pair.left, 1.0),
        right: owned(&pair.right, 1.0),
    })
}
