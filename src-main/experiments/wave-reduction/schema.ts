import { z } from 'zod';
import type { Side } from '../../numerics/waves/reduction/system.js';
import { positiveNumber, toleranceField } from '../fields/accuracy.js';
import {
  commonFields,
  evaluated,
  field,
  oneOf,
  realNumber,
  record,
  wholeNumber,
  type FieldInfo,
} from '../fields/building.js';
import { MAX_VALUES } from '../fields/function.js';
import { fileSchema, rowsSchema, storedSchema } from '../fields/matrix-schema.js';
import { mediumFields } from '../fields/medium.js';
import { numberOrRange } from '../fields/times.js';
import { waveletField } from '../fields/wavelet.js';

export const TOLERANCES = { line: 1e-4, plane: 1e-2 };
export const DEFAULT_CHECKS = 5;
export const DEFAULT_MAX_SIZE = 128;
/** In 2D, up to so many receivers get snapshots of their own unless the user says otherwise. */
export const FEW_RECEIVERS = 8;
const MAX_SHIFTS = 1000;
const MAX_LAYERS = 10_000;
const MAX_SOURCES = 300;
const MAX_RECEIVERS = 2000;
const PHASED = ['auto', 'phase'];

type Entry = number | string;

/** A shared field, with other hints for the form. */
function adapted<T extends z.ZodType>(schema: T, info: Partial<FieldInfo>): T {
  return schema.meta({ ...schema.meta(), ...info });
}

const length = field(positiveNumber, {
  title: 'Length',
  description: 'The line runs from 0 to here.',
  widget: 'number',
});

const lineMedium = oneOf(
  [
    record({
      edges: field(
        z
          .array(realNumber())
          .min(2)
          .max(MAX_LAYERS + 1),
        {
          title: 'Edges',
          description: 'Ascending, with both ends of the line.',
          widget: 'numbers',
        },
      ),
      speeds: field(z.array(positiveNumber).min(1).max(MAX_LAYERS), {
        title: 'Speeds',
        description: 'One for each layer.',
        widget: 'numbers',
      }),
    }).meta({
      title: 'Layers',
      description: 'Each has one speed.',
      samples: [{ edges: [0, 3, 5, 8, 10], speeds: [1, 2, 1.5, 3] }],
    }),
    record({
      speed: field(oneOf([z.number(), z.string()], 'a number, or a formula in x'), {
        title: 'Speed',
        description: 'A formula in x.',
        widget: 'formula',
      }),
      length,
    }).meta({
      title: 'Formula',
      description: 'A cell has the speed of its middle.',
      samples: [{ speed: '1.5 + 0.5*sin(x)', length: 10 }],
    }),
    record({
      speedTable: field(
        oneOf(
          [storedSchema, fileSchema, rowsSchema],
          '{"file": path}, {"rows": [[…]]} or {"stored": name}',
        ),
        {
          title: 'Speeds',
          description: 'One row or one column, evenly spaced from end to end.',
          widget: 'vector',
        },
      ),
      length,
    }).meta({
      title: 'Table',
      description: 'Its speeds are joined by straight lines.',
      samples: [{ speedTable: { rows: [[1, 2, 1.5, 3]] }, length: 10 }],
    }),
  ],
  '{"edges", "speeds"}, {"speed": formula, "length"} or {"speedTable": table, "length"}',
);

function positions(most: number): z.ZodType<number[][], (Entry | Entry[])[]> {
  const position = oneOf([realNumber(), z.array(realNumber()).min(1).max(2)], 'x, or [x, y]');
  return z
    .array(position)
    .max(most)
    .transform((list) => list.map((entry) => [entry].flat()));
}

