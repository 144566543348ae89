/** The fields that the kinds for My′ = −Ay + forcing share. */
import { z } from 'zod';
import type { Complex } from '../../numerics/complex.js';
import { InputError } from '../../numerics/errors.js';
import type { Equation } from '../../numerics/evolution/problem.js';
import { formatCount } from '../../numerics/format.js';
import { checkSquare } from '../../numerics/linalg/shapes.js';
import type { Inputs } from '../inputs.js';
import { complexNumber, field, wholeNumber } from './building.js';
import { loadForcing, type Forced } from './forcing.js';
import { gridFor, type Grid } from './grid.js';
import { matrixSchema, type MatrixSource } from './matrix-schema.js';
import { checkRoomForTimes, type Times } from './times.js';

export const EVOLUTION_TOLERANCE = 1e-8;
const MAX_PROBES = 8;
/** Each result may be complex, and is held beside a reference and in the array. */
const BYTES_PER_ENTRY = 3 * 16;

export const equationMatrixField = field(matrixSchema, {
  title: 'Matrix',
  description: 'A in My′ = −Ay + forcing. Eigenvalues with a positive real part decay.',
  widget: 'matrix',
});

export const coefficientField = field(complexNumber.optional(), {
  title: 'Coefficient',
  description: 'A is multiplied by this: a diffusivity, or i for Schrödinger’s equation.',
  widget: 'number',
  advanced: true,
  placeholder: '1',
});

export const massField = field(matrixSchema.optional(), {
  title: 'Mass matrix',
  description: 'M, which must not be singular.',
  widget: 'matrix',
  advanced: true,
  placeholder: 'The identity',
});

export const probesField = field(
  z.array(wholeNumber(1, Number.MAX_SAFE_INTEGER)).min(1).max(MAX_PROBES).optional(),
  {
    title: 'Probes',
    description: 'The unknowns that are drawn over time, counted from 1.',
    widget: 'numbers',
    advanced: true,
    placeholder: 'where the solution peaks',
  },
);

interface EquationFields extends Forced {
  readonly coefficient?: Complex;
  readonly mass?: MatrixSource;
  readonly probes?: readonly number[];
  readonly times: Times;
}

export interface LoadedEquation {
  readonly order: number;
  readonly grid: Grid | undefined;
  /** Fits the signals. */
  readonly build: () => Equation;
}

/** The signals are needed from 0 to `end`. */
export function loadEquation(
  experiment: EquationFields,
  inputs: Inputs,
  end: number,
  memory: number,
): LoadedEquation {
  const { coefficient, probes = [] } = experiment;
  const { matrix: given, grid: ownGrid } = inputs.matrix('matrix', experiment.matrix);
  checkSquare(given, 'matrix');
  const order = given.rows;
  const grid = gridFor(order, experiment.grid, ownGrid);
  const outside = probes.findIndex((probe) => probe > order);
  if (outside >= 0) {
    throw new InputError(
      'experiment/invalid-field',
      `Index ${probes[outside]} is outside 1..${formatCount(order)}. Choose one within the order of the matrix.`,
      ['probes', outside],
    );
  }
  checkRoomForTimes(experiment.times, BYTES_PER_ENTRY * order, memory);
  const matrix = coefficient ? inputs.hold(given.scaled(coefficient)) : given;
  const mass = experiment.mass && inputs.matrix('mass', experiment.mass).matrix;
  const buildForcing = loadForcing(experiment, inputs, { order, grid, end });
  return { order, grid, build: () => ({ matrix, mass, forcing: buildForcing() }) };
}
