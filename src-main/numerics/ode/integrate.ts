/**
 * Reaches a tolerance on the solution itself. Steps control only their own errors, which the
 * equations may magnify, so the problem is run ever more finely until the runs agree.
 */
import { EPSILON, largest } from '../rounding.js';
import type { Task } from '../task.js';
import { StepControl, type StepTolerance } from './control.js';
import { DormandPrince } from './dormand-prince.js';
import { hasHiddenJumps, type Landmark } from '../formula/landmarks.js';
import { march, type Observer, type Run } from './march.js';
import { Rosenbrock } from './rosenbrock.js';
import { roundingFloors } from './rounding-floor.js';
import { combine, NEGLIGIBLE, normOf, type Stepper } from './stepper.js';
import { Switching } from './switching.js';
import type { System } from './system.js';

/** A level is the relative tolerance of a step. The first is looser than the goal by `slack`. */
const FIRST_LEVEL = { least: 1e-9, greatest: 1e-3, slack: 30 };
const LAST_LEVEL = 1e-14;
/** The level falls by a factor within this range from run to run. */
const FALL = { least: 10, greatest: 1e4 };
/** The answer never comes from the first so many runs. */
const ROUGH_RUNS = 2;
/** A run aims at this share of the tolerance. */
const AIM = 0.5;
/** Two runs may agree by chance. The two before them, scaled to the last level, then tell. */
const EXTRAPOLATION_MARGIN = 5;
/** A step across a jump has an erratic error, so that runs agree by chance more often. */
const JUMP_MARGIN = 5;
/** The longest step falls by this factor from run to run, so that no two runs share their steps. */
const STEP_FALL = 0.55;
export const LEAST_STEPS = 10;
/** Two runs that end early confirm each other if their last times are this close. */
const SAME_END = 1e-4;

export type Method = 'auto' | 'dormand-prince' | 'exponential-rosenbrock';

export interface Goal {
  readonly tolerance: number;
  readonly absoluteTolerance: number;
}

export interface Settings extends Goal {
  readonly times: readonly number[];
  readonly landmarks: readonly Landmark[];
  readonly maxStep?: number;
  readonly maxSteps: number;
  /** In bytes. */
  readonly memory: number;
}

/** Makes the observer of a run. A rough run is only there to be compared with. */
export type Watcher<Watch> = (isRough?: boolean) => Watch;

export interface Solution<Watch> {
  readonly run: Run;
  readonly observer: Watch;
  /** In the 2-norm, at each time. Infinite where there is nothing to judge by. */
  readonly errors: readonly number[];
  readonly runs: number;
  readonly stepTolerance: number;
  /** A finer run was begun, and had too many steps. */
  readonly isCutShort?: boolean;
}

export function distances(first: Run, second: Run): number[] {
  return first.states.map((state, j) => {
    const other = second.states[j];
    if (!state || !other) return Infinity;
    const distance = normOf(combine(new Float64Array(state.length), state, -1, [1], [other]));
    return Math.max(normOf(state), distance) < NEGLIGIBLE ? 0 : distance;
  });
}

/** Each error over what is allowed. It is 0 at the times that the run did not reach. */
export function shortfalls(run: Run, errors: readonly number[], goal: Goal): number[] {
  return run.states.map((state, j) => {
    if (!state || errors[j] === 0) return 0;
    const least = Math.max(0, normOf(state) - errors[j]);
    return errors[j] / Math.max(goal.tolerance * least, goal.absoluteTolerance);
  });
}

/**
 * The largest error relative to its state. It leaves out the times that were not reached, and those
 * at which both the state and its error are within the absolute tolerance, if any other remains.
 */
export function relativeError(run: Run, errors: readonly number[], goal: Goal): number {
  const sizes = run.states.flatMap((state, j) =>
    state && errors[j] > 0 ? [{ norm: normOf(state), error: errors[j] }] : [],
  );
  const large = sizes.filter(({ norm, error }) => Math.max(norm, error) > goal.absoluteTolerance);
  const relative = (large.length > 0 ? large : sizes).map(({ norm, error }) =>
    norm === 0 ? Math.max(1, error) : error / norm,
  );
  return largest([0, ...relative]);
}

function stepperFor(
  method: Method,
  system: System,
  tolerance: StepTolerance,
  { times, memory }: Settings,
): Stepper {
  const control = new StepControl(system, tolerance);
  if (method === 'dormand-prince') return new DormandPrince(system, control);
  if (method === 'exponential-rosenbrock') return new Rosenbrock(system, control, memory);
  return new Switching(system, control, { end: largest(times), memory });
}

