import { Complex } from '../complex.js';
import { EPSILON } from '../rounding.js';
import { expm1, sin } from './elementary.js';

const { ONE } = Complex;

export function factorial(n: number): number {
  let product = 1;
  for (let k = 2; k <= n && product < Infinity; k++) product *= k;
  return product;
}

/** Σ term_j, where term_j = term_(j−1)·ratio(j). */
function sumSeries(first: Complex, ratio: (j: number) => Complex): Complex {
  let sum = first;
  let term = first;
  for (let j = 1; term.abs() > (EPSILON / 8) * sum.abs(); j++) {
    term = term.mul(ratio(j));
    sum = sum.add(term);
  }
  return sum;
}

/** φ_k(z) = Σ z^j/(j + k)!. */
export function phi(order: number, z: Complex): Complex {
  if (order === 0) return z.exp();
  // The recurrence cancels for small arguments, and the series for large ones.
  if (z.abs() <= order) {
    return sumSeries(new Complex(1 / factorial(order)), (j) => z.scale(1 / (j + order)));
  }
  let value = expm1(z).div(z);
  for (let k = 1; k < order; k++) value = value.shift(-1 / factorial(k)).div(z);
  return value;
}

/** Beyond this real part the continued fraction converges within its terms. */
const ERF_SERIES_WIDTH = 1;
const ERFC_FRACTION_TERMS = 500;

export function erf(z: Complex): Complex {
  if (Math.abs(z.re) >= ERF_SERIES_WIDTH) return ONE.sub(erfc(z));
  const square = z.mul(z);
  const ratio = (j: number): Complex => square.scale(-(2 * j - 1) / (j * (2 * j + 1)));
  return sumSeries(z.scale(2 / Math.sqrt(Math.PI)), ratio);
}

export function erfc(z: Complex): Complex {
  if (Math.abs(z.re) < ERF_SERIES_WIDTH) return ONE.sub(erf(z));
  if (z.re < 0) return erfc(z.neg()).neg().shift(2);
  let fraction = z;
  for (let j = ERFC_FRACTION_TERMS; j >= 1; j--) fraction = z.add(new Complex(j / 2).div(fraction));
  const gaussian = z.mul(z).neg().exp();
  return gaussian.div(fraction.scale(Math.sqrt(Math.PI)));
}

/** B_2k/(2k·(2k − 1)), with B the Bernoulli numbers. */
const STIRLING = [1 / 12, -1 / 360, 1 / 1260, -1 / 1680, 1 / 1188, -691 / 360360, 1 / 156];
const STIRLING_FROM = 10;

export function gamma(z: Complex): Complex {
  if (z.im === 0 && Number.isInteger(z.re)) {
    return new Complex(z.re > 0 ? factorial(z.re - 1) : Infinity);
  }
  if (z.re < 0.5) {
    const whole = Math.round(z.re);
    const sine = sin(z.shift(-whole).scale(Math.PI)).scale(whole % 2 === 0 ? 1 : -1);
    return new Complex(Math.PI).div(sine.mul(gamma(ONE.sub(z))));
  }
  if (z.re < STIRLING_FROM) return gamma(z.shift(1)).div(z);
  const inverseSquare = z.mul(z).inverse();
  const correction = STIRLING.reduceRight(
    (sum, term) => sum.mul(inverseSquare).shift(term),
    Complex.ZERO,
  );
  const halfPower = z.pow(z.shift(-0.5).scale(0.5));
  const decay = z.neg().exp().mul(correction.div(z).exp());
  return halfPower
    .mul(decay)
    .mul(halfPower)
    .scale(Math.sqrt(2 * Math.PI));
}

/** The principal branch of the inverse of w·exp(w), by Halley's iteration. */
export function lambertW(z: Complex): Complex {
  const MAX_STEPS = 50;
  if (z.isZero || !z.isFinite) return z;
  let w = lambertGuess(z);
  for (let step = 0; step < MAX_STEPS && w.re !== -1; step++) {
    const residual = w.sub(z.mul(w.neg().exp()));
    const bend = w.shift(2).mul(residual).div(w.shift(1).scale(2));
    const change = residual.div(w.shift(1).sub(bend));
    w = w.sub(change);
    if (change.abs() <= EPSILON * w.abs()) break;
  }
  return w;
}

function lambertGuess(z: Complex): Complex {
  const fromBranchPoint = z.scale(Math.E).shift(1);
  if (z.abs() < 0.25) return z;
  if (fromBranchPoint.abs() < 5) {
    const p = fromBranchPoint.scale(2).sqrt();
    return p.div(p.scale(1 / 3).shift(1)).shift(-1);
  }
  const log = z.log();
  return z.abs() < 3 ? log.shift(1).scale(0.5) : log.sub(log.log());
}
