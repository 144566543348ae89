//! Compressed rows from lists of entries. Each thread assembles a range of rows.

use std::ops::Range;

use rayon::prelude::*;

use super::Csr;
use crate::error::{Error, Result, zeroed};
use crate::scalar::Scalar;
use crate::threads::split;

/// Every thread reads all of an unordered list, so more of them would gain nothing.
const MAX_THREADS: usize = 8;

#[derive(Debug, Clone, Copy)]
pub struct Triplet<T> {
    pub row: u32,
    pub column: u32,
    pub value: T,
}

/// Lists with the rows that each touches, so that a thread can pass over those of others.
struct Spanned<'a, T>(Vec<(&'a [Triplet<T>], Range<usize>)>);

impl<'a, T: Scalar> Spanned<'a, T> {
    fn new(lists: &'a [Vec<Triplet<T>>]) -> Self {
        let spanned = |list: &'a Vec<Triplet<T>>| {
            let widen = |span: Range<usize>, entry: &Triplet<T>| {
                span.start.min(entry.row as usize)..span.end.max(entry.row as usize + 1)
            };
            let first = list.first().map_or(0, |entry| entry.row as usize);
            (&list[..], list.iter().fold(first..first, widen))
        };
        Self(lists.par_iter().map(spanned).collect())
    }

    /// Visits the entries of `rows` in their order, each with its row counted from the first.
    #[inline(always)]
    fn visit(&self, rows: &Range<usize>, mut take: impl FnMut(usize, &Triplet<T>)) {
        let touches = |span: &Range<usize>| span.start < rows.end && rows.start < span.end;
        for (list, _) in self.0.iter().filter(|(_, span)| touches(span)) {
            for entry in list.iter().filter(|entry| rows.contains(&(entry.row as usize))) {
                take(entry.row as usize - rows.start, entry);
            }
        }
    }
}

impl<T: Scalar> Csr<T> {
    pub fn from_triplets(rows: usize, width: usize, lists: &[Vec<Triplet<T>>]) -> Result<Self> {
        let count: usize = lists.iter().map(Vec::len).sum();
        if count > u32::MAX as usize {
            return Err(Error::Invalid("a matrix has fewer than 2^32 entries"));
        }
        let spanned = Spanned::new(lists);
        if spanned.0.iter().any(|(_, span)| span.end > rows) {
            let inside = lists.iter().flatten().take_while(|entry| (entry.row as usize) < rows);
            return Err(Error::IndexRange { position: inside.count() });
        }
        let share = rows.div_ceil(rayon::current_num_threads().min(MAX_THREADS)).max(1);
        let ranges: Vec<_> =
            (0..rows).step_by(share).map(|first| first..rows.min(first + share)).collect();

        // starts[row + 1] holds the row's length, then its cursor, and so in the end its end.
        let mut starts = zeroed::<u32>(rows + 1)?;
        let counters = split(&ranges, 1, &mut starts[1..]).into_par_iter();
        counters
            .zip(&ranges)
            .for_each(|(lengths, rows)| spanned.visit(rows, |row, _| lengths[row] += 1));
        let mut end = 0;
        let mut stretches = Vec::new();
        for lengths in split(&ranges, 1, &mut starts[1..]) {
            let start = end;
            for length in lengths {
                end += std::mem::replace(length, end);
            }
            stretches.push(start as usize..end as usize);
        }

        let (mut columns, mut values) = (zeroed(count)?, zeroed(count)?);
        let cursors = split(&ranges, 1, &mut starts[1..]);
        let targets = (split(&stretches, 1, &mut columns), split(&stretches, 1, &mut values));
        (cursors, &ranges, &stretches, targets.0, targets.1).into_par_iter().for_each(
            |(cursors, rows, stretch, columns, values)| {
                spanned.visit(rows, |row, entry| {
                    let place = cursors[row] as usize - stretch.start;
                    (columns[place], values[place]) = (entry.column, entry.value);
                    cursors[row] += 1;
                });
            },
        );
        Self::new(width, starts, columns, values)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn lists_in_any_order_are_merged() {
        let list = |entries: &[(u32, u32)]| {
            entries.iter().map(|&(row, column)| Triplet { row, column, value: 1.0 }).collect()
        };
        let lists = [list(&[(4, 1), (0, 2)]), list(&[]), list(&[(4, 0), (4, 1), (3, 2)])];
        let matrix = Csr::from_triplets(5, 3, &lists).unwrap();
        assert_eq!(matrix.starts(), [0, 1, 1, 1, 2, 4]);
        assert_eq!(
            (matrix.columns(), matrix.values()),
            (&[2, 2, 0, 1][..], &[1.0, 1.0, 1.0, 2.0][..])
        );
        assert_eq!(
            Csr::from_triplets(4, 3, &lists).unwrap_err(),
            Error::IndexRange { position: 0 }
        );
    }
}
