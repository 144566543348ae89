/**
 * Functions of Kronecker sums in low rank, from a rational Krylov space on each side (Massei and
 * Robol, "Rational Krylov for Stieltjes matrix functions: convergence and pole selection", 2020).
 */
import { InputError } from '../errors.js';
import { formatCount } from '../format.js';
import type { ScalarFunction } from '../formula/scalar-function.js';
import { allowedError, checkBudget, relativeError, type Stop } from '../krylov/problem.js';
import { judge, type JudgedAction } from '../krylov/verdict.js';
import { DenseMatrix } from '../linalg/dense.js';
import { Owner } from '../linalg/owner.js';
import { Vector } from '../linalg/vector.js';
import { TYPICAL_STEPS } from '../rational-krylov/action.js';
import { errorFromChanges, LAG, lagAt, Stagnation } from '../rational-krylov/changes.js';
import { FACTOR_SHARE, MatrixOperator } from '../rational-krylov/operator.js';
import type { PoleStrategy } from '../rational-krylov/poles/strategy.js';
import { largest } from '../rounding.js';
import { enclose } from '../spectral/enclosure.js';
import { relayed, type Progress, type Task } from '../task.js';
import { compressed, Core } from './core.js';
import { commonSpan, KroneckerPoles, type KroneckerProblem } from './setup.js';
import { Side } from './side.js';

export const DEFAULT_MAX_POLES = 150;
/** The dense work on the projections grows with the cube of this. */
const MAX_BASIS = 1500;
/** Dropping singular values may use this share of the error allowed. */
const TRUNCATION_SHARE = 0.1;

/** The `values` of the action are the singular values of each X. */
export interface LowRank extends JudgedAction {
  /** X = left·rightᴴ, for each function. All have the same number of columns. */
  readonly factors: readonly { readonly left: DenseMatrix; readonly right: DenseMatrix }[];
  /** Pairs of an index, from 1, and a bound on that singular value of the first X. */
  readonly decayBounds: readonly (readonly [number, number])[];
}

interface Assessment {
  readonly core: Core;
  readonly truncation: number;
}

class Spaces {
  step = 0;
  private isRefined = false;

  constructor(
    private readonly problem: KroneckerProblem,
    readonly left: Side,
    readonly right: Side,
  ) {}

  private get sides(): Side[] {
    return [...new Set([this.left, this.right])];
  }

  get progress(): Required<Pick<Progress, 'method' | 'products' | 'solves' | 'factorizations'>> {
    const processes = this.sides.map(({ process }) => process);
    const works = [...new Set(processes.map(({ operator }) => operator.pencil.work))];
    return {
      method: this.problem.method,
      products: processes.reduce((sum, { products }) => sum + products, 0),
      solves: works.reduce((sum, { solves }) => sum + solves, 0),
      factorizations: works.reduce((sum, { factorizations }) => sum + factorizations, 0),
    };
  }

  get isInvariant(): boolean {
    return this.sides.every(({ process }) => process.isInvariant);
  }

  /** Grows both spaces by this many poles, or until neither can grow. */
  *grow(poles: PoleStrategy, count: number): Task<void> {
    for (const end = this.step + count; this.step < end && !this.isInvariant; this.step++) {
      for (const side of this.sides) side.advance(poles);
      yield this.progress;
    }
  }

  coreAt(f: ScalarFunction, step: number): Core {
    return new Core(
      f,
      this.left.ritzAt(step, this.isRefined),
      this.right.ritzAt(step, this.isRefined),
    );
  }

  assess(f: ScalarFunction): Assessment {
    const { step } = this;
    const core = this.coreAt(f, step);
    const from = (earlier: number): number => core.distance(this.coreAt(f, earlier));
    const lag = LAG * Math.ceil(lagAt(step, 1) / LAG);
    const truncation = this.isInvariant ? 0 : errorFromChanges(from, step, lag, core.norm);
    const isNoisy =
      core.rounding > Math.max(allowedError(this.problem, core.norm) / 4, truncation / 1000);
    if (this.isRefined || !isNoisy) return { core, truncation };
    this.isRefined = true;
    return this.assess(f);
  }
}

