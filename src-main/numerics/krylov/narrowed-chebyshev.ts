/**
 * A Chebyshev series for a function that is singular within the enclosure, on an estimated interval
 * that leaves the singularity out. It takes twice the products of Lanczos, but keeps no basis.
 */
import { smallest } from '../rounding.js';
import type { Interval } from '../spectral/enclosure.js';
import { estimateInterval } from '../spectral/interval.js';
import { relayed, type Task } from '../task.js';
import { planChebyshev, sumSeries } from './chebyshev.js';
import { misfit, type Action, type Problem } from './problem.js';

const METHOD = 'chebyshev';
/** Below this order the basis of Lanczos stays in cache. */
const LEAST_ORDER = 50_000;
/** With more entries in a row, two products cost more than storing a vector. */
const MOST_ENTRIES = 8;
/** Finding the interval takes about this share of all products. */
const SEARCH_SHARE = 0.25;
/**
 * On an even spectrum, k Lanczos steps find a condition number below k². One this many times
 * larger shows an isolated eigenvalue, which costs Lanczos little and a series much.
 */
const ISOLATION = 9;
const MAX_DEGREE = 2 ** 16;

export function suitsNarrowing({ matrix, functions, degree, spectrum }: Problem): boolean {
  return (
    degree === undefined &&
    spectrum === undefined &&
    matrix.rows >= LEAST_ORDER &&
    matrix.entries <= MOST_ENTRIES * matrix.rows &&
    functions.every((f) => f.isAnalytic && f.singularities.length > 0)
  );
}

export function* narrowedChebyshev(problem: Problem): Task<Action> {
  const { matrix, enclosure, functions, maxProducts } = problem;
  const unsuited = misfit(METHOD, 'an eigenvalue is too near a singularity', 'Use lanczos.');
  const check = ([low, high]: Interval, steps: number): void => {
    const gaps = functions
      .flatMap((f) => f.singularities)
      .map(({ at }) => Math.hypot(Math.max(0, low - at.re, at.re - high), at.im));
    const isEven = high - low <= ISOLATION * steps ** 2 * smallest(gaps);
    if (!isEven || steps > SEARCH_SHARE * maxProducts) throw unsuited;
  };
  const search = estimateInterval(matrix, enclosure, functions, check);
  const { interval, products } = yield* relayed(search, (progress) => ({
    ...progress,
    fraction: SEARCH_SHARE,
  }));
  const plan = planChebyshev(problem, interval, false, MAX_DEGREE);
  if (!plan?.series.every(({ isResolved }) => isResolved)) throw unsuited;

  const series = sumSeries({ ...problem, maxProducts: maxProducts - products }, plan, METHOD);
  const action = yield* relayed(series, (progress) => ({
    ...progress,
    products: products + progress.products,
    fraction:
      (products + progress.products) / (products + progress.products / (progress.fraction ?? 1)),
  }));
  return { ...action, products: products + action.products };
}
