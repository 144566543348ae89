import type { Complex } from '../complex.js';
import { InputError } from '../errors.js';
import { formatNumber } from '../format.js';
import type { SparseMatrix } from '../linalg/sparse.js';
import { EPSILON } from '../rounding.js';

export type Interval = readonly [low: number, high: number];

/** A rectangle that holds the field of values of a matrix, and so its spectrum. */
export interface Enclosure {
  readonly real: Interval;
  readonly imaginary: Interval;
  /** An upper bound on the 2-norm. */
  readonly norm: number;
  readonly normOne: number;
  readonly isHermitian: boolean;
  readonly isDiagonal: boolean;
}

/** A skew part this small beside the norm is a rounding error of whoever built the matrix. */
const HERMITIAN_RATIO = 2 * EPSILON;

export function enclose(matrix: SparseMatrix): Enclosure {
  const { real, imaginary, normOne, normInfinity, isDiagonal } = matrix.handle.enclose();
  const norm = Math.sqrt(normOne) * Math.sqrt(normInfinity);
  if (!Number.isFinite(4 * norm)) {
    throw new InputError(
      'matrix/overflow',
      'The norm of the matrix overflows. Scale the matrix down.',
      ['matrix'],
    );
  }
  const isHermitian = Math.max(-imaginary[0], imaginary[1]) <= HERMITIAN_RATIO * norm;
  return {
    real,
    imaginary: isHermitian ? [0, 0] : imaginary,
    norm,
    normOne,
    isHermitian,
    isDiagonal,
  };
}

/** Refuses a matrix that is not Hermitian. `field` is where it came from. */
export function encloseHermitian(matrix: SparseMatrix, field: string): Enclosure {
  const enclosure = enclose(matrix);
  if (enclosure.isHermitian) return enclosure;
  const skew = Math.max(-enclosure.imaginary[0], enclosure.imaginary[1]) / enclosure.norm;
  throw new InputError(
    'matrix/not-hermitian',
    `The matrix is neither symmetric nor Hermitian: its skew part is ${formatNumber(skew, 2)} of its norm. Give both triangles, or average it with its conjugate transpose.`,
    [field],
  );
}

/** A number μ with ‖exp(s·rate·A)‖ ≤ exp(s·μ) for all s ≥ 0. */
export function growthBound({ real, imaginary }: Enclosure, rate: Complex): number {
  return (
    Math.max(...real.map((x) => rate.re * x)) + Math.max(...imaginary.map((y) => -rate.im * y))
  );
}

/** The extreme points of the Chebyshev polynomial of this degree, from `high` down to `low`. */
export function chebyshevPoints([low, high]: Interval, degree: number): Float64Array {
  return new Float64Array(degree + 1).map((_, j) => {
    const share = Math.sin((Math.PI * j) / (2 * degree)) ** 2;
    const rest = Math.sin((Math.PI * (degree - j)) / (2 * degree)) ** 2;
    return share <= 0.5 ? high - (high - low) * share : low + (high - low) * rest;
  });
}
