/**
 * The error that inexact solves leave in f(B)b, and that more steps do not remove.
 *
 * B maps an exact rational Krylov space into itself and one more direction. Cancellation in the
 * orthogonalisation magnifies the rounding of each solve, so the computed space leaks into others.
 * What leaks from the divided difference f[x, B]b is the error at an eigenvalue x. The leak is taken to
 * be white noise, and the eigenvalues to crowd at the ends as those of a one-dimensional Laplacian do.
 */
import { Complex } from '../complex.js';
import type { SpectralValues } from '../dense/spectral-values.js';
import type { ScalarFunction } from '../formula/scalar-function.js';
import { DenseMatrix } from '../linalg/dense.js';
import { Vector } from '../linalg/vector.js';
import type { RationalArnoldi } from './process.js';
import type { HermitianRitz } from './ritz.js';

/** For a general matrix, samples are this far apart in modulus, and this far from a Ritz value. */
const [SPACING, OFFSET] = [4, 1.1];

export class Leak {
  private direction: Vector | undefined;

  constructor(private readonly process: RationalArnoldi) {}

  ofHermitian(f: ScalarFunction, ritz: HermitianRitz, spectral: SpectralValues): number {
    const { points } = spectral;
    const [low, high] = [points[0], points[points.length - 1]];
    const angles = points.map(
      (x) => Math.asin(Math.sqrt((x - low) / (high - low))) / (Math.PI / 2),
    );
    const samples = Array.from(points.subarray(1), (next, i) => {
      const x = (points[i] + next) / 2;
      return { x, value: f.at(x), weight: Math.sqrt(angles[i + 1] - angles[i]) };
    }).filter(({ x, value }, i) => value.isFinite && x - points[i] > 4 * ritz.noise[i]);
    const differences = Vector.build(points.length, (j) =>
      samples
        .reduce(
          (sum, { x, value, weight }) =>
            sum.add(value.sub(spectral.value(j)).scale(weight / (x - points[j]))),
          Complex.ZERO,
        )
        .mul(ritz.weights.at(j, 0)),
    );
    // One product serves all samples, so they add up in step where their errors do not.
    return this.from(ritz.vectors.apply(differences)) * Math.min(1, 2 / Math.sqrt(samples.length));
  }

  /** `result` is f(projection) times the start. */
  ofGeneral(
    f: ScalarFunction,
    projection: DenseMatrix,
    ritzValues: readonly Complex[],
    result: Vector,
  ): number {
    const start = this.process.start().entries;
    const sorted = ritzValues.map((z) => z.scale(OFFSET)).sort((a, b) => b.abs() - a.abs());
    let [sum, limit] = [Vector.zeros(result.length), Infinity];
    for (const x of sorted) {
      if (!(x.abs() < limit && f.value(x).isFinite)) continue;
      limit = x.abs() / SPACING;
      const right = new DenseMatrix(result.length, result.plus(start, f.value(x).neg()));
      const difference = projection.shifted(x.neg()).solve(right).entries;
      if (Number.isFinite(difference.norm()))
        sum = sum.plus(difference, new Complex((x.abs() / sorted[0].abs()) ** 0.25));
    }
    return this.from(sum);
  }

  /** The size of B·V·coordinates outside the space and its one proper direction. */
  private from(coordinates: Vector): number {
    const { process } = this;
    if (process.size === process.operator.order || !process.poles.some(({ isFinite }) => isFinite))
      return 0;
    this.direction ??= process.escaping(Vector.random(process.size, 1, 0.5));
    const escaped = process.escaping(coordinates);
    const size = this.direction.norm();
    if (size === 0 || process.isInvariant) return escaped.norm();
    const unit = this.direction.times(1 / size);
    return escaped.plus(unit, unit.dot(escaped).neg()).norm();
  }
}
