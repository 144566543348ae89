/** Traces and diagonals of a small matrix from all its eigenvalues, and of a diagonal one of any size. */
import { Complex } from '../complex.js';
import { diagonalMeasured, GeneralMatrix } from '../dense/general.js';
import { SpectralValues } from '../dense/spectral-values.js';
import { formatCount } from '../format.js';
import { computeAction } from '../krylov/action.js';
import { allowedError, checkBudget, misfit } from '../krylov/problem.js';
import { hermitianEigen, hermitianEigenvalues } from '../linalg/decompositions.js';
import { DenseMatrix } from '../linalg/dense.js';
import { Vector } from '../linalg/vector.js';
import { EPSILON } from '../rounding.js';
import type { Task } from '../task.js';
import { noWork, type Diagonal, type Evidence, type Trace, type TraceProblem } from './problem.js';

const METHOD = 'dense';
const MAX_HERMITIAN_ORDER = 8000;
const MAX_GENERAL_ORDER = 2000;

/** How far a computed eigenvalue may be from the true one. The sweeps of QR leave the second part. */
export function eigenvalueRounding(
  { matrix, enclosure }: TraceProblem,
  eigenvalue: number,
): number {
  return EPSILON * (4 * enclosure.norm + 6 * Math.sqrt(matrix.rows) * Math.abs(eigenvalue));
}

function limitsOf({ matrix, enclosure }: TraceProblem): { order: number; bytes: number } {
  if (!enclosure.isHermitian) return { order: MAX_GENERAL_ORDER, bytes: 320 * matrix.rows ** 2 };
  return { order: MAX_HERMITIAN_ORDER, bytes: (matrix.complex ? 128 : 64) * matrix.rows ** 2 };
}

/** In rough nanoseconds, and infinite beyond the limits. */
export function denseTime(problem: TraceProblem, withVectors: boolean): number {
  const { matrix, enclosure, memory } = problem;
  const { order, bytes } = limitsOf(problem);
  if (enclosure.isDiagonal) return 0;
  if (matrix.rows > order || bytes > memory) return Infinity;
  const perEntry = enclosure.isHermitian
    ? (withVectors ? 0.25 : 0.1) * (matrix.complex ? 3 : 1)
    : 30;
  return perEntry * matrix.rows ** 3;
}

function requireSmall(problem: TraceProblem): void {
  const { order, bytes } = limitsOf(problem);
  const { rows } = problem.matrix;
  if (rows > order)
    throw misfit(
      METHOD,
      `it takes such matrices up to order ${formatCount(order)}, and this one has order ${formatCount(rows)}`,
      'Use auto.',
    );
  checkBudget(METHOD, bytes, problem.memory, 'or use the method auto');
}

function evidence(error: number, warnings: Iterable<string>): Evidence {
  return {
    method: METHOD,
    stop: 'converged',
    error,
    errorKind: 'estimate',
    work: noWork(),
    warnings: [...warnings],
  };
}

/** f at the eigenvalues, and how far rounding may have moved each value. */
function onSpectrum(
  problem: TraceProblem,
  eigenvalues: Float64Array,
): { heights: Vector; errors: Vector; warnings: string[] } {
  const { f } = problem;
  const uncertainty = (j: number): number => eigenvalueRounding(problem, eigenvalues[j]);
  const spectral = new SpectralValues(f, eigenvalues, uncertainty);
  if (spectral.failures.length > 0)
    throw f.failureAt(new Complex(spectral.points[spectral.failures[0]]));
  return {
    heights: Vector.build(eigenvalues.length, (j) => spectral.value(j)),
    errors: new Vector(
      spectral.slopes.map((slope, j) => slope * uncertainty(j) + 2 * EPSILON * spectral.size(j)),
    ),
    warnings: spectral.warnings(),
  };
}

export function* eigenvaluesOf(problem: TraceProblem): Task<Float64Array> {
  const { matrix, enclosure } = problem;
  if (enclosure.isDiagonal) return matrix.diagonal().realPart().data.sort();
  requireSmall(problem);
  yield { method: METHOD, products: 0 };
  return hermitianEigenvalues(matrix.toDense());
}

export function* denseDiagonal(problem: TraceProblem): Task<Diagonal> {
  const { matrix, enclosure, f } = problem;
  if (enclosure.isDiagonal) {
    const action = yield* computeAction(matrix, Vector.ones(matrix.rows), [f], METHOD, problem);
    return { ...evidence(action.errors[0], action.warnings), value: action.values[0] };
  }
  requireSmall(problem);
  yield { method: METHOD, products: 0 };
  if (!enclosure.isHermitian) {
    const general = new GeneralMatrix(matrix.toDense());
    const { value, error } = diagonalMeasured(f, general, (norm) => allowedError(problem, norm));
    return { ...evidence(error, general.warnings), value };
  }
  const { values, vectors } = hermitianEigen(matrix.toDense());
  const { heights, errors, warnings } = onSpectrum(problem, values);
  const [re, im] = [vectors.entries.realPart().data, vectors.entries.imaginaryPart().data];
  const weights = new DenseMatrix(
    matrix.rows,
    new Vector(re.map((part, k) => part ** 2 + im[k] ** 2)),
  );
  const error = weights.apply(errors).norm() + 4 * EPSILON * heights.norm();
  return { ...evidence(error, warnings), value: weights.apply(heights) };
}

export function traceOf({ value, error, ...rest }: Diagonal): Trace {
  return { ...rest, value: value.sum(), error: Math.sqrt(value.length) * error };
}

export function* denseTrace(problem: TraceProblem): Task<Trace> {
  const { enclosure } = problem;
  if (!enclosure.isHermitian) return traceOf(yield* denseDiagonal(problem));
  const eigenvalues = yield* eigenvaluesOf(problem);
  if (enclosure.isDiagonal) return { ...traceOf(yield* denseDiagonal(problem)), eigenvalues };
  const { heights, errors, warnings } = onSpectrum(problem, eigenvalues);
  return { ...evidence(errors.sum().re, warnings), value: heights.sum(), eigenvalues };
}
