import { z } from 'zod';
import { Complex } from '../../numerics/complex.js';
import { DEFAULT_SAFETY } from '../../numerics/rational/rkfit-degrees.js';
import { DEFAULT_ITERATIONS } from '../../numerics/rational/rkfit.js';
import { positiveNumber, toleranceField } from '../fields/accuracy.js';
import {
  commonFields,
  complexNumber,
  field,
  oneOf,
  realNumber,
  record,
  wholeNumber,
} from '../fields/building.js';
import { functionFields } from '../fields/function.js';
import { fileSchema, matrixSchema, rowsSchema, storedSchema } from '../fields/matrix-schema.js';
import { curveField } from '../fields/region.js';
import { OWN_VECTOR_FORMS, VECTOR_FORMS, vectorSchema } from '../fields/vector-schema.js';

export const FIT_TOLERANCE = 1e-12;
export const DEFAULT_SAMPLES = 500;
export const DEFAULT_MAX_DEGREE = 100;
const MAX_DEGREE = 300;
const RKFIT = ['auto', 'rkfit'];
const AAA = ['auto', 'aaa'];

const ends = z.tuple([realNumber(), realNumber()]);

const domainSchema = oneOf(
  [
    record({
      interval: field(ends, {
        title: 'Ends',
        description: 'The lower one first.',
        widget: 'numbers',
      }),
    }).meta({
      title: 'Interval',
      description: 'Of the real axis.',
      samples: [{ interval: [-1, 1] }],
    }),
    record({
      intervals: field(z.array(ends).min(1).max(20), {
        title: 'Ends',
        description: 'One interval on each line.',
        widget: 'rows',
      }),
    }).meta({
      title: 'Several intervals',
      description: 'Of the real axis.',
      samples: [
        {
          intervals: [
            [-1, -0.1],
            [0.1, 1],
          ],
        },
      ],
    }),
    record({
      band: field(ends, {
        title: 'Ends',
        description: 'The least and the greatest ω.',
        widget: 'numbers',
      }),
    }).meta({
      title: 'Frequency band',
      description: 'The points z = iω.',
      samples: [{ band: [0.01, 100] }],
    }),
    record({ curve: curveField }).meta({
      title: 'Curve',
      description: 'Such as the boundary of a region.',
      samples: [{ curve: 'exp(i*t)' }],
    }),
  ],
  '{"interval": [a, b]}, {"intervals": [[a, b], …]}, {"band": [low, high]} or {"curve": formula}',
);

/** JSON has no NaN, so a missing sample is null or one of these words. */
const missing = z
  .union([z.null(), z.string().regex(/^[-+]?(nan|inf|infinity)$/i)])
  .transform(() => new Complex(NaN));
const sampleList = z.array(oneOf([missing, complexNumber], 'a number, or "NaN"')).min(1);
const [ones, unit, random, formula] = OWN_VECTOR_FORMS;
const valuesSchema = oneOf(
  [
    record({
      values: field(sampleList, {
        title: 'Entries',
        description: 'One for each point. NaN marks a missing one.',
        widget: 'numbers',
      }),
    }).meta({
      title: 'Typed values',
      description: 'A plain list means the same.',
      samples: [{ values: [1, 0] }],
    }),
    sampleList.transform((list) => ({ values: list })),
    storedSchema,
    fileSchema,
    rowsSchema,
    formula,
    ones,
    unit,
    random,
  ],
  VECTOR_FORMS,
);

function flag(
  title: string,
  description: string,
  placeholder: string,
  methods = RKFIT,
): z.ZodOptional<z.ZodBoolean> {
  return field(z.boolean().optional(), {
    title,
    description,
    placeholder,
    methods,
    advanced: true,
  });
}

const dataFields = {
  function: field(z.string().optional(), {
    title: 'Function',
    description: 'A formula in z. Leave it empty to fit values or a frequency response.',
    widget: 'formula',
  }),
  parameters: functionFields.parameters.meta({
    ...functionFields.parameters.meta(),
    description:
      'A value for each other name in the formula. A list gives a family with shared poles.',
  }),
  domain: field(domainSchema.optional(), {
    title: 'Domain',
    description: 'Where the formula is fitted. It is sampled as finely as the fit needs.',
    widget: 'vector',
    placeholder: 'None: the points below',
  }),
  points: field(vectorSchema.optional(), {
    title: 'Points',
    description: 'Your own sample points, real or complex.',
    widget: 'vector',
    placeholder: 'None',
  }),
  values: field(valuesSchema.optional(), {
    title: 'Values',
    description: 'At the points. Several columns are a family with shared poles.',
    widget: 'vector',
    placeholder: 'None',
  }),
  response: field(
    oneOf(
      [storedSchema, fileSchema, rowsSchema],
      '{"file": path}, {"rows": [[…], …]} or {"stored": name}',
    ).optional(),
    {
      title: 'Frequency response',
      description:
        'A table with the frequency first and then the channels. It is fitted at z = iω.',
      widget: 'vector',
      placeholder: 'None',
    },
  ),
};

const responseFields = {
  columns: field(
    z.enum(['complex', 'real-imaginary', 'magnitude-degrees', 'decibel-degrees']).optional(),
    {
      title: 'Columns of a channel',
      description: 'Of a frequency response: one complex column, or a pair.',
      advanced: true,
      placeholder: 'real-imaginary, or complex',
    },
  ),
  frequencyUnit: field(z.enum(['rad/s', 'Hz']).optional(), {
    title: 'Unit of frequency',
    description: 'Of a frequency response. The poles are in rad/s either way.',
    advanced: true,
    placeholder: 'rad/s',
  }),
};

