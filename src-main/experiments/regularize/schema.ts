import { z } from 'zod';
import { DEFAULT_MAX_STEPS } from '../../numerics/regularization/regularize.js';
import { positiveNumber } from '../fields/accuracy.js';
import { commonFields, field, oneOf, realNumber, record, wholeNumber } from '../fields/building.js';
import {
  fileSchema,
  generatorSchema,
  gridField,
  MATRIX_FORMS,
  matrixSchema,
  rowsSchema,
  storedSchema,
} from '../fields/matrix-schema.js';
import { vectorSchema } from '../fields/vector-schema.js';

const MAX_STEPS = 300;
const STEPPING = ['auto', 'ra', 'rat', 'riley', 'tikhonov'];

const identity = z
  .literal('identity')
  .meta({ title: 'Identity', description: 'Prefers a small solution.', samples: ['identity'] });

export const regularizeSchema = record({
  kind: z.literal('regularize'),
  matrix: field(matrixSchema, {
    title: 'Matrix',
    description: 'The matrix A. For RAT and Tikhonov it may be rectangular.',
    widget: 'matrix',
  }),
  vector: field(vectorSchema.optional(), {
    title: 'Right side',
    description: 'The vector b. A test problem has its own, and a true solution gives one.',
    widget: 'vector',
    placeholder: 'From the true solution',
  }),
  noise: field(realNumber(z.number().min(0).lt(1)).default(0), {
    title: 'Noise level',
    description:
      'The norm of the errors in b, relative to that of b. The run stops when its residual is that small.',
    widget: 'number',
    placeholder: '0',
  }),
  noiseSeed: field(wholeNumber(0, Number.MAX_SAFE_INTEGER).optional(), {
    title: 'Add noise, with seed',
    description: 'For trials: adds Gaussian noise of that level to b.',
    widget: 'number',
    placeholder: 'b is left as it is',
  }),
  method: field(z.enum(['auto', 'ra', 'rat', 'riley', 'tikhonov', 'lu']).default('auto'), {
    title: 'Method',
    description: 'auto takes rational Arnoldi (ra), or for noisy data its Tikhonov form (rat).',
  }),
  lambda: field(positiveNumber.optional(), {
    title: 'Parameter λ',
    description: 'The shift in A + λI, or in AᴴA + λHᴴH.',
    widget: 'number',
    methods: STEPPING,
    placeholder: 'from the norm of A',
  }),
  penalty: field(
    oneOf(
      [identity, storedSchema, fileSchema, rowsSchema, generatorSchema],
      `"identity", ${MATRIX_FORMS}`,
    ).optional(),
    {
      title: 'Penalty matrix',
      description: 'The matrix H. Solutions with a small ‖Hx‖ are preferred.',
      widget: 'matrix',
      advanced: true,
      methods: ['auto', 'rat', 'tikhonov'],
      placeholder: 'Second differences',
    },
  ),
  solution: field(vectorSchema.optional(), {
    title: 'True solution',
    description: 'If you know it, errors are reported. It has no say in the choice of the iterate.',
    widget: 'vector',
    advanced: true,
    placeholder: 'Unknown, or the test problem’s',
  }),
  iterate: field(wholeNumber(1, MAX_STEPS).optional(), {
    title: 'Take iterate',
    description: 'Return this iterate, whatever the stopping rules say.',
    widget: 'number',
    advanced: true,
    methods: STEPPING,
    placeholder: 'from the stopping rule',
  }),
  maxSteps: field(wholeNumber(1, MAX_STEPS).optional(), {
    title: 'Most steps',
    description: 'No more iterates than this are computed.',
    widget: 'number',
    advanced: true,
    methods: STEPPING,
    placeholder: String(DEFAULT_MAX_STEPS),
  }),
  grid: gridField,
  ...commonFields,
}).meta({ samples: [{ kind: 'regularize', matrix: { generator: 'shaw', size: 64 } }] });

export type RegularizeExperiment = z.output<typeof regularizeSchema>;
