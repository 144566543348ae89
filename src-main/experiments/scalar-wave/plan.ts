/** What a run will do: its sides, its time step, and where and when the field is read. */
import { InputError } from '../../numerics/errors.js';
import { formatCount, formatNumber } from '../../numerics/format.js';
import {
  openSide,
  shownDepths,
  stableStep,
  type Model,
} from '../../numerics/waves/scalar/layout.js';
import {
  lastVaryingColumn,
  speedsOf,
  type Medium,
  type Speeds,
} from '../../numerics/waves/scalar/medium.js';
import type { Plan, View } from '../../numerics/waves/scalar/simulation.js';
import { sampleWavelet, type Wavelet } from '../../numerics/waves/wavelet.js';
import type { FieldAxis } from '../figures/figure.js';
import { spread } from '../figures/vectors.js';
import { cellMiddles, pictureAxes } from '../figures/wavefield.js';
import type { Geometry } from './geometry.js';
import { SIDES, type ScalarWaveExperiment } from './schema.js';

/** The time step is this share of its limit, unless the user gives one. */
const SAFETY = 0.95;
const SLACK = 1e-9;
const MAX_STEPS = 1e7;
/** Steps times nodes. It is some hours of work. */
const MAX_UPDATES = 2e13;
const FRAMES = { line: 161, plane: 25 };
const LINE_CELLS = 400;
/** The traces and the snapshots are held for two runs, and once more as arrays. */
const COPIES = 3;
/** Electron allows no array of more than 2 GiB. */
const MAX_RETURNED = 2.5e8;

export interface Setup extends Plan {
  readonly speeds: Speeds;
  readonly stableStep: number;
  /** Of the film. */
  readonly axes: readonly FieldAxis[];
}

function modelOf(
  experiment: ScalarWaveExperiment,
  geometry: Geometry,
  medium: Medium,
  { fastest }: Speeds,
): Model {
  const [{ step, duration }, { cells, joint, margins, sources }] = [experiment, geometry];
  const varying = joint === undefined ? -1 : lastVaryingColumn(medium[0]);
  if (joint !== undefined && varying >= joint)
    throw new InputError(
      'scalar-wave/joint',
      `The speed varies along y as far as x = ${formatNumber(Math.min(varying, cells[0]) * step)}. Put the joint more than a step beyond that, or do without it.`,
      ['coarseFrom'],
    );
  const [region, places] = [{ cells, step, medium, joint }, sources.map(({ place }) => place)];
  const sides = margins.map((halves, side) => {
    const end = experiment[SIDES[side]];
    return end === 'open'
      ? openSide(region, side, places, { duration, fastest })
      : { end, halves, isOpen: false };
  });
  return { ...region, sides };
}

function clockOf(
  { duration, timeStep }: ScalarWaveExperiment,
  limit: number,
  nodes: number,
): { timeStep: number; steps: number } {
  if (timeStep !== undefined && timeStep > limit * (1 + SLACK))
    throw new InputError(
      'wave/unstable',
      // Rounding down keeps the quoted limit within the true one.
      `The time step ${formatNumber(timeStep, 6)} is unstable: the limit is ${formatNumber(limit * (1 - 5e-6), 6)}. Take a shorter one, or leave it out.`,
      ['timeStep'],
    );
  const steps = Math.ceil((duration / (timeStep ?? SAFETY * limit)) * (1 - SLACK));
  if (steps <= MAX_STEPS && steps * nodes <= MAX_UPDATES)
    return { timeStep: timeStep ?? duration / steps, steps };
  throw new InputError(
    'wave/too-long',
    `The run would take ${formatNumber(steps, 3)} time steps on ${formatCount(nodes)} nodes. The limits are ${formatCount(MAX_STEPS)} steps and ${formatNumber(MAX_UPDATES)} updates. Check the units, shorten the run, or take a longer step.`,
    ['duration'],
  );
}

