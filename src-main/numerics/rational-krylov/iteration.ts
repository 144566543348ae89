/** Grows a rational Krylov space until f(B)b is good for every function. */
import type { Complex } from '../complex.js';
import type { ScalarFunction } from '../formula/scalar-function.js';
import {
  allowedError,
  relativeError,
  type Action,
  type Settings,
  type Stop,
} from '../krylov/problem.js';
import { DenseMatrix } from '../linalg/dense.js';
import type { Vector } from '../linalg/vector.js';
import { EPSILON, largest } from '../rounding.js';
import type { Progress, Task } from '../task.js';
import { lagAt, Stagnation } from './changes.js';
import {
  GeneralIterates,
  HermitianIterates,
  type Iterate,
  type Iterates,
  type Whereabouts,
} from './iterates.js';
import type { Operator } from './operator.js';
import type { PoleStrategy } from './poles/strategy.js';
import { RationalArnoldi } from './process.js';

/** Each check costs the cube of the dimension, so they thin out. */
const CHECK_GROWTH = 0.04;
/** Refining may reduce the rounding error by about this factor. */
const REFINEMENT_GAIN = 1000;
const REPORTED_FUNCTIONS = 4;

export interface Iteration extends Pick<Settings, 'tolerance' | 'absoluteTolerance' | 'degree'> {
  readonly method: string;
  readonly operator: Operator;
  /** Not zero. */
  readonly start: Vector;
  readonly functions: readonly ScalarFunction[];
  readonly poles: PoleStrategy;
  readonly maxDimension: number;
  /** Used if the operator is Hermitian. */
  readonly whereabouts: Whereabouts;
  /** Turns V·coordinates into the result for a function, to which the tolerance then refers. */
  readonly complete?: (partial: Vector, f: ScalarFunction) => Vector;
  /** How large V·coordinates may be. That is its error for as long as it has no correct digit. */
  readonly priorSize?: (f: ScalarFunction) => number;
}

export function progressOf(method: string, { operator, products }: RationalArnoldi): Progress {
  return { method, products, ...operator.pencil.work };
}

/** Takes one step with the strategy's next pole. */
export function advance(
  process: RationalArnoldi,
  poles: PoleStrategy,
  ritzValues: () => Complex[],
): void {
  const [pole, ...later] = poles.next(process, ritzValues);
  process.operator.expect([pole, ...later]);
  process.expand(pole);
}

class Judge {
  private laggard = 0;
  private stagnation = new Stagnation();

  constructor(
    private readonly iteration: Iteration,
    private readonly process: RationalArnoldi,
    readonly iterates: Iterates,
  ) {}

  private get lag(): number {
    return lagAt(this.process.steps, this.iteration.poles.period);
  }

  /** One unfinished function is reason enough to go on, so it starts with the last such one. */
  check(): { error: number; stop?: Stop } {
    const { functions } = this.iteration;
    let error = 0;
    let stop: Stop = 'converged';
    for (let tried = 0; tried < functions.length; tried++) {
      const f = functions[this.laggard];
      const { coordinates, truncation, rounding } = this.assess(f);
      const norm = this.normOf(f, coordinates);
      const allowed = allowedError(this.iteration, norm);
      error = Math.max(error, relativeError(truncation, norm), EPSILON);
      const floor = Math.max(rounding / REFINEMENT_GAIN, 4 * EPSILON * coordinates.norm());
      if (!(truncation <= Math.max(allowed / 2, allowed - 4 * rounding, floor))) {
        error = Math.max(error, this.sampledError());
        if (tried > 0) this.stagnation = new Stagnation();
        const relative = relativeError(truncation, norm);
        if (!this.stagnation.isStuck(relative, this.process.steps, this.lag)) return { error };
        return { error, stop: 'stagnated' };
      }
      if (this.process.isInvariant) stop = 'invariant-subspace';
      this.laggard = (this.laggard + 1) % functions.length;
    }
    return { error, stop };
  }

