/**
 * Heun's method with a diagonal scaling M that it learns from its error estimates: Algorithm 5.1 of
 * Novati, "A class of explicit one-step methods of order two for stiff problems", 2005. A step
 * advances a component by about φ·h of time, so a large M slows its clock, unseen by the estimate.
 */
import { combine, type Stepper, type Trial } from './stepper.js';
import type { System } from './system.js';

const [LEAST_FACTOR, GREATEST_FACTOR] = [0.1, 5];
const SAFETY_AFTER_FAILURE = 0.8;
const LEAST_ERROR = 1e-16;
/** The gains of a controller PC.a.b are a and b over this. */
const GAIN_UNIT = 30;
/** Beyond this, the square of h·M could overflow. */
const MAX_SCALING = 1e100;

export interface HeunSettings {
  /** Both absolute and relative, for each component in each step. */
  readonly stepTolerance: number;
  /** β and γ, the factors by which M may change in a step. */
  readonly shrink: number;
  readonly grow: number;
  readonly gains: readonly [error: number, change: number];
  readonly safety: number;
  readonly firstStep: number;
  /** As printed, the controller also multiplies by the last ratio of steps, and fails more often. */
  readonly controller: 'pi' | 'printed';
  /** With a fixed step nothing is controlled, and M stays at `scaling`. */
  readonly fixedStep?: number;
  /** M at the start. */
  readonly scaling: number;
}

export const HEUN_DEFAULTS = {
  shrink: 0.95,
  grow: 1.05,
  gains: [4, 7],
  safety: 0.9,
  firstStep: 1e-5,
  controller: 'pi',
  scaling: 1,
} as const;

/** φ(h, M). The region of stability is that of Heun's method, enlarged by 1/φ. */
export function damping(size: number, scaling: number): number {
  return (1 + size * size * scaling) / (1 + (size * scaling) ** 2);
}

/** What one step does to a solution of y′ = λy. */
export function amplification(rate: number, size: number, scaling: number): number {
  const z = rate * size * damping(size, scaling);
  return 1 + z + (z * z) / 2;
}

/** Two half steps with M times `factor`, and the error of each component. */
interface Branch {
  readonly factor: number;
  readonly middle: Float64Array;
  readonly end: Float64Array;
  readonly errors: Float64Array;
}

export class ScaledHeun implements Stepper {
  readonly method = 'scaled-heun';
  readonly scaling: Float64Array;
  /** The least φ of any component in any step so far. */
  leastDamping = 1;
  private readonly settings: HeunSettings;
  private readonly state: Float64Array;
  private readonly stage: Float64Array;
  /** At the start, and at the ends of Euler steps of the full and half length; then two to reuse. */
  private readonly slopes: Float64Array[];
  private readonly branches: Branch[];
  private chosen: Branch;
  private latest = { error: 0, size: 0 };
  private previous: typeof this.latest | undefined;

  constructor(
    private readonly system: System,
    stepTolerance: number,
    options: Partial<HeunSettings> = {},
  ) {
    const given = Object.entries<unknown>(options).filter(([, value]) => value !== undefined);
    const settings = (this.settings = {
      ...HEUN_DEFAULTS,
      ...Object.fromEntries(given),
      stepTolerance,
    });
    this.scaling = system.blank().fill(settings.scaling);
    this.state = system.blank();
    this.stage = system.blank();
    this.slopes = Array.from({ length: 5 }, () => system.blank());
    this.branches = [settings.shrink, settings.grow].map((factor) => ({
      factor,
      middle: system.blank(),
      end: system.blank(),
      errors: system.blank(),
    }));
    this.chosen = this.branches[0];
  }

  get candidate(): Float64Array {
    return this.chosen.end;
  }

  restart(_: number, state: Float64Array): number {
    this.state.set(state);
    this.previous = undefined;
    return this.settings.fixedStep ?? this.settings.firstStep;
  }

