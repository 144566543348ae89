//! LU of N small sparse matrices of one pattern at once, without pivoting. The systems of the rim
//! need none: up to scaling, each is a positive diagonal plus a skew matrix.

use crate::error::{Error, Result};
use crate::sparse::Csr;

/// The entries off the diagonal of a triangle, row by row.
struct Triangle<const N: usize> {
    starts: Vec<usize>,
    columns: Vec<u32>,
    values: Vec<[f64; N]>,
}

pub struct Factors<const N: usize> {
    lower: Triangle<N>,
    upper: Triangle<N>,
    inverse_pivots: Vec<[f64; N]>,
}

#[inline(always)]
fn product<const N: usize>(mut x: [f64; N], y: [f64; N]) -> [f64; N] {
    for lane in 0..N {
        x[lane] *= y[lane];
    }
    x
}

#[inline(always)]
fn subtract_product<const N: usize>(target: &mut [f64; N], x: [f64; N], y: [f64; N]) {
    for lane in 0..N {
        target[lane] -= x[lane] * y[lane];
    }
}

impl<const N: usize> Triangle<N> {
    fn empty() -> Self {
        Self { starts: vec![0], columns: Vec::new(), values: Vec::new() }
    }

    fn push(&mut self, column: usize, value: [f64; N]) {
        self.columns.push(column as u32);
        self.values.push(value);
    }

    fn end_row(&mut self) {
        self.starts.push(self.columns.len());
    }

    #[inline(always)]
    fn row(&self, row: usize) -> impl Iterator<Item = (usize, [f64; N])> {
        let range = self.starts[row]..self.starts[row + 1];
        let entries = self.columns[range.clone()].iter().zip(&self.values[range]);
        entries.map(|(&column, &value)| (column as usize, value))
    }

    /// Entry `row` of x, less the product of that row with x.
    #[inline(always)]
    fn reduced(&self, row: usize, x: &[[f64; N]]) -> [f64; N] {
        let mut sum = x[row];
        for (column, value) in self.row(row) {
            subtract_product(&mut sum, value, x[column]);
        }
        sum
    }
}

impl<const N: usize> Factors<N> {
    /// Row and column i·N + lane of the matrix are the i-th of that lane.
    pub fn new(matrix: &Csr<f64>) -> Result<Self> {
        let order = matrix.rows() / N;
        let (mut lower, mut upper) = (Triangle::empty(), Triangle::empty());
        let mut inverse_pivots = Vec::with_capacity(order);
        let mut work = vec![[0.0; N]; order];
        for row in 0..order {
            for (lane, own) in (row * N..(row + 1) * N).enumerate() {
                matrix.entries(own).for_each(|(column, value)| work[column / N][lane] = value);
            }
            for column in 0..order {
                let value = std::mem::replace(&mut work[column], [0.0; N]);
                if column == row {
                    if value.contains(&0.0) {
                        return Err(Error::ZeroPivot);
                    }
                    inverse_pivots.push(value.map(f64::recip));
                } else if value != [0.0; N] && column > row {
                    upper.push(column, value);
                } else if value != [0.0; N] {
                    let multiplier = product(value, inverse_pivots[column]);
                    for (later, entry) in upper.row(column) {
                        subtract_product(&mut work[later], multiplier, entry);
                    }
                    lower.push(column, multiplier);
                }
            }
            lower.end_row();
            upper.end_row();
        }
        Ok(Self { lower, upper, inverse_pivots })
    }

    /// Turns the right-hand sides into the solutions.
    #[inline(always)]
    pub fn solve(&self, x: &mut [[f64; N]]) {
        for row in 0..x.len() {
            x[row] = self.lower.reduced(row, x);
        }
        for row in (0..x.len()).rev() {
            x[row] = product(self.upper.reduced(row, x), self.inverse_pivots[row]);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::sparse::Triplet;
    use crate::testing::{Random, distance, plain_product};

    #[test]
    fn two_systems_that_fill_in_are_solved_side_by_side() {
        let mut random = Random(1);
        let arrow = (0..5).flat_map(|i| [(i, i, 3.0), (0, i, 0.0), (i, 0, 0.0)]);
        let mut entries = Vec::new();
        for ((i, j, shift), lane) in arrow.flat_map(|entry| [(entry, 0), (entry, 1)]) {
            let value = shift + random.real();
            entries.push(Triplet { row: 2 * i + lane, column: 2 * j + lane, value });
        }
        let matrix = Csr::from_triplets(10, 10, &[entries]).unwrap();
        let truth: Vec<f64> = random.vector(10);
        let mut x = plain_product(&matrix, &truth);
        Factors::<2>::new(&matrix).unwrap().solve(x.as_chunks_mut().0);
        assert!(distance(&x, &truth) < 1e-14);
    }
}
