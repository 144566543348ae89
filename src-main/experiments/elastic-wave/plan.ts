/** What an elastic run chooses for itself: the step, the time step and the layers. */
import { InputError, type FieldPath } from '../../numerics/errors.js';
import { formatBytes, formatCount, formatNumber } from '../../numerics/format.js';
import { largest } from '../../numerics/rounding.js';
import type { Task } from '../../numerics/task.js';
import type { ElasticModel } from '../../numerics/waves/elastic/grid.js';
import { elasticLayer, leastLayer } from '../../numerics/waves/elastic/layer.js';
import {
  ELASTIC_SIDES,
  speedRange,
  stableTimeStep,
  type ElasticMedium,
  type ElasticSide,
} from '../../numerics/waves/elastic/medium.js';
import {
  DEFAULT_COURANT,
  DEFAULT_MAX_ANGLE,
  isBelowFloor,
} from '../../numerics/waves/elastic/reflection.js';
import { SOURCE_CLEARANCE, type Position } from '../../numerics/waves/elastic/stations.js';
import type { Survey } from '../../numerics/waves/elastic/stepper.js';
import type { Spectrum, Wavelet } from '../../numerics/waves/wavelet.js';
import { placeOf, type Mesh } from '../fields/medium.js';
import type { loadElasticMedium } from './medium.js';
import { DEFAULT_POINTS_PER_WAVE, MAX_SIMULATED_SIZE, type ElasticExperiment } from './schema.js';

/** A length within this share of a whole number of steps counts as one. */
const WHOLE = 1e-6;
const MIN_CELLS = 4;
const MIN_POINTS_PER_WAVE = 4;
/** The medium is first looked at on so many cells a side, to choose the step. */
const FIRST_LOOK = 200;
/** The spectrum of a Ricker pulse is down to `level` at `ratio` times the frequency of its peak. */
const RICKER_EDGE = { level: 0.05, ratio: 2.41 };
/** Nearer to grazing than this, no layer is of use. */
const WIDEST_ANGLE = 89;
const MAX_STEPS = 1e7;
/** The kernel indexes its state with 31 bits. */
const MAX_CELLS = 4e8;
/** The medium, the state, and the moduli twice; a line of a layer for each of its cells; a sample. */
const BYTES = { cell: 144, layerCell: 1500, sample: 64, snapshot: 48 };

export interface Plan {
  readonly model: ElasticModel;
  readonly survey: Survey;
  readonly spectrum: Spectrum;
  /** Where the wavelet has its weight. */
  readonly frequency: number;
  /** Of the slowest wave at that frequency. */
  readonly pointsPerWavelength: number;
  readonly steps: number;
  /** In degrees: what the layers are made for, and what the survey needs. */
  readonly maxAngle: number;
  readonly surveyAngle: number;
}

export function openSides(experiment: ElasticExperiment): ElasticSide[] {
  return ELASTIC_SIDES.filter((side) => experiment[side] === 'absorbing');
}

/** The distance of a position from a side, and its place along it, in steps. */
export function seenFrom(side: ElasticSide, [x, y]: Position, { cells }: Mesh): Position {
  const views = {
    left: [x, y],
    right: [cells[0] - x, y],
    top: [y, x],
    bottom: [cells[1] - y, x],
  } as const;
  return views[side];
}

function wholeCount(ratio: number): number {
  return Math.ceil(ratio - Math.min(0.5, WHOLE * ratio));
}

function meshOf({ extent }: ElasticExperiment, step: number): Mesh {
  const [x, y] = extent.map((length) => wholeCount(length / step));
  if (Math.min(x, y) >= MIN_CELLS) return { cells: [x, y], step };
  throw new InputError(
    'grid/too-coarse',
    `The domain is only ${x} by ${y} cells. Take a step of at most ${formatNumber(Math.min(...extent) / MIN_CELLS)}.`,
    ['step'],
  );
}

/** The memory for a grid of so many cells a side, with layers of this size. */
export function gridBytes([x, y]: readonly number[], size: number): number {
  const cells = (x + 2 * size) * (y + 2 * size);
  return cells > MAX_CELLS ? Infinity : BYTES.cell * cells + BYTES.layerCell * (cells - x * y);
}