/** For each axis, the places that lie so far beyond its two sides. */
function rangesOf(
  cells: readonly number[],
  depths: readonly number[],
): (readonly [number, number])[] {
  return cells.map((count, axis) => [0 - depths[2 * axis], count + depths[2 * axis + 1]]);
}

function filmOf(model: Model, steps: number): Pick<Setup, 'film' | 'axes'> {
  const { cells, step } = model;
  const ranges = rangesOf(cells, shownDepths(model));
  const lengths = ranges.map(([low, high]) => [low * step, high * step] as const);
  const axes =
    cells.length > 1
      ? Object.values(pictureAxes(lengths, step))
      : [
          {
            label: 'x',
            range: lengths[0],
            cells: Math.min(LINE_CELLS, ranges[0][1] - ranges[0][0]),
          },
        ];
  const [xs, ys = [0]] = axes.map((axis) => cellMiddles(axis).map((length) => length / step));
  const frames = spread(steps + 1, cells.length > 1 ? FRAMES.plane : FRAMES.line);
  return { axes, film: { places: [xs, ys], steps: frames.slice(1) } };
}

function snapshotsOf(
  { snapshots, duration }: ScalarWaveExperiment,
  model: Model,
  timeStep: number,
): View {
  const depths = model.sides.map(({ halves, isOpen }) => (isOpen ? 0 : halves >> 1));
  const [xs, ys = [0]] = rangesOf(model.cells, depths).map(([low, high]) =>
    Array.from({ length: high - low + 1 }, (_, k) => low + k),
  );
  return {
    places: [xs, ys],
    steps: [snapshots ?? duration].flat().map((time) => Math.round(time / timeStep)),
  };
}

export function checkSnapshots({ snapshots = [], duration }: ScalarWaveExperiment): void {
  const late = [snapshots].flat().find((time) => time > duration);
  if (late === undefined) return;
  throw new InputError(
    'scalar-wave/late-snapshot',
    `The time ${formatNumber(late)} comes after the end of the run. Remove it, or lengthen the run.`,
    ['snapshots'],
  );
}

/** The bytes that the traces and the snapshots will take. */
function checkResults(
  { snapshots }: ScalarWaveExperiment,
  { cells, margins, receivers }: Geometry,
  steps: number,
  memory: number,
): number {
  const area = cells.reduce(
    (nodes, count, axis) => nodes * (count + 1 + (margins[2 * axis] + margins[2 * axis + 1]) / 2),
    1,
  );
  const [inSnapshots, inTraces] = [area * [snapshots].flat().length, steps * receivers.length];
  const values = inSnapshots + inTraces;
  const most = Math.min(MAX_RETURNED, memory / (8 * COPIES));
  if (values <= most) return 8 * COPIES * values;
  throw new InputError(
    'wave/too-much-output',
    `The traces and snapshots would hold ${formatCount(values)} numbers, and there is room for ${formatCount(most)}. Ask for fewer, or shorten the margins.`,
    [inSnapshots > inTraces ? 'snapshots' : 'receivers'],
  );
}

export function setupOf(
  experiment: ScalarWaveExperiment,
  geometry: Geometry,
  { medium, wavelet }: { medium: Medium; wavelet: Wavelet },
  memory: number,
): Setup {
  const [speeds, { sources, receivers }] = [speedsOf(medium), geometry];
  const model = modelOf(experiment, geometry, medium, speeds);
  const limit = stableStep(model, speeds);
  const { timeStep, steps } = clockOf(experiment, limit, medium[0].values.length);
  const stored = checkResults(experiment, geometry, steps, memory);
  return {
    model,
    speeds,
    timeStep,
    stableStep: limit,
    shot: { sources, receivers, signal: sampleWavelet(wavelet, timeStep, steps) },
    snapshots: snapshotsOf(experiment, model, timeStep),
    ...filmOf(model, steps),
    memory: memory - stored,
  };
}
