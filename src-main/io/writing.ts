/** Writes matrices and results, in the format that the name of the file asks for. No digit is lost. */
import { extname } from 'node:path';
import { InputError } from '../numerics/errors.js';
import { formatShape } from '../numerics/linalg/shapes.js';
import type { SparseMatrix } from '../numerics/linalg/sparse.js';
import { encodeCsv } from './csv.js';
import { writeWhole } from './files.js';
import { encodeMat, encodeSparseMat } from './mat5-writer.js';
import { encodeNpy, textsOf, type NumericArray } from './npy.js';
import { encodeNpz, encodeSparseNpz } from './npz.js';
import { exactly } from './number-text.js';

export const FORMATS = ['npy', 'npz', 'mat', 'mtx', 'csv'] as const;
export type Format = (typeof FORMATS)[number];

type Arrays = Readonly<Record<string, NumericArray>>;
type Numbers = Exclude<NumericArray, { type: 'text' }>;

const PIECE_LENGTH = 2 ** 20;
const MAX_DENSE_ENTRIES = 2 ** 26;
/** A matrix with more cells than this, most of them zero, goes into CSV as rows, columns and values. */
const SMALL_TABLE = 10_000;

function formatOf(path: string): Format {
  const format = FORMATS.find((known) => `.${known}` === extname(path).toLowerCase());
  if (format) return format;
  throw new InputError(
    'file/cannot-write',
    `Cannot tell the format of ${path}. End its name with one of: .${FORMATS.join(', .')}.`,
  );
}

function* inPieces(head: string, count: number, textOf: (k: number) => string): Generator<string> {
  let piece = head;
  for (let k = 0; k < count; k++) {
    piece += textOf(k);
    if (piece.length < PIECE_LENGTH) continue;
    yield piece;
    piece = '';
  }
  yield piece;
}

/** In a table, a complex number takes the form that both MATLAB and NumPy read. */
function entryOf(
  { type, data }: Pick<Numbers, 'type' | 'data'>,
  k: number,
  format: 'mtx' | 'csv',
): string {
  if (data instanceof BigInt64Array) return String(data[k]);
  if (type !== 'complex128') return exactly(data[k]);
  const [re, im] = [exactly(data[2 * k]), exactly(data[2 * k + 1])];
  return format === 'mtx' ? `${re} ${im}` : `${re}${im.startsWith('-') ? '' : '+'}${im}j`;
}

function sparseText(matrix: SparseMatrix, format: 'mtx' | 'csv'): Generator<string> {
  const { rows, entries, complex } = matrix;
  const { starts, columns, values } = matrix.compressedRows();
  const numbers = { type: complex ? 'complex128' : 'float64', data: values } as const;
  const [head, gap] =
    format === 'mtx'
      ? [
          `%%MatrixMarket matrix coordinate ${complex ? 'complex' : 'real'} general\n${rows} ${matrix.columns} ${entries}\n`,
          ' ',
        ]
      : ['row,column,value\n', ','];
  // A table has no size line, so an entry in the last corner holds its size.
  const lacksCorner =
    format === 'csv' && (starts[rows - 1] === entries || columns[entries - 1] < matrix.columns - 1);
  let row = 0;
  return inPieces(head, entries + Number(lacksCorner), (k) => {
    if (k === entries) return `${rows},${matrix.columns},0\n`;
    while (starts[row + 1] <= k) row++;
    return `${row + 1}${gap}${columns[k] + 1}${gap}${entryOf(numbers, k, format)}\n`;
  });
}

/** A vector is a column. Of three axes, the first two are joined. */
function denseText(array: NumericArray, format: 'mtx' | 'csv'): Iterable<string> {
  if (array.type === 'text') return [encodeCsv(textsOf(array).map((text) => [text]))];
  const count = array.shape.reduce((product, size) => product * size, 1);
  const columns = array.shape.length < 2 ? 1 : array.shape[array.shape.length - 1];
  const rows = count / columns;
  if (format === 'csv')
    return inPieces(
      '',
      count,
      (k) => entryOf(array, k, format) + ((k + 1) % columns === 0 ? '\n' : ','),
    );
  const field = { float64: 'real', complex128: 'complex', int64: 'integer' }[array.type];
  const head = `%%MatrixMarket matrix array ${field} general\n${rows} ${columns}\n`;
  return inPieces(
    head,
    count,
    (k) => `${entryOf(array, (k % rows) * columns + Math.floor(k / rows), format)}\n`,
  );
}

function denseArrayOf(matrix: SparseMatrix): NumericArray {
  const { rows, columns } = matrix;
  if (rows * columns > MAX_DENSE_ENTRIES)
    throw new InputError(
      'file/too-large',
      `A ${formatShape(matrix)} matrix is too large for a dense format. Save it as .npz, .mat or .mtx.`,
    );
  return {
    type: matrix.complex ? 'complex128' : 'float64',
    shape: [rows, columns],
    data: matrix.toDense().transposed().entries.data,
  };
}

/** Only .npz and .mat hold more than one array. */
export async function writeArrays(path: string, arrays: Arrays): Promise<void> {
  const [format, [first]] = [formatOf(path), Object.values(arrays)];
  if (format === 'npz')
    writeWhole(
      path,
      await encodeNpz(
        Object.fromEntries(Object.entries(arrays).map(([name, array]) => [name, encodeNpy(array)])),
      ),
    );
  else if (format === 'mat') writeWhole(path, encodeMat(arrays));
  else writeWhole(path, format === 'npy' ? encodeNpy(first) : denseText(first, format));
}

export async function writeMatrix(path: string, matrix: SparseMatrix): Promise<void> {
  const format = formatOf(path);
  const isFull =
    matrix.rows * matrix.columns <= Math.max(SMALL_TABLE, 3 * matrix.entries) ||
    matrix.columns === 1;
  if (format === 'npz') writeWhole(path, await encodeSparseNpz(matrix));
  else if (format === 'mat') writeWhole(path, encodeSparseMat(matrix));
  else if (format === 'npy' || (format === 'csv' && isFull))
    await writeArrays(path, { A: denseArrayOf(matrix) });
  else writeWhole(path, sparseText(matrix, format));
}
