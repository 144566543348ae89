//! p_{k+1} = a·A·p_k + b·p_k + c·p_{k-1}, with several steps in one pass over two vectors.

use std::ops::Range;
use std::sync::Arc;

use rayon::prelude::*;

use super::wavefront::{Stretch, Wavefront};
use super::{Sums, check_start};
use crate::error::{Result, check_size, zeroed};
use crate::scalar::Scalar;
use crate::simd::vectorised;
use crate::sparse::{Operator, Window};
use crate::threads::{PART_ROWS, PARTS_PER_TASK, split};
use crate::vector::{copied, norm, norm_from_squares, piece_real_dot};

/// A smaller problem stays in cache as a whole.
const LEAST_SWEPT_BYTES: usize = 4 << 20;

pub struct ThreeTerm<V> {
    matrix: Arc<dyn Operator<V>>,
    current: Vec<V>,
    previous: Vec<V>,
    wavefront: Option<Wavefront>,
    pub sums: Sums<V>,
}

struct Step<'a, V> {
    matrix: &'a dyn Operator<V>,
    coefficients: [f64; 3],
    weights: &'a [V],
}

/// What a step writes for one part: the new vector over the previous one, and the sums.
type Pieces<'a, V> = (&'a mut [V], &'a mut [V]);

impl<V: Scalar> Step<'_, V> {
    /// Returns the norm of the new piece.
    fn take(&self, part: usize, x: Window<V>, (next, sums): Pieces<V>, scratch: &mut [V]) -> f64 {
        let rows = self.matrix.parts()[part].clone();
        let (product, [a, b, c]) = (&mut scratch[..rows.len()], self.coefficients);
        self.matrix.multiply_part(part, x, product);
        let squares = vectorised(
            #[inline(always)]
            || {
                for ((next, &product), &current) in next.iter_mut().zip(&*product).zip(x.get(rows))
                {
                    *next = product * a + current * b + *next * c;
                }
                Sums::add_to_piece(sums, self.weights, next);
                piece_real_dot(next, next)
            },
        );
        norm_from_squares(squares, next)
    }
}

impl<V: Scalar> ThreeTerm<V> {
    /// Starts from p_0 = `start`, with one sum for each of its `weights`.
    pub fn new(matrix: Arc<dyn Operator<V>>, start: &[V], weights: &[V]) -> Result<Self> {
        check_start(&*matrix, start)?;
        let mut sums = Sums::new(matrix.parts(), weights.len())?;
        sums.add(weights, start)?;
        let bytes = matrix.bytes() + (2 + weights.len()) * size_of_val(start);
        let links = (bytes >= LEAST_SWEPT_BYTES).then(|| matrix.links()).flatten();
        let wavefront = links.and_then(|links| {
            Wavefront::plan(links, bytes / links.len(), rayon::current_num_threads())
        });
        Ok(Self {
            matrix,
            current: copied(start)?,
            previous: zeroed(start.len())?,
            wavefront,
            sums,
        })
    }

    /// Takes a step for each [a, b, c], adds each new vector to the sums with the next row of
    /// `weights`, and returns the norms of the new vectors.
    pub fn advance(&mut self, coefficients: &[[f64; 3]], weights: &[V]) -> Result<Vec<f64>> {
        let (matrix, count) = (self.matrix.clone(), self.sums.count());
        check_size("the table of weights", coefficients.len() * count, weights.len())?;
        let step = |(k, &coefficients): (usize, &[f64; 3])| Step {
            matrix: &*matrix,
            coefficients,
            weights: &weights[k * count..][..count],
        };
        let steps: Vec<Step<V>> = coefficients.iter().enumerate().map(step).collect();
        let depth = self.wavefront.as_ref().map_or(1, |front| front.depth);
        let mut norms = Vec::with_capacity(steps.len());
        for group in steps.chunks(depth) {
            let mut pieces = vec![vec![None; matrix.parts().len()]; group.len()];
            for (step, part, size) in self.sweep(group) {
                pieces[step][part] = Some(size);
            }
            norms.extend(group.iter().zip(&pieces).map(|(step, known)| self.finish(step, known)));
        }
        Ok(norms)
    }

    /// Takes the steps where the wavefront reaches, and returns each with its part and norm.
    fn sweep(&mut self, steps: &[Step<V>]) -> Vec<(usize, usize, f64)> {
        let Some(Wavefront { stretches, .. }) = &self.wavefront else { return Vec::new() };
        let parts = self.matrix.parts();
        let rows_of = |s: &Stretch| parts[s.parts.start].start..parts[s.parts.end - 1].end;
        let rows: Vec<Range<usize>> = stretches.iter().map(rows_of).collect();
        let (current, previous) =
            (split(&rows, 1, &mut self.current), split(&rows, 1, &mut self.previous));
        let mut sums = self.sums.pieces();
        let own_sums = sums.par_chunks_mut(stretches[0].parts.len());
        let tasks = (stretches, current, previous, own_sums).into_par_iter().with_max_len(1);
        let sweep =
            |(stretch, even, odd, sums): (&Stretch, &mut [V], &mut [V], &mut [&mut [V]])| {
                let (start, mut scratch) = (rows_of(stretch).start, [V::ZERO; PART_ROWS]);
                let visit = |&(step, part): &(usize, usize)| {
                    let (values, next) =
                        if step % 2 == 0 { (&*even, &mut *odd) } else { (&*odd, &mut *even) };
                    let next = &mut next[parts[part].start - start..parts[part].end - start];
                    let pieces = (next, &mut *sums[part - stretch.parts.start]);
                    (
                        step,
                        part,
                        steps[step].take(part, Window { start, values }, pieces, &mut scratch),
                    )
                };
                stretch.visits.iter().filter(|visit| visit.0 < steps.len()).map(visit).collect()
            };
        tasks.map(sweep).collect::<Vec<Vec<_>>>().concat()
    }

