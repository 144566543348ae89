//! LU with threshold pivoting, on the pattern of A + Aᵀ (Duff and Reid, "The multifrontal solution
//! of unsymmetric sets of linear equations", 1984). A column with no good pivot among the finished
//! rows of its front is put off to the parent. At a root every row is finished.

mod invert;

use std::ops::Range;
use std::sync::Arc;

use faer::linalg::matmul::matmul;
use faer::linalg::triangular_solve::solve_unit_lower_triangular_in_place;
use faer::{Accum, MatMut, MatRef, Par};

use super::Pivots;
use super::structure::{Contribution, Front, Structure};
use super::sweep::{Triangles, Window, eliminate};
use crate::dense::Entry;
use crate::error::{Error, Result, zeroed};
use crate::scalar::{Scalar, binary_unit, quotient};
use crate::simd::vectorised;
use crate::sparse::Csr;
use crate::vector::piece_add;

/// A pivot is at least this share of the largest entry in its column.
const THRESHOLD: f64 = 0.05;
/// So many columns are eliminated between two matrix products.
const BLOCK: usize = 48;

/// A dense square matrix, and the row and column of the whole that each of its own stands for.
struct Frontal<T> {
    values: Vec<T>,
    rows: Vec<u32>,
    columns: Vec<u32>,
}

struct Panel<T> {
    pivots: usize,
    /// The pivot columns, and then the pivot rows of the other columns.
    values: Vec<T>,
    rows: Vec<u32>,
    columns: Vec<u32>,
}

pub struct Lu<T> {
    structure: Arc<Structure>,
    /// Powers of two that give each row a largest entry near 1, so that sizes can be compared.
    scales: Vec<f64>,
    panels: Vec<Panel<T>>,
}

impl<T: Entry> Lu<T> {
    pub fn new(structure: Arc<Structure>, matrix: &Csr<T>) -> Result<Self> {
        let largest = |row| matrix.row(row).1.iter().map(|value| value.size()).fold(0.0, f64::max);
        let scales: Vec<f64> =
            (0..matrix.rows()).map(|row| 1.0 / binary_unit(largest(row))).collect();
        let source = Source {
            structure: &structure,
            matrix,
            mirror: &matrix.transposed()?,
            scales: &scales,
        };
        let mut stores: Vec<Vec<Panel<T>>> = structure.tasks.iter().map(|_| Vec::new()).collect();
        structure.climb(&mut stores, |index, children, store, threads| {
            let front = &structure.fronts[index];
            let mut frontal = source.assemble(front, children)?;
            let finished = frontal.rows.len() - structure.rows_below(front).len();
            let pivots = frontal.factor(finished, threads)?;
            let (panel, update) = frontal.split(pivots)?;
            store.push(panel);
            Ok(update)
        })?;
        Ok(Self { structure, scales, panels: stores.into_iter().flatten().collect() })
    }

    pub fn pivots(&self) -> Pivots {
        let mut partners = vec![0; self.scales.len()];
        let mut diagonal = Vec::with_capacity(self.scales.len() + 1);
        for Panel { pivots, values, rows, columns } in &self.panels {
            for k in 0..*pivots {
                partners[rows[k] as usize] = columns[k] as usize;
                let scale = self.scales[self.structure.order[rows[k] as usize] as usize];
                diagonal.push(values[k * rows.len() + k] / scale);
            }
        }
        let mut sign = T::ONE;
        for row in 0..partners.len() {
            while partners[row] != row {
                let other = partners[row];
                partners.swap(row, other);
                sign = -sign;
            }
        }
        Pivots { negative: None, ..Pivots::of(diagonal.into_iter().chain([sign])) }
    }
}

struct Source<'a, T> {
    structure: &'a Structure,
    matrix: &'a Csr<T>,
    mirror: &'a Csr<T>,
    scales: &'a [f64],
}