/** Grows the spaces until the truncation error of each function is within its target. */
function* converge(
  spaces: Spaces,
  poles: PoleStrategy,
  functions: readonly ScalarFunction[],
  target: (f: ScalarFunction, core: Core) => number,
  maxSteps: number,
): Task<{ stop: Stop; results: Assessment[] }> {
  const stagnation = new Stagnation();
  for (;;) {
    yield* spaces.grow(poles, Math.min(LAG, maxSteps - spaces.step));
    const results = functions.map((f) => spaces.assess(f));
    const error = largest(
      results.map(({ core, truncation }) => relativeError(truncation, core.norm)),
    );
    yield { ...spaces.progress, error };
    const isDone = results.every(
      ({ core, truncation }, j) =>
        truncation <= Math.max(target(functions[j], core), core.rounding),
    );
    if (isDone) return { stop: spaces.isInvariant ? 'invariant-subspace' : 'converged', results };
    if (stagnation.isStuck(error, spaces.step, 2 * LAG)) return { stop: 'stagnated', results };
    if (spaces.step >= maxSteps) return { stop: 'step-limit', results };
  }
}

/** A fixed number of poles. Their error is measured against a space that nested poles carry further. */
function* fixedRun(
  spaces: Spaces,
  poles: KroneckerPoles,
  { functions, degree }: KroneckerProblem,
  count: number,
  maxSteps: number,
): Task<{ stop: Stop; results: Assessment[] }> {
  yield* spaces.grow(poles.strategy(count), count);
  const target = (f: ScalarFunction, core: Core): number =>
    core.distance(spaces.coreAt(f, count)) / 2;
  const further = yield* converge(spaces, poles.nested(), functions, target, maxSteps);
  const results = further.results.map(({ core: reference, truncation }, j) => {
    const core = spaces.coreAt(functions[j], count);
    return { core, truncation: reference.distance(core) + truncation };
  });
  return { stop: degree === undefined ? 'converged' : 'fixed-degree', results };
}

function stepLimit(problem: KroneckerProblem, width: number): number {
  const { method, left, right, leftBlock, degree, memory, maxDimension } = problem;
  const order = Math.max(left.rows, right.rows);
  const least = (degree ?? LAG) + LAG;
  const most = order <= MAX_BASIS ? Infinity : Math.floor(MAX_BASIS / width) - 1;
  if (most < least) {
    throw new InputError(
      'kronecker/rank',
      `F has rank ${formatCount(width)}, so ${least} poles would need more than the ${formatCount(MAX_BASIS)} basis vectors allowed. Split F into parts of lower rank, and add the results.`,
      ['leftFactor'],
    );
  }
  // A basis, and at most as much again for each result.
  const perStep =
    (leftBlock.complex || left.complex ? 16 : 8) *
    width *
    (left.rows + right.rows) *
    (1 + problem.functions.length);
  checkBudget(
    method,
    Math.min(least, order / width) * perStep,
    memory,
    'or give an F of lower rank',
  );
  const wanted = Math.max(
    maxDimension ?? DEFAULT_MAX_POLES,
    degree === undefined ? 0 : degree + TYPICAL_STEPS,
  );
  return Math.min(
    wanted,
    most,
    Math.max(least, Math.floor(((1 - FACTOR_SHARE) * memory) / perStep)),
  );
}

function conclude(
  problem: KroneckerProblem,
  spaces: Spaces,
  { stop, results }: { stop: Stop; results: Assessment[] },
  count = Infinity,
): Omit<LowRank, 'decayBounds'> {
  const { left, right } = spaces;
  const cuts = results.map(({ core, truncation }) => {
    const allowed = allowedError(problem, core.norm);
    return core.truncation(
      TRUNCATION_SHARE * (problem.degree === undefined ? allowed : Math.min(allowed, truncation)),
    );
  });
  const rank = largest(cuts.map((cut) => cut.rank));
  const pencils = [left, right].map(({ process }) => process.operator.pencil);
  const inexact = largest(pencils.map(({ iterative }) => iterative.worstResidual));
  const action = {
    ...spaces.progress,
    stop,
    values: results.map(({ core }) => new Vector(core.singular.values.slice(0, 1))),
    errors: results.map(
      ({ core, truncation }, j) => truncation + core.rounding + cuts[j].lost + inexact * core.norm,
    ),
    errorKind: 'estimate' as const,
    warnings: [
      ...pencils.flatMap(({ warnings }) => [...warnings]),
      ...results.flatMap(({ core }) => core.warnings),
    ],
    space: { poles: left.process.poles.slice(0, count), ritzValues: left.ritzValues() },
  };
  return {
    ...judge(action, problem.functions, problem.functions, { ...problem, maxProducts: Infinity }),
    values: results.map(({ core }) => new Vector(core.singular.values.slice(0, rank)).padded(rank)),
    factors: results.map(({ core }) => {
      const small = core.factors(rank);
      return { left: left.expanded(small.left), right: right.expanded(small.right) };
    }),
  };
}

