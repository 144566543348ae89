/** Judges the error of one step, and chooses the length of the next. */
import { EPSILON } from '../rounding.js';
import { normOf, shortestStep, UNDERFLOW, type Trial } from './stepper.js';
import type { System } from './system.js';

/** Each field is judged by its own norm, down to this share of the norm of all. */
const MINOR = 1e-6;
const NOISE = 4 * EPSILON;
/** The first step changes the state by this share, or else is this share of the longest. */
const FIRST = { change: 1e-2, length: 1e-3 };
/** So near to the shortest step, errors are judged by the largest norm so far. */
const BRINK = 16;
/** The norm falls by about so many powers of e in a step, at most. More would cancel its digits. */
const MAX_DECAY = 3;
const SAFETY = 0.9;
const [LEAST_FACTOR, GREATEST_FACTOR] = [0.2, 5];
/** The weight of the error before the last, which calms a step at the limit of stability. */
const MEMORY = 0.04;
const LEAST_REMEMBERED = 1e-4;

export interface StepTolerance {
  readonly relative: number;
  readonly absolute: number;
}

export interface Attempt {
  readonly time: number;
  readonly end: number;
  readonly before: Float64Array;
  readonly after: Float64Array;
  readonly estimate: Float64Array;
  /** The power of the step to which the estimate is proportional. */
  readonly order: number;
}

export class StepControl {
  private readonly stride: number;
  /** A field that starts as a tiny seed may grow to matter, so it is judged down to that size. */
  private readonly seeds: readonly (number | undefined)[];
  private peak = 0;
  /** A solution that rises from rest has no size of its own yet, and is judged by this one. */
  private rising = 0;
  private lastError = LEAST_REMEMBERED;

  constructor(
    private readonly system: System,
    readonly tolerance: StepTolerance,
  ) {
    const { initial, reactions, size } = system;
    this.stride = size / reactions.length;
    this.seeds = reactions.map((_, field) => {
      const norm = this.normOfField(initial, field);
      return norm > 0 && norm < MINOR * normOf(initial) ? norm : undefined;
    });
  }

  firstStep(state: Float64Array, slope: Float64Array, longest: number): number {
    const byChange = (FIRST.change * normOf(state)) / normOf(slope);
    return Math.min(FIRST.length * longest, byChange || Infinity);
  }

  /** The error that a step from `state` may have, in the 2-norm. */
  allowed(state: Float64Array): number {
    return this.allowedFor(Math.max(normOf(state), this.rising));
  }

  judge(attempt: Attempt): Trial {
    const { time, end, before, after, order } = attempt;
    const [size, from, to] = [end - time, normOf(before), normOf(after)];
    if (!Number.isFinite(to)) return { error: NaN, next: LEAST_FACTOR * size };
    if (from <= UNDERFLOW && this.rising === 0) this.rising = this.riseFromRest(attempt);
    // A jump in the slope where the solution is zero allows no relative accuracy at all.
    const least = size <= BRINK * shortestStep(time) ? this.peak : this.rising;
    const error = this.errorOf(attempt, Math.max(from, to), least);
    if (!(error <= 1)) {
      this.lastError = 1;
      return { error, next: size * Math.max(LEAST_FACTOR, SAFETY * error ** (-1 / order) || 0) };
    }
    const wanted = SAFETY * error ** (0.75 * MEMORY - 1 / order) * this.lastError ** MEMORY;
    const isFading = to < from && this.tolerance.relative * from > this.allowedFor(0);
    const byDecay = isFading ? Math.max(LEAST_FACTOR, MAX_DECAY / Math.log(from / to)) : Infinity;
    const factor = Math.min(wanted, byDecay, this.lastError === 1 ? 1 : GREATEST_FACTOR);
    this.lastError = Math.max(error, LEAST_REMEMBERED);
    this.peak = Math.max(this.peak, to);
    if (to <= from || to > this.rising) this.rising = 0;
    return { error, next: size * factor };
  }

  private riseFromRest({ time, end, before }: Attempt): number {
    const { system } = this;
    const [first, last] = [time, end].map((at) => normOf(system.slope(at, before, system.blank())));
    const rise = FIRST.change * (end - time) * last;
    return first < FIRST.change * last && Number.isFinite(rise) ? rise : 0;
  }

  private allowedFor(norm: number): number {
    return Math.max(this.tolerance.relative * norm, this.tolerance.absolute, UNDERFLOW);
  }

  private normOfField(state: Float64Array, field: number): number {
    return normOf(state, field * this.stride, (field + 1) * this.stride);
  }

  private errorOf({ before, after, estimate }: Attempt, whole: number, least: number): number {
    const minor = Math.max(MINOR, NOISE / this.tolerance.relative) * whole;
    let error = 0;
    for (let field = 0; field < this.seeds.length; field++) {
      const norm = Math.max(this.normOfField(before, field), this.normOfField(after, field));
      const allowed = this.allowedFor(Math.max(norm, this.seeds[field] ?? minor, least));
      error = Math.max(error, this.normOfField(estimate, field) / allowed);
    }
    return error;
  }
}