impl<T: Scalar> Source<'_, T> {
    /// What the children have put off comes first, then the front's own rows and those below.
    fn assemble(
        &self,
        front: &Front,
        children: Vec<Contribution<'_, Frontal<T>>>,
    ) -> Result<Frontal<T>> {
        let (mut rows, mut columns) = (Vec::new(), Vec::new());
        for (child, places) in &children {
            let delayed = child.rows.len() - places.len();
            rows.extend_from_slice(&child.rows[..delayed]);
            columns.extend_from_slice(&child.columns[..delayed]);
        }
        let delayed = rows.len();
        for list in [&mut rows, &mut columns] {
            list.extend(front.columns.clone().map(|column| column as u32));
            list.extend_from_slice(self.structure.rows_below(front));
        }
        let order = rows.len();
        let mut values = zeroed(order * order)?;
        self.add_entries(front, &mut values[delayed * order + delayed..], order)?;

        let mut next = 0;
        let mut targets = Vec::new();
        for (child, places) in children {
            let own = next..next + child.rows.len() - places.len();
            next = own.end;
            targets.clear();
            targets.extend(own.chain(places.iter().map(|&place| delayed + place as usize)));
            for (&target, column) in targets.iter().zip(child.values.chunks_exact(targets.len())) {
                let target = &mut values[target * order..][..order];
                targets.iter().zip(column).for_each(|(&row, &value)| target[row] += value);
            }
        }
        Ok(Frontal { values, rows, columns })
    }

    fn add_entries(&self, front: &Front, values: &mut [T], stride: usize) -> Result<()> {
        let Self { structure, matrix, mirror, scales } = self;
        for (own, index) in front.columns.clone().enumerate() {
            let vertex = structure.order[index] as usize;
            for (other, value) in matrix.entries(vertex) {
                let column = structure.columns[other] as usize;
                if column >= index {
                    values[structure.position(front, column)? * stride + own] =
                        value * scales[vertex];
                }
            }
            for (other, value) in mirror.entries(vertex) {
                let row = structure.columns[other] as usize;
                if row > index {
                    values[own * stride + structure.position(front, row)?] = value * scales[other];
                }
            }
        }
        Ok(())
    }
}

impl<T: Entry> Frontal<T> {
    /// Eliminates what it can of the first `finished` columns, and returns how many.
    fn factor(&mut self, finished: usize, threads: Par) -> Result<usize> {
        let (mut done, mut candidates) = (0, finished);
        while done < candidates {
            let block = done..candidates.min(done + BLOCK);
            done = vectorised(
                #[inline(always)]
                || self.factor_block(block.clone(), finished),
            )?;
            self.update_beyond(block.start..done, block.end, threads);
            for failed in (done..block.end).rev() {
                candidates -= 1;
                self.swap_columns(failed, candidates);
            }
        }
        Ok(done)
    }

    /// Returns where the pivots end. The columns that failed follow them, up to date.
    #[inline(always)]
    fn factor_block(&mut self, block: Range<usize>, finished: usize) -> Result<usize> {
        let order = self.rows.len();
        let (mut k, mut untried) = (block.start, block.end);
        while k < untried {
            let Some(row) = choose_pivot(&self.values[k * order..][..order], k, finished)? else {
                untried -= 1;
                self.swap_columns(k, untried);
                continue;
            };
            if row != k {
                self.rows.swap(k, row);
                self.values.chunks_exact_mut(order).for_each(|column| column.swap(k, row));
            }
            let (column, later) = self.values[k * order..block.end * order].split_at_mut(order);
            let reciprocal = quotient(T::ONE, column[k]);
            column[k + 1..].iter_mut().for_each(|entry| *entry *= reciprocal);
            for other in later.chunks_exact_mut(order) {
                let amount = -other[k];
                piece_add(&mut other[k + 1..], amount, &column[k + 1..]);
            }
            k += 1;
        }
        Ok(k)
    }

