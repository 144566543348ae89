/**
 * The papers' own methods and the baselines control at most the error of one step. Their error at
 * the output times is measured against a stricter solution by `auto`. Unless the user fixes the step
 * or its tolerance, runs are repeated with finer steps until that error is small enough.
 */
import { misfit, shortfall } from '../krylov/problem.js';
import { formatCount } from '../format.js';
import { EPSILON, largest } from '../rounding.js';
import type { Task } from '../task.js';
import { Arn4, maximumNorm } from './arn4.js';
import { automatic } from './auto.js';
import { crankNicolson, forwardEuler } from './classical.js';
import { guardedRun } from './guarded.js';
import { KrylovSteps, KRYLOV_DEGREE } from './krylov-steps.js';
import { march, type Run } from './march.js';
import { aside, endOf, type Evolution, type Problem } from './problem.js';

/** The reference is this much stricter than the tolerance. */
const REFERENCE_SHARE = 1e-3;
const FINEST = 1e-13;
const FIRST_STEPS = 16;
const MAX_RUNS = 12;
/** From one run to the next, the steps shrink by a factor between these. */
const [LEAST_REFINEMENT, MOST_REFINEMENT] = [1.5, 8];
/** A run that is this accurate and gains nothing from finer steps has met rounding errors. */
const NEAR_ROUNDING = 1e6 * EPSILON;

interface Scheme {
  /** The error falls about as this power of the step. */
  readonly order: number;
  readonly productsPerStep: (problem: Problem) => number;
  /** `step` is fixed, or else the longest. `size` is that of the solution's largest entry. */
  readonly run: (problem: Problem, step: number, size: number) => Task<Run>;
}

const SCHEMES = {
  krylov: {
    order: 6,
    productsPerStep: ({ degree = KRYLOV_DEGREE, initial }) => Math.min(degree, initial.length),
    run: (problem, step) => march(problem, 'krylov', new KrylovSteps(problem, step)),
  },
  arn4: {
    order: 4,
    productsPerStep: () => 1,
    run(problem, step, size) {
      const { localTolerance = size * (step / endOf(problem)) ** 4, maxStep = step } = problem;
      return march(problem, 'arn4', new Arn4(problem, localTolerance, maxStep));
    },
  },
  guarded: { order: 4, productsPerStep: () => 1, run: (problem) => guardedRun(problem) },
  'crank-nicolson': {
    order: 2,
    productsPerStep: () => 1,
    run: (problem, step) => march(problem, 'crank-nicolson', crankNicolson(problem.system, step)),
  },
  euler: {
    order: 1,
    productsPerStep: () => 1,
    run: (problem, step) => march(problem, 'euler', forwardEuler(problem.system, step)),
  },
} satisfies Record<string, Scheme>;

export type SchemeName = keyof typeof SCHEMES;

export function isFixed({
  step,
  localTolerance,
}: Pick<Problem, 'step' | 'localTolerance'>): boolean {
  return step !== undefined || localTolerance !== undefined;
}

/** Its work is not the method's, and is counted apart. */
export function* referenceFor(problem: Problem, tolerance: number): Task<Evolution> {
  const { system, initial, times, memory, maxProducts, absoluteTolerance } = problem;
  const before = system.work;
  const strict = { system, initial, times, memory, maxProducts, tolerance };
  const reference = yield* aside(
    automatic({ ...strict, absoluteTolerance: REFERENCE_SHARE * absoluteTolerance }),
  );
  const spent = system.discountSince(before);
  return {
    ...reference,
    numbers: { referenceProducts: spent.products, referenceSolves: spent.solves },
  };
}

export function* measuredRun(
  problem: Problem,
  name: SchemeName,
  step: number,
  reference: Evolution,
): Task<Evolution> {
  const size = largest(reference.values.map(maximumNorm));
  const run = yield* SCHEMES[name].run(problem, step, size || 1);
  const errors = run.values.map((value, j) =>
    run.errors[j] === Infinity
      ? Infinity
      : value.minus(reference.values[j]).norm() + reference.errors[j],
  );
  const numbers = {
    ...run.numbers,
    ...reference.numbers,
    ...(name !== 'arn4' && name !== 'guarded' && { step }),
  };
  return { ...run, method: name, errors, errorKind: 'estimate', numbers, warnings: [] };
}

export function* measured(problem: Problem, name: SchemeName): Task<Evolution> {
  const { system, maxProducts, tolerance } = problem;
  const { order, productsPerStep }: Scheme = SCHEMES[name];
  const cost = (step: number): number =>
    Math.ceil(endOf(problem) / step) * productsPerStep(problem);
  let step = problem.step ?? endOf(problem) / FIRST_STEPS;
  if (problem.step && cost(step) > maxProducts) {
    const reason = `these steps would take ${formatCount(cost(step))} products`;
    throw misfit(name, reason, 'Use a longer step, or raise "maxProducts".');
  }
  const reference = yield* referenceFor(problem, Math.max(FINEST, REFERENCE_SHARE * tolerance));
  let best = yield* measuredRun(problem, name, step, reference);
  if (isFixed(problem)) return best.stop === 'converged' ? { ...best, stop: 'fixed-degree' } : best;
  const floor = shortfall(problem, reference);
  for (let round = 1, last = best; shortfall(problem, best) > Math.max(1, 2 * floor); round++) {
    const wanted = (2 * shortfall(problem, last)) ** (1 / order);
    step /= Math.min(MOST_REFINEMENT, Math.max(LEAST_REFINEMENT, wanted || Infinity));
    if (round === MAX_RUNS || system.work.products + cost(step) > maxProducts)
      return { ...best, stop: 'step-limit' };
    last = yield* measuredRun(problem, name, step, reference);
    const error = shortfall(problem, last) * tolerance;
    yield system.progress(name, { error });
    if (!(shortfall(problem, last) > shortfall(problem, best))) best = last;
    else if (error < NEAR_ROUNDING) break;
  }
  return best;
}
