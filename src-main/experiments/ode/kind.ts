import { textArray } from '../../io/npy.js';
import { formatCount, formatNumber } from '../../numerics/format.js';
import { Vector } from '../../numerics/linalg/vector.js';
import {
  integrate,
  type Settings,
  type Solution,
  type Watcher,
} from '../../numerics/ode/integrate.js';
import { findLandmarks, MAX_LANDMARKS } from '../../numerics/formula/landmarks.js';
import { integrateByHeun, type VerifiedSolution } from '../../numerics/ode/verified-heun.js';
import { largest } from '../../numerics/rounding.js';
import type { Task } from '../../numerics/task.js';
import { firstArrayDistance } from '../arrays.js';
import { checkAccuracy } from '../fields/accuracy.js';
import { checkMethodOptions } from '../fields/checks.js';
import { checkRoomForTimes, shapeOver } from '../fields/times.js';
import type { Inputs } from '../inputs.js';
import { defineKind, type Limits, type Outcome } from '../kind.js';
import { arrayOf } from '../outcome.js';
import { odeFigures, type Scene } from './figures.js';
import { readFormulas } from './formulas.js';
import { heunFigures } from './heun-figures.js';
import { loadProblem, type Problem } from './problem.js';
import { probesOf, Recording, type Probe } from './recording.js';
import { DEFAULT_ODE_TOLERANCE, odeSchema, type OdeExperiment } from './schema.js';
import { choiceOf, explainEnding, verdictOn } from './verdict.js';

/** The states at the output times are held by so many runs at once. */
const COPIES = 3;
/** Long steps are interpolated, so that a trace has at least so many points. */
const LEAST_SAMPLES = 150;
/** With only a step tolerance, the answer may be so many times worse, up to the limit. */
const STEP_TOLERANCE = { slack: 100, limit: 0.1 };

interface Job {
  readonly experiment: OdeExperiment;
  readonly problem: Problem;
  readonly settings: Settings;
  readonly probes: readonly Probe[];
  readonly watch: Watcher<Recording>;
}

function toleranceOf({ tolerance, stepTolerance }: OdeExperiment): number {
  if (tolerance !== undefined || stepTolerance === undefined)
    return tolerance ?? DEFAULT_ODE_TOLERANCE;
  return Math.min(STEP_TOLERANCE.limit, STEP_TOLERANCE.slack * stepTolerance);
}

function sceneOf(
  { problem, settings, probes }: Job,
  { run, observer }: Solution<Recording>,
): Scene {
  const { times, landmarks } = settings;
  return { ...problem, times, landmarks, run, probes, recording: observer };
}

function resultsOf(
  { experiment, problem, settings }: Job,
  { run, runs, stepTolerance }: Solution<Recording>,
): Pick<Outcome, 'values' | 'work' | 'tolerance' | 'arrays'> {
  const { system, hasMatrix } = problem;
  const { variables, points } = system.layout;
  const { evaluations, solves, factorizations } = system.work;
  const missing = system.blank().fill(NaN);
  const y = Vector.join(run.states.map((state) => system.unknowns(state ?? missing)));
  const isNamed = experiment.equations !== undefined;
  const shape = shapeOver(experiment.times, isNamed ? variables.length : points);
  const { steps, failedSteps, ending, time } = run;
  return {
    values: {
      ...(ending !== 'finished' && { endTime: time }),
      steps,
      failedSteps,
      runs,
      evaluations,
      stepTolerance,
    },
    work: { products: system.products, solves, factorizations },
    tolerance: settings.tolerance,
    arrays: {
      y: arrayOf(y.narrowed(), isNamed && hasMatrix ? [...shape, points] : shape),
      times: arrayOf(new Vector(Float64Array.from(settings.times))),
      ...(isNamed && { variables: textArray(variables) }),
    },
  };
}

