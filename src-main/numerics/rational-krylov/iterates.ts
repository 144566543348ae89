/** f(B)b on a rational Krylov space, as coordinates in its basis, with the parts of its error. */
import { Complex } from '../complex.js';
import { GeneralMatrix, applyMeasured, routesFor } from '../dense/general.js';
import type { SpectralValues } from '../dense/spectral-values.js';
import type { ScalarFunction } from '../formula/scalar-function.js';
import { eigen } from '../linalg/decompositions.js';
import { DenseMatrix } from '../linalg/dense.js';
import { Vector } from '../linalg/vector.js';
import { EPSILON, largest } from '../rounding.js';
import type { Interval } from '../spectral/enclosure.js';
import { errorFromChanges } from './changes.js';
import { HiddenError } from './hidden-error.js';
import { Leak } from './leak.js';
import type { RationalArnoldi } from './process.js';
import { HermitianRitz } from './ritz.js';

export interface Iterate {
  readonly coordinates: Vector;
  readonly truncation: number;
  readonly rounding: number;
  readonly warnings: readonly string[];
}

export interface Iterates {
  /** A quick verdict on the present space. */
  assess(f: ScalarFunction, lag: number): Iterate;
  /** The same iterate with its rounding error measured, and reduced if `allowed` calls for it. */
  polish(f: ScalarFunction, iterate: Iterate, allowed: number): Iterate;
  ritzValues(): Complex[];
}

/** Where the spectrum of a Hermitian pencil lies. */
export interface Whereabouts {
  readonly interval: Interval;
  readonly isolated: readonly number[];
}

/** The lag of the comparison that backs up the estimate of the hidden error. */
const BACKUP_LAG = 2;
/** Projections are kept for the latest steps only. */
const KEPT_STEPS = 40;

export function remembered<T>(compute: (step: number) => T): (step: number) => T {
  const known = new Map<number, T>();
  return (step) => {
    const value = known.get(step) ?? compute(step);
    known.set(step, value);
    for (const old of known.keys()) if (old > 0 && old < step - KEPT_STEPS) known.delete(old);
    return value;
  };
}

function unusable(size: number): Iterate {
  return { coordinates: Vector.zeros(size), truncation: Infinity, rounding: 0, warnings: [] };
}

function distance(present: Vector, earlier: Vector | undefined): number {
  return earlier ? present.minus(earlier.padded(present.length)).norm() : Infinity;
}

export class HermitianIterates implements Iterates {
  private readonly ritzAt = remembered((step) =>
    HermitianRitz.of(this.process, this.process.sizes[step]),
  );
  private readonly refinedAt = remembered((step) => this.ritzAt(step).refined());
  private readonly hiddenAt = remembered((step) => {
    const { interval, isolated } = this.whereabouts;
    return new HiddenError(this.ritzAt(step), this.process.poles, interval, isolated);
  });

  private readonly leak: Leak;

  constructor(
    private readonly process: RationalArnoldi,
    private readonly whereabouts: Whereabouts,
  ) {
    this.leak = new Leak(process);
  }

  assess(f: ScalarFunction): Iterate {
    const { steps, isInvariant } = this.process;
    const ritz = this.ritzAt(steps);
    const spectral = ritz.valuesOf(f);
    if (spectral.failures.length > 0) return this.failed(f, spectral);
    const iterate = evaluate(ritz, spectral);
    if (isInvariant) return iterate;
    const earlier = this.ritzAt(Math.max(0, steps - BACKUP_LAG));
    const change = distance(iterate.coordinates, coordinatesOf(earlier, earlier.valuesOf(f)));
    const hidden = ritz.stretch * this.hiddenAt(steps).of(f, spectral);
    return { ...iterate, truncation: Math.max(hidden, change - iterate.rounding) };
  }

  polish(f: ScalarFunction, iterate: Iterate, allowed: number): Iterate {
    if (iterate.truncation === Infinity) return iterate;
    const ritz = this.ritzAt(this.process.steps);
    const leaked = this.leak.ofHermitian(f, ritz, ritz.valuesOf(f));
    const best = this.refine(f, iterate, allowed - leaked);
    return { ...best, rounding: best.rounding + leaked };
  }

  ritzValues(): Complex[] {
    return this.ritzAt(this.process.steps).points();
  }

  private refine(f: ScalarFunction, iterate: Iterate, allowed: number): Iterate {
    const { truncation, rounding } = iterate;
    if (truncation + rounding <= allowed || rounding < truncation) return iterate;
    const ritz = this.refinedAt(this.process.steps);
    const spectral = ritz.valuesOf(f);
    // A value that was placed on a singular point must not leave it because its noise shrank.
    const placed = this.ritzAt(this.process.steps).valuesOf(f).placed;
    if (spectral.failures.length > 0 || spectral.placed.size < placed.size) return iterate;
    return { ...evaluate(ritz, spectral), truncation };
  }