function zeroResult({ method, left, right, functions }: KroneckerProblem): LowRank {
  return {
    method,
    reason: 'F is zero.',
    stop: 'converged',
    values: functions.map(() => Vector.zeros(1)),
    errors: functions.map(() => 0),
    errorKind: 'bound',
    relativeError: 0,
    products: 0,
    warnings: [],
    factors: functions.map(() => ({
      left: DenseMatrix.zeros(left.rows, 1),
      right: DenseMatrix.zeros(right.rows, 1),
    })),
    decayBounds: [],
  };
}

function* onSpaces(
  problem: KroneckerProblem,
  spaces: Spaces,
  poles: KroneckerPoles,
): Task<LowRank> {
  const { method, functions, degree } = problem;
  const [first, second] = [spaces.left, spaces.right].map(({ process }) => process.start());
  const maxSteps = stepLimit(problem, Math.max(first.rows, second.rows));
  const size = first.multiply(second.adjoint()).entries.norm();
  const norms = functions.map((f) => spaces.coreAt(f, 0).norm);
  const bound = (count: number, sizes: readonly number[]): number =>
    largest(functions.map((f, j) => relativeError(size * poles.bound(f, count), sizes[j])));
  let count = degree ?? (method === 'optimal' ? 1 : undefined);
  while (count && !degree && count < maxSteps - 2 * LAG && bound(count, norms) > problem.tolerance)
    count++;

  const target = (_: ScalarFunction, core: Core): number => allowedError(problem, core.norm) / 2;
  const run = yield* count === undefined
    ? converge(spaces, poles.strategy(0), functions, target, maxSteps)
    : fixedRun(spaces, poles, problem, count, maxSteps);
  const result = conclude(problem, spaces, run, count);
  const aPrioriBound =
    count && method === 'optimal'
      ? bound(
          count,
          run.results.map(({ core }) => core.norm),
        )
      : Infinity;
  const rank = result.values[0].length;
  const decayBounds = Array.from(
    { length: Math.ceil(rank / first.rows) },
    (_, k) => [1 + (k + 1) * first.rows, size * poles.decayBound(functions[0], k + 1)] as const,
  ).filter(([, value]) => Number.isFinite(value));
  return { ...result, decayBounds, numbers: Number.isFinite(aPrioriBound) ? { aPrioriBound } : {} };
}

export function* kroneckerFunction(problem: KroneckerProblem): Task<LowRank> {
  const { method, left, right } = problem;
  const blocks = compressed(problem.leftBlock, problem.rightBlock);
  if (!blocks) return zeroResult(problem);
  const owner = new Owner();
  try {
    const options = {
      memory: problem.memory / (left === right ? 1 : 2),
      factorizations: TYPICAL_STEPS,
    };
    const first = owner.hold(new MatrixOperator(left, enclose(left), options));
    const second =
      left === right ? first : owner.hold(new MatrixOperator(right, enclose(right), options));
    const span = yield* relayed(commonSpan([first, second], problem), (progress) => ({
      ...progress,
      method,
    }));
    const side = owner.hold(new Side(first, blocks[0]));
    const other =
      left === right && blocks[0] === blocks[1] ? side : owner.hold(new Side(second, blocks[1]));
    return yield* onSpaces(
      problem,
      new Spaces(problem, side, other),
      new KroneckerPoles(problem, span),
    );
  } finally {
    owner.free();
  }
}
