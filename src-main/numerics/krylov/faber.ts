/** f(A)b by Faber polynomials of a region around the spectrum, with no inner products. */
import { truncated } from '../conformal/map.js';
import { surveyGeneral } from '../spectral/survey.js';
import { relayed, type Task } from '../task.js';
import type { Candidate } from './attempts.js';
import { DEFAULT_TERMS, faberExponential } from './faber-exponential.js';
import { plannedProducts } from './faber-march.js';
import { ellipseWithin, surround } from './faber-region.js';
import { sumFaberSeries } from './faber-series.js';
import { FaberStepper } from './faber-step.js';
import { misfit, type Action, type Problem } from './problem.js';
import { areExponentials, raysOf } from './rays.js';

/** Below this order, Arnoldi's inner products cost less than the small exponentials. */
const LEAST_ORDER = 5000;
/** An enclosure that allows more growth than exp(this) is likely far too wide. */
const MOST_GROWTH = 5;
/** The nanoseconds that the small exponential of one output time takes. */
const SMALL_TIME = 5e6;
/** Arnoldi adapts to the vector, and may need only this share of the products. */
const ARNOLDI_SHARE = 0.5;
/** Restarts, shorter steps and a repetition may take so many times the planned products. */
const OVERRUN = 8;

export function* faber(problem: Problem): Task<Action> {
  const isInterpolated = areExponentials(problem.functions) && !problem.series;
  if (problem.restart !== undefined && !isInterpolated)
    throw misfit(
      'faber',
      'only the interpolation of an exponential restarts',
      'Leave out "restart". "terms" limits the memory of a series.',
    );
  const found = yield* surround(problem);
  // A series says nothing of eigenvalues outside its region, so it is tried at a survey of them.
  const isDoubtful = !isInterpolated && (problem.region ?? problem.regionFrom === 'ritz-values');
  const surveyed = isDoubtful ? surveyGeneral(problem.matrix).ritzValues : [];
  const spent = found.products + surveyed.length;
  const own = {
    ...problem,
    enclosure: found.enclosure,
    maxProducts: Math.max(1, problem.maxProducts - spent),
  };
  const task = isInterpolated
    ? faberExponential(own, truncated(found.map, problem.terms ?? DEFAULT_TERMS))
    : sumFaberSeries(own, { ...found, ritzValues: surveyed });
  const action = yield* relayed(task, (progress) => ({
    ...progress,
    products: spent + progress.products,
  }));
  return {
    ...action,
    products: spent + action.products,
    faber: action.faber && {
      ...action.faber,
      map: found.map,
      ritzValues: [...found.ritzValues, ...surveyed],
    },
  };
}

/** For `auto`, if it promises to beat Arnoldi. The times are those of one product, in nanoseconds. */
export function faberCandidate(
  problem: Problem,
  productTime: number,
  arnoldiTime: number,
): Candidate | undefined {
  const { matrix, enclosure, functions, tolerance } = problem;
  const isFree = problem.degree === undefined && problem.basisSize === undefined;
  if (!isFree || matrix.rows < LEAST_ORDER || !areExponentials(functions)) return undefined;
  const laurent = ellipseWithin(enclosure);
  let [products, rivalProducts] = [0, 0];
  for (const { direction, stations } of raysOf(functions)) {
    const stepper = new FaberStepper({ matrix, enclosure, laurent, direction });
    const times = stations.map(({ time }) => time);
    if (stepper.growth * times[times.length - 1] > MOST_GROWTH) return undefined;
    products += plannedProducts(stepper, times, tolerance);
    rivalProducts += ARNOLDI_SHARE * plannedProducts(stepper, times.slice(-1), tolerance);
  }
  const time = products * productTime + functions.length * SMALL_TIME;
  if (time > rivalProducts * arnoldiTime || 2 * OVERRUN * products > problem.maxProducts)
    return undefined;
  return {
    reason:
      'the matrix is not Hermitian, and the Faber polynomials of an ellipse about its spectrum need no inner products',
    run: (own) => faberExponential(own, laurent),
    budget: OVERRUN * products,
    productTime,
    isOptional: true,
    hasSuccessor: true,
  };
}