  /** A Ritz value may hit a pole by chance. One that stays there is an eigenvalue. */
  private failed(f: ScalarFunction, spectral: SpectralValues): Iterate {
    const { steps, isInvariant, size } = this.process;
    const failure = f.failureAt(new Complex(spectral.points[spectral.failures[0]]));
    const hasStayed =
      steps > 1 &&
      [1, 2].every((back) => this.ritzAt(steps - back).valuesOf(f).failures.length > 0);
    if (isInvariant || hasStayed || failure.code === 'function/overflow') throw failure;
    return unusable(size);
  }
}

function coordinatesOf(ritz: HermitianRitz, spectral: SpectralValues): Vector | undefined {
  if (spectral.failures.length > 0) return undefined;
  const weighted = Vector.build(ritz.values.length, (i) =>
    spectral.value(i).mul(ritz.weights.at(i, 0)),
  );
  return ritz.vectors.apply(weighted);
}

/** Noise moves each Ritz value, and mixes each mode into the one where f is largest. */
function evaluate(ritz: HermitianRitz, spectral: SpectralValues): Iterate {
  const { noise, stretch } = ritz;
  const coordinates = coordinatesOf(ritz, spectral) ?? Vector.zeros(noise.length);
  const amplitudes = ritz.amplitudes();
  const sizes = noise.map((_, i) => spectral.size(i));
  const top = sizes.indexOf(largest(sizes));
  const own = amplitudes.map((weight, i) => weight * noise[i] * spectral.slopes[i]);
  const mixed = amplitudes.map(
    (weight, i) =>
      weight *
      Math.max(noise[top], Math.min(noise[i], 4 * noise[top])) *
      spectral.steepness(top, i),
  );
  const sums =
    Math.sqrt(noise.length) * coordinates.norm() + stretch * sizes[top] * Math.hypot(...amplitudes);
  const rounding =
    stretch * Math.max(Math.hypot(...own), Math.hypot(...mixed)) + 2 * EPSILON * sums;
  return { coordinates, truncation: 0, rounding, warnings: spectral.warnings() };
}

export class GeneralIterates implements Iterates {
  private readonly projectionAt = remembered((step) => ({
    matrix: new GeneralMatrix(this.process.projection(this.process.sizes[step]).stiffness),
    coordinates: new Map<ScalarFunction, Vector | undefined>(),
  }));
  private readonly twinsAt = remembered((step) => [1, 2].map((seed) => this.twin(step, seed)));

  private readonly eigenvaluesAt = remembered(
    (step) => eigen(this.projectionAt(step).matrix.matrix).values,
  );
  private readonly leak: Leak;

  constructor(private readonly process: RationalArnoldi) {
    this.leak = new Leak(process);
  }

  assess(f: ScalarFunction, lag: number): Iterate {
    const { steps, isInvariant, size } = this.process;
    const coordinates = this.coordinatesAt(f, steps);
    if (!coordinates && isInvariant) throw this.projectionAt(steps).matrix.failure(f);
    if (!coordinates) return unusable(size);
    const from = (step: number): number => distance(coordinates, this.coordinatesAt(f, step));
    const truncation = isInvariant ? 0 : errorFromChanges(from, steps, lag, coordinates.norm());
    const rounding = EPSILON * size * coordinates.norm();
    return { coordinates, truncation, rounding, warnings: [] };
  }

  polish(f: ScalarFunction, iterate: Iterate, allowed: number): Iterate {
    const { steps, basis } = this.process;
    const { matrix } = this.projectionAt(steps);
    const start = this.process.start().entries;
    const { value, error } = applyMeasured(
      f,
      start,
      matrix,
      this.twinsAt(steps),
      () => allowed / 2,
    );
    // A Ritz value that strays onto a cut leaves an imaginary part that is only error.
    const isStray =
      !basis.complex &&
      f.hasRealConstants &&
      value.imaginaryPart().norm() <= iterate.truncation + error;
    const isReal = isStray || !value.complex;
    return {
      coordinates: isStray ? value.realPart() : value,
      truncation: iterate.truncation,
      rounding: error + this.leak.ofGeneral(f, matrix.matrix, this.ritzValues(), value),
      warnings: [...matrix.warnings].filter((text) => !isReal || !text.includes('branch cut')),
    };
  }

  ritzValues(): Complex[] {
    return this.eigenvaluesAt(this.process.steps);
  }

  private coordinatesAt(f: ScalarFunction, step: number): Vector | undefined {
    const { matrix, coordinates } = this.projectionAt(step);
    const start = this.process.start(this.process.sizes[step]).entries;
    for (const route of coordinates.has(f) ? [] : routesFor(f))
      coordinates.set(f, coordinates.get(f) ?? matrix.apply(f, start, route));
    return coordinates.get(f);
  }

  /** The projection with other rounding errors, those of the products included. */
  private twin(step: number, seed: number): GeneralMatrix {
    const { matrix } = this.projectionAt(step).matrix.jittered(seed);
    const { scale, order } = this.process.operator;
    const noise = Vector.random(matrix.entries.length, seed, -0.5).times(
      (EPSILON * scale) / Math.sqrt(order),
    );
    return new GeneralMatrix(matrix.plus(new DenseMatrix(matrix.rows, noise)), 0.37 * seed);
  }
}
