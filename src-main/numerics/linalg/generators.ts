/** Standard test matrices. On a grid, the first axis varies fastest. */
import type { Complex } from '../complex.js';
import { SparseMatrix } from './sparse.js';
import { Vector } from './vector.js';

export type Boundary = 'dirichlet' | 'neumann' | 'periodic';

/** The three-point stencil along one axis. */
export interface Axis {
  readonly size: number;
  readonly below: number;
  readonly center: number;
  readonly above: number;
}

/** The Kronecker sum of the axes, plus `potential` on the diagonal. */
export function gridMatrix(
  axes: readonly Axis[],
  boundary: Boundary,
  potential?: Float64Array,
): SparseMatrix {
  const order = axes.reduce((product, { size }) => product * size, 1);
  const strides = axes.map((_, axis) =>
    axes.slice(0, axis).reduce((product, { size }) => product * size, 1),
  );
  const center = axes.reduce((sum, axis) => sum + axis.center, 0);
  const starts = new Uint32Array(order + 1);
  const columns = new Uint32Array(order * (2 * axes.length + 1));
  const values = new Float64Array(columns.length);
  let count = 0;

  const link = (row: number, axis: number, step: -1 | 1): void => {
    const { size, below, above } = axes[axis];
    const index = Math.floor(row / strides[axis]) % size;
    let neighbour = index + step;
    if (neighbour < 0 || neighbour === size) {
      if (boundary === 'dirichlet') return;
      neighbour = boundary === 'neumann' ? index : (neighbour + size) % size;
    }
    columns[count] = row + (neighbour - index) * strides[axis];
    values[count++] = step < 0 ? below : above;
  };
  for (let row = 0; row < order; row++) {
    for (let axis = axes.length - 1; axis >= 0; axis--) link(row, axis, -1);
    columns[count] = row;
    values[count++] = center + (potential ? potential[row] : 0);
    for (let axis = 0; axis < axes.length; axis++) link(row, axis, 1);
    starts[row + 1] = count;
  }
  return SparseMatrix.fromRows(
    order,
    starts,
    columns.subarray(0, count),
    new Vector(values.subarray(0, count)),
  );
}

/** `diagonals` maps an offset, column minus row, to its constant entry. */
export function toeplitzMatrix(
  order: number,
  diagonals: ReadonlyMap<number, Complex>,
): SparseMatrix {
  const bands = [...diagonals]
    .filter(([offset]) => Math.abs(offset) < order)
    .sort(([a], [b]) => a - b);
  const entries = bands.reduce((sum, [offset]) => sum + order - Math.abs(offset), 0);
  const starts = new Uint32Array(order + 1);
  const columns = new Uint32Array(entries);
  const values = Vector.zeros(
    entries,
    bands.some(([, value]) => value.im !== 0),
  );
  let count = 0;
  for (let row = 0; row < order; row++) {
    for (const [offset, value] of bands) {
      if (row + offset < 0 || row + offset >= order) continue;
      columns[count] = row + offset;
      values.set(count++, value);
    }
    starts[row + 1] = count;
  }
  return SparseMatrix.fromRows(order, starts, columns, values);
}

export function diagonalMatrix(diagonal: Vector): SparseMatrix {
  const starts = new Uint32Array(diagonal.length + 1).map((_, row) => row);
  return SparseMatrix.fromRows(diagonal.length, starts, starts.subarray(0, -1), diagonal);
}

/** A matrix with every entry stored. */
export function fullMatrix(
  order: number,
  entry: (row: number, column: number) => number,
): SparseMatrix {
  const starts = new Uint32Array(order + 1).map((_, row) => row * order);
  const columns = new Uint32Array(order * order).map((_, k) => k % order);
  const values = Float64Array.from(columns, (column, k) => entry((k - column) / order, column));
  return SparseMatrix.fromRows(order, starts, columns, new Vector(values));
}

export function identityMatrix(order: number): SparseMatrix {
  return diagonalMatrix(Vector.ones(order));
}
