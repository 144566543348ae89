//! A front of the inverse from a panel of LU. The rows of Z go with the columns of the matrix.

use faer::linalg::matmul::matmul;
use faer::linalg::triangular_solve::{
    solve_unit_upper_triangular_in_place, solve_upper_triangular_in_place,
};
use faer::reborrow::{Reborrow, ReborrowMut};
use faer::{Accum, MatMut, MatRef, Par};

use super::{Lu, Panel};
use crate::dense::Entry;
use crate::direct::inverse::{Invertible, bordered};
use crate::error::{Result, zeroed};

impl<T: Entry> Invertible<T> for Lu<T> {
    fn delayed(&self, index: usize) -> usize {
        let below = self.structure.rows_below(&self.structure.fronts[index]);
        self.panels[index].rows.len() - self.panels[index].pivots - below.len()
    }

    fn invert_front(&self, _task: usize, index: usize, rest: &[T], threads: Par) -> Result<Vec<T>> {
        let panel = &self.panels[index];
        let order = panel.rows.len();
        let mut pivoted = bordered(rest, order)?;
        panel.invert(&mut pivoted, threads);

        let rows = self.assembled_positions(index, |panel| &panel.columns)?;
        let columns = self.assembled_positions(index, |panel| &panel.rows)?;
        let mut z = zeroed(order * order)?;
        for (&column, values) in columns.iter().zip(pivoted.chunks_exact(order)) {
            rows.iter().zip(values).for_each(|(&row, &value)| z[column * order + row] = value);
        }
        Ok(z)
    }
}

impl<T: Entry> Lu<T> {
    /// Where each of a front's rows, or each of its columns, stood before pivoting.
    fn assembled_positions(
        &self,
        index: usize,
        labels: impl Fn(&Panel<T>) -> &[u32],
    ) -> Result<Vec<usize>> {
        let front = &self.structure.fronts[index];
        let left_by = |&child: &u32| {
            let panel = &self.panels[child as usize];
            &labels(panel)[panel.pivots..][..self.delayed(child as usize)]
        };
        let delayed: Vec<u32> = front.children.iter().flat_map(left_by).copied().collect();
        let position = |label: &u32| match delayed.iter().position(|other| other == label) {
            Some(position) => Ok(position),
            None => Ok(delayed.len() + self.structure.position(front, *label as usize)?),
        };
        labels(&self.panels[index]).iter().map(position).collect()
    }
}

impl<T: Entry> Panel<T> {
    /// Z₂₁ = −Z₂₂·L₂₁·L₁₁⁻¹, and then [Z₁₁ Z₁₂] = U₁₁⁻¹·([L₁₁⁻¹ 0] − U₁₂·[Z₂₁ Z₂₂]).
    fn invert(&self, z: &mut [T], threads: Par) {
        let (count, order) = (self.pivots, self.rows.len());
        let (left, upper) = self.values.split_at(count * order);
        let (triangles, lower) =
            MatRef::from_column_major_slice(left, order, count).split_at_row(count);
        let upper = MatRef::from_column_major_slice(upper, count, order - count);
        let mut whole = MatMut::from_column_major_slice_mut(z, order, order);
        (0..count).for_each(|k| whole[(k, k)] = T::ONE);

        let (mut own, later) = whole.rb_mut().split_at_col_mut(count);
        let side = own.rb_mut().get_mut(count.., ..);
        matmul(side, Accum::Replace, later.rb().get(count.., ..), lower, -T::ONE, threads);
        solve_unit_upper_triangular_in_place(triangles.transpose(), own.transpose_mut(), threads);
        let (mut top, bottom) = whole.split_at_row_mut(count);
        matmul(top.rb_mut(), Accum::Add, upper, bottom.rb(), -T::ONE, threads);
        solve_upper_triangular_in_place(triangles, top, threads);
    }
}
