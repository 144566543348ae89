import { z } from 'zod';
import { absoluteToleranceField, maxProductsField, toleranceField } from '../fields/accuracy.js';
import { commonFields, field, record } from '../fields/building.js';
import { functionFields } from '../fields/function.js';
import { gridField, matrixSchema } from '../fields/matrix-schema.js';
import { distanceField, samplingFields } from '../fields/sampling.js';

export const DIAGONAL_TOLERANCE = 1e-8;

const METHODS = ['auto', 'dense', 'rational', 'probing', 'stochastic'] as const;

export const diagonalSchema = record({
  kind: z.literal('diagonal'),
  matrix: field(matrixSchema, {
    title: 'Matrix',
    description: 'The square matrix A.',
    widget: 'matrix',
  }),
  ...functionFields,
  method: field(z.enum(METHODS).default('auto'), {
    title: 'Method',
    description:
      'rational inverts shifted matrices. probing and stochastic need no factor, but give fewer digits.',
  }),
  tolerance: toleranceField(
    'The error allowed, relative to the 2-norm of the diagonal.',
    DIAGONAL_TOLERANCE,
  ),
  absoluteTolerance: absoluteToleranceField,
  distance: distanceField(
    METHODS,
    ['checked'],
    'With checked, probing raises it until the result settles, and stochastic takes 0.',
  ),
  ...samplingFields(METHODS),
  maxProducts: maxProductsField,
  grid: gridField,
  ...commonFields,
}).meta({
  samples: [
    { kind: 'diagonal', matrix: { generator: 'laplacian', size: [100, 100] }, function: '1/z' },
  ],
});

export type DiagonalExperiment = z.output<typeof diagonalSchema>;
