/** Matrices and vectors that a program hands over as typed arrays. */
import { InputError } from '../numerics/errors.js';
import { formatCount } from '../numerics/format.js';
import { MAX_ORDER, SparseMatrix } from '../numerics/linalg/sparse.js';
import { Vector } from '../numerics/linalg/vector.js';

export type NumberArray =
  | Float64Array
  | Float32Array
  | Int32Array
  | Uint32Array
  | Int16Array
  | Uint16Array
  | Int8Array
  | Uint8Array
  | BigInt64Array;

/** A vector, or a matrix row by row. The arrays of a result have this form. */
export interface DenseArray {
  readonly shape: readonly number[];
  readonly data: NumberArray | readonly number[];
  /** With `complex128`, the data are pairs of real and imaginary parts. */
  readonly type?: string;
}

/** Compressed rows with SciPy's names, counted from 0. Repeated entries are summed. */
export interface CsrMatrix extends Omit<DenseArray, 'shape'> {
  readonly indptr: NumberArray | readonly number[];
  readonly indices: NumberArray | readonly number[];
  /** By default the matrix is square. */
  readonly shape?: readonly number[];
}

export function isNumberArray(value: unknown): value is NumberArray {
  return ArrayBuffer.isView(value) && !(value instanceof DataView);
}

function refuse(field: string, message: string): never {
  throw new InputError('array/invalid', message, [field]);
}

function doublesOf(field: string, list: unknown): Float64Array {
  if (!isNumberArray(list) && !Array.isArray(list))
    refuse(field, 'This is not an array. Give a typed array, or a list of numbers.');
  const isWide = list instanceof BigInt64Array || list instanceof BigUint64Array;
  const doubles = isWide
    ? Float64Array.from(list, Number)
    : list instanceof Float64Array
      ? list
      : new Float64Array(list);
  for (let k = 0; k < doubles.length; k++)
    if (!Number.isFinite(doubles[k]))
      refuse(field, `It has ${doubles[k]} at index ${k}. Give finite numbers.`);
  return doubles;
}

function indicesOf(field: string, list: unknown, limit: number): Uint32Array {
  const numbers =
    list instanceof Int32Array || list instanceof Uint32Array ? list : doublesOf(field, list);
  for (let k = 0; k < numbers.length; k++)
    if (!Number.isInteger(numbers[k]) || numbers[k] < 0 || numbers[k] >= limit)
      refuse(
        field,
        `It has ${numbers[k]} at index ${k}. Give whole numbers from 0 to ${limit - 1}.`,
      );
  return list instanceof Uint32Array ? list : new Uint32Array(numbers);
}

function sizesOf(shape: unknown): [rows: number, columns: number] {
  const sizes = indicesOf('shape', shape, MAX_ORDER + 1);
  if (sizes.length < 1 || sizes.length > 2 || sizes.includes(0))
    refuse('shape', `The shape is [${sizes.join(', ')}]. Give one or two positive sizes.`);
  return sizes.length === 1 ? [1, sizes[0]] : [sizes[0], sizes[1]];
}

function valuesOf({ data, type }: Omit<DenseArray, 'shape'>, count: number): Vector {
  const values = new Vector(doublesOf('data', data), type === 'complex128');
  if (values.length === count) return values;
  return refuse(
    'data',
    `It has ${formatCount(values.data.length)} numbers for ${formatCount(count)} entries. Give one for each, or two with the type "complex128".`,
  );
}

export function fromCsr(source: CsrMatrix): SparseMatrix {
  const starts = indicesOf('indptr', source.indptr, 2 ** 32);
  const [rows, width] = sizesOf(source.shape ?? [starts.length - 1, starts.length - 1]);
  const columns = indicesOf('indices', source.indices, width);
  const isRising = starts.every((start, row) =>
    row === 0 ? start === 0 : start >= starts[row - 1],
  );
  if (starts.length !== rows + 1 || !isRising || starts[rows] !== columns.length)
    refuse(
      'indptr',
      `It does not fit "indices". Give ${formatCount(rows + 1)} numbers that rise from 0 to ${formatCount(columns.length)}.`,
    );
  return SparseMatrix.fromRows(width, starts, columns, valuesOf(source, columns.length));
}

export function fromDense(source: DenseArray): SparseMatrix {
  const [rows, width] = sizesOf(source.shape);
  const values = valuesOf(source, rows * width);
  const starts = new Uint32Array(rows + 1).map((_, row) => row * width);
  const columns = new Uint32Array(values.length).map((_, k) => k % width);
  return SparseMatrix.fromRows(width, starts, columns, values);
}
