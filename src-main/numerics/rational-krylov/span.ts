/** Where the spectrum lies, as seen from the point at which the poles begin. */
import { Complex } from '../complex.js';
import { eigen } from '../linalg/decompositions.js';
import { DenseMatrix } from '../linalg/dense.js';
import { Vector } from '../linalg/vector.js';
import { EPSILON, smallest } from '../rounding.js';
import type { Interval } from '../spectral/enclosure.js';
import type { Task } from '../task.js';
import type { Whereabouts } from './iterates.js';
import type { MatrixOperator, Operator } from './operator.js';
import { RationalArnoldi } from './process.js';
import { HermitianRitz } from './ritz.js';

/** The spectrum lies in `direction` from `origin`, and the poles on the other side. */
export interface Frame {
  readonly origin: number;
  readonly direction: 1 | -1;
}

/** The eigenvalues are at distances from `near` to `far`, and if it `touches`, at 0 too. */
export interface Span extends Frame {
  readonly near: number;
  readonly far: number;
  readonly touches: boolean;
}

/** An eigenvalue within this share of the norm from the origin is taken to lie on it. */
const TOUCHING = 16 * EPSILON;
/** How far behind the origin a semidefinite matrix is factored, as a share of its norm. */
const SETBACK = 1e-11;
const [FEWEST_STEPS, MOST_STEPS] = [3, 20];
/** Inverse iteration ends when a step gains less than this share of the distance. */
const SETTLED = 0.05;
const MAX_APPROACHES = 24;

export function pointAt({ origin, direction }: Frame, distance: number): Complex {
  return new Complex(origin + direction * distance);
}

/** The distances of an interval's ends from the origin, the lower first. */
export function distancesOf({ origin, direction }: Frame, [low, high]: Interval): Interval {
  return direction > 0 ? [low - origin, high - origin] : [origin - high, origin - low];
}

export function whereaboutsOf(span: Span): Whereabouts {
  const [first, second] = [span.near, span.far].map((distance) => pointAt(span, distance).re);
  return {
    interval: span.direction > 0 ? [first, second] : [second, first],
    isolated: span.touches ? [span.origin] : [],
  };
}

/**
 * Inverse iteration from a random start with a pole `setback` behind the origin. Returns the Ritz
 * values, and their least distance from the origin among those beyond `floor`.
 */
export function* inverseIteration(
  operator: Operator,
  frame: Frame,
  setback: number,
  floor: number,
): Task<{ nearest: number; values: Complex[] }> {
  const start = Vector.random(operator.order, 1, -0.5);
  const process = new RationalArnoldi(operator, new DenseMatrix(operator.order, start));
  const ritzValues = (): Complex[] =>
    operator.hermitian
      ? HermitianRitz.of(process).points()
      : eigen(process.projection().stiffness).values;
  const distanceOf = (z: Complex): number =>
    operator.hermitian ? frame.direction * (z.re - frame.origin) : z.shift(-frame.origin).abs();
  try {
    for (let before = Infinity; ;) {
      const values = ritzValues();
      const nearest = smallest(values.map(distanceOf).filter((distance) => distance > floor));
      const isSettled =
        process.steps >= FEWEST_STEPS + 2 * Number(setback > 0) &&
        Math.abs(before - nearest) <= SETTLED * Math.abs(nearest);
      if (isSettled || process.isInvariant || process.steps === MOST_STEPS)
        return { nearest, values };
      before = nearest;
      yield { method: 'rational', products: 0, ...operator.pencil.work };
      process.expand(pointAt(frame, -setback));
    }
  } finally {
    process.free();
  }
}

/** Whether the inertia shows no eigenvalue behind a point. Without a factor it is assumed. */
export function isClear({ pencil, order }: MatrixOperator, frame: Frame, distance = 0): boolean {
  if (pencil.capacity() === 0) return true;
  const negatives = pencil.solver(pointAt(frame, distance))?.negatives();
  return negatives === (frame.direction > 0 ? 0 : order);
}

function farEnd({ range, scale, hermitian }: MatrixOperator, frame: Frame): number {
  return hermitian ? distancesOf(frame, range)[1] : scale + Math.abs(frame.origin);
}

/** Nothing if a Hermitian matrix has eigenvalues behind the origin. */
export function* locate(operator: MatrixOperator, frame: Frame): Task<Span | undefined> {
  const far = farEnd(operator, frame);
  const floor = TOUCHING * operator.scale;
  const edge =
    operator.hasMass || !operator.hermitian ? -Infinity : distancesOf(frame, operator.range)[0];
  const isRegular = operator.hermitian
    ? isClear(operator, frame)
    : operator.pencil.solver(pointAt(frame, 0));
  if (isRegular && !operator.isSingularAt(pointAt(frame, 0))) {
    const { nearest } = yield* inverseIteration(operator, frame, 0, -Infinity);
    if (nearest > floor)
      return { ...frame, near: Math.max(edge, nearest / 2), far, touches: false };
    if (nearest < -floor) return undefined;
  }
  const setback = SETBACK * operator.scale;
  if (operator.hermitian && !isClear(operator, frame, -setback)) return undefined;
  const { nearest } = yield* inverseIteration(operator, frame, setback, 64 * floor);
  return { ...frame, near: Math.min(nearest, far) / 2, far, touches: true };
}

/**
 * For a function with no singular point: puts the origin about `reach` behind the spectrum, which it
 * approaches from a safe distance.
 */
export function* approach(operator: MatrixOperator, direction: 1 | -1, reach: number): Task<Span> {
  const zero = { origin: 0, direction };
  const [edge] = distancesOf(zero, operator.range);
  const behind = (distance: number): Frame => ({ origin: direction * distance, direction });
  let position = (operator.hasMass ? 0 : Math.max(0, edge)) - reach;
  if (!operator.hermitian) {
    const frame = behind(position);
    return { ...frame, near: reach, far: farEnd(operator, frame), touches: false };
  }
  for (let tries = 0; tries < MAX_APPROACHES && !isClear(operator, behind(position)); tries++)
    position = Math.min(edge - reach, -Math.abs(4 * position));
  let { nearest } = yield* inverseIteration(operator, behind(position), 0, -Infinity);
  for (let tries = 0; tries < MAX_APPROACHES && nearest > 3 * reach; tries++) {
    const closer = position + nearest - Math.max(reach, 2 * SETTLED * nearest);
    operator.expect([pointAt(zero, position), pointAt(zero, closer)]);
    if (!isClear(operator, behind(closer))) break;
    position = closer;
    ({ nearest } = yield* inverseIteration(operator, behind(position), 0, -Infinity));
  }
  const frame = behind(position);
  const proved = operator.hasMass ? 0 : edge - position;
  return {
    ...frame,
    near: Math.max(proved, 0.7 * nearest),
    far: farEnd(operator, frame),
    touches: false,
  };
}
