/** The degrees of an RKFIT approximant: raising them until it is good, and lowering them after. */
import type { Complex } from '../complex.js';
import { generalizedEigenvalues, svd } from '../linalg/decompositions.js';
import { DenseMatrix } from '../linalg/dense.js';
import type { Task } from '../task.js';
import { Expansion } from './expansion.js';
import type { RationalType } from './function.js';
import {
  infinitePoles,
  rkfit,
  searchPencil,
  totalSize,
  type Iterate,
  type RkfitProblem,
  Trail,
  DEFAULT_ITERATIONS,
} from './rkfit.js';

export const DEFAULT_SAFETY = 0.1;
const GROWTH = 1.3;
/** A small misfit has met the noise when so many larger degrees in turn fail to halve it. */
const PATIENCE = 3;
const SMALL_MISFIT = 1e-3;

interface Goal {
  readonly iterations: number;
  readonly isGood: (iterate: Iterate) => boolean;
}

/** How many degrees numerator and denominator have in common, by the singular values. */
export function excessDegrees(iterate: Iterate, threshold: number): number {
  const small = iterate.singularValues.filter((value) => value <= threshold).length;
  return Math.max(0, Math.min(small - 1, ...iterate.functions[0].type));
}

/** The common roots of the denominators that the last singular vectors stand for. */
export function sharedRoots(iterate: Iterate, excess: number, unit: number): Complex[] {
  const degree = iterate.poles.length;
  const count = degree - excess;
  if (count === 0) return [];
  const { h, k } = searchPencil(iterate);
  const leading = iterate.directions.part([0, degree + 1], [0, count]).adjoint();
  const [top, bottom] = [leading.multiply(h), leading.multiply(k)];
  // The paper keeps the last columns. The dominant ones lose less where the factor is inexact.
  const { right } = svd(DenseMatrix.stack([top.times(1 / unit), bottom]));
  const dominant = right.part([0, degree], [0, count]);
  return generalizedEigenvalues(top.multiply(dominant), bottom.multiply(dominant));
}

/** Drops the highest degrees of each numerator, as far as the tolerance on its misfit allows. */
export function withShortNumerators(iterate: Iterate, tolerance: number): Iterate {
  const graded = iterate.functions[0].basis.graded(0);
  const functions = iterate.functions.map(({ basis, coefficients, type }, j) => {
    const allowance = tolerance * iterate.shares[j].size - iterate.shares[j].misfit;
    const byDegree = graded.applyAdjoint(coefficients);
    let degree = type[0];
    while (degree > 0 && byDegree.view(degree).norm() <= allowance) degree--;
    const kept = graded.apply(byDegree.view(0, degree + 1).padded(byDegree.length));
    return new Expansion(basis, degree < type[0] ? kept : coefficients, [degree, type[1]]);
  });
  return { ...iterate, functions };
}

function reductionThreshold(iterate: Iterate, tolerance: number, safety: number): number {
  return totalSize(iterate) * tolerance * safety;
}

/** A good iterate of lower type, or else the same one. */
function* reduced(
  problem: RkfitProblem,
  iterate: Iterate,
  goal: Goal & { readonly tolerance: number; readonly safety: number },
  trail: Trail,
): Task<Iterate> {
  const { tolerance, safety, isGood } = goal;
  let best = iterate;
  const found = excessDegrees(iterate, reductionThreshold(iterate, tolerance, safety));
  for (let excess = found; excess > 0 && best === iterate; excess >>= 1) {
    const poles = sharedRoots(iterate, excess, problem.unit);
    const numerator = iterate.functions[0].type[0] - excess;
    const lower = yield* rkfit(problem, { ...goal, poles, numerator }, trail);
    if (isGood(lower)) best = lower;
  }
  const shorter = withShortNumerators(best, tolerance);
  return isGood(shorter) ? shorter : best;
}

interface Ladder extends Goal {
  /** The numerator's degree less the denominator's. */
  readonly offset: number;
  readonly maxDegree: number;
  readonly startPoles: (count: number) => readonly Complex[];
}

/** Raises the degree of the denominator until the fit is good, or no longer gains. */
function* raised(problem: RkfitProblem, ladder: Ladder, trail: Trail): Task<Iterate> {
  const { offset, maxDegree, isGood } = ladder;
  let best: Iterate | undefined;
  let [degree, failures] = [Math.max(0, -offset), 0];
  for (;;) {
    const poles =
      best && best.misfit < SMALL_MISFIT
        ? [...best.poles, ...infinitePoles(degree - best.poles.length)]
        : ladder.startPoles(degree);
    const relocation = { ...ladder, poles, numerator: degree + offset, isHasty: true };
    const next = yield* rkfit(problem, relocation, trail);
    if (isGood(next)) return next;
    const hasGained = !best || next.misfit < best.misfit / 2;
    failures = hasGained || next.misfit >= SMALL_MISFIT ? 0 : failures + 1;
    // Among fits that are about as good, the one of lowest degree has the fewest spurious poles.
    if (!best || hasGained || (next.misfit >= SMALL_MISFIT && next.misfit < best.misfit))
      best = next;
    if (degree >= maxDegree || failures >= PATIENCE) return best;
    degree = Math.min(maxDegree, Math.max(degree + 1, Math.round(GROWTH * degree)));
  }
}

export interface FamilySettings {
  readonly type?: RationalType;
  /** Without one, the fit is as good as its type allows. */
  readonly tolerance?: number;
  readonly maxDegree: number;
  /** The numerator's degree less the denominator's, where there is no type. */
  readonly offset?: number;
  readonly iterations?: number;
  /** By default, only a type that was not given is reduced. */
  readonly reduce?: boolean;
  readonly safety?: number;
  readonly startPoles: (count: number) => readonly Complex[];
}

export interface Family {
  readonly best: Iterate;
  readonly unreduced: Iterate;
  /** Singular values below it count as common degrees. */
  readonly threshold?: number;
  readonly steps: Trail['steps'];
}

/** The whole of RKFIT. `errorOf` gives the figure that the tolerance applies to. */
export function* fitFamily(
  problem: RkfitProblem,
  settings: FamilySettings,
  errorOf: (iterate: Iterate) => number,
): Task<Family> {
  const { type, tolerance, offset = 0, iterations = DEFAULT_ITERATIONS, startPoles } = settings;
  const { reduce = !type, safety = DEFAULT_SAFETY } = settings;
  const isGood = (iterate: Iterate): boolean =>
    tolerance !== undefined && errorOf(iterate) <= tolerance;
  const [goal, trail] = [{ iterations, isGood }, new Trail()];
  const maxDegree = Math.min(settings.maxDegree, (problem.start.length - 1 - offset) >> 1);
  const unreduced = type
    ? yield* rkfit(problem, { ...goal, poles: startPoles(type[1]), numerator: type[0] }, trail)
    : yield* raised(problem, { ...goal, offset, maxDegree, startPoles }, trail);
  if (tolerance === undefined || !reduce || !isGood(unreduced))
    return { best: unreduced, unreduced, steps: trail.steps };
  return {
    best: yield* reduced(problem, unreduced, { ...goal, tolerance, safety }, trail),
    unreduced,
    threshold: reductionThreshold(unreduced, tolerance, safety),
    steps: trail.steps,
  };
}