  attempt(time: number, end: number): Trial {
    const { state, slopes, branches } = this;
    const size = end - time;
    this.system.slope(time, state, slopes[0]);
    this.eulerSlope(end, state, size, slopes[0], slopes[1]);
    if (this.settings.fixedStep !== undefined) return this.fixed(size, this.settings.fixedStep);
    this.eulerSlope(time + size / 2, state, size / 2, slopes[0], slopes[2]);
    const [shrunk, grown] = branches.map((branch) => this.follow(branch, time, end));
    const isShrunk = shrunk < grown || Number.isNaN(grown);
    this.chosen = branches[isShrunk ? 0 : 1];
    const error = Math.max(isShrunk ? shrunk : grown, LEAST_ERROR);
    this.latest = { error, size };
    const factor = error <= 1 ? this.growth() : SAFETY_AFTER_FAILURE * error ** (-1 / 3) || 0;
    return { error, next: size * Math.min(GREATEST_FACTOR, Math.max(LEAST_FACTOR, factor)) };
  }

  /** The parabola through the start, the middle and the end. */
  within(share: number): Float64Array {
    const rest = 1 - share;
    const weights = [rest * (rest - share), 4 * share * rest, share * (share - rest)];
    const { middle, end } = this.chosen;
    return combine(this.system.blank(), undefined, 1, weights, [this.state, middle, end]);
  }

  accept(): void {
    const { scaling, settings } = this;
    const [shrunk, grown] = this.branches;
    this.state.set(this.candidate);
    this.previous = this.latest;
    for (let k = 0; k < scaling.length; k++) {
      this.leastDamping = Math.min(this.leastDamping, damping(this.latest.size, scaling[k]));
      if (settings.fixedStep !== undefined) continue;
      const { factor } = shrunk.errors[k] < grown.errors[k] ? shrunk : grown;
      scaling[k] = Math.min(MAX_SCALING, Math.max(1, factor * scaling[k]));
    }
  }

  private growth(): number {
    const { gains, safety, controller } = this.settings;
    const { latest, previous = latest } = this;
    const byChange = (previous.error / latest.error) ** (gains[1] / GAIN_UNIT);
    const ratio = controller === 'printed' ? latest.size / previous.size : 1;
    return safety * latest.error ** (-gains[0] / GAIN_UNIT) * byChange * ratio;
  }

  private fixed(size: number, next: number): Trial {
    const { state, slopes, chosen } = this;
    this.advance(chosen.end, state, size, 1, slopes[0], slopes[1]);
    combine(chosen.middle, undefined, 1 / 2, [1, 1], [state, chosen.end]);
    this.latest = { error: 0, size };
    return chosen.end.every(Number.isFinite) ? { error: 0, next } : { error: NaN, next: 0 };
  }

  /** Returns the error of the branch, relative to what is allowed. */
  private follow({ factor, middle, end, errors }: Branch, time: number, until: number): number {
    const { state, scaling } = this;
    const [first, full, half, second, last] = this.slopes;
    const size = until - time;
    this.advance(middle, state, size / 2, factor, first, half);
    this.system.slope(time + size / 2, middle, second);
    this.eulerSlope(until, middle, size / 2, second, last);
    this.advance(end, middle, size / 2, factor, second, last);
    this.advance(errors, state, size, factor, first, full);
    let worst = 0;
    for (let k = 0; k < state.length; k++) {
      errors[k] = Math.abs(errors[k] - end[k]) / (3 * damping(size, factor * scaling[k]));
      worst = Math.max(worst, errors[k] / Math.max(1, Math.abs(state[k])));
    }
    return worst / this.settings.stepTolerance;
  }

  /** The stage is not scaled. */
  private eulerSlope(
    at: number,
    from: Float64Array,
    size: number,
    slope: Float64Array,
    out: Float64Array,
  ): void {
    const { stage } = this;
    for (let k = 0; k < stage.length; k++) stage[k] = from[k] + size * slope[k];
    this.system.slope(at, stage, out);
  }

  private advance(
    out: Float64Array,
    from: Float64Array,
    size: number,
    factor: number,
    first: Float64Array,
    second: Float64Array,
  ): void {
    for (let k = 0; k < out.length; k++) {
      const phi = damping(size, factor * this.scaling[k]);
      out[k] = from[k] + size * (phi * (1 - phi / 2) * first[k] + ((phi * phi) / 2) * second[k]);
    }
  }
}