function checkRoom(what: string, needed: number, memory: number, path: FieldPath): void {
  if (needed <= memory) return;
  const cause =
    needed < Infinity
      ? `would need ${formatBytes(needed)}, and the budget is ${formatBytes(memory)}`
      : `is beyond the limit of ${formatCount(MAX_CELLS)} cells`;
  throw new InputError(
    'memory/over-budget',
    `${what} ${cause}. Check the units, ask for less, or raise the memory limit.`,
    path,
  );
}

/** A pulse names its frequency. Any other wavelet is matched with a Ricker pulse. */
function frequencyOf({ wavelet }: ElasticExperiment, spectrum: Spectrum): number {
  if ('frequency' in wavelet) return wavelet.frequency;
  return Math.max(spectrum.peak, spectrum.band(RICKER_EDGE.level)[1] / RICKER_EDGE.ratio);
}

type Sample = ReturnType<typeof loadElasticMedium>;

/** It divides the depth. */
function* defaultStep(
  { extent }: ElasticExperiment,
  sample: Sample,
  frequency: number,
): Task<number> {
  const spacing = extent.map((length) => length / FIRST_LOOK);
  const glance = yield* sample({ cells: [FIRST_LOOK, FIRST_LOOK], step: 1 }, spacing);
  const wanted = speedRange(glance).slowest / frequency / DEFAULT_POINTS_PER_WAVE;
  return extent[1] / wholeCount(extent[1] / Math.min(wanted, Math.min(...extent) / MIN_CELLS));
}

function resolutionOf(medium: ElasticMedium, frequency: number): number {
  const wavelength = speedRange(medium).slowest / frequency;
  if (wavelength >= MIN_POINTS_PER_WAVE * medium.step) return wavelength / medium.step;
  throw new InputError(
    'grid/too-coarse',
    `At the frequency ${formatNumber(frequency, 3)}, the slowest wave is ${formatNumber(wavelength / medium.step, 2)} steps long. Take a step near ${formatNumber(wavelength / DEFAULT_POINTS_PER_WAVE, 2)}.`,
    ['step'],
  );
}

function timeStepOf({ timeStep, courant }: ElasticExperiment, medium: ElasticMedium): number {
  const limit = stableTimeStep(medium);
  if (timeStep === undefined) return (courant ?? DEFAULT_COURANT) * limit;
  if (timeStep <= limit) return timeStep;
  // Rounded down, so that the figure can be typed in.
  const shown = formatNumber(limit * (1 - 5e-6), 6);
  throw new InputError(
    'wave/unstable',
    `The time step ${formatNumber(timeStep, 6)} is unstable on this grid, whose limit is ${shown}. Take at most that, or leave it out.`,
    ['timeStep'],
  );
}

function stepCount({ duration }: ElasticExperiment, timeStep: number): number {
  const steps = wholeCount(duration / timeStep);
  if (steps <= MAX_STEPS) return steps;
  throw new InputError(
    'wave/too-long',
    `The run would take ${formatNumber(steps, 3)} time steps of ${formatNumber(timeStep, 3)}, and the limit is ${formatCount(MAX_STEPS)}. Check the units, or shorten it.`,
    ['duration'],
  );
}

function surveyOf(experiment: ElasticExperiment, mesh: Mesh, wavelet: Wavelet): Survey {
  const { receivers = [] } = experiment;
  // The extent may exceed the cells by what counts as rounding.
  const inSteps = (position: readonly number[]): Position => {
    const [x, y] = position.map((length, k) => Math.min(mesh.cells[k], length / mesh.step));
    return [x, y];
  };
  const sources = experiment.sources.map((source, k) => {
    const position = inSteps(source.position);
    const touched = openSides(experiment).find(
      (side) => seenFrom(side, position, mesh)[0] < SOURCE_CLEARANCE - WHOLE,
    );
    if (!touched) return { ...source, position };
    throw new InputError(
      'elastic/source-in-layer',
      `This source is within ${SOURCE_CLEARANCE} cells of the absorbing ${touched} side. Move it a wavelength inside, or make the side "free".`,
      ['sources', k, 'position'],
    );
  });
  return { sources, wavelet, receivers: receivers.map(inSteps) };
}

