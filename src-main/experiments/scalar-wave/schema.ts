import { z } from 'zod';
import { positiveNumber, toleranceField } from '../fields/accuracy.js';
import { commonFields, field, oneOf, realNumber, record, wholeNumber } from '../fields/building.js';
import { fileSchema, rowsSchema, storedSchema } from '../fields/matrix-schema.js';
import { layerList, MAX_STATIONS, mediumFields } from '../fields/medium.js';
import { timesField } from '../fields/times.js';
import { waveletField } from '../fields/wavelet.js';

export const WAVE_TOLERANCE = 1e-4;
export const SIDES = ['left', 'right', 'bottom', 'top'] as const;
const ENDS = ['open', 'dirichlet', 'neumann'] as const;
type End = (typeof ENDS)[number];

function sideField(title: string, place: string): z.ZodType<End, End | undefined> {
  return field(z.enum(ENDS).default('open'), {
    title,
    description: `Beyond ${place}: a medium without end, a wall with u = 0, or a wall without flux.`,
  });
}

/** One or two numbers. A single one needs no brackets. */
function perAxis(
  entry: z.ZodType<number, number | string>,
): z.ZodType<number[], number | string | (number | string)[]> {
  return oneOf([entry, z.array(entry).min(1).max(2)], 'one number for each axis').transform(
    (given) => [given].flat(),
  );
}

const formula = oneOf([z.number(), z.string()], 'a number, or a formula in x and y');

const layer = record({
  thickness: layerList.element.shape.thickness,
  speed: field(positiveNumber.optional(), {
    title: 'Speed',
    description: 'Of waves in this layer.',
    widget: 'number',
  }),
  tensor: field(z.tuple([realNumber(), realNumber(), realNumber()]).optional(), {
    title: 'Tensor',
    description: 'In place of the speed, in every layer: a₁₁, a₁₂ and a₂₂.',
    widget: 'numbers',
    placeholder: 'isotropic',
  }),
}).meta({ samples: [{ thickness: 0.25, speed: 1 }] });

const source = record({
  position: field(perAxis(realNumber()), {
    title: 'Position',
    description: 'Its x, and in two dimensions its y.',
    widget: 'numbers',
  }),
  amplitude: field(realNumber().optional(), {
    title: 'Amplitude',
    description: 'The factor of the wavelet.',
    widget: 'number',
    placeholder: '1',
  }),
}).meta({ samples: [{ position: [0.5, 0.5] }] });

export const scalarWaveSchema = record({
  kind: z.literal('scalar-wave'),
  extent: field(perAxis(positiveNumber), {
    title: 'Fine region',
    description:
      'Its length from 0, or its width and height. It holds the sources, the receivers and all variation of the medium.',
    widget: 'numbers',
  }),
  step: field(positiveNumber, {
    title: 'Step',
    description: 'Of the fine grid. It must divide the sides of the region.',
    widget: 'number',
  }),
  duration: field(positiveNumber, {
    title: 'Duration',
    description: 'The run starts from rest at time 0.',
    widget: 'number',
  }),
  speed: mediumFields.speed,
  tensor: field(z.tuple([formula, formula, formula]).optional(), {
    title: 'Tensor',
    description:
      'In place of the speed: a₁₁, a₁₂ and a₂₂ of u″ = div(A grad u), as numbers or formulas.',
    widget: 'numbers',
    placeholder: 'isotropic',
  }),
  layers: field(z.array(layer).min(1).max(1000).optional(), {
    title: 'Layers',
    description:
      'In place of the speed: flat layers from y = 0 upward, or from x = 0 in one dimension.',
    widget: 'table',
  }),
  speedTable: mediumFields.speedTable,
  wavelet: waveletField,
  sources: field(z.array(source).min(1).max(MAX_STATIONS), {
    title: 'Sources',
    description: 'Point sources, which act together.',
    widget: 'table',
  }),
  receivers: field(z.array(perAxis(realNumber())).max(MAX_STATIONS).optional(), {
    title: 'Receivers',
    description: 'The position of one on each line.',
    widget: 'rows',
  }),
  left: sideField('Left side', 'x = 0'),
  right: sideField('Right side', 'the greatest x'),
  bottom: sideField('Bottom side', 'y = 0'),
  top: sideField('Top side', 'the greatest y'),
  margins: field(
    z
      .array(realNumber(z.number().min(0)))
      .min(2)
      .max(4)
      .optional(),
    {
      title: 'Margins',
      description:
        'From the fine region to the walls: left, right, bottom, top. Optimal grids span them. An open side takes 0.',
      widget: 'numbers',
      placeholder: 'none',
    },
  ),
  tolerance: toleranceField(
    'What the optimal grids may change in the traces and the fields.',
    WAVE_TOLERANCE,
  ),
  reference: field(z.enum(['stronger', 'all-fine', 'none']).default('stronger'), {
    title: 'Reference run',
    description:
      'The error is measured against a run with stronger blocks, or on the fine grid throughout. none saves that run.',
  }),
  snapshots: field(timesField('').optional(), {
    title: 'Snapshots',
    description:
      'The times at which the whole field is returned: one, several with commas, or a range such as 0:0.1:1.',
    widget: 'number-or-list',
    placeholder: 'the end',
  }),
  tensorTable: field(
    oneOf(
      [storedSchema, fileSchema, rowsSchema],
      '{"file": path}, {"rows": [[…], …]} or {"stored": name}',
    ).optional(),
    {
      title: 'Table of tensors',
      description:
        'In place of the tensor: tables of a₁₁, a₁₂ and a₂₂ from corner to corner, one below another.',
      widget: 'vector',
      advanced: true,
      placeholder: 'None',
    },
  ),
  coarseFrom: field(positiveNumber.optional(), {
    title: 'Nonmatching block from x',
    description:
      'From here on the speed does not vary along y, and the columns take an optimal grid in y too.',
    widget: 'number',
    advanced: true,
    placeholder: 'none',
  }),
  timeStep: field(positiveNumber.optional(), {
    title: 'Time step',
    description: 'One above the limit of stability is refused.',
    widget: 'number',
    advanced: true,
    placeholder: '0.95 of the limit',
  }),
  bandLimit: field(positiveNumber.optional(), {
    title: 'Top of the band',
    description: 'The highest frequency that the optimal grids carry, in cycles per unit of time.',
    widget: 'number',
    advanced: true,
    placeholder: 'from the wavelet',
  }),
  extraNodes: field(wholeNumber(1, 100).optional(), {
    title: 'Extra nodes',
    description: 'Of each block, beyond two for each shortest wavelength in it.',
    widget: 'number',
    advanced: true,
    placeholder: 'from the tolerance',
  }),
  ...commonFields,
}).meta({
  samples: [
    {
      kind: 'scalar-wave',
      extent: [1, 1],
      step: 0.005,
      duration: 1,
      wavelet: { shape: 'ricker', frequency: 8 },
      sources: [{ position: [0.3, 0.4] }],
      receivers: [[0.8, 0.7]],
    },
  ],
});

export type ScalarWaveExperiment = z.output<typeof scalarWaveSchema>;
