//! Several independent Lanczos recurrences that share each pass over the matrix.
//!
//! The vectors are interleaved, one in each lane, so an entry of the matrix costs one vector
//! instruction whatever the pattern. A second run from the same start repeats the first.

use std::array::from_fn;
use std::ops::Range;
use std::sync::Arc;

use rayon::prelude::*;

use crate::error::{Error, Result, check_size, zeroed};
use crate::scalar::{Scalar, binary_unit};
use crate::simd::{LANES, vectorised};
use crate::sparse::Sparse;
use crate::threads::{even_parts, split};

type Lanes<T> = [T; LANES];

pub struct LanczosBlock<T> {
    matrix: Arc<Sparse<T>>,
    /// Unnormalised, with their lengths beside them. A lane of length 0 has ended.
    current: Vec<Lanes<T>>,
    previous: Vec<Lanes<T>>,
    lengths: Lanes<f64>,
    previous_lengths: Lanes<f64>,
    /// A power of two near ‖A‖, by which the matrix is divided.
    unit: f64,
}

fn inverse(length: f64) -> f64 {
    if length == 0.0 { 0.0 } else { 1.0 / length }
}

/// Visits every row of `vectors`, and adds up for each lane what `visit` returns.
fn sum_over<T: Scalar>(
    vectors: &mut [Lanes<T>],
    visit: impl Fn(usize, &mut Lanes<T>) -> Lanes<f64> + Sync,
) -> Lanes<f64> {
    let add = |a: Lanes<f64>, b: Lanes<f64>| from_fn(|lane| a[lane] + b[lane]);
    let part_sum = |(piece, rows): (&mut [Lanes<T>], &Range<usize>)| {
        vectorised(
            #[inline(always)]
            || {
                let mut sum = [0.0; LANES];
                for (row, lanes) in rows.clone().zip(piece) {
                    sum = add(sum, visit(row, lanes));
                }
                sum
            },
        )
    };
    let parts = even_parts(vectors.len());
    let sums: Vec<_> = (split(&parts, 1, vectors), &parts).into_par_iter().map(part_sum).collect();
    sums.into_iter().fold([0.0; LANES], add)
}

impl<T: Scalar> LanczosBlock<T> {
    /// `starts` holds up to `LANES` vectors of moderate size, one after another.
    pub fn new(matrix: Arc<Sparse<T>>, starts: &[T], matrix_norm: f64) -> Result<Self> {
        let rows = matrix.csr.rows();
        check_size("a row of a square matrix", rows, matrix.csr.width())?;
        if !starts.len().is_multiple_of(rows) || starts.len() > LANES * rows {
            return Err(Error::Invalid(
                "the starting vectors do not fill the columns of one block",
            ));
        }
        let mut current = zeroed(rows)?;
        let squares = sum_over(&mut current, |row, lanes| {
            *lanes = from_fn(|lane| starts.get(lane * rows + row).copied().unwrap_or(T::ZERO));
            lanes.map(T::modulus_squared)
        });
        Ok(Self {
            matrix,
            current,
            previous: zeroed(rows)?,
            lengths: squares.map(f64::sqrt),
            previous_lengths: [0.0; LANES],
            unit: binary_unit(matrix_norm),
        })
    }

