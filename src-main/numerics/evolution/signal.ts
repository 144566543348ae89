/** A scalar function of time as polynomial pieces, which the methods integrate exactly. */
import { Complex } from '../complex.js';
import {
  evaluatePolynomial,
  interpolate,
  recentred,
  type Polynomial,
} from '../polynomial/monomial.js';

export interface Piece {
  readonly start: number;
  readonly end: number;
  /** In (t − start)/(end − start). */
  readonly polynomial: Polynomial;
  /** How far the true signal may be from it. */
  readonly misfit: number;
}

export type Interpolation = 'linear' | 'hold' | 'cubic';

export function ascending(times: Iterable<number>): number[] {
  return [...new Set(times)].sort((s, t) => s - t);
}

/** The part of a piece between two times. */
export function partOf(piece: Piece, start: number, end: number): Piece {
  if (start === piece.start && end === piece.end) return piece;
  const length = piece.end - piece.start;
  const polynomial = recentred(
    piece.polynomial,
    (start - piece.start) / length,
    (end - start) / length,
  );
  return { start, end, polynomial, misfit: piece.misfit };
}

/** The first index below `count` that passes a test which all later ones pass too, or `count`. */
export function firstIndex(count: number, passes: (index: number) => boolean): number {
  let [low, high] = [0, count];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (passes(middle)) high = middle;
    else low = middle + 1;
  }
  return low;
}

export class Signal {
  constructor(
    /** They follow each other from time 0 on. */
    readonly pieces: readonly Piece[],
    /** The ascending times at which it jumps or has a corner. */
    readonly breaks: readonly number[] = [],
  ) {}

  static polynomial(polynomial: Polynomial, end: number): Signal {
    return new Signal([{ start: 0, end, polynomial, misfit: 0 }]);
  }

  /**
   * Samples at times that do not fall. A time that comes twice is a jump, and the first and the last
   * value go on beyond the samples.
   */
  static sampled(
    times: readonly number[],
    values: readonly Complex[],
    interpolation: Interpolation,
    end: number,
  ): Signal {
    const pieces: Piece[] = [];
    for (let k = -1; k < times.length; k++) {
      const from = k < 0 ? Math.min(0, times[0]) : times[k];
      const to = times.at(k + 1) ?? Math.max(end, from);
      if (Math.max(0, from) >= Math.min(end, to)) continue;
      const isHeld = k < 0 || k === times.length - 1 || interpolation === 'hold';
      const near = isHeld ? [Math.max(0, k)] : neighbours(times, k, interpolation === 'cubic');
      const polynomial = interpolate(
        near.map((j) => (times[j] - from) / (to - from)),
        near.map((j) => values[j]),
      );
      const whole = { start: from, end: to, polynomial, misfit: 0 };
      pieces.push(partOf(whole, Math.max(0, from), Math.min(end, to)));
    }
    return new Signal(
      pieces,
      pieces.slice(1).map(({ start }) => start),
    );
  }

  get isConstant(): boolean {
    return this.pieces.length === 1 && this.pieces[0].polynomial.length === 1;
  }

  /** At a jump, the value after it unless `before` is set. */
  at(time: number, before = false): Complex {
    const { start, end, polynomial } = this.pieces[this.indexAt(time, before)];
    return evaluatePolynomial(polynomial, new Complex((time - start) / (end - start)));
  }

  /** The coefficients in x of the signal at time + scale·x, just after `time`. */
  taylor(time: number, scale: number): Polynomial {
    return partOf(this.pieces[this.indexAt(time)], time, time + scale).polynomial;
  }

  /** The pieces, cut to lie between two times. */
  *between(from: number, to: number): Generator<Piece> {
    for (let k = this.indexAt(from); from < to && k < this.pieces.length; k++) {
      const piece = this.pieces[k];
      if (piece.start >= to) return;
      yield partOf(piece, Math.max(from, piece.start), Math.min(to, piece.end));
    }
  }

  /** The signal with each piece moved by so many of its misfits, away from zero. */
  moved(misfits: number): Signal {
    const pieces = this.pieces.map((piece) => {
      if (piece.misfit === 0) return piece;
      const [first, ...rest] = piece.polynomial;
      const amount = (first.re < 0 ? -misfits : misfits) * piece.misfit;
      return { ...piece, polynomial: [first.shift(amount), ...rest] };
    });
    return new Signal(pieces, this.breaks);
  }

  /** The integral of the misfit between two times. */
  misfitBetween(from: number, to: number): number {
    let sum = 0;
    for (const { start, end, misfit } of this.between(from, to)) sum += misfit * (end - start);
    return sum;
  }

  /** The first break after a time, or infinity. */
  nextBreak(time: number): number {
    const { breaks } = this;
    return breaks.at(firstIndex(breaks.length, (k) => breaks[k] > time)) ?? Infinity;
  }

  private indexAt(time: number, before = false): number {
    const { pieces } = this;
    return firstIndex(pieces.length - 1, (k) =>
      before ? pieces[k].end >= time : pieces[k].end > time,
    );
  }
}

/** The samples that shape the interval after sample k. None lies beyond a jump. */
function neighbours(times: readonly number[], k: number, isCubic: boolean): number[] {
  let [first, last] = [k, k + 1];
  for (let round = 0; isCubic && round < 2; round++) {
    if (last - first < 3 && first > 0 && times[first - 1] < times[first]) first--;
    if (last - first < 3 && last + 1 < times.length && times[last + 1] > times[last]) last++;
  }
  return Array.from({ length: last - first + 1 }, (_, j) => first + j);
}
