/** The fields that say when a run is finished, and their checks. */
import { z } from 'zod';
import { InputError } from '../../numerics/errors.js';
import { field, realNumber, wholeNumber } from './building.js';

export const DEFAULT_TOLERANCE = 1e-10;
export const MAX_DIMENSION = 1000;

export const positiveNumber = realNumber(z.number().positive());

export function toleranceField(
  description: string,
  standard = DEFAULT_TOLERANCE,
): z.ZodOptional<z.ZodType<number, number | string>> {
  return field(realNumber(z.number().min(0).lt(1)).optional(), {
    title: 'Tolerance',
    description,
    widget: 'number',
    placeholder: String(standard),
  });
}

export const absoluteToleranceField = field(realNumber(z.number().min(0)).default(0), {
  title: 'Absolute tolerance',
  description: 'An error below this is accepted too. It serves results that decay to nothing.',
  widget: 'number',
  advanced: true,
  placeholder: '0',
});

export const maxProductsField = field(wholeNumber(1, 1e9).default(1e6), {
  title: 'Most products',
  description: 'The run gives up after this many products with A, and keeps its best result.',
  widget: 'number',
  advanced: true,
  placeholder: '1000000',
});

export const poleCountField = field(wholeNumber(1, MAX_DIMENSION).optional(), {
  title: 'Number of poles',
  description: 'Take exactly this many. Without a tolerance, the run then only reports its error.',
  widget: 'number',
  advanced: true,
  placeholder: 'from the tolerance',
});

export const maxDimensionField = field(wholeNumber(2, MAX_DIMENSION).optional(), {
  title: 'Largest dimension',
  description: 'The rational Krylov space grows no further, and the best result is kept.',
  widget: 'number',
  advanced: true,
  placeholder: '200',
});

export const functionClassField = field(z.enum(['cauchy', 'laplace']).optional(), {
  title: 'Function class',
  description:
    'Cauchy-Stieltjes, as z^(-1/2), or Laplace-Stieltjes, as exp(-z). It selects the Zolotarev poles and their bound.',
  advanced: true,
  placeholder: 'from the formula',
});

export function spectrumField(
  description: string,
): z.ZodOptional<z.ZodType<[number, number], [number | string, number | string]>> {
  return field(z.tuple([realNumber(), realNumber()]).optional(), {
    title: 'Spectral interval',
    description,
    widget: 'numbers',
    advanced: true,
    placeholder: 'from the matrix',
  });
}

interface Accuracy {
  readonly tolerance?: number;
  readonly absoluteTolerance?: number;
  readonly degree?: number;
  readonly spectrum?: readonly [number, number];
}

export function checkAccuracy({ tolerance, absoluteTolerance, spectrum }: Accuracy): void {
  if (tolerance === 0 && !absoluteTolerance) {
    const alternative = absoluteTolerance === undefined ? '' : ', or an "absoluteTolerance"';
    throw new InputError(
      'experiment/zero-tolerance',
      `No run can reach a tolerance of 0. Give a positive one${alternative}.`,
      ['tolerance'],
    );
  }
  if (spectrum && !(spectrum[0] < spectrum[1]))
    throw new InputError(
      'experiment/empty-interval',
      'The interval is empty. Give its lower end first.',
      ['spectrum'],
    );
}

/** The tolerance to work to, and the `goal` to judge by: none if only a degree is given. */
export function goalOf(
  { tolerance: given, absoluteTolerance, degree }: Accuracy,
  standard = DEFAULT_TOLERANCE,
): { tolerance: number; goal?: number } {
  const tolerance = given ?? standard;
  const isJudged = given !== undefined || Boolean(absoluteTolerance) || degree === undefined;
  return { tolerance, goal: isJudged ? tolerance : undefined };
}
