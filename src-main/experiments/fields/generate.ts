import type { Complex } from '../../numerics/complex.js';
import { atField, InputError } from '../../numerics/errors.js';
import { formatBytes, formatCount } from '../../numerics/format.js';
import {
  cycle,
  lattice,
  preferentialAttachment,
  smallWorld,
} from '../../numerics/graphs/generators.js';
import { diagonalMatrix, gridMatrix, toeplitzMatrix } from '../../numerics/linalg/generators.js';
import { MAX_ORDER, type SparseMatrix } from '../../numerics/linalg/sparse.js';
import { Vector } from '../../numerics/linalg/vector.js';
import { TEST_PROBLEMS, type TestProblem } from '../../numerics/regularization/problems.js';
import { spacing, tabulate, type Grid } from './grid.js';
import type { GeneratorSource } from './matrix-schema.js';

export interface LoadedMatrix extends TestProblem {
  readonly grid?: Grid;
}

type Source<Name> = Extract<GeneratorSource, { generator: Name }>;

/** Each entry is held twice while the matrix is built. */
const BYTES_PER_ENTRY = 24;
/** The longest array that Electron is sure to allocate. */
const MAX_GENERATED_ENTRIES = 5e8;

function checkSize(order: number, entries: number, memory: number): void {
  if (order <= MAX_ORDER && entries <= MAX_GENERATED_ENTRIES && entries * BYTES_PER_ENTRY <= memory)
    return;
  throw new InputError(
    'matrix/too-large',
    `A matrix of order ${formatCount(order)} with ${formatCount(entries)} entries needs ${formatBytes(entries * BYTES_PER_ENTRY)}. The limits are order ${formatCount(MAX_ORDER)}, ${formatCount(MAX_GENERATED_ENTRIES)} entries and ${formatBytes(memory)}. Choose a smaller size.`,
    ['size'],
  );
}

export function generate(source: GeneratorSource, memory: number): LoadedMatrix {
  switch (source.generator) {
    case 'toeplitz':
      return { matrix: toeplitz(source, memory) };
    case 'diagonal':
      return { matrix: diagonal(source, memory) };
    case 'laplacian':
    case 'convection-diffusion':
    case 'anderson':
      return onGrid(source, memory);
    case 'lattice':
    case 'cycle':
    case 'preferential-attachment':
    case 'small-world':
      return graph(source, memory);
    default: {
      const order = source.size ** (source.generator === 'franke' ? 2 : 1);
      checkSize(order, order ** 2, memory);
      return TEST_PROBLEMS[source.generator](source.size);
    }
  }
}

function graph(
  source: Source<'lattice' | 'cycle' | 'preferential-attachment' | 'small-world'>,
  memory: number,
): LoadedMatrix {
  if (source.generator === 'lattice') {
    const { size, periodic } = source;
    const order = size.reduce((product, count) => product * count);
    checkSize(order, 2 * size.length * order, memory);
    return {
      matrix: lattice(size, periodic).toMatrix(),
      grid: { size, boundary: periodic ? 'periodic' : 'neumann' },
    };
  }
  const { size } = source;
  const links = 'links' in source ? source.links : 'reach' in source ? source.reach : 1;
  checkSize(size, 2 * links * size, memory);
  if (source.generator === 'cycle') return { matrix: cycle(size, source.directed).toMatrix() };
  if (source.generator === 'small-world')
    return { matrix: smallWorld(size, links, source.rewiring, source.seed).toMatrix() };
  return { matrix: preferentialAttachment(size, links, source.seed).toMatrix() };
}

function onGrid(
  source: Source<'laplacian' | 'convection-diffusion' | 'anderson'>,
  memory: number,
): LoadedMatrix {
  const grid = { size: source.size, boundary: source.boundary };
  const order = grid.size.reduce((product, size) => product * size);
  checkSize(order, order * (2 * grid.size.length + 1), memory);
  if (source.generator === 'anderson') {
    const axes = grid.size.map((size) => ({ size, below: -1, center: 0, above: -1 }));
    const energies = Vector.random(order, source.seed, -0.5).times(source.disorder);
    return { matrix: gridMatrix(axes, grid.boundary, energies.data), grid };
  }
  const convection = source.generator === 'laplacian' ? [0] : source.convection;
  if (convection.length !== 1 && convection.length !== grid.size.length) {
    throw new InputError(
      'matrix/convection',
      `There are ${convection.length} numbers for ${grid.size.length} axes. Give one for all axes, or one for each.`,
      ['convection'],
    );
  }
  const axes = grid.size.map((size, axis) => {
    const c = convection.at(axis) ?? convection[0];
    const weight = source.scaled ? Math.round(1 / spacing(grid, axis)) ** 2 : 1;
    return { size, below: (-1 - c) * weight, center: 2 * weight, above: (-1 + c) * weight };
  });
  return { matrix: gridMatrix(axes, grid.boundary), grid };
}

function toeplitz({ size, column, row }: Source<'toeplitz'>, memory: number): SparseMatrix {
  if (row && !row[0].sub(column[0]).isZero) {
    throw new InputError(
      'matrix/toeplitz',
      'The first row and the first column share their first entry. Give the same value in both.',
      ['row'],
    );
  }
  const above = (row ?? column.map((value) => value.conj())).map((value, k): [number, Complex] => [
    k,
    value,
  ]);
  const below = column.map((value, k): [number, Complex] => [0 - k, value]);
  const diagonals = new Map([...above.slice(1), ...below].filter(([, value]) => !value.isZero));
  checkSize(size, size * Math.min(diagonals.size, size), memory);
  return toeplitzMatrix(size, diagonals);
}

function diagonal({ size, formula, values }: Source<'diagonal'>, memory: number): SparseMatrix {
  if (values && formula === undefined && (size ?? values.length) === values.length)
    return diagonalMatrix(Vector.of(values));
  if (values || formula === undefined || size === undefined) {
    throw new InputError(
      'matrix/diagonal',
      'A diagonal matrix takes either "values", or both "size" and "formula". Give one of the two.',
    );
  }
  checkSize(size, size, memory);
  return diagonalMatrix(atField(['formula'], () => tabulate(formula, size)));
}