const rkfitFields = {
  weights: field(vectorSchema.optional(), {
    title: 'Weights',
    description: 'Of the squared errors at the points. A weight of 0 leaves its sample out.',
    widget: 'vector',
    advanced: true,
    methods: RKFIT,
    placeholder: 'All equal',
  }),
  relative: flag('Relative error', 'Measure each error against the value at its own point.', 'no'),
  stable: flag('Stable poles', 'Keep the poles in the left half-plane.', 'no'),
  real: flag(
    'Real model',
    'Fit the conjugate samples too, with poles in conjugate pairs.',
    'for a response, and for symmetric data',
  ),
  reduce: flag(
    'Reduce the degrees',
    'Lower the type as far as the tolerance allows.',
    'unless a type is given',
  ),
  offset: field(wholeNumber(-20, 20).optional(), {
    title: 'Difference of the degrees',
    description:
      'Numerator less denominator, where no type is given. −1 suits functions that decay.',
    widget: 'number',
    advanced: true,
    methods: RKFIT,
    placeholder: '0',
  }),
  iterations: field(wholeNumber(0, 200).optional(), {
    title: 'Iterations',
    description: 'The poles are moved so many times, and the best fit is kept.',
    widget: 'number',
    advanced: true,
    methods: RKFIT,
    placeholder: String(DEFAULT_ITERATIONS),
  }),
  startPoles: field(
    oneOf(
      [z.enum(['infinite', 'spread']), z.array(complexNumber).max(MAX_DEGREE)],
      '"infinite", "spread" or a list of poles',
    ).optional(),
    {
      title: 'Starting poles',
      description: 'infinite, spread over the range of the points, or your own list.',
      widget: 'choice-or-list',
      advanced: true,
      methods: RKFIT,
      placeholder: 'spread if the points span four decades',
    },
  ),
  safety: field(positiveNumber.optional(), {
    title: 'Safety factor',
    description: 'Singular values below this share of the tolerance lower the degrees.',
    widget: 'number',
    advanced: true,
    methods: RKFIT,
    placeholder: String(DEFAULT_SAFETY),
  }),
};

const target = record({
  matrix: field(matrixSchema, {
    title: 'F',
    description: 'Of the same order as A.',
    widget: 'matrix',
  }),
}).meta({ samples: [{ matrix: { file: '' } }] });

const matrixFields = {
  matrix: field(matrixSchema.optional(), {
    title: 'Matrix',
    description: 'The fit is applied to this A, which gives y = r(A)b.',
    widget: 'matrix',
    advanced: true,
    placeholder: 'None',
  }),
  vector: field(valuesSchema.optional(), {
    title: 'Vector or block',
    description: 'The b of r(A)b. It may have several columns.',
    widget: 'vector',
    advanced: true,
    placeholder: 'All ones',
  }),
  targets: field(z.array(target).min(1).max(100).optional(), {
    title: 'Matrix data',
    description: 'In place of samples: r(A)b is fitted to Fb, for each F.',
    widget: 'table',
    advanced: true,
    methods: RKFIT,
  }),
};

export const fitSchema = record({
  kind: z.literal('rational-fit'),
  ...dataFields,
  method: field(z.enum(['auto', 'aaa', 'rkfit', 'minimax', 'zolotarev']).default('auto'), {
    title: 'Method',
    description:
      'auto takes aaa, or rkfit for families, weights and constraints. minimax is best on an interval, and zolotarev for signs and roots.',
    uncompared: ['zolotarev'],
  }),
  tolerance: toleranceField(
    'The largest error allowed, relative to the largest value.',
    FIT_TOLERANCE,
  ),
  type: field(z.tuple([wholeNumber(0, MAX_DEGREE), wholeNumber(0, MAX_DEGREE)]).optional(), {
    title: 'Type',
    description:
      'The degrees of numerator and denominator. Without a tolerance, the run then only reports its error.',
    widget: 'numbers',
    placeholder: 'from the tolerance',
  }),
  evaluateAt: field(vectorSchema.optional(), {
    title: 'Evaluate at',
    description: 'Further points at which the fit is wanted.',
    widget: 'vector',
    advanced: true,
    placeholder: 'The points',
  }),
  samples: field(wholeNumber(2, 1e6).optional(), {
    title: 'Samples',
    description:
      'On each part of the domain at first, and the length n of vectors that a formula gives.',
    widget: 'number',
    advanced: true,
    placeholder: String(DEFAULT_SAMPLES),
  }),
  maxDegree: field(wholeNumber(1, MAX_DEGREE).default(DEFAULT_MAX_DEGREE), {
    title: 'Largest degree',
    description: 'The search for a type ends here.',
    widget: 'number',
    advanced: true,
    placeholder: String(DEFAULT_MAX_DEGREE),
  }),
  continuedFraction: field(z.boolean().optional(), {
    title: 'Continued fraction',
    description: 'Also convert the fit, or the first of a family, to a continued fraction.',
    advanced: true,
    placeholder: 'no',
  }),
  ...responseFields,
  lawson: field(wholeNumber(0, 1000).optional(), {
    title: 'Lawson steps',
    description: 'They move the fit of AAA towards the best one. Twenty are usual.',
    widget: 'number',
    advanced: true,
    methods: AAA,
    placeholder: '0',
  }),
  cleanUp: flag('Clean up', 'Remove the poles of AAA that a zero cancels.', 'yes', AAA),
  ...rkfitFields,
  ...matrixFields,
  ...commonFields,
}).meta({
  samples: [{ kind: 'rational-fit', function: 'tanh(20*z)', domain: { interval: [-1, 1] } }],
});

export type FitExperiment = z.output<typeof fitSchema>;
export type SampleSource = z.output<typeof valuesSchema>;
