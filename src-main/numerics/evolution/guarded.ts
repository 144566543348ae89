/**
 * ARN4's structure with the forcing under control too. The solution gets a new basis in each step.
 * Each term of the forcing keeps one long basis, which grows on demand, and in which the pieces of
 * its signal are integrated exactly. So no jump or pulse can be stepped over.
 */
import { Complex } from '../complex.js';
import { ArnoldiProcess } from '../krylov/arnoldi-process.js';
import { grown, tryStep } from '../krylov/krylov-step.js';
import { allowedError, shortfall } from '../krylov/problem.js';
import { Owner } from '../linalg/owner.js';
import { Vector } from '../linalg/vector.js';
import { binaryExponent, EPSILON } from '../rounding.js';
import { growthBound } from '../spectral/enclosure.js';
import type { Task } from '../task.js';
import { FIRST_STEP, maximumNorm, RETREAT, SAFETY } from './arn4.js';
import {
  march,
  requireVectors,
  stepEnd,
  type Run,
  type State,
  type Stepper,
  type Stride,
} from './march.js';
import {
  endOf,
  overflow,
  type Evolution,
  type Problem,
  type System,
  type Term,
} from './problem.js';
import { SmallSystem } from './small-system.js';

export const GUARDED = 'guarded';
export const GUARDED_DEGREE = 20;
/** The basis of a term grows through these sizes, and each is judged by the one before it. */
const TERM_SIZES = [12, 18, 28, 42, 64, 90];
/** A term whose error is above this share of what it is allowed would hold the steps back. */
const HINDRANCE = 1e-3;
const MAX_STRETCH = 5;
const LENGTH_DIGITS = 5;
/** The share of the tolerance that the steps may use. */
const STEP_SHARE = 0.1;
/** Each further run is this much stricter. */
const TIGHTENING = 1e-3;
const MAX_RUNS = 4;
/** Growth by less than e to this power is within the share that the steps leave unused. */
const SLIGHT_GROWTH = 0.1;
/** Steps that collapse at this size of the solution have met an overflow. */
const HUGE = 1e290;
const BACKWARD = new Complex(-1);

/** A vector in the coordinates of a basis. */
interface Contribution {
  readonly coefficients: Vector;
  /** What a shorter step or a longer basis would remove. */
  readonly error: number;
  /** What the fit of a signal misses. */
  readonly misfit?: number;
}

/** A length of few binary digits. Such lengths recur and add up exactly, so their exponentials are reused. */
function rounded(length: number): number {
  const unit = 2 ** (binaryExponent(length) - LENGTH_DIGITS);
  return Math.floor(length / unit) * unit || 0;
}

class TermResponse {
  readonly process: ArnoldiProcess;
  private readonly norm: number;
  private level = 0;
  private systems: SmallSystem[] = [];

  constructor(
    private readonly system: System,
    readonly term: Term,
    complex: boolean,
  ) {
    this.process = new ArnoldiProcess(system.map, complex);
    this.norm = this.process.start(term.vector);
    this.extend();
  }

  /** Returns whether there was room to. */
  extend(): boolean {
    const { process } = this;
    if (this.level === TERM_SIZES.length - 1 || (this.level > 0 && process.isInvariant()))
      return false;
    const before = process.size;
    process.growTo(TERM_SIZES[++this.level]);
    this.system.products += process.size - before;
    const sizes = process.isInvariant()
      ? [process.size]
      : [process.size, TERM_SIZES[this.level - 1]];
    this.systems = sizes.map(
      (size) =>
        new SmallSystem(
          process.hessenberg().block(0, size),
          Vector.unit(size, 0),
          this.term.signal,
        ),
    );
    return true;
  }

  /** What the term adds between two times, with the change from the smaller basis as its error. */
  between(from: number, to: number): Contribution {
    const [coefficients, rough = coefficients] = this.systems.map((small) =>
      small.advance(Vector.zeros(small.b.rows), from, to, this.norm),
    );
    const change = coefficients.minus(rough.padded(coefficients.length)).norm();
    const stiffness = (to - from) * this.system.operator.scale;
    const noise = EPSILON * (coefficients.length + stiffness) * coefficients.norm();
    return {
      coefficients,
      error: change <= noise ? 0 : change,
      misfit: this.norm * this.term.signal.misfitBetween(from, to),
    };
  }

  free(): void {
    this.process.free();
  }
}

/** The step carries the solution by one basis, and adds the response of each term. */
interface Trial {
  readonly carried: Contribution;
  readonly responses: readonly Contribution[];
}

export class Guarded extends Owner implements Stepper {
  private readonly process: ArnoldiProcess;
  private readonly terms: TermResponse[];
  private readonly degree: number;
  private readonly growth: number;
  private trial: number;

  /** Each `round` after the first is stricter, and has its signals moved as their fits may be. */
  constructor(
    private readonly problem: Problem,
    private readonly round = 0,
  ) {
    super();
    const { system, initial, degree = GUARDED_DEGREE } = problem;
    requireVectors(
      problem,
      GUARDED,
      degree + 6 + (Math.max(...TERM_SIZES) + 1) * system.forcing.length,
    );
    [this.degree, this.trial] = [degree, problem.firstStep ?? FIRST_STEP * endOf(problem)];
    this.growth = system.mass ? 0 : Math.min(0, growthOf(system));
    const complex = system.isComplex(initial);
    this.process = this.hold(new ArnoldiProcess(system.map, complex));
    this.terms = system.forcing.map(({ signal, vector }) =>
      this.hold(new TermResponse(system, { signal: signal.moved(round % 2), vector }, complex)),
    );
  }

