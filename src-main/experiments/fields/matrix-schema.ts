import { z } from 'zod';
import { complexNumber, field, oneOf, realNumber, record, wholeNumber } from './building.js';
import { unknownChoice } from './issues.js';

const MAX_SIZE = 2e8;

const count = wholeNumber(1, MAX_SIZE);

export const gridSizeSchema = oneOf(
  [count.transform((size) => [size]), z.array(count).min(1).max(3)],
  'a number of points, or a list of one to three such numbers',
);

const size = field(gridSizeSchema, {
  title: 'Grid size',
  description: 'Points along each of one to three axes.',
  widget: 'numbers',
});
const boundary = field(z.enum(['dirichlet', 'neumann', 'periodic']).default('dirichlet'), {
  title: 'Boundary',
  description: 'The condition on every side.',
});
const scaled = field(z.boolean().default(false), {
  title: 'Divide by h²',
  description:
    'Take the grid to fill the unit interval, square or cube. Otherwise the spacing is 1.',
});
const numbers = z.array(complexNumber).min(1);

const generators = [
  record({ generator: z.literal('laplacian'), size, boundary, scaled }).meta({
    title: 'Laplacian',
    description:
      'The negative Laplacian by second differences: tridiag(−1, 2, −1) along each axis.',
    samples: [{ generator: 'laplacian', size: [100, 100] }],
  }),
  record({
    generator: z.literal('convection-diffusion'),
    size,
    convection: field(
      oneOf(
        [realNumber().transform((c) => [c]), z.array(realNumber()).min(1).max(3)],
        'a number, or one for each axis',
      ),
      {
        title: 'Convection',
        description: 'The cell Péclet number c: one for all axes, or one for each.',
        widget: 'numbers',
      },
    ),
    boundary,
    scaled,
  }).meta({
    title: 'Convection-diffusion',
    description: 'Central differences: tridiag(−1−c, 2, −1+c) along each axis.',
    samples: [{ generator: 'convection-diffusion', size: [100, 100], convection: [0.4, 0.2] }],
  }),
  record({
    generator: z.literal('anderson'),
    size,
    disorder: field(realNumber(z.number().min(0)).default(1), {
      title: 'Disorder',
      description: 'The width W of the range (−W/2, W/2) of the site energies.',
      widget: 'number',
      placeholder: '1',
    }),
    seed: field(wholeNumber(0, Number.MAX_SAFE_INTEGER).default(1), {
      title: 'Seed',
      description: 'The same seed gives the same site energies.',
      widget: 'number',
      placeholder: '1',
    }),
    boundary,
  }).meta({
    title: 'Anderson lattice',
    description: 'Hopping −1 between neighbours, and random site energies on the diagonal.',
    samples: [{ generator: 'anderson', size: [100, 100], disorder: 2 }],
  }),
  record({
    generator: z.literal('toeplitz'),
    size: field(count, { title: 'Order', description: 'The number of rows.', widget: 'number' }),
    column: field(numbers, {
      title: 'First column',
      description: 'Its leading entries, from the diagonal down. The rest are zero.',
      widget: 'numbers',
    }),
    row: field(numbers.optional(), {
      title: 'First row',
      description: 'Its leading entries, from the diagonal on.',
      widget: 'numbers',
      placeholder: 'conjugate of the column',
    }),
  }).meta({
    title: 'Toeplitz',
    description: 'Constant along each diagonal.',
    samples: [{ generator: 'toeplitz', size: 1000, column: [2, -1] }],
  }),
  record({
    generator: z.literal('diagonal'),
    size: field(count.optional(), {
      title: 'Order',
      description: 'The number of rows, for a formula.',
      widget: 'number',
    }),
    formula: field(z.string().optional(), {
      title: 'Entry k',
      description: 'A formula in k and n.',
      widget: 'formula',
    }),
    values: field(numbers.optional(), {
      title: 'Entries',
      description: 'A list, in place of an order and a formula.',
      widget: 'numbers',
    }),
  }).meta({
    title: 'Diagonal',
    description: 'A diagonal matrix, from a formula or a list.',
    samples: [{ generator: 'diagonal', size: 1000, formula: 'k/n' }],
  }),
] as const;

const generatorSchema = z.discriminatedUnion('generator', generators, {
  error: ({ input }) => {
    const names = generators.map(({ shape }) => shape.generator.value);
    return typeof input === 'object' && input !== null
      ? unknownChoice(Reflect.get(input, 'generator'), names)
      : undefined;
  },
});

export const fileSchema = record({
  file: field(z.string().min(1), {
    title: 'Path',
    description: 'A Matrix Market or .npy file, relative to the experiment file.',
    widget: 'text',
  }),
  variable: field(z.string().optional(), {
    title: 'Variable',
    description: 'Which array to take from a file that holds several.',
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

const rowsSchema = record({
  rows: field(z.array(numbers).min(1), {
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

export const matrixSchema = oneOf(
  [storedSchema, fileSchema, rowsSchema, generatorSchema],
  '{"file": path}, {"rows": [[…], …]}, {"generator": name, …} or {"stored": name}',
);

export type MatrixSource = z.output<typeof matrixSchema>;
export type GeneratorSource = z.output<typeof generatorSchema>;
