import { z } from 'zod';
import { DEFAULT_ARNOLDI_STEPS } from '../../numerics/solvers/faber.js';
import { DEFAULT_RESTART } from '../../numerics/solvers/system.js';
import { maxProductsField, toleranceField } from '../fields/accuracy.js';
import { commonFields, field, record, wholeNumber } from '../fields/building.js';
import { gridField, matrixSchema } from '../fields/matrix-schema.js';
import { faberFields } from '../fields/region.js';
import { vectorSchema } from '../fields/vector-schema.js';

const ITERATIVE = ['auto', 'gmres'];

const HYBRID = { advanced: true, methods: ['faber'] };

const hybridFields = {
  region: faberFields.region.meta({
    ...faberFields.region.meta(),
    description: 'It should hold the spectrum of the matrix, and must leave out 0.',
    placeholder: 'A sector round the Ritz values',
  }),
  arnoldiSteps: field(wholeNumber(2, 200).optional(), {
    title: 'Arnoldi steps',
    description: 'Each stage finds so many Ritz values.',
    widget: 'number',
    placeholder: String(DEFAULT_ARNOLDI_STEPS),
    ...HYBRID,
  }),
  degree: field(wholeNumber(1, 200).optional(), {
    title: 'Degree',
    description: 'Of the Faber polynomial of one cycle.',
    widget: 'number',
    placeholder: 'the number of Arnoldi steps',
    ...HYBRID,
  }),
  power: field(wholeNumber(1, 8).optional(), {
    title: 'Power',
    description: 'For a spectrum near the p-th roots of unity: the region then holds that of Aᵖ.',
    widget: 'number',
    placeholder: '1',
    ...HYBRID,
  }),
  gmresStart: field(z.boolean().optional(), {
    title: 'GMRES start',
    description: 'The first Arnoldi stage also lowers the residual.',
    placeholder: 'yes',
    ...HYBRID,
  }),
  safeguard: field(z.boolean().optional(), {
    title: 'Safeguard',
    description: 'Undo a cycle that fails, find more Ritz values, and fit the sector anew.',
    placeholder: 'yes',
    ...HYBRID,
  }),
};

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
  method: field(z.enum(['auto', 'direct', 'gmres', 'faber']).default('auto'), {
    title: 'Method',
    description:
      'auto factors the matrix, unless GMRES is quicker or the factor would not fit. faber iterates without inner products.',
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
  ...hybridFields,
  maxProducts: maxProductsField,
  grid: gridField,
  ...commonFields,
}).meta({
  samples: [
    { kind: 'solve', matrix: { generator: 'laplacian', size: [100, 100] }, vector: 'ones' },
  ],
});

export type SolveExperiment = z.output<typeof solveSchema>;
