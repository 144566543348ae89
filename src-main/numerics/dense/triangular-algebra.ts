/**
 * Runs a formula on a triangular matrix, operation by operation. No step divides by a difference
 * of eigenvalues, so this suits defective and far from normal matrices.
 */
import { Complex } from '../complex.js';
import { interpret, Unrepresentable, type Algebra } from '../formula/algebra.js';
import type { ScalarFunction } from '../formula/scalar-function.js';
import { DenseMatrix } from '../linalg/dense.js';
import { native } from '../linalg/native.js';
import { Vector } from '../linalg/vector.js';

/** Square roots are taken until the matrix is this near to I. */
const LOG_RADIUS = 0.25;
/** Enough terms of the series for atanh, whose argument then has norm below 1/7. */
const LOG_TERMS = 10;
const MAX_ROOTS = 80;

function squareRoot(t: DenseMatrix): DenseMatrix {
  const roots = Vector.of(t.diagonal().map((z) => z.sqrt())).toComplex();
  const root = native.triangularSquareRoot(t.entries.toComplex().data, roots.data);
  return new DenseMatrix(t.rows, new Vector(root, true));
}

/** Inverse scaling and squaring, with log X = 2·atanh((X + I)⁻¹(X − I)). */
function logarithm(t: DenseMatrix): DenseMatrix {
  const sizes = t.diagonal().map((z) => Math.log(z.abs()));
  const meanLog = sizes.reduce((sum, size) => sum + size) / t.rows;
  if (!Number.isFinite(meanLog)) throw new Unrepresentable();

  let x = t.times(Math.exp(-meanLog));
  let roots = 0;
  for (; !(x.shifted(new Complex(-1)).normOne() <= LOG_RADIUS); roots++) {
    if (roots === MAX_ROOTS || !Number.isFinite(x.normOne())) throw new Unrepresentable();
    x = squareRoot(x);
  }
  const ratio = x.shifted(Complex.ONE).solve(x.shifted(new Complex(-1)));
  const square = ratio.multiply(ratio);
  let sum = DenseMatrix.identity(t.rows).times(1 / (2 * LOG_TERMS - 1));
  for (let k = LOG_TERMS - 2; k >= 0; k--)
    sum = sum.multiply(square).shifted(new Complex(1 / (2 * k + 1)));
  const log = sum
    .multiply(ratio)
    .times(2 ** (roots + 1))
    .toComplex();
  t.diagonal().forEach((z, i) => {
    log.set(i, i, z.log());
  });
  return log;
}

function triangularAlgebra(order: number): Algebra<DenseMatrix> {
  const identity = DenseMatrix.identity(order);
  return {
    constant: (value) => identity.times(value),
    add: (a, b, weight) => a.plus(b, weight),
    scale: (a, factor) => a.times(factor),
    multiply: (a, b) => a.multiply(b),
    divide: (a, b) => b.solve(a),
    exp: (a) => a.exponential(),
    log: logarithm,
    power(a, exponent) {
      if (exponent.im !== 0 || Math.abs(exponent.re) !== 0.5)
        return logarithm(a).times(exponent).exponential();
      return exponent.re > 0 ? squareRoot(a) : squareRoot(a).solve(identity);
    },
  };
}

/** f(T), or nothing if a step fails on the way, as one does at a removable singularity. */
export function formulaOfTriangle(
  f: ScalarFunction,
  triangle: DenseMatrix,
): DenseMatrix | undefined {
  try {
    const result = interpret(f.expression, triangularAlgebra(triangle.rows), triangle);
    return Number.isFinite(result.normOne()) ? result : undefined;
  } catch (error) {
    if (error instanceof Unrepresentable) return undefined;
    throw error;
  }
}
