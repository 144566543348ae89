/** Norms of polynomials on a region, and how near to best a Faber series is. */
import { Complex } from '../complex.js';
import { Vector } from '../linalg/vector.js';
import { composite, gaussLegendre, integrate } from '../quadrature.js';
import { largest } from '../rounding.js';
import type { Task } from '../task.js';
import { boundaryRule, pieceCount, pointAt, type Boundary } from './boundary.js';
import { following } from './outline.js';

/** A function that is cheaper for many points at once. */
export type Evaluator = (points: readonly Complex[]) => Task<Vector>;

const SAMPLES_PER_DEGREE = 40;
const [LEAST_SAMPLES, MOST_SAMPLES] = [2048, 16_384];
/** So many of the highest peaks are looked at closely, in rounds that each narrow the view. */
const [PEAKS, ROUNDS, NARROWING] = [8, 3, 8];
/** Between neighbouring nodes of a boundary rule, this one integrates the polynomial. */
const CHORD_RULE = gaussLegendre(6);
const MOST_RULE_POINTS = 8192;

/** Positions along the boundary that resolve a polynomial of this degree, corners included. */
export function samplePositions(boundary: Boundary, degree: number): number[] {
  const pieces = pieceCount(boundary);
  const total = Math.min(
    MOST_SAMPLES,
    Math.max(LEAST_SAMPLES, SAMPLES_PER_DEGREE * degree * pieces),
  );
  const each = Math.ceil(total / pieces);
  return Array.from({ length: each * pieces }, (_, k) => k / each);
}

/** The largest modulus on the boundary, and so on the region. */
export function* maximumNorm(
  boundary: Boundary,
  evaluate: Evaluator,
  degree: number,
): Task<number> {
  function* sizesAt(positions: readonly number[]): Task<number[]> {
    const values = yield* evaluate(positions.map((position) => pointAt(boundary, position)));
    return values.toArray().map((value) => value.abs());
  }
  const all = samplePositions(boundary, degree);
  const sizes = yield* sizesAt(all);
  let peaks = [...all.keys()]
    .filter((k) => sizes[k] >= following(sizes, k) && sizes[k] >= (sizes.at(k - 1) ?? 0))
    .sort((j, k) => sizes[k] - sizes[j])
    .slice(0, PEAKS)
    .map((k) => all[k]);
  let maximum = largest(sizes);
  const width = 2 * NARROWING + 1;
  for (let round = 1; round <= ROUNDS && peaks.length > 0; round++) {
    const offsets = Array.from(
      { length: width },
      (_, k) => ((k - NARROWING) * all[1]) / NARROWING ** round,
    );
    const near = yield* sizesAt(peaks.flatMap((peak) => offsets.map((offset) => peak + offset)));
    peaks = peaks.map((peak, j) => {
      const own = near.slice(j * width, (j + 1) * width);
      return peak + (offsets[own.indexOf(largest(own))] || 0);
    });
    maximum = Math.max(maximum, largest(near));
  }
  return maximum;
}

/** The 2-norms by arc length and by area. The latter is ∮ conj(P)·p dz/2i, where P′ = p. */
export function* squareNorms(
  boundary: Boundary,
  evaluate: Evaluator,
  degree: number,
): Task<{ line: number; area: number }> {
  const wanted = 'curve' in boundary ? Math.max(1024, 8 * degree) : 3 * degree + 20;
  const { points, steps } = boundaryRule(
    boundary,
    Math.min(wanted, Math.max(16, Math.ceil(MOST_RULE_POINTS / pieceCount(boundary)))),
  );
  const values = yield* evaluate(points);
  const squares = steps.reduce((sum, step, j) => sum + step.abs() * values.at(j).abs() ** 2, 0);
  if (boundary.isFlat) return { line: Math.sqrt(squares / 2), area: 0 };
  const chords = points.map((z, j) => following(points, j).sub(z));
  const between = yield* evaluate(
    points.flatMap((z, j) => CHORD_RULE.nodes.map((x) => z.add(chords[j].scale(x)))),
  );
  let [primitive, area] = [Complex.ZERO, 0];
  chords.forEach((chord, j) => {
    area += primitive.conj().mul(values.at(j)).mul(steps[j]).im / 2;
    CHORD_RULE.weights.forEach((weight, k) => {
      primitive = primitive.add(
        between
          .at(j * CHORD_RULE.nodes.length + k)
          .mul(chord)
          .scale(weight),
      );
    });
  });
  return { line: Math.sqrt(squares), area: Math.sqrt(Math.max(0, area)) };
}

/** Myers's τ*: the integral of |½ + exp(it) + … + exp(int)| over a period. */
export function kernelNorm(degree: number): number {
  const modulus = (x: number): number => {
    const t = Math.PI * x;
    const half = 2 * Math.sin(t / 2);
    const middle = (degree + 0.5) * t;
    return Math.hypot(Math.sin(middle), Math.cos(t / 2) - Math.cos(middle)) / half;
  };
  return 2 * Math.PI * integrate(composite(gaussLegendre(24), 8 * degree + 8), modulus);
}

/** Ellacott's bound on the norm of the projection onto this degree, from the boundary's rotation. */
export function lebesgueBound(rotation: number, degree: number): number {
  const CONSTANT = 1.773;
  return (rotation / Math.PI) * ((4 * Math.log(Math.max(1, degree))) / Math.PI ** 2 + CONSTANT);
}

/** The error of the truncated series is at most this many times that of the best polynomial. */
export function nearBestFactor(rotation: number, degree: number): number {
  return (
    1 +
    Math.min(lebesgueBound(rotation, degree), (rotation * kernelNorm(degree)) / (2 * Math.PI ** 2))
  );
}
