/** One run of a method from time 0 to the last output time. Outputs are interpolated. */
import { largest } from '../rounding.js';
import type { Task } from '../task.js';
import type { Landmark } from '../formula/landmarks.js';
import { normOf, shortestStep, type Stepper } from './stepper.js';
import type { System } from './system.js';

/** A step is stretched by up to this factor to reach a landmark. */
const STRETCH = 1.01;
/** A run chatters if so many attempts, with so many failures, gain only this share of the time. */
const CHATTER = { attempts: 2000, failures: 200, gain: 1e-6 };
/** Steps have collapsed in a blow-up if the norm grew by this factor while they fell by that one. */
const BLOW_UP = { growth: 1.05, fall: 1e6 };
/** Beyond this norm, the formulas are taken to have overflowed. */
const OVERFLOW = 1e100;
/** Progress is reported after so many steps, or steps on so many unknowns in all. */
const REPORT = { steps: 200, unknowns: 20_000 };

export type Ending = 'finished' | 'blow-up' | 'undefined' | 'step-collapse' | 'step-limit';

/** It sees each attempt while the stepper still holds it. */
export interface Observer {
  record(time: number, end: number, isAccepted: boolean, stepper: Stepper): void;
}

export interface Course {
  readonly times: readonly number[];
  readonly landmarks: readonly Landmark[];
  readonly maxStep: number;
  /** No step is longer than this share of `maxStep`, or of the gap between two landmarks. */
  readonly share: number;
  /** Failed ones count too. */
  readonly maxSteps: number;
}

/** The steps of one method, the time that they covered, and where the first of them began. */
export interface Use {
  steps: number;
  span: number;
  readonly from: number;
}

export interface Run {
  /** One for each time, up to where the run ended. */
  readonly states: readonly (Float64Array | undefined)[];
  /** The error at each time that comes from rounding the times of jumps. */
  readonly slips: readonly number[];
  readonly ending: Ending;
  readonly time: number;
  readonly norm: number;
  readonly steps: number;
  readonly failedSteps: number;
  readonly lastStep: number;
  readonly methods: ReadonlyMap<string, Readonly<Use>>;
}

class March implements Run {
  readonly states: (Float64Array | undefined)[];
  readonly slips: number[];
  readonly methods = new Map<string, Use>();
  ending: Ending = 'finished';
  time = 0;
  norm: number;
  steps = 0;
  failedSteps = 0;
  lastStep = 0;
  private readonly state: Float64Array;
  private readonly end: number;
  /** The indices of the times that lie ahead, the next one last. */
  private readonly pending: number[];
  private checkpoint = { time: 0, failedSteps: 0 };
  private slip = 0;
  private peak = 0;
  private normBeforeFall: number;

  constructor(
    private readonly system: System,
    private readonly stepper: Stepper,
    private readonly course: Course,
    private readonly observer: Observer | undefined,
  ) {
    const { times } = course;
    this.states = times.map(() => undefined);
    this.slips = times.map(() => 0);
    this.pending = [...times.keys()].sort((j, k) => times[k] - times[j]);
    this.end = largest(times);
    this.state = system.initial.slice();
    this.normBeforeFall = this.norm = normOf(this.state);
  }

  *run(): Task<void> {
    this.deliver(0, () => this.state.slice());
    for (const [before, after] of [...this.course.landmarks, [this.end, this.end]]) {
      if (before - this.time > shortestStep(this.time)) yield* this.advanceTo(before);
      if (this.ending !== 'finished') return;
      if (after > this.time) this.leapTo(after);
      this.deliver(this.time, () => this.state.slice());
    }
  }

  /** Crosses a landmark, which is too narrow for a step. */
  private leapTo(time: number): void {
    const { system, state } = this;
    const slopes = [this.time, time].map((at) => normOf(system.slope(at, state, system.blank())));
    this.slip += (time - this.time) * largest([0, ...slopes.filter(Number.isFinite)]);
    this.time = time;
  }

  private *advanceTo(stop: number): Task<void> {
    const { stepper, system, course } = this;
    const longest = course.share * Math.min(course.maxStep, stop - this.time);
    const period = Math.min(REPORT.steps, Math.ceil(REPORT.unknowns / system.size));
    let size = stepper.restart(this.time, this.state, longest);
    while (this.time < stop && this.ending === 'finished') {
      const { time } = this;
      size = Math.max(Math.min(size, longest), shortestStep(time));
      const end = time + STRETCH * size >= stop ? stop : time + size;
      const { error, next } = stepper.attempt(time, end);
      this.observer?.record(time, end, error <= 1, stepper);
      if (error <= 1) this.accept(end);
      else this.failedSteps++;
      const isStuck = !(error <= 1) && (size <= shortestStep(time) || next === 0);
      if (isStuck) this.ending = this.causeOfCollapse(error);
      size = next;
      const attempts = this.steps + this.failedSteps;
      if (attempts % CHATTER.attempts === 0 && this.chatters()) this.ending = 'step-collapse';
      if (attempts >= course.maxSteps && this.time < this.end) this.ending = 'step-limit';
      if (attempts % period === 0)
        yield { method: stepper.method, products: system.products, fraction: time / this.end };
    }
  }

  private accept(end: number): void {
    const { stepper, time } = this;
    const size = (this.lastStep = end - time);
    this.deliver(end, (at) =>
      at === end ? stepper.candidate.slice() : stepper.within((at - time) / size),
    );
    const use = this.methods.get(stepper.method) ?? { steps: 0, span: 0, from: time };
    this.methods.set(stepper.method, use);
    use.steps++;
    use.span += size;
    this.steps++;
    this.state.set(stepper.candidate);
    stepper.accept();
    this.time = end;
    this.norm = normOf(this.state);
    if (size > BLOW_UP.fall * shortestStep(time)) this.normBeforeFall = this.norm;
    this.peak = Math.max(this.peak, this.norm);
  }

  private deliver(until: number, stateAt: (time: number) => Float64Array): void {
    const { pending, course } = this;
    while (pending.length > 0 && course.times[pending[pending.length - 1]] <= until) {
      const [index] = pending.splice(-1);
      const state = (this.states[index] = stateAt(course.times[index]));
      // The slip is taken to decay as the solution does.
      this.slips[index] = this.slip * Math.min(1, normOf(state) / this.peak || 0);
    }
  }

  /** Since it was last asked. */
  private chatters(): boolean {
    const { time, failedSteps, checkpoint } = this;
    this.checkpoint = { time, failedSteps };
    const isFailing = failedSteps - checkpoint.failedSteps >= CHATTER.failures;
    return isFailing && time - checkpoint.time <= CHATTER.gain * time;
  }

  private causeOfCollapse(error: number): Ending {
    const { norm } = this;
    if (norm > Math.min(BLOW_UP.growth * this.normBeforeFall, OVERFLOW)) return 'blow-up';
    return Number.isNaN(error) ? 'undefined' : 'step-collapse';
  }
}

/** Frees the stepper. */
export function* march(
  system: System,
  stepper: Stepper,
  course: Course,
  observer?: Observer,
): Task<Run> {
  try {
    const run = new March(system, stepper, course, observer);
    yield* run.run();
    return run;
  } finally {
    stepper.free?.();
  }
}