    /// Returns α and β for each lane. One whose β is no larger than `breakdown` ends, with β = 0.
    pub fn step(&mut self, breakdown: f64) -> [Lanes<f64>; 2] {
        let Self { matrix, current, previous: next, lengths, unit, .. } = self;
        let (csr, current, unit) = (&matrix.csr, &current[..], *unit);
        let inverses = lengths.map(inverse);
        let forward = inverses.map(|inverse| inverse / unit);
        let back: Lanes<f64> = from_fn(|k| lengths[k] * inverse(self.previous_lengths[k]));
        let overlaps = sum_over(
            next,
            #[inline(always)]
            |row, next| {
                let mut product = [T::ZERO; LANES];
                for (column, value) in csr.entries(row) {
                    let other = &current[column];
                    product = from_fn(|k| product[k] + value * other[k]);
                }
                *next = from_fn(|k| product[k] * forward[k] - next[k] * back[k]);
                from_fn(|k| (current[row][k].conjugate() * next[k]).re())
            },
        );
        let alphas: Lanes<f64> = from_fn(|k| overlaps[k] * inverses[k]);
        let along: Lanes<f64> = from_fn(|k| alphas[k] * inverses[k]);
        let squares = sum_over(
            next,
            #[inline(always)]
            |row, next| {
                *next = from_fn(|k| next[k] - current[row][k] * along[k]);
                from_fn(|k| next[k].modulus_squared())
            },
        );
        std::mem::swap(&mut self.current, &mut self.previous);
        self.previous_lengths = self.lengths;
        self.lengths =
            squares.map(|square| square.sqrt() * f64::from(square.sqrt() * unit > breakdown));
        [alphas.map(|alpha| alpha * unit), self.lengths.map(|length| length * unit)]
    }

    /// Takes a step for each row of `weights`, and writes Σ weight·v for each lane to `sums`, one
    /// vector after another.
    pub fn combine(
        &mut self,
        weights: &[Lanes<f64>],
        breakdown: f64,
        sums: &mut [T],
    ) -> Result<()> {
        let rows = self.current.len();
        let mut totals: Vec<Lanes<T>> = zeroed(rows)?;
        for (step, weights) in weights.iter().enumerate() {
            if step > 0 {
                self.step(breakdown);
            }
            let amounts: Lanes<f64> = from_fn(|k| weights[k] * inverse(self.lengths[k]));
            sum_over(&mut totals, |row, total| {
                *total = from_fn(|k| total[k] + self.current[row][k] * amounts[k]);
                [0.0; LANES]
            });
        }
        for (lane, sum) in sums.chunks_mut(rows).enumerate().take(LANES) {
            sum.iter_mut().zip(&totals).for_each(|(entry, total)| *entry = total[lane]);
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::krylov::Lanczos;
    use crate::scalar::Complex64;
    use crate::testing::{Random, distance};

    fn agrees_with_single_recurrences<T: Scalar + std::ops::Mul<T, Output = T>>() {
        let (order, mut random) = (2500, Random(5));
        let part = random.sparse::<T>(order);
        let matrix = Arc::new(Sparse::new(part.plus(T::ONE, &part.adjoint().unwrap()).unwrap()));
        let mut starts = random.vector::<T>(3 * order);
        starts[order..2 * order].fill(T::ZERO);
        let mut block = LanczosBlock::new(matrix.clone(), &starts, 4.0).unwrap();
        let steps: Vec<_> = (0..6).map(|_| block.step(1e-15)).collect();
        let mut sums = vec![T::ZERO; starts.len()];
        let mut replay = LanczosBlock::new(matrix.clone(), &starts, 4.0).unwrap();
        replay.combine(&[[0.5; LANES]; 6], 1e-15, &mut sums).unwrap();

        for lane in [0, 2] {
            let start = &starts[lane * order..][..order];
            let mut single = Lanczos::new(matrix.clone(), start, 4.0, true, 0).unwrap();
            for (pair, [alphas, betas]) in single.advance(6, 0.0, &[]).unwrap().iter().zip(&steps) {
                assert!(distance(pair, &[alphas[lane], betas[lane]]) < 1e-12);
            }
            let mut sum = vec![T::ZERO; order];
            single.combine(&[T::from_re(0.5); 6], &mut sum).unwrap();
            assert!(distance(&sum, &sums[lane * order..][..order]) < 1e-12);
        }
        assert!(steps.iter().all(|[alphas, betas]| alphas[1] == 0.0 && betas[1] == 0.0));
    }

    #[test]
    fn each_lane_is_a_lanczos_recurrence() {
        agrees_with_single_recurrences::<f64>();
        agrees_with_single_recurrences::<Complex64>();
    }
}
