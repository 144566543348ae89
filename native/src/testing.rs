//! Seeded data and plain reference computations for the tests.

use crate::scalar::Scalar;
use crate::sparse::{Csr, Triplet};

pub struct Random(pub u64);

impl Random {
    /// Uniform on (-½, ½).
    pub fn real(&mut self) -> f64 {
        self.0 = self.0.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        (self.0 >> 11) as f64 / (1u64 << 53) as f64 - 0.5
    }

    pub fn scalar<T: Scalar>(&mut self) -> T {
        T::from_parts(self.real(), self.real())
    }

    pub fn vector<T: Scalar>(&mut self, length: usize) -> Vec<T> {
        (0..length).map(|_| self.scalar()).collect()
    }

    /// Three diagonals, with scattered entries in the second half of the rows.
    pub fn sparse<T: Scalar>(&mut self, order: usize) -> Csr<T> {
        let mut entries = Vec::new();
        for row in 0..order {
            let mut columns: Vec<usize> = (row.saturating_sub(1)..order.min(row + 2)).collect();
            if 2 * row > order {
                columns.extend((0..4).map(|_| ((self.real() + 0.5) * order as f64) as usize));
            }
            for column in columns {
                entries.push(Triplet {
                    row: row as u32,
                    column: column as u32,
                    value: self.scalar(),
                });
            }
        }
        Csr::from_triplets(order, order, &[entries]).unwrap()
    }
}

pub fn plain_product<T: Scalar>(matrix: &Csr<T>, x: &[T]) -> Vec<T> {
    let row_sum = |row| matrix.entries(row).fold(T::ZERO, |sum, (j, value)| sum + value * x[j]);
    (0..matrix.rows()).map(row_sum).collect()
}

pub fn distance<T: Scalar>(x: &[T], y: &[T]) -> f64 {
    assert_eq!(x.len(), y.len());
    x.iter().zip(y).map(|(&x, &y)| (x - y).modulus_squared()).sum::<f64>().sqrt()
}
