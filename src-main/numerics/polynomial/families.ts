/**
 * Orthonormal polynomials with q_0 = 1 and t·q_k = b_(k+1)·q_(k+1) + a_k·q_k + b_k·q_(k−1), and the
 * expansion of exp(−σt) in them (Sheehan and Saad, "Computing exp(−τA)b by the filtered conjugate
 * residual algorithm", 2006).
 */
import { Complex } from '../complex.js';
import { Vector } from '../linalg/vector.js';
import type { Interval } from '../spectral/enclosure.js';
import { exponentialCoefficients } from './chebyshev-series.js';

export type FamilyName = 'chebyshev' | 'laguerre' | 'hermite';

export interface Family {
  /** a_k. */
  diagonal(k: number): number;
  /** b_k, for k ≥ 1. */
  offDiagonal(k: number): number;
  /** The coefficients of exp(−σt), or nothing if they do not die out within `MAX_TERMS`. */
  exponential(sigma: Complex): Vector | undefined;
}

const MAX_TERMS = 1e6;
/** Coefficients are carried down to exp(−this), since ‖q_k(A)b‖ can grow almost as fast. */
const DIGITS = 300;

function geometricTerms(first: Complex, ratio: (k: number) => Complex): Vector | undefined {
  const terms = [first];
  for (let k = 1; k < MAX_TERMS && terms[k - 1].isFinite; k++) {
    terms.push(terms[k - 1].mul(ratio(k)));
    if (terms[k].abs() < Math.exp(-DIGITS)) return Vector.of(terms);
  }
  return undefined;
}

/** The weight is exp(−t) on [0, ∞). */
export const LAGUERRE: Family = {
  diagonal: (k) => 2 * k + 1,
  offDiagonal: (k) => k,
  exponential(sigma) {
    const ratio = sigma.div(sigma.shift(1)).neg();
    return geometricTerms(sigma.shift(1).inverse(), () => ratio);
  },
};

/** The weight is exp(−(t − 1)²). Centred at 0 it would break the conjugate residual recurrence. */
export const HERMITE: Family = {
  diagonal: () => 1,
  offDiagonal: (k) => Math.sqrt(k / 2),
  exponential: (sigma) =>
    geometricTerms(sigma.mul(sigma).scale(0.25).sub(sigma).exp(), (k) =>
      sigma.scale(-1 / Math.sqrt(2 * k)),
    ),
};

/** Coefficients of T_k as coefficients of q_k = √2·T_k. */
export function toOrthonormal(coefficients: Vector): Vector {
  const scaled = coefficients.times(Math.SQRT1_2);
  scaled.set(0, coefficients.at(0));
  return scaled;
}

export function chebyshevFamily(interval: Interval): Family {
  const [low, high] = interval;
  return {
    diagonal: () => (low + high) / 2,
    offDiagonal: (k) => ((high - low) / 2) * (k === 1 ? Math.SQRT1_2 : 0.5),
    exponential(sigma) {
      const form = {
        name: 'exponential',
        weight: Complex.ONE,
        rate: sigma.neg(),
        offset: Complex.ZERO,
      } as const;
      const coefficients = exponentialCoefficients(form, interval, MAX_TERMS, DIGITS);
      return coefficients && toOrthonormal(coefficients);
    },
  };
}
