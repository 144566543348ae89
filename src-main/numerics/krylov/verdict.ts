/** Holds a method's errors against the tolerance, and says in words what fell short. */
import { formatCount, formatNumber } from '../format.js';
import type { ScalarFunction } from '../formula/scalar-function.js';
import { largest } from '../rounding.js';
import { relativeError, shortfall, type Action, type Settings, type Stop } from './problem.js';

export interface JudgedAction extends Action {
  /** Why the tolerance was not reached, and what to do. Absent if it was. */
  readonly miss?: string;
  /** The largest error relative to the norm of its result. */
  readonly relativeError: number;
}

export type Goal = Pick<Settings, 'tolerance' | 'absoluteTolerance' | 'maxProducts'>;

/** The stop as the final error bears it out. */
export function honestStop(stop: Stop, meetsTolerance: boolean): Stop {
  if (meetsTolerance) return stop === 'rounding-floor' || stop === 'stagnated' ? 'converged' : stop;
  return stop === 'converged' || stop === 'invariant-subspace' ? 'rounding-floor' : stop;
}

/** Doubles below this lose digits. */
export const UNDERFLOW = 1e-300;

export function judge(
  action: Action,
  functions: readonly ScalarFunction[],
  computed: readonly ScalarFunction[],
  settings: Goal,
): JudgedAction {
  const norms = action.values.map((value) => value.norm());
  const overflowed = norms.findIndex((norm) => !Number.isFinite(norm));
  if (overflowed >= 0) throw functions[overflowed].resultOverflow();

  const meetsTolerance = shortfall(settings, action) <= 1;
  const relative = largest(
    action.errors.map((error, j) => {
      // The true norm is at least the computed one less the error. Zero is wrong by exactly 100%.
      if (norms[j] === 0) return error === 0 ? 0 : 1;
      return relativeError(error, error < norms[j] / 2 ? norms[j] - error : norms[j]);
    }),
  );
  const stop = honestStop(action.stop, meetsTolerance);
  const warnings = [...new Set(action.warnings)];
  const vanished = functions.find(
    (f, j) => norms[j] < UNDERFLOW && f.form?.name === 'exponential' && computed.includes(f),
  );
  if (vanished)
    warnings.push(
      `The result for ${vanished.label} underflows: it is zero, or nearly so, in double precision.`,
    );
  const miss = meetsTolerance
    ? undefined
    : explainShortfall({ ...action, stop }, relative, settings);
  return { ...action, stop, warnings, miss, relativeError: relative };
}

export function explainShortfall(
  { stop, products, space }: Pick<Action, 'stop' | 'products' | 'space'>,
  relative: number,
  { tolerance, maxProducts }: Pick<Settings, 'tolerance' | 'maxProducts'>,
): string {
  const missed = `The tolerance ${formatNumber(tolerance)} was not reached`;
  if (stop === 'fixed-degree')
    return `${missed} at the fixed degree. Raise the degree, or leave it out.`;
  if (stop === 'breakdown')
    return `${missed}: the series overflowed or broke down. Use more stages or a larger scale, or method auto.`;
  if (stop === 'stagnated')
    return `${missed}: the error stopped falling at about ${formatNumber(relative, 2)}. Loosen the tolerance, or try another method.`;
  if (stop === 'step-limit' && space && products < maxProducts)
    return `${missed} with ${formatCount(space.poles.length)} poles. Raise "maxDimension", choose other poles, or loosen the tolerance.`;
  if (stop === 'step-limit') {
    const remedy =
      products >= maxProducts
        ? 'Raise "maxProducts", or loosen the tolerance.'
        : 'Loosen the tolerance, or try another method.';
    return `${missed} within ${formatCount(products)} products. ${remedy}`;
  }
  const level =
    relative < 1 ? `about ${formatNumber(relative, 2)} of the result` : 'as large as the result';
  return `${missed}: rounding errors are ${level}. Loosen the tolerance or, if the result is tiny beside the vector, set "absoluteTolerance".`;
}
