import { z } from 'zod';
import { HEUN_DEFAULTS } from '../../numerics/ode/scaled-heun.js';
import { absoluteToleranceField, positiveNumber, toleranceField } from '../fields/accuracy.js';
import {
  commonFields,
  complexNumber,
  field,
  oneOf,
  realNumber,
  record,
  wholeNumber,
} from '../fields/building.js';
import { gridField, matrixSchema } from '../fields/matrix-schema.js';
import { timesField } from '../fields/times.js';
import { VECTOR_FORMS, vectorSchema } from '../fields/vector-schema.js';

export const DEFAULT_ODE_TOLERANCE = 1e-6;
export const MAX_PROBES = 12;
const DEFAULT_MAX_STEPS = 1e6;

const HEUN = ['scaled-heun'];

const VALUE_FORMS = `a number, a formula, ${VECTOR_FORMS}`;
/** Text stays as it is, since it may name parameters and coordinates. */
const value = oneOf([vectorSchema, z.number(), z.string()], VALUE_FORMS);

export type InitialValue = z.output<typeof value>;

const initial = oneOf(
  [
    value.transform((whole) => ({ whole })),
    z.record(z.string(), value).transform((byName) => ({ byName })),
  ],
  `an object by variable name, such as {"u": 1}, or with "reaction" ${VALUE_FORMS}`,
);

function heunNumber(
  range: z.ZodNumber,
  title: string,
  description: string,
  placeholder: string | number,
): z.ZodOptional<z.ZodType<number, number | string>> {
  return field(realNumber(range).optional(), {
    title,
    description,
    widget: 'number',
    advanced: true,
    methods: HEUN,
    placeholder: String(placeholder),
  });
}

const heunFields = {
  stepTolerance: heunNumber(
    z.number().min(1e-14).lt(1),
    'Step tolerance',
    'The absolute and relative error of each component in each step. The paper has 1e-5.',
    'tightened as needed',
  ),
  shrink: heunNumber(
    z.number().positive().max(1),
    'Shrinking factor β',
    'In a step, the scaling M of a component may shrink by this factor.',
    HEUN_DEFAULTS.shrink,
  ),
  grow: heunNumber(
    z.number().min(1).max(2),
    'Growth factor γ',
    'Or it may grow by this one, which is best kept below 1.2.',
    HEUN_DEFAULTS.grow,
  ),
  gains: field(z.tuple([positiveNumber, realNumber(z.number().min(0))]).optional(), {
    title: 'Controller gains',
    description:
      'a and b of the controller PC.a.b, in thirtieths: of the error, and of its change.',
    widget: 'numbers',
    advanced: true,
    methods: HEUN,
    placeholder: HEUN_DEFAULTS.gains.join(', '),
  }),
  controller: field(z.enum(['pi', 'printed']).optional(), {
    title: 'Controller',
    description:
      'As printed in the paper it also follows the ratio of steps, and fails more often.',
    advanced: true,
    methods: HEUN,
    placeholder: HEUN_DEFAULTS.controller,
  }),
  safety: heunNumber(
    z.number().positive().max(1),
    'Safety factor',
    'It multiplies each new step.',
    HEUN_DEFAULTS.safety,
  ),
  firstStep: heunNumber(
    z.number().positive(),
    'First step',
    'The number of steps can depend on it erratically.',
    HEUN_DEFAULTS.firstStep,
  ),
  fixedStep: heunNumber(
    z.number().positive(),
    'Fixed step',
    'Keeps the step and the scaling fixed, for a study of stability.',
    'adaptive',
  ),
  scaling: heunNumber(
    z.number().min(1).max(1e100),
    'Scaling M',
    'Its value at the start. With 1 a step is that of Heun’s method.',
    HEUN_DEFAULTS.scaling,
  ),
};

export const odeSchema = record({
  kind: z.literal('ode'),
  equations: field(z.record(z.string(), oneOf([z.string(), z.number()], 'a formula')).optional(), {
    title: 'Equations',
    description: 'The derivative of each variable, as a formula in t and the variables.',
    widget: 'equations',
    without: 'reaction',
  }),
  matrix: field(matrixSchema.optional(), {
    title: 'Matrix',
    description: 'With a matrix A, each variable u is a vector, and −Au is added to its equation.',
    widget: 'matrix',
    placeholder: 'None: the variables are numbers',
  }),
  reaction: field(z.string({ error: 'Give one formula, or "equations" for several.' }).optional(), {
    title: 'Reaction',
    description: 'A formula in y and t, applied to each entry: y′ = −Ay + reaction.',
    widget: 'formula',
    needs: 'matrix',
    without: 'equations',
  }),
  diffusion: field(z.record(z.string(), complexNumber).optional(), {
    title: 'Diffusion',
    description: 'A factor d for each variable, which then has −d·Au in its equation.',
    widget: 'by-variable',
    needs: 'matrix',
    without: 'reaction',
    placeholder: '1',
  }),
  parameters: field(z.record(z.string(), complexNumber).default({}), {
    title: 'Parameters',
    description: 'A value for each other name in the formulas.',
    widget: 'parameters',
    placeholder: 'a value',
  }),
  initial: field(initial, {
    title: 'Initial values',
    description: 'At t = 0. On a grid, a formula may use the coordinates x, y and z.',
    widget: 'by-variable',
    placeholder: 'a number or a formula',
  }),
  times: timesField('Where the solution is wanted. They cost no steps.'),
  method: field(
    z.enum(['auto', 'dormand-prince', 'exponential-rosenbrock', 'scaled-heun']).default('auto'),
    {
      title: 'Method',
      description:
        'auto takes Dormand-Prince steps, and exponential Rosenbrock steps where the problem is stiff.',
    },
  ),
  tolerance: toleranceField(
    'The error of the solution at each of the times, relative to its 2-norm.',
    DEFAULT_ODE_TOLERANCE,
  ),
  absoluteTolerance: absoluteToleranceField,
  maxStep: field(positiveNumber.optional(), {
    title: 'Longest step',
    description: 'Set it below the length of a brief event that depends on the variables.',
    widget: 'number',
    advanced: true,
    placeholder: 'a tenth of the last time',
  }),
  maxSteps: field(wholeNumber(1, 1e9).default(DEFAULT_MAX_STEPS), {
    title: 'Most steps',
    description: 'A run gives up after this many steps, and keeps what it has reached.',
    widget: 'number',
    advanced: true,
    placeholder: String(DEFAULT_MAX_STEPS),
  }),
  probes: field(z.array(wholeNumber(1, 2e8)).min(1).max(MAX_PROBES).optional(), {
    title: 'Probes',
    description: 'The entries to draw over time, counted from 1: points, or else variables.',
    widget: 'numbers',
    advanced: true,
    placeholder: 'a few',
  }),
  ...heunFields,
  grid: gridField.meta({ ...gridField.meta(), needs: 'matrix' }),
  ...commonFields,
}).meta({
  samples: [
    {
      kind: 'ode',
      equations: { u: 'u*(1 - v)', v: 'v*(u - 1)' },
      initial: { u: 3, v: 1 },
      times: '0:1:20',
    },
  ],
});

export type OdeExperiment = z.output<typeof odeSchema>;
