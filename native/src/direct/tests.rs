use faer::Mat;

use super::*;
use crate::scalar::Complex64;
use crate::sparse::Triplet;
use crate::testing::{Random, distance, plain_product};
use crate::vector::norm;

const ORDERINGS: [Ordering; 2] = [Ordering::MinimumDegree, Ordering::NestedDissection];

/// Random entries on a square grid with a few far links, and `diagonal` on the diagonal.
fn grid<T: Scalar>(side: u32, diagonal: f64, symmetry: Symmetry) -> Csr<T> {
    let (mut random, order) = (Random(side.into()), side * side);
    let mut entries = Vec::new();
    for row in 0..order {
        entries.push(Triplet { row, column: row, value: T::from_re(diagonal) });
        let far = if row % 97 == 0 { row * 31 % order } else { row };
        for column in [row + 1, row + side, far].into_iter().filter(|&to| to != row && to < order) {
            let value: T = random.scalar();
            let mirrored = match symmetry {
                Symmetry::Hermitian => value.conjugate(),
                Symmetry::Symmetric => value,
                Symmetry::General => random.scalar(),
            };
            entries.push(Triplet { row, column, value });
            entries.push(Triplet { row: column, column: row, value: mirrored });
        }
    }
    Csr::from_triplets(order as usize, order as usize, &[entries]).unwrap()
}

fn factor<T: Entry>(matrix: &Csr<T>, ordering: Ordering, symmetry: Symmetry) -> Option<Factor<T>> {
    Analysis::new(matrix, ordering).unwrap().factor(matrix, symmetry).unwrap()
}

fn solves<T: Entry>(side: u32, diagonal: f64, symmetry: Symmetry) {
    let matrix = grid::<T>(side, diagonal, symmetry);
    let right = Random(1).vector::<T>(11 * matrix.rows());
    for ordering in ORDERINGS {
        let mut x = vec![T::ZERO; right.len()];
        factor(&matrix, ordering, symmetry).unwrap().solve(&right, &mut x).unwrap();
        for (x, b) in x.chunks(matrix.rows()).zip(right.chunks(matrix.rows())) {
            let residual = distance(&plain_product(&matrix, x), b) / norm(x);
            assert!(residual < 1e-11, "{side} {symmetry:?} {ordering:?}: {residual}");
        }
    }
}

#[test]
fn solves_blocks_of_every_symmetry() {
    for side in [1, 2, 5, 30, 110] {
        for symmetry in [Symmetry::Hermitian, Symmetry::Symmetric, Symmetry::General] {
            solves::<f64>(side, 3.0, symmetry);
            solves::<Complex64>(side, -3.0, symmetry);
        }
    }
}

#[test]
fn lu_needs_no_diagonal() {
    for side in [2, 10, 90] {
        solves::<f64>(side, 0.0, Symmetry::General);
        solves::<Complex64>(side, 0.0, Symmetry::General);
    }
}

#[test]
fn pivots_agree_with_dense_computations() {
    for symmetry in [Symmetry::Hermitian, Symmetry::Symmetric, Symmetry::General] {
        for side in [6, 7, 8, 9] {
            let matrix = grid::<Complex64>(side, 0.1, symmetry);
            let entry = |i, j| matrix.get(i, j).unwrap_or_default();
            let dense = Mat::from_fn(matrix.rows(), matrix.rows(), entry);
            let pivots = factor(&matrix, ORDERINGS[0], symmetry).unwrap().pivots();
            let determinant = Complex64::new(pivots.log_modulus, pivots.phase).exp();
            assert!((determinant / dense.determinant() - 1.0).norm() < 1e-9);
            let negative = (symmetry == Symmetry::Hermitian).then(|| {
                let (values, _) = crate::dense::decompose::hermitian_eigen(dense.as_ref()).unwrap();
                values.iter().filter(|&&value| value < 0.0).count()
            });
            assert_eq!(pivots.negative, negative);
        }
    }
}

#[test]
fn a_zero_pivot_gives_no_factor() {
    let square = |values: [f64; 4]| Csr::new(2, vec![0, 2, 4], vec![0, 1, 0, 1], values.to_vec());
    let (swap, singular) = (square([0.0, 1.0, 1.0, 0.0]).unwrap(), square([1.0; 4]).unwrap());
    assert!(factor(&swap, ORDERINGS[0], Symmetry::Hermitian).is_none());
    assert!(factor(&swap, ORDERINGS[0], Symmetry::General).is_some());
    assert!(factor(&singular, ORDERINGS[0], Symmetry::General).is_none());
}

#[test]
fn refuses_an_entry_outside_the_pattern() {
    let diagonal = Csr::new(4, (0..5).collect(), (0..4).collect(), vec![1.0; 4]).unwrap();
    let analysis = Analysis::new(&diagonal, ORDERINGS[1]).unwrap();
    assert!(analysis.factor(&grid::<f64>(2, 3.0, Symmetry::General), Symmetry::General).is_err());
}

fn inverts<T: Entry>(side: u32, diagonal: f64, symmetry: Symmetry) {
    let matrix = grid::<T>(side, diagonal, symmetry);
    let (other, order) = (grid::<T>(side, 1.0, Symmetry::General), matrix.rows());
    for ordering in ORDERINGS {
        let analysis = Analysis::new(&matrix, ordering).unwrap();
        let factor = analysis.factor(&matrix, symmetry).unwrap().unwrap();
        let selected = analysis.invert(&factor).unwrap();
        let [diagonal, _] = selected.diagonals_with(&other).unwrap();
        assert!(selected.residual(&matrix).unwrap() < 1e-9);
        assert!(selected.residual(&other).unwrap() > 1e-2);
        for j in (0..order).step_by(1 + order / 20) {
            let (mut unit, mut column) = (vec![T::ZERO; order], vec![T::ZERO; order]);
            unit[j] = T::ONE;
            factor.solve(&unit, &mut column).unwrap();
            let error = (plain_product(&other, &column)[j] - diagonal[j]).modulus();
            assert!(error < 1e-10 * norm(&column), "{side} {symmetry:?} {ordering:?}: {error}");
        }
    }
}

#[test]
fn selected_inversion_agrees_with_solves() {
    for side in [1, 2, 5, 30, 80] {
        for symmetry in [Symmetry::Hermitian, Symmetry::Symmetric, Symmetry::General] {
            inverts::<f64>(side, 3.0, symmetry);
            inverts::<Complex64>(side, -3.0, symmetry);
        }
    }
}

#[test]
fn selected_inversion_follows_pivots_that_were_put_off() {
    for side in [2, 10, 70] {
        inverts::<f64>(side, 0.0, Symmetry::General);
        inverts::<Complex64>(side, 0.0, Symmetry::General);
    }
}
