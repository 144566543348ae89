/** A set that holds the spectrum and leaves out the singular points of a function, for fitting on. */
import { Complex } from '../complex.js';
import type { ScalarFunction } from '../formula/scalar-function.js';
import { turningPoints } from '../formula/singularities.js';
import { Vector } from '../linalg/vector.js';
import type { Domain } from '../rational/fit.js';
import { EPSILON, smallest } from '../rounding.js';
import type { Pencil } from '../solvers/pencil.js';
import { solveOne } from '../solvers/solver.js';
import type { Progress, Task } from '../task.js';
import { chebyshevPoints, type Enclosure, type Interval } from './enclosure.js';
import { distanceToSpectrum } from './nearest.js';

/** An eigenvalue within this share of the norm from a point cannot be told from it. */
export const COINCIDENT = 64 * EPSILON;
/** This share of the estimated gap around a singular point is trusted to be empty. */
const TRUSTED_GAP = 0.7;
const EVEN_POINTS = 200;
/** Samples close in on an awkward point by this factor each. */
const CLUSTERING = 1.35;
/** They come within this share of the interval to a peak or a step. */
const NARROWEST_PEAK = 1e-7;

/** Splits the interval at each singular point of f, and keeps the parts that hold eigenvalues. */
export function* spectralPieces(
  f: ScalarFunction,
  interval: Interval,
  { pencil, enclosure }: { pencil: Pencil; enclosure: Enclosure },
  report: Progress,
): Task<Interval[]> {
  const { rows, complex } = pencil.matrix;
  const blur = COINCIDENT * enclosure.norm;
  const countBelow = (x: number): number | undefined => pencil.solver(new Complex(x))?.negatives();
  let pieces = [interval];
  for (const { at } of f.singularities) {
    if (at.im !== 0 || at.re < interval[0] - blur || at.re > interval[1] + blur) continue;
    const solver = pencil.solver(at);
    const start = Vector.random(rows, 1, -0.5).widened(complex);
    const distance = solver
      ? yield* distanceToSpectrum(start, (v) => solveOne(solver, v), report)
      : 0;
    const gap = distance > blur ? TRUSTED_GAP * distance : 0;
    if (gap === 0 && !f.value(at).isFinite) throw f.failureAt(at);
    const hasBelow = countBelow(gap > 0 ? at.re : at.re - blur) !== 0;
    const hasAbove = countBelow(gap > 0 ? at.re : at.re + blur) !== rows;
    pieces = pieces
      .flatMap(([low, high]): Interval[] => [
        [low, hasBelow ? Math.min(high, at.re - gap) : -Infinity],
        [hasAbove ? Math.max(low, at.re + gap) : Infinity, high],
      ])
      .filter(([low, high]) => low < high);
    pencil.expect([]);
  }
  return pieces;
}

/** Ascending points that crowd towards the ends, and around every likely peak and singularity. */
export function pointsFor(f: ScalarFunction, [low, high]: Interval): number[] {
  const width = high - low;
  const points = [...chebyshevPoints([low, high], EVEN_POINTS)];
  const singular = f.singularities.map(({ at }) => ({ at, floor: COINCIDENT / 16 }));
  const turning = turningPoints(f.expression).map((at) => ({ at, floor: NARROWEST_PEAK }));
  const seen = new Set<number>();
  for (const { at, floor } of [...singular, ...turning]) {
    const center = Math.max(low, Math.min(high, at.re));
    if (seen.has(center)) continue;
    seen.add(center);
    const least = Math.max(
      floor * width,
      8 * EPSILON * Math.abs(center),
      at.shift(-center).abs() / 20,
    );
    points.push(center);
    for (let offset = width / 4; offset > least; offset /= CLUSTERING)
      points.push(center - offset, center + offset);
  }
  return [...new Set(points)].filter((x) => x >= low && x <= high).sort((a, b) => a - b);
}

function between(points: readonly Complex[]): Complex[] {
  return points
    .slice(1)
    .flatMap((z, k) => [0.3, 0.7].map((share) => points[k].add(z.sub(points[k]).scale(share))));
}

function distanceTo([low, high]: Interval, x: number): number {
  return Math.max(0, low - x, x - high);
}

export function distanceToRectangle(
  { real, imaginary }: Pick<Enclosure, 'real' | 'imaginary'>,
  z: Complex,
): number {
  return Math.hypot(distanceTo(real, z.re), distanceTo(imaginary, z.im));
}

export function lineDomain(f: ScalarFunction, pieces: readonly Interval[]): Domain {
  const lists = pieces.map((piece) => pointsFor(f, piece));
  const asPoints = (list: Iterable<number>): Complex[] => Array.from(list, (x) => new Complex(x));
  return {
    samples: asPoints(new Set(lists.flat())),
    checks: lists.flatMap((list) => between(asPoints(list))),
    distance: (z) => smallest(pieces.map((piece) => Math.hypot(distanceTo(piece, z.re), z.im))),
  };
}

/** By the maximum principle, the boundary of the enclosure stands for all of it. */
export function rectangleDomain({ real, imaginary, norm }: Enclosure): Domain {
  const THINNEST = 1e-3;
  const [[left, right], [bottom, top]] = [real, imaginary].map(([low, high]) =>
    high - low > THINNEST * norm ? [low, high] : [low - THINNEST * norm, high + THINNEST * norm],
  );
  const corners = [
    new Complex(left, bottom),
    new Complex(right, bottom),
    new Complex(right, top),
    new Complex(left, top),
  ];
  const shares = [...chebyshevPoints([0, 1], EVEN_POINTS / 2)].reverse().slice(1);
  const samples = corners.flatMap((from, k) =>
    shares.map((share) => from.add(corners[(k + 1) % 4].sub(from).scale(share))),
  );
  return {
    samples,
    checks: between(samples),
    distance: (z) => distanceToRectangle({ real: [left, right], imaginary: [bottom, top] }, z),
  };
}
