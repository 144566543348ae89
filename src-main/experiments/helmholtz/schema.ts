import { z } from 'zod';
import type { Boundary } from '../../numerics/waves/endings.js';
import { MAX_LAYER_SIZE } from '../../numerics/waves/zolotarev-layer.js';
import { positiveNumber, toleranceField } from '../fields/accuracy.js';
import { commonFields, field, record, wholeNumber } from '../fields/building.js';
import { intervalsField } from '../fields/intervals.js';
import { layerList, mediumFields, receiversField, sourcesField } from '../fields/medium.js';

export const HELMHOLTZ_TOLERANCE = 1e-6;

function sideField(title: string, place: string): z.ZodType<Boundary, Boundary | undefined> {
  return field(z.enum(['absorbing', 'dirichlet', 'neumann', 'layered']).default('absorbing'), {
    title,
    description: `At ${place}: open, a wall with u = 0, a wall without flux, or the layered exterior.`,
  });
}

export const helmholtzSchema = record({
  kind: z.literal('helmholtz'),
  extent: field(z.tuple([positiveNumber, positiveNumber]), {
    title: 'Extent',
    description: 'The width and the height of the rectangle, whose corner is (0, 0).',
    widget: 'numbers',
  }),
  step: field(positiveNumber, {
    title: 'Step',
    description: 'Of the grid. It must divide the width and the height.',
    widget: 'number',
  }),
  frequency: field(positiveNumber, {
    title: 'Angular frequency ω',
    description: 'The equation is Δu + (ω/c)²u = f.',
    widget: 'number',
  }),
  ...mediumFields,
  sources: sourcesField,
  receivers: receiversField,
  left: sideField('Left side', 'x = 0'),
  right: sideField('Right side', 'the greatest x'),
  bottom: sideField('Bottom side', 'y = 0'),
  top: sideField('Top side', 'the greatest y'),
  tolerance: toleranceField(
    'What the layers may change, relative to the largest value of the field.',
    HELMHOLTZ_TOLERANCE,
  ),
  reflection: field(z.boolean().optional(), {
    title: 'Measure the reflection',
    description:
      'Also solve on a larger domain, and with a conventional layer of the same thickness.',
    placeholder: 'no',
  }),
  size: field(wholeNumber(1, MAX_LAYER_SIZE).optional(), {
    title: 'Points in a layer',
    description: 'Without a tolerance, the run then only reports its error.',
    widget: 'number',
    advanced: true,
    placeholder: 'from the tolerance',
  }),
  exterior: field(layerList.optional(), {
    title: 'Layered exterior',
    description: 'What lies beyond a layered side, from the edge outward.',
    widget: 'table',
    advanced: true,
  }),
  sourceDensity: field(z.string().optional(), {
    title: 'Distributed source',
    description: 'A formula in x and y, which is added to f.',
    widget: 'formula',
    advanced: true,
  }),
  intervals: intervalsField(
    'The absorbing layers are designed for these, in place of the spectrum along each side.',
    true,
  ),
  ...commonFields,
}).meta({
  samples: [
    {
      kind: 'helmholtz',
      extent: [1, 1],
      step: 0.005,
      frequency: 60,
      sources: [{ position: [0.3, 0.4] }],
    },
  ],
});

export type HelmholtzExperiment = z.output<typeof helmholtzSchema>;
