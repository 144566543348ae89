/** Faber steps one after another, as long as the small matrix and cancellation allow. */
import { Complex } from '../complex.js';
import type { Vector } from '../linalg/vector.js';
import { binaryExponent } from '../rounding.js';
import { relayed, type Task } from '../task.js';
import type { FaberStep, FaberStepper, Request, Trajectory } from './faber-step.js';
import { relativeError, type Settings, type Stop } from './problem.js';

/** The share of the tolerance that the steps may use. */
const STEP_SHARE = 0.25;
/** Beyond this degree the small exponential costs more than a longer step saves. */
const PLANNED_DEGREE = 160;
/** In one step, errors may outgrow the region's own solutions by exp(this). */
const MOST_EXCESS = 20;
/** Terms that are this much larger than their sum cancel less in a shorter step. */
const CANCELLING = 50;
/** The norm of the solution is kept within 2^±this. */
const MODERATE_EXPONENT = 100;

/** A term r(t)v of the forcing. */
export interface Source {
  readonly vector: Vector;
  trajectory(from: number, to: number): Trajectory;
  /** The integral of the error of r. */
  misfit(from: number, to: number): number;
}

type Goal = Pick<Settings, 'tolerance' | 'absoluteTolerance' | 'maxProducts'> & {
  readonly end: number;
  /** The steps are shortened by this factor, so that a second march errs in other ways. */
  readonly caution?: number;
};

export function longestStep(
  stepper: FaberStepper,
  { end, tolerance }: Pick<Goal, 'end' | 'tolerance'>,
): number {
  let length = Math.min(end, MOST_EXCESS / Math.max(0, stepper.growth - stepper.shift.re));
  while (stepper.degreeFor(length, (STEP_SHARE * tolerance * length) / end) > PLANNED_DEGREE)
    length *= 0.8;
  return length;
}

/** About how many products a march through these ascending times takes. */
export function plannedProducts(
  stepper: FaberStepper,
  times: readonly number[],
  tolerance: number,
): number {
  const end = times[times.length - 1];
  const longest = longestStep(stepper, { end, tolerance });
  return times.reduce((sum, time, k) => {
    const span = time - (k === 0 ? 0 : times[k - 1]);
    const steps = Math.ceil(span / longest);
    return steps === 0
      ? sum
      : sum +
          steps * stepper.degreeFor(span / steps, (STEP_SHARE * tolerance * span) / steps / end);
  }, 0);
}

export class FaberMarch {
  /** The solution is `vector` times 2^exponent. So are `error` and `residual`. */
  exponent = 0;
  error = 0;
  residual = 0;
  steps = 0;
  stop: Stop;
  last: FaberStep | undefined;
  private time = 0;
  private longest: number;

  constructor(
    readonly stepper: FaberStepper,
    public vector: Vector,
    private readonly goal: Goal,
    private readonly sources: readonly Source[] = [],
  ) {
    const isFixed = stepper.flow.degree !== undefined;
    this.stop = isFixed ? 'fixed-degree' : 'converged';
    this.longest = isFixed ? goal.end : longestStep(stepper, goal) / (goal.caution ?? 1);
  }

  get hasFailed(): boolean {
    return this.stop === 'step-limit' || this.stop === 'breakdown';
  }

  *advanceTo(target: number): Task<void> {
    while (this.time < target && !this.hasFailed) {
      // Equal steps share their weights.
      const count = Math.ceil((target - this.time) / this.longest);
      const length = (target - this.time) / count;
      for (let left = count - 1; left >= 0; left--) {
        if (!(yield* this.tryStep(length, target - left * length))) break;
      }
    }
    if (this.hasFailed) this.error = Infinity;
  }

