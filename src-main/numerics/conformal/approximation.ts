/** A truncated Faber series, with its bounds and its error as measured on the boundary. */
import type { Complex } from '../complex.js';
import type { ScalarFunction } from '../formula/scalar-function.js';
import { Vector } from '../linalg/vector.js';
import { smallest } from '../rounding.js';
import type { Task } from '../task.js';
import { totalRotation } from './boundary.js';
import { faberSums } from './faber.js';
import { truncated, type ExteriorMap, type Laurent } from './map.js';
import type { Mapped } from './mapping.js';
import { maximumNorm, nearBestFactor, squareNorms, type Evaluator } from './norms.js';
import { faberSeries, LevelCurves, type FaberSeries } from './series.js';

export const MAX_SERIES_DEGREE = 500;

export interface Approximation {
  readonly map: Mapped<ExteriorMap>;
  readonly laurent: Laurent;
  readonly series: FaberSeries;
  readonly degree: number;
  /** The largest |f|, and the largest |f − p|, on the region. */
  readonly size: number;
  readonly maxError: number;
  /** How far the boundary turns in all. No |F_j| exceeds this over π. */
  readonly rotation: number;
  /** The level curve through the nearest known singularity, or infinity. */
  readonly convergenceRadius: number;
}

/** Σ a_j·F_j. */
export function evaluator(laurent: Laurent, coefficients: Vector): Evaluator {
  return function* (points) {
    return (yield* faberSums(laurent, [coefficients], points))[0];
  };
}

export function valuesAt(f: ScalarFunction, points: readonly Complex[]): Vector {
  return Vector.of(points.map((z) => f.value(z)));
}

/** Without a `degree`, the least whose bound meets the tolerance, relative to the largest |f|. */
export function* approximate(
  f: ScalarFunction,
  map: Mapped<ExteriorMap>,
  goal: { readonly degree?: number; readonly tolerance: number },
): Task<Approximation> {
  const { boundary } = map;
  const series = yield* faberSeries(f, new LevelCurves(map.fromDisc), goal.degree);
  const rotation = totalRotation(boundary);
  const size = yield* maximumNorm(
    boundary,
    function* (points) {
      yield { method: 'faber', products: 0 };
      return valuesAt(f, points);
    },
    0,
  );
  const degree =
    goal.degree ??
    Math.min(
      MAX_SERIES_DEGREE,
      series.degreeFor((goal.tolerance * size * Math.PI) / (2 * rotation)),
    );
  const laurent = truncated(map, degree + 1);
  const sum = evaluator(laurent, series.upTo(degree));
  const maxError = yield* maximumNorm(
    boundary,
    function* (points) {
      return valuesAt(f, points).minus(yield* sum(points));
    },
    degree,
  );
  const radii = map.toDisc(f.singularities.map(({ at }) => at)).map((w) => w.abs());
  return {
    map,
    laurent,
    series,
    degree,
    size,
    maxError,
    rotation,
    convergenceRadius: smallest(radii.filter((radius) => radius > 1)),
  };
}

/** From the tail of the series. */
export function tailBound({ series, rotation }: Approximation, degree: number): number {
  return (rotation / Math.PI) * series.tail(degree);
}

/** The bounds of the series, and the norms of the last Faber polynomial. */
export function* factsOf(approximation: Approximation): Task<Record<string, number>> {
  const { map, laurent, series, degree, rotation, maxError, convergenceRadius } = approximation;
  const { radius, size } = series.level;
  const last = evaluator(laurent, Vector.unit(degree + 1, degree));
  const { line, area } = yield* squareNorms(map.boundary, last, degree);
  return {
    capacity: map.scale,
    degree,
    maxError,
    tailBound: tailBound(approximation, degree),
    aPrioriBound: ((rotation / Math.PI) * size * radius ** -degree) / (radius - 1),
    nearBestFactor: nearBestFactor(rotation, degree),
    ...(Number.isFinite(convergenceRadius) ? { convergenceRadius } : {}),
    totalRotation: rotation,
    maximumNorm: yield* maximumNorm(map.boundary, last, degree),
    lineNorm: line,
    areaNorm: area,
  };
}
