//! Recurrences on upper triangular complex matrices of order n, stored by columns.

use faer::{Mat, MatRef};

use crate::scalar::{Complex64, Scalar, quotient};
use crate::simd::vectorised;
use crate::vector::{norm, piece_add};

/// a/b, where 0/0 is 0: equal eigenvalues do no harm unless they are coupled.
#[inline(always)]
fn coupling(a: Complex64, b: Complex64) -> Complex64 {
    if a == Complex64::ZERO { a } else { quotient(a, b) }
}

/// Overwrites T with the square root whose diagonal is `roots` (Björck and Hammarling, 1983).
pub fn square_root(t: &mut [Complex64], roots: &[Complex64]) {
    let n = roots.len();
    vectorised(
        #[inline(always)]
        || {
            for j in 0..n {
                let (done, column) = t.split_at_mut(j * n);
                column[j] = roots[j];
                for i in (0..j).rev() {
                    let entry = coupling(column[i], roots[i] + roots[j]);
                    column[i] = entry;
                    piece_add(&mut column[..i], -entry, &done[i * n..]);
                }
            }
        },
    );
}

/// Completes F = f(T) from its diagonal blocks, by Parlett's recurrence F·T = T·F.
/// `block_starts[j]` is the first row of the block that holds column j.
pub fn parlett(t: &[Complex64], f: &mut [Complex64], block_starts: &[u32]) {
    let n = block_starts.len();
    vectorised(
        #[inline(always)]
        || {
            for j in 0..n {
                let start = j.min(block_starts[j] as usize);
                let (done, column) = f.split_at_mut(j * n);
                let (unknown, known) = column[..=j].split_at_mut(start);
                unknown.fill(Complex64::ZERO);
                for k in 0..j {
                    piece_add(unknown, t[j * n + k], &done[k * n..][..=k]);
                }
                for (k, &entry) in (start..).zip(known.iter()) {
                    piece_add(unknown, -entry, &t[k * n..]);
                }
                for i in (0..start).rev() {
                    let entry = coupling(unknown[i], t[i * n + i] - t[j * n + j]);
                    unknown[i] = entry;
                    piece_add(&mut unknown[..i], -entry, &t[i * n..]);
                }
            }
        },
    );
}

/// Eigenvectors of length 1. Those of a defective eigenvalue come out nearly parallel.
pub fn eigenvectors(t: MatRef<'_, Complex64>) -> Mat<Complex64> {
    const RESCALE_ABOVE: f64 = 1e100;
    let n = t.nrows();
    let smallest_gap = (f64::EPSILON * super::norm_one(t)).max(f64::MIN_POSITIVE);
    let t = super::flatten(t);
    let mut vectors = Mat::zeros(n, n);
    for j in 0..n {
        let mut x: Vec<Complex64> = t[j * n..][..=j].to_vec();
        x[j] = Complex64::ONE;
        for i in (0..j).rev() {
            let gap = t[j * n + j] - t[i * n + i];
            let entry =
                quotient(x[i], if gap.size() < smallest_gap { smallest_gap.into() } else { gap });
            x[i] = entry;
            piece_add(&mut x[..i], entry, &t[i * n..]);
            if entry.size() > RESCALE_ABOVE {
                x.iter_mut().for_each(|x| *x /= entry.size());
            }
        }
        let length = norm(&x);
        (0..=j).for_each(|i| vectors[(i, j)] = x[i] / length);
    }
    vectors
}

/// For each shift λ, the last row of (H − λ)⁻¹, where H is upper Hessenberg with no zero on its
/// subdiagonal. The rows follow from Hyman's recurrence, in O(n²) each.
pub fn hessenberg_last_rows(h: &[Complex64], n: usize, shifts: &[Complex64]) -> Vec<Complex64> {
    const RESCALE_ABOVE: f64 = 1e50;
    let mut rows = vec![Complex64::ZERO; n * shifts.len()];
    for (row, &shift) in rows.chunks_mut(n).zip(shifts) {
        row[0] = Complex64::ONE;
        for j in 0..n {
            let column = &h[j * n..][..n];
            let along = row[..=j].iter().zip(column).map(|(x, h)| x * h).sum::<Complex64>();
            let residual = along - shift * row[j];
            if j + 1 == n {
                row.iter_mut().for_each(|x| *x = quotient(*x, residual));
                break;
            }
            row[j + 1] = -quotient(residual, column[j + 1]);
            let size = row[j + 1].size();
            if size > RESCALE_ABOVE {
                row.iter_mut().for_each(|x| *x /= size);
            }
        }
    }
    rows
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::dense::{flatten, view};
    use crate::testing::Random;

    fn random_triangle(n: usize) -> Mat<Complex64> {
        let mut random = Random(8);
        Mat::from_fn(n, n, |i, j| {
            if i > j {
                Complex64::ZERO
            } else {
                random.scalar::<Complex64>() + f64::from(i == j) * (1 + i) as f64
            }
        })
    }

    #[test]
    fn the_square_root_squares_back() {
        let t = random_triangle(20);
        let mut root = flatten(t.as_ref());
        square_root(&mut root, &(0..20).map(|i| t[(i, i)].sqrt()).collect::<Vec<_>>());
        let root = view(&root, 20).unwrap();
        assert!((root * root - t).norm_max() < 1e-13);
    }

    #[test]
    fn parlett_completes_a_cube() {
        let t = random_triangle(7);
        let cube = &t * &t * &t;
        let starts = [0, 0, 2, 3, 3, 3, 6];
        let blocks = Mat::from_fn(7, 7, |i, j| {
            if i >= starts[j] as usize { cube[(i, j)] } else { Complex64::ZERO }
        });
        let mut f = flatten(blocks.as_ref());
        parlett(&flatten(t.as_ref()), &mut f, &starts);
        assert!((view(&f, 7).unwrap() - cube).norm_max() < 1e-11);
    }
}
