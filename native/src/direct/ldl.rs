//! A = LDLᵀ, or LDLᴴ, without pivoting. A panel holds D on its diagonal and L below it.

mod invert;

use std::ops::Range;
use std::sync::Arc;

use faer::linalg::matmul::matmul;
use faer::linalg::matmul::triangular::{self, BlockStructure};
use faer::{Accum, MatMut, MatRef, Par};

use super::Pivots;
use super::structure::{Contribution, Front, Structure};
use super::sweep::{Triangles, Window, eliminate};
use crate::dense::Entry;
use crate::error::{Error, Result, zeroed};
use crate::scalar::{Scalar, quotient};
use crate::simd::vectorised;
use crate::sparse::Csr;
use crate::vector::{piece_add, piece_dot, piece_plain_dot};

/// So few columns are factored one by one.
const NARROW: usize = 12;
/// A product with fewer multiplications than this is quicker without faer.
const SMALL_PRODUCT: usize = 600;

pub struct Ldl<T> {
    structure: Arc<Structure>,
    hermitian: bool,
    /// The panels of each task, one after another, and where each front's begins.
    stores: Vec<Vec<T>>,
    offsets: Vec<usize>,
}

impl<T: Entry> Ldl<T> {
    /// Reads one triangle of `matrix`.
    pub fn new(structure: Arc<Structure>, matrix: &Csr<T>, hermitian: bool) -> Result<Self> {
        let (mut stores, mut offsets) = (Vec::new(), Vec::new());
        for task in &structure.tasks {
            let mut length = 0;
            for front in &structure.fronts[task.clone()] {
                offsets.push(length);
                length += front.width() * front.height();
            }
            stores.push(zeroed(length)?);
        }
        let hermitian = hermitian || !T::COMPLEX;
        structure.climb(&mut stores, |index, children, store: &mut Vec<T>, threads| {
            let front = &structure.fronts[index];
            let (width, height) = (front.width(), front.height());
            let panel = &mut store[offsets[index]..][..width * height];
            let mut update = zeroed((height - width).pow(2))?;
            add_entries(&structure, front, matrix, hermitian, panel)?;
            children.into_iter().for_each(|child| add_child(front, child, panel, &mut update));
            let dense = Dense { height, hermitian, threads };
            dense.factor(panel, 0..width)?;
            dense.subtract(panel, 0..width, &mut update, height - width)?;
            Ok(update)
        })?;
        Ok(Self { structure, hermitian, stores, offsets })
    }

    #[inline(always)]
    fn panel(&self, task: usize, index: usize) -> (&Front, &[T]) {
        let front = &self.structure.fronts[index];
        (front, &self.stores[task][self.offsets[index]..][..front.width() * front.height()])
    }

    pub fn pivots(&self) -> Pivots {
        let tasks = self.structure.tasks.iter().enumerate();
        let panels = tasks.flat_map(|(task, run)| run.clone().map(move |k| self.panel(task, k)));
        let diagonal = panels.flat_map(|(front, panel)| panel.iter().step_by(front.height() + 1));
        let pivots = Pivots::of(diagonal.copied());
        Pivots { negative: pivots.negative.filter(|_| self.hermitian), ..pivots }
    }
}

fn add_entries<T: Scalar>(
    structure: &Structure,
    front: &Front,
    matrix: &Csr<T>,
    hermitian: bool,
    panel: &mut [T],
) -> Result<()> {
    for (column, target) in front.columns.clone().zip(panel.chunks_exact_mut(front.height())) {
        for (vertex, value) in matrix.entries(structure.order[column] as usize) {
            let row = structure.columns[vertex] as usize;
            if row >= column {
                let mirrored = if hermitian { value.conjugate() } else { value };
                target[structure.position(front, row)?] = mirrored;
            }
        }
    }
    Ok(())
}

fn add_child<T: Scalar>(
    front: &Front,
    (child, places): Contribution<'_, Vec<T>>,
    panel: &mut [T],
    update: &mut [T],
) {
    let (width, height) = (front.width(), front.height());
    for (j, column) in child.chunks_exact(places.len()).enumerate() {
        let place = places[j] as usize;
        let (target, first) = match place.checked_sub(width) {
            None => (&mut panel[place * height..], 0),
            Some(below) => (&mut update[below * (height - width)..], width),
        };
        for (&row, &value) in places[j..].iter().zip(&column[j..]) {
            target[row as usize - first] += value;
        }
    }
}

/// The dense work on one panel.
struct Dense {
    height: usize,
    hermitian: bool,
    threads: Par,
}

impl Dense {
    #[inline(always)]
    fn mirrored<T: Scalar>(&self, value: T) -> T {
        if self.hermitian { value.conjugate() } else { value }
    }

    /// Factors these columns, which all earlier ones have updated.
    fn factor<T: Entry>(&self, panel: &mut [T], columns: Range<usize>) -> Result<()> {
        if columns.len() <= NARROW {
            return vectorised(
                #[inline(always)]
                || self.factor_narrow(panel, columns),
            );
        }
        let middle = columns.start + (columns.len() / 2).next_multiple_of(4);
        self.factor(panel, columns.start..middle)?;
        let (left, right) = panel[..columns.end * self.height].split_at_mut(middle * self.height);
        self.subtract(left, columns.start..middle, right, self.height)?;
        self.factor(panel, middle..columns.end)
    }

