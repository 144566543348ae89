//! An orthonormal basis that grows by classical Gram-Schmidt, applied twice.
//!
//! The work is blocked by rows: a piece of the new vector stays in cache while all columns pass
//! it, and the first subtraction shares its pass with the second set of inner products.

use std::ops::Range;

use rayon::prelude::*;

use crate::error::{Error, Result, check_size, zeroed};
use crate::scalar::Scalar;
use crate::simd::vectorised;
use crate::sparse::{Operator, multiply};
use crate::threads::{PART_ROWS, even_parts, split};
use crate::vector::{copied, norm, piece_add, piece_dot, scale};

pub struct Basis<V> {
    rows: usize,
    /// One allocation each, so that a large basis needs no large block of memory.
    columns: Vec<Vec<V>>,
    /// Columns from before `clear`, whose pages are already mapped.
    spare: Vec<Vec<V>>,
}

impl<V: Scalar> Basis<V> {
    pub fn new(rows: usize) -> Self {
        Self { rows, columns: Vec::new(), spare: Vec::new() }
    }

    pub fn clear(&mut self) {
        self.spare.append(&mut self.columns);
    }

    /// Drops every column but the last, from which a restart goes on.
    pub fn keep_last(&mut self) {
        let last = self.columns.pop();
        self.clear();
        self.columns.extend(last);
    }

    pub fn drop_last(&mut self) {
        self.spare.extend(self.columns.pop());
    }

    pub fn read(&self, index: usize, out: &mut [V]) -> Result<()> {
        check_size("the result", self.rows, out.len())?;
        out.copy_from_slice(self.columns.get(index).ok_or(Error::IndexRange { position: index })?);
        Ok(())
    }

    /// Vᴴx.
    pub fn project(&self, x: &mut [V]) -> Result<Vec<V>> {
        check_size("the vector", self.rows, x.len())?;
        Ok(self.subtract_and_project(&[], x))
    }

    /// Adds a vector. Returns its coordinates: those along the old columns, then what was left.
    pub fn append(&mut self, vector: &[V]) -> Result<Vec<V>> {
        check_size("the vector", self.rows, vector.len())?;
        let column = match self.spare.pop() {
            Some(mut column) => {
                column.copy_from_slice(vector);
                column
            }
            None => copied(vector)?,
        };
        Ok(self.orthonormalise(column))
    }

    /// Appends the product of `matrix` with the last column.
    pub fn append_product(&mut self, matrix: &dyn Operator<V>) -> Result<Vec<V>> {
        let last = self.columns.last().ok_or(Error::Invalid("the basis is empty"))?;
        let mut column = self.spare.pop().map_or_else(|| zeroed(self.rows), Ok)?;
        multiply(matrix, 1, last, &mut column)?;
        Ok(self.orthonormalise(column))
    }

    fn orthonormalise(&mut self, mut column: Vec<V>) -> Vec<V> {
        let mut coordinates = self.subtract_and_project(&[], &mut column);
        let correction = self.subtract_and_project(&coordinates, &mut column);
        let mut length = norm(&column);
        if norm(&correction) > 4.0 * f64::EPSILON * length {
            let negated: Vec<V> = correction.iter().map(|&c| -c).collect();
            add_columns(&self.columns, &negated, &mut column);
            piece_add(&mut coordinates, V::ONE, &correction);
            length = norm(&column);
        }
        // In two steps, because the reciprocal of a subnormal length overflows.
        if length > 0.0 && !length.is_normal() {
            scale(&mut column, V::from_re(1.0 / f64::EPSILON));
            scale(&mut column, V::from_re(f64::EPSILON / length));
        } else if length > 0.0 {
            scale(&mut column, V::from_re(1.0 / length));
        }
        self.columns.push(column);
        coordinates.push(V::from_re(length));
        coordinates
    }

    /// x −= V·amounts, and then Vᴴx.
    fn subtract_and_project(&self, amounts: &[V], x: &mut [V]) -> Vec<V> {
        let count = self.columns.len();
        if count == 0 {
            return Vec::new();
        }
        let parts = even_parts(self.rows);
        let mut partial = vec![V::ZERO; parts.len() * count];
        let tasks = (split(&parts, 1, x), &parts, partial.par_chunks_mut(count)).into_par_iter();
        tasks.for_each(|(x, rows, dots): (&mut [V], &Range<usize>, &mut [V])| {
            vectorised(
                #[inline(always)]
                || {
                    for (column, &amount) in self.columns.iter().zip(amounts) {
                        piece_add(x, -amount, &column[rows.clone()]);
                    }
                    for (dot, column) in dots.iter_mut().zip(&self.columns) {
                        *dot = piece_dot(&column[rows.clone()], x);
                    }
                },
            );
        });
        let mut dots = vec![V::ZERO; count];
        partial.chunks(count).for_each(|terms| piece_add(&mut dots, V::ONE, terms));
        dots
    }

    /// out = Σ coefficients[k]·v_k.
    pub fn combine(&self, coefficients: &[V], out: &mut [V]) -> Result<()> {
        if coefficients.len() > self.columns.len() {
            return Err(Error::Invalid("there are more coefficients than columns"));
        }
        check_size("the result", self.rows, out.len())?;
        combine_columns(&self.columns, coefficients, out);
        Ok(())
    }
}

pub(super) fn combine_columns<V: Scalar>(columns: &[Vec<V>], coefficients: &[V], out: &mut [V]) {
    out.par_chunks_mut(16 * PART_ROWS).for_each(|piece| piece.fill(V::ZERO));
    add_columns(columns, coefficients, out);
}

fn add_columns<V: Scalar>(columns: &[Vec<V>], coefficients: &[V], out: &mut [V]) {
    out.par_chunks_mut(PART_ROWS).enumerate().for_each(|(part, out)| {
        vectorised(
            #[inline(always)]
            || {
                for (column, &coefficient) in columns.iter().zip(coefficients) {
                    piece_add(out, coefficient, &column[part * PART_ROWS..]);
                }
            },
        );
    });
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::scalar::Complex64;
    use crate::testing::{Random, distance};
    use crate::vector::dot;

    fn orthonormalises_nearly_parallel_vectors<V: Scalar>() {
        let mut random = Random(3);
        let common = random.vector::<V>(3001);
        let mut basis = Basis::new(3001);
        for _ in 0..12 {
            let vector: Vec<V> = common.iter().map(|&x| x + random.scalar::<V>() * 1e-9).collect();
            let coordinates = basis.append(&vector).unwrap();
            let mut rebuilt = vec![V::ZERO; 3001];
            basis.combine(&coordinates, &mut rebuilt).unwrap();
            assert!(distance(&rebuilt, &vector) < 1e-13);
        }
        for (i, x) in basis.columns.iter().enumerate() {
            for (j, y) in basis.columns.iter().enumerate() {
                assert!((dot(x, y) - V::from_re(f64::from(i == j))).modulus() < 1e-14);
            }
        }
    }

    #[test]
    fn keeps_orthogonality_to_rounding() {
        orthonormalises_nearly_parallel_vectors::<f64>();
        orthonormalises_nearly_parallel_vectors::<Complex64>();
    }
}