function frequencyList(info: FieldInfo): z.ZodOptional<z.ZodType<number[], Entry | Entry[]>> {
  const forms = 'a frequency, a list of them, or a range such as "0.5:0.5:40"';
  const entry = evaluated((source) => numberOrRange(source, 'frequencies'), forms);
  const list = oneOf([entry, z.array(entry).min(1).max(MAX_VALUES)], forms)
    .transform((entries) => [entries].flat(2))
    .pipe(z.array(z.number()).max(MAX_VALUES));
  return field(list.optional(), { widget: 'number-or-list', ...info });
}

function sideField(
  title: string,
  place: string,
  needs?: string,
): z.ZodType<Side | undefined, Side | undefined> {
  return field(z.enum(['absorbing', 'dirichlet', 'neumann']).optional(), {
    title,
    description: `At ${place}: open, a wall with u = 0, or a wall without flux.`,
    placeholder: 'absorbing',
    advanced: true,
    needs,
  });
}

export const reductionSchema = record({
  kind: z.literal('wave-reduction'),
  medium: field(lineMedium.optional(), {
    title: 'Medium on a line',
    description: 'For a problem in 1D.',
    widget: 'vector',
    placeholder: 'None: a problem in 2D',
    without: 'extent',
  }),
  cells: field(wholeNumber(2, 1e7).optional(), {
    title: 'Cells',
    description: 'Along the line. A few are added where an edge or a station falls between nodes.',
    widget: 'number',
    placeholder: 'from the frequencies',
    needs: 'medium',
  }),
  extent: field(z.tuple([positiveNumber, positiveNumber]).optional(), {
    title: 'Extent',
    description: 'For a problem in 2D: the width and the height, from the corner (0, 0).',
    widget: 'numbers',
    without: 'medium',
  }),
  step: field(positiveNumber.optional(), {
    title: 'Step',
    description: 'Of the fine grid. It must divide the width and the height.',
    widget: 'number',
    without: 'medium',
  }),
  speed: adapted(mediumFields.speed, { without: 'medium' }),
  layers: adapted(mediumFields.layers, { without: 'medium' }),
  speedTable: adapted(mediumFields.speedTable, { without: 'medium' }),
  sources: field(positions(MAX_SOURCES), {
    title: 'Sources',
    description: 'One on each line: its x, and in 2D its y. Each acts alone, as δ/c².',
    widget: 'rows',
  }),
  receivers: field(positions(MAX_RECEIVERS).optional(), {
    title: 'Receivers',
    description: 'One on each line.',
    widget: 'rows',
    placeholder: 'at the sources',
  }),
  frequencies: frequencyList({
    title: 'Angular frequencies ω',
    description: 'Of the response. Give one, several with commas, or a range such as 0.5:0.5:40.',
    placeholder: 'those of the wavelet',
  }),
  wavelet: field(waveletField.optional(), {
    title: 'Wavelet',
    description: 'For time traces: how the sources vary in time.',
    widget: 'vector',
    placeholder: 'None',
  }),
  duration: field(positiveNumber.optional(), {
    title: 'Duration',
    description: 'The traces run from 0 to this time.',
    widget: 'number',
    needs: 'wavelet',
  }),
  method: field(z.enum(['auto', 'phase', 'plain']).default('auto'), {
    title: 'Method',
    description:
      'phase takes the travel times out of the snapshots, and plain does not. auto tries both.',
  }),
  shifts: frequencyList({
    title: 'Shifts',
    description:
      'The ω of the snapshots. Without a tolerance, the run then only reports its error.',
    placeholder: 'from the tolerance',
  }),
  tolerance: adapted(
    toleranceField('The relative error of the response at any frequency, against direct solves.'),
    { placeholder: `${TOLERANCES.line} in 1D, ${TOLERANCES.plane} in 2D` },
  ),
  compare: field(z.boolean().optional(), {
    title: 'Compare',
    description: 'Also solve directly at every frequency, and build the other sort of model.',
    placeholder: 'no',
  }),
  left: sideField('Left side', 'the least x'),
  right: sideField('Right side', 'the greatest x'),
  bottom: sideField('Bottom side', 'y = 0', 'extent'),
  top: sideField('Top side', 'the greatest y', 'extent'),
  size: field(wholeNumber(1, MAX_SHIFTS).optional(), {
    title: 'Number of shifts',
    description: 'In place of their list: so many, evenly spaced.',
    widget: 'number',
    advanced: true,
    placeholder: 'from the tolerance',
  }),
  maxSize: field(wholeNumber(1, MAX_SHIFTS).optional(), {
    title: 'Most shifts',
    description: 'Their number is doubled no further, and the best model is kept.',
    widget: 'number',
    advanced: true,
    placeholder: String(DEFAULT_MAX_SIZE),
  }),
  shiftBand: field(z.tuple([realNumber(z.number().min(0)), positiveNumber]).optional(), {
    title: 'Band of the shifts',
    description: 'Two ω. Evenly spaced shifts lie above the first, and up to the second.',
    widget: 'numbers',
    advanced: true,
    placeholder: 'that of the frequencies',
  }),
  cut: field(realNumber(z.number().positive().lt(1)).optional(), {
    title: 'Cut of the amplitudes',
    description: 'All sources share the singular vectors above this share of the largest value.',
    widget: 'number',
    advanced: true,
    methods: PHASED,
    placeholder: 'no compression',
  }),
  rank: field(wholeNumber(1, MAX_SHIFTS).optional(), {
    title: 'Shared amplitudes',
    description: 'In place of the cut: so many singular vectors.',
    widget: 'number',
    advanced: true,
    methods: PHASED,
    placeholder: 'no compression',
  }),
  coarsening: field(wholeNumber(1, 16).optional(), {
    title: 'Coarsening',
    description: 'The snapshots are solved for with steps so many times longer.',
    widget: 'number',
    advanced: true,
    methods: PHASED,
    needs: 'extent',
    placeholder: '1',
  }),
  dispersionCorrection: field(z.boolean().optional(), {
    title: 'Dispersion correction',
    description: 'Gives the coarse waves their true length, at one factorization for each source.',
    advanced: true,
    methods: PHASED,
    needs: 'coarsening',
    placeholder: 'from a coarsening of 4',
  }),
  receiverSnapshots: field(z.boolean().optional(), {
    title: 'Snapshots of the receivers',
    description: 'Each costs as much as a source, and they about square the error.',
    advanced: true,
    placeholder: `in 2D, for up to ${FEW_RECEIVERS}`,
  }),
  absorption: field(z.enum(['optimal', 'conventional']).optional(), {
    title: 'Absorbing layers',
    description: 'Optimal grids for each frequency, or ten cells whose damping grows with depth.',
    advanced: true,
    needs: 'extent',
    placeholder: 'optimal',
  }),
  checks: field(wholeNumber(3, 1e5).optional(), {
    title: 'Checks',
    description: 'A model is first compared with direct solves at so many frequencies.',
    widget: 'number',
    advanced: true,
    placeholder: String(DEFAULT_CHECKS),
  }),
  period: field(positiveNumber.optional(), {
    title: 'Period',
    description: '2π over the spacing of the traces’ frequencies. The echoes must end within it.',
    widget: 'number',
    advanced: true,
    needs: 'wavelet',
    placeholder: 'from the echoes',
  }),
  fieldFrequency: field(positiveNumber.optional(), {
    title: 'Whole field at ω',
    description: 'Also return the model’s field at every node, for this frequency.',
    widget: 'number',
    advanced: true,
  }),
  ...commonFields,
}).meta({
  samples: [
    {
      kind: 'wave-reduction',
      medium: { edges: [0, 3, 5, 8, 10], speeds: [1, 2, 1.5, 3] },
      sources: [1],
      receivers: [9],
      frequencies: '0.1:0.1:10',
    },
  ],
});

export type ReductionExperiment = z.output<typeof reductionSchema>;