    /// Takes the step for the parts whose norms are not yet known, and returns the whole norm.
    fn finish(&mut self, step: &Step<V>, known: &[Option<f64>]) -> f64 {
        let x = Window::whole(&self.current);
        let next = split(self.matrix.parts(), 1, &mut self.previous);
        let pieces = next.into_iter().zip(self.sums.pieces()).enumerate();
        let open: Vec<_> = pieces.filter(|&(part, _)| known[part].is_none()).collect();
        let take =
            |scratch: &mut [V; PART_ROWS], (part, pieces)| step.take(part, x, pieces, scratch);
        let tasks = open.into_par_iter().with_min_len(PARTS_PER_TASK);
        let found: Vec<f64> = tasks.map_init(|| [V::ZERO; PART_ROWS], take).collect();
        std::mem::swap(&mut self.current, &mut self.previous);
        let mut found = found.into_iter();
        norm(&known.iter().filter_map(|size| size.or_else(|| found.next())).collect::<Vec<f64>>())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::scalar::Complex64;
    use crate::sparse::{Csr, Sparse, Triplet};
    use crate::testing::{Random, plain_product};

    /// A ring that is not symmetric, with diagonals, scattered entries, empty rows and a far link.
    fn ring<T: Scalar>(order: usize) -> Csr<T> {
        let mut values = Random(7).vector::<T>(3 * order).into_iter();
        let mut entries = Vec::new();
        for row in (0..order).filter(|row| row % 5003 != 0) {
            let reach = if row < order / 3 { 1020 } else { 2 + row * row % 2500 };
            let back = if row == order / 4 { order / 2 } else { 1 };
            for column in [row, (row + reach) % order, (row + order - back) % order] {
                let (row, column) = (row as u32, column as u32);
                entries.push(Triplet { row, column, value: values.next().unwrap() });
            }
        }
        Csr::from_triplets(order, order, &[entries]).unwrap()
    }

    fn sweeps_as_plain_steps_do<T: Scalar + std::ops::Mul<T, Output = T>>() {
        let (order, [a, b, c], weight) = (300_007, [0.5, 0.25, -1.0], T::from_re(0.3));
        let (matrix, start) = (Arc::new(Sparse::new(ring::<T>(order))), Random(8).vector(order));
        let (mut current, mut previous) = (start.clone(), vec![T::ZERO; order]);
        let (mut expected, mut norms) = (vec![T::ZERO; order], Vec::new());
        for _ in 0..19 {
            for (row, product) in plain_product(&matrix.csr, &current).into_iter().enumerate() {
                previous[row] = product * a + current[row] * b + previous[row] * c;
                expected[row] += weight * previous[row];
            }
            std::mem::swap(&mut current, &mut previous);
            norms.push(norm(&current));
        }
        for threads in 1..=3 {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
            pool.install(|| {
                let mut recurrence = ThreeTerm::new(matrix.clone(), &start, &[T::ZERO]).unwrap();
                assert!(recurrence.wavefront.as_ref().unwrap().depth > 2);
                let advance = |n| recurrence.advance(&vec![[a, b, c]; n], &vec![weight; n]);
                let found = [1, 13, 5].map(advance).map(Result::unwrap).concat();
                assert!((0..19).all(|k| (found[k] / norms[k] - 1.0).abs() < 1e-13));
                let mut sum = vec![T::ZERO; order];
                recurrence.sums.read(0, &mut sum, 1, 0).unwrap();
                assert!(sum == expected);
            });
        }
    }

    #[test]
    fn steps_taken_together_give_the_bits_of_single_steps() {
        sweeps_as_plain_steps_do::<f64>();
        sweeps_as_plain_steps_do::<Complex64>();
    }

    #[test]
    fn chebyshev_recurrence_gives_cosines() {
        let order = 9001;
        let angles: Vec<f64> = (0..order).map(|i| f64::from(i) / 3000.0).collect();
        let values = angles.iter().map(|angle| angle.cos()).collect();
        let csr =
            Csr::new(order as usize, (0..=order).collect(), (0..order).collect(), values).unwrap();
        let ones = vec![1.0; order as usize];
        let mut recurrence =
            ThreeTerm::new(Arc::new(Sparse::new(csr)), &ones, &[0.0, 5.0]).unwrap();
        let steps = [[1.0, 0.0, 0.0], [2.0, 0.0, -1.0], [2.0, 0.0, -1.0]];
        recurrence.advance(&steps, &[0.0, 1.0, 0.0, 0.0, 2.0, 0.0]).unwrap();
        let mut both = vec![0.0; 2 * order as usize];
        recurrence.sums.read(0, &mut both, 2, 0).unwrap();
        recurrence.sums.read(1, &mut both, 2, 1).unwrap();
        for (pair, angle) in both.chunks(2).zip(angles) {
            assert!((pair[0] - 2.0 * (3.0 * angle).cos()).abs() < 1e-14);
            assert!((pair[1] - 5.0 - angle.cos()).abs() < 1e-14);
        }
    }
}
