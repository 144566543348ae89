//! Triangular solves: the subtrees side by side, and the top of the tree alone.

use std::ops::{Index, IndexMut, Range};

use rayon::prelude::*;

use super::structure::Structure;
use crate::error::{Error, Result, check_size, zeroed};
use crate::scalar::Scalar;
use crate::simd::vectorised;
use crate::threads::{PART_ROWS, split};
use crate::vector::piece_add;

/// So many right-hand sides use a panel while it is in cache.
const BLOCK: usize = 8;

/// The entries of a vector that one task can reach: its own, and its copy of those at the top.
pub struct Window<'a, T> {
    first: usize,
    own: &'a mut [T],
    top_start: usize,
    top: Vec<T>,
}

impl<T> Index<usize> for Window<'_, T> {
    type Output = T;

    #[inline(always)]
    fn index(&self, row: usize) -> &T {
        if row < self.top_start {
            &self.own[row - self.first]
        } else {
            &self.top[row - self.top_start]
        }
    }
}

impl<T> IndexMut<usize> for Window<'_, T> {
    #[inline(always)]
    fn index_mut(&mut self, row: usize) -> &mut T {
        if row < self.top_start {
            &mut self.own[row - self.first]
        } else {
            &mut self.top[row - self.top_start]
        }
    }
}

/// One front's part of each solve. Implementations are `#[inline(always)]`.
pub trait Triangles<T>: Sync {
    fn structure(&self) -> &Structure;
    /// The factor by which a row of the matrix was multiplied.
    fn row_scale(&self, row: usize) -> f64;
    fn forward(&self, task: usize, front: usize, y: &mut Window<T>, work: &mut Vec<T>);
    fn backward(&self, task: usize, front: usize, y: &[T], x: &mut Window<T>, work: &mut Vec<T>);
}

/// Solves with the unit lower trapezium of a panel as tall as `work`.
#[inline(always)]
pub fn eliminate<T: Scalar>(panel: &[T], work: &mut [T]) {
    for (j, column) in panel.chunks_exact(work.len()).enumerate() {
        let amount = -work[j];
        piece_add(&mut work[j + 1..], amount, &column[j + 1..]);
    }
}

pub fn solve<T: Scalar>(factor: &impl Triangles<T>, right: &[T], solution: &mut [T]) -> Result<()> {
    let Structure { order, columns, .. } = factor.structure();
    let n = order.len();
    check_size("the solution", right.len(), solution.len())?;
    if !right.len().is_multiple_of(n) {
        return Err(Error::Invalid("the right-hand sides do not fill whole columns"));
    }
    for (right, solution) in right.chunks(BLOCK * n).zip(solution.chunks_mut(BLOCK * n)) {
        let (y, mut x) = (solution, zeroed(right.len())?);
        permute(order, right, y, |row| factor.row_scale(row));
        forward(factor, y);
        backward(factor, y, &mut x);
        permute(columns, &x, y, |_| 1.0);
    }
    Ok(())
}

fn permute<T: Scalar>(
    sources: &[u32],
    from: &[T],
    to: &mut [T],
    scale: impl Fn(usize) -> f64 + Sync,
) {
    for (from, to) in from.chunks(sources.len()).zip(to.chunks_mut(sources.len())) {
        let pairs = to.par_iter_mut().zip(sources).with_min_len(16 * PART_ROWS);
        pairs.for_each(|(to, &source)| *to = from[source as usize] * scale(source as usize));
    }
}

/// For each subtree task, a window on each vector. `copy` makes its top from the vector's.
fn subtree_windows<'a, T>(
    structure: &Structure,
    vectors: &'a mut [T],
    copy: impl Fn(&[T]) -> Vec<T>,
) -> Vec<Vec<Window<'a, T>>> {
    let Structure { fronts, tasks, order, .. } = structure;
    let span =
        |task: &Range<usize>| fronts[task.start].columns.start..fronts[task.end - 1].columns.end;
    let spans: Vec<_> = tasks[..tasks.len() - 1].iter().map(span).collect();
    let top_start = spans.last().map_or(0, |span| span.end);
    let mut windows: Vec<_> = spans.iter().map(|_| Vec::new()).collect();
    for vector in vectors.chunks_mut(order.len()) {
        let (below, top) = vector.split_at_mut(top_start);
        for ((list, span), own) in windows.iter_mut().zip(&spans).zip(split(&spans, 1, below)) {
            list.push(Window { first: span.start, own, top_start, top: copy(top) });
        }
    }
    windows
}

fn whole_windows<T>(order: usize, vectors: &mut [T]) -> Vec<Window<'_, T>> {
    let whole = |own| Window { first: 0, own, top_start: order, top: Vec::new() };
    vectors.chunks_mut(order).map(whole).collect()
}

fn forward<T: Scalar>(factor: &impl Triangles<T>, y: &mut [T]) {
    let structure = factor.structure();
    let n = structure.order.len();
    let run = |task: usize, windows: &mut [Window<T>]| {
        let mut work = Vec::new();
        vectorised(
            #[inline(always)]
            || {
                for front in structure.tasks[task].clone() {
                    for window in windows.iter_mut() {
                        factor.forward(task, front, window, &mut work);
                    }
                }
            },
        );
    };
    let tasks = subtree_windows(structure, y, |top| vec![T::ZERO; top.len()]).into_par_iter();
    let run_subtree = |(task, mut windows): (usize, Vec<Window<T>>)| {
        run(task, &mut windows);
        windows.into_iter().map(|window| window.top).collect()
    };
    let sums: Vec<Vec<Vec<T>>> = tasks.with_max_len(1).enumerate().map(run_subtree).collect();
    for tops in sums {
        for (vector, top) in y.chunks_mut(n).zip(tops) {
            piece_add(&mut vector[n - top.len()..], T::ONE, &top);
        }
    }
    run(structure.tasks.len() - 1, &mut whole_windows(n, y));
}

fn backward<T: Scalar>(factor: &impl Triangles<T>, y: &[T], x: &mut [T]) {
    let structure = factor.structure();
    let n = structure.order.len();
    let run = |(task, mut windows): (usize, Vec<Window<T>>)| {
        let mut work = Vec::new();
        vectorised(
            #[inline(always)]
            || {
                for front in structure.tasks[task].clone().rev() {
                    for (y, window) in y.chunks(n).zip(&mut windows) {
                        factor.backward(task, front, y, window, &mut work);
                    }
                }
            },
        );
    };
    run((structure.tasks.len() - 1, whole_windows(n, x)));
    let tasks = subtree_windows(structure, x, <[T]>::to_vec).into_par_iter();
    tasks.with_max_len(1).enumerate().for_each(run);
}
