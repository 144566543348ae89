/**
 * Scaled Heun with its verification. The method can be wrong in the same way at every tolerance,
 * because M may freeze a component, so it is held against another method and not against itself.
 */
import { largest } from '../rounding.js';
import { relayed, type Task } from '../task.js';
import { StepControl } from './control.js';
import { DormandPrince } from './dormand-prince.js';
import {
  distances,
  integrate,
  LEAST_STEPS,
  relativeError,
  shortfalls,
  type Settings,
  type Solution,
  type Watcher,
} from './integrate.js';
import { march, type Course, type Observer, type Run } from './march.js';
import { ScaledHeun, type HeunSettings } from './scaled-heun.js';
import type { System } from './system.js';

/** The verification is so many times more accurate than the answer has to be. */
const VERIFICATION_MARGIN = 100;
/** Without a given step tolerance, these multiples of the tolerance are tried in turn. */
const LEVELS = [1, 1e-1, 1e-2, 1e-3, 1e-4];
const LEVEL_RANGE = { least: 1e-10, greatest: 1e-3 };
/** Dormand-Prince is run for comparison, for at most so many steps for each of Heun's. */
const RIVAL_STEPS = 25;

export type HeunOptions = Partial<HeunSettings>;

export interface VerifiedSolution<Watch> extends Solution<Watch> {
  readonly leastDamping: number;
  readonly verification: Solution<Watch>;
  /** Dormand-Prince at the same step tolerance. */
  readonly rival: { readonly run: Run; readonly observer: Watch };
}

function levelsFor({ stepTolerance, fixedStep }: HeunOptions, settings: Settings): number[] {
  if (stepTolerance !== undefined) return [stepTolerance];
  const wanted = settings.tolerance || settings.absoluteTolerance;
  const first = Math.min(LEVEL_RANGE.greatest, Math.max(LEVEL_RANGE.least, wanted));
  return fixedStep === undefined ? LEVELS.map((level) => level * first) : [first];
}

function* runRival<Watch extends Observer>(
  system: System,
  course: Course,
  { run, stepTolerance }: Solution<Watch>,
  observer: Watch,
): Task<VerifiedSolution<Watch>['rival']> {
  const control = new StepControl(system, { relative: stepTolerance, absolute: stepTolerance });
  const maxSteps = Math.min(course.maxSteps, RIVAL_STEPS * (run.steps + run.failedSteps));
  const limited = { ...course, times: [largest(course.times)], maxSteps };
  const stepper = new DormandPrince(system, control);
  return { run: yield* march(system, stepper, limited, observer), observer };
}

export function* integrateByHeun<Watch extends Observer>(
  system: System,
  options: HeunOptions,
  settings: Settings,
  watch: Watcher<Watch>,
): Task<VerifiedSolution<Watch>> {
  const finer = {
    ...settings,
    tolerance: settings.tolerance / VERIFICATION_MARGIN,
    absoluteTolerance: settings.absoluteTolerance / VERIFICATION_MARGIN,
  };
  const verification = yield* relayed(integrate(system, 'auto', finer, watch), (progress) => ({
    ...progress,
    method: 'verification',
  }));
  const maxStep = options.fixedStep ?? settings.maxStep ?? largest(settings.times) / LEAST_STEPS;
  const course = { ...settings, maxStep, share: 1 };
  const tried: Omit<VerifiedSolution<Watch>, 'rival'>[] = [];
  for (const [index, stepTolerance] of levelsFor(options, settings).entries()) {
    const [stepper, observer] = [new ScaledHeun(system, stepTolerance, options), watch()];
    const run = yield* march(system, stepper, course, observer);
    if (run.ending !== 'finished' && tried.at(0)?.run.ending === 'finished') break;
    const errors = distances(run, verification.run).map((gap, j) => gap + verification.errors[j]);
    const { leastDamping } = stepper;
    tried[0] = {
      run,
      observer,
      errors,
      runs: index + 1,
      stepTolerance,
      leastDamping,
      verification,
    };
    yield {
      method: stepper.method,
      products: system.products,
      error: relativeError(run, errors, settings),
    };
    if (run.ending !== 'finished' || largest(shortfalls(run, errors, settings)) <= 1) break;
  }
  return { ...tried[0], rival: yield* runRival(system, course, tried[0], watch()) };
}
