/** Reads a matrix or vector from a file, recognising the format by its content. */
import { InputError } from '../numerics/errors.js';
import { SparseMatrix } from '../numerics/linalg/sparse.js';
import { readBytes } from './files.js';
import { isMatrixMarket, readMatrixMarket } from './matrix-market.js';
import { isNpy, readNpy } from './npy.js';
import { narrowText } from './text.js';

const OTHER_FORMATS = [
  { start: '\x1f\x8b', advice: 'is compressed with gzip. Unpack it first' },
  {
    start: 'PK\x03\x04',
    advice: 'is a ZIP or .npz archive. Write the matrix with scipy.io.mmwrite or numpy.save',
  },
  {
    start: 'MATLAB',
    advice: 'is a MAT file. Write the matrix as Matrix Market, for instance with mmwrite',
  },
];

export function readMatrixFile(path: string): SparseMatrix {
  const bytes = readBytes(path);
  if (isNpy(bytes)) return SparseMatrix.fromDense(readNpy(bytes, path));
  const text = narrowText(bytes);
  if (isMatrixMarket(text)) return readMatrixMarket(text, path);

  const opening = bytes.toString('latin1', 0, 8);
  const advice =
    OTHER_FORMATS.find(({ start }) => opening.startsWith(start))?.advice ??
    `${bytes.length === 0 ? 'is empty' : 'is neither Matrix Market nor .npy'}. A Matrix Market file has on line 1 a banner such as "%%MatrixMarket matrix coordinate real general"`;
  throw new InputError('file/unknown-format', `${path} ${advice}.`);
}
