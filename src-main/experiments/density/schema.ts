import { z } from 'zod';
import { MAX_FERMI_PAIRS } from '../../numerics/rational/fermi.js';
import { positiveNumber, toleranceField } from '../fields/accuracy.js';
import { commonFields, field, realNumber, record, wholeNumber } from '../fields/building.js';
import { gridField, matrixSchema } from '../fields/matrix-schema.js';

const POLES = ['auto', 'compressed', 'continued-fraction', 'chebyshev'] as const;

export const densitySchema = record({
  kind: z.literal('density'),
  matrix: field(matrixSchema, {
    title: 'Hamiltonian',
    description: 'The symmetric or Hermitian matrix H.',
    widget: 'matrix',
  }),
  kT: field(positiveNumber, {
    title: 'Temperature kT',
    description: 'In the units of H. 1000 K is 0.0862 eV, or 0.00633 Ry.',
    widget: 'number',
  }),
  mu: field(realNumber().optional(), {
    title: 'Chemical potential μ',
    description: 'Give this, or the number of electrons.',
    widget: 'number',
    placeholder: 'from the electrons',
  }),
  electrons: field(positiveNumber.optional(), {
    title: 'Electrons',
    description: 'μ is found so that the density adds up to this.',
    widget: 'number',
    placeholder: 'from μ',
  }),
  spin: field(positiveNumber.default(1), {
    title: 'Spin factor',
    description: 'The electrons that one state holds.',
    widget: 'number',
    placeholder: '1',
  }),
  method: field(z.enum([...POLES, 'lanczos']).default('auto'), {
    title: 'Method',
    description:
      'compressed needs the fewest poles. chebyshev holds only with every state above μ, and lanczos needs no factor.',
  }),
  tolerance: toleranceField('The absolute error allowed in each entry of the density.'),
  overlap: field(matrixSchema.optional(), {
    title: 'Overlap matrix',
    description: 'For a basis that is not orthogonal. The density is then that of Mulliken.',
    widget: 'matrix',
    advanced: true,
    methods: POLES,
    placeholder: 'None',
  }),
  degree: field(wholeNumber(2, 2 * MAX_FERMI_PAIRS).optional(), {
    title: 'Fixed degree',
    description:
      'Twice the number of inversions, or the steps of Lanczos. Without a tolerance, the run then only reports its error.',
    widget: 'number',
    advanced: true,
    placeholder: 'from the tolerance',
  }),
  grid: gridField,
  ...commonFields,
}).meta({
  samples: [
    { kind: 'density', matrix: { generator: 'anderson', size: [64, 64] }, kT: 0.01, mu: -1 },
  ],
});

export type DensityExperiment = z.output<typeof densitySchema>;
