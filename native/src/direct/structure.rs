//! The rows of every front, and the walk up the tree that both factorizations share.

use std::ops::Range;

use faer::Par;
use rayon::prelude::*;

use super::elimination::NONE;
use super::graph::{Graph, inverse_permutation};
use super::supernodes::Supernodes;
use crate::error::{Error, Result};
use crate::threads::split;

/// A front with less work than this is not shared among threads.
const THREADED_FLOPS: f64 = 4e6;

pub struct Front {
    pub columns: Range<usize>,
    /// Its part of `Structure::rows` and `Structure::places`.
    below: Range<usize>,
    pub children: Vec<u32>,
    pub is_large: bool,
}

impl Front {
    pub fn width(&self) -> usize {
        self.columns.len()
    }

    pub fn height(&self) -> usize {
        self.columns.len() + self.below.len()
    }
}

pub struct Structure {
    pub fronts: Vec<Front>,
    /// The vertex of each column, and the column of each vertex.
    pub order: Vec<u32>,
    pub columns: Vec<u32>,
    /// Runs of fronts. The last one depends on the others.
    pub tasks: Vec<Range<usize>>,
    /// The rows below each front, ascending, and where they lie in the front of its parent.
    rows: Vec<u32>,
    places: Vec<u32>,
}

/// What a child leaves for its parent, and where the rows below the child lie in the parent.
pub type Contribution<'a, U> = (U, &'a [u32]);

impl Structure {
    pub fn new(graph: &Graph, Supernodes { nodes, order, tasks, .. }: &Supernodes) -> Self {
        let columns = inverse_permutation(order);
        let mut rows: Vec<u32> = Vec::with_capacity(nodes.iter().map(|node| node.below).sum());
        let mut places = vec![0; rows.capacity()];
        let mut fronts: Vec<Front> = Vec::with_capacity(nodes.len());
        let mut waiting = vec![Vec::new(); nodes.len()];
        let mut positions = vec![0; order.len()];
        let mut found = Vec::new();
        for (index, node) in nodes.iter().enumerate() {
            let first = fronts.last().map_or(0, |front| front.columns.end);
            let own = first..first + node.width;
            let children: Vec<u32> = std::mem::take(&mut waiting[index]);
            let inherited = || children.iter().flat_map(|&c| fronts[c as usize].below.clone());
            let neighbours = order[own.clone()].iter().flat_map(|&v| graph.neighbours(v));
            found.clear();
            found.extend(inherited().map(|k| rows[k]));
            found.extend(neighbours.map(|&vertex| columns[vertex as usize]));
            found.retain(|&row| row as usize >= own.end);
            // The stable sort merges the children's runs, which are in order already.
            found.sort();
            found.dedup();
            assert_eq!(found.len(), node.below, "the column counts are wrong");

            let all_rows = own.clone().chain(found.iter().map(|&row| row as usize));
            (0..).zip(all_rows).for_each(|(position, row)| positions[row] = position);
            inherited().for_each(|k| places[k] = positions[rows[k] as usize]);
            let below = rows.len()..rows.len() + found.len();
            rows.extend_from_slice(&found);
            let is_large = node.flops() > THREADED_FLOPS;
            fronts.push(Front { columns: own, below, children, is_large });
            if node.parent != NONE {
                waiting[node.parent as usize].push(index as u32);
            }
        }
        Self { fronts, order: order.clone(), columns, tasks: tasks.clone(), rows, places }
    }

    #[inline(always)]
    pub fn rows_below(&self, front: &Front) -> &[u32] {
        &self.rows[front.below.clone()]
    }

    /// Where the rows below a front lie in its parent.
    pub fn places_in_parent(&self, index: usize) -> &[u32] {
        &self.places[self.fronts[index].below.clone()]
    }

    /// Where a row, from the front's first column on, lies in the front.
    pub fn position(&self, front: &Front, row: usize) -> Result<usize> {
        if row < front.columns.end {
            return Ok(row - front.columns.start);
        }
        let found = self.rows_below(front).binary_search(&(row as u32));
        let outside = Error::Invalid("the matrix has an entry outside the analysed pattern");
        found.map(|below| front.width() + below).map_err(|_| outside)
    }

    /// Visits every front after its children. Each task has one of `stores` to itself.
    pub fn climb<S: Send, U: Send>(
        &self,
        stores: &mut [S],
        visit: impl Fn(usize, Vec<Contribution<'_, U>>, &mut S, Par) -> Result<U> + Sync,
    ) -> Result<()> {
        let mut updates: Vec<Option<U>> = self.fronts.iter().map(|_| None).collect();
        let run = |task: &Range<usize>,
                   updates: &mut [Option<U>],
                   first: usize,
                   store: &mut S,
                   threads| {
            for index in task.clone() {
                let front = &self.fronts[index];
                let take = |&child: &u32| {
                    let update: U = updates[child as usize - first].take().expect("children first");
                    (update, self.places_in_parent(child as usize))
                };
                let contributions = front.children.iter().map(take).collect();
                let threads = if front.is_large { threads } else { Par::Seq };
                updates[index - first] = Some(visit(index, contributions, store, threads)?);
            }
            Ok(())
        };
        let (top, subtrees) = self.tasks.split_last().expect("there is a top");
        let (top_store, stores) = stores.split_last_mut().expect("each task has a store");
        (subtrees, split(subtrees, 1, &mut updates), stores)
            .into_par_iter()
            .with_max_len(1)
            .try_for_each(|(task, own, store)| run(task, own, task.start, store, Par::Seq))?;
        run(top, &mut updates, 0, top_store, Par::rayon(0))
    }
}
