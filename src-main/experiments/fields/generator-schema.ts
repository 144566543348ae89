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

const seed = field(wholeNumber(0, Number.MAX_SAFE_INTEGER).default(1), {
  title: 'Seed',
  description: 'The same seed gives the same matrix.',
  widget: 'number',
  placeholder: '1',
});
const nodes = field(count, { title: 'Nodes', description: 'How many.', widget: 'number' });

const operators = [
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
    seed,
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

const graphs = [
  record({
    generator: z.literal('lattice'),
    size,
    periodic: field(z.boolean().default(false), {
      title: 'Periodic',
      description: 'Join opposite sides.',
    }),
  }).meta({
    title: 'Lattice',
    description: 'Each point of a grid is linked to its neighbours.',
    group: 'Graphs',
    samples: [{ generator: 'lattice', size: [30, 20] }],
  }),
  record({
    generator: z.literal('cycle'),
    size: nodes,
    directed: field(z.boolean().default(false), {
      title: 'Directed',
      description: 'Arcs run one way only.',
    }),
  }).meta({
    title: 'Cycle',
    description: 'A ring of nodes.',
    group: 'Graphs',
    samples: [{ generator: 'cycle', size: 100 }],
  }),
  record({
    generator: z.literal('preferential-attachment'),
    size: nodes,
    links: field(wholeNumber(1, 1000).default(2), {
      title: 'Links',
      description: 'From each new node to earlier ones.',
      widget: 'number',
      placeholder: '2',
    }),
    seed,
  }).meta({
    title: 'Preferential attachment',
    description: 'New nodes prefer those that have many links, so hubs form.',
    group: 'Graphs',
    samples: [{ generator: 'preferential-attachment', size: 500 }],
  }),
  record({
    generator: z.literal('small-world'),
    size: nodes,
    reach: field(wholeNumber(1, 1000).default(2), {
      title: 'Reach',
      description: 'Neighbours on each side along the ring.',
      widget: 'number',
      placeholder: '2',
    }),
    rewiring: field(realNumber(z.number().min(0).max(1)).default(0.05), {
      title: 'Rewiring',
      description: 'The chance that a link goes to a random node instead.',
      widget: 'number',
      placeholder: '0.05',
    }),
    seed,
  }).meta({
    title: 'Small world',
    description: 'A ring with a few shortcuts.',
    group: 'Graphs',
    samples: [{ generator: 'small-world', size: 500 }],
  }),
] as const;

const points = field(wholeNumber(2, MAX_SIZE), {
  title: 'Points',
  description: 'For Franke’s surface, along each side.',
  widget: 'number',
});

function illPosed<Name extends string>(
  name: Name,
  description: string,
  sample: number,
): z.ZodObject<{ generator: z.ZodLiteral<Name>; size: typeof points }, z.core.$strict> {
  return record({ generator: z.literal(name), size: points }).meta({
    title: name.charAt(0).toUpperCase() + name.slice(1),
    description,
    group: 'Ill-posed problems',
    samples: [{ generator: name, size: sample }],
  });
}

export const GENERATORS = [
  ...operators,
  ...graphs,
  illPosed('gravity', 'A mass distribution from its gravity at the surface.', 100),
  illPosed('foxgood', 'Fox and Goodwin’s integral equation.', 80),
  illPosed('shaw', 'Restoring an image seen through a slit.', 64),
  illPosed('baart', 'An integral equation with the kernel exp(s·cos t).', 120),
  illPosed('franke', 'Interpolating Franke’s surface by wide Gaussians.', 15),
] as const;

export function generatorUnion(
  forms: typeof GENERATORS,
): z.ZodDiscriminatedUnion<typeof GENERATORS> {
  const names = forms.map(({ shape }) => shape.generator.value);
  return z.discriminatedUnion('generator', forms, {
    error: ({ input }) =>
      typeof input === 'object' && input !== null
        ? unknownChoice(Reflect.get(input, 'generator'), names)
        : undefined,
  });
}