    /// Applies the `pivots` to the columns from `first` on.
    fn update_beyond(&mut self, pivots: Range<usize>, first: usize, threads: Par) {
        let (order, count) = (self.rows.len(), pivots.len());
        if count == 0 || first == order {
            return;
        }
        let (left, right) = self.values.split_at_mut(first * order);
        let left = MatRef::from_column_major_slice(left, order, first);
        let right = MatMut::from_column_major_slice_mut(right, order, order - first);
        let rows = order - pivots.start;
        let (triangle, below) =
            left.submatrix(pivots.start, pivots.start, rows, count).split_at_row(count);
        let (mut upper, rest) = right.subrows_mut(pivots.start, rows).split_at_row_mut(count);
        solve_unit_lower_triangular_in_place(triangle, upper.as_mut(), threads);
        matmul(rest, Accum::Add, below, upper.as_ref(), -T::ONE, threads);
    }

    fn swap_columns(&mut self, first: usize, second: usize) {
        if first < second {
            let order = self.rows.len();
            let (left, right) = self.values.split_at_mut(second * order);
            left[first * order..][..order].swap_with_slice(&mut right[..order]);
            self.columns.swap(first, second);
        }
    }

    fn split(self, pivots: usize) -> Result<(Panel<T>, Self)> {
        let Self { values: all, rows, columns } = self;
        let (order, rest) = (rows.len(), rows.len() - pivots);
        let (mut values, mut update) = (zeroed(pivots * (order + rest))?, zeroed(rest * rest)?);
        values[..pivots * order].copy_from_slice(&all[..pivots * order]);
        for (j, column) in all.chunks_exact(order).skip(pivots).enumerate() {
            values[pivots * (order + j)..][..pivots].copy_from_slice(&column[..pivots]);
            update[j * rest..][..rest].copy_from_slice(&column[pivots..]);
        }
        let update = Self {
            values: update,
            rows: rows[pivots..].to_vec(),
            columns: columns[pivots..].to_vec(),
        };
        Ok((Panel { pivots, values, rows, columns }, update))
    }
}

/// The row in `first..finished` with the largest entry, if that is large enough.
#[inline(always)]
fn choose_pivot<T: Scalar>(column: &[T], first: usize, finished: usize) -> Result<Option<usize>> {
    let mut best = first;
    for row in first + 1..finished {
        if column[row].size() > column[best].size() {
            best = row;
        }
    }
    let size = column[best].size();
    let largest = column[finished..].iter().map(|entry| entry.size()).fold(size, f64::max);
    if !largest.is_normal() {
        return Err(Error::ZeroPivot);
    }
    Ok((size >= THRESHOLD * largest).then_some(best))
}

impl<T: Entry> Triangles<T> for Lu<T> {
    fn structure(&self) -> &Structure {
        &self.structure
    }

    #[inline(always)]
    fn row_scale(&self, row: usize) -> f64 {
        self.scales[row]
    }

    #[inline(always)]
    fn forward(&self, _task: usize, front: usize, y: &mut Window<T>, work: &mut Vec<T>) {
        let Panel { pivots, values, rows, .. } = &self.panels[front];
        work.clear();
        work.extend(rows.iter().map(|&row| y[row as usize]));
        eliminate(&values[..pivots * rows.len()], work);
        rows.iter().zip(work.iter()).for_each(|(&row, &value)| y[row as usize] = value);
    }

    #[inline(always)]
    fn backward(&self, _task: usize, front: usize, y: &[T], x: &mut Window<T>, work: &mut Vec<T>) {
        let Panel { pivots, values, rows, columns } = &self.panels[front];
        let (left, upper) = values.split_at(pivots * rows.len());
        work.clear();
        work.extend(rows[..*pivots].iter().map(|&row| y[row as usize]));
        for (column, &index) in upper.chunks_exact((*pivots).max(1)).zip(&columns[*pivots..]) {
            piece_add(work, -x[index as usize], column);
        }
        for (j, column) in left.chunks_exact(rows.len()).enumerate().rev() {
            let value = quotient(work[j], column[j]);
            x[columns[j] as usize] = value;
            piece_add(&mut work[..j], -value, column);
        }
    }
}
