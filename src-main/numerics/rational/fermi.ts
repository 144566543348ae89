/**
 * Partial fractions for f(x) = 1/(1 + exp(x)), after Saad and Sidje ("Rational approximation to the
 * Fermi-Dirac function with applications in Density Functional Theory", 2009).
 */
import { Complex } from '../complex.js';
import { Basis } from '../linalg/basis.js';
import { svd, tridiagonalEigenEnds } from '../linalg/decompositions.js';
import { DenseMatrix } from '../linalg/dense.js';
import { Vector } from '../linalg/vector.js';
import { largest } from '../rounding.js';
import type { Interval } from '../spectral/enclosure.js';
import { jacobi } from './elliptic.js';
import { chebyshevFermi, MAX_CHEBYSHEV_PAIRS } from './fermi-chebyshev.js';
import { evaluateFractions, type Fractions } from './fractions.js';

export type FermiScheme = 'compressed' | 'continued-fraction' | 'chebyshev';

/** The continued fraction is this accurate before it is compressed. */
const SOURCE_ERROR = 1e-14;
/** The error of the compressed poles goes no lower. */
export const LEAST_FERMI_ERROR = 1e-13;
/** Beyond this reach in x, the fraction to be compressed takes too long to set up. */
export const MAX_REACH = 3e7;
export const MAX_FERMI_PAIRS = 5000;
const CHECK_POINTS = 4000;
/** A peak of the error may lie between two points. */
const SAMPLING_MARGIN = 1.02;

export function fermi(x: number): number {
  return x > 0 ? Math.exp(-x) / (1 + Math.exp(-x)) : 1 / (1 + Math.exp(x));
}

/** The fraction is 1/2 − x·Σ b²/(1 + x²λ²). */
interface Modes {
  readonly lambdas: Float64Array;
  readonly b: Float64Array;
}

function fractionModes(pairs: number): Modes {
  const off = Array.from(
    { length: 2 * pairs - 1 },
    (_, j) => 0.5 / Math.sqrt(4 * (j + 1) ** 2 - 1),
  );
  const { values, first } = tridiagonalEigenEnds(new Array<number>(2 * pairs).fill(0), off);
  return {
    lambdas: values.slice(pairs).reverse(),
    b: first
      .slice(pairs)
      .reverse()
      .map((entry) => entry * Math.SQRT1_2),
  };
}

function fractionsOf({ lambdas, b }: Modes): Fractions {
  const terms = Array.from(lambdas, (lambda, k) => ({
    pole: new Complex(0, 1 / lambda),
    residue: new Complex(-((b[k] / lambda) ** 2)),
  }));
  return { polynomial: [new Complex(0.5)], terms, isRealPart: true };
}

/** Projects the fraction on a rational Krylov space with Zolotarev's shifts for |x| ≤ `reach`. */
function compressed({ lambdas, b }: Modes, pairs: number, reach: number): Modes {
  const span = reach ** 2 + Math.PI ** 2;
  const basis = new Basis(lambdas.length, false);
  try {
    const images: Vector[] = [];
    let column = b;
    for (let j = 0; j < pairs; j++) {
      const shift =
        span * jacobi((j + 0.5) / pairs, Math.PI / Math.sqrt(span)).dn ** 2 - Math.PI ** 2;
      basis.append(new Vector(column.map((entry, k) => entry / (1 + shift * lambdas[k] ** 2))));
      column = basis.column(j).data;
      images.push(new Vector(column.map((entry, k) => entry * lambdas[k])));
    }
    const { values, right } = svd(DenseMatrix.fromColumns(images));
    return { lambdas: values, b: right.applyAdjoint(basis.project(new Vector(b))).data };
  } finally {
    basis.free();
  }
}

/** About how many pairs of poles reach this error for |x| ≤ `reach`. */
export function likelyPairs(scheme: FermiScheme, reach: number, error: number): number {
  if (scheme === 'chebyshev')
    return Math.min(MAX_CHEBYSHEV_PAIRS, Math.ceil(-Math.log(error) / 4.5));
  const pairs =
    scheme === 'compressed'
      ? (Math.log(Math.max(2, (4 * reach) / Math.PI)) * Math.log(4 / error)) / Math.PI ** 2
      : Math.sqrt((reach * Math.log(1 / error)) / 8);
  return Math.ceil(pairs);
}

/** Points of the range, evenly spaced near 0 and in geometric steps far from it. */
export function fermiPoints([low, high]: Interval, count: number): number[] {
  const [from, to] = [Math.asinh(low), Math.asinh(high)];
  return Array.from({ length: count }, (_, k) => Math.sinh(from + (k * (to - from)) / (count - 1)));
}

export function fermiErrorAt(fractions: Fractions, x: number): number {
  return Math.abs(evaluateFractions(fractions, new Complex(x)).re - fermi(x));
}

export interface FermiFit {
  readonly fractions: Fractions;
  /** The largest error over the range. */
  readonly error: number;
}

/** Builds the scheme's approximations for one range of x. */
export class FermiFitter {
  private readonly reach: number;
  private readonly points: readonly number[];
  private source: Modes | undefined;

  constructor(
    private readonly scheme: FermiScheme,
    range: Interval,
  ) {
    this.reach = Math.max(1, -range[0], range[1]);
    this.points = fermiPoints(range, CHECK_POINTS);
  }

  withPairs(pairs: number): FermiFit {
    const fractions = this.build(pairs);
    const errors = this.points.map((x) => fermiErrorAt(fractions, x));
    return { fractions, error: SAMPLING_MARGIN * largest(errors) };
  }

  /** The fewest poles that reach the target, or those at which the error stops falling. */
  within(target: number): FermiFit {
    const { scheme, reach } = this;
    const most = scheme === 'chebyshev' ? MAX_CHEBYSHEV_PAIRS : MAX_FERMI_PAIRS;
    const guess = likelyPairs(scheme, reach, Math.max(target, LEAST_FERMI_ERROR / 10));
    let pairs = Math.min(most, Math.max(1, guess - (scheme === 'compressed' ? 2 : 1)));
    let best = this.withPairs(pairs);
    while (best.error > target && pairs < most) {
      pairs += Math.ceil(pairs / 200);
      const fit = this.withPairs(pairs);
      if (!(fit.error < best.error)) break;
      best = fit;
    }
    return best;
  }

  private build(pairs: number): Fractions {
    if (this.scheme === 'chebyshev') return chebyshevFermi(pairs);
    if (this.scheme === 'continued-fraction') return fractionsOf(fractionModes(pairs));
    const needed = likelyPairs('continued-fraction', this.reach, SOURCE_ERROR) + pairs;
    if (!this.source || this.source.b.length < needed + 4) this.source = fractionModes(needed + 10);
    return fractionsOf(compressed(this.source, pairs, this.reach));
  }
}
