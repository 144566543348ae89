//! Which parts of a square matrix depend on each other in a product.

use std::ops::Range;

use rayon::prelude::*;

use super::Csr;
use crate::scalar::Scalar;
use crate::simd::LANES;

/// For each part: itself, the parts that its product reads, and those that read it.
pub type Links = Vec<Vec<usize>>;

/// Columns are noted in blocks of this many.
const BLOCK: usize = 256;
const MOST_BLOCKS: usize = 256;

/// Nothing if some part reads from all over the vector.
pub fn links<M: Scalar>(matrix: &Csr<M>, parts: &[Range<usize>]) -> Option<Links> {
    let part_of = |column: usize| parts.partition_point(|part| part.end <= column);
    let parts_read = |rows: &Range<usize>| {
        let mut read = Vec::new();
        for block in blocks_read(matrix, rows)? {
            // A product may load a few entries beside those that it uses.
            let first = (block * BLOCK).saturating_sub(LANES);
            let end = matrix.width().min((block + 1) * BLOCK + LANES);
            read.extend(part_of(first)..=part_of(end - 1));
        }
        read.dedup();
        Some(read)
    };
    let reads: Links = parts.par_iter().map(parts_read).collect::<Option<_>>()?;
    let mut links = reads.clone();
    for (part, read) in reads.iter().enumerate() {
        links[part].push(part);
        read.iter().for_each(|&near| links[near].push(part));
    }
    for near in &mut links {
        near.sort_unstable();
        near.dedup();
    }
    Some(links)
}

fn blocks_read<M: Scalar>(matrix: &Csr<M>, rows: &Range<usize>) -> Option<Vec<usize>> {
    let spans = || rows.clone().filter_map(|row| matrix.span(row));
    let first = spans().map(|span| span.start / BLOCK).min().unwrap_or(0);
    let end = spans().map(|span| span.end.div_ceil(BLOCK)).max().unwrap_or(0);
    let entries = matrix.starts()[rows.start] as usize..matrix.starts()[rows.end] as usize;
    let mut is_read = vec![false; end - first];
    for &column in &matrix.columns()[entries] {
        is_read[column as usize / BLOCK - first] = true;
    }
    let blocks: Vec<usize> = (first..end).filter(|block| is_read[block - first]).collect();
    (blocks.len() <= MOST_BLOCKS).then_some(blocks)
}
