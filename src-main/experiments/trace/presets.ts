import { Complex } from '../../numerics/complex.js';
import { InputError } from '../../numerics/errors.js';
import { ScalarFunction } from '../../numerics/formula/scalar-function.js';
import { misfit } from '../../numerics/krylov/problem.js';
import type { Enclosure } from '../../numerics/spectral/enclosure.js';
import { buildFunctions, checkFunction, type FunctionList } from '../fields/function.js';
import type { TraceExperiment } from './schema.js';

const OWN_FIELDS = [
  ['interval', 'eigenvalue-count'],
  ['resolution', 'spectral-density'],
] as const;
const SPECTRUM_METHODS = ['auto', 'dense', 'stochastic-probing'];

export function checkPreset(experiment: TraceExperiment): void {
  const { preset, function: formula, parameters, interval, method } = experiment;
  if ((preset === undefined) === (formula === undefined)) {
    const cause = preset ? `The preset ${preset} has its own function` : 'This field is missing';
    throw new InputError(
      'trace/function-or-preset',
      `${cause}. Give either a "function" or a "preset".`,
      ['function'],
    );
  }
  if (formula !== undefined) checkFunction({ function: formula, parameters });
  else if (Object.keys(parameters).length > 0)
    throw new InputError('experiment/unused-field', 'A preset takes no parameters. Remove them.', [
      'parameters',
    ]);
  for (const [name, owner] of OWN_FIELDS) {
    if (experiment[name] !== undefined && preset !== owner)
      throw new InputError(
        'experiment/unused-field',
        `This applies only to the preset ${owner}. Choose that, or remove it.`,
        [name],
      );
  }
  if (preset === 'eigenvalue-count' && !(interval && interval[0] <= interval[1]))
    throw new InputError(
      'experiment/empty-interval',
      'The count needs an interval. Give its two ends, the lower one first.',
      ['interval'],
    );
  if (preset === 'spectral-density' && !SPECTRUM_METHODS.includes(method))
    throw misfit(
      method,
      'it gives no spectral density',
      `Choose one of: ${SPECTRUM_METHODS.join(', ')}.`,
    );
}

/** For a matrix that is not Hermitian, ln|det| is the real part of the trace of the logarithm. */
export function functionsOf(
  { preset, function: formula = '', parameters, interval = [0, 0] }: TraceExperiment,
  { isHermitian }: Enclosure,
): FunctionList {
  if (!preset) return buildFunctions({ function: formula, parameters });
  const formulas = {
    'log-determinant': [isHermitian ? 'log(abs(z))' : 'log(z)', 'The log-determinant'],
    inverse: ['1/z', 'The inverse'],
    estrada: ['exp(z)', 'exp(z)'],
    'eigenvalue-count': ['(z >= a)*(z <= b)', 'The count of eigenvalues'],
    'spectral-density': ['1', 'The spectral density'],
  };
  const ends = new Map(
    Object.entries({ a: new Complex(interval[0]), b: new Complex(interval[1]) }),
  );
  const [text, label] = formulas[preset];
  return { functions: [ScalarFunction.parse(text, ends, label)], labels: undefined, warnings: [] };
}
