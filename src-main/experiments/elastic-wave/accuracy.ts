/** What the layers and the grid do to an elastic run: predicted, measured, and told as warnings. */
import { InputError } from '../../numerics/errors.js';
import { formatBytes, formatNumber } from '../../numerics/format.js';
import { largest, smallest } from '../../numerics/rounding.js';
import type { ElasticModel } from '../../numerics/waves/elastic/grid.js';
import {
  ELASTIC_SIDES,
  SIDES_OF_AXES,
  speedRange,
  variesAlong,
  type ElasticSide,
} from '../../numerics/waves/elastic/medium.js';
import { DEFAULT_MAX_ANGLE, worstReflection } from '../../numerics/waves/elastic/reflection.js';
import type { Simulation } from '../../numerics/waves/elastic/simulation.js';
import { describeLeak } from '../fields/wavelet.js';
import { gridBytes, layerSize, openSides, seenFrom, type Plan } from './plan.js';
import type { ElasticExperiment } from './schema.js';

/** The grid's band ends where the slowest wave has so many points. */
const POINTS_AT_BAND_EDGE = 6;
/** The prediction is averaged over so many frequencies, up to this share of the spectrum's peak. */
const AVERAGE = { count: 24, level: 1e-2 };
/** The user is told of a grid that shifts the phase by more radians than this. */
const LARGE_PHASE_ERROR = 1;
/** In wavelengths of the slowest wave along the side. */
const NEAR = 0.95;
/** The larger domain reaches out by a share of the longer side, or by so many wavelengths if more. */
const MARGIN = { near: 0.25, far: 1, wavelengths: 2, leastCells: 8 };
/** A free side that is off by less than this share of a cell is where it was asked for. */
const SHIFT = 1e-3;

export function bandOf({ frequency, pointsPerWavelength }: Plan): [low: number, high: number] {
  return [0, (frequency * pointsPerWavelength) / POINTS_AT_BAND_EDGE];
}

/** The worst reflection of a plane P or S wave, as a root mean square over the wavelet. */
function planeReflection({ model, spectrum, maxAngle, surveyAngle }: Plan): number {
  const { medium, timeStep, layers } = model;
  const highest = spectrum.band(AVERAGE.level)[1];
  const tones = Array.from({ length: AVERAGE.count }, (_, k) => {
    const frequency = (highest * (k + 0.5)) / AVERAGE.count;
    const amplitude = spectrum.amplitudes.at(Math.round(frequency / spectrum.spacing)) ?? 0;
    // In the plane, the far field of a point source gains the root of the frequency.
    return { grid: { step: medium.step, timeStep, frequency }, power: amplitude ** 2 * frequency };
  });
  const meanOf = (at: (grid: (typeof tones)[number]['grid']) => number): number =>
    tones.reduce((sum, { grid, power }) => sum + power * at(grid) ** 2, 0);
  const angle = Math.max(maxAngle, surveyAngle);
  const squares = ELASTIC_SIDES.flatMap((side) => {
    const layer = layers[side];
    if (!layer) return [];
    const { slowest, fastest } = speedRange(medium, side);
    return [slowest, fastest].map((speed) =>
      meanOf((grid) => worstReflection(layer, { speed, grid }, angle)),
    );
  });
  return Math.sqrt(largest([0, ...squares]) / meanOf(() => 1));
}

interface Approach {
  readonly source: number;
  readonly side: ElasticSide;
  /** Of the slowest wave along that side. */
  readonly wavelength: number;
  readonly wavelengths: number;
}

/** The source that comes closest to a layer. */
function closestApproach({ model, survey, frequency }: Plan): Approach | undefined {
  const approaches = ELASTIC_SIDES.flatMap((side) => {
    const layer = model.layers[side];
    if (!layer) return [];
    const wavelength = layer.speed / frequency;
    return survey.sources.map(({ position }, source) => {
      const distance = seenFrom(side, position, model.medium)[0] * model.medium.step;
      return { source, side, wavelength, wavelengths: distance / wavelength };
    });
  });
  return approaches.sort((a, b) => a.wavelengths - b.wavelengths).at(0);
}

/** Evanescent waves are reflected whole, and lose about a factor e in each radian of the way. */
export function predictedError(plan: Plan): number {
  const nearField = Math.exp(-2 * Math.PI * (closestApproach(plan)?.wavelengths ?? Infinity));
  return Math.max(planeReflection(plan), nearField);
}

export function isMeasured(experiment: ElasticExperiment): boolean {
  const { reference, receivers = [] } = experiment;
  return reference !== 'none' && receivers.length > 0 && openSides(experiment).length > 0;
}

/** The phase that the slowest wave loses along an axis, across the domain or within the duration. */
export function phaseError({ model, frequency, pointsPerWavelength, steps }: Plan): number {
  const { medium, timeStep } = model;
  const [turn, turnInTime] = [Math.PI / pointsPerWavelength, Math.PI * frequency * timeStep];
  const cells = Math.min(largest(medium.cells), (steps * turnInTime) / turn);
  return 2 * cells * (Math.asin((turn * Math.sin(turnInTime)) / turnInTime) - turn);
}

