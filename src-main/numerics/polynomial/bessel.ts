import { Complex } from '../complex.js';
import { Vector } from '../linalg/vector.js';

/**
 * An order beyond which the terms exp(−z)·I_k(z) add up to less than exp(−digits), for Re z ≥ 0.
 * It follows from Cauchy's estimate on the best of many Bernstein ellipses.
 */
export function besselCutoff(z: Complex, digits: number): number {
  let best = Infinity;
  for (let s = 1e-9; s < 50; s *= 1.2) {
    const logMaximum = Math.hypot(z.re * Math.cosh(s), z.im * Math.sinh(s)) - z.re;
    best = Math.min(best, (logMaximum + digits - Math.log(-Math.expm1(-s))) / s);
  }
  return Math.ceil(best);
}

/**
 * exp(−z)·I_k(z) for k up to `cutoff` and Re z ≥ 0, by Miller's backward recurrence. The last few
 * values are inexact, so `cutoff` must lie where they are negligible.
 */
export function scaledBessel(z: Complex, cutoff: number): Vector {
  const values = Vector.zeros(cutoff + 1, z.im !== 0);
  let ratio = Complex.ZERO;
  for (let k = cutoff; k >= 1; k--) {
    const denominator = z.mul(ratio).shift(2 * k);
    ratio = z.div(denominator.isZero ? new Complex(k * Number.EPSILON) : denominator);
    values.set(k, ratio);
  }
  let value = Complex.ONE;
  let sum = value;
  values.set(0, value);
  for (let k = 1; k <= cutoff; k++) {
    value = value.mul(values.at(k));
    values.set(k, value);
    sum = sum.add(value.scale(2));
  }
  // exp(z) = I_0 + 2·Σ I_k fixes the common factor.
  return values.times(sum.inverse());
}
