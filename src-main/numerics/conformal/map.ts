/** What every conformal map offers, however it was found. */
import { Complex } from '../complex.js';
import { Vector } from '../linalg/vector.js';
import { EPSILON, largest } from '../rounding.js';
import { circlePoints, harmonicsOf, powerOfTwoFrom } from './periodic.js';

export type Side = 'interior' | 'exterior';

/** Between one side of a boundary and the same side of the unit circle, each with its edge. */
export interface ConformalMap {
  readonly method: 'closed-form' | 'schwarz-christoffel' | 'annular-sector' | 'double-layer';
  /** The capacity outside, and the conformal radius inside. */
  readonly scale: number;
  /** An estimate, relative to the circle's radius and to the region's diameter. */
  readonly error: number;
  /** Figures particular to the method. */
  readonly numbers?: Readonly<Record<string, number>>;
  readonly toDisc: (points: readonly Complex[]) => Complex[];
  readonly fromDisc: (points: readonly Complex[]) => Complex[];
}

/** `fromDisc` is ψ(w) = scale·w + c_0 + c_1/w + …, and `toDisc` is its inverse Φ. */
export interface ExteriorMap extends ConformalMap {
  /** The first so many of c_0, c_1, …. */
  readonly laurent: (count: number) => Complex[];
}

/** A Laurent series that ends. It has Faber polynomials of its own. */
export interface Laurent {
  readonly capacity: number;
  readonly terms: readonly Complex[];
}

/** The error of a formula that is exact but for rounding. */
export const ROUNDING = 16 * EPSILON;
/** Imaginary parts below this share of the largest entry are the rounding errors of a symmetry. */
const SYMMETRIC = 1e-13;
/** Aliased terms are smaller by exp(−this). */
const ALIASING = 40;

/** The same numbers, real if their imaginary parts are negligible beside them and `size`. */
export function realIfSymmetric(list: readonly Complex[], size = 0, ratio = SYMMETRIC): Complex[] {
  const level = ratio * Math.max(size, largest(list.map((z) => z.abs())));
  return list.every(({ im }) => Math.abs(im) <= level)
    ? list.map(({ re }) => new Complex(re))
    : [...list];
}

/** The first so many terms, without the zeros at their end. */
export function truncated(map: ExteriorMap, count: number): Laurent {
  const terms = realIfSymmetric(map.laurent(count), map.scale);
  const length = terms.findLastIndex((term) => term.abs() > EPSILON * map.scale) + 1;
  return { capacity: map.scale, terms: terms.slice(0, length) };
}

export function laurentAt({ capacity, terms }: Laurent, w: Complex): Complex {
  const inverse = w.inverse();
  const tail = terms.reduceRight((sum, term) => sum.mul(inverse).add(term), Complex.ZERO);
  return w.scale(capacity).add(tail);
}

/** From samples on a circle so near the unit one that the last term loses no digit. */
export function sampledLaurent(fromDisc: ConformalMap['fromDisc'], count: number): Complex[] {
  const logRadius = 2 / Math.max(count, 8);
  const size = powerOfTwoFrom(ALIASING / logRadius);
  const harmonics = harmonicsOf(Vector.of(fromDisc(circlePoints(size, Math.exp(logRadius)))));
  return Array.from({ length: count }, (_, k) =>
    harmonics.at((size - k) % size).scale(Math.exp(k * logRadius)),
  );
}

/** The map of the region that is scaled by `size`, turned by `turn` and moved to `origin`. */
export function placed(
  map: ExteriorMap,
  origin: Complex,
  size: number,
  turn: Complex,
): ExteriorMap {
  const factor = turn.scale(size);
  return {
    ...map,
    scale: size * map.scale,
    toDisc: (points) =>
      map.toDisc(points.map((z) => z.sub(origin).div(factor))).map((w) => w.mul(turn)),
    fromDisc: (points) =>
      map.fromDisc(points.map((w) => w.div(turn))).map((z) => z.mul(factor).add(origin)),
    laurent: (count) =>
      map.laurent(count).map((term, k) => {
        const turned = term.mul(factor).mul(turn.pow(new Complex(k)));
        return k === 0 ? turned.add(origin) : turned;
      }),
  };
}
