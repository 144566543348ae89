/** Σ rᵢ(t)bᵢ, with each signal as a formula or as samples. */
import { z } from 'zod';
import { atField, InputError, type FieldPath } from '../../numerics/errors.js';
import { fitSignal } from '../../numerics/evolution/fitting.js';
import type { Term } from '../../numerics/evolution/problem.js';
import { Signal, type Interpolation } from '../../numerics/evolution/signal.js';
import { formatNumber } from '../../numerics/format.js';
import { bind } from '../../numerics/formula/compile.js';
import type { Expression } from '../../numerics/formula/expression.js';
import { parseFormula } from '../../numerics/formula/parse.js';
import { checkLength, formatShape } from '../../numerics/linalg/shapes.js';
import type { SparseMatrix } from '../../numerics/linalg/sparse.js';
import type { Inputs } from '../inputs.js';
import { field, oneOf, realNumber, record } from './building.js';
import { checkVectorFormula } from './checks.js';
import type { Grid } from './grid.js';
import { fileSchema, rowsSchema, storedSchema, type MatrixSource } from './matrix-schema.js';
import { vectorSchema } from './vector-schema.js';

const MAX_TERMS = 100;
const MAX_JUMPS = 10_000;

const typedSamples = rowsSchema.meta({
  ...rowsSchema.meta(),
  samples: [
    {
      rows: [
        [0, 0],
        [0.5, 1],
        [1, 0],
      ],
    },
  ],
});

export const samplesSchema = oneOf(
  [typedSamples, storedSchema, fileSchema],
  '{"rows": [[time, value], …]}, {"file": path} or {"stored": name}',
);

const term = record({
  signal: field(z.string().optional(), {
    title: 'Signal',
    description: 'A formula in t. It may jump, as t < 1 ? 1 : 0 does.',
    widget: 'formula',
    placeholder: 'from the samples',
  }),
  samples: field(samplesSchema.optional(), {
    title: 'Samples',
    description:
      'In place of a formula: two columns, time and value. A time that comes twice is a jump.',
    widget: 'vector',
    placeholder: 'None',
  }),
  interpolation: field(z.enum(['linear', 'hold', 'cubic']).optional(), {
    title: 'Between',
    description:
      'Between samples the signal is a line, holds its value, or is the cubic through four of them.',
    advanced: true,
    placeholder: 'linear',
  }),
  vector: field(vectorSchema, {
    title: 'Vector',
    description: 'The vector that the signal multiplies.',
    widget: 'vector',
  }),
}).meta({ samples: [{ signal: 'sin(t)', vector: 'ones' }] });

export const termsSchema = z.array(term).max(MAX_TERMS);

export const forcingField = field(termsSchema.optional(), {
  title: 'Forcing',
  description: 'The sum of these signals, each times its vector.',
  widget: 'table',
});

export const jumpsField = field(
  z
    .array(realNumber(z.number().min(0)))
    .max(MAX_JUMPS)
    .optional(),
  {
    title: 'Jumps',
    description:
      'Times at which a formula jumps or has a corner. Those of comparisons, abs, mod and the like are found.',
    widget: 'numbers',
    advanced: true,
    placeholder: 'from the formulas',
  },
);

export interface Forced {
  readonly matrix: MatrixSource;
  readonly grid?: readonly number[];
  readonly forcing?: z.output<typeof termsSchema>;
  readonly jumps?: readonly number[];
}

export function parseSignal(formula: string): Expression {
  return bind(parseFormula(formula, ['t']));
}

export function checkForcing({ forcing = [], matrix, grid }: Forced): void {
  forcing.forEach(({ signal, samples, interpolation, vector }, index) => {
    const refusal = (name: string, message: string): InputError =>
      new InputError('experiment/invalid-field', message, ['forcing', index, name]);
    if (signal === undefined && !samples)
      throw refusal('signal', 'This field is missing. Give a formula in t, or "samples".');
    if (signal !== undefined && samples)
      throw refusal('signal', 'The term has both a formula and samples. Remove one of them.');
    if (interpolation && !samples)
      throw refusal('interpolation', 'This applies only to "samples". Give them, or remove it.');
    if (signal !== undefined) atField(['forcing', index, 'signal'], () => parseSignal(signal));
    checkVectorFormula(['forcing', index, 'vector'], vector, matrix, grid);
  });
}

export function loadSamples(
  inputs: Inputs,
  place: FieldPath,
  samples: z.output<typeof samplesSchema>,
): SparseMatrix {
  // Two columns of whole numbers would otherwise pass for an edge list.
  const dense = 'file' in samples ? { layout: 'dense' as const, ...samples } : samples;
  return inputs.matrix(place, dense, 'any').matrix;
}

export function sampledSignal(
  table: SparseMatrix,
  interpolation: Interpolation,
  end: number,
): Signal {
  if (table.columns !== 2) {
    throw new InputError(
      'signal/not-two-columns',
      `This is a ${formatShape(table)} table. Give two columns: time and value.`,
    );
  }
  const [times, values] = table
    .toDense()
    .eachColumn()
    .map((column) => column.toArray());
  const wrong = times.findIndex(({ re, im }, k) => im !== 0 || (k > 0 && re < times[k - 1].re));
  if (wrong >= 0) {
    throw new InputError(
      'signal/unordered',
      `The time ${formatNumber(times[wrong].re)} in row ${wrong + 1} is complex, or earlier than the one above it. Give real times in rising order.`,
    );
  }
  return Signal.sampled(
    times.map(({ re }) => re),
    values,
    interpolation,
    end,
  );
}

/** Reads the inputs. The function that it returns fits the formulas, which is part of the computation. */
export function loadForcing(
  { forcing = [], jumps = [] }: Forced,
  inputs: Inputs,
  { order, grid, end }: { readonly order: number; readonly grid?: Grid; readonly end: number },
): () => Term[] {
  const terms = forcing.map(
    ({ signal = '', samples, interpolation = 'linear', ...source }, index) => {
      const place = ['forcing', index];
      const vector = inputs.vector([...place, 'vector'], source.vector, order, grid);
      atField(place, () => {
        checkLength(vector, order, 'vector');
      });
      const table = samples && loadSamples(inputs, [...place, 'samples'], samples);
      const build = (): Signal =>
        table
          ? sampledSignal(table, interpolation, end)
          : fitSignal(parseSignal(signal), end, jumps);
      return () => ({ vector, signal: atField([...place, table ? 'samples' : 'signal'], build) });
    },
  );
  return () => (end > 0 ? terms.map((build) => build()) : []);
}
