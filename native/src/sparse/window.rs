//! A stretch of a vector, so that other threads may write to the rest of it during a product.

use std::ops::Range;

#[derive(Clone, Copy)]
pub struct Window<'a, V> {
    /// The index of the first of `values` in the whole vector.
    pub start: usize,
    pub values: &'a [V],
}

impl<'a, V> Window<'a, V> {
    pub fn whole(values: &'a [V]) -> Self {
        Self { start: 0, values }
    }

    /// Panics unless the window holds all of these indices.
    #[inline(always)]
    pub fn get(self, indices: Range<usize>) -> &'a [V] {
        self.run(indices.start, indices.len())
    }

    #[inline(always)]
    pub fn run(self, first: usize, length: usize) -> &'a [V] {
        &self.values[first - self.start..][..length]
    }
}
