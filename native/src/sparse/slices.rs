//! A faster copy of rows that have no pattern (sliced ELLPACK, as in Kreutzer et al., 2014).
//!
//! Rows of about equal length are taken eight at a time and padded with zeros. The eight sums then
//! run side by side, and no branch depends on the length of one row. A row's terms keep their order.

use std::ops::{Mul, Range};

use super::{Csr, Window};
use crate::scalar::Scalar;
use crate::simd::{LANES, prefetch};

/// With more zeros than this share of the entries, the compressed rows are quicker.
const MAX_PADDING: f64 = 0.5;
/// Weights are fetched this many groups before their use.
pub const AHEAD: usize = 32;

struct Slice {
    /// Counted from the first row of the part.
    rows: [u16; LANES],
    length: u32,
}

/// Counted from the start of `Slices::span`.
enum Columns {
    Near(Vec<[u16; LANES]>),
    Far(Vec<[u32; LANES]>),
}

pub struct Slices<M> {
    slices: Vec<Slice>,
    span: Range<usize>,
    columns: Columns,
    weights: Vec<[M; LANES]>,
}

impl<M: Scalar> Slices<M> {
    /// `rows` count from `first`, and fill whole slices. Nothing if they would need much padding.
    pub fn new(matrix: &Csr<M>, first: usize, mut rows: Vec<u16>) -> Option<Self> {
        let columns_of = |row: &u16| matrix.row(first + usize::from(*row)).0;
        rows.sort_by_key(|row| columns_of(row).len());
        let slice = |&rows: &[u16; LANES]| Slice {
            rows,
            length: columns_of(&rows[LANES - 1]).len() as u32,
        };
        let slices: Vec<Slice> = rows.as_chunks().0.iter().map(slice).collect();
        let steps: usize = slices.iter().map(|slice| slice.length as usize).sum();
        let entries: usize = rows.iter().map(|row| columns_of(row).len()).sum();
        if (steps * LANES) as f64 > (1.0 + MAX_PADDING) * entries as f64 {
            return None;
        }
        let base = *rows.iter().filter_map(|row| columns_of(row).first()).min()?;
        let last = *rows.iter().filter_map(|row| columns_of(row).last()).max()?;
        let columns = if last - base <= u32::from(u16::MAX) {
            Columns::Near(interleave(&slices, steps, 0, columns_of, |column| {
                (column - base) as u16
            }))
        } else {
            Columns::Far(interleave(&slices, steps, 0, columns_of, |column| column - base))
        };
        let values_of = |row: &u16| matrix.row(first + usize::from(*row)).1;
        let weights = interleave(&slices, steps, M::ZERO, values_of, |value| value);
        Some(Self { slices, span: base as usize..last as usize + 1, columns, weights })
    }

    /// Writes its rows of the part's `product`.
    // Inlined among the wide kernels it would gather, which is slower than single loads.
    #[inline(never)]
    pub fn multiply<V>(&self, x: Window<V>, product: &mut [V])
    where
        V: Scalar + Mul<M, Output = V>,
    {
        let x = x.get(self.span.clone());
        match &self.columns {
            Columns::Near(columns) => self.multiply_at(columns, x, product),
            Columns::Far(columns) => self.multiply_at(columns, x, product),
        }
    }

    #[inline(always)]
    fn multiply_at<V, I>(&self, columns: &[[I; LANES]], x: &[V], product: &mut [V])
    where
        V: Scalar + Mul<M, Output = V>,
        I: Copy + Into<u32>,
    {
        for (slice, steps) in steps_of(&self.slices) {
            let mut sums = [V::ZERO; LANES];
            for (columns, weights) in columns[steps.clone()].iter().zip(&self.weights[steps]) {
                prefetch(std::slice::from_ref(weights), AHEAD, 1);
                for lane in 0..LANES {
                    // SAFETY: it counts from the start of the span and lies within it, as `x` does.
                    let input = unsafe { *x.get_unchecked(columns[lane].into() as usize) };
                    sums[lane] += input * weights[lane];
                }
            }
            for lane in 0..LANES {
                product[usize::from(slice.rows[lane])] = sums[lane];
            }
        }
    }
}

/// Each slice with its range in the interleaved arrays.
#[inline(always)]
fn steps_of(slices: &[Slice]) -> impl Iterator<Item = (&Slice, Range<usize>)> {
    slices.iter().scan(0, |end, slice| {
        let start = std::mem::replace(end, *end + slice.length as usize);
        Some((slice, start..*end))
    })
}

fn interleave<'a, From: Copy + 'a, To: Copy>(
    slices: &[Slice],
    length: usize,
    padding: To,
    row_of: impl Fn(&u16) -> &'a [From],
    convert: impl Fn(From) -> To,
) -> Vec<[To; LANES]> {
    let mut interleaved = vec![[padding; LANES]; length];
    for (slice, steps) in steps_of(slices) {
        for (lane, row) in slice.rows.iter().enumerate() {
            for (step, &item) in interleaved[steps.clone()].iter_mut().zip(row_of(row)) {
                step[lane] = convert(item);
            }
        }
    }
    interleaved
}