  step(state: State, from: number, limit: number, fail: (length: number) => void): Stride {
    const { process, problem } = this;
    const norm = process.start(state.value);
    if (norm > 0) process.growTo(this.degree);
    problem.system.products += process.size;
    for (;;) {
      const to = stepEnd(from, Math.min(rounded(this.trial), problem.maxStep ?? Infinity), limit);
      const trial = this.attempt(norm, from, to);
      const [own, ...others] = this.excesses(trial, to - from);
      const open = this.terms.filter((_, i) => !(others[i] <= Math.max(own, HINDRANCE)));
      if (own <= 1 && open.filter((term) => term.extend()).length > 0) continue;
      const excess = Math.max(own, ...others);
      const factor = (SAFETY / excess) ** (1 / this.degree);
      this.trial = (to - from) * Math.min(MAX_STRETCH, Math.max(RETREAT, factor || RETREAT));
      if (excess <= 1 || to === from) {
        const at = (time: number): State =>
          this.stateAfter(state, time === to ? trial : this.attempt(norm, from, time), time - from);
        return { to, at };
      }
      fail(to - from);
    }
  }

  private attempt(norm: number, from: number, to: number): Trial {
    const responses = this.terms.map((term) => term.between(from, to));
    if (norm === 0) return { carried: { coefficients: Vector.zeros(1), error: 0 }, responses };
    const { process } = this;
    const h = process.hessenberg();
    // A common turn of phase would hide the residual in its integral, so it is taken out.
    const turn = new Complex(0, -h.at(0, 0).im);
    const centred = {
      size: process.size,
      residualNorm: process.size === this.problem.initial.length ? 0 : process.residualNorm,
      hessenberg: () => h.shifted(turn),
    };
    const step = tryStep(centred, BACKWARD, this.growth, to - from);
    const coefficients = step.coefficients.times(Complex.polar(norm, turn.im * (to - from)));
    return { carried: { coefficients, error: norm * step.likelyError }, responses };
  }

  /** The error of each part over what it is allowed. */
  private excesses({ carried, responses }: Trial, length: number): number[] {
    const { problem, round, process } = this;
    const parts = [carried, ...responses];
    if (problem.localTolerance !== undefined) {
      const allowed = problem.localTolerance / (responses.length > 0 ? 2 : 1);
      const own = carried.error && carried.error * maximumNorm(process.residualVector());
      return [own / allowed, ...responses.map(({ error }) => (responses.length * error) / allowed)];
    }
    const size = Math.hypot(...parts.map(({ coefficients }) => coefficients.norm()));
    if (!Number.isFinite(size)) return parts.map(() => Infinity);
    const share = (TIGHTENING ** round * STEP_SHARE * length) / endOf(problem) / parts.length;
    const allowed = Math.max(share * allowedError(problem, size), EPSILON * size, Number.MIN_VALUE);
    return parts.map(({ error }) => error / allowed);
  }

  private stateAfter({ value: before, error = 0 }: State, trial: Trial, length: number): State {
    const { carried, responses } = trial;
    const value = responses.reduce(
      (sum, { coefficients }, i) => sum.plus(this.terms[i].process.combine(coefficients)),
      this.process.combine(carried.coefficients),
    );
    const stiffness = length * this.problem.system.operator.scale;
    const local = [carried, ...responses].reduce(
      (sum, { coefficients, error, misfit = 0 }) =>
        sum + error + misfit + EPSILON * (2 + stiffness) * coefficients.norm(),
      EPSILON * before.norm(),
    );
    return { value, error: grown(error, this.growth * length) + local };
  }
}

/** A rate that no error outgrows. With a mass matrix, none is known. */
function growthOf({ mass, enclosure }: System): number {
  return mass ? Infinity : growthBound(enclosure, BACKWARD);
}

export function guardedRun(problem: Problem, round = 0): Task<Run> {
  return march(problem, GUARDED, new Guarded(problem, round));
}

/**
 * Where errors cannot grow, the sum over the steps is the estimate. Otherwise, or if the solution
 * decays below that sum, a stricter run from a start that is moved by rounding shows the error.
 */
export function* guarded(problem: Problem): Task<Evolution> {
  const finished = (run: Run): Evolution => {
    if (
      run.stop === 'breakdown' ||
      (run.stop === 'stagnated' && run.values.some((value) => value.norm() > HUGE))
    )
      throw overflow(problem.times[run.errors.indexOf(Infinity)]);
    return { ...run, method: GUARDED, errorKind: 'estimate', warnings: [] };
  };
  let best = finished(yield* guardedRun(problem));
  const isContractive = growthOf(problem.system) * endOf(problem) <= SLIGHT_GROWTH;
  if (best.stop !== 'converged' || (isContractive && shortfall(problem, best) <= 1)) return best;
  for (let round = 1, before = Infinity; round < MAX_RUNS; round++) {
    const moved = { ...problem, initial: shaken(problem.initial, round) };
    const strict = finished(yield* guardedRun(moved, round));
    if (strict.stop !== 'converged')
      return {
        ...best,
        stop: strict.stop,
        errors: best.errors.map((error) => (isContractive ? error : Infinity)),
      };
    const rounding = EPSILON * (strict.numbers?.steps ?? 0) * 2;
    const errors = strict.values.map(
      (value, j) => 2 * value.minus(best.values[j]).norm() + rounding * value.norm(),
    );
    best = { ...strict, errors };
    const missed = shortfall(problem, best);
    if (missed <= 1 || missed > before / 2) break;
    before = missed;
  }
  return best;
}

/** A copy with the errors that rounding would put into every mode. */
function shaken(vector: Vector, seed: number): Vector {
  const size = (2 * EPSILON * vector.norm()) / Math.sqrt(vector.length);
  return vector.plus(Vector.random(vector.length, seed, -0.5), new Complex(size));
}
