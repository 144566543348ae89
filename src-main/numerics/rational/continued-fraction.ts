/** Continued fractions whose terms are constants and multiples of z in turn, after Stieltjes. */
import { Complex } from '../complex.js';
import type { Arithmetic, Numeric } from './arithmetic.js';

/** t₀ + 1/(t₁z + 1/(t₂ + …)) for an odd number of terms, and t₀z + 1/(t₁ + …) for an even one. */
export function evaluateContinued(terms: readonly Complex[], z: Complex): Complex {
  let sum = terms[terms.length - 1];
  for (let k = terms.length - 2; k >= 0; k--)
    sum = sum.inverse().add((terms.length - k) % 2 === 0 ? terms[k].mul(z) : terms[k]);
  return sum;
}

/** The coefficients of Π(z − root), the highest first. */
export function withRoots<T extends Numeric<T>>(
  roots: readonly Complex[],
  { from }: Arithmetic<T>,
): T[] {
  let coefficients = [from(Complex.ONE)];
  for (const root of roots.map(from)) {
    const old = coefficients;
    coefficients = [...old, from(Complex.ZERO)].map((term, k) =>
      k === 0 ? term : term.sub(old[k - 1].mul(root)),
    );
  }
  return coefficients;
}

/** Euclid's algorithm on top/bottom, highest coefficients first. `top` is as long, or longer by 1. */
export function euclid<T extends Numeric<T>>(top: readonly T[], bottom: readonly T[]): T[] {
  const terms: T[] = [];
  while (bottom.length > 0) {
    const [divisor, term] = [bottom, top[0].div(bottom[0])];
    const rest = top.map((entry, k) =>
      k < divisor.length ? entry.sub(term.mul(divisor[k])) : entry,
    );
    terms.push(term);
    [top, bottom] = [bottom, rest.slice(1)];
  }
  return terms;
}

/** The geometric mean of the moduli that are not 0. Dividing by it keeps coefficients in range. */
export function typicalSize(roots: readonly Complex[]): number {
  const logs = roots.filter(({ isZero }) => !isZero).map((root) => Math.log(root.abs()));
  return Math.exp(logs.reduce((sum, log) => sum + log, 0) / (logs.length || 1));
}

/** The function with these zeros and poles that has this value at the anchor. */
export interface Quotient {
  readonly zeros: readonly Complex[];
  readonly poles: readonly Complex[];
  readonly anchor: Complex;
  readonly value: Complex;
}

/** The degrees differ by at most 1. If the numerator's is lower, the first term is 0. */
export function quotientTerms<T extends Numeric<T>>(
  { zeros, poles, anchor, value }: Quotient,
  arithmetic: Arithmetic<T>,
): Complex[] {
  const { from, rounded } = arithmetic;
  const unit = typicalSize([...zeros, ...poles]);
  const shrunk = (z: Complex): Complex => z.scale(1 / unit);
  let gain = value;
  for (let k = 0; k < Math.max(zeros.length, poles.length); k++) {
    if (k < poles.length) gain = gain.mul(shrunk(anchor.sub(poles[k])));
    if (k < zeros.length) gain = gain.div(shrunk(anchor.sub(zeros[k])));
  }
  const top = withRoots(zeros.map(shrunk), arithmetic).map((term) => term.mul(from(gain)));
  const bottom = withRoots(poles.map(shrunk), arithmetic);
  const terms = euclid(top.length < bottom.length ? [from(Complex.ZERO), ...top] : top, bottom);
  return terms.map(rounded).map((term, k) => ((terms.length - k) % 2 === 0 ? shrunk(term) : term));
}
