import { z } from 'zod';
import {
  absoluteToleranceField,
  maxDimensionField,
  poleCountField,
  spectrumField,
  toleranceField,
} from '../fields/accuracy.js';
import { commonFields, field, oneOf, realNumber, record } from '../fields/building.js';
import { MAX_VALUES } from '../fields/function.js';
import { graphSchema } from '../fields/graph.js';
import { fileSchema, storedSchema } from '../fields/matrix-schema.js';
import { OWN_VECTOR_FORMS, VECTOR_FORMS } from '../fields/vector-schema.js';

export const DIFFUSION = 'exp(-t*z^alpha)';

const time = realNumber(z.number().min(0));
const exponent = realNumber(z.number().positive().max(1));

const node = record({
  node: field(oneOf([z.number(), z.string()], 'the label of a node'), {
    title: 'Label',
    description: 'Its label in an edge list, or the number of its row in a matrix.',
    widget: 'number',
  }),
}).meta({ title: 'One node', description: 'A unit mass on one node.', samples: [{ node: 1 }] });

export const diffusionSchema = record({
  kind: z.literal('graph-diffusion'),
  graph: field(graphSchema, {
    title: 'Graph',
    description: 'Entry (i, j) is the weight of the arc from i to j.',
    widget: 'graph',
  }),
  alpha: field(exponent.default(0.5), {
    title: 'Exponent α',
    description:
      'From above 0 to 1. Smaller values make longer jumps, and 1 is ordinary diffusion.',
    widget: 'number',
    placeholder: '0.5',
  }),
  times: field(oneOf([time, z.array(time).min(1).max(MAX_VALUES)], 'a time, or a list of times'), {
    title: 'Times',
    description: 'One basis serves them all.',
    widget: 'number-or-list',
  }),
  start: field(
    oneOf(
      [node, ...OWN_VECTOR_FORMS, storedSchema, fileSchema],
      `{"node": label}, ${VECTOR_FORMS}`,
    ).optional(),
    {
      title: 'Start',
      description: 'The distribution u₀, on the nodes that are kept.',
      widget: 'vector',
      placeholder: 'The first node',
    },
  ),
  method: field(z.enum(['auto', 'nested', 'shift-invert', 'polynomial']).default('auto'), {
    title: 'Method',
    description:
      'Nested poles take the fewest solves, and shift-and-invert the fewest factorizations.',
  }),
  pole: field(
    oneOf(
      [z.literal('by-time'), realNumber(z.number().max(0))],
      '"by-time", or a number that is not positive',
    ).optional(),
    {
      title: 'Pole',
      description: 'A negative number, or by-time for −t^(−2/α) with the last time.',
      widget: 'number',
      methods: ['shift-invert'],
      placeholder: 'from the spectrum',
    },
  ),
  tolerance: toleranceField('The error allowed, relative to the 2-norm of u at each time.'),
  compareAlphas: field(z.array(exponent).min(1).max(6).optional(), {
    title: 'Other exponents',
    description: 'These are computed from the same basis, and drawn beside α.',
    widget: 'numbers',
    advanced: true,
    placeholder: 'none',
  }),
  function: field(z.string().optional(), {
    title: 'Function',
    description: 'Any formula in z, t and alpha that is finite at z = 0.',
    widget: 'formula',
    advanced: true,
    placeholder: DIFFUSION,
  }),
  zeroEigenvalue: field(
    z.enum(['projection', 'shift', 'corrected', 'none']).default('projection'),
    {
      title: 'Zero eigenvalue',
      description:
        'Project it out, or shift it away. For comparison: only correct the mass at the end, or do nothing.',
      advanced: true,
    },
  ),
  absoluteTolerance: absoluteToleranceField,
  degree: poleCountField,
  maxDimension: maxDimensionField,
  spectrum: spectrumField('The least and the greatest modulus of the eigenvalues other than 0.'),
  ...commonFields,
}).meta({
  samples: [
    {
      kind: 'graph-diffusion',
      graph: { generator: 'small-world', size: 300 },
      alpha: 0.5,
      times: [0.1, 1, 10],
    },
  ],
});

export type DiffusionExperiment = z.output<typeof diffusionSchema>;
