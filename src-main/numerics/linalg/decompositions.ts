import type { Complex } from '../complex.js';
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