export function checkPositions({ extent, sources, receivers }: ElasticExperiment): void {
  const domain = { cells: extent, step: 1 };
  sources.forEach(({ position }, k) => placeOf(position, domain, ['sources', k, 'position']));
  receivers?.forEach((position, k) => placeOf(position, domain, ['receivers', k]));
}

/** The widest angle, in degrees, at which a straight ray is mirrored from a source to a receiver. */
function angleOf(
  { sources, receivers }: Survey,
  sides: readonly ElasticSide[],
  mesh: Mesh,
): number {
  let tangent = 0;
  for (const side of sides) {
    const targets = receivers.map((position) => seenFrom(side, position, mesh));
    for (const { position } of sources) {
      const [distance, along] = seenFrom(side, position, mesh);
      for (const target of targets)
        tangent = Math.max(tangent, Math.abs(target[1] - along) / (target[0] + distance));
    }
  }
  return (Math.atan(tangent) * 180) / Math.PI;
}

/** Each side is made for its own slowest wave, and all take the size of the most demanding one. */
function layersOf(
  experiment: ElasticExperiment,
  medium: ElasticMedium,
  [timeStep, frequency, maxAngle]: readonly number[],
): ElasticModel['layers'] {
  const sides = openSides(experiment).map((side) => ({ side, ...speedRange(medium, side) }));
  const grid = { step: medium.step, timeStep, frequency };
  const sizeFor = ({ slowest, fastest }: (typeof sides)[number]): number =>
    leastLayer(slowest, MAX_SIMULATED_SIZE, (layer) =>
      isBelowFloor(layer, { speed: fastest, grid }, maxAngle),
    ).size;
  const size = experiment.size ?? largest(sides.map(sizeFor));
  return Object.fromEntries(sides.map(({ side, slowest }) => [side, elasticLayer(size, slowest)]));
}

export function layerSize({ layers }: ElasticModel): number {
  return Object.values(layers).at(0)?.size ?? 0;
}

export function* planOf(
  experiment: ElasticExperiment,
  sample: Sample,
  { wavelet, spectrum }: { wavelet: Wavelet; spectrum: Spectrum },
  memory: number,
): Task<Plan> {
  const { size = 0, snapshots = [] } = experiment;
  const frequency = frequencyOf(experiment, spectrum);
  const step = experiment.step ?? (yield* defaultStep(experiment, sample, frequency));
  const mesh = meshOf(experiment, step);
  const name = `A grid of ${mesh.cells.map((count) => formatNumber(count, 6)).join(' by ')} cells`;
  checkRoom(name, gridBytes(mesh.cells, size), memory, ['step']);
  const survey = surveyOf(experiment, mesh, wavelet);
  const medium = yield* sample(mesh);
  const pointsPerWavelength = resolutionOf(medium, frequency);
  const timeStep = timeStepOf(experiment, medium);
  const steps = stepCount(experiment, timeStep);
  const surveyAngle = angleOf(survey, openSides(experiment), mesh);
  const maxAngle =
    experiment.maxAngle ?? Math.min(WIDEST_ANGLE, Math.max(DEFAULT_MAX_ANGLE, surveyAngle));
  const layers = layersOf(experiment, medium, [timeStep, frequency, maxAngle]);
  const model = { medium, timeStep, layers };
  const forGrid = gridBytes(mesh.cells, layerSize(model));
  const forTraces = forGrid + BYTES.sample * steps * survey.receivers.length;
  const forAll = forTraces + BYTES.snapshot * [snapshots].flat().length * medium.densities.length;
  checkRoom(name, forGrid, memory, ['step']);
  checkRoom(`With traces of ${formatCount(steps)} steps, the run`, forTraces, memory, [
    'receivers',
  ]);
  checkRoom('With these snapshots, the run', forAll, memory, ['snapshots']);
  return { model, survey, spectrum, frequency, pointsPerWavelength, steps, maxAngle, surveyAngle };
}