  conclude(f: ScalarFunction): Iterate {
    const iterate = this.assess(f);
    const allowed = allowedError(this.iteration, this.normOf(f, iterate.coordinates));
    return this.iterates.polish(f, iterate, allowed);
  }

  resultOf(f: ScalarFunction, coordinates: Vector): Vector {
    const partial = this.process.basis.combine(coordinates);
    return this.iteration.complete?.(partial, f) ?? partial;
  }

  /** For the report. Only a Hermitian projection is cheap to evaluate for several functions. */
  private sampledError(): number {
    const { functions, operator } = this.iteration;
    const stride = Math.ceil(functions.length / REPORTED_FUNCTIONS);
    const sample =
      operator.hermitian && functions.length > 1
        ? functions.filter((_, j) => j % stride === 0)
        : [];
    return largest(
      sample.map((f) => {
        const { coordinates, truncation } = this.assess(f);
        return relativeError(truncation, this.normOf(f, coordinates));
      }),
    );
  }

  private assess(f: ScalarFunction): Iterate {
    const iterate = this.iterates.assess(f, this.lag);
    const prior = this.iteration.priorSize?.(f);
    const hasDigits = iterate.truncation < iterate.coordinates.norm() / 10;
    if (prior === undefined || hasDigits || this.process.isInvariant) return iterate;
    return { ...iterate, truncation: Math.max(iterate.truncation, prior) };
  }

  private normOf(f: ScalarFunction, coordinates: Vector): number {
    return (this.iteration.complete ? this.resultOf(f, coordinates) : coordinates).norm();
  }
}

function* grow(iteration: Iteration, process: RationalArnoldi, judge: Judge): Task<Stop> {
  const { method, poles, degree, maxDimension } = iteration;
  for (let nextCheck = 0; ;) {
    const isFixed = process.poles.length >= (degree ?? Infinity);
    const isLast = isFixed || process.isInvariant || process.size >= maxDimension;
    if (isLast || process.steps >= nextCheck) {
      nextCheck = process.steps + Math.ceil(CHECK_GROWTH * process.steps);
      const { error, stop } = judge.check();
      yield { ...progressOf(method, process), error };
      if (isFixed) return 'fixed-degree';
      if (stop && (degree === undefined || process.isInvariant)) return stop;
      if (isLast) return 'step-limit';
    } else {
      yield progressOf(method, process);
    }
    advance(process, poles, () => judge.iterates.ritzValues());
  }
}

export function* iterate(iteration: Iteration): Task<Action> {
  const { method, operator, start, functions, whereabouts } = iteration;
  const process = new RationalArnoldi(operator, new DenseMatrix(operator.order, start));
  try {
    const iterates = operator.hermitian
      ? new HermitianIterates(process, whereabouts)
      : new GeneralIterates(process);
    const judge = new Judge(iteration, process, iterates);
    const stop = yield* grow(iteration, process, judge);
    const finals: Iterate[] = [];
    for (const f of functions) {
      finals.push(judge.conclude(f));
      yield progressOf(method, process);
    }
    const { work, warnings, iterative } = operator.pencil;
    const isFloor = finals.every(({ truncation, rounding }) => truncation <= 30 * rounding);
    return {
      method,
      stop: stop === 'stagnated' && isFloor ? 'rounding-floor' : stop,
      values: finals.map(({ coordinates }, j) => judge.resultOf(functions[j], coordinates)),
      errors: finals.map(
        ({ coordinates, truncation, rounding }) =>
          truncation + rounding + iterative.worstResidual * coordinates.norm(),
      ),
      errorKind: 'estimate',
      products: process.products + iterative.products,
      ...work,
      warnings: [...warnings, ...finals.flatMap((final) => final.warnings)],
      space: { poles: process.poles, ritzValues: iterates.ritzValues() },
    };
  } finally {
    process.free();
  }
}
