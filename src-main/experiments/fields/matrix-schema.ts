import { z } from 'zod';
import { complexNumber, field, oneOf, record } from './building.js';
import { GENERATORS, generatorUnion, gridSizeSchema } from './generator-schema.js';

export const fileSchema = record({
  file: field(z.string().min(1), {
    title: 'Path',
    description: 'Relative to the experiment file. The format is known by the content.',
    widget: 'text',
  }),
  variable: field(z.string().optional(), {
    title: 'Variable',
    description: 'Which array to take from a file that holds several.',
    widget: 'text',
    advanced: true,
  }),
  layout: field(z.enum(['dense', 'triplets', 'edges']).optional(), {
    title: 'Layout',
    description:
      'Of a table: the matrix itself, a row, column and value on each line, or an edge list.',
    advanced: true,
    placeholder: 'from the file',
  }),
  header: field(z.boolean().optional(), {
    title: 'Header',
    description: 'Whether the first row of a table is something other than data.',
    advanced: true,
    placeholder: 'from the file',
  }),
  decimal: field(z.enum(['point', 'comma']).optional(), {
    title: 'Decimal mark',
    description: 'Of the numbers in a table.',
    advanced: true,
    placeholder: 'from the file',
  }),
  encoding: field(z.string().optional(), {
    title: 'Encoding',
    description: 'Of the names in an edge list, such as windows-1251.',
    widget: 'text',
    advanced: true,
  }),
}).meta({ title: 'File', description: 'Read from a file.', samples: [{ file: '' }] });

export const storedSchema = record({
  stored: field(z.string().min(1), { title: 'Name', description: 'Its name in the project.' }),
}).meta({
  title: 'From the project',
  description: 'Kept in the project file.',
  samples: [{ stored: '' }],
});

export const rowsSchema = record({
  rows: field(z.array(z.array(complexNumber).min(1)).min(1), {
    title: 'Rows',
    description: 'The entries, row by row.',
    widget: 'rows',
  }),
}).meta({
  title: 'Typed rows',
  description: 'Written out in the experiment.',
  samples: [
    {
      rows: [
        [2, 1],
        [1, 2],
      ],
    },
  ],
});

export const MATRIX_FORMS =
  '{"file": path}, {"rows": [[…], …]}, {"generator": name, …} or {"stored": name}';

export const generatorSchema = generatorUnion(GENERATORS);
export const matrixSchema = oneOf(
  [storedSchema, fileSchema, rowsSchema, generatorSchema],
  MATRIX_FORMS,
);

export const gridField = field(gridSizeSchema.optional(), {
  title: 'Grid',
  description:
    'The grid on which the unknowns lie, first axis fastest. It serves vector formulas and figures.',
  widget: 'numbers',
  advanced: true,
  placeholder: 'from the generator',
});

export type MatrixSource = z.output<typeof matrixSchema>;
export type GeneratorSource = z.output<typeof generatorSchema>;
