/** Chooses a method by predicted cost, and turns to the next when one falls short. */
import { formatCount } from '../format.js';
import { suitsRational } from '../rational-krylov/action.js';
import { largest } from '../rounding.js';
import type { Task } from '../task.js';
import { arnoldi } from './arnoldi.js';
import { Attempts, type Candidate } from './attempts.js';
import { planChebyshev, sumSeries, type ChebyshevPlan } from './chebyshev.js';
import { denseAction, denseFits, diagonalAction } from './dense-action.js';
import { faberCandidate } from './faber.js';
import { lanczos } from './lanczos.js';
import { narrowedChebyshev, suitsNarrowing } from './narrowed-chebyshev.js';
import type { Action, Problem } from './problem.js';
import { areExponentials } from './rays.js';
import { Rival } from './rival.js';

/** After a method has fallen short, the next may take so many nanoseconds whatever the first took. */
const PATIENCE_TIME = 2e10;
/** Up to this order a dense evaluation takes milliseconds, whatever the function. */
const SMALL_ORDER = 64;
/** A series that is longer than this is not worth trying before Lanczos. */
const MAX_SERIES_DEGREE = 2 ** 13;

/** Rough times in nanoseconds. Only their ratios matter. */
function predictedCosts({ matrix, enclosure, functions }: Problem): {
  /** A product within a short recurrence. */
  fused: number;
  /** The same with the work that Arnoldi adds, if the matrix is not Hermitian. */
  product: number;
  dense: number;
} {
  const { rows, entries, complex } = matrix;
  const width = complex ? 3 : 1;
  const fused = 2000 + width * 0.35 * (entries + 2 * rows);
  if (enclosure.isHermitian)
    return {
      fused,
      product: fused,
      dense: width * 0.3 * rows ** 3 + 30 * rows ** 2 * functions.length,
    };
  const perEntry = areExponentials(functions)
    ? width * functions.length
    : 15 + 2 * functions.length;
  return { fused, product: 100_000 + fused + width * 20 * rows, dense: perEntry * rows ** 3 };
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

function* polynomialCandidates(
  problem: Problem,
  affordable: number | undefined,
): Generator<Candidate> {
  const { matrix, enclosure, functions } = problem;
  if (!enclosure.isHermitian) {
    const { fused, product } = predictedCosts(problem);
    const quicker = faberCandidate(problem, fused, product);
    if (quicker) yield quicker;
    const isStepped = areExponentials(functions);
    const form = isStepped
      ? 'an exponential can be split into steps'
      : 'Arnoldi serves any analytic function';
    const most = isStepped ? Infinity : Math.max(matrix.rows / 2, 2 * SMALL_ORDER);
    const budget = affordable && Math.min(affordable, most);
    yield { reason: `the matrix is not Hermitian, and ${form}`, run: arnoldi, budget };
    return;
  }
  const plan = chebyshevPlan(problem);
  const degree = largest(
    plan?.series.map((series) => series.degreeFor(problem.tolerance * series.size)) ?? [],
  );
  const isCheap =
    plan &&
    (problem.degree !== undefined ||
      degree <= Math.min(problem.maxProducts, affordable ?? Infinity));
  if (isCheap) {
    const reason = `the matrix is Hermitian, and a Chebyshev series of about ${formatCount(degree)} terms fits f on an interval around its spectrum`;
    yield { reason, run: (own) => sumSeries(own, plan, 'chebyshev'), hasSuccessor: true };
  }
  if (!isCheap && suitsNarrowing(problem))
    yield {
      reason: 'the matrix is Hermitian, and a series on an estimate of its spectrum needs no basis',
      run: narrowedChebyshev,
      productTime: predictedCosts(problem).fused / 2,
      isOptional: true,
      hasSuccessor: true,
    };
  const reason = isCheap
    ? 'Lanczos adapts to the part of the interval that the spectrum fills'
    : 'the matrix is Hermitian, and no short series fits f on all of the interval around its spectrum';
  // Long before the products cost as much as a dense evaluation, the checks on T do.
  const budget = affordable && Math.min(affordable, Math.max(matrix.rows, 2 * SMALL_ORDER));
  yield { reason, run: lanczos, budget };
}

/** Polynomial methods first, for as long as rational Krylov does not promise to be quicker. */
function* iterative(
  problem: Problem,
  attempts: Attempts,
  affordable: number | undefined,
): Task<void> {
  const isRivalled = problem.degree === undefined && suitsRational(problem);
  const rival = isRivalled ? new Rival(problem) : undefined;
  const { product } = predictedCosts(problem);
  let isOpen = isRivalled;
  try {
    for (const candidate of polynomialCandidates(problem, affordable)) {
      if (attempts.isDone()) return;
      const stop = yield* attempts.try(
        candidate,
        (progress) => isOpen && !!rival?.overtakes(progress, candidate.productTime ?? product),
      );
      if (attempts.isDone()) return;
      if (!rival || !isOpen || (stop !== 'left' && candidate.hasSuccessor)) continue;
      if (
        stop !== 'left' &&
        !rival.beats(Math.max(PATIENCE_TIME, 20 * attempts.products * product))
      )
        continue;
      isOpen = false;
      const reason =
        stop === 'left'
          ? `about ${formatCount(rival.expected)} products or more lay ahead, and a few factorizations cost less`
          : 'its convergence hardly depends on the norm of the matrix';
      const ending = yield* attempts.try({
        reason,
        run: (own) => rival.run(own),
        isOptional: true,
      });
      if (['converged', 'invariant-subspace', 'rounding-floor'].includes(ending)) return;
      if (stop === 'left') yield* attempts.try({ ...candidate, reason: 'the poles did not serve' });
    }
  } finally {
    if (rival?.shortage)
      attempts.story.push(`${rival.shortage}, so rational Krylov was not tried.`);
    rival?.free();
  }
}

export function* automatic(problem: Problem): Task<Action> {
  const { matrix, enclosure, functions } = problem;
  const attempts = new Attempts(problem);
  const isFixed = problem.degree !== undefined;
  if (enclosure.isDiagonal && !isFixed) {
    yield* attempts.try({
      reason: 'the matrix is diagonal, so f is evaluated entry by entry',
      run: diagonalAction,
    });
    return attempts.result();
  }
  const canBeDense = denseFits(problem) && !isFixed;
  const isIterable = enclosure.isHermitian || functions.every((f) => f.isAnalytic);
  const isDenseFirst = canBeDense && (matrix.rows <= SMALL_ORDER || !isIterable);
  if (isDenseFirst) {
    const reason = isIterable ? 'the matrix is small' : 'the function is not analytic';
    yield* attempts.try({ reason, run: denseAction });
    if (attempts.isDone() || !isIterable) return attempts.result();
  }
  const costs = predictedCosts(problem);
  const affordable = Math.max(Math.ceil(costs.dense / costs.product), 2 * SMALL_ORDER);
  yield* iterative(problem, attempts, canBeDense ? affordable : undefined);
  // Where rounding is what stands in the way, a long dense evaluation is unlikely to do better.
  const isFutile = attempts.isAtFloor && costs.dense > PATIENCE_TIME / 4;
  if (canBeDense && !isDenseFirst && !attempts.isDone() && !isFutile)
    yield* attempts.try({
      reason: 'the matrix is small enough for a dense evaluation',
      run: denseAction,
    });
  return attempts.result();
}
