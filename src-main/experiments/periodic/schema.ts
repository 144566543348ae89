import { z } from 'zod';
import { POLYNOMIAL_DIMENSION } from '../../numerics/evolution/periodic.js';
import { DEFAULT_DIMENSION } from '../../numerics/evolution/reduced.js';
import {
  absoluteToleranceField,
  MAX_DIMENSION,
  maxProductsField,
  positiveNumber,
  toleranceField,
} from '../fields/accuracy.js';
import { commonFields, field, realNumber, record, wholeNumber } from '../fields/building.js';
import {
  coefficientField,
  equationMatrixField,
  EVOLUTION_TOLERANCE,
  massField,
  probesField,
} from '../fields/equation.js';
import { jumpsField, termsSchema } from '../fields/forcing.js';
import { gridField } from '../fields/matrix-schema.js';
import { timesField } from '../fields/times.js';

const RATIONAL = ['auto', 'rational'];

export const periodicSchema = record({
  kind: z.literal('periodic'),
  matrix: equationMatrixField,
  period: field(positiveNumber, {
    title: 'Period',
    description: 'The time T after which the forcing and the solution repeat.',
    widget: 'number',
  }),
  forcing: field(termsSchema.min(1), {
    title: 'Forcing',
    description:
      'The sum of these signals, each times its vector. They are given on [0, T), and repeat.',
    widget: 'table',
  }),
  times: timesField('The solution is kept at these, which may lie beyond the period.'),
  method: field(z.enum(['auto', 'rational', 'arnoldi']).default('auto'), {
    title: 'Method',
    description:
      'rational needs one factorization and few solves. arnoldi needs only products, but many.',
  }),
  tolerance: toleranceField(
    'The error allowed, relative to the 2-norm of y at each time.',
    EVOLUTION_TOLERANCE,
  ),
  mass: massField,
  coefficient: coefficientField,
  absoluteTolerance: absoluteToleranceField,
  jumps: jumpsField,
  probes: probesField,
  shift: field(positiveNumber.optional(), {
    title: 'Shift',
    description:
      'The time h for which M + hA is factored. If little decays in one period, take it larger.',
    widget: 'number',
    advanced: true,
    methods: RATIONAL,
    placeholder: 'a tenth of the period',
  }),
  degree: field(wholeNumber(1, MAX_DIMENSION).optional(), {
    title: 'Dimension',
    description:
      'Of the space of each term. Without a tolerance, the run then only reports its error.',
    widget: 'number',
    advanced: true,
    placeholder: 'from the tolerance',
  }),
  maxDimension: field(wholeNumber(2, MAX_DIMENSION).optional(), {
    title: 'Largest dimension',
    description: 'The spaces grow no further, and the best result is kept.',
    widget: 'number',
    advanced: true,
    placeholder: `${DEFAULT_DIMENSION} for rational, ${POLYNOMIAL_DIMENSION} for arnoldi`,
  }),
  sector: field(
    z
      .tuple([
        positiveNumber,
        realNumber(
          z
            .number()
            .min(0)
            .lt(Math.PI / 2),
        ),
      ])
      .optional(),
    {
      title: 'Sector',
      description:
        'For the paper’s bound: the vertex β and the half angle θ of a sector that holds the numerical range.',
      widget: 'numbers',
      advanced: true,
      methods: RATIONAL,
      placeholder: 'from the space',
    },
  ),
  maxProducts: maxProductsField,
  grid: gridField,
  ...commonFields,
}).meta({
  samples: [
    {
      kind: 'periodic',
      matrix: { generator: 'laplacian', size: [60, 60], scaled: true },
      period: 0.2,
      forcing: [{ signal: 't < 0.1 ? 1 : 0', vector: 'ones' }],
      times: '0:0.005:0.2',
    },
  ],
});

export type PeriodicExperiment = z.output<typeof periodicSchema>;