  private *tryStep(length: number, to: number): Task<boolean> {
    const { stepper, goal, time } = this;
    const parts = [
      { vector: this.vector },
      ...this.sources.map((source) => ({
        vector: source.vector,
        forced: source.trajectory(time, to),
      })),
    ];
    const steps: FaberStep[] = [];
    for (const part of parts) {
      if (stepper.products >= goal.maxProducts) this.stop = 'step-limit';
      if (this.hasFailed) return false;
      const request = this.requestFor(part, length);
      const step = yield* this.reported(stepper.step(request), length);
      if (!this.accepts(step, request)) return false;
      steps.push(step);
    }
    this.absorb(steps, length, to);
    const error = relativeError(this.error, this.vector.norm());
    yield {
      method: 'faber',
      products: stepper.products,
      error: error < 1 ? error : undefined,
      fraction: to / goal.end,
    };
    return true;
  }

  private requestFor(part: Pick<Request, 'vector' | 'forced'>, length: number): Request {
    const { stepper, goal } = this;
    const portion = (STEP_SHARE * length) / goal.end / (1 + this.sources.length);
    const logUnit = part.forced ? 0 : this.exponent * Math.LN2 + stepper.shift.re * length;
    const logGrowth = Math.max(0, stepper.growth) * (goal.end - this.time - length);
    return {
      ...part,
      length,
      share: portion * goal.tolerance,
      floor: portion * Math.exp(Math.log(goal.absoluteTolerance) - logUnit - logGrowth),
      // A start from rest needs no polynomial.
      maxProducts: part.vector.norm() === 0 ? 1 : goal.maxProducts - stepper.products,
    };
  }

  /** What lies ahead within a step is the error of the answer only if that step is the whole. */
  private reported(task: Task<FaberStep>, length: number): Task<FaberStep> {
    const { end } = this.goal;
    const isWhole = length === end && this.sources.length === 0;
    return relayed(task, (progress) => ({
      ...progress,
      error: isWhole ? progress.error : undefined,
      fraction: (this.time + length * (progress.fraction ?? 0)) / end,
    }));
  }

  /** If not, the steps become shorter, or the march fails. */
  private accepts(step: FaberStep, { length, share, floor, vector }: Request): boolean {
    const { degree, enclosure } = this.stepper.flow;
    const size = step.value.norm();
    const cancels = step.cancellation > CANCELLING && step.rounding > Math.max(share * size, floor);
    const canShorten = degree === undefined && enclosure.norm * length > 1;
    const isUsable = Number.isFinite(size) && (step.isAccurate || degree !== undefined);
    if (vector.norm() === 0 || (isUsable && !(cancels && canShorten))) return true;
    if (this.stepper.products >= this.goal.maxProducts) this.stop = 'step-limit';
    else if (canShorten) this.longest = length / 2;
    else this.stop = 'breakdown';
    return false;
  }

  private absorb([free, ...forced]: readonly FaberStep[], length: number, to: number): void {
    const { shift, growth } = this.stepper;
    const size = free.value.norm();
    const whole =
      size === 0 ? 0 : binaryExponent(size) + Math.round((shift.re * length) / Math.LN2);
    const taken = forced.length === 0 && Math.abs(whole) > MODERATE_EXPONENT ? whole : 0;
    const factor = shift
      .scale(length)
      .shift(-taken * Math.LN2)
      .exp();
    const carried = Math.exp(Math.log(this.error) + growth * length - taken * Math.LN2);
    this.vector = factor.sub(Complex.ONE).isZero ? free.value : free.value.times(factor);
    this.error = carried + factor.abs() * (free.truncation + free.rounding);
    this.residual = factor.abs() * free.residuals[free.residuals.length - 1];
    forced.forEach(({ value, truncation, rounding, norms }, k) => {
      const misfit = this.sources[k].misfit(this.time, to) * norms[0];
      this.vector = this.vector.plus(value);
      this.error += truncation + rounding + misfit * Math.exp(Math.max(0, growth * length));
    });
    if (Number.isNaN(this.error)) this.error = Infinity;
    [this.time, this.last] = [to, free];
    this.exponent += taken;
    this.steps++;
  }
}
