/** The design of the absorbing layer for elastic waves, with its predicted reflection. */
import { Complex } from '../../numerics/complex.js';
import { InputError } from '../../numerics/errors.js';
import { formatNumber } from '../../numerics/format.js';
import { reals } from '../../numerics/linalg/entrywise.js';
import type { Task } from '../../numerics/task.js';
import {
  admittanceError,
  elasticLayer,
  leastLayer,
  MAX_ELASTIC_SIZE,
  type ElasticLayer,
} from '../../numerics/waves/elastic/layer.js';
import {
  cosineOf,
  DEFAULT_COURANT,
  DEFAULT_MAX_ANGLE,
  isBelowFloor,
  reflection,
  reflectionFloor,
  worstReflection,
  type Wave,
} from '../../numerics/waves/elastic/reflection.js';
import { stepsOf } from '../../numerics/waves/steps.js';
import { curveAlong, guide } from '../figures/approximation.js';
import type { Curve, CurvesFigure } from '../figures/figure.js';
import { arrayOf } from '../outcome.js';
import type { Design, Designed } from './design.js';
import type { GridExperiment } from './schema.js';

const WAVE_NAMES = ['P', 'S'];
/** In degrees. */
const ANGLES = Array.from({ length: 360 }, (_, k) => k / 4);
/** In cycles while an S wave crosses one cell, which is 1 over its points per wavelength. */
const FREQUENCIES = Array.from({ length: 41 }, (_, k) => k / 200);
const POINTS_DRAWN = [10, 20, 35, 70];
const ANGLES_DRAWN = [0, 30, 60, 75];
/** The reflection vanishes at some angles, and is drawn down to this share of the layer's error. */
const DEPTH_DRAWN = 1e-3;
/** A layer whose error is this share of the floor gains nothing from more cells. */
const NEGLIGIBLE = 0.01;
const ERROR_SAMPLES = 800;

/** The P and the S wave at a frequency, in the unit of `FREQUENCIES`. */
type Waves = (frequency: number) => Wave[];

function wavesOf({ shearSpeed = 1, pressureSpeed, courant }: GridExperiment): Waves {
  const speeds = [pressureSpeed ?? Math.sqrt(3) * shearSpeed, shearSpeed];
  const timeStep = (courant ?? DEFAULT_COURANT) / (Math.SQRT2 * speeds[0]);
  return (frequency) =>
    speeds.map((speed) => ({
      speed,
      grid: { step: 1, timeStep, frequency: frequency * shearSpeed },
    }));
}

function reflectionCurves(
  layer: ElasticLayer,
  waves: readonly Wave[],
  places: readonly number[],
  at: (wave: Wave, place: number, k: number) => number,
): Curve[] {
  return waves.map((wave, k) =>
    curveAlong(
      WAVE_NAMES[k],
      places,
      places.map((place) => Math.max(DEPTH_DRAWN * layer.error, at(wave, place, k))),
    ),
  );
}

function floorsOf(waves: readonly Wave[], places: readonly number[]): Curve[] {
  const floors = waves.map(reflectionFloor).filter((floor) => floor > 0);
  return floors.map((floor) => guide('Floor', places, floor));
}

function reflectionFigure(against: string, label: string): Omit<CurvesFigure, 'curves'> {
  const y = { label: 'Reflection', log: true };
  return { type: 'curves', title: `Reflection against ${against}`, x: { label }, y };
}

function angleFigure(layer: ElasticLayer, waves: Waves, own = Infinity): CurvesFigure {
  const choices = [...new Set([own, ...POINTS_DRAWN, Infinity])].sort((a, b) => a - b);
  const frames = choices.map((points) => ({
    label: points < Infinity ? `${formatNumber(points)} points per S wavelength` : 'Continuum',
    curves: [
      ...reflectionCurves(layer, waves(1 / points), ANGLES, (wave, angle) =>
        reflection(layer, wave, cosineOf(angle)),
      ),
      ...floorsOf(waves(1 / points), ANGLES),
    ],
  }));
  const figure = reflectionFigure('angle', 'Degrees from the normal');
  return { ...figure, curves: [], frames, initial: choices.indexOf(own) };
}

function frequencyFigure(layer: ElasticLayer, waves: Waves): CurvesFigure {
  const frames = ANGLES_DRAWN.map((angle) => ({
    label: `At ${angle}°`,
    curves: reflectionCurves(layer, waves(0), FREQUENCIES, (_, frequency, k) =>
      reflection(layer, waves(frequency)[k], cosineOf(angle)),
    ),
  }));
  const figure = reflectionFigure('frequency', 'Frequency · step / S speed');
  return { ...figure, curves: [], frames, initial: 0 };
}

