/** The evidence of traces and diagonals, held against the tolerance. */
import { formatCount, formatNumber } from '../numerics/format.js';
import { allowedError, relativeError } from '../numerics/krylov/problem.js';
import { honestStop } from '../numerics/krylov/verdict.js';
import { addWork, noWork, type Evidence, type TraceSettings } from '../numerics/traces/problem.js';
import type { Outcome } from './kind.js';
import { UNBOUNDED } from './outcome.js';
import type { ErrorFigure } from './result.js';

/** `size` is the modulus of a trace, or the norm of a diagonal. */
export interface Sized extends Evidence {
  readonly size: number;
}

function errorFigure(
  { error, size, errorKind }: Sized,
  { confidence, absoluteTolerance }: TraceSettings,
): ErrorFigure {
  const chance = errorKind === 'probabilistic' ? { confidence } : {};
  if (error > size / 2 && error <= absoluteTolerance)
    return { size: error, kind: errorKind, ...chance, isAbsolute: true };
  const relative = relativeError(error, error < size / 2 ? size - error : size);
  return { size: Math.min(relative, UNBOUNDED), kind: errorKind, ...chance };
}

function explainMiss({ stop, remedy, work }: Sized, tolerance: number): string {
  const missed = `The tolerance ${formatNumber(tolerance)} was not reached`;
  if (remedy) return `${missed}. ${remedy}`;
  if (stop === 'step-limit')
    return `${missed} within ${formatCount(work.products)} products. Raise "maxProducts", or use the method auto.`;
  return `${missed}: this method can do no better here. Loosen the tolerance or, if the result is near 0, set "absoluteTolerance".`;
}

/** With several results, the one that is furthest from the tolerance speaks for all. */
export function judgeEstimates(
  results: readonly Sized[],
  settings: TraceSettings & { goal?: number },
  warnings: readonly string[],
): Omit<Outcome, 'arrays' | 'figures'> {
  const excess = ({ error, size }: Sized): number =>
    relativeError(error, allowedError(settings, size));
  const worst = results.reduce((a, b) => (excess(b) > excess(a) ? b : a));
  const isMet = excess(worst) <= 1;
  const miss = isMet || settings.goal === undefined ? [] : [explainMiss(worst, settings.tolerance)];
  const work = noWork();
  for (const result of results) addWork(work, result.work);
  return {
    status: miss.length === 0 ? 'ok' : 'not-converged',
    method: worst.method,
    reason: worst.reason,
    stop: isMet && worst.stop === 'step-limit' ? 'converged' : honestStop(worst.stop, isMet),
    error: errorFigure(worst, settings),
    values: worst.numbers ?? {},
    work,
    warnings: [
      ...new Set([...miss, ...results.flatMap((result) => result.warnings ?? []), ...warnings]),
    ],
    tolerance: settings.goal,
  };
}
