import { z } from 'zod';
import { DEFAULT_COURANT, DEFAULT_MAX_ANGLE } from '../../numerics/waves/elastic/reflection.js';
import { SOURCE_TYPES } from '../../numerics/waves/elastic/stations.js';
import { positiveNumber, toleranceField } from '../fields/accuracy.js';
import { commonFields, field, oneOf, realNumber, record, wholeNumber } from '../fields/building.js';
import { courantField, maxAngleField } from '../fields/elastic-layer.js';
import { fileSchema, rowsSchema, storedSchema } from '../fields/matrix-schema.js';
import { receiversField, sourceFields } from '../fields/medium.js';
import { timesField } from '../fields/times.js';
import { waveletField } from '../fields/wavelet.js';

/** A corner costs the fourth power of the size to factor, and no grid is fine enough to need more. */
export const MAX_SIMULATED_SIZE = 20;
export const DEFAULT_POINTS_PER_WAVE = 20;
export const DEFAULT_FRAMES = 20;

const nonNegative = realNumber(z.number().min(0));
const formula = oneOf([z.number(), z.string()], 'a number, or a formula in x and y').optional();
const table = oneOf(
  [storedSchema, fileSchema, rowsSchema],
  '{"file": path}, {"rows": [[…], …]} or {"stored": name}',
).optional();

function formulaField(title: string, note: string): typeof formula {
  const description = `A number, or a formula in x and the depth y. ${note}`.trim();
  return field(formula, { title, description, widget: 'formula' });
}

function tableField(what: string): typeof table {
  return field(table, {
    title: `Table of ${what}`,
    description: 'In place of the formula: values from corner to corner, the first row at the top.',
    widget: 'vector',
    advanced: true,
    placeholder: 'None',
  });
}

const stratum = record({
  thickness: field(positiveNumber.optional(), {
    title: 'Thickness',
    description: 'The last layer needs none, since it has no end.',
    widget: 'number',
  }),
  pressureSpeed: field(positiveNumber, {
    title: 'P speed',
    description: 'Of pressure waves in this layer.',
    widget: 'number',
  }),
  shearSpeed: field(nonNegative, {
    title: 'S speed',
    description: 'Of shear waves in this layer, or 0 for a fluid.',
    widget: 'number',
  }),
  density: field(positiveNumber, {
    title: 'Density',
    description: 'Of this layer.',
    widget: 'number',
  }),
}).meta({ samples: [{ thickness: 200, pressureSpeed: 4000, shearSpeed: 2300, density: 2500 }] });

const source = record({
  position: sourceFields.position,
  type: field(z.enum(SOURCE_TYPES).default('P'), {
    title: 'Type',
    description: 'P adds to both normal stresses, S is a torque, and a force acts along x or y.',
  }),
  amplitude: field(realNumber().default(1), {
    title: 'Amplitude',
    description: 'The factor of the wavelet.',
    widget: 'number',
    placeholder: '1',
  }),
  delay: field(nonNegative.default(0), {
    title: 'Delay',
    description: 'This source starts so much later.',
    widget: 'number',
    placeholder: '0',
  }),
}).meta({ samples: [{ position: [300, 200] }] });

const side = z.enum(['absorbing', 'free']).default('absorbing');

function sideField(title: string, place: string): typeof side {
  return field(side, {
    title,
    description: `At ${place}: an optimal absorbing layer, or a surface without traction.`,
  });
}

export const elasticSchema = record({
  kind: z.literal('elastic-wave'),
  extent: field(z.tuple([positiveNumber, positiveNumber]), {
    title: 'Extent',
    description: 'The width and the depth of the rectangle, whose top left corner is (0, 0).',
    widget: 'numbers',
  }),
  pressureSpeed: formulaField('P speed', ''),
  shearSpeed: formulaField('S speed', 'It is 0 in a fluid.'),
  density: formulaField('Density', ''),
  layers: field(z.array(stratum).min(1).max(1000).optional(), {
    title: 'Layers',
    description: 'In place of the speeds and the density: flat layers, from the top down.',
    widget: 'table',
  }),
  sources: field(z.array(source).min(1).max(1000), {
    title: 'Sources',
    description: 'Point sources, which act together. Keep them a wavelength from absorbing sides.',
    widget: 'table',
  }),
  wavelet: waveletField,
  receivers: receiversField,
  duration: field(positiveNumber, {
    title: 'Duration',
    description: 'The run starts from rest at t = 0.',
    widget: 'number',
  }),
  top: sideField('Top side', 'y = 0'),
  bottom: sideField('Bottom side', 'the greatest depth'),
  left: sideField('Left side', 'x = 0'),
  right: sideField('Right side', 'the greatest x'),
  step: field(positiveNumber.optional(), {
    title: 'Step',
    description: 'The side of a cell.',
    widget: 'number',
    placeholder: `1/${DEFAULT_POINTS_PER_WAVE} of the shortest wavelength`,
  }),
  reference: field(z.enum(['near', 'far', 'none']).default('near'), {
    title: 'Reference run',
    description:
      'The error is measured against a run with the layers a little farther out, or much farther. none saves that run.',
  }),
  size: field(wholeNumber(1, MAX_SIMULATED_SIZE).optional(), {
    title: 'Cells in a layer',
    description: 'Left out, it is the least number beyond which only a finer step helps.',
    widget: 'number',
    advanced: true,
    placeholder: 'automatic',
  }),
  tolerance: field(toleranceField(''), {
    title: 'Tolerance',
    description: 'What the layers may change, relative to the peak of the traces.',
    widget: 'number',
    advanced: true,
    placeholder: 'none',
  }),
  maxAngle: maxAngleField(`${DEFAULT_MAX_ANGLE}, or more if the survey needs it`),
  courant: courantField(String(DEFAULT_COURANT)),
  timeStep: field(positiveNumber.optional(), {
    title: 'Time step',
    description: 'In place of the Courant number. An unstable one is refused.',
    widget: 'number',
    advanced: true,
    placeholder: 'automatic',
  }),
  pressureSpeedTable: tableField('P speeds'),
  shearSpeedTable: tableField('S speeds'),
  densityTable: tableField('densities'),
  frames: field(wholeNumber(0, 100).default(DEFAULT_FRAMES), {
    title: 'Frames',
    description: 'Of the animated wavefields.',
    widget: 'number',
    advanced: true,
    placeholder: String(DEFAULT_FRAMES),
  }),
  snapshots: field(timesField('').optional(), {
    title: 'Snapshots',
    description: 'The times at which all cells are returned: a list, or a range such as 0:0.1:1.',
    widget: 'number-or-list',
    advanced: true,
    placeholder: 'none',
  }),
  ...commonFields,
}).meta({
  samples: [
    {
      kind: 'elastic-wave',
      extent: [600, 400],
      pressureSpeed: 4000,
      shearSpeed: 2300,
      density: 2500,
      sources: [{ position: [300, 200] }],
      wavelet: { shape: 'ricker', frequency: 30 },
      receivers: [[450, 100]],
      duration: 0.25,
    },
  ],
});

export type ElasticExperiment = z.output<typeof elasticSchema>;
