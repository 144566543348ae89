/** Writes a matrix in the format that the name of the file asks for. */
import { extname } from 'node:path';
import { InputError } from '../numerics/errors.js';
import { formatShape } from '../numerics/linalg/shapes.js';
import type { SparseMatrix } from '../numerics/linalg/sparse.js';
import { writeWhole } from './files.js';
import { encodeNpy } from './npy.js';

const LINES_PER_PIECE = 50_000;
const MAX_DENSE_ENTRIES = 2 ** 27;

/** The shortest text that reads back as the same double. */
export function exactly(value: number): string {
  return Object.is(value, -0) ? '-0' : String(value);
}

function* encodeMatrixMarket(matrix: SparseMatrix): Generator<string> {
  const { rows, complex } = matrix;
  const { starts, columns, values } = matrix.compressedRows();
  yield `%%MatrixMarket matrix coordinate ${complex ? 'complex' : 'real'} general\n${rows} ${matrix.columns} ${matrix.entries}\n`;
  let piece = '';
  for (let row = 0; row < rows; row++) {
    for (let k = starts[row]; k < starts[row + 1]; k++) {
      const value = complex
        ? `${exactly(values[2 * k])} ${exactly(values[2 * k + 1])}`
        : exactly(values[k]);
      piece += `${row + 1} ${columns[k] + 1} ${value}\n`;
      if (k % LINES_PER_PIECE !== 0) continue;
      yield piece;
      piece = '';
    }
  }
  yield piece;
}

export function writeMatrixFile(path: string, matrix: SparseMatrix): void {
  if (extname(path).toLowerCase() !== '.npy') {
    writeWhole(path, encodeMatrixMarket(matrix));
    return;
  }
  if (matrix.rows * matrix.columns > MAX_DENSE_ENTRIES)
    throw new InputError(
      'file/too-large',
      `A ${formatShape(matrix)} matrix is too large for a dense format. Save it as .mtx.`,
    );
  const { data, complex } = matrix.toDense().transposed().entries;
  writeWhole(
    path,
    encodeNpy({
      type: complex ? 'complex128' : 'float64',
      shape: [matrix.rows, matrix.columns],
      data,
    }),
  );
}
