/**
 * f(A)b for Hermitian A from the Chebyshev series of f on an interval around the spectrum. It
 * needs no inner products, and its error is at most the tail of the series times ‖b‖.
 */
import { Complex } from '../complex.js';
import { cutWarning } from '../dense/placement.js';
import type { InputError } from '../errors.js';
import { formatCount, formatNumber } from '../format.js';
import { chebyshevSeries, type ChebyshevSeries } from '../polynomial/chebyshev-series.js';
import { chebyshevFamily, toOrthonormal } from '../polynomial/families.js';
import { FilterRecurrence } from '../polynomial/filter-recurrence.js';
import { binaryExponent, EPSILON, largest, ROUNDOFF } from '../rounding.js';
import { chebyshevPoints, type Interval } from '../spectral/enclosure.js';
import { estimateInterval } from '../spectral/interval.js';
import { relayed, type Task } from '../task.js';
import { FilterExpansion, SeriesExpansion, type Expansion } from './expansion.js';
import {
  allowedError,
  batchSize,
  misfit,
  relativeError,
  requireMemory,
  shortfall,
  vectorBytes,
  type Action,
  type Problem,
  type Stop,
} from './problem.js';

export type ChebyshevMethod = 'chebyshev' | 'filtered-cr';

const MAX_SAMPLED_DEGREE = 2 ** 18;
const MAX_EXPONENTIAL_DEGREE = 2 ** 23;
/** The run pauses about this often to report and to look at the norm of the result. */
const REPORTS = 12;
/** The kernel takes up to so many steps in one pass over the matrix. */
const SWEEP = 8;
/** ‖T_k(A)b‖ this far above ‖b‖ shows an eigenvalue outside the interval. */
const ESCAPE = 1.5;

export interface ChebyshevPlan {
  readonly interval: Interval;
  readonly series: readonly ChebyshevSeries[];
  /** Whether the interval is known to hold the spectrum. */
  readonly isProved: boolean;
}

/** Nothing if a function is not finite on the interval or needs too long a series. */
export function planChebyshev(
  problem: Problem,
  [low, high]: Interval,
  isProved: boolean,
  maxDegree = MAX_SAMPLED_DEGREE,
): ChebyshevPlan | undefined {
  // The recurrence divides by the width.
  const padding = Math.max(0, 1e-3 * Math.abs(high) - (high - low)) || (high === low ? 1e-100 : 0);
  const interval: Interval = [low - padding, high + padding];
  const series: ChebyshevSeries[] = [];
  for (const f of problem.functions) {
    const one = chebyshevSeries(
      f,
      interval,
      f.form?.name === 'exponential' ? MAX_EXPONENTIAL_DEGREE : maxDegree,
    );
    if (!one) return undefined;
    series.push(one);
  }
  return { interval, series, isProved };
}

/** Tries the proved enclosure first, and an estimated interval if that is too wide to serve. */
export function* chebyshev(problem: Problem, method: ChebyshevMethod): Task<Action> {
  const widen = ([low, high]: Interval): Interval =>
    method === 'chebyshev' ? [low, high] : [Math.min(0, low), Math.max(0, high)];
  const given = problem.spectrum ?? problem.enclosure.real;
  const plan = planChebyshev(problem, widen(given), !problem.spectrum);
  const isUsable =
    plan?.series.every(({ isResolved }) => isResolved) &&
    (method === 'chebyshev' || given[0] >= 0 || given[1] <= 0);
  const first =
    plan && (isUsable || problem.spectrum) ? yield* sumSeries(problem, plan, method) : undefined;
  if (first && (problem.spectrum || first.stop !== 'rounding-floor')) return first;
  if (problem.spectrum) throw unusable(problem, widen(given), method);

  let spent = first?.products ?? 0;
  const shifted = <T>(task: Task<T>): Task<T> =>
    relayed(task, (progress) => ({ ...progress, method, products: spent + progress.products }));
  const { interval, products } = yield* shifted(
    estimateInterval(problem.matrix, problem.enclosure, problem.functions),
  );
  spent += products;
  const tighter = planChebyshev(problem, widen(interval), false);
  if (!tighter) throw unusable(problem, widen(interval), method);
  const second = yield* shifted(sumSeries(problem, tighter, method));
  const better = first && shortfall(problem, first) < shortfall(problem, second) ? first : second;
  return { ...better, products: spent + second.products };
}

function unusable(problem: Problem, interval: Interval, method: string): InputError {
  const where = `[${interval.map((end) => formatNumber(end)).join(', ')}]`;
  for (const f of problem.functions) {
    const point = [...f.criticalPoints(...interval), ...chebyshevPoints(interval, 64)].find(
      (x) => !f.at(x).isFinite,
    );
    if (point === undefined) continue;
    const failure = f.failureAt(new Complex(point));
    if (failure.code === 'function/overflow') return failure;
    return misfit(
      method,
      `${f.label} is undefined at z = ${formatNumber(point)}, within the interval ${where} around the spectrum`,
      'Use lanczos or auto, or give a narrower "spectrum".',
    );
  }
  return misfit(
    method,
    `the series on ${where} would need more than ${formatCount(MAX_EXPONENTIAL_DEGREE)} terms`,
    'Use a shorter time, or method auto.',
  );
}

