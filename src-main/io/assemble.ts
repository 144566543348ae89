/** Checks the arrays that a reader has found, and makes a matrix of them. */
import { formatCount } from '../numerics/format.js';
import { formatShape } from '../numerics/linalg/shapes.js';
import { MAX_ENTRIES, MAX_ORDER, SparseMatrix } from '../numerics/linalg/sparse.js';
import { Vector } from '../numerics/linalg/vector.js';
import type { Refuse } from './reading.js';

export type Shape = readonly [rows: number, columns: number];

/** Call it before allocating anything of that size. */
export function checkSize([rows, columns]: Shape, entries: number, refuse: Refuse): void {
  if (![rows, columns].every((size) => Number.isInteger(size) && size > 0) || !(entries >= 0))
    throw refuse(
      'shape',
      `the matrix is ${rows} × ${columns}. Give one with at least one row and one column.`,
    );
  if (Math.max(rows, columns) <= MAX_ORDER && entries <= MAX_ENTRIES) return;
  throw refuse(
    'too-large',
    `the matrix is beyond the limits of ${formatCount(MAX_ORDER)} rows or columns and ${formatCount(MAX_ENTRIES)} entries. Check its declared size.`,
  );
}

/** `eachPlace` names the row and column, from 0, of every value in turn. It is called twice. */
function assemble(
  shape: Shape,
  values: Vector,
  eachPlace: (visit: (k: number, row: number, column: number) => void) => void,
  refuse: Refuse,
  keepsUndefined = false,
): SparseMatrix {
  const [rows, columns] = shape;
  checkSize(shape, values.length, refuse);
  const [width, { data }] = [values.complex ? 2 : 1, values];
  const starts = new Uint32Array(rows + 2);
  eachPlace((k, row, column) => {
    if (!(
      row >= 0 &&
      row < rows &&
      column >= 0 &&
      column < columns &&
      Number.isInteger(row + column)
    ))
      throw refuse(
        'index-range',
        `entry ${formatCount(k + 1)} is at (${row + 1}, ${column + 1}), outside the ${formatShape({ rows, columns })} matrix. Check the indices and the size.`,
      );
    const isFinite =
      Number.isFinite(data[width * k]) && Number.isFinite(data[width * k + width - 1]);
    if (!isFinite && !keepsUndefined)
      throw refuse(
        'not-finite',
        `the entry in row ${row + 1}, column ${column + 1} is not a finite number. Replace it.`,
      );
    starts[row + 2]++;
  });
  // Counting two places ahead lets the array serve as the cursors of the second pass.
  for (let row = 2; row < rows + 2; row++) starts[row] += starts[row - 1];
  const [indices, sorted] = [
    new Uint32Array(starts[rows + 1]),
    new Float64Array(width * starts[rows + 1]),
  ];
  eachPlace((k, row, column) => {
    const position = starts[row + 1]++;
    indices[position] = column;
    for (let part = 0; part < width; part++)
      sorted[width * position + part] = data[width * k + part];
  });
  return SparseMatrix.fromRows(
    columns,
    starts.subarray(0, -1),
    indices,
    new Vector(sorted, values.complex),
  );
}

/** Repeated entries are summed. */
export function fromTriplets(
  shape: Shape,
  rows: ArrayLike<number>,
  columns: ArrayLike<number>,
  values: Vector,
  refuse: Refuse,
): SparseMatrix {
  if (rows.length !== values.length || columns.length !== values.length)
    throw refuse(
      'wrong-count',
      'there are not as many indices as values. Check that the file was copied whole.',
    );
  const eachPlace: Parameters<typeof assemble>[2] = (visit) => {
    for (let k = 0; k < values.length; k++) visit(k, rows[k], columns[k]);
  };
  return assemble(shape, values, eachPlace, refuse);
}

function checkPointers(
  pointers: ArrayLike<number>,
  lines: number,
  entries: number,
  refuse: Refuse,
): void {
  let isSound = pointers.length === lines + 1 && pointers[0] === 0 && pointers[lines] <= entries;
  for (let line = 0; isSound && line < lines; line++)
    isSound = pointers[line] <= pointers[line + 1] && Number.isInteger(pointers[line + 1]);
  if (!isSound)
    throw refuse(
      'pointers',
      `the pointers must rise from the first entry to the last, one for each of the ${formatCount(lines)} rows or columns and one more. Check that the file was copied whole.`,
    );
}

/** The line, a row or a column, of each entry of a compressed matrix with so many lines. */
export function expandPointers(
  pointers: ArrayLike<number>,
  lines: number,
  entries: number,
  refuse: Refuse,
): Uint32Array {
  checkPointers(pointers, lines, entries, refuse);
  return linesOfEntries(pointers);
}

function linesOfEntries(pointers: ArrayLike<number>): Uint32Array {
  const lines = pointers.length - 1;
  const expanded = new Uint32Array(pointers[lines]);
  for (let line = 0; line < lines; line++) expanded.fill(line, pointers[line], pointers[line + 1]);
  return expanded;
}

/** Nothing if an index is not a whole number below `limit`, or a value is not finite. */
function soundIndices(
  indices: Float64Array,
  limit: number,
  values: Vector,
): Uint32Array | undefined {
  const whole = new Uint32Array(indices);
  for (let k = 0; k < whole.length; k++)
    if (whole[k] !== indices[k] || whole[k] >= limit) return undefined;
  return Number.isFinite(values.norm()) ? whole : undefined;
}

/** Spare room at the end of `indices` and `values` is ignored. */
export function fromCompressed(
  shape: Shape,
  by: 'rows' | 'columns',
  {
    pointers,
    indices,
    values,
  }: { pointers: ArrayLike<number>; indices: Float64Array; values: Vector },
  refuse: Refuse,
): SparseMatrix {
  checkSize(shape, 0, refuse);
  const [count, limit] = by === 'rows' ? shape : shape.toReversed();
  checkPointers(pointers, count, Math.min(indices.length, values.length), refuse);
  checkSize(shape, pointers[count], refuse);
  const [across, used] = [indices.subarray(0, pointers[count]), values.view(0, pointers[count])];
  const sound = by === 'rows' && soundIndices(across, limit, used);
  if (sound) return SparseMatrix.fromRows(limit, new Uint32Array(pointers), sound, used);
  // Triplets sort the entries into rows, and name the place of a fault.
  const lines = linesOfEntries(pointers);
  return by === 'rows'
    ? fromTriplets(shape, lines, across, used, refuse)
    : fromTriplets(shape, across, lines, used, refuse);
}

/** Zeros are not stored. */
export function fromDense(
  shape: Shape,
  by: 'rows' | 'columns',
  values: Vector,
  refuse: Refuse,
  keepsUndefined = false,
): SparseMatrix {
  const [rows, columns] = shape;
  if (values.length !== rows * columns)
    throw refuse(
      'wrong-count',
      `a ${formatShape({ rows, columns })} matrix has ${formatCount(values.length)} values. Check that the file was copied whole.`,
    );
  const [width, { data }] = [values.complex ? 2 : 1, values];
  const eachPlace: Parameters<typeof assemble>[2] = (visit) => {
    for (let k = 0; k < values.length; k++) {
      if (data[width * k] === 0 && data[width * k + width - 1] === 0) continue;
      if (by === 'rows') visit(k, Math.floor(k / columns), k % columns);
      else visit(k, k % rows, Math.floor(k / rows));
    }
  };
  return assemble(shape, values, eachPlace, refuse, keepsUndefined);
}
