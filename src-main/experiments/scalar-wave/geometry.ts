/** The region, its sides and its stations, in steps of the fine grid. */
import { InputError, type FieldPath } from '../../numerics/errors.js';
import { formatCount, formatNumber } from '../../numerics/format.js';
import type { Shot } from '../../numerics/waves/scalar/leapfrog.js';
import type { Place } from '../../numerics/waves/scalar/scheme.js';
import { ON_NODE } from '../fields/medium.js';
import { hasTensor } from './medium.js';
import { SIDES, type ScalarWaveExperiment } from './schema.js';

/** A length within this share of a whole number of steps counts as one. */
const WHOLE = 1e-6;
const MAX_CELLS = 1e6;

export interface Geometry extends Pick<Shot, 'sources' | 'receivers'> {
  readonly cells: readonly number[];
  /** From each side to its wall, in half steps. */
  readonly margins: readonly number[];
  readonly joint?: number;
}

function whole(ratio: number): number | undefined {
  const count = Math.round(ratio);
  return Math.abs(ratio - count) <= WHOLE * count ? count : undefined;
}

function cellsOf({ extent, step }: ScalarWaveExperiment): number[] {
  return extent.map((length) => {
    const cells = whole(length / step) ?? 0;
    if (cells >= 2 && cells <= MAX_CELLS) return cells;
    throw new InputError(
      'scalar-wave/step',
      `The length ${formatNumber(length)} is ${formatNumber(length / step, 7)} steps. Take a step that divides it into 2 to ${formatCount(MAX_CELLS)} cells.`,
      ['step'],
    );
  });
}

function marginsOf(experiment: ScalarWaveExperiment): number[] {
  const { extent, step } = experiment;
  const sides = SIDES.slice(0, 2 * extent.length);
  const { margins = sides.map(() => 0) } = experiment;
  const refusal = (message: string): InputError =>
    new InputError('scalar-wave/margins', message, ['margins']);
  if (margins.length !== sides.length)
    throw refusal(
      `There are ${margins.length} margins. Give one for each of: ${sides.join(', ')}.`,
    );
  return margins.map((margin, side) => {
    const [name, halves] = [sides[side], whole((2 * margin) / step)];
    if (margin > 0 && experiment[name] === 'open')
      throw refusal(
        `The ${name} side is open, and has no wall to put at a distance. Make its margin 0, or give it a wall.`,
      );
    if (margin > 0 && hasTensor(experiment))
      throw refusal(
        'In an anisotropic medium an optimal grid cannot end in a wall. Extend the fine region to the wall, or open the side.',
      );
    if (halves !== undefined) return halves;
    throw refusal(
      `The ${name} margin is ${formatNumber(margin / step, 7)} steps. Make it a whole number of half steps.`,
    );
  });
}

function placeOf(
  given: readonly number[],
  { extent }: ScalarWaveExperiment,
  cells: readonly number[],
  path: FieldPath,
): Place {
  const listed = (lengths: readonly number[]): string =>
    `(${lengths.map((length) => formatNumber(length)).join(', ')})`;
  if (given.length !== cells.length)
    throw new InputError(
      'scalar-wave/dimensions',
      `${listed(given)} does not fit the region ${listed(extent)}. Give ${cells.length > 1 ? 'x and y' : 'x alone'}.`,
      path,
    );
  const place = given
    .map((length, axis) => (length / extent[axis]) * cells[axis])
    .map((steps) => (Math.abs(steps - Math.round(steps)) < ON_NODE ? Math.round(steps) : steps));
  if (place.every((steps, axis) => steps >= 0 && steps <= cells[axis]))
    return [place[0], place.at(1) ?? 0];
  throw new InputError(
    'medium/outside',
    `${listed(given)} is outside the fine region, which runs from 0 to ${listed(extent)}. Move it inside, or enlarge the region.`,
    path,
  );
}

function jointOf(
  experiment: ScalarWaveExperiment,
  { cells, sources }: Geometry,
): number | undefined {
  const { coarseFrom, step } = experiment;
  if (coarseFrom === undefined) return undefined;
  const refusal = (message: string): InputError =>
    new InputError('scalar-wave/joint', message, ['coarseFrom']);
  if (cells.length === 1 || hasTensor(experiment))
    throw refusal(
      'A nonmatching block needs an isotropic medium in two dimensions. Remove this field.',
    );
  const joint = Math.ceil(coarseFrom / step - ON_NODE);
  if (joint < 2 || joint >= cells[0])
    throw refusal(
      'The joint must lie within the fine region, and two steps from its left side. Move it there.',
    );
  const beyond = sources.findIndex(({ place }) => place[0] > joint - 1);
  if (beyond < 0) return joint;
  throw refusal(`Source ${beyond + 1} is not in the fine columns. Move the joint to its right.`);
}

export function geometryOf(experiment: ScalarWaveExperiment): Geometry {
  const cells = cellsOf(experiment);
  const stray = SIDES.slice(2 * cells.length).find((name) => experiment[name] !== 'open');
  if (stray)
    throw new InputError(
      'experiment/unused-field',
      `A line has no ${stray} side. Remove this, or give the region a height.`,
      [stray],
    );
  const geometry = {
    cells,
    margins: marginsOf(experiment),
    sources: experiment.sources.map(({ position, amplitude = 1 }, k) => ({
      place: placeOf(position, experiment, cells, ['sources', k, 'position']),
      amplitude,
    })),
    receivers: (experiment.receivers ?? []).map((position, k) =>
      placeOf(position, experiment, cells, ['receivers', k]),
    ),
  };
  return { ...geometry, joint: jointOf(experiment, geometry) };
}
