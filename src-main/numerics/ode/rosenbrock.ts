/**
 * The exponential Rosenbrock pair of orders 4 and 3 of Hochbruck, Ostermann and Schweitzer, 2009.
 * A step solves the linearized equation exactly, with a cubic in time for what linearizing leaves
 * out. The same solution gives the state within the step.
 */
import type { StepControl } from './control.js';
import { DenseLinearization } from './dense-linearization.js';
import { KrylovLinearization } from './krylov-linearization.js';
import type { Linearization, PhiSum } from './linearization.js';
import { combine, normOf, type Stepper, type Trial } from './stepper.js';
import type { System } from './system.js';

const MAX_DENSE_ORDER = 48;
/** The share of a step's error that the φ-functions may have. */
const PHI_SHARE = 0.02;
const ORDER = 4;

/** The weights of φ₁, φ₂, … for the slope, the drift and the remainders at the two stages. */
const SLOPE = [1];
const DRIFT = [0, 1];
const MIDDLE = { stage: [1], result: [0, 0, 16, -48], error: [0, 0, 0, -48] };
const END = { result: [0, 0, -2, 12], error: [0, 0, 0, 12] };

type Term = readonly [sum: PhiSum, weights: readonly number[]];

/** Why an attempt was given up. */
type Failure = 'too-long' | 'not-finite';

export class Rosenbrock implements Stepper {
  readonly method = 'exponential-rosenbrock';
  readonly candidate: Float64Array;
  private readonly state: Float64Array;
  private readonly slope: Float64Array;
  private readonly linearization: Linearization;
  private drift: Float64Array | undefined;
  private isLinearized = false;
  private size = 0;
  /** The error that each φ-function may have in this attempt. */
  private allowed = 0;
  /** Their sum is the change of the state. */
  private terms: Term[] = [];

  /** `memory` is in bytes. */
  constructor(
    private readonly system: System,
    private readonly control: StepControl,
    memory: number,
  ) {
    this.candidate = system.blank();
    this.state = system.blank();
    this.slope = system.blank();
    this.linearization =
      system.size <= MAX_DENSE_ORDER
        ? new DenseLinearization(system)
        : new KrylovLinearization(system, memory);
  }

  restart(time: number, state: Float64Array, longest: number): number {
    this.state.set(state);
    this.linearizeAt(time);
    return this.control.firstStep(state, this.slope, longest);
  }

  attempt(time: number, end: number): Trial {
    const { state, candidate, linearization } = this;
    const size = (this.size = end - time);
    if (!this.isLinearized) this.linearizeAt(time);
    this.allowed = PHI_SHARE * this.control.allowed(state);
    linearization.begin(size);
    const estimate = this.step(time, end);
    if (typeof estimate === 'string') {
      const next = linearization.affordable(size / 2, size);
      return { error: estimate === 'too-long' ? Infinity : NaN, next };
    }
    const attempt = { time, end, before: state, after: candidate, estimate, order: ORDER };
    const { error, next } = this.control.judge(attempt);
    return { error, next: linearization.affordable(next, size * error ** (-1 / ORDER)) };
  }

  within(share: number): Float64Array {
    return this.plus(this.state, this.changesAt(share, this.terms));
  }

  accept(): void {
    this.state.set(this.candidate);
    this.isLinearized = false;
  }

  /** The latest step, times a bound on the eigenvalues. */
  stiffness(): number {
    return this.size * this.linearization.norm;
  }

  free(): void {
    this.linearization.free?.();
  }

  private linearizeAt(time: number): void {
    this.system.slope(time, this.state, this.slope);
    this.drift = this.system.jacobian.drift(time, this.state);
    this.linearization.moveTo(time, this.state);
    this.isLinearized = true;
  }

  /** Sets the candidate, and returns the estimate of its error. */
  private step(time: number, end: number): Float64Array | Failure {
    const { size, drift, state } = this;
    // A change that is too small to count may be an instability that has yet to grow.
    const bySlope = this.expand(size, this.slope, Math.sqrt(this.control.tolerance.relative));
    const byDrift = drift && this.expand(size * size, drift);
    if (typeof bySlope === 'string') return bySlope;
    if (typeof byDrift === 'string') return byDrift;
    const linear: Term[] = [[bySlope, SLOPE]];
    if (byDrift) linear.push([byDrift, DRIFT]);

    const middle = this.remainder(time, time + size / 2, this.changesAt(0.5, linear));
    if (typeof middle === 'string') return middle;
    const whole = this.changesAt(1, linear);
    const last = this.remainder(time, end, [...whole, middle(1, MIDDLE.stage)]);
    if (typeof last === 'string') return last;

    const corrections: Term[] = [
      [middle, MIDDLE.result],
      [last, END.result],
    ];
    this.terms = [...linear, ...corrections];
    this.candidate.set(this.plus(state, [...whole, ...this.changesAt(1, corrections)]));
    if (!Number.isFinite(normOf(this.candidate))) return 'too-long';
    return this.plus(undefined, [middle(1, MIDDLE.error), last(1, END.error)]);
  }

  /** Expands what the linearized equation leaves out at the stage that `changes` lead to. */
  private remainder(time: number, at: number, changes: Float64Array[]): PhiSum | Failure {
    const { system, state, slope, drift } = this;
    const stage = this.plus(state, changes);
    if (!Number.isFinite(normOf(stage))) return 'too-long';
    // Taken from the rounded stage, or a large Jacobian would magnify the rounding.
    const change = combine(system.blank(), stage, -1, [1], [state]);
    const linear = [slope, this.linearization.apply(change), ...(drift ? [drift] : [])];
    const weights = [1, 1, at - time].slice(0, linear.length);
    const actual = system.slope(at, stage, system.blank());
    return this.expand(this.size, combine(change, actual, -1, weights, linear));
  }

  private expand(scale: number, vector: Float64Array, relative = Infinity): PhiSum | Failure {
    const scaled = combine(this.system.blank(), undefined, scale, [1], [vector]);
    if (!Number.isFinite(normOf(scaled))) return 'not-finite';
    return this.linearization.expand(scaled, { absolute: this.allowed, relative }) ?? 'too-long';
  }

  private changesAt(share: number, terms: readonly Term[]): Float64Array[] {
    return terms.map(([sum, weights]) => sum(share, weights));
  }

  private plus(base: Float64Array | undefined, changes: readonly Float64Array[]): Float64Array {
    const ones = changes.map(() => 1);
    return combine(this.system.blank(), base, 1, ones, changes);
  }
}
