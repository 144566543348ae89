//! An order for several steps of a recurrence in which a part takes them all while it is in cache.
//!
//! A part may take a step once its neighbours have taken the one before: the parts that it reads,
//! and those that read the vector it overwrites. Each thread sweeps a stretch of parts, with every
//! step trailing the one before. What lies near another stretch is left over for plain steps.

use std::ops::Range;

use crate::sparse::Links;

const MAX_DEPTH: usize = 8;
/// What one thread may have between its first step and its last.
const CACHE_BYTES: usize = 12 << 20;
/// A step joins the sweep only if this share of the parts can take it there.
const LEAST_SHARE: f64 = 0.5;

pub struct Stretch {
    pub parts: Range<usize>,
    /// Pairs of a step and a part, in the order of work.
    pub visits: Vec<(usize, usize)>,
}

pub struct Wavefront {
    pub depth: usize,
    pub stretches: Vec<Stretch>,
}

/// For each part, where the first step is when that part can take a given one. Nothing if never.
type Turns = Vec<Option<usize>>;

impl Wavefront {
    /// Nothing if not even two steps can be taken together.
    pub fn plan(links: &Links, part_bytes: usize, threads: usize) -> Option<Self> {
        let count = links.len();
        let length = count.div_ceil(threads);
        let is_inner = |part: usize| links[part].iter().all(|near| near / length == part / length);
        let mut steps: Vec<Turns> = vec![(0..count).map(|p| is_inner(p).then_some(p)).collect()];
        while steps.len() < MAX_DEPTH {
            let next = following(links, &steps[steps.len() - 1]);
            if !is_worth_taking(&next, part_bytes) {
                break;
            }
            steps.push(next);
        }
        let stretch_from = |first: usize| stretch(first..count.min(first + length), &steps);
        (steps.len() > 1).then(|| Self {
            depth: steps.len(),
            stretches: (0..count).step_by(length).map(stretch_from).collect(),
        })
    }
}

fn following(links: &Links, turns: &Turns) -> Turns {
    let latest = |near: &Vec<usize>| near.iter().try_fold(0, |a, &b| Some(a.max(turns[b]?)));
    links.iter().map(latest).collect()
}

fn is_worth_taking(turns: &Turns, part_bytes: usize) -> bool {
    let delays = turns.iter().enumerate().filter_map(|(part, turn)| Some((*turn)? - part));
    let in_cache = delays.filter(|delay| delay * part_bytes <= CACHE_BYTES).count();
    in_cache as f64 >= LEAST_SHARE * turns.len() as f64
}

fn stretch(parts: Range<usize>, steps: &[Turns]) -> Stretch {
    let mut visits = Vec::new();
    for (step, turns) in steps.iter().enumerate() {
        visits.extend(parts.clone().filter(|&part| turns[part].is_some()).map(|part| (step, part)));
    }
    visits.sort_by_key(|&(step, part)| (steps[step][part], step));
    Stretch { parts, visits }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn ring(count: usize, reach: usize) -> Links {
        let near = |part| (0..=2 * reach).map(|k| (part + count + k - reach) % count).collect();
        (0..count).map(near).collect()
    }

    #[test]
    fn no_part_gets_two_steps_ahead_of_a_neighbour() {
        let links = ring(301, 2);
        let front = Wavefront::plan(&links, 1000, 3).unwrap();
        assert_eq!(front.depth, MAX_DEPTH);
        let mut taken = vec![0; links.len()];
        for Stretch { parts, visits } in &front.stretches {
            for &(step, part) in visits {
                assert_eq!(taken[part], step);
                assert!(links[part].iter().all(|near| parts.contains(near)));
                assert!(links[part].iter().all(|&near| [step, step + 1].contains(&taken[near])));
                taken[part] += 1;
            }
        }
        assert_eq!([taken[0], taken[2], taken[50]], [0, 1, MAX_DEPTH]);
    }

    #[test]
    fn the_depth_is_what_the_cache_holds() {
        let links = ring(1000, 2);
        assert_eq!(Wavefront::plan(&links, CACHE_BYTES / 4, 2).unwrap().depth, 3);
        assert!(Wavefront::plan(&links, CACHE_BYTES, 2).is_none());
        assert!(Wavefront::plan(&ring(100, 20), 1, 2).is_none());
    }
}
