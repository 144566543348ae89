/** Runs a sequence of regularized solutions, and chooses one without knowing the true solution. */
import { InputError } from '../errors.js';
import { formatCount, formatNumber } from '../format.js';
import { checkBudget, misfit } from '../krylov/problem.js';
import { gridMatrix } from '../linalg/generators.js';
import { Owner } from '../linalg/owner.js';
import { checkLength, formatShape } from '../linalg/shapes.js';
import type { SparseMatrix } from '../linalg/sparse.js';
import { Vector } from '../linalg/vector.js';
import { EPSILON, smallest } from '../rounding.js';
import type { Task } from '../task.js';
import {
  lu,
  ra,
  rat,
  riley,
  System,
  tikhonov,
  type Regularized,
  type Sequence,
} from './sequences.js';

export const DEFAULT_MAX_STEPS = 30;
/** Once a step is this many times the shortest so far, the iterates have begun to diverge. */
const DIVERGENCE = 1000;
/** The discrepancy principle accepts this multiple of the noise as a residual. */
const DISCREPANCY = 1.1;
/** A relative residual above this means that b reaches into the numerical null space. */
const LARGE_RESIDUAL = 1e-3;
/** λ for RA and Riley, as a share of ‖A‖: the root of the largest condition number that doubles show. */
const SHIFT_SHARE = 1e-8;
const SECOND_DIFFERENCE_NORM = 4;
const POWER_STEPS = 12;

export type RegularizingMethod = 'ra' | 'rat' | 'riley' | 'tikhonov' | 'lu';

export interface RegularizeSettings {
  readonly method: RegularizingMethod | 'auto';
  /** The norm of the noise in b, relative to that of b. */
  readonly noise: number;
  readonly lambda?: number;
  /** H. By default, second differences. */
  readonly penalty?: SparseMatrix;
  readonly maxSteps?: number;
  /** Take this iterate, counted from 1, whatever the rules say. */
  readonly iterate?: number;
  readonly memory: number;
}

export interface Step extends Regularized {
  /** ‖b − Ax‖/‖b‖. */
  readonly residual: number;
  /** The distance from the previous iterate, and for the first one from zero. */
  readonly change: number;
}

export interface Choice {
  readonly index: number;
  readonly stop: 'discrepancy' | 'least-change' | 'fixed-iterate' | 'step-limit' | 'breakdown';
  readonly why: string;
  /** Why the choice is not to be trusted, if it is not. */
  readonly miss?: string;
}

export interface Regularization extends Choice {
  readonly method: string;
  readonly steps: readonly Step[];
  readonly work: { products: number; solves: number; factorizations: number };
  readonly warnings: readonly string[];
}

/** ‖A‖₂ by the power method. */
function normOf(matrix: SparseMatrix): number {
  const adjoint = matrix.adjoint();
  let [x, norm] = [Vector.random(matrix.columns, 1, -0.25), 0];
  for (let step = 0; step < POWER_STEPS && x.norm() > 0; step++) {
    const image = matrix.apply(x.times(1 / x.norm()));
    norm = image.norm();
    x = adjoint.apply(image.times(1 / (norm || 1)));
  }
  adjoint.free();
  return norm;
}

function sequenceOf(
  method: RegularizingMethod,
  system: System,
  penalty: SparseMatrix,
  given?: number,
): Sequence {
  const { matrix } = system;
  if (method === 'rat' || method === 'tikhonov') {
    const large = (normOf(matrix) * (SECOND_DIFFERENCE_NORM / normOf(penalty))) ** 2;
    if (method === 'rat') return rat(system, given ?? large, penalty);
    return tikhonov(
      system,
      given === undefined ? [1e4 * large, 16 * EPSILON * large] : [given, given],
      penalty,
    );
  }
  if (matrix.rows !== matrix.columns)
    throw misfit(
      method,
      `the matrix is ${formatShape(matrix)}, and not square`,
      'Use rat or tikhonov.',
    );
  if (method === 'lu') return lu(system);
  return (method === 'ra' ? ra : riley)(system, given ?? SHIFT_SHARE * normOf(matrix));
}

/**
 * The iterate after the shortest step. The first step is no change between iterates, and early ones
 * may be short only because they are still far from fitting b.
 */
function calmest(steps: readonly Step[]): number {
  const fitting = Math.max(LARGE_RESIDUAL, 10 * smallest(steps.map(({ residual }) => residual)));
  const changes = steps.map(({ change, residual }, k) =>
    k > 0 && residual <= fitting ? change : Infinity,
  );
  return changes.indexOf(smallest(changes));
}

function* follow(
  method: string,
  sequence: Sequence,
  system: System,
  settings: RegularizeSettings,
): Task<Step[]> {
  const { matrix, b } = system;
  const { noise, iterate, maxSteps = DEFAULT_MAX_STEPS } = settings;
  const steps: Step[] = [];
  for (const { x, lambda } of sequence) {
    const residual = b.minus(matrix.apply(x)).norm() / b.norm();
    const change = (steps.length > 0 ? x.minus(steps[steps.length - 1].x) : x).norm();
    if (!Number.isFinite(residual + change)) break;
    steps.push({ x, lambda, residual, change });
    yield { method, products: steps.length, ...system.work };
    const calm = calmest(steps);
    const isNear =
      calm > 0 && steps[calm].residual <= Math.max(LARGE_RESIDUAL, DISCREPANCY * noise);
    const hasDiverged = isNear && change > DIVERGENCE * steps[calm].change;
    const fits = steps.some((step) => step.residual <= DISCREPANCY * noise);
    // Each of Tikhonov's solutions costs a factorization. Other iterates are cheap to look at.
    const isDone = noise > 0 ? fits && (hasDiverged || method === 'tikhonov') : hasDiverged;
    if (iterate === undefined ? isDone || steps.length === maxSteps : steps.length === iterate)
      break;
  }
  if (steps.length > 0) return steps;
  throw misfit(
    method,
    'its first step broke down',
    'Use another "lambda", or the method tikhonov.',
  );
}

