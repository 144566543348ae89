import { InputError } from '../../numerics/errors.js';
import { checkMethodOptions, checkVectorFormula } from '../fields/checks.js';
import { checkFunction } from '../fields/function.js';
import { defineKind } from '../kind.js';
import { MAX_DIMENSION, RATIONAL } from './pole-fields.js';
import { startAction } from './run.js';
import { actionSchema, type ActionExperiment } from './schema.js';

function check(experiment: ActionExperiment): void {
  const { spectrum, step, smallExponential, padeDegree, tolerance, absoluteTolerance } = experiment;
  checkFunction(experiment);
  checkVectorFormula('vector', experiment.vector, experiment.matrix, experiment.grid);
  checkMethodOptions(actionSchema.shape, experiment);
  if (tolerance === 0 && absoluteTolerance === 0) {
    throw new InputError(
      'experiment/zero-tolerance',
      'No run can reach a tolerance of 0. Give a positive one, or an "absoluteTolerance".',
      ['tolerance'],
    );
  }
  if (spectrum && !(spectrum[0] < spectrum[1])) {
    throw new InputError(
      'experiment/empty-interval',
      'The interval is empty. Give its lower end first.',
      ['spectrum'],
    );
  }
  if (smallExponential !== undefined && step === undefined) {
    throw new InputError(
      'experiment/unused-field',
      'This applies only to fixed steps. Give a "step", or remove it.',
      ['smallExponential'],
    );
  }
  if (experiment.candidates && experiment.poles !== 'adaptive') {
    throw new InputError(
      'experiment/unused-field',
      'This applies only when "poles" is "adaptive". Set that, or remove it.',
      ['candidates'],
    );
  }
  if (RATIONAL.includes(experiment.method) && (experiment.degree ?? 0) > MAX_DIMENSION) {
    throw new InputError(
      'experiment/invalid-field',
      `A rational method takes at most ${MAX_DIMENSION} poles. Lower the degree.`,
      ['degree'],
    );
  }
  if (padeDegree !== undefined && smallExponential !== 'pade') {
    throw new InputError(
      'experiment/unused-field',
      'This applies only when "smallExponential" is "pade". Set that, or remove it.',
      ['padeDegree'],
    );
  }
}

export const action = defineKind({
  name: 'action',
  title: 'f(A)b',
  schema: actionSchema,
  check,
  start: startAction,
});
