import { InputError } from '../../numerics/errors.js';
import { checkAccuracy, MAX_DIMENSION } from '../fields/accuracy.js';
import { checkMethodOptions, checkVectorFormula } from '../fields/checks.js';
import { checkFunction } from '../fields/function.js';
import { checkRegion } from '../fields/region.js';
import { defineKind } from '../kind.js';
import { RATIONAL } from './pole-fields.js';
import { startAction } from './run.js';
import { actionSchema, type ActionExperiment } from './schema.js';

function check(experiment: ActionExperiment): void {
  const { step, smallExponential, padeDegree } = experiment;
  checkFunction(experiment);
  checkVectorFormula('vector', experiment.vector, experiment.matrix, experiment.grid);
  checkMethodOptions(actionSchema.shape, experiment);
  checkAccuracy(experiment);
  checkRegion(experiment);
  if (smallExponential !== undefined && step === undefined) {
    throw new InputError(
      'experiment/unused-field',
      'This applies only to fixed steps. Give a "step", or remove it.',
      ['smallExponential'],
    );
  }
  if (experiment.poleFile && experiment.poles) {
    throw new InputError(
      'experiment/unused-field',
      '"poles" takes the place of this. Remove one of them.',
      ['poleFile'],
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
  description: 'Any function of a matrix, applied to a vector.',
  schema: actionSchema,
  check,
  start: startAction,
});
