/** Truncated power series. Running a formula on them differentiates it to any order. */
import { Complex } from '../complex.js';
import { fourierTransform } from '../linalg/fourier.js';
import { Vector } from '../linalg/vector.js';
import { EPSILON } from '../rounding.js';
import { interpret, Unrepresentable, type Algebra } from './algebra.js';
import type { Expression } from './expression.js';
import type { AnalyticFunction } from './functions.js';

const { ZERO, ONE } = Complex;

/** A sum this small beside its terms is taken to be an exact cancellation. */
const CANCELLED = 4 * EPSILON;
const MENDABLE = 0.25;
const CIRCLE_POINTS = 256;

/** Σ terms[k]·w^(low + k), with nothing known beyond. The first term is not zero. */
export interface Series {
  readonly low: number;
  readonly terms: readonly Complex[];
}

function trimmed(low: number, terms: readonly Complex[]): Series {
  const first = terms.findIndex((term) => !term.isZero);
  const skipped = first < 0 ? terms.length : first;
  return { low: low + skipped, terms: terms.slice(skipped) };
}

export function coefficient({ low, terms }: Series, power: number): Complex {
  return power < low ? ZERO : (terms.at(power - low) ?? Complex.NAN);
}

/** Σ weight(j)·a[j]·b[k − j] for j from `from` to k. */
function convolve(
  a: readonly Complex[],
  b: readonly Complex[],
  k: number,
  from: number,
  weight: (j: number) => Complex = () => ONE,
): Complex {
  let sum = ZERO;
  for (let j = from; j <= k; j++) {
    if (!a[j].isZero) sum = sum.add(a[j].mul(b[k - j]).mul(weight(j)));
  }
  return sum;
}

/** A list in which each term follows from those before it. */
function unfold(
  count: number,
  next: (k: number, earlier: readonly Complex[]) => Complex,
): Complex[] {
  const terms: Complex[] = [];
  for (let k = 0; k < count; k++) terms.push(next(k, terms));
  return terms;
}

class SeriesAlgebra implements Algebra<Series> {
  constructor(private readonly count: number) {}

  constant(value: Complex): Series {
    return trimmed(
      0,
      unfold(this.count, (k) => (k === 0 ? value : ZERO)),
    );
  }

  add(a: Series, b: Series, weight: Complex): Series {
    const low = Math.min(a.low, b.low);
    const end = Math.min(a.low + a.terms.length, b.low + b.terms.length);
    const terms = unfold(end - low, (k) => {
      const first = coefficient(a, low + k);
      const sum = first.add(coefficient(b, low + k).mul(weight));
      return sum.abs() < CANCELLED * first.abs() ? ZERO : sum;
    });
    return trimmed(low, terms);
  }

  scale(a: Series, factor: Complex): Series {
    return trimmed(
      a.low,
      a.terms.map((term) => term.mul(factor)),
    );
  }

  multiply(a: Series, b: Series): Series {
    const count = Math.min(a.terms.length, b.terms.length);
    return trimmed(
      a.low + b.low,
      unfold(count, (k) => convolve(a.terms, b.terms, k, 0)),
    );
  }

  divide(a: Series, b: Series): Series {
    if (b.terms.length === 0) throw new Unrepresentable();
    const count = Math.min(a.terms.length, b.terms.length);
    const terms = unfold(count, (k, earlier) =>
      a.terms[k].sub(convolve(b.terms, earlier, k, 1)).div(b.terms[0]),
    );
    return trimmed(a.low - b.low, terms);
  }

  exp(a: Series): Series {
    const u = this.taylorTerms(a);
    const terms = unfold(u.length, (k, earlier) =>
      k === 0 ? u[0].exp() : convolve(u, earlier, k, 1, (j) => new Complex(j / k)),
    );
    return trimmed(0, terms);
  }

  log({ low, terms: u }: Series): Series {
    if (low !== 0) throw new Unrepresentable();
    const terms = unfold(u.length, (k, earlier) => {
      if (k === 0) return u[0].log();
      return u[k].sub(convolve(u, earlier, k, 1, (j) => new Complex(1 - j / k))).div(u[0]);
    });
    return trimmed(0, terms);
  }

  power({ low, terms: u }: Series, exponent: Complex): Series {
    const newLow = exponent.scale(low);
    if (newLow.im !== 0 || !Number.isInteger(newLow.re)) throw new Unrepresentable();
    const terms = unfold(u.length, (k, earlier) => {
      if (k === 0) return u[0].pow(exponent);
      return convolve(u, earlier, k, 1, (j) => exponent.shift(1).scale(j).shift(-k)).div(
        u[0].scale(k),
      );
    });
    return trimmed(newLow.re, terms);
  }

  compose(f: AnalyticFunction, a: Series): Series {
    const [center = Complex.NAN, ...rest] = this.taylorTerms(a);
    const radius = f.smoothWithin?.(center) ?? 0;
    if (!(radius > 0)) throw new Unrepresentable();
    const onCircle = Vector.build(CIRCLE_POINTS, (j) =>
      f.value(center.add(Complex.polar(radius, (2 * Math.PI * j) / CIRCLE_POINTS))),
    );
    const outer = fourierTransform(onCircle).times(1 / CIRCLE_POINTS);
    const noise = (EPSILON * onCircle.norm()) / Math.sqrt(CIRCLE_POINTS);
    const isReal = center.im === 0 && f.value(center).im === 0;
    const inner = [ZERO, ...rest.map((term) => term.scale(1 / radius))];

    let terms = inner.map(() => ZERO);
    for (let power = inner.length - 1; power >= 0; power--) {
      const previous = terms;
      terms = unfold(inner.length, (k) => convolve(inner, previous, k, 0));
      const term = isReal ? new Complex(outer.at(power).re) : outer.at(power);
      if (term.abs() > noise) terms[0] = term;
    }
    terms[0] = f.value(center);
    return trimmed(0, terms);
  }

  mend(f: AnalyticFunction, a: Series, result: Series): Series {
    if (a.low !== 0 || result.low !== 0 || a.terms.length === 0) return result;
    const [first = Complex.NAN, ...rest] = result.terms;
    const value = f.value(a.terms[0]);
    // A larger difference means the other side of a cut, or a zero that must stay exact.
    const isClose = value.distance(first) <= MENDABLE * first.abs();
    return isClose ? { low: 0, terms: [value, ...rest] } : result;
  }

  private taylorTerms(a: Series): Complex[] {
    if (a.low < 0) throw new Unrepresentable();
    return unfold(Math.min(this.count, a.low + a.terms.length), (k) => coefficient(a, k));
  }
}

/** The series in w of the expression at z = center + scale·w^power, if it has one. */
export function expand(
  expression: Expression,
  center: Complex,
  scale: number,
  power: number,
  count: number,
): Series | undefined {
  const variable = unfold(count, (k) => (k === 0 ? center : new Complex(k === power ? scale : 0)));
  try {
    return interpret(expression, new SeriesAlgebra(count), trimmed(0, variable));
  } catch (error) {
    if (error instanceof Unrepresentable) return undefined;
    throw error;
  }
}
