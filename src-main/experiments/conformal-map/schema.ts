import { z } from 'zod';
import { DEFAULT_UNKNOWNS } from '../../numerics/conformal/refinement.js';
import { toleranceField } from '../fields/accuracy.js';
import { commonFields, complexNumber, field, record, wholeNumber } from '../fields/building.js';
import { pointsField } from '../fields/points.js';
import { regionField } from '../fields/region.js';

export const conformalMapSchema = record({
  kind: z.literal('conformal-map'),
  region: regionField,
  side: field(z.enum(['interior', 'exterior']).default('interior'), {
    title: 'Side',
    description: 'The inside goes to the unit disc, or the outside to the outside of that disc.',
  }),
  center: field(complexNumber.optional(), {
    title: 'Centre',
    description: 'The point inside that goes to 0, with a positive derivative.',
    widget: 'number',
    placeholder: 'far from the boundary',
  }),
  points: pointsField('Points', 'Points on that side, or on the boundary, whose images you want.'),
  method: field(
    z.enum(['auto', 'closed-form', 'schwarz-christoffel', 'double-layer']).default('auto'),
    {
      title: 'Method',
      description:
        'auto takes a formula where there is one, and the double-layer equation otherwise.',
    },
  ),
  tolerance: toleranceField('The error allowed in the images, relative to the unit circle.'),
  discPoints: pointsField(
    'Points of the disc',
    'Points on that side of the unit circle, for the inverse map.',
    true,
  ),
  maxUnknowns: field(wholeNumber(64, 1e6).optional(), {
    title: 'Most unknowns',
    description:
      'The refinement stops here, and keeps its best map. The time grows with the square.',
    widget: 'number',
    advanced: true,
    methods: ['auto', 'double-layer'],
    placeholder: String(DEFAULT_UNKNOWNS),
  }),
  ...commonFields,
}).meta({
  samples: [
    {
      kind: 'conformal-map',
      region: { polygon: [0, 2, '2+1i', '1+1i', '1+2i', '2i'] },
      side: 'interior',
    },
  ],
});

export type ConformalMapExperiment = z.output<typeof conformalMapSchema>;