function choose(
  method: RegularizingMethod,
  steps: readonly Step[],
  settings: RegularizeSettings,
): Choice {
  const { noise, iterate, lambda } = settings;
  const index = steps.length - 1;
  if (iterate !== undefined && iterate > steps.length) {
    const miss = `There is no iterate ${formatCount(iterate)}: the method ended after ${steps.length}. Ask for an earlier one.`;
    return { index, stop: 'breakdown', why: 'The last iterate is kept.', miss };
  }
  if (iterate !== undefined || method === 'lu' || (method === 'tikhonov' && lambda !== undefined))
    return { index, stop: 'fixed-iterate', why: 'No stopping rule was applied.' };
  const first = steps.findIndex(({ residual }) => residual <= DISCREPANCY * noise);
  if (noise > 0 && first >= 0)
    return {
      index: first,
      stop: 'discrepancy',
      why: `Iterate ${first + 1} is the first whose residual is down to the noise.`,
    };
  const calm = calmest(steps);
  const why = `Iterate ${calm + 1} differs least from the one before it.`;
  const residual = formatNumber(steps[calm].residual, 2);
  if (noise > 0) {
    const miss = `No residual came down to the noise level ${formatNumber(noise)}; this iterate has ${residual}. Check "noise", or raise "maxSteps".`;
    return { index: calm, stop: 'step-limit', why, miss };
  }
  if (method !== 'ra' || steps[calm].residual <= LARGE_RESIDUAL)
    return { index: calm, stop: 'least-change', why };
  const miss = `RA left a relative residual of ${residual}: b has a part that A cannot produce. Give its "noise", or use rat or riley.`;
  return { index: calm, stop: 'breakdown', why, miss };
}

function checkProblem(matrix: SparseMatrix, b: Vector, settings: RegularizeSettings): void {
  const { penalty, iterate, maxSteps = DEFAULT_MAX_STEPS, memory } = settings;
  checkLength(b, matrix.rows, 'vector');
  const bytes = 3 * 16 * matrix.columns * (iterate ?? maxSteps);
  checkBudget(settings.method, bytes, memory, 'or lower "maxSteps"');
  if (normOf(matrix) === 0)
    throw new InputError('matrix/singular', 'The matrix is zero. Check that it is the right one.', [
      'matrix',
    ]);
  if (!penalty || (penalty.columns === matrix.columns && normOf(penalty) > 0)) return;
  throw new InputError(
    'regularize/penalty',
    `The penalty matrix is ${formatShape(penalty)}. Give one that is not zero, with ${formatCount(matrix.columns)} columns.`,
    ['penalty'],
  );
}

function automaticMethods(matrix: SparseMatrix, noise: number): [RegularizingMethod, string][] {
  if (noise > 0) return [['rat', 'Chose rat: b is noisy.']];
  if (matrix.rows !== matrix.columns) return [['rat', 'Chose rat: the matrix is not square.']];
  return [
    ['ra', 'Chose ra: no noise is declared.'],
    ['riley', 'Turned to riley: RA could not fit b.'],
  ];
}

function warningsOf({ residual }: Step, { stop }: Choice): string[] {
  if (stop !== 'least-change' || residual <= LARGE_RESIDUAL) return [];
  return [
    `The relative residual is ${formatNumber(residual, 2)}: x fits b only that well. If b is noisy, give its "noise".`,
  ];
}

export function* regularize(
  matrix: SparseMatrix,
  b: Vector,
  settings: RegularizeSettings,
): Task<Regularization> {
  checkProblem(matrix, b, settings);
  const owner = new Owner();
  try {
    const system = owner.hold(new System(matrix, b, settings.memory));
    const axis = { size: matrix.columns, below: -1, center: 2, above: -1 };
    const penalty = settings.penalty ?? owner.hold(gridMatrix([axis], 'dirichlet'));
    const methods =
      settings.method === 'auto'
        ? automaticMethods(matrix, settings.noise)
        : [[settings.method, ''] as const];
    const zero = { x: Vector.zeros(matrix.columns), lambda: 0, residual: 0, change: 0 };
    for (let [turn, products] = [0, 0]; ; turn++) {
      const [method] = methods[turn];
      const steps =
        b.norm() === 0
          ? [zero]
          : yield* follow(
              method,
              sequenceOf(method, system, penalty, settings.lambda),
              system,
              settings,
            );
      products += steps.length;
      const choice = choose(method, steps, settings);
      if (choice.miss !== undefined && settings.iterate === undefined && turn + 1 < methods.length)
        continue;
      const why = [...methods.slice(0, turn + 1).map(([, reason]) => reason), choice.why]
        .join(' ')
        .trim();
      const warnings = warningsOf(steps[choice.index], choice);
      return { ...choice, why, method, steps, warnings, work: { products, ...system.work } };
    }
  } finally {
    owner.free();
  }
}