function endingsCompared(
  { run, verification }: VerifiedSolution<unknown>,
  settings: Settings,
): string[] {
  const ending = explainEnding(verification.run, settings);
  if (ending) return [`The verification ended early. ${ending}`];
  if (run.ending === 'finished') return [];
  return [
    'The verification reached the last time, so the fault is the method’s. Use the method auto.',
  ];
}

function* byHeun(job: Job): Task<Outcome> {
  const { experiment, problem, settings } = job;
  const solution = yield* integrateByHeun(problem.system, experiment, settings, job.watch);
  const { verification, rival, leastDamping } = solution;
  const doubt = verdictOn(verification, settings).status === 'ok' ? '' : ', itself inexact,';
  const verdict = verdictOn(solution, settings, {
    stop: 'verification-failed',
    cause: `The verification run${doubt} gives another answer. The scaling slowed a component to ${formatNumber(leastDamping, 2)} of its speed. Tighten "stepTolerance", set "absoluteTolerance" if the solution is near zero, or use the method auto.`,
  });
  const results = resultsOf(job, solution);
  const scene = {
    ...sceneOf(job, solution),
    verification: verification.observer,
    rival: rival.observer,
  };
  return {
    ...verdict,
    ...results,
    method: experiment.method,
    values: {
      ...results.values,
      leastPhi: leastDamping,
      ...(rival.run.ending === 'finished' && { dormandPrinceSteps: rival.run.steps }),
    },
    warnings: [...verdict.warnings, ...endingsCompared(solution, settings)],
    figures: () => [...odeFigures(scene), ...heunFigures(scene)],
  };
}

function* solve(job: Job): Task<Outcome> {
  const { method } = job.experiment;
  if (method === 'scaled-heun') return yield* byHeun(job);
  const solution = yield* integrate(job.problem.system, method, job.settings, job.watch);
  return {
    ...verdictOn(solution, job.settings),
    ...(method === 'auto' ? choiceOf(solution.run) : { method }),
    ...resultsOf(job, solution),
    figures: () => odeFigures(sceneOf(job, solution)),
  };
}

function start(experiment: OdeExperiment, inputs: Inputs, { memory }: Limits): Task<Outcome> {
  const { variables, warnings } = readFormulas(experiment);
  const problem = loadProblem(experiment, variables, inputs);
  const { initial, reactions } = problem.system;
  checkRoomForTimes(experiment.times, COPIES * initial.byteLength, memory);
  const times = [experiment.times].flat();
  const [end, tolerance] = [largest(times), toleranceOf(experiment)];
  const probes = probesOf(problem, experiment.probes);
  const watch: Watcher<Recording> = (isRough) =>
    new Recording(probes, initial, isRough ? Infinity : end / LEAST_SAMPLES);

  function* compute(): Task<Outcome> {
    const { list: landmarks, isComplete } = findLandmarks(reactions, end);
    const settings = { ...experiment, times, tolerance, landmarks, memory };
    const outcome = yield* solve({ experiment, problem, settings, probes, watch });
    const crowded = `The formulas jump or turn at over ${formatCount(MAX_LANDMARKS)} times, so a step could miss a brief pulse. If there are any, set "maxStep" below their length.`;
    const notes = isComplete || experiment.maxStep ? warnings : [crowded, ...warnings];
    return { ...outcome, warnings: [...outcome.warnings, ...notes] };
  }
  return compute();
}

export const ode = defineKind({
  name: 'ode',
  title: 'Nonlinear equations in time',
  description: 'y′ = f(t, y), stiff or not: typed equations, or reactions and diffusion on a grid.',
  schema: odeSchema,
  check(experiment) {
    readFormulas(experiment);
    checkMethodOptions(odeSchema.shape, experiment);
    checkAccuracy(experiment);
  },
  start,
  distance(first, second) {
    const distance = firstArrayDistance(first, second);
    // A run that ended early has no answer at the later times.
    return Number.isNaN(distance) ? undefined : distance;
  },
});
