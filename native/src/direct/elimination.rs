//! The elimination tree (Liu, 1990) and the column counts of the factor (Gilbert, Ng and Peyton,
//! 1994), in time nearly linear in the entries of the matrix, however large the factor.

use super::graph::{Graph, inverse_permutation};

pub const NONE: u32 = u32::MAX;

/// Columns are numbered so that each subtree is a run that ends with its root.
pub struct Elimination {
    /// The vertex of each column.
    pub order: Vec<u32>,
    pub parents: Vec<u32>,
    /// The entries of each column of L, with its diagonal.
    pub counts: Vec<u32>,
}

impl Elimination {
    pub fn new(graph: &Graph, given: &[u32]) -> Self {
        let tree = parents(graph, given);
        let (ranks, sizes) = postorder(&tree);
        let columns = inverse_permutation(&ranks);
        let renamed = |column: u32| if column == NONE { NONE } else { ranks[column as usize] };
        let order: Vec<u32> = columns.iter().map(|&old| given[old as usize]).collect();
        let parents: Vec<u32> = columns.iter().map(|&old| renamed(tree[old as usize])).collect();
        let sizes: Vec<u32> = columns.iter().map(|&old| sizes[old as usize]).collect();
        let counts = column_counts(graph, &order, &parents, &sizes);
        Self { order, parents, counts }
    }
}

fn parents(graph: &Graph, order: &[u32]) -> Vec<u32> {
    let columns = inverse_permutation(order);
    let mut parents = vec![NONE; order.len()];
    let mut shortcuts = parents.clone();
    for (column, &vertex) in (0..).zip(order) {
        for &neighbour in graph.neighbours(vertex) {
            let mut at = columns[neighbour as usize];
            while at < column {
                let next = std::mem::replace(&mut shortcuts[at as usize], column);
                if next == NONE {
                    parents[at as usize] = column;
                }
                at = next;
            }
        }
    }
    parents
}

/// The new number of each column, and the size of its subtree.
fn postorder(parents: &[u32]) -> (Vec<u32>, Vec<u32>) {
    let mut sizes = vec![1; parents.len()];
    for (column, &parent) in parents.iter().enumerate().filter(|(_, parent)| **parent != NONE) {
        sizes[parent as usize] += sizes[column];
    }
    // Each subtree takes its numbers from the end of what its parent has left.
    let mut ranks = vec![0; parents.len()];
    let mut ends = ranks.clone();
    let mut forest_end = parents.len() as u32;
    for (column, &parent) in parents.iter().enumerate().rev() {
        let end = ends.get_mut(parent as usize).unwrap_or(&mut forest_end);
        ranks[column] = *end - 1;
        *end -= sizes[column];
        ends[column] = ranks[column];
    }
    (ranks, sizes)
}

/// Row i of L is a subtree. It adds 1 at each of its leaves, and takes 1 away where the paths of
/// two successive leaves meet and above i, so that sums over subtrees count the rows.
fn column_counts(graph: &Graph, order: &[u32], parents: &[u32], sizes: &[u32]) -> Vec<u32> {
    let columns = inverse_permutation(order);
    let mut weights: Vec<i64> = sizes.iter().map(|&size| i64::from(size == 1)).collect();
    let mut last_leaves = vec![NONE; order.len()];
    let mut sets: Vec<u32> = (0..order.len() as u32).collect();
    for (column, &vertex) in order.iter().enumerate() {
        let first_descendant = column as u32 + 1 - sizes[column];
        let rows = graph.neighbours(vertex).iter().map(|&other| columns[other as usize] as usize);
        for row in rows.filter(|&row| row > column) {
            let last = last_leaves[row];
            if last != NONE && last >= first_descendant {
                continue;
            }
            last_leaves[row] = column as u32;
            weights[column] += 1;
            if last != NONE {
                weights[representative(&mut sets, last as usize)] -= 1;
            }
        }
        if parents[column] != NONE {
            sets[column] = parents[column];
            weights[parents[column] as usize] += weights[column] - 1;
        }
    }
    weights.into_iter().map(|weight| weight as u32).collect()
}

fn representative(sets: &mut [u32], mut member: usize) -> usize {
    while sets[member] as usize != member {
        sets[member] = sets[sets[member] as usize];
        member = sets[member] as usize;
    }
    member
}
