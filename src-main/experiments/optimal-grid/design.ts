/** What a design of grid provides, and the spectrum that the designs for Helmholtz problems share. */
import { InputError } from '../../numerics/errors.js';
import { checkLength } from '../../numerics/linalg/shapes.js';
import type { Vector } from '../../numerics/linalg/vector.js';
import { applyFamily, operatorOf } from '../../numerics/rational/matrix-data.js';
import type { Interval } from '../../numerics/spectral/enclosure.js';
import type { Task } from '../../numerics/task.js';
import { spectrumOfMatrix } from '../../numerics/waves/matrix-spectrum.js';
import { impedanceFunction, type Steps } from '../../numerics/waves/steps.js';
import { hullsOf } from '../../numerics/waves/zolotarev-layer.js';
import type { Inputs } from '../inputs.js';
import type { Outcome } from '../kind.js';
import { arrayOf } from '../outcome.js';
import type { GridExperiment } from './schema.js';

export interface Designed extends Pick<Outcome, 'values' | 'arrays' | 'figures' | 'warnings'> {
  readonly steps: Steps;
  /** Measured on the grid itself. */
  readonly error: number;
  readonly work?: Outcome['work'];
}

export interface Design {
  /** Beside those that every design has. Any other is refused. */
  readonly fields: readonly (keyof GridExperiment)[];
  readonly tolerance: number;
  /** Where it is not that of an absorbing layer. */
  readonly maxSize?: number;
  /** What to do if the tolerance was not reached. */
  readonly remedy: string;
  check(experiment: GridExperiment): void;
  start(
    experiment: GridExperiment,
    inputs: Inputs,
    goal: { tolerance: number; memory: number },
  ): Task<Designed>;
}

export const SPECTRUM_FIELDS = [
  'intervals',
  'eigenvalues',
  'eigenvalueCount',
  'matrix',
  'vector',
  'step',
] as const;

export function checkOneOf(
  experiment: GridExperiment,
  names: readonly (keyof GridExperiment)[],
  isNeeded: boolean,
): void {
  const given = names.filter((name) => experiment[name] !== undefined);
  if (given.length === 1 || (given.length === 0 && !isNeeded)) return;
  const cause = given.length === 0 ? 'This field is missing' : `"${given[0]}" is given already`;
  throw new InputError('grid/one-of', `${cause}. Give one of: ${names.join(', ')}.`, [
    given.at(1) ?? names[0],
  ]);
}

export function checkSpectrum(experiment: GridExperiment): void {
  checkOneOf(experiment, ['intervals', 'eigenvalues', 'matrix'], true);
  if (experiment.vector && !experiment.matrix)
    throw new InputError(
      'experiment/unused-field',
      'This needs a "matrix". Give one, or remove this.',
      ['vector'],
    );
}

/** A real vector whose length, unless it has its own, another field gives. */
export function loadReals(
  experiment: GridExperiment,
  inputs: Inputs,
  name: 'eigenvalues' | 'profile',
): Float64Array | undefined {
  const source = experiment[name];
  if (!source) return undefined;
  const counter = name === 'profile' ? 'profileLength' : 'eigenvalueCount';
  const hasLength = source !== 'ones' && ['values', 'file', 'stored'].some((key) => key in source);
  if (!hasLength && experiment[counter] === undefined)
    throw new InputError(
      'vector/no-length',
      `This form has no length of its own. Give "${counter}".`,
      [name],
    );
  const vector = inputs.vector(name, source, experiment[counter] ?? 0).narrowed();
  if (!vector.complex) return vector.data;
  throw new InputError('vector/not-real', 'An entry is complex. Give real numbers.', [name]);
}

export interface EdgeOperator {
  spectrum(): Task<{ intervals: readonly Interval[]; eigenvalues?: Float64Array }>;
  /** The grid's impedance applied to the flux, if there is one. */
  applied(steps: Steps): Task<Pick<Designed, 'arrays' | 'work'>>;
}

export function loadOperator(
  experiment: GridExperiment,
  inputs: Inputs,
  memory: number,
): EdgeOperator {
  const eigenvalues = loadReals(experiment, inputs, 'eigenvalues');
  const matrix = experiment.matrix && inputs.matrix('matrix', experiment.matrix).matrix;
  let flux: Vector | undefined;
  if (matrix && experiment.vector) {
    flux = inputs.vector('vector', experiment.vector, matrix.rows);
    checkLength(flux, matrix.rows, 'vector');
  }
  return {
    *spectrum() {
      if (matrix)
        return yield* spectrumOfMatrix(matrix, memory, { method: experiment.design, products: 0 });
      if (!eigenvalues) return { intervals: experiment.intervals ?? [] };
      return { eigenvalues, intervals: hullsOf(eigenvalues) };
    },
    *applied(steps): ReturnType<EdgeOperator['applied']> {
      if (!matrix || !flux) return { arrays: {} };
      const operator = operatorOf(matrix, memory);
      try {
        const [y] = yield* applyFamily(
          [impedanceFunction(steps)],
          operator,
          flux,
          experiment.design,
        );
        return {
          arrays: { y: arrayOf(y) },
          work: { products: steps.dual.length, ...operator.pencil.work },
        };
      } finally {
        operator.free();
      }
    },
  };
}
