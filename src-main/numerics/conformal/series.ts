/**
 * The Faber series of a function, from one Fourier transform on a level curve of the map (Ellacott,
 * "Computation of Faber series with application to numerical polynomial approximation in the complex
 * plane", 1983).
 */
import { Complex } from '../complex.js';
import { InputError } from '../errors.js';
import { formatComplex } from '../format.js';
import type { ScalarFunction } from '../formula/scalar-function.js';
import { Vector } from '../linalg/vector.js';
import { EPSILON, largest } from '../rounding.js';
import type { Task } from '../task.js';
import { realIfSymmetric, type ConformalMap } from './map.js';
import { encloses, following } from './outline.js';
import { circlePoints, harmonicsOf, periodicDerivative, powerOfTwoFrom } from './periodic.js';

export const MAX_FABER_DEGREE = 2000;
/** The level curves that are tried, from the outermost. */
const RADII = [1.1, 1.05, 1.025, 1.012, 1.006];
const [LEAST_SAMPLES, MOST_SAMPLES] = [512, 16_384];
/** Where f is this much larger than on the innermost curve, its rounding errors would swamp the series. */
const GROWTH = 8;
/** What is within so many rounding errors of the samples counts as zero. */
const SETTLED = 16;
/** Cauchy's theorem is tried at points this far beyond a level curve. */
const WITNESS_RADIUS = 1.25;

type Psi = ConformalMap['fromDisc'];

export class FaberSeries {
  /** `tails[k]` is the sum of |a_j| over j > k. */
  private readonly tails: Float64Array;

  constructor(
    readonly coefficients: Vector,
    /** The level curve on which f was sampled, and the largest |f| there. */
    readonly level: { readonly radius: number; readonly size: number },
    /** The rounding error of a sample. */
    readonly noise: number,
  ) {
    this.tails = new Float64Array(coefficients.length);
    for (let k = coefficients.length - 2; k >= 0; k--)
      this.tails[k] = this.tails[k + 1] + coefficients.at(k + 1).abs();
  }

  tail(degree: number): number {
    return this.tails.at(degree) ?? 0;
  }

  /** The least degree whose tail is at most `size`, or at rounding level. */
  degreeFor(size: number): number {
    return this.tails.findIndex((tail) => tail <= Math.max(size, this.noise / 4));
  }

  upTo(degree: number): Vector {
    return this.coefficients.view(0, degree + 1);
  }
}

/** The level curves of one map. Several functions share their points. */
export class LevelCurves {
  private readonly known = new Map<string, Complex[]>();

  constructor(readonly psi: Psi) {}

  at(radius: number, count: number): Complex[] {
    const key = `${radius} ${count}`;
    const points = this.known.get(key) ?? this.psi(circlePoints(count, radius));
    this.known.set(key, points);
    return points;
  }
}

/** Whether Cauchy's integral vanishes outside the curve, as it does if f is analytic inside. */
function obeysCauchy(
  points: readonly Complex[],
  values: readonly Complex[],
  witnesses: readonly Complex[],
  noise: number,
): boolean {
  const slopes = periodicDerivative(Vector.of(points.map((z) => z.sub(points[0]))));
  return witnesses.every((witness) => {
    const kernel = Vector.build(points.length, (j) => slopes.at(j).div(points[j].sub(witness)));
    const integral = kernel.conjugate().dot(Vector.of(values)).abs();
    return integral <= SETTLED * noise * kernel.norm() * Math.sqrt(points.length);
  });
}

/** That of f itself, and what the rounding of its argument adds. */
function noiseOf(points: readonly Complex[], values: readonly Complex[]): number {
  const errors = values.map((value, j) => {
    const slope = value.distance(following(values, j)) / points[j].distance(following(points, j));
    return value.abs() + slope * points[j].abs();
  });
  return EPSILON * largest(errors);
}

/** Nothing if f is not analytic within this level curve, or too nearly singular on it. */
function* seriesOn(
  f: ScalarFunction,
  curves: LevelCurves,
  radius: number,
  least: number,
): Task<FaberSeries | undefined> {
  for (let count = least; count <= MOST_SAMPLES; count *= 2) {
    yield { method: 'faber', products: 0 };
    const points = curves.at(radius, count);
    const values = points.map((z) => f.value(z));
    const noise = noiseOf(points, values);
    if (!Number.isFinite(noise)) return undefined;
    const harmonics = harmonicsOf(Vector.of(values));
    const middle = harmonics.view((7 * count) / 16, (9 * count) / 16).toArray();
    if (largest(middle.map((term) => term.abs())) > noise) continue;
    const witnesses = curves.psi(circlePoints(5, WITNESS_RADIUS * radius, 0.3));
    if (!obeysCauchy(points, values, witnesses, noise)) return undefined;
    const size = largest(values.map((value) => value.abs()));
    const terms = harmonics
      .view(0, count / 2)
      .toArray()
      .map((term, j) => term.scale(radius ** -j));
    return new FaberSeries(
      Vector.of(realIfSymmetric(terms, noise / EPSILON, EPSILON)),
      { radius, size },
      noise,
    );
  }
  return undefined;
}

function refusal(f: ScalarFunction, innermost: readonly Complex[]): InputError {
  const overflow = innermost.find((z) => f.value(z).abs() === Infinity);
  if (overflow) {
    return new InputError(
      'function/overflow',
      `${f.label} overflows at z = ${formatComplex(overflow)}, on the edge of the region. Check the sign in the formula, or scale the function.`,
      ['function'],
    );
  }
  const known = f.singularities.find(({ at }) => encloses(innermost, at));
  const cause = known
    ? `is singular at z = ${formatComplex(known.at)}, within or next to the region`
    : 'has a pole or a branch cut within or next to the region, or varies too fast there';
  return new InputError(
    'function/singular-in-region',
    `${f.label} ${cause}. A Faber series needs it analytic: give a region that stays clear.`,
    ['function'],
  );
}

/** It has coefficients up to `degree` at least. */
export function* faberSeries(
  f: ScalarFunction,
  curves: LevelCurves,
  degree = 0,
): Task<FaberSeries> {
  if (!f.isAnalytic) {
    throw new InputError(
      'function/not-analytic',
      `${f.label} is not analytic, so it has no Faber series. Write it without abs, sign or comparisons.`,
      ['function'],
    );
  }
  const least = Math.max(LEAST_SAMPLES, powerOfTwoFrom(4 * degree));
  const sizeOn = (points: readonly Complex[]): number =>
    largest(points.map((z) => f.value(z).abs()));
  const innermost = curves.at(RADII[RADII.length - 1], LEAST_SAMPLES);
  for (const radius of RADII) {
    const points = curves.at(radius, LEAST_SAMPLES);
    const isBarred = f.singularities.some(({ at }) => encloses(points, at));
    if (isBarred || !(sizeOn(points) <= GROWTH * sizeOn(innermost))) continue;
    const series = yield* seriesOn(f, curves, radius, least);
    if (series) return series;
  }
  throw refusal(f, innermost);
}
