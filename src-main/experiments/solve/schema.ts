import { z } from 'zod';
import { DEFAULT_RESTART } from '../../numerics/solvers/system.js';
import { maxProductsField, toleranceField } from '../fields/accuracy.js';
import { commonFields, field, record, wholeNumber } from '../fields/building.js';
import { gridField, matrixSchema } from '../fields/matrix-schema.js';
import { vectorSchema } from '../fields/vector-schema.js';

const ITERATIVE = ['auto', 'gmres'];

export const solveSchema = record({
  kind: z.literal('solve'),
  matrix: field(matrixSchema, {
    title: 'Matrix',
    description: 'The square matrix A.',
    widget: 'matrix',
  }),
  vector: field(vectorSchema, {
    title: 'Right side',
    description: 'The vector b.',
    widget: 'vector',
  }),
  method: field(z.enum(['auto', 'direct', 'gmres']).default('auto'), {
    title: 'Method',
    description: 'auto factors the matrix, unless GMRES is quicker or the factor would not fit.',
  }),
  tolerance: toleranceField('The residual ‖b − Ax‖ allowed, relative to ‖b‖.'),
  preconditioner: field(z.enum(['ilu', 'jacobi', 'none']).optional(), {
    title: 'Preconditioner',
    description: 'Incomplete LU on the pattern of A, or the diagonal of A.',
    advanced: true,
    methods: ITERATIVE,
    placeholder: 'ilu',
  }),
  restart: field(wholeNumber(1, 1000).optional(), {
    title: 'Restart length',
    description: 'The most vectors that GMRES holds at once.',
    widget: 'number',
    advanced: true,
    methods: ITERATIVE,
    placeholder: String(DEFAULT_RESTART),
  }),
  maxProducts: maxProductsField,
  grid: gridField,
  ...commonFields,
}).meta({
  samples: [
    { kind: 'solve', matrix: { generator: 'laplacian', size: [100, 100] }, vector: 'ones' },
  ],
});

export type SolveExperiment = z.output<typeof solveSchema>;
