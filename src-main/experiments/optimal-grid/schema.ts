import { z } from 'zod';
import { DEFAULT_ITERATIONS } from '../../numerics/rational/rkfit.js';
import { MAX_GRID_SIZE } from '../../numerics/waves/pade-chebyshev.js';
import { positiveNumber, toleranceField } from '../fields/accuracy.js';
import { commonFields, field, realNumber, record, wholeNumber } from '../fields/building.js';
import { intervalsField } from '../fields/intervals.js';
import { matrixSchema } from '../fields/matrix-schema.js';
import { vectorSchema } from '../fields/vector-schema.js';
import { bandFields } from './band-fields.js';
import { elasticFields } from './elastic-fields.js';

const stratum = record({
  thickness: field(positiveNumber, {
    title: 'Thickness',
    description: 'In the units of the step.',
    widget: 'number',
  }),
  offset: field(realNumber(), {
    title: 'Offset c',
    description: 'The far k² less the k² of this layer.',
    widget: 'number',
  }),
}).meta({ samples: [{ thickness: 0.25, offset: -400 }] });

export const gridSchema = record({
  kind: z.literal('optimal-grid'),
  design: field(
    z.enum(['zolotarev', 'layered', 'band', 'half-line', 'elastic']).default('zolotarev'),
    {
      title: 'Design',
      description:
        'zolotarev absorbs into a uniform exterior. layered stands in for one with layers, reflections included. band replaces a long uniform segment for waves, and half-line serves decaying and anisotropic fields. elastic absorbs P and S waves.',
    },
  ),
  intervals: intervalsField(
    'They hold the spectrum of the operator along the edge, less k². One on each line.',
  ),
  step: field(realNumber(z.number().min(0)).default(0), {
    title: 'Interior step',
    description: 'Of the grid that the new one continues. 0 stands for the continuum.',
    widget: 'number',
    placeholder: '0',
  }),
  tolerance: toleranceField(
    'The relative error allowed in the impedance: by default 1e-5 for layered, and 1e-7 for band and half-line. For elastic it is the reflection, by default 0.01.',
    1e-6,
  ),
  size: field(wholeNumber(1, MAX_GRID_SIZE).optional(), {
    title: 'Size',
    description: 'The number of points. Without a tolerance, the run then only reports its error.',
    widget: 'number',
    placeholder: 'from the tolerance',
  }),
  ...bandFields,
  ...elasticFields,
  eigenvalues: field(vectorSchema.optional(), {
    title: 'Eigenvalues',
    description: 'In place of the intervals. A layered grid is far better for knowing them.',
    widget: 'vector',
    placeholder: 'None',
  }),
  layers: field(z.array(stratum).min(1).max(1000).optional(), {
    title: 'Layers',
    description: 'For layered: the exterior, from the edge outward.',
    widget: 'table',
  }),
  profile: field(vectorSchema.optional(), {
    title: 'Profile',
    description: 'In place of the layers: the offsets c₀, c₁, … at the points of the exterior.',
    widget: 'vector',
    advanced: true,
    placeholder: 'None',
  }),
  function: field(z.string().optional(), {
    title: 'Dirichlet-to-Neumann function',
    description: 'In place of the layers: any formula in z.',
    widget: 'formula',
    advanced: true,
  }),
  matrix: field(matrixSchema.optional(), {
    title: 'Matrix',
    description: 'In place of the intervals: the Hermitian operator A along the edge, less k².',
    widget: 'matrix',
    advanced: true,
    placeholder: 'None',
  }),
  vector: field(vectorSchema.optional(), {
    title: 'Flux',
    description: 'With a matrix: the grid’s u(0) for u′(0) = −b is returned as y.',
    widget: 'vector',
    advanced: true,
    placeholder: 'None',
  }),
  eigenvalueCount: field(wholeNumber(1, 1e6).optional(), {
    title: 'Number of eigenvalues',
    description: 'The n of a formula for the eigenvalues.',
    widget: 'number',
    advanced: true,
  }),
  profileLength: field(wholeNumber(1, 1e6).optional(), {
    title: 'Length of the profile',
    description: 'The n of a formula for the profile.',
    widget: 'number',
    advanced: true,
  }),
  relative: field(z.boolean().optional(), {
    title: 'Pointwise error',
    description:
      'For layered: hold the relative error at every eigenvalue to the tolerance, and not their 2-norm.',
    advanced: true,
    placeholder: 'no',
  }),
  iterations: field(wholeNumber(1, 200).optional(), {
    title: 'Iterations',
    description: 'For layered: of RKFIT, at each size.',
    widget: 'number',
    advanced: true,
    placeholder: String(DEFAULT_ITERATIONS),
  }),
  ...commonFields,
}).meta({
  samples: [
    {
      kind: 'optimal-grid',
      design: 'zolotarev',
      intervals: [
        [-1000, -1],
        [1, 10000],
      ],
    },
  ],
});

export type GridExperiment = z.output<typeof gridSchema>;
