import type { Complex } from '../../complex.js';
import { isSameShift } from '../../solvers/pencil.js';
import type { RationalArnoldi } from '../process.js';

export interface PoleStrategy {
  /** After so many steps the poles repeat, or 1 if they never do. */
  readonly period: number;
  /** The next pole, and then those that are known to follow it. */
  next(process: RationalArnoldi, ritzValues: () => Complex[]): Complex[];
}

/** So many poles are announced, so that threads can factor them side by side. */
const LOOK_AHEAD = 8;

/** Real arithmetic takes a complex pole together with its conjugate. */
function withoutConjugates(poles: readonly Complex[]): Complex[] {
  const [kept, owed]: Complex[][] = [[], []];
  for (const pole of poles) {
    const partner = owed.findIndex((other) => isSameShift(other, pole));
    if (partner >= 0) owed.splice(partner, 1);
    else kept.push(pole);
    if (partner < 0 && pole.im !== 0) owed.push(pole.conj());
  }
  return kept;
}

/** The list over and over. One pole gives shift-and-invert, and 0 with ∞ the extended space. */
export function cyclicPoles(poles: readonly Complex[]): PoleStrategy {
  return {
    period: poles.length,
    next({ steps, basis }) {
      const list = basis.complex ? poles : withoutConjugates(poles);
      return list.map((_, k) => list[(steps + k) % list.length]);
    },
  };
}

/** Poles that are each used once, of which there may be only `count`. */
export function poleSequence(poleAt: (index: number) => Complex, count = Infinity): PoleStrategy {
  return {
    period: 1,
    next: ({ steps }) =>
      Array.from({ length: Math.max(1, Math.min(LOOK_AHEAD, count - steps)) }, (_, k) =>
        poleAt((steps + k) % count),
      ),
  };
}
