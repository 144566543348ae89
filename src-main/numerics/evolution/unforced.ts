/** With no forcing and a matrix that is Hermitian or i times one, the methods for f(A)b are fastest. */
import { Complex } from '../complex.js';
import { formatNumber } from '../format.js';
import { binary, call, constant } from '../formula/expression.js';
import { ScalarFunction } from '../formula/scalar-function.js';
import { computeAction } from '../krylov/action.js';
import { EPSILON } from '../rounding.js';
import type { Task } from '../task.js';
import { isRefusal } from '../errors.js';
import { endOf, overflow, type Evolution, type Problem, type System } from './problem.js';

/** The number c for which A/c is Hermitian, if that is 1 or i. */
export function hermitianFactor({ enclosure, matrix, mass }: System): Complex | undefined {
  if (mass) return undefined;
  if (enclosure.isHermitian) return Complex.ONE;
  const isSkew = Math.max(-enclosure.real[0], enclosure.real[1]) <= 2 * EPSILON * enclosure.norm;
  return isSkew && matrix.complex ? Complex.I : undefined;
}

export function* unforced(problem: Problem, factor: Complex): Task<Evolution> {
  const { system, initial, times, tolerance, absoluteTolerance, memory, maxProducts } = problem;
  const functions = times.map((time) => {
    const exponent = binary(constant(factor.scale(-time)), '*', { type: 'variable', name: 'z' });
    return new ScalarFunction(call('exp', exponent), `t = ${formatNumber(time)}`);
  });
  const matrix = factor.im === 0 ? system.matrix : system.matrix.scaled(factor.inverse());
  try {
    const settings = { tolerance, absoluteTolerance, memory, maxProducts };
    const action = yield* computeAction(matrix, initial, functions, 'auto', settings);
    system.count(action);
    const reason = `Without forcing, the solution is a function of a Hermitian matrix. ${action.reason ?? ''}`;
    return { ...action, reason: reason.trim() };
  } catch (error) {
    throw isRefusal(error, 'function/overflow') ? overflow(endOf(problem)) : error;
  } finally {
    if (matrix !== system.matrix) matrix.free();
  }
}
