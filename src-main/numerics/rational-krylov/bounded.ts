/** A run on the optimal poles, whose error has an a priori bound if f is a Stieltjes function. */
import { allowedError, misfit, type Action, type Problem } from '../krylov/problem.js';
import { largest } from '../rounding.js';
import type { Task } from '../task.js';
import { likelyClass, provenClass } from './functions.js';
import { iterate, type Iteration } from './iteration.js';
import type { MatrixOperator } from './operator.js';
import { OptimalPoles } from './poles/optimal.js';
import { poleSequence } from './poles/strategy.js';
import { isClear, type Span } from './span.js';

/** The least count whose bound meets the tolerance. By Jensen, ‖f(A)b‖ ≥ f(bᴴAb) for ‖b‖ = 1. */
function sufficientCount(
  problem: Problem,
  operator: MatrixOperator,
  optimal: OptimalPoles,
  most: number,
): number {
  const { vector, functions } = problem;
  const norm = vector.norm();
  const mean = vector.dot(operator.apply(vector)).re / norm ** 2;
  const isEnough = (count: number): boolean =>
    functions.every(
      (f) => norm * optimal.bound(f, count) <= allowedError(problem, norm * f.at(mean).abs()) / 2,
    );
  let count = 1;
  while (count < most && !isEnough(count)) count++;
  return count;
}

export function* withOptimalPoles(
  problem: Problem,
  operator: MatrixOperator,
  span: Span,
  iteration: Omit<Iteration, 'poles'>,
): Task<Action> {
  if (!operator.hermitian || span.touches) {
    throw misfit(
      iteration.method,
      'optimal poles need a Hermitian definite matrix',
      'Use adaptive or nested poles.',
    );
  }
  const { functions, functionClass, degree, spectrum } = problem;
  const family = functionClass ?? likelyClass(functions, span);
  const optimal = new OptimalPoles(span, family, functions, degree !== undefined);
  const count = degree ?? sufficientCount(problem, operator, optimal, iteration.maxDimension - 1);
  const isOfClass = functions.every((f) => [family, 'cauchy'].includes(provenClass(f, span) ?? ''));
  // Gershgorin's theorem proves the far end of the interval, and the inertia the near one.
  const isEnclosed =
    !spectrum &&
    !operator.hasMass &&
    operator.pencil.capacity() > 0 &&
    isClear(operator, span, span.near);
  const poles = optimal.poles(count);
  const action = yield* iterate({
    ...iteration,
    degree: count,
    poles: poleSequence((k) => poles[k], count),
  });

  const bounds = functions.map((f) => problem.vector.norm() * optimal.bound(f, count));
  const norms = action.values.map((value) => value.norm());
  const bound = largest(bounds.map((size, j) => size / norms[j]));
  const stop = degree === undefined && action.stop === 'fixed-degree' ? 'converged' : action.stop;
  const hasBound =
    Number.isFinite(bound) && !operator.hasMass && (isOfClass || functionClass !== undefined);
  const reported = { ...action, stop, numbers: hasBound ? { aPrioriBound: bound } : undefined };
  const totals = bounds.map((size, j) => size + action.errors[j]);
  if (
    isOfClass &&
    isEnclosed &&
    totals.every((total, j) => total <= allowedError(problem, norms[j]))
  )
    return { ...reported, errors: totals, errorKind: 'bound' };
  if (!hasBound || (isOfClass && isEnclosed)) return reported;
  const condition = isOfClass
    ? 'the interval holds the spectrum'
    : `the function is of the ${family} class and the interval holds the spectrum`;
  return {
    ...reported,
    warnings: [...action.warnings, `The a priori bound holds only if ${condition}.`],
  };
}
