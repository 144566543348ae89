//! Selected inversion (Takahashi, Fagan and Chin, 1973): the entries of Z = A⁻¹ on the fronts of a
//! factor, from the root down. Each front needs only the part of Z that its parent has found.

use faer::Par;
use rayon::prelude::*;

use super::graph::Graph;
use super::structure::{Front, Structure};
use super::sweep::Triangles;
use crate::error::{Result, zeroed};
use crate::scalar::Scalar;
use crate::sparse::{Csr, Triplet};

/// A factor whose fronts can be inverted. A front's rows are first those that its children have
/// put off, then its own and those below.
pub trait Invertible<T>: Triangles<T> {
    /// How many rows the front has put off to its parent.
    fn delayed(&self, index: usize) -> usize;
    /// Z on the whole front, from Z on the rows that it did not eliminate.
    fn invert_front(&self, task: usize, index: usize, rest: &[T], threads: Par) -> Result<Vec<T>>;
}

/// The entries of Z on the pattern of A + Aᵀ and on the diagonal.
pub struct Selected<T>(Vec<Vec<Triplet<T>>>);

impl<T: Scalar> Selected<T> {
    pub fn new(factor: &impl Invertible<T>, graph: &Graph) -> Result<Self> {
        let Structure { tasks, fronts, .. } = factor.structure();
        let (top, subtrees) = tasks.split_last().expect("there is a top");
        let mut inherited: Vec<Vec<T>> = vec![Vec::new(); fronts.len()];
        let run = |task: usize, inherited: &mut [Vec<T>], first: usize, threads: Par| {
            let mut entries = Vec::new();
            for index in tasks[task].clone().rev() {
                let front = &fronts[index];
                let rest = std::mem::take(&mut inherited[index - first]);
                let threads = if front.is_large { threads } else { Par::Seq };
                let z = factor.invert_front(task, index, &rest, threads)?;
                hand_down(factor, front, &z, |child, part| inherited[child - first] = part)?;
                select(factor, graph, front, &z, &mut entries)?;
            }
            Ok(entries)
        };
        let top_entries = run(subtrees.len(), &mut inherited, 0, Par::rayon(0))?;
        let parts = crate::threads::split(subtrees, 1, &mut inherited[..top.start]);
        let parts = parts.into_par_iter().with_max_len(1).enumerate();
        let mut lists = parts
            .map(|(task, own)| run(task, own, tasks[task].start, Par::Seq))
            .collect::<Result<Vec<_>>>()?;
        lists.push(top_entries);
        Ok(Self(lists))
    }

    /// The diagonals of M·Z and of Z·M, for an M within the pattern.
    pub fn diagonals_with<M: Scalar>(&self, other: &Csr<M>) -> Result<[Vec<T>; 2]> {
        let (mut left, mut right) = (zeroed(other.rows())?, zeroed(other.rows())?);
        for &Triplet { row, column, value } in self.0.iter().flatten() {
            if let Some(entry) = other.get(column as usize, row as usize) {
                let term = T::from_parts(entry.re(), entry.im()) * value;
                left[column as usize] += term;
                right[row as usize] += term;
            }
        }
        Ok([left, right])
    }

    /// How far the diagonal of A·Z is from 1.
    pub fn residual(&self, matrix: &Csr<T>) -> Result<f64> {
        let [ones, _] = self.diagonals_with(matrix)?;
        let gaps = ones.into_iter().map(|one| (one - T::ONE).modulus());
        Ok(gaps.map(|gap| if gap.is_nan() { f64::INFINITY } else { gap }).fold(0.0, f64::max))
    }
}

/// Gives each child Z on the rows that it left to this front.
fn hand_down<T: Scalar>(
    factor: &impl Invertible<T>,
    front: &Front,
    z: &[T],
    mut give: impl FnMut(usize, Vec<T>),
) -> Result<()> {
    let order = z.len().isqrt();
    let (offset, mut next) = (order - front.height(), 0);
    let mut sources = Vec::new();
    for child in front.children.iter().map(|&child| child as usize) {
        let delayed = next..next + factor.delayed(child);
        let places = factor.structure().places_in_parent(child);
        next = delayed.end;
        sources.clear();
        sources.extend(delayed.chain(places.iter().map(|&place| offset + place as usize)));
        let mut part = zeroed(sources.len().pow(2))?;
        for (&source, target) in sources.iter().zip(part.chunks_exact_mut(sources.len())) {
            let column = &z[source * order..][..order];
            target.iter_mut().zip(&sources).for_each(|(entry, &row)| *entry = column[row]);
        }
        give(child, part);
    }
    Ok(())
}

/// Lists the wanted entries in the front's own rows and columns.
fn select<T: Scalar>(
    factor: &impl Invertible<T>,
    graph: &Graph,
    front: &Front,
    z: &[T],
    entries: &mut Vec<Triplet<T>>,
) -> Result<()> {
    let structure = factor.structure();
    let order = z.len().isqrt();
    let offset = order - front.height();
    let mut list = |(row, i): (u32, usize), (column, j): (u32, usize)| {
        let value = z[(offset + j) * order + offset + i] * factor.row_scale(column as usize);
        entries.push(Triplet { row, column, value });
    };
    for (position, index) in front.columns.clone().enumerate() {
        let own = (structure.order[index], position);
        list(own, own);
        for &vertex in graph.neighbours(own.0) {
            let later = structure.columns[vertex as usize] as usize;
            if later > index {
                let other = (vertex, structure.position(front, later)?);
                list(own, other);
                list(other, own);
            }
        }
    }
    Ok(())
}

/// A square matrix of this order, zero but for `corner` in its last rows and columns.
pub fn bordered<T: Scalar>(corner: &[T], order: usize) -> Result<Vec<T>> {
    let size = corner.len().isqrt();
    let mut whole = zeroed(order * order)?;
    let columns = whole.chunks_exact_mut(order).skip(order - size);
    for (target, column) in columns.zip(corner.chunks_exact(size.max(1))) {
        target[order - size..].copy_from_slice(column);
    }
    Ok(whole)
}
