import type { Complex } from '../complex.js';
import { EPSILON } from '../rounding.js';
import { DenseMatrix } from './dense.js';
import { native } from './native.js';
import { Vector } from './vector.js';

export interface HermitianEigen {
  /** Ascending. */
  readonly values: Float64Array;
  readonly vectors: DenseMatrix;
}

/** A = vectors·triangle·vectorsᴴ, both complex. */
export interface Schur {
  readonly triangle: DenseMatrix;
  readonly vectors: DenseMatrix;
}

/** Ascending eigenvalues, with the first and last component of each eigenvector. */
export interface EigenEnds {
  readonly values: Float64Array;
  readonly first: Float64Array;
  readonly last: Float64Array;
}

function wrap(rows: number, data: Float64Array, complex: boolean): DenseMatrix {
  return new DenseMatrix(rows, new Vector(data, complex));
}

export function hermitianEigen(a: DenseMatrix): HermitianEigen {
  const [values, vectors] = native.denseHermitianEigen(a.complex, a.entries.data, a.rows);
  return { values, vectors: wrap(a.rows, vectors, a.complex) };
}

/** Ascending. */
export function hermitianEigenvalues(a: DenseMatrix): Float64Array {
  return native.denseHermitianEigenvalues(a.complex, a.entries.data, a.rows);
}

/** The square R of A = QR. It has the singular values and right singular vectors of A. */
export function qrTriangle(a: DenseMatrix): DenseMatrix {
  const triangle = native.denseQrTriangle(a.complex, a.entries.data, a.rows);
  return wrap(a.columns, triangle, a.complex);
}

/** The square Q of A = QR. Its columns beyond those of A are orthogonal to them. */
export function qrUnitary(a: DenseMatrix): DenseMatrix {
  return wrap(a.rows, native.denseQrUnitary(a.complex, a.entries.data, a.rows), a.complex);
}

/** Orthonormal columns that are orthogonal to a vector of length 2 or more. */
export function complementOf(vector: Vector): DenseMatrix {
  const { length } = vector;
  return qrUnitary(new DenseMatrix(length, vector)).part([0, length], [1, length]);
}

/** The unit vector that a matrix shrinks most once its columns are balanced, scaled back. */
export function leastDirection(matrix: DenseMatrix): Vector {
  const columns = matrix.eachColumn();
  const scales = columns.map((column) => 1 / (column.norm() || 1));
  const { right } = svd(
    DenseMatrix.fromColumns(columns.map((column, j) => column.times(scales[j]))),
  );
  return Vector.build(scales.length, (j) => right.at(j, right.columns - 1).scale(scales[j]));
}

/** A = left·first·rightᴴ and B = left·second·rightᴴ, with upper triangles in the middle. */
export function generalizedSchur(
  a: DenseMatrix,
  b: DenseMatrix,
): Record<'first' | 'second' | 'left' | 'right', DenseMatrix> {
  const [first, second, left, right] = native
    .denseGeneralizedSchur(a.entries.toComplex().data, b.entries.toComplex().data, a.rows)
    .map((data) => wrap(a.rows, data, true));
  return { first, second, left, right };
}

/** The λ at which A − λB is singular. Some may be huge, or not finite. */
export function generalizedEigenvalues(a: DenseMatrix, b: DenseMatrix): Complex[] {
  const { first, second } = generalizedSchur(a, b);
  return first.diagonal().map((entry, k) => entry.div(second.at(k, k)));
}

/** The x that makes ‖Ax − b‖ least, leaving out directions that rounding has made dependent. */
export function leastSquares(a: DenseMatrix, b: Vector): Vector {
  const scales = a.eachColumn().map((column) => 1 / (column.norm() || 1));
  const balanced = DenseMatrix.fromColumns(
    a.eachColumn().map((column, j) => column.times(scales[j])),
  );
  const { left, values, right } = svd(balanced);
  const solve = (target: Vector): Vector => {
    const along = left.applyAdjoint(target);
    const isKept = (j: number): boolean => values[j] > EPSILON * values[0];
    return right.apply(
      Vector.build(values.length, (j) => along.at(j).scale(isKept(j) ? 1 / values[j] : 0)),
    );
  };
  const first = solve(b);
  const refined = first.plus(solve(b.minus(balanced.apply(first))));
  return Vector.build(a.columns, (j) => refined.at(j).scale(scales[j]));
}

/** Eigenvalues of any square matrix, with eigenvectors of length 1. */
export function eigen(a: DenseMatrix): { values: Complex[]; vectors: DenseMatrix } {
  const [values, vectors] = native.denseEigen(a.entries.toComplex().data, a.rows);
  return { values: new Vector(values, true).toArray(), vectors: wrap(a.rows, vectors, true) };
}

/** A = left·diag(values)·rightᴴ, with min(rows, columns) descending values. */
export function svd(a: DenseMatrix): {
  left: DenseMatrix;
  values: Float64Array;
  right: DenseMatrix;
} {
  const [left, values, right] = native.denseSvd(a.complex, a.entries.data, a.rows);
  return { left: wrap(a.rows, left, a.complex), values, right: wrap(a.columns, right, a.complex) };
}

export function schur(a: DenseMatrix): Schur {
  const [triangle, vectors] = native.denseSchur(a.entries.toComplex().data, a.rows);
  return { triangle: wrap(a.rows, triangle, true), vectors: wrap(a.rows, vectors, true) };
}

/** The same factorization with the eigenvalues in ascending order of `ranks`. */
export function reorderSchur(form: Schur, ranks: Uint32Array): Schur {
  const [triangle, vectors] = native.reorderSchur(
    form.triangle.entries.data,
    form.vectors.entries.data,
    ranks,
  );
  return {
    triangle: wrap(ranks.length, triangle, true),
    vectors: wrap(ranks.length, vectors, true),
  };
}

export function tridiagonalEigen(
  diagonal: readonly number[],
  off: readonly number[],
): HermitianEigen {
  const [values, vectors] = native.tridiagonalEigen(
    Float64Array.from(diagonal),
    Float64Array.from(off),
  );
  return { values, vectors: wrap(values.length, vectors, false) };
}

export function tridiagonalEigenEnds(
  diagonal: readonly number[],
  off: readonly number[],
): EigenEnds {
  const triples = native.tridiagonalEigenEnds(Float64Array.from(diagonal), Float64Array.from(off));
  const pick = (offset: number): Float64Array =>
    Float64Array.from(diagonal, (_, index) => triples[3 * index + offset]);
  return { values: pick(0), first: pick(1), last: pick(2) };
}

/** For each shift λ, a column that holds the last row of (H − λ)⁻¹, for unreduced Hessenberg H. */
export function hessenbergLastRows(h: DenseMatrix, shifts: readonly Complex[]): DenseMatrix {
  const rows = native.hessenbergLastRows(
    h.entries.toComplex().data,
    h.rows,
    Vector.of(shifts).toComplex().data,
  );
  return wrap(h.rows, rows, true);
}
