/**
 * Rational approximations of exp(−x) in partial fractions (Gallopoulos and Saad, "Efficient
 * solution of parabolic equations by Krylov approximation methods", 1990, section 3).
 */
import { Complex } from '../complex.js';
import { DenseMatrix } from '../linalg/dense.js';
import type { Vector } from '../linalg/vector.js';
import { rootsOf } from '../polynomial/monomial.js';

/** constant + Σ residue/(x − pole). */
export interface PartialFractions {
  readonly constant: number;
  readonly terms: readonly { readonly residue: Complex; readonly pole: Complex }[];
}

/** A product of such sums. */
export type Rational = readonly PartialFractions[];

/**
 * The diagonal Padé approximant p(−x)/p(x), with one factor for each pole. A single sum over the
 * poles would lose five digits to cancellation at degree 8.
 */
export function padeExponential(degree: number): Rational {
  const p = [Complex.ONE];
  for (let k = 1; k <= degree; k++) {
    p.push(p[k - 1].scale((degree + 1 - k) / (k * (2 * degree + 1 - k))));
  }
  return rootsOf(p).map((pole) => ({ constant: -1, terms: [{ residue: pole.scale(-2), pole }] }));
}

/** Each row holds twice a residue and then its pole, for one of a conjugate pair. */
const DEGREE_14_PAIRS = [
  [55.75039731365018, -204.29503877977186, -5.623144174753179, 1.1940692161124744],
  [-93.86668388770067, 91.28748967754564, -5.089346797282161, 3.588824392283769],
  [46.996541555037084, -11.61676099858181, -3.9933713636530257, 6.004832090996047],
  [-9.61424200626061, -2.6419561388026267, -2.2697854309585637, 8.461738817586934],
  [0.7527220639783216, 0.6703673655663778, 0.20875692975382787, 10.991261566220942],
  [-0.018878125315864858, -0.03436961764458024, 3.7032734095759565, 13.656373192499188],
  [1.4308643141180185e-4, 2.872211332288141e-4, 8.897771518773311, 16.630984283471207],
];

/** Within 3.2e-12 of exp(−x) on [0, ∞), and far from it away from that axis. */
export const CHEBYSHEV_EXPONENTIAL: PartialFractions = {
  constant: 1.8321699852814e-12,
  terms: DEGREE_14_PAIRS.flatMap(([re, im, poleRe, poleIm]) =>
    [1, -1].map((side) => ({
      residue: new Complex(re / 2, (side * im) / 2),
      pole: new Complex(poleRe, side * poleIm),
    })),
  ),
};

/** r(H)·v, for an r that is real on the real axis. */
export function applyRational(r: Rational, h: DenseMatrix, v: Vector): Vector {
  let result = v;
  for (const { constant, terms } of r) {
    const right = new DenseMatrix(v.length, result);
    result = result.times(constant);
    for (const { residue, pole } of terms) {
      result = result.plus(h.shifted(pole.neg()).solve(right).entries, residue);
    }
  }
  return h.complex || v.complex ? result : result.realPart();
}