/** The same model with its layers farther out, but no farther than an echo could return from. */
export function enlarged(experiment: ElasticExperiment, plan: Plan, memory: number): ElasticModel {
  const { model, survey, steps } = plan;
  const { medium, timeStep } = model;
  const reach = (speedRange(medium).fastest * steps * timeStep) / medium.step;
  const groups = [survey.sources.map(({ position }) => position), survey.receivers];
  const shortestEcho = smallest(
    openSides(experiment).map((side) =>
      groups.reduce(
        (sum, group) => sum + smallest(group.map((at) => seenFrom(side, at, medium)[0])),
        0,
      ),
    ),
  );
  const enough = (reach - shortestEcho) / 2;
  const wanted = Math.max(
    largest(medium.cells) * (experiment.reference === 'far' ? MARGIN.far : MARGIN.near),
    MARGIN.wavelengths * plan.pointsPerWavelength,
  );
  const margin = Math.ceil(Math.max(0, Math.min(wanted, enough))) + MARGIN.leastCells;
  const needed = gridBytes(
    medium.cells.map((count) => count + 2 * margin),
    layerSize(model),
  );
  if (needed <= memory) return { ...model, margin };
  throw new InputError(
    'memory/over-budget',
    `The larger domain, with ${margin} more cells on each open side, does not fit the budget of ${formatBytes(memory)}. Raise the memory limit, or choose "none".`,
    ['reference'],
  );
}

/** The largest difference in velocity at any receiver and time, over the reference's largest. */
export function traceGap({ traces: [vx, vy] }: Simulation, reference: Simulation): number {
  let [gap, peak] = [0, 0];
  reference.traces[0].forEach((trueX, j) => {
    const trueY = reference.traces[1][j];
    for (let k = 0; k < Math.min(trueX.length, vx[j].length); k++) {
      gap = Math.max(gap, Math.hypot(vx[j][k] - trueX[k], vy[j][k] - trueY[k]));
      peak = Math.max(peak, Math.hypot(trueX[k], trueY[k]));
    }
  });
  return gap === 0 ? 0 : gap / peak;
}

function describeNearSource(plan: Plan): string[] {
  const approach = closestApproach(plan);
  if (!approach || approach.wavelengths >= NEAR) return [];
  const { source, side, wavelength, wavelengths } = approach;
  return [
    `Source ${source + 1} is only ${formatNumber(wavelengths, 2)} wavelengths from the ${side} layer, which does not absorb its near field. Keep it at least ${formatNumber(wavelength, 3)} away.`,
  ];
}

/** The prediction is for plane waves that come from a uniform medium. */
function describePrediction(experiment: ElasticExperiment, { model, surveyAngle }: Plan): string[] {
  if (isMeasured(experiment) || layerSize(model) === 0) return [];
  const isPlate = SIDES_OF_AXES.some((pair) => pair.every((side) => experiment[side] === 'free'));
  const hasChannel = openSides(experiment).some((side) => variesAlong(model.medium, side));
  if (surveyAngle <= DEFAULT_MAX_ANGLE && !isPlate && !hasChannel) return [];
  return [
    'The error is only predicted, and guided or grazing waves, as here, can make it far larger. A receiver and a "reference" have it measured.',
  ];
}

function describeMovedSides(
  { extent, right, bottom }: ElasticExperiment,
  { model }: Plan,
): string[] {
  const { cells, step } = model.medium;
  return [right, bottom].flatMap((boundary, axis) => {
    if (boundary !== 'free' || cells[axis] - extent[axis] / step < SHIFT) return [];
    return [
      `The step does not divide the ${axis === 0 ? 'width' : 'depth'}, so the free side lies at ${formatNumber(cells[axis] * step, 6)} and not at ${formatNumber(extent[axis], 6)}. Give a step that does.`,
    ];
  });
}

export function describePlan(experiment: ElasticExperiment, plan: Plan): string[] {
  const { spectrum, surveyAngle, maxAngle } = plan;
  const phase = phaseError(plan);
  const grazing = `Waves reach a receiver by a layer at ${formatNumber(surveyAngle, 3)}° from its normal, and the layers are made for ${formatNumber(maxAngle, 3)}°. Move the survey away from the sides, or raise "maxAngle".`;
  const dispersion = `The grid itself shifts the phase by up to ${formatNumber(phase, 2)} radians across the domain, which is no part of the error. Halving the step quarters that.`;
  return [
    ...describeLeak(spectrum, bandOf(plan), 'Take a shorter step, or a smoother wavelet.'),
    ...describeNearSource(plan),
    ...describePrediction(experiment, plan),
    ...(surveyAngle > maxAngle ? [grazing] : []),
    ...(phase > LARGE_PHASE_ERROR ? [dispersion] : []),
    ...describeMovedSides(experiment, plan),
  ];
}
