/** Parts of matrices, and products of real ones with complex ones. */
import { DenseMatrix } from '../../linalg/dense.js';
import { picked } from '../../linalg/entrywise.js';
import type { CompressedRows } from '../../linalg/native.js';
import { SparseMatrix } from '../../linalg/sparse.js';
import { byParts, Vector } from '../../linalg/vector.js';
import type { Stencil } from './system.js';

export function rowsOf(matrix: DenseMatrix, rows: readonly number[]): DenseMatrix {
  return DenseMatrix.fromColumns(matrix.eachColumn().map((column) => picked(column, rows)));
}

/** The rows of a matrix, each put in its place among so many. A place of −1 drops the row. */
export function scattered(matrix: DenseMatrix, places: Int32Array, rows: number): DenseMatrix {
  const result = DenseMatrix.zeros(rows, matrix.columns, matrix.complex);
  const [from, to, width] = [matrix.entries.data, result.entries.data, matrix.complex ? 2 : 1];
  for (let j = 0; j < matrix.columns; j++) {
    for (let i = 0; i < matrix.rows; i++) {
      for (let part = 0; places[i] >= 0 && part < width; part++)
        to[width * (j * rows + places[i]) + part] = from[width * (j * matrix.rows + i) + part];
    }
  }
  return result;
}

/** For each of so many indices its position in the list, or −1. */
export function positionsIn(list: ArrayLike<number>, count: number): Int32Array {
  const positions = new Int32Array(count).fill(-1);
  for (let k = 0; k < list.length; k++) if (list[k] >= 0) positions[list[k]] = k;
  return positions;
}

/** These rows and columns of a square matrix. A row of −1 stays empty. */
export function blockOf(
  { starts, columns: indices, values }: CompressedRows,
  rows: readonly number[],
  columns: readonly number[],
): SparseMatrix {
  const positions = positionsIn(columns, starts.length - 1);
  const blockStarts = new Uint32Array(rows.length + 1);
  const kept: number[] = [];
  rows.forEach((row, i) => {
    for (let k = starts[row]; row >= 0 && k < starts[row + 1]; k++)
      if (positions[indices[k]] >= 0) kept.push(k);
    blockStarts[i + 1] = kept.length;
  });
  return SparseMatrix.fromRows(
    columns.length,
    blockStarts,
    new Uint32Array(kept).map((k) => positions[indices[k]]),
    picked(new Vector(values, values.length > indices.length), kept),
  );
}

/** A product whose left factor is real, and too large to be copied as a complex one. */
export function realTimes(left: DenseMatrix, right: DenseMatrix): DenseMatrix {
  const times = (part: Vector): Vector => left.multiply(new DenseMatrix(right.rows, part)).entries;
  return new DenseMatrix(left.rows, byParts(right.entries, times));
}

/** A column for each stencil, times its strength. */
export function loadsOf(
  nodes: number,
  stencils: readonly Stencil[],
  strengths: readonly number[],
): DenseMatrix {
  const loads = DenseMatrix.zeros(nodes, stencils.length);
  stencils.forEach((stencil, j) => {
    for (const { index, weight } of stencil)
      loads.entries.data[j * nodes + index] += weight * strengths[j];
  });
  return loads;
}

/** The fields at the receivers, as a complex vector in which the fields run first. */
export function sampled(fields: DenseMatrix, receivers: readonly Stencil[]): Vector {
  const { rows, columns } = fields;
  const { data } = fields.entries.toComplex();
  const values = Vector.zeros(receivers.length * columns, true);
  receivers.forEach((stencil, r) => {
    for (const { index, weight } of stencil) {
      for (let j = 0; j < columns; j++) {
        values.data[2 * (r * columns + j)] += weight * data[2 * (j * rows + index)];
        values.data[2 * (r * columns + j) + 1] += weight * data[2 * (j * rows + index) + 1];
      }
    }
  });
  return values;
}
