/** Checks on the points that a map is asked for, and on how it treats the boundary. */
import type { Complex } from '../complex.js';
import { InputError } from '../errors.js';
import { formatComplex } from '../format.js';
import { largest, smallest } from '../rounding.js';
import type { Task } from '../task.js';
import { arcPoints, cornersOf, curvePoints, outlineOf, type Boundary } from './boundary.js';
import type { ConformalMap, Side } from './map.js';
import { diameterOf, distanceTo, encloses, following, turnsOf } from './outline.js';

/** A point so near the boundary, relative to the diameter, lies on it. */
const ON_BOUNDARY = 1e-12;
const CURVE_LANDMARKS = 256;
const POINTS_PER_BATCH = 256;

function misplaced(field: string, index: number, point: Complex, where: string): InputError {
  return new InputError(
    'points/wrong-side',
    `Point ${index + 1}, ${formatComplex(point, 8)}, lies ${where}. Remove it, or map the other "side".`,
    [field],
  );
}

function wrongSide(side: Side): string {
  return side === 'interior' ? 'outside' : 'inside';
}

/** Whether a point lies on the wrong side beyond doubt. An outline only approximates a curve. */
export function wrongSideTest(boundary: Boundary, side: Side): (point: Complex) => boolean {
  if (boundary.isFlat) return () => false;
  const outline = outlineOf(boundary);
  const bends =
    'curve' in boundary
      ? turnsOf(outline).map(
          (turn, k) => Math.abs(turn) * following(outline, k).distance(outline[k]),
        )
      : boundary.arcs.map(
          (arc) => (arc.slope(0).abs() * Math.abs(arc.angle)) / arcPoints(arc).length ** 2,
        );
  const slack = ON_BOUNDARY * diameterOf(outline) + largest(bends);
  return (point) =>
    encloses(outline, point) === (side === 'exterior') && distanceTo(outline, point) > slack;
}

export function checkPoints(
  boundary: Boundary,
  side: Side,
  points: readonly Complex[],
  discPoints: readonly Complex[],
): void {
  const stray = points.findIndex(wrongSideTest(boundary, side));
  if (stray >= 0) throw misplaced('points', stray, points[stray], `${wrongSide(side)} the region`);
  const beyond = discPoints.findIndex((w) => overshoot(w, side) > ON_BOUNDARY);
  if (beyond >= 0)
    throw misplaced('discPoints', beyond, discPoints[beyond], `${wrongSide(side)} the unit circle`);
}

function overshoot(w: Complex, side: Side): number {
  return side === 'interior' ? w.abs() - 1 : 1 - w.abs();
}

/** The images show which points lie just across a curved boundary. */
export function checkImages(
  map: ConformalMap,
  side: Side,
  points: readonly Complex[],
  images: readonly Complex[],
): void {
  const ERROR_MARGIN = 100;
  const stray = images.findIndex(
    (w) => !(overshoot(w, side) <= Math.sqrt(ON_BOUNDARY) + ERROR_MARGIN * map.error),
  );
  if (stray >= 0 && map.error < 1 / ERROR_MARGIN)
    throw misplaced('points', stray, points[stray], `just ${wrongSide(side)} the region`);
}

export function* inBatches(
  method: string,
  evaluate: ConformalMap['toDisc'],
  points: readonly Complex[],
): Task<Complex[]> {
  const values: Complex[] = [];
  for (let first = 0; first < points.length; first += POINTS_PER_BATCH) {
    yield { method, products: 0, fraction: first / points.length };
    values.push(...evaluate(points.slice(first, first + POINTS_PER_BATCH)));
  }
  return values;
}

/** The least mean of |f′| on a stretch of the boundary, times the diameter. It is 2 or more for a disc. */
export function leastStretch(map: ConformalMap, boundary: Boundary): number {
  const landmarks =
    'curve' in boundary ? curvePoints(boundary.curve, CURVE_LANDMARKS) : cornersOf(boundary);
  const images = map.toDisc(landmarks);
  const ratios = landmarks.map(
    (z, k) => following(images, k).distance(images[k]) / following(landmarks, k).distance(z),
  );
  return smallest(ratios.filter(Number.isFinite)) * diameterOf(outlineOf(boundary));
}