export function* sumSeries(
  problem: Problem,
  plan: ChebyshevPlan,
  method: ChebyshevMethod,
): Task<Action> {
  requireMemory(problem, method, 3 * vectorBytes(problem));
  const { matrix, vector } = problem;
  const [low, high] = plan.interval;
  if (method === 'filtered-cr' && low < 0 && high > 0) {
    throw misfit(method, 'the matrix has eigenvalues on both sides of 0', 'Use chebyshev or auto.');
  }
  const unit = 2 ** binaryExponent(high - low);
  const family = chebyshevFamily([low / unit, high / unit]);
  const coefficients = plan.series.map((series) => toOrthonormal(series.coefficients));
  const expansion =
    method === 'chebyshev'
      ? new SeriesExpansion(matrix, vector, family, unit, coefficients)
      : new FilterExpansion(matrix, vector, new FilterRecurrence(family, coefficients), unit);
  try {
    return yield* raiseDegree(problem, plan, expansion, method);
  } finally {
    expansion.free();
  }
}

function* raiseDegree(
  problem: Problem,
  plan: ChebyshevPlan,
  expansion: Expansion,
  method: ChebyshevMethod,
): Task<Action> {
  const scale = problem.vector.norm();
  const limit = problem.degree ?? problem.maxProducts;
  // Forcing the fit to be exact at 0 can double its error.
  const excess = method === 'chebyshev' ? scale : 2 * scale;
  const reach = Math.max(-plan.interval[0], plan.interval[1]);
  for (;;) {
    const { degree } = expansion;
    const norms = expansion.norms();
    const judged = plan.series.map((series, j) => {
      const truncation = excess * series.truncation(degree);
      const recurrence =
        EPSILON *
        Math.sqrt(degree + 1) *
        series.size *
        (method === 'chebyshev' ? 1 : Math.sqrt(degree + 1));
      const rounding =
        excess *
        (series.defect + recurrence + 2 * ROUNDOFF * reach * series.slopeGiven(norms[j] / scale));
      // Until the series settles, the norm of the result may be anything up to this.
      const room = Math.max(allowedError(problem, norms[j] + truncation) - rounding, rounding / 8);
      const isDone =
        truncation <= Math.max(allowedError(problem, norms[j]) - rounding, rounding / 8);
      return {
        error: truncation + rounding,
        wanted: isDone ? degree : Math.max(degree + 1, series.degreeFor(room / excess)),
      };
    });
    const errors = judged.map(({ error }) => error);
    const target = problem.degree ?? Math.min(limit, largest(judged.map(({ wanted }) => wanted)));
    if (degree > 0) {
      const error = largest(errors.map((size, j) => relativeError(size, norms[j])));
      yield { method, products: degree, error, fraction: degree / target };
    }
    if (degree === target) {
      const isReached = errors.every((error, j) => error <= allowedError(problem, norms[j]));
      const short: Stop =
        degree === limit || plan.series.some(({ isResolved }) => !isResolved)
          ? 'step-limit'
          : 'rounding-floor';
      const stop =
        problem.degree === undefined ? (isReached ? 'converged' : short) : 'fixed-degree';
      const isBound =
        plan.isProved && plan.series.every(({ isProved }) => isProved) && stop !== 'rounding-floor';
      return {
        method,
        stop,
        values: expansion.values(),
        errors,
        errorKind: isBound ? 'bound' : 'estimate',
        products: degree,
        warnings: cutWarnings(problem, plan),
      };
    }
    const steps = Math.min(
      target - degree,
      SWEEP * Math.ceil(Math.min(batchSize(problem.matrix), target / REPORTS) / SWEEP),
    );
    checkInside(
      expansion.advance(steps),
      steps,
      scale * (method === 'chebyshev' ? Math.SQRT2 : expansion.degree + 1),
      plan,
      method,
    );
  }
}

function checkInside(
  norms: Float64Array,
  steps: number,
  bound: number,
  plan: ChebyshevPlan,
  method: string,
): void {
  if (norms.length === steps && largest(norms) <= ESCAPE * bound) return;
  const where = `[${plan.interval.map((end) => formatNumber(end)).join(', ')}]`;
  throw misfit(
    method,
    `the matrix has eigenvalues outside ${where}`,
    'Give a wider "spectrum", or use lanczos or auto.',
  );
}

function cutWarnings({ functions }: Problem, { interval }: ChebyshevPlan): string[] {
  return functions.flatMap((f) =>
    interval
      .filter((end) => f.isOnCut(end))
      .slice(0, 1)
      .map((end) => cutWarning(f, end)),
  );
}
