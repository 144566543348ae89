import { z } from 'zod';
import { MAX_SERIES_DEGREE } from '../../numerics/conformal/approximation.js';
import { toleranceField } from '../fields/accuracy.js';
import { commonFields, field, record, wholeNumber } from '../fields/building.js';
import { functionFields } from '../fields/function.js';
import { pointsField } from '../fields/points.js';
import { regionField } from '../fields/region.js';

export const SERIES_TOLERANCE = 1e-12;

export const faberSeriesSchema = record({
  kind: z.literal('faber-series'),
  region: regionField,
  function: field(z.string(), {
    title: 'Function',
    description: 'A formula in z that is analytic on the region, such as exp(z) or 1/(z - 3).',
    widget: 'formula',
  }),
  parameters: functionFields.parameters.meta({
    ...functionFields.parameters.meta(),
    description: 'A value for each other name in the formula.',
  }),
  degree: field(wholeNumber(0, MAX_SERIES_DEGREE).optional(), {
    title: 'Degree',
    description: 'The series ends here. Without a tolerance, the run then only reports its error.',
    widget: 'number',
    placeholder: 'from the tolerance',
  }),
  tolerance: toleranceField(
    'The error allowed on the region, relative to the largest |f| there.',
    SERIES_TOLERANCE,
  ),
  method: field(
    z.enum(['auto', 'closed-form', 'schwarz-christoffel', 'double-layer']).default('auto'),
    {
      title: 'Method',
      description: 'How the region is mapped. auto takes a formula where there is one.',
      advanced: true,
    },
  ),
  evaluateAt: pointsField(
    'Evaluate at',
    'Points at which you want the values of the polynomial.',
    true,
  ),
  ...commonFields,
}).meta({
  samples: [
    { kind: 'faber-series', region: { halfDisc: { center: 0, radius: 1 } }, function: 'exp(z)' },
  ],
});

export type FaberSeriesExperiment = z.output<typeof faberSeriesSchema>;
