//! A rectangle around the field of values, by Gershgorin's theorem on the Hermitian and the
//! skew-Hermitian part.

use rayon::prelude::*;

use super::Csr;
use crate::error::{Result, check_size, zeroed};
use crate::scalar::Scalar;

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Enclosure {
    pub real: [f64; 2],
    pub imaginary: [f64; 2],
    /// The largest sum of moduli in a column.
    pub norm_one: f64,
    /// The largest sum of moduli in a row.
    pub norm_infinity: f64,
    pub is_diagonal: bool,
}

impl Enclosure {
    const EMPTY: Self = Self {
        real: [f64::INFINITY, f64::NEG_INFINITY],
        imaginary: [f64::INFINITY, f64::NEG_INFINITY],
        norm_one: 0.0,
        norm_infinity: 0.0,
        is_diagonal: true,
    };

    fn union(self, other: Self) -> Self {
        let hull = |a: [f64; 2], b: [f64; 2]| [a[0].min(b[0]), a[1].max(b[1])];
        Self {
            real: hull(self.real, other.real),
            imaginary: hull(self.imaginary, other.imaginary),
            norm_one: self.norm_one.max(other.norm_one),
            norm_infinity: self.norm_infinity.max(other.norm_infinity),
            is_diagonal: self.is_diagonal && other.is_diagonal,
        }
    }
}

/// Sums of moduli off the diagonal, for one index.
#[derive(Clone, Copy, Default, bytemuck::Zeroable)]
struct Radii {
    hermitian: f64,
    skew: f64,
    row: f64,
    column: f64,
}

impl Radii {
    fn around<T: Scalar>(self, diagonal: T) -> Enclosure {
        Enclosure {
            real: [diagonal.re() - self.hermitian, diagonal.re() + self.hermitian],
            imaginary: [diagonal.im() - self.skew, diagonal.im() + self.skew],
            norm_one: diagonal.modulus() + self.column,
            norm_infinity: diagonal.modulus() + self.row,
            is_diagonal: self.row == 0.0,
        }
    }

    fn count<T: Scalar>(&mut self, entry: T, mirror: T) {
        self.hermitian += (entry * 0.5 + mirror.conjugate() * 0.5).modulus();
        self.skew += (entry * 0.5 - mirror.conjugate() * 0.5).modulus();
        self.row += entry.modulus();
        self.column += mirror.modulus();
    }
}

pub fn enclose<T: Scalar>(matrix: &Csr<T>) -> Result<Enclosure> {
    check_size("a row of a square matrix", matrix.rows(), matrix.width())?;
    if let Some(enclosure) = enclose_hermitian(matrix) {
        return Ok(enclosure);
    }
    let rows = (0..matrix.rows()).into_par_iter().with_min_len(4096);
    let by_rows = rows
        .try_fold(|| Enclosure::EMPTY, |all, row| Some(all.union(enclose_row(matrix, row)?)))
        .try_reduce(|| Enclosure::EMPTY, |a, b| Some(a.union(b)));
    by_rows.map_or_else(|| enclose_any_pattern(matrix), Ok)
}

/// Nothing unless the matrix is exactly Hermitian off the diagonal. Only the entries below it are
/// looked up: if each has its image, and there are no more above, all have.
fn enclose_hermitian<T: Scalar>(matrix: &Csr<T>) -> Option<Enclosure> {
    let with_row = |(all, surplus): (Enclosure, isize), row: usize| {
        let (columns, values) = matrix.row(row);
        let below = columns.iter().filter(|&&column| (column as usize) < row).count();
        let above = below + usize::from(columns.get(below) == Some(&(row as u32)));
        let mut sum = 0.0;
        for (&column, &value) in columns[..below].iter().zip(values) {
            if matrix.get(column as usize, row)? != value.conjugate() {
                return None;
            }
            sum += value.modulus();
        }
        sum = values[above..].iter().fold(sum, |sum, value| sum + value.modulus());
        let radii = Radii { hermitian: sum, skew: 0.0, row: sum, column: sum };
        let diagonal = if above > below { values[below] } else { T::ZERO };
        Some((
            all.union(radii.around(diagonal)),
            surplus + (columns.len() - above) as isize - below as isize,
        ))
    };
    let rows = (0..matrix.rows()).into_par_iter().with_min_len(4096);
    let (enclosure, surplus) = rows
        .try_fold(|| (Enclosure::EMPTY, 0), with_row)
        .try_reduce(|| (Enclosure::EMPTY, 0), |a, b| Some((a.0.union(b.0), a.1 + b.1)))?;
    (surplus == 0).then_some(enclosure)
}

/// Gives up at an entry without a mirror image, which also counts in another row.
#[inline(always)]
fn enclose_row<T: Scalar>(matrix: &Csr<T>, row: usize) -> Option<Enclosure> {
    let mut radii = Radii::default();
    let mut diagonal = T::ZERO;
    for (column, value) in matrix.entries(row) {
        if column == row {
            diagonal = value;
        } else {
            radii.count(value, matrix.get(column, row)?);
        }
    }
    Some(radii.around(diagonal))
}

fn enclose_any_pattern<T: Scalar>(matrix: &Csr<T>) -> Result<Enclosure> {
    let mut radii = zeroed::<Radii>(matrix.rows())?;
    for row in 0..matrix.rows() {
        for (column, value) in matrix.entries(row).filter(|entry| entry.0 != row) {
            let mirror = matrix.get(column, row);
            radii[row].count(value, mirror.unwrap_or(T::ZERO));
            if mirror.is_none() {
                radii[column].count(T::ZERO, value);
            }
        }
    }
    let disc = |row: usize| radii[row].around(matrix.get(row, row).unwrap_or(T::ZERO));
    Ok((0..matrix.rows()).map(disc).fold(Enclosure::EMPTY, Enclosure::union))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_symmetric_matrix_has_no_height() {
        let matrix =
            Csr::new(2, vec![0, 2, 4], vec![0, 1, 0, 1], vec![2.0, -1.0, -1.0, 5.0]).unwrap();
        let enclosure = enclose(&matrix).unwrap();
        assert_eq!((enclosure.real, enclosure.imaginary), ([1.0, 6.0], [0.0, 0.0]));
    }

    #[test]
    fn an_unpaired_entry_counts_in_both_rows() {
        let matrix = Csr::new(2, vec![0, 1, 2], vec![1, 1], vec![4.0, 7.0]).unwrap();
        let enclosure = enclose(&matrix).unwrap();
        assert_eq!((enclosure.real, enclosure.imaginary), ([-2.0, 9.0], [-2.0, 2.0]));
        assert_eq!((enclosure.norm_one, enclosure.norm_infinity), (11.0, 7.0));
        assert!(!enclosure.is_diagonal);
    }
}
