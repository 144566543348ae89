import { InputError } from '../../numerics/errors.js';
import { reals } from '../../numerics/linalg/entrywise.js';
import { Vector } from '../../numerics/linalg/vector.js';
import type { Task } from '../../numerics/task.js';
import { allFineNodes, nodesOf, optimalBlocks } from '../../numerics/waves/scalar/layout.js';
import {
  checkRoom,
  gapOf,
  simulate,
  type Recording,
  type Simulation,
} from '../../numerics/waves/scalar/simulation.js';
import type { Spectrum } from '../../numerics/waves/wavelet.js';
import { checkAccuracy, goalOf } from '../fields/accuracy.js';
import { checkWavelet, loadWavelet } from '../fields/wavelet.js';
import { spectrumFigure, timesOf, tracesArray } from '../figures/seismograms.js';
import type { Inputs } from '../inputs.js';
import { defineKind, type Limits, type Outcome } from '../kind.js';
import { arrayOf, UNBOUNDED } from '../outcome.js';
import { waveFigures } from './figures.js';
import { geometryOf } from './geometry.js';
import { checkMedium, describeLostLayers, hasTensor, loadMedium } from './medium.js';
import { checkSnapshots, setupOf, type Setup } from './plan.js';
import { scalarWaveSchema, WAVE_TOLERANCE, type ScalarWaveExperiment } from './schema.js';
import { explainMiss, resolutionOf, UNCHECKED, warningsOf } from './warnings.js';

/** The samples of the medium raise the memory of the fields by up to this factor. */
const WITH_SAMPLES = 4 / 3;

function check(experiment: ScalarWaveExperiment): void {
  checkMedium(experiment);
  checkAccuracy(experiment);
  checkWavelet(experiment.wavelet);
  checkSnapshots(experiment);
  geometryOf(experiment);
}

function arraysOf({ model, snapshots, timeStep }: Setup, own: Recording): Outcome['arrays'] {
  const record = { name: 'u', timeStep, traces: own.traces };
  const axes = model.cells.map((_, axis) =>
    snapshots.places[axis].map((place) => place * model.step),
  );
  const fields = Vector.join(own.snapshots.map((field) => new Vector(field)));
  return {
    ...(own.traces.length > 0 && {
      traces: tracesArray(record),
      times: arrayOf(new Vector(timesOf(record))),
    }),
    snapshots: arrayOf(
      fields,
      [snapshots.steps, ...axes.toReversed()].map(({ length }) => length),
    ),
    snapshotTimes: arrayOf(reals(snapshots.steps.map((step) => step * timeStep))),
    ...Object.fromEntries(axes.map((lengths, axis) => ['xy'[axis], arrayOf(reals(lengths))])),
  };
}

function valuesOf(
  setup: Setup,
  { own, reference, strength }: Simulation,
  spectrum: Spectrum,
): Outcome['values'] {
  const [nodes, fineNodes] = [nodesOf(own.layout), allFineNodes(setup.model)];
  // On a Lebedev grid the blocks lie one step further out.
  const nodesSaved = optimalBlocks(own.layout).length > 0 ? Math.max(0, fineNodes - nodes) : 0;
  return {
    nodes,
    allFineNodes: nodes + nodesSaved,
    nodesSaved,
    timeSteps: setup.shot.signal.length,
    timeStep: setup.timeStep,
    stableTimeStep: setup.stableStep,
    bandLimit: strength.frequency,
    ...resolutionOf(setup, spectrum),
    ...(reference && own.traces.length > 0 && { traceError: gapOf(own.traces, reference.traces) }),
  };
}

function checkFinite({ traces, snapshots, film }: Recording): void {
  if (
    [...traces, ...snapshots, ...film].every((values) => Number.isFinite(new Vector(values).norm()))
  )
    return;
  throw new InputError(
    'wave/overflow',
    'The field has overflowed. Scale the amplitudes or the wavelet down.',
    ['sources'],
  );
}

function* compute(
  experiment: ScalarWaveExperiment,
  setup: Setup,
  spectrum: Spectrum,
): Task<Outcome> {
  const { bandLimit: frequency, extraNodes: added, reference } = experiment;
  const fixed = added ?? frequency;
  const { tolerance, goal } = goalOf({ ...experiment, degree: fixed }, WAVE_TOLERANCE);
  const simulation = yield* simulate(setup, { spectrum, tolerance, reference, frequency, added });
  const { own, error, strength, steps } = simulation;
  checkFinite(own);
  const isJudged = goal !== undefined && error !== undefined;
  const isGood = !isJudged || error <= goal;
  return {
    status: isGood ? 'ok' : 'not-converged',
    method: 'leapfrog',
    stop:
      isJudged && isGood
        ? 'converged'
        : isGood
          ? 'end-of-time'
          : fixed
            ? 'fixed-degree'
            : 'stagnated',
    error: error === undefined ? null : { size: Math.min(error, UNBOUNDED), kind: 'estimate' },
    values: valuesOf(setup, simulation, spectrum),
    work: { products: steps, solves: 0, factorizations: 0 },
    warnings: [
      ...(isGood ? [] : [explainMiss(tolerance, fixed !== undefined)]),
      ...(reference === 'none' && experiment.tolerance !== undefined ? [UNCHECKED] : []),
      ...describeLostLayers(experiment),
      ...warningsOf(setup, simulation, spectrum),
    ],
    tolerance: isJudged ? goal : undefined,
    arrays: arraysOf(setup, own),
    figures: () => [
      ...waveFigures(
        setup,
        simulation,
        reference === 'all-fine' ? 'All-fine run' : 'Stronger blocks',
      ),
      spectrumFigure(spectrum, optimalBlocks(own.layout).length > 0 ? [strength.frequency] : []),
    ],
  };
}

function start(
  experiment: ScalarWaveExperiment,
  inputs: Inputs,
  { memory }: Limits,
): Task<Outcome> {
  const geometry = geometryOf(experiment);
  const samples = geometry.cells.reduce((product, count) => product * (count + 2), 1);
  checkRoom(samples, hasTensor(experiment), memory / WITH_SAMPLES);
  const sampling = loadMedium(experiment, inputs, geometry.cells);
  const { wavelet, spectrum } = loadWavelet(experiment.wavelet, inputs, experiment.duration);
  function* run(): Task<Outcome> {
    const setup = setupOf(experiment, geometry, { medium: yield* sampling, wavelet }, memory);
    return yield* compute(experiment, setup, spectrum);
  }
  return run();
}

export const scalarWave = defineKind({
  name: 'scalar-wave',
  title: 'Scalar waves',
  description:
    'Pulses in a 1D or 2D medium, isotropic or not, with optimal grids around a fine region.',
  schema: scalarWaveSchema,
  check,
  start,
});
