/** The small matrix Y in X ≈ U·Y·Wᴴ, where U and W are the two bases. */
import { Complex } from '../complex.js';
import { SpectralValues } from '../dense/spectral-values.js';
import type { ScalarFunction } from '../formula/scalar-function.js';
import { svd } from '../linalg/decompositions.js';
import { DenseMatrix } from '../linalg/dense.js';
import { Vector } from '../linalg/vector.js';
import type { HermitianRitz } from '../rational-krylov/ritz.js';
import { EPSILON } from '../rounding.js';

export class Core {
  readonly matrix: DenseMatrix;
  /** In the Frobenius norm. */
  readonly rounding: number;
  readonly warnings: readonly string[];
  private decomposition: ReturnType<typeof svd> | undefined;

  /** In the Ritz vectors, f multiplies entry (i, j) of F by f(α_i + β_j). */
  constructor(f: ScalarFunction, left: HermitianRitz, right: HermitianRitz) {
    const rows = left.values.length;
    const data = left.weights.multiply(right.weights.adjoint()).entries;
    const summed = (a: Float64Array, b: Float64Array): Float64Array =>
      Float64Array.from({ length: data.length }, (_, k) => a[k % rows] + b[Math.floor(k / rows)]);
    const noise = summed(left.noise, right.noise);
    const spectral = new SpectralValues(f, summed(left.values, right.values), (k) => noise[k]);
    if (spectral.failures.length > 0)
      throw f.failureAt(new Complex(spectral.points[spectral.failures[0]]));
    const weighted = new DenseMatrix(
      rows,
      Vector.build(data.length, (k) => spectral.value(k).mul(data.at(k))),
    );
    this.matrix = left.vectors.multiply(weighted).multiply(right.vectors.adjoint());
    if (!Number.isFinite(this.matrix.entries.norm())) throw f.resultOverflow();

    const moved = new Vector(noise.map((size, k) => size * spectral.slopes[k] * data.at(k).abs()));
    const sums =
      Math.sqrt(rows) * weighted.entries.norm() + (spectral.largestSize() * data.norm()) / rows;
    this.rounding = moved.norm() + 4 * EPSILON * sums;
    this.warnings = spectral.warnings();
  }

  get singular(): ReturnType<typeof svd> {
    return (this.decomposition ??= svd(this.matrix));
  }

  /** The spectral norm. */
  get norm(): number {
    return this.singular.values[0];
  }

  /** From the core of an earlier step, in the Frobenius norm. */
  distance({ matrix: earlier }: Core): number {
    const padded = DenseMatrix.zeros(this.matrix.rows, this.matrix.columns, earlier.complex);
    padded.place(0, 0, earlier);
    return this.matrix.entries.minus(padded.entries).norm();
  }

  /** The least rank that loses no more than `allowed` in the Frobenius norm, and what it loses. */
  truncation(allowed: number): { rank: number; lost: number } {
    const { values } = this.singular;
    let [rank, lost] = [values.length, 0];
    while (rank > 1 && Math.hypot(lost, values[rank - 1]) <= allowed)
      lost = Math.hypot(lost, values[--rank]);
    return { rank, lost };
  }

  /** Y ≈ left·rightᴴ, with the singular values in `left`. Columns beyond the rank of Y are zero. */
  factors(rank: number): { left: DenseMatrix; right: DenseMatrix } {
    const { left, values, right } = this.singular;
    const leading = (vectors: DenseMatrix, weight: (j: number) => number): DenseMatrix =>
      DenseMatrix.fromColumns(
        Array.from({ length: rank }, (_, j) =>
          j < values.length ? vectors.column(j).times(weight(j)) : Vector.zeros(vectors.rows),
        ),
      );
    return { left: leading(left, (j) => values[j]), right: leading(right, () => 1) };
  }
}

/** The factors of left·rightᴴ with no more columns than its numerical rank, which may be zero. */
export function compressed(
  left: DenseMatrix,
  right: DenseMatrix,
): [DenseMatrix, DenseMatrix] | undefined {
  if (left.entries.norm() === 0 || right.entries.norm() === 0) return undefined;
  if (left.columns === 1 || left === right) return [left, right];
  const scaled = (vectors: DenseMatrix, values: Float64Array): DenseMatrix =>
    DenseMatrix.fromColumns(Array.from(values, (value, j) => vectors.column(j).times(value)));
  const first = svd(left);
  const second = svd(right.multiply(scaled(first.right, first.values)));
  const kept = second.values.filter((value) => value > 8 * EPSILON * second.values[0]);
  if (kept.length === 0) return undefined;
  return [
    first.left.multiply(scaled(second.right, kept)),
    scaled(
      second.left,
      kept.map(() => 1),
    ),
  ];
}
