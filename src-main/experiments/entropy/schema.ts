import { z } from 'zod';
import { maxProductsField, toleranceField } from '../fields/accuracy.js';
import { commonFields, field, realNumber, record } from '../fields/building.js';
import { graphSchema } from '../fields/graph.js';
import { gridField, matrixSchema } from '../fields/matrix-schema.js';
import { distanceField, samplingFields } from '../fields/sampling.js';

export const ENTROPY_TOLERANCE = 1e-3;

const METHODS = [
  'auto',
  'dense',
  'determinant',
  'probing',
  'stochastic-probing',
  'hutch++',
] as const;

export const entropySchema = record({
  kind: z.literal('entropy'),
  graph: field(graphSchema.optional(), {
    title: 'Graph',
    description: 'An undirected graph. Its Laplacian, scaled to trace 1, is the density matrix.',
    widget: 'graph',
    placeholder: 'None',
  }),
  matrix: field(matrixSchema.optional(), {
    title: 'Matrix',
    description: 'In place of a graph: a positive semidefinite matrix, which is scaled to trace 1.',
    widget: 'matrix',
    placeholder: 'None',
  }),
  method: field(z.enum(METHODS).default('auto'), {
    title: 'Method',
    description:
      'auto takes eigenvalues or determinants where they are cheap, and otherwise probes.',
  }),
  tolerance: toleranceField('The error allowed, relative to the entropy.', ENTROPY_TOLERANCE),
  absoluteTolerance: field(realNumber(z.number().min(0)).default(1e-12), {
    title: 'Absolute tolerance',
    description: 'An error below this is accepted too. It serves pure states, whose entropy is 0.',
    widget: 'number',
    advanced: true,
    placeholder: '1e-12',
  }),
  distance: distanceField(
    METHODS,
    ['checked', 'heuristic', 'bound'],
    'checked raises it until the result settles, heuristic extrapolates from 1, 2 and 3, and bound is cautious.',
  ),
  formError: field(z.enum(['bound', 'estimate']).optional(), {
    title: 'Error of a form',
    description:
      'A quadratic form stops on its upper bound, or on the geometric mean of both bounds.',
    advanced: true,
    methods: ['probing', 'stochastic-probing', 'hutch++'],
    placeholder: 'bound',
  }),
  ...samplingFields(METHODS),
  maxProducts: maxProductsField,
  grid: gridField,
  ...commonFields,
}).meta({ samples: [{ kind: 'entropy', graph: { generator: 'lattice', size: [200, 200] } }] });

export type EntropyExperiment = z.output<typeof entropySchema>;
