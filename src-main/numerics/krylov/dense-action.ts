/** f(A)b without iteration: for a small matrix, or a diagonal one of any size. */
import { applyMeasured, GeneralMatrix, type Measured } from '../dense/general.js';
import { HermitianMatrix } from '../dense/hermitian.js';
import { cutWarning } from '../dense/placement.js';
import { formatCount } from '../format.js';
import type { ScalarFunction } from '../formula/scalar-function.js';
import { Vector } from '../linalg/vector.js';
import { EPSILON } from '../rounding.js';
import type { Task } from '../task.js';
import {
  allowedError,
  misfit,
  requireMemory,
  shortfall,
  type Action,
  type Problem,
} from './problem.js';

const METHOD = 'dense';
const MAX_HERMITIAN_ORDER = 8000;
const MAX_GENERAL_ORDER = 4000;
/** Below this order a second perturbed copy costs little, and makes the error figure steadier. */
const TWO_TWINS_ORDER = 300;

function denseBytes({ matrix, enclosure }: Problem): number {
  const bytesPerEntry = enclosure.isHermitian ? (matrix.complex ? 160 : 80) : 320;
  return bytesPerEntry * matrix.rows ** 2;
}

function maxOrder({ enclosure }: Problem): number {
  return enclosure.isHermitian ? MAX_HERMITIAN_ORDER : MAX_GENERAL_ORDER;
}

export function denseFits(problem: Problem): boolean {
  return problem.matrix.rows <= maxOrder(problem) && denseBytes(problem) <= problem.memory / 2;
}

function* evaluateEach(
  problem: Problem,
  method: string,
  warnings: ReadonlySet<string>,
  evaluate: (f: ScalarFunction) => Measured,
): Task<Action> {
  const values: Vector[] = [];
  const errors: number[] = [];
  for (const f of problem.functions) {
    yield { method, products: 0, fraction: values.length / problem.functions.length };
    const { value, error } = evaluate(f);
    values.push(value);
    errors.push(error);
  }
  const stop = shortfall(problem, { values, errors }) <= 1 ? 'converged' : 'rounding-floor';
  return {
    method,
    stop,
    values,
    errors,
    errorKind: 'estimate',
    products: 0,
    warnings: [...warnings],
  };
}

export function* denseAction(problem: Problem): Task<Action> {
  const { matrix, vector } = problem;
  if (problem.enclosure.isDiagonal) return yield* diagonalAction(problem);
  if (matrix.rows > maxOrder(problem)) {
    throw misfit(
      METHOD,
      `it takes such matrices up to order ${formatCount(maxOrder(problem))}, and this one has order ${formatCount(matrix.rows)}`,
      'Use auto.',
    );
  }
  requireMemory(problem, METHOD, denseBytes(problem));
  yield { method: METHOD, products: 0 };
  if (problem.enclosure.isHermitian) {
    const hermitian = new HermitianMatrix(matrix.toDense());
    return yield* evaluateEach(problem, METHOD, hermitian.warnings, (f) =>
      hermitian.apply(f, vector),
    );
  }
  const general = new GeneralMatrix(matrix.toDense());
  const twins = (matrix.rows < TWO_TWINS_ORDER ? [1, 2] : [1]).map((seed) =>
    general.jittered(seed),
  );
  const allowed = (norm: number): number => allowedError(problem, norm);
  return yield* evaluateEach(problem, METHOD, general.warnings, (f) =>
    applyMeasured(f, vector, general, twins, allowed),
  );
}

export function diagonalAction(problem: Problem): Task<Action> {
  const { matrix, vector } = problem;
  requireMemory(problem, METHOD, 0);
  const diagonal = matrix.apply(Vector.ones(matrix.rows));
  const warnings = new Set<string>();
  return evaluateEach(problem, METHOD, warnings, (f) => {
    const errors = Vector.zeros(matrix.rows);
    const value = Vector.build(matrix.rows, (i) => {
      const z = diagonal.at(i);
      const factor = f.value(z);
      if (!factor.isFinite) throw f.failureAt(z);
      if (warnings.size === 0 && z.im === 0 && factor.im !== 0 && f.isOnCut(z.re))
        warnings.add(cutWarning(f, z.re));
      // The formula's own rounding acts like a change of the argument in its last digit.
      const isSingular = f.singularities.some(({ at }) => at.sub(z).isZero);
      const shifted = isSingular ? 0 : f.value(z.scale(1 + 2 * EPSILON)).distance(factor);
      errors.data[i] = (shifted + 2 * EPSILON * factor.abs()) * vector.at(i).abs();
      return factor.mul(vector.at(i));
    });
    return { value, error: errors.norm() };
  });
}
