//! Groups columns into supernodes, each stored as one dense panel, and the tree into tasks.

use std::ops::Range;

use super::elimination::{Elimination, NONE};

/// A subtree with more than this share of the work is split. The tasks do not depend on the number
/// of threads, so neither does the order of any sum.
const TASK_SHARE: f64 = 1.0 / 12.0;
/// A smaller factor is not worth a second thread.
const THREADED_ENTRIES: f64 = 5e4;

#[derive(Debug, Clone, Copy)]
pub struct Supernode {
    pub width: usize,
    /// The number of rows below its own columns.
    pub below: usize,
    pub parent: u32,
}

impl Supernode {
    pub fn height(&self) -> usize {
        self.width + self.below
    }

    /// Of a real LDLᵀ.
    pub fn flops(&self) -> f64 {
        ((self.height() as f64).powi(3) - (self.below as f64).powi(3)) / 3.0
    }

    fn entries(&self) -> f64 {
        self.width as f64 * (self.below as f64 + (self.width + 1) as f64 / 2.0)
    }
}

/// Of a real LDLᵀ.
#[derive(Debug, Clone, Copy)]
pub struct Cost {
    pub flops: f64,
    /// The entries of L that are not zero by structure, with its diagonal.
    pub entries: f64,
    /// The numbers in all panels.
    pub stored: f64,
    /// About the most numbers in fronts at one time.
    pub workspace: f64,
}

pub struct Supernodes {
    /// Children come before their parents.
    pub nodes: Vec<Supernode>,
    /// The vertex of each column.
    pub order: Vec<u32>,
    /// Runs of whole subtrees, and last the top of the tree, which depends on them.
    pub tasks: Vec<Range<usize>>,
    entries: f64,
}

impl Supernodes {
    pub fn new(elimination: &Elimination) -> Self {
        let (mut nodes, owners) = exact_supernodes(elimination);
        let entries = nodes.iter().map(Supernode::entries).sum();
        let hosts = amalgamate(&mut nodes);
        let survivors = (0..nodes.len()).filter(|&node| hosts[node] == node);
        let (sequence, tasks) = schedule(&nodes, survivors.collect());

        let mut ranks = vec![NONE; nodes.len()];
        let mut cursors = vec![0; nodes.len()];
        let mut next = 0;
        for (rank, &node) in (0..).zip(&sequence) {
            (ranks[node], cursors[node]) = (rank, next);
            next += nodes[node].width;
        }
        let mut order = vec![0; owners.len()];
        for (&owner, &vertex) in owners.iter().zip(&elimination.order) {
            let cursor = &mut cursors[hosts[owner as usize]];
            order[*cursor] = vertex;
            *cursor += 1;
        }
        let renamed = |&node: &usize| Supernode {
            parent: ranks.get(nodes[node].parent as usize).copied().unwrap_or(NONE),
            ..nodes[node]
        };
        Self { nodes: sequence.iter().map(renamed).collect(), order, tasks, entries }
    }

    pub fn cost(&self) -> Cost {
        const LIVE_FRONTS: f64 = 4.0;
        let tallest = self.nodes.iter().map(|node| node.below).max().unwrap_or(0);
        Cost {
            flops: self.nodes.iter().map(Supernode::flops).sum(),
            entries: self.entries,
            stored: self.nodes.iter().map(|node| node.width as f64 * node.height() as f64).sum(),
            workspace: LIVE_FRONTS * (tallest as f64).powi(2),
        }
    }
}

/// Runs of columns with the same rows below them, and the run of each column.
fn exact_supernodes(
    Elimination { parents, counts, .. }: &Elimination,
) -> (Vec<Supernode>, Vec<u32>) {
    let mut nodes: Vec<Supernode> = Vec::new();
    let mut owners = Vec::with_capacity(parents.len());
    for (column, (&parent, &count)) in (0..).zip(parents.iter().zip(counts)) {
        let below = count as usize - 1;
        match nodes.last_mut() {
            Some(last) if last.parent == column && last.below == below + 1 => {
                *last = Supernode { width: last.width + 1, below, parent };
            }
            _ => nodes.push(Supernode { width: 1, below, parent }),
        }
        owners.push(nodes.len() as u32 - 1);
    }
    for node in nodes.iter_mut().filter(|node| node.parent != NONE) {
        node.parent = owners[node.parent as usize];
    }
    (nodes, owners)
}

/// The share of stored zeros that a panel of this width is worth.
fn tolerated_zeros(width: usize) -> f64 {
    match width {
        ..=8 => 0.5,
        9..=32 => 0.15,
        _ => 0.03,
    }
}

/// Merges children into their parents. Returns the node that each has become a part of.
fn amalgamate(nodes: &mut [Supernode]) -> Vec<usize> {
    let mut filled: Vec<f64> = nodes.iter().map(Supernode::entries).collect();
    let mut hosts: Vec<usize> = (0..nodes.len()).collect();
    for child in 0..nodes.len() {
        let parent = nodes[child].parent as usize;
        let Some(&host) = nodes.get(parent) else { continue };
        let merged = Supernode { width: host.width + nodes[child].width, ..host };
        let nonzeros = filled[parent] + filled[child];
        if 1.0 - nonzeros / merged.entries() <= tolerated_zeros(merged.width) {
            (nodes[parent], filled[parent], hosts[child]) = (merged, nonzeros, parent);
        }
    }
    for node in (0..nodes.len()).rev() {
        hosts[node] = hosts[hosts[node]];
        if nodes[node].parent != NONE {
            nodes[node].parent = hosts[nodes[node].parent as usize] as u32;
        }
    }
    hosts
}

/// Moves the top of the tree to the end of a postorder, and cuts the rest into tasks.
fn schedule(nodes: &[Supernode], postorder: Vec<usize>) -> (Vec<usize>, Vec<Range<usize>>) {
    let entries: f64 = postorder.iter().map(|&node| nodes[node].entries()).sum();
    let mut shares = vec![0.0; nodes.len()];
    for &node in &postorder {
        shares[node] += nodes[node].entries() / entries;
        if nodes[node].parent != NONE {
            shares[nodes[node].parent as usize] += shares[node];
        }
    }
    let is_top = |node: usize| {
        entries < THREADED_ENTRIES || shares.get(node).is_none_or(|&share| share > TASK_SHARE)
    };
    let (top, mut sequence): (Vec<usize>, Vec<usize>) =
        postorder.iter().partition(|&&node| is_top(node));
    let mut tasks = Vec::new();
    let (mut first, mut share) = (0, 0.0);
    for (position, &node) in sequence.iter().enumerate() {
        if is_top(nodes[node].parent as usize) {
            share += shares[node];
            if share > TASK_SHARE / 3.0 || position + 1 == sequence.len() {
                tasks.push(first..position + 1);
                (first, share) = (position + 1, 0.0);
            }
        }
    }
    sequence.extend(top);
    tasks.push(first..sequence.len());
    (sequence, tasks)
}
