import type { NumericArray } from '../../io/npy.js';
import { InputError } from '../../numerics/errors.js';
import { formatNumber } from '../../numerics/format.js';
import { Vector } from '../../numerics/linalg/vector.js';
import { EPSILON, largest } from '../../numerics/rounding.js';
import { relayed, type Task } from '../../numerics/task.js';
import { ElasticGrid } from '../../numerics/waves/elastic/grid.js';
import {
  ELASTIC_METHOD,
  simulate,
  type Camera,
  type Simulation,
} from '../../numerics/waves/elastic/simulation.js';
import { firstArrayDistance, relativeGap, vectorOf } from '../arrays.js';
import { checkAccuracy } from '../fields/accuracy.js';
import { checkWavelet, loadWavelet } from '../fields/wavelet.js';
import { spectrumFigure, timesOf, tracesArray } from '../figures/seismograms.js';
import type { Inputs } from '../inputs.js';
import { defineKind, type Limits, type Outcome } from '../kind.js';
import { arrayOf, UNBOUNDED } from '../outcome.js';
import {
  bandOf,
  describePlan,
  enlarged,
  isMeasured,
  phaseError,
  predictedError,
  traceGap,
} from './accuracy.js';
import {
  energyFigure,
  filmCamera,
  filmFigures,
  mediumFigures,
  receiverFigures,
  recordsOf,
} from './figures.js';
import { checkElasticMedium, loadElasticMedium } from './medium.js';
import { checkPositions, layerSize, openSides, planOf, type Plan } from './plan.js';
import { elasticSchema, type ElasticExperiment } from './schema.js';

type Arrays = Record<string, NumericArray>;

function check(experiment: ElasticExperiment): void {
  const { courant, timeStep, duration, snapshots = [] } = experiment;
  checkElasticMedium(experiment);
  checkWavelet(experiment.wavelet);
  checkAccuracy(experiment);
  checkPositions(experiment);
  if (courant !== undefined && timeStep !== undefined)
    throw new InputError(
      'experiment/unused-field',
      '"courant" gives the time step already. Remove one of the two.',
      ['timeStep'],
    );
  const isUnjudged = openSides(experiment).length > 0 && !isMeasured(experiment);
  if (experiment.tolerance !== undefined && isUnjudged)
    throw new InputError(
      'elastic/not-measured',
      'A tolerance is judged at the receivers, against a larger domain. Give a receiver and a "reference", or remove this.',
      ['tolerance'],
    );
  if (experiment.sources.every(({ amplitude, delay }) => amplitude === 0 || delay >= duration))
    throw new InputError(
      'elastic/no-source',
      'No source acts before the end of the run. Check their amplitudes and delays.',
      ['sources'],
    );
  const late = [snapshots].flat().find((time) => time > duration);
  if (late !== undefined)
    throw new InputError(
      'wave/late-snapshot',
      `The time ${formatNumber(late)} is after the end of the run. Remove it, or raise the duration.`,
      ['snapshots'],
    );
}

/** Every cell of the medium, at the steps nearest to the times asked for. */
function stillCamera({ snapshots = [] }: ElasticExperiment, { axes, model }: ElasticGrid): Camera {
  return {
    steps: [snapshots].flat().map((time) => Math.round(time / model.timeStep)),
    lines: axes.map(({ origin, cells }) =>
      Array.from({ length: cells }, (_, k) => origin + 2 * k + 1),
    ),
  };
}

function column(values: ArrayLike<number>): NumericArray {
  return arrayOf(new Vector(Float64Array.from(values)));
}

function snapshotArrays({ model }: Plan, camera: Camera, run: Simulation): Arrays {
  const byStep = new Map(run.snapshots[1].map((snapshot) => [snapshot.step, snapshot]));
  const taken = camera.steps.flatMap((step) => byStep.get(step) ?? []);
  if (taken.length === 0) return {};
  const [snapshotVx, snapshotVy] = [0, 1].map((k) =>
    arrayOf(Vector.join(taken.map(({ velocities }) => new Vector(velocities[k]))), [
      taken.length,
      ...model.medium.cells.toReversed(),
    ]),
  );
  const snapshotTimes = column(taken.map(({ step }) => step * model.timeStep));
  return { snapshotVx, snapshotVy, snapshotTimes };
}

function traceArrays({ model, survey }: Plan, run: Simulation, reference?: Simulation): Arrays {
  if (survey.receivers.length === 0) return {};
  const records = recordsOf(run, model.timeStep);
  const [vx, vy] = records.map(tracesArray);
  const arrays = { vx, vy, times: column(timesOf(records[0])) };
  if (!reference) return arrays;
  const [referenceVx, referenceVy] = recordsOf(reference, model.timeStep).map(tracesArray);
  return { ...arrays, referenceVx, referenceVy };
}

function energyArrays({ model }: Plan, { energies }: Simulation): Arrays {
  return {
    energy: column(energies.map(({ total }) => total)),
    kineticEnergy: column(energies.map(({ kinetic }) => kinetic)),
    energyTimes: column(energies.map(({ step }) => step * model.timeStep)),
  };
}

type Verdict = Pick<Outcome, 'status' | 'stop' | 'error' | 'warnings'>;

