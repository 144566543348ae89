import { z } from 'zod';
import { DEFAULT_MAX_POLES } from '../../numerics/kronecker/solve.js';
import {
  absoluteToleranceField,
  functionClassField,
  MAX_DIMENSION,
  poleCountField,
  spectrumField,
  toleranceField,
} from '../fields/accuracy.js';
import { commonFields, field, oneOf, record, wholeNumber } from '../fields/building.js';
import { functionFields } from '../fields/function.js';
import {
  fileSchema,
  generatorSchema,
  MATRIX_FORMS,
  matrixSchema,
  rowsSchema,
  storedSchema,
} from '../fields/matrix-schema.js';
import { OWN_VECTOR_FORMS } from '../fields/vector-schema.js';

export const KRONECKER_TOLERANCE = 1e-8;

const factorSchema = oneOf(
  [...OWN_VECTOR_FORMS, storedSchema, fileSchema, rowsSchema, generatorSchema],
  `a vector, such as "ones", or a matrix: ${MATRIX_FORMS}`,
);

export const kroneckerSchema = record({
  kind: z.literal('kronecker'),
  equation: field(z.enum(['sylvester', 'lyapunov']).optional(), {
    title: 'Equation',
    description:
      'Sylvester: AX + XC = F. Lyapunov: AX + XAᴴ = F. Both take the place of a function.',
    placeholder: 'a function of the sum',
  }),
  left: field(matrixSchema, {
    title: 'Left matrix',
    description: 'A in X ↦ AX + XC, Hermitian and definite.',
    widget: 'matrix',
  }),
  right: field(matrixSchema.optional(), {
    title: 'Right matrix',
    description: 'C in X ↦ AX + XC.',
    widget: 'matrix',
    placeholder: 'The same as A',
  }),
  leftFactor: field(factorSchema, {
    title: 'Left factor',
    description: 'U₀ in F = U₀V₀ᵀ: a vector or a few columns.',
    widget: 'vector',
  }),
  rightFactor: field(factorSchema.optional(), {
    title: 'Right factor',
    description: 'V₀ in F = U₀V₀ᵀ. If it is left out, F = U₀U₀ᴴ.',
    widget: 'vector',
    placeholder: 'The same as U₀',
  }),
  function: field(z.string().optional(), {
    title: 'Function',
    description: 'A formula in z, such as z^(-1/2) or phi(1, -t*z).',
    widget: 'formula',
    placeholder: '1/z, for an equation',
  }),
  parameters: functionFields.parameters,
  method: field(
    z.enum(['auto', 'nested', 'optimal', 'adaptive', 'extended', 'polynomial']).default('auto'),
    {
      title: 'Method',
      description:
        'The poles. auto takes the nested Zolotarev poles, and optimal has an a priori bound.',
    },
  ),
  tolerance: toleranceField('The error allowed, relative to the 2-norm of X.', KRONECKER_TOLERANCE),
  absoluteTolerance: absoluteToleranceField,
  degree: poleCountField,
  maxDimension: field(wholeNumber(2, MAX_DIMENSION).optional(), {
    title: 'Most poles',
    description: 'The two spaces grow no further, and the best result is kept.',
    widget: 'number',
    advanced: true,
    placeholder: String(DEFAULT_MAX_POLES),
  }),
  functionClass: functionClassField,
  spectrum: spectrumField(
    'The ends of an interval that you know to hold the spectra of both matrices.',
  ),
  ...commonFields,
}).meta({
  samples: [
    {
      kind: 'kronecker',
      left: { generator: 'laplacian', size: 2000, scaled: true },
      leftFactor: 'ones',
      function: 'z^(-1/2)',
    },
  ],
});

export type KroneckerExperiment = z.output<typeof kroneckerSchema>;
export type FactorSource = z.output<typeof factorSchema>;
