/** Pieces from which the kinds build their outcomes. */
import type { NumericArray } from '../io/npy.js';
import type { Action } from '../numerics/krylov/problem.js';
import type { JudgedAction } from '../numerics/krylov/verdict.js';
import { Vector } from '../numerics/linalg/vector.js';
import type { Outcome } from './kind.js';

/** JSON has no infinity, so an error without any limit is reported as this. */
export const UNBOUNDED = 1e300;

export function arrayOf({ complex, data, length }: Vector, shape = [length]): NumericArray {
  return { type: complex ? 'complex128' : 'float64', shape, data };
}

export function spaceArrays(space: Action['space']): Record<string, NumericArray> {
  if (!space) return {};
  return {
    poles: arrayOf(Vector.of(space.poles)),
    ritzValues: arrayOf(Vector.of(space.ritzValues)),
  };
}

/** Without a `tolerance` to meet, the status is `ok` and the error says how good the result is. */
export function evidenceOf(
  action: Omit<JudgedAction, 'values' | 'errors'>,
  tolerance: number | undefined,
  warnings: readonly string[] = [],
): Omit<Outcome, 'arrays' | 'figures'> {
  const { method, reason, stop, products, solves = 0, factorizations = 0 } = action;
  const miss = tolerance === undefined || action.miss === undefined ? [] : [action.miss];
  return {
    status: miss.length === 0 ? 'ok' : 'not-converged',
    method,
    reason,
    stop,
    error: { size: Math.min(action.relativeError, UNBOUNDED), kind: action.errorKind },
    values: action.numbers ?? {},
    work: { products, solves, factorizations },
    warnings: [...miss, ...action.warnings, ...warnings],
    tolerance,
  };
}
