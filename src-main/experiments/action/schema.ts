import { z } from 'zod';
import { MAX_STEP_DEGREE } from '../../numerics/krylov/faber-step.js';
import {
  absoluteToleranceField,
  maxProductsField,
  positiveNumber,
  spectrumField,
  toleranceField,
} from '../fields/accuracy.js';
import { commonFields, field, onlyFor, record, wholeNumber } from '../fields/building.js';
import { functionFields } from '../fields/function.js';
import { gridField, matrixSchema } from '../fields/matrix-schema.js';
import { faberFields } from '../fields/region.js';
import { vectorSchema } from '../fields/vector-schema.js';
import { poleFields, RATIONAL } from './pole-fields.js';

const KRYLOV = ['lanczos', 'arnoldi'];
const SERIES = ['chebyshev', 'laguerre', 'hermite', 'filtered-cr'];

export const actionSchema = record({
  kind: z.literal('action'),
  matrix: field(matrixSchema, {
    title: 'Matrix',
    description: 'The square matrix A.',
    widget: 'matrix',
  }),
  vector: field(vectorSchema, { title: 'Vector', description: 'The vector b.', widget: 'vector' }),
  ...functionFields,
  method: field(
    z
      .enum([
        'auto',
        'dense',
        'lanczos',
        'arnoldi',
        'chebyshev',
        'laguerre',
        'hermite',
        'filtered-cr',
        'faber',
        'shift-invert',
        'extended',
        'rational',
      ])
      .default('auto'),
    {
      title: 'Method',
      description: 'auto inspects the problem, chooses, and says why.',
      // They can take a hundred times as long as the others.
      uncompared: ['laguerre', 'hermite'],
    },
  ),
  tolerance: toleranceField('The error allowed, relative to the 2-norm of each result.'),
  mass: field(matrixSchema.optional(), {
    title: 'Mass matrix',
    description: 'With a matrix M here, the result is f(M⁻¹A)b.',
    widget: 'matrix',
    advanced: true,
    placeholder: 'None',
  }),
  ...poleFields,
  ...faberFields,
  series: field(z.boolean().optional(), {
    title: 'Series',
    description: 'Sum the Faber series of an exponential too, as opposed to interpolating it.',
    advanced: true,
    methods: ['faber'],
    placeholder: 'for other functions',
  }),
  restart: field(wholeNumber(2, MAX_STEP_DEGREE).optional(), {
    title: 'Restart length',
    description: 'For an exponential: begin the recurrence anew after so many products.',
    widget: 'number',
    advanced: true,
    methods: ['faber'],
    placeholder: 'when the planned degree falls short',
  }),
  absoluteTolerance: absoluteToleranceField,
  maxProducts: maxProductsField,
  degree: field(wholeNumber(1, 1e8).optional(), {
    title: 'Fixed degree',
    description:
      'Take exactly this many steps. Without a tolerance, the run then only reports its error.',
    widget: 'number',
    advanced: true,
    methods: ['auto', ...KRYLOV, 'chebyshev', 'filtered-cr', 'faber', ...RATIONAL],
    placeholder: 'from the tolerance',
  }),
  spectrum: onlyFor(
    ['auto', 'chebyshev', 'filtered-cr', ...RATIONAL],
    spectrumField(
      'The ends of an interval that you know to hold the spectrum of a Hermitian matrix.',
    ),
  ),
  twoPass: field(z.boolean().optional(), {
    title: 'Two passes',
    description: 'Store no Lanczos basis, at twice the products.',
    advanced: true,
    methods: ['auto', 'lanczos'],
    placeholder: 'when the basis is large',
  }),
  basisSize: field(wholeNumber(4, 1000).optional(), {
    title: 'Basis size',
    description: 'The most Arnoldi vectors held at once.',
    widget: 'number',
    advanced: true,
    methods: ['auto', 'arnoldi'],
    placeholder: '30 for substeps, 120 for restarts',
  }),
  substeps: field(z.boolean().optional(), {
    title: 'Substeps',
    description: 'Split an exponential into steps, as opposed to restarting Arnoldi.',
    advanced: true,
    methods: ['arnoldi'],
    placeholder: 'for exponentials',
  }),
  step: field(positiveNumber.optional(), {
    title: 'Fixed step',
    description: 'Advance an exponential in steps of this length, each with the fixed degree.',
    widget: 'number',
    advanced: true,
    methods: KRYLOV,
    placeholder: 'from the tolerance',
  }),
  smallExponential: field(z.enum(['exact', 'chebyshev', 'pade']).optional(), {
    title: 'Small exponential',
    description:
      'With a fixed step: exact, or partial fractions of a Chebyshev (degree 14) or Padé approximation.',
    advanced: true,
    methods: KRYLOV,
    placeholder: 'exact',
  }),
  padeDegree: field(wholeNumber(1, 10).optional(), {
    title: 'Padé degree',
    description: 'The degree of numerator and denominator.',
    widget: 'number',
    advanced: true,
    methods: KRYLOV,
    placeholder: '8',
  }),
  family: field(z.enum(['chebyshev', 'laguerre', 'hermite']).optional(), {
    title: 'Polynomials',
    description: 'The family in which the filter is fitted.',
    advanced: true,
    methods: ['filtered-cr'],
    placeholder: 'chebyshev',
  }),
  scale: field(positiveNumber.optional(), {
    title: 'Scale',
    description: 'The series is in A divided by this number.',
    widget: 'number',
    advanced: true,
    methods: SERIES,
    placeholder: 'from the norm of A',
  }),
  stages: field(wholeNumber(1, 1e6).optional(), {
    title: 'Stages',
    description:
      'Split an exponential into this many equal factors. More are used if the result does not hold up.',
    widget: 'number',
    advanced: true,
    methods: SERIES,
    placeholder: 'from the norm of A',
  }),
  grid: gridField,
  ...commonFields,
}).meta({
  samples: [
    {
      kind: 'action',
      matrix: { generator: 'laplacian', size: [100, 100] },
      vector: 'ones',
      function: 'exp(-t*z)',
      parameters: { t: 1 },
    },
  ],
});

export type ActionExperiment = z.output<typeof actionSchema>;