function sizeFigure(layer: ElasticLayer, waves: readonly Wave[], maxAngle: number): CurvesFigure {
  const sizes = Array.from({ length: Math.min(MAX_ELASTIC_SIZE, layer.size + 4) }, (_, k) => k + 1);
  const curves = reflectionCurves(layer, waves, sizes, (wave, size) =>
    worstReflection(elasticLayer(size, layer.speed), wave, maxAngle),
  );
  return { ...reflectionFigure('size', 'Cells'), curves: [...curves, ...floorsOf(waves, sizes)] };
}

function errorFigure({ nodes, error }: ElasticLayer): CurvesFigure {
  const places = Array.from(
    { length: ERROR_SAMPLES + 1 },
    (_, k) => (nodes[0] / 30) ** (1 - k / ERROR_SAMPLES),
  );
  const errors = places.map((s) => admittanceError(nodes, s));
  return {
    type: 'curves',
    title: 'Error of the admittance',
    x: { label: 'Slowness across the layer · S speed', log: true },
    y: { label: 'Error' },
    curves: [
      curveAlong('Error', places, errors),
      ...[error, -error].map((level) => guide('Largest', places, level)),
    ],
  };
}

function stepFigure({ steps }: ElasticLayer): CurvesFigure {
  const curves = ['Dual', 'Primary'].map((name, parity) => {
    const own = steps.filter((_, k) => k % 2 === parity);
    const numbers = own.map((_, k) => k + 1);
    return curveAlong(name, numbers, own, { marker: parity === 0 ? 'diamond' : 'dot' });
  });
  const y = { label: 'Step, as a speed', log: true };
  return { type: 'curves', title: 'Growth of the steps', x: { label: 'Cell' }, y, curves };
}

function reflectionArrays(layer: ElasticLayer, waves: Waves): Designed['arrays'] {
  const [reflectionP, reflectionS] = [0, 1].map((k) => {
    const rows = FREQUENCIES.map((frequency) => waves(frequency)[k]).flatMap((wave) =>
      ANGLES.map((angle) => reflection(layer, wave, cosineOf(angle))),
    );
    return arrayOf(reals(rows), [FREQUENCIES.length, ANGLES.length]);
  });
  const [frequencies, angles] = [FREQUENCIES, ANGLES].map((list) => arrayOf(reals(list)));
  return { reflectionP, reflectionS, frequencies, angles };
}

function* design(experiment: GridExperiment, tolerance: number): Task<Designed> {
  const { shearSpeed = 1, pointsPerWavelength, maxAngle = DEFAULT_MAX_ANGLE } = experiment;
  const waves = wavesOf(experiment);
  const own = waves(1 / (pointsPerWavelength ?? Infinity));
  const worstOf = (layer: ElasticLayer): number[] =>
    own.map((wave) => worstReflection(layer, wave, maxAngle));
  const isEnough = (layer: ElasticLayer): boolean =>
    Math.max(...worstOf(layer)) <= tolerance ||
    isBelowFloor({ ...layer, error: layer.error / NEGLIGIBLE }, own[0], maxAngle);
  yield { method: 'elastic', products: 0 };
  const layer = experiment.size
    ? elasticLayer(experiment.size, shearSpeed)
    : leastLayer(shearSpeed, MAX_ELASTIC_SIZE, isEnough);
  const [pressureError, shearError] = worstOf(layer);
  return {
    steps: stepsOf(layer.steps.map((step) => new Complex(step))),
    error: Math.max(pressureError, shearError),
    values: {
      maxError: layer.error,
      pressureError,
      shearError,
      ...(pointsPerWavelength && { floorError: reflectionFloor(own[1]) }),
    },
    warnings: [],
    arrays: reflectionArrays(layer, waves),
    figures: () => [
      angleFigure(layer, waves, pointsPerWavelength),
      frequencyFigure(layer, waves),
      sizeFigure(layer, own, maxAngle),
      errorFigure(layer),
      stepFigure(layer),
    ],
  };
}

export const elastic: Design = {
  fields: ['shearSpeed', 'pressureSpeed', 'maxAngle', 'pointsPerWavelength', 'courant', 'step'],
  tolerance: 1e-2,
  maxSize: MAX_ELASTIC_SIZE,
  remedy: 'More cells do not help: raise the points per wavelength, or narrow the angle.',
  check({ shearSpeed, pressureSpeed = Infinity, step }) {
    if (shearSpeed === undefined)
      throw new InputError(
        'grid/one-of',
        'This field is missing. Give the slowest S speed along the boundary.',
        ['shearSpeed'],
      );
    if (pressureSpeed <= shearSpeed)
      throw new InputError(
        'medium/shear-too-fast',
        'The P speed is not above the S speed. Raise it, or check whether the two are swapped.',
        ['pressureSpeed'],
      );
    if (step !== 0)
      throw new InputError(
        'experiment/unused-field',
        'The design elastic does not use "step". Remove it, and give "pointsPerWavelength".',
        ['step'],
      );
  },
  start: (experiment, _, { tolerance }) => design(experiment, tolerance),
};
