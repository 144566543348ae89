/** Chooses a method by predicted cost, and turns to the next when one falls short. */
import { InputError } from '../errors.js';
import { formatCount } from '../format.js';
import { largest } from '../rounding.js';
import { relayed, type Task } from '../task.js';
import { arnoldi } from './arnoldi.js';
import { planChebyshev, sumSeries, type ChebyshevPlan } from './chebyshev.js';
import { denseAction, denseFits, diagonalAction } from './dense-action.js';
import { lanczos } from './lanczos.js';
import { shortfall, type Action, type Problem } from './problem.js';
import { areExponentials } from './rays.js';

/** Up to this order a dense evaluation takes milliseconds, whatever the function. */
const SMALL_ORDER = 64;
/** A series that is longer than this is not worth trying before Lanczos. */
const MAX_SERIES_DEGREE = 2 ** 13;

interface Candidate {
  /** Why it is chosen, as a clause. */
  readonly reason: string;
  readonly run: (problem: Problem) => Task<Action>;
  /** It gives way to the next candidate after this many products. */
  readonly budget?: number;
}

/** Rough times in nanoseconds. Only their ratios matter. */
function predictedCosts({ matrix, enclosure, functions }: Problem): {
  product: number;
  dense: number;
} {
  const { rows, entries, complex } = matrix;
  const width = complex ? 3 : 1;
  const product = 2000 + width * (entries + 2 * rows);
  if (enclosure.isHermitian)
    return { product, dense: width * 0.3 * rows ** 3 + 30 * rows ** 2 * functions.length };
  const perEntry = areExponentials(functions)
    ? width * functions.length
    : 15 + 2 * functions.length;
  return { product: 100_000 + product + width * 20 * rows, dense: perEntry * rows ** 3 };
}

function chebyshevPlan(problem: Problem): ChebyshevPlan | undefined {
  const interval = problem.spectrum ?? problem.enclosure.real;
  const isSingular = problem.functions.some((f) =>
    f.singularities.some(({ at }) => at.im === 0 && at.re >= interval[0] && at.re <= interval[1]),
  );
  const plan = isSingular
    ? undefined
    : planChebyshev(problem, interval, !problem.spectrum, MAX_SERIES_DEGREE);
  return plan?.series.every(({ isResolved }) => isResolved) ? plan : undefined;
}

function* candidates(problem: Problem): Generator<Candidate> {
  const { matrix, enclosure, functions } = problem;
  const isFixed = problem.degree !== undefined;
  if (enclosure.isDiagonal && !isFixed) {
    yield {
      reason: 'the matrix is diagonal, so f is evaluated entry by entry',
      run: diagonalAction,
    };
    return;
  }
  const canBeDense = denseFits(problem) && !isFixed;
  const isIterable = enclosure.isHermitian || functions.every((f) => f.isAnalytic);
  const isDenseFirst = canBeDense && (matrix.rows <= SMALL_ORDER || !isIterable);
  if (isDenseFirst) {
    yield {
      reason: isIterable ? 'the matrix is small' : 'the function is not analytic',
      run: denseAction,
    };
    if (!isIterable) return;
  }
  const costs = predictedCosts(problem);
  const affordable = canBeDense
    ? Math.max(Math.ceil(costs.dense / costs.product), 2 * SMALL_ORDER)
    : undefined;

  if (enclosure.isHermitian) {
    const plan = chebyshevPlan(problem);
    const degree = largest(
      plan?.series.map((series) => series.degreeFor(problem.tolerance * series.size)) ?? [],
    );
    const isCheap =
      plan && (isFixed || degree <= Math.min(problem.maxProducts, affordable ?? Infinity));
    if (isCheap) {
      const reason = `the matrix is Hermitian, and a Chebyshev series of about ${formatCount(degree)} terms fits f on an interval around its spectrum`;
      yield { reason, run: (own) => sumSeries(own, plan, 'chebyshev') };
    }
    const reason = isCheap
      ? 'Lanczos adapts to the part of the interval that the spectrum fills'
      : 'the matrix is Hermitian, and no short series fits f on all of the interval around its spectrum';
    // Long before the products cost as much as a dense evaluation, the checks on T do.
    yield {
      reason,
      run: lanczos,
      budget: affordable && Math.min(affordable, Math.max(matrix.rows, 2 * SMALL_ORDER)),
    };
  } else {
    const form = areExponentials(functions)
      ? 'an exponential can be split into steps'
      : 'Arnoldi serves any analytic function';
    const budget =
      affordable &&
      (areExponentials(functions)
        ? affordable
        : Math.min(affordable, Math.max(matrix.rows / 2, 2 * SMALL_ORDER)));
    yield { reason: `the matrix is not Hermitian, and ${form}`, run: arnoldi, budget };
  }
  if (canBeDense && !isDenseFirst)
    yield { reason: 'the matrix is small enough for a dense evaluation', run: denseAction };
}

export function* automatic(problem: Problem): Task<Action & { readonly reason: string }> {
  let best: Action | undefined;
  let products = 0;
  const story: string[] = [];
  for (const { reason, run, budget = Infinity } of candidates(problem)) {
    const spent = products;
    const maxProducts = Math.floor(Math.min(budget, problem.maxProducts - spent));
    if (maxProducts < 1 && run !== denseAction) continue;
    let action: Action;
    try {
      action = yield* relayed(run({ ...problem, maxProducts }), (progress) => ({
        ...progress,
        products: spent + progress.products,
      }));
    } catch (error) {
      // A dense evaluation has seen the whole spectrum, so its verdict on f stands.
      if (error instanceof InputError && best?.method === 'dense') break;
      throw error;
    }
    products += action.products;
    story.push(`${story.length === 0 ? 'Chose' : 'Turned to'} ${action.method}: ${reason}.`);
    if (!best || shortfall(problem, action) < shortfall(problem, best)) best = action;
    if (shortfall(problem, action) <= 1 || problem.degree !== undefined) break;
    story.push(
      action.stop === 'step-limit'
        ? `It was not done after ${formatCount(action.products)} products.`
        : 'Rounding kept it from the tolerance.',
    );
  }
  if (!best) throw new Error('No method was tried.');
  return { ...best, products, reason: story.join(' ') };
}
