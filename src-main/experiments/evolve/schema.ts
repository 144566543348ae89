import { z } from 'zod';
import { ARN4_DEGREE } from '../../numerics/evolution/arn4.js';
import { GUARDED_DEGREE } from '../../numerics/evolution/guarded.js';
import { DEFAULT_NODES, KRYLOV_DEGREE } from '../../numerics/evolution/krylov-steps.js';
import { actionSchema } from '../action/schema.js';
import {
  absoluteToleranceField,
  maxDimensionField,
  maxProductsField,
  positiveNumber,
  toleranceField,
} from '../fields/accuracy.js';
import { commonFields, field, onlyFor, record, wholeNumber } from '../fields/building.js';
import {
  coefficientField,
  equationMatrixField,
  EVOLUTION_TOLERANCE,
  massField,
  probesField,
} from '../fields/equation.js';
import { forcingField, jumpsField } from '../fields/forcing.js';
import { gridField } from '../fields/matrix-schema.js';
import { faberFields } from '../fields/region.js';
import { timesField } from '../fields/times.js';
import { vectorSchema } from '../fields/vector-schema.js';

const METHODS = [
  'auto',
  'shift-invert',
  'shared-poles',
  'guarded',
  'arn4',
  'krylov',
  'faber',
  'crank-nicolson',
  'euler',
] as const;
const ADAPTIVE = ['guarded', 'arn4'];
const KRYLOV = ['krylov'];

export const evolveSchema = record({
  kind: z.literal('evolve'),
  matrix: equationMatrixField,
  initial: field(vectorSchema, {
    title: 'Initial value',
    description: 'y at t = 0. The formula 0 starts from rest.',
    widget: 'vector',
  }),
  forcing: forcingField,
  times: timesField('The solution is kept at these, which cost no steps.'),
  method: field(z.enum(METHODS).default('auto'), {
    title: 'Method',
    description:
      'auto takes shift-invert for stiff problems, and guarded steps where products cost less.',
    uncompared: ['shared-poles', 'crank-nicolson', 'euler'],
  }),
  tolerance: toleranceField(
    'The error allowed, relative to the 2-norm of y at each time.',
    EVOLUTION_TOLERANCE,
  ),
  step: field(positiveNumber.optional(), {
    title: 'Fixed step',
    description: 'Without a tolerance, the run then only reports its error.',
    widget: 'number',
    methods: ['krylov', 'crank-nicolson', 'euler'],
    placeholder: 'from the tolerance',
  }),
  localTolerance: field(positiveNumber.optional(), {
    title: 'Tolerance of a step',
    description:
      'Absolute, in the maximum norm. Without a tolerance, the run then only reports its error.',
    widget: 'number',
    methods: ADAPTIVE,
    placeholder: 'from the tolerance',
  }),
  ...faberFields,
  restart: actionSchema.shape.restart,
  mass: massField,
  coefficient: coefficientField,
  absoluteTolerance: absoluteToleranceField,
  jumps: jumpsField,
  probes: probesField,
  workPrecision: field(z.boolean().optional(), {
    title: 'Work and precision',
    description:
      'Also run every method at several accuracies, and draw its error against its work.',
    advanced: true,
    placeholder: 'no',
  }),
  degree: field(wholeNumber(2, 200).optional(), {
    title: 'Dimension',
    description: 'Of the Krylov space of one step, or the number of shared poles.',
    widget: 'number',
    advanced: true,
    methods: [...ADAPTIVE, ...KRYLOV, 'shared-poles'],
    placeholder: `${GUARDED_DEGREE} for guarded, ${ARN4_DEGREE} for arn4, ${KRYLOV_DEGREE} for krylov`,
  }),
  shift: field(positiveNumber.optional(), {
    title: 'Shift',
    description: 'The time h for which M + hA is factored.',
    widget: 'number',
    advanced: true,
    methods: ['shift-invert'],
    placeholder: 'from the times and signals',
  }),
  maxDimension: onlyFor(['auto', 'shift-invert'], maxDimensionField),
  firstStep: field(positiveNumber.optional(), {
    title: 'First step',
    description: 'The length that is tried first.',
    widget: 'number',
    advanced: true,
    methods: ADAPTIVE,
    placeholder: 'a thousandth of the time',
  }),
  maxStep: field(positiveNumber.optional(), {
    title: 'Longest step',
    description: 'ARN4 needs a limit, since its estimate does not see the forcing.',
    widget: 'number',
    advanced: true,
    methods: ADAPTIVE,
    placeholder: 'for arn4, a sixteenth of the time',
  }),
  approach: field(z.enum(['one-basis', 'two-bases']).optional(), {
    title: 'Approach',
    description: 'One basis costs half as much. Two are stable with any rule and step.',
    advanced: true,
    methods: KRYLOV,
    placeholder: 'one-basis with a fixed step, else two',
  }),
  quadrature: field(z.enum(['gauss', 'newton-cotes']).optional(), {
    title: 'Quadrature',
    description:
      'The rule for the forcing. Closed Newton-Cotes rules can be unstable with one basis.',
    advanced: true,
    methods: KRYLOV,
    placeholder: 'gauss',
  }),
  nodes: field(wholeNumber(1, 200).optional(), {
    title: 'Nodes',
    description: 'Of the rule, on each panel.',
    widget: 'number',
    advanced: true,
    methods: KRYLOV,
    placeholder: `${DEFAULT_NODES.gauss} for gauss, ${DEFAULT_NODES['newton-cotes']} for newton-cotes`,
  }),
  panels: field(wholeNumber(1, 100).optional(), {
    title: 'Panels',
    description: 'The rule is repeated on so many equal parts of a step.',
    widget: 'number',
    advanced: true,
    methods: KRYLOV,
    placeholder: '1',
  }),
  smallExponential: field(z.enum(['exact', 'chebyshev', 'pade']).optional(), {
    title: 'Small exponential',
    description: 'Exact, or partial fractions of a Chebyshev (degree 14) or Padé approximation.',
    advanced: true,
    methods: KRYLOV,
    placeholder: 'exact',
  }),
  padeDegree: onlyFor(KRYLOV, actionSchema.shape.padeDegree),
  maxProducts: maxProductsField,
  grid: gridField,
  ...commonFields,
}).meta({
  samples: [
    {
      kind: 'evolve',
      matrix: { generator: 'laplacian', size: [60, 60], scaled: true },
      initial: { formula: 'sin(pi*x)*sin(pi*y)' },
      forcing: [{ signal: '20*sin(30*t)', vector: 'ones' }],
      times: '0:0.01:0.5',
    },
  ],
});

export type EvolveExperiment = z.output<typeof evolveSchema>;
