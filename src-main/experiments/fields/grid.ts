import { Complex } from '../../numerics/complex.js';
import { InputError } from '../../numerics/errors.js';
import { formatCount } from '../../numerics/format.js';
import { bind, compile } from '../../numerics/formula/compile.js';
import { parseFormula } from '../../numerics/formula/parse.js';
import type { Boundary } from '../../numerics/linalg/generators.js';
import { Vector } from '../../numerics/linalg/vector.js';

/** Where the unknowns lie in the unit interval, square or cube. The first axis varies fastest. */
export interface Grid {
  readonly size: readonly number[];
  readonly boundary: Boundary;
}

export const AXIS_NAMES = ['x', 'y', 'z'];

export function spacing({ size, boundary }: Grid, axis: number): number {
  return 1 / (boundary === 'dirichlet' ? size[axis] + 1 : size[axis]);
}

/** Dirichlet points leave out the boundary, and Neumann points are the centres of cells. */
export function coordinate(grid: Grid, axis: number, index: number): number {
  const first = { dirichlet: 1, neumann: 0.5, periodic: 0 }[grid.boundary];
  return (index + first) * spacing(grid, axis);
}

export function entryVariables(dimensions: number): string[] {
  return ['k', 'n', ...AXIS_NAMES.slice(0, dimensions)];
}

/** A vector from a formula in k, n and the grid's coordinates. */
export function tabulate(formula: string, length: number, grid?: Grid): Vector {
  const size = grid?.size ?? [];
  const variables = entryVariables(size.length);
  const entry = compile(bind(parseFormula(formula, variables)), variables);
  const values = variables.map(() => new Complex(length));
  return Vector.build(length, (index) => {
    values[0] = new Complex(index + 1);
    for (let axis = 0, rest = index; grid && axis < size.length; axis++) {
      values[2 + axis] = new Complex(coordinate(grid, axis, rest % size[axis]));
      rest = Math.floor(rest / size[axis]);
    }
    const value = entry(values);
    if (value.isFinite) return value;
    throw new InputError(
      'formula/not-finite',
      `"${formula}" is not finite at k = ${index + 1}. Check it for a division by zero or an overflow.`,
    );
  });
}

/** The grid that the user gave for so many unknowns, or else the one that came with the matrix. */
export function gridFor(
  unknowns: number,
  size: readonly number[] | undefined,
  known?: Grid,
): Grid | undefined {
  if (!size) return known;
  const points = size.reduce((product, count) => product * count);
  if (points === unknowns) return { size, boundary: known?.boundary ?? 'dirichlet' };
  throw new InputError(
    'grid/wrong-size',
    `The grid has ${formatCount(points)} points, but the matrix has order ${formatCount(unknowns)}. Correct the grid, or leave it out.`,
    ['grid'],
  );
}