function unstable({ model, steps }: Plan, run: Simulation, from: number): Verdict {
  const timeOf = (step: number): string => formatNumber(step * model.timeStep, 3);
  const ending = run.steps < steps ? ` The run was ended at t = ${timeOf(run.steps)}.` : '';
  return {
    status: 'not-converged',
    stop: 'unstable',
    error: { size: UNBOUNDED, kind: 'estimate' },
    warnings: [
      `The energy grows after t = ${timeOf(from)}, although the sources are silent: the layers feed guided waves, as in a plate or a slow channel.${ending} Shorten the run, or move the layers farther out.`,
    ],
  };
}

function judged({ tolerance }: ElasticExperiment, error: number | undefined): Verdict {
  if (error === undefined) return { status: 'ok', stop: 'finished', error: null, warnings: [] };
  // Before the first echo the two runs agree to the bit, which does not make them exact.
  const figure = { size: Math.max(EPSILON, Math.min(error, UNBOUNDED)), kind: 'estimate' } as const;
  if (tolerance === undefined || error <= tolerance) {
    const stop = tolerance === undefined ? 'finished' : 'converged';
    return { status: 'ok', stop, error: figure, warnings: [] };
  }
  const miss = `The tolerance ${formatNumber(tolerance)} was not reached: the layers change the traces by ${formatNumber(error, 2)}. Halving the step quarters that, if the size is left out; so may moving the sides away.`;
  return { status: 'not-converged', stop: 'stagnated', error: figure, warnings: [miss] };
}

function valuesOf(plan: Plan, { steps, energies }: Simulation): Outcome['values'] {
  const { model, pointsPerWavelength } = plan;
  const totals = energies.map(({ total }) => total);
  return {
    cells: model.medium.densities.length,
    step: model.medium.step,
    timeStep: model.timeStep,
    timeSteps: steps,
    layerSize: layerSize(model),
    pointsPerWavelength,
    phaseError: phaseError(plan),
    residualEnergy: totals[totals.length - 1] / largest(totals),
  };
}

/** Shows a task's progress as this part of the whole. */
function asPart<T>(task: Task<T>, from: number, to: number): Task<T> {
  return relayed(task, (progress) => ({
    ...progress,
    fraction: from + (to - from) * (progress.fraction ?? 0),
  }));
}

function* compute(experiment: ElasticExperiment, plan: Plan, memory: number): Task<Outcome> {
  const { model, survey, steps } = plan;
  const grid = new ElasticGrid(model);
  const larger = isMeasured(experiment) && new ElasticGrid(enlarged(experiment, plan, memory));
  const share = larger ? grid.length / (grid.length + larger.length) : 1;
  const cameras = [filmCamera(grid, steps, experiment.frames), stillCamera(experiment, grid)];
  const run = yield* asPart(simulate(grid, survey, steps, cameras), 0, share);
  const reference =
    larger && run.growthFrom === undefined
      ? yield* asPart(simulate(larger, survey, steps), share, 1)
      : undefined;
  const predicted = layerSize(model) > 0 ? predictedError(plan) : undefined;
  const measured = reference && traceGap(run, reference);
  const verdict =
    run.growthFrom === undefined
      ? judged(experiment, measured ?? predicted)
      : unstable(plan, run, run.growthFrom);
  return {
    ...verdict,
    method: ELASTIC_METHOD,
    values: {
      ...valuesOf(plan, run),
      ...(predicted !== undefined && { predictedError: predicted }),
      ...(measured !== undefined && { reflectionError: measured }),
    },
    work: { products: 0, solves: 0, factorizations: 0 },
    warnings: [...verdict.warnings, ...describePlan(experiment, plan)],
    tolerance: experiment.tolerance,
    arrays: {
      ...traceArrays(plan, run, reference),
      ...snapshotArrays(plan, cameras[1], run),
      ...energyArrays(plan, run),
    },
    figures: () => [
      ...filmFigures(experiment, grid, run.snapshots[0]),
      ...receiverFigures(experiment, recordsOf(run, model.timeStep), reference),
      energyFigure(run, model.timeStep),
      ...mediumFigures(model.medium),
      spectrumFigure(plan.spectrum, bandOf(plan)),
    ],
  };
}

function start(experiment: ElasticExperiment, inputs: Inputs, { memory }: Limits): Task<Outcome> {
  const sample = loadElasticMedium(experiment, inputs);
  const signal = loadWavelet(experiment.wavelet, inputs, experiment.duration);
  function* whole(): Task<Outcome> {
    return yield* compute(experiment, yield* planOf(experiment, sample, signal, memory), memory);
  }
  return whole();
}

/** Both components count, since either may vanish by symmetry. */
function distance(first: Outcome['arrays'], second: Outcome['arrays']): number | undefined {
  const gap = firstArrayDistance(first, second);
  if (gap === undefined || !('vy' in first && 'vy' in second)) return gap;
  const [a, b] = [first, second].map(({ vx, vy }) => Vector.join([vx, vy].map(vectorOf)));
  return relativeGap(a, b);
}

export const elasticWave = defineKind({
  name: 'elastic-wave',
  title: 'Elastic waves',
  description: 'P and S waves in a 2D solid, with free surfaces and thin absorbing layers.',
  schema: elasticSchema,
  check,
  start,
  distance,
});
