/** Turns a formula in t into polynomial pieces that match it to rounding. */
import { Complex } from '../complex.js';
import { InputError } from '../errors.js';
import { formatCount, formatNumber } from '../format.js';
import { compile } from '../formula/compile.js';
import type { Expression } from '../formula/expression.js';
import { findLandmarks, MAX_LANDMARKS } from '../formula/landmarks.js';
import { evaluatePolynomial, interpolate } from '../polynomial/monomial.js';
import { gaussLegendre } from '../quadrature.js';
import { EPSILON, largest } from '../rounding.js';

import { ascending, firstIndex, Signal, type Piece } from './signal.js';

/** They avoid the ends of a piece, where the signal may jump or be 0/0. */
const NODES = gaussLegendre(13).nodes;
const MIDPOINTS = NODES.slice(1).map((x, k) => (x + NODES[k]) / 2);
/** A piece fits if it is this near, relative to its own values and their rounding. */
const ACCURACY = 32 * EPSILON;
/** Where the formula cancels, halving gains nothing. That is believed below this share of the peak. */
const NOISE = 1e-12;
const STALLED = 0.25;
/** A misfit above this share of the values is no noise, but the steep tail of a pulse. */
const RESOLVED = 1e-3;
/** Values below this share of the peak need no digits of their own. */
const NEGLIGIBLE = 1e-40;
/** Times closer than this share of their size cannot be told apart by the nodes. */
const BLUR = 4 * EPSILON;
const SHORTEST = 256 * EPSILON;
/** Near t = 0, halving ends at this share of the whole time. */
const DEEPEST = 1e-40;

const MAX_PIECES = 100_000;
/** Besides the landmarks, a fit is tested at so many even times. */
const GRID_POINTS = 2048;

function tooIntricate(): InputError {
  return new InputError(
    'signal/too-intricate',
    `The signal turns over ${formatCount(MAX_LANDMARKS)} times, or needs more than ${formatCount(MAX_PIECES)} polynomial pieces. Shorten the time, or give a smoother signal.`,
  );
}

class Fitter {
  readonly pieces: Piece[] = [];
  private readonly valueAt: (time: Complex) => Complex;
  private readonly values: Complex[];
  private readonly peak: number;

  constructor(
    expression: Expression,
    private readonly points: readonly number[],
    private readonly breaks: ReadonlySet<number>,
    private readonly end: number,
  ) {
    const compiled = compile(expression, ['t']);
    this.valueAt = (time) => compiled([time]);
    this.values = points.map((time) => this.valueAt(new Complex(time)));
    this.peak = largest([0, ...this.values.map((value) => value.abs()).filter(Number.isFinite)]);
  }

  cover(start: number, end: number, misfitBefore = Infinity): void {
    if (this.pieces.length > MAX_PIECES) throw tooIntricate();
    if (end - start <= Math.max(SHORTEST * end, DEEPEST * this.end)) {
      this.pieces.push(this.sliver(start, end));
      return;
    }
    const values = NODES.map((x) => this.finiteAt(start + x * (end - start)));
    const fit = { start, end, polynomial: interpolate(NODES, values), misfit: 0 };
    const misfit = this.misfitOf(fit);
    const size = largest(values.map((value) => value.abs()));
    const swing = largest(values.map((value) => value.distance(values[0])));
    const allowed = ACCURACY * (size + (swing * end) / (end - start)) + NEGLIGIBLE * this.peak;
    const isStalled = misfit <= NOISE * this.peak && misfit > STALLED * misfitBefore;
    // Near t = 0 a formula such as 1 − cos(t) may have no digit left.
    const isNoise = isStalled && (misfit < RESOLVED * size || end < this.end / MAX_PIECES);
    if (misfit <= allowed || isNoise) {
      // A jump is placed only to rounding, which matters for the area of a narrow pulse.
      const blurred = [start, end].reduce(
        (sum, time) => sum + (this.breaks.has(time) ? time : 0),
        0,
      );
      this.pieces.push({ ...fit, misfit: misfit + (EPSILON * size * blurred) / (end - start) });
      return;
    }
    const middle = start + (end - start) / 2;
    this.cover(start, middle, misfit);
    this.cover(middle, end, misfit);
  }

  /** A piece too short to halve, at a jump or a singular point. */
  private sliver(start: number, end: number): Piece {
    const values = [0.3, 0.7].map((x) => this.valueAt(new Complex(start + x * (end - start))));
    const [first = Complex.ZERO, second = first] = values.filter(({ isFinite }) => isFinite);
    return { start, end, polynomial: [first], misfit: first.distance(second) };
  }

  /** The tests at the ends reveal the tail of a pulse that lies in the next piece. */
  private misfitOf({ start, end, polynomial }: Piece): number {
    const { points, values } = this;
    const gap = (time: number, value = this.valueAt(new Complex(time))): number => {
      const x = new Complex((time - start) / (end - start));
      return value.isFinite ? value.distance(evaluatePolynomial(polynomial, x)) : 0;
    };
    const [low, high] = [start + BLUR * end, end - BLUR * end];
    const inner = MIDPOINTS.map((x) => start + x * (end - start));
    let misfit = largest([low, high, ...inner].map((time) => gap(time)));
    for (let k = firstIndex(points.length, (j) => points[j] > low); points[k] < high; k++)
      misfit = Math.max(misfit, gap(points[k], values[k]));
    return misfit;
  }

  private finiteAt(time: number): Complex {
    // A node may hit a removable singularity, as that of sin(t − 1)/(t − 1).
    for (const near of [time, time * (1 + BLUR)]) {
      const value = this.valueAt(new Complex(near));
      if (value.isFinite) return value;
    }
    throw new InputError(
      'signal/not-finite',
      `The signal is not finite at t = ${formatNumber(time)}. Check it for a division by zero or an overflow.`,
    );
  }
}

/** The signal from 0 to `end`. It may jump at the given times, and wherever its formula shows it. */
export function fitSignal(expression: Expression, end: number, jumps: readonly number[]): Signal {
  const landmarks = findLandmarks([expression], end);
  if (!landmarks.isComplete) throw tooIntricate();
  const grid = Array.from({ length: GRID_POINTS + 1 }, (_, k) => (end * k) / GRID_POINTS);
  const points = ascending([...grid, ...landmarks.list.flat()]);
  const breaks: number[] = [];
  for (const time of ascending([...jumps, ...landmarks.breaks.map(([, after]) => after)])) {
    if (
      time - (breaks.at(-1) ?? 0) > BLUR * time &&
      time > DEEPEST * end &&
      end - time > BLUR * end
    )
      breaks.push(time);
  }
  const fitter = new Fitter(expression, points, new Set(breaks), end);
  [...breaks, end].forEach((time, k) => {
    fitter.cover(k === 0 ? 0 : breaks[k - 1], time);
  });
  return new Signal(fitter.pieces, breaks);
}
