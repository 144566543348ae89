/**
 * Poles for Stieltjes functions of a positive definite matrix with its spectrum in [a, b], and
 * their a priori bounds (Massei and Robol, "Rational Krylov for Stieltjes matrix functions:
 * convergence and pole selection", 2020).
 */
import type { Interval } from '../spectral/enclosure.js';
import { jacobi } from './elliptic.js';

/** Laplace-Stieltjes functions are the completely monotonic ones, and include the Cauchy class. */
export type StieltjesClass = 'cauchy' | 'laplace';
export type PoleFamily = StieltjesClass | 'cauchy-kronecker';

/** The pole at `share` of the quarter period. At 1 it is the one nearest to the spectrum. */
function poleAt(share: number, [a, upper]: Interval, family: PoleFamily): number {
  // The Möbius maps degenerate on a single point.
  const b = Math.max(upper, 1.001 * a);
  if (share === 1) return family === 'cauchy' ? 0 : -a;
  if (family === 'laplace') return -b * jacobi(share, a / b).dn;
  const ratio = a / b;
  const sum = 1 + Math.sqrt(family === 'cauchy' ? 1 - ratio : (1 - ratio) * (1 + ratio));
  const [complement, offset] =
    family === 'cauchy' ? [ratio / sum ** 2, ratio / sum] : [ratio / sum, ratio ** 2 / sum];
  const { sn, dn } = jacobi(share, complement);
  const oneLessDn = ((1 - complement ** 2) * sn ** 2) / (1 + dn);
  return (b * (offset - sum * dn)) / oneLessDn;
}

/** The best `count` poles, from the spectrum outward. They serve only all together. */
export function optimalPoles(count: number, spectrum: Interval, family: PoleFamily): number[] {
  return Array.from({ length: count }, (_, j) => poleAt(1 - (j + 0.5) / count, spectrum, family));
}

/** Pole `index`, from 0, of an endless sequence that is distributed as the optimal poles are. */
export function nestedPole(index: number, spectrum: Interval, family: PoleFamily): number {
  return poleAt(1 - ((index * Math.SQRT1_2) % 1), spectrum, family);
}

/** The rate of Zolotarev's problem on an interval whose ends have this ratio. */
export function zolotarevRate(ratio: number): number {
  return Math.exp(-(Math.PI ** 2) / Math.log(4 * ratio));
}

/** Bounds ‖f(A)v − x‖/‖v‖ after `count` optimal poles. `size` is f(a) for Cauchy, f(0+) for Laplace. */
export function stieltjesBound(
  count: number,
  [a, b]: Interval,
  family: StieltjesClass,
  size: number,
): number {
  if (family === 'cauchy') return 8 * size * zolotarevRate((4 * b) / a) ** count;
  const gamma = 2.23 + (2 / Math.PI) * Math.log(4 * count * Math.sqrt(b / a / Math.PI));
  return 8 * gamma * size * zolotarevRate(b / a) ** (count / 2);
}

/** The same for a Kronecker sum, relative to ‖F‖. `size` is f(2a) or f(0+). */
export function kroneckerBound(
  count: number,
  [a, b]: Interval,
  family: StieltjesClass,
  size: number,
): number {
  if (family === 'laplace') return 2 * stieltjesBound(count, [a, b], family, size);
  return 4 * size * (1 + b / a) * zolotarevRate((2 * b) / a) ** count;
}
