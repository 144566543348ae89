/**
 * The Fermi function on x ≥ 0 as ρ/(1 + ρ), with ρ the Carathéodory-Fejér approximation of exp(−x)
 * (Trefethen, Weideman and Schmelzer, "Talbot quadratures and rational approximations", 2006).
 */
import { Complex } from '../complex.js';
import { eigen, leastSquares, svd } from '../linalg/decompositions.js';
import { DenseMatrix } from '../linalg/dense.js';
import { fourierTransform } from '../linalg/fourier.js';
import { Vector } from '../linalg/vector.js';
import { rootsOf } from '../polynomial/monomial.js';
import type { Fractions, Term } from './fractions.js';

/** With more, the error would be below rounding. */
export const MAX_CHEBYSHEV_PAIRS = 7;
const POINTS = 1024;
const HANKEL_ORDER = 75;
/** x = STRETCH·(1 − t)/(1 + t) takes −1 < t ≤ 1 to x ≥ 0. */
const STRETCH = 9;

function stretched(angle: number): number {
  return STRETCH * Math.tan(angle / 2) ** 2;
}

/** Those in the upper half plane. */
function exponentialPoles(pairs: number): Complex[] {
  const samples = Float64Array.from({ length: POINTS }, (_, j) =>
    Math.exp(-stretched((2 * Math.PI * j) / POINTS)),
  );
  const series = fourierTransform(new Vector(samples)).realPart();
  const hankel = DenseMatrix.build(HANKEL_ORDER, HANKEL_ORDER, (i, j) =>
    i + j < HANKEL_ORDER ? series.at(i + j + 1) : Complex.ZERO,
  );
  const polynomial = svd(hankel)
    .right.column(2 * pairs)
    .toArray()
    .reverse();
  return rootsOf(polynomial)
    .sort((a, b) => b.abs() - a.abs())
    .slice(0, 2 * pairs)
    .map((q) => q.shift(-1).div(q.shift(1)))
    .map((ratio) => ratio.mul(ratio).scale(-STRETCH))
    .filter(({ im }) => im > 0);
}

/** With all poles, conjugates included. */
function exponentialFractions(pairs: number): { constant: number; terms: Term[] } {
  const poles = exponentialPoles(pairs);
  const points = Array.from({ length: POINTS }, (_, j) =>
    stretched((Math.PI * (j + 0.5)) / POINTS),
  );
  const columns = poles.flatMap((pole) => {
    const column = Vector.of(points.map((x) => pole.neg().shift(x).inverse()));
    return [column.realPart().times(2), column.imaginaryPart().times(-2)];
  });
  const { data } = leastSquares(
    DenseMatrix.fromColumns([...columns, Vector.ones(POINTS)]),
    new Vector(Float64Array.from(points, (x) => Math.exp(-x))),
  );
  const terms = poles.flatMap((pole, k) => {
    const residue = new Complex(data[2 * k], data[2 * k + 1]);
    return [
      { pole, residue },
      { pole: pole.conj(), residue: residue.conj() },
    ];
  });
  return { constant: data[columns.length], terms };
}

export function chebyshevFermi(pairs: number): Fractions {
  const { constant, terms } = exponentialFractions(pairs);
  const sumAt = (z: Complex, power: number): Complex =>
    terms.reduce(
      (sum, { pole, residue }) => sum.add(residue.div(z.sub(pole).pow(new Complex(power)))),
      Complex.ZERO,
    );
  // Its eigenvalues are the zeros of 1 + ρ. A step of Newton's method polishes each.
  const secular = DenseMatrix.build(terms.length, terms.length, (i, j) =>
    terms[i].residue.scale(-1 / (1 + constant)).add(i === j ? terms[i].pole : Complex.ZERO),
  );
  const poles = eigen(secular)
    .values.filter(({ im }) => im > 0)
    .map((z) =>
      z.add(
        sumAt(z, 1)
          .shift(1 + constant)
          .div(sumAt(z, 2)),
      ),
    );
  return {
    polynomial: [new Complex(constant / (1 + constant))],
    terms: poles.map((pole) => ({ pole, residue: sumAt(pole, 2).inverse().scale(2) })),
    isRealPart: true,
  };
}
