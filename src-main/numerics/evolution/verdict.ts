/** Holds a solution's errors against the tolerance, and says in words what fell short. */
import { formatCount, formatNumber } from '../format.js';
import { judge, type JudgedAction } from '../krylov/verdict.js';
import type { Evolution, Goal, System } from './problem.js';

export type JudgedEvolution = JudgedAction & Pick<Evolution, 'ritzValues'>;

/** Where the advice for f(A)b does not fit. */
function adviceFor({ stop, numbers = {} }: Evolution, isSpent: boolean): string | undefined {
  if (stop === 'breakdown') return ': the steps are unstable. Shorten them, or use method auto.';
  if (stop === 'fixed-degree' && 'steps' in numbers)
    return ' with these steps. Refine them, or leave them to the tolerance.';
  if (stop !== 'step-limit' || isSpent) return undefined;
  return 'dimension' in numbers
    ? ` with spaces of dimension ${formatCount(numbers.dimension)}. Raise "maxDimension", try another method, or loosen the tolerance.`
    : ': finer steps would take too many products. Raise "maxProducts", loosen the tolerance, or use method auto.';
}

function unconfirmed(dimension: number, { tolerance }: Goal): string {
  return `The tolerance ${formatNumber(tolerance)} could not be confirmed. The error leaves out fast oscillations, and the entries of the matrix do not rule out that some are weakly damped. A space of dimension ${formatCount(dimension)} would show them: raise "maxDimension", or use a method without a shift.`;
}

/** The values are finite. */
export function judgeEvolution(evolution: Evolution, system: System, goal: Goal): JudgedEvolution {
  const { work, operator } = system;
  const warnings = [...evolution.warnings, ...operator.pencil.warnings];
  const values = evolution.values.map((value) => value.narrowed());
  const judged = judge({ ...evolution, ...work, values, warnings }, [], [], goal);
  const advice = adviceFor(evolution, work.products >= goal.maxProducts);
  if (evolution.revealingSize && !judged.miss)
    return { ...judged, stop: 'step-limit', miss: unconfirmed(evolution.revealingSize, goal) };
  if (!advice || !judged.miss) return judged;
  const miss = `The tolerance ${formatNumber(goal.tolerance)} was not reached${advice}`;
  return { ...judged, miss };
}
