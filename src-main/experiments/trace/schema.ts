import { z } from 'zod';
import {
  absoluteToleranceField,
  maxProductsField,
  positiveNumber,
  toleranceField,
} from '../fields/accuracy.js';
import { commonFields, field, realNumber, record } from '../fields/building.js';
import { functionFields } from '../fields/function.js';
import { gridField, matrixSchema } from '../fields/matrix-schema.js';
import { distanceField, samplingFields } from '../fields/sampling.js';

export const TRACE_TOLERANCE = 1e-3;
export const SPECTRUM_TOLERANCE = 3e-2;

const METHODS = [
  'auto',
  'dense',
  'determinant',
  'rational',
  'probing',
  'stochastic-probing',
  'hutch++',
] as const;
const PRESETS = [
  'log-determinant',
  'inverse',
  'estrada',
  'eigenvalue-count',
  'spectral-density',
] as const;

export const traceSchema = record({
  kind: z.literal('trace'),
  matrix: field(matrixSchema, {
    title: 'Matrix',
    description: 'The square matrix A.',
    widget: 'matrix',
  }),
  preset: field(z.enum(PRESETS).optional(), {
    title: 'Preset',
    description: 'A common quantity, in place of a function.',
    placeholder: 'none',
  }),
  function: field(z.string().optional(), {
    title: 'Function',
    description: 'A formula in z, such as exp(-t*z) or sqrt(z). Leave it empty with a preset.',
    widget: 'formula',
  }),
  parameters: functionFields.parameters,
  interval: field(z.tuple([realNumber(), realNumber()]).optional(), {
    title: 'Interval',
    description: 'For eigenvalue-count: the two ends, both included.',
    widget: 'numbers',
  }),
  method: field(z.enum(METHODS).default('auto'), {
    title: 'Method',
    description: 'auto takes eigenvalues or factors where they are cheap, and otherwise samples.',
  }),
  tolerance: toleranceField(
    `The error allowed, relative to the trace. A spectral density takes ${SPECTRUM_TOLERANCE} by default.`,
    TRACE_TOLERANCE,
  ),
  absoluteTolerance: absoluteToleranceField,
  resolution: field(positiveNumber.optional(), {
    title: 'Resolution',
    description: 'For spectral-density: the standard deviation of the Gaussian that smooths it.',
    widget: 'number',
    advanced: true,
    placeholder: '1% of the spectrum',
  }),
  distance: distanceField(
    METHODS,
    ['checked', 'heuristic'],
    'checked raises it until the result settles, and heuristic extrapolates from 1, 2 and 3.',
  ),
  ...samplingFields(METHODS),
  maxProducts: maxProductsField,
  grid: gridField,
  ...commonFields,
}).meta({
  samples: [
    {
      kind: 'trace',
      matrix: { generator: 'laplacian', size: [100, 100] },
      preset: 'log-determinant',
    },
  ],
});

export type TraceExperiment = z.output<typeof traceSchema>;