/** A run, with its distances from the one before it and that one's level. */
interface Round<Watch> extends Solution<Watch> {
  readonly gaps: readonly number[];
  readonly gapLevel: number;
}

function judged<Watch>(
  latest: Pick<Solution<Watch>, 'run' | 'observer' | 'stepTolerance'>,
  previous: Round<Watch> | undefined,
  times: readonly number[],
  margin: number,
): Round<Watch> {
  const { run, stepTolerance } = latest;
  const gaps = previous
    ? distances(run, previous.run).map((gap) => margin * gap)
    : times.map(() => Infinity);
  const errors = run.states.map((state, j) => {
    if (times[j] === 0) return 0;
    if (!state || !previous) return Infinity;
    const norm = normOf(state);
    const rounding = norm < NEGLIGIBLE ? 0 : EPSILON * Math.sqrt(run.steps) * norm;
    const fall = previous.runs > 1 ? stepTolerance / previous.gapLevel : 0;
    const extrapolated = fall && EXTRAPOLATION_MARGIN * fall * previous.gaps[j];
    return Math.max(gaps[j], extrapolated, rounding);
  });
  const runs = (previous?.runs ?? 0) + 1;
  return { ...latest, errors, runs, gaps, gapLevel: previous?.stepTolerance ?? stepTolerance };
}

/** Nothing if rounding allows no finer run. */
function nextLevel(round: Round<unknown>, goal: Goal): number | undefined {
  const { run, gaps, gapLevel, stepTolerance: level } = round;
  if (level < (FALL.least / 2) * LAST_LEVEL) return undefined;
  const expected = gaps.map((gap) => (gap < Infinity ? (gap * level) / gapLevel : 0));
  const needed = largest(shortfalls(run, expected, goal)) / AIM;
  const fall = Math.min(FALL.greatest, needed, level / (FALL.least * LAST_LEVEL));
  return level / Math.max(FALL.least, fall);
}

function endAlike(first: Run, second: Run): boolean {
  return (
    (first.ending === 'finished') === (second.ending === 'finished') &&
    Math.abs(first.time - second.time) <= SAME_END * first.time
  );
}

/** The error of the last run is taken to be its distance from the one before, which is coarser. */
function* refine<Watch extends Observer>(
  system: System,
  method: Method,
  settings: Settings,
  watch: Watcher<Watch>,
): Task<Solution<Watch>> {
  const { times, tolerance, absoluteTolerance } = settings;
  const maxStep = Math.min(settings.maxStep ?? Infinity, largest(times) / LEAST_STEPS);
  const first = Math.min(
    FIRST_LEVEL.greatest,
    Math.max(FIRST_LEVEL.least, FIRST_LEVEL.slack * tolerance),
  );
  const margin = hasHiddenJumps(system.reactions, system.layout.variables) ? JUMP_MARGIN : 1;
  let previous: Round<Watch> | undefined;
  for (let level = first; ;) {
    const allowed = { relative: level, absolute: (absoluteTolerance * level) / first };
    const course = { ...settings, maxStep, share: STEP_FALL ** (previous?.runs ?? 0) };
    const isRough = (previous?.runs ?? 0) < ROUGH_RUNS;
    const observer = watch(isRough);
    const run = yield* march(
      system,
      stepperFor(method, system, allowed, settings),
      course,
      observer,
    );
    const round = judged({ run, observer, stepTolerance: level }, previous, times, margin);
    if (run.ending === 'step-limit') {
      if (previous?.run.ending !== 'finished') return round;
      return { ...previous, runs: round.runs, isCutShort: true };
    }
    const error = relativeError(run, round.errors, settings);
    if (previous && error > 0) yield { method, products: system.products, error };
    const isSettled = !isRough && previous && endAlike(run, previous.run);
    if (isSettled && largest(shortfalls(run, round.errors, settings)) <= 1) return round;
    const next = nextLevel(round, settings);
    if (next === undefined) return round;
    [previous, level] = [round, next];
  }
}

export function* integrate<Watch extends Observer>(
  system: System,
  method: Method,
  settings: Settings,
  watch: Watcher<Watch>,
): Task<Solution<Watch>> {
  const solution = yield* refine(system, method, settings, watch);
  const { run } = solution;
  const floors = roundingFloors(system, run, settings.times);
  const errors = solution.errors.map((error, j) => {
    const state = run.states[j];
    return state && normOf(state) >= NEGLIGIBLE ? Math.max(error, floors[j]) : error;
  });
  return { ...solution, errors };
}