    #[inline(always)]
    fn factor_narrow<T: Scalar>(&self, panel: &mut [T], columns: Range<usize>) -> Result<()> {
        for j in columns.clone() {
            let (done, rest) = panel.split_at_mut(j * self.height);
            let column = &mut rest[j..self.height];
            for k in columns.start..j {
                let earlier = &done[k * self.height..][..self.height];
                piece_add(column, -(earlier[k] * self.mirrored(earlier[j])), &earlier[j..]);
            }
            if self.hermitian {
                column[0] = T::from_re(column[0].re());
            }
            if !column[0].size().is_normal() {
                return Err(Error::ZeroPivot);
            }
            let reciprocal = quotient(T::ONE, column[0]);
            column[1..].iter_mut().for_each(|entry| *entry = *entry * reciprocal);
        }
        Ok(())
    }

    /// Takes L·D·Lᵀ over `columns` from the lower part of `target`, whose columns have length
    /// `stride`, end with the panel's last row and stand for those just after `columns`.
    fn subtract<T: Entry>(
        &self,
        panel: &[T],
        columns: Range<usize>,
        target: &mut [T],
        stride: usize,
    ) -> Result<()> {
        if target.is_empty() {
            return Ok(());
        }
        let (rows, count, depth) =
            (self.height - columns.end, target.len() / stride, columns.len());
        let sources = &panel[columns.start * self.height..columns.end * self.height];
        let each_source = || columns.clone().zip(sources.chunks_exact(self.height));
        if rows * count * depth < SMALL_PRODUCT {
            for (j, column) in target.chunks_exact_mut(stride).enumerate() {
                for (k, source) in each_source() {
                    let below = &source[columns.end + j..];
                    let amount = -(source[k] * self.mirrored(below[0]));
                    piece_add(&mut column[stride - rows + j..], amount, below);
                }
            }
            return Ok(());
        }
        let mut scaled = Vec::new();
        let bytes = count * depth * size_of::<T>();
        scaled.try_reserve_exact(count * depth).map_err(|_| Error::OutOfMemory { bytes })?;
        for (k, source) in each_source() {
            let facing = &source[columns.end..][..count];
            scaled.extend(facing.iter().map(|&entry| source[k] * self.mirrored(entry)));
        }
        let left = MatRef::from_column_major_slice(sources, self.height, depth);
        let right = MatRef::from_column_major_slice(&scaled, count, depth).transpose();
        let target = MatMut::from_column_major_slice_mut(target, stride, count);
        let target = target.subrows_mut(stride - rows, rows);
        subtract_lower(target, left.subrows(columns.end, rows), right, self.threads);
        Ok(())
    }
}

/// target −= left·right, on and below the diagonal.
fn subtract_lower<T: Entry>(target: MatMut<T>, left: MatRef<T>, right: MatRef<T>, threads: Par) {
    let count = target.ncols();
    let ((square, rest), (top, bottom)) =
        (target.split_at_row_mut(count), left.split_at_row(count));
    let (lower, full) = (BlockStructure::TriangularLower, BlockStructure::Rectangular);
    triangular::matmul(square, lower, Accum::Add, top, full, right, full, -T::ONE, threads);
    matmul(rest, Accum::Add, bottom, right, -T::ONE, threads);
}

impl<T: Entry> Triangles<T> for Ldl<T> {
    fn structure(&self) -> &Structure {
        &self.structure
    }

    #[inline(always)]
    fn row_scale(&self, _row: usize) -> f64 {
        1.0
    }

    #[inline(always)]
    fn forward(&self, task: usize, index: usize, y: &mut Window<T>, work: &mut Vec<T>) {
        let (front, panel) = self.panel(task, index);
        work.clear();
        work.extend(front.columns.clone().map(|row| y[row]));
        work.resize(front.height(), T::ZERO);
        eliminate(panel, work);
        let pivots = panel.iter().step_by(front.height() + 1);
        for ((row, &value), &pivot) in front.columns.clone().zip(work.iter()).zip(pivots) {
            y[row] =
                if self.hermitian { value / Scalar::re(pivot) } else { quotient(value, pivot) };
        }
        for (&row, &value) in self.structure.rows_below(front).iter().zip(&work[front.width()..]) {
            y[row as usize] += value;
        }
    }

    #[inline(always)]
    fn backward(&self, task: usize, index: usize, y: &[T], x: &mut Window<T>, work: &mut Vec<T>) {
        let (front, panel) = self.panel(task, index);
        work.clear();
        work.extend_from_slice(&y[front.columns.clone()]);
        work.extend(self.structure.rows_below(front).iter().map(|&row| x[row as usize]));
        for (j, column) in panel.chunks_exact(front.height()).enumerate().rev() {
            let (column, known) = (&column[j + 1..], &work[j + 1..]);
            let sum = if self.hermitian {
                piece_dot(column, known)
            } else {
                piece_plain_dot(column, known)
            };
            work[j] -= sum;
            x[front.columns.start + j] = work[j];
        }
    }
}
