import { MatrixFile } from '../../src-main/io/matrix-file.js';
import { range } from './plain.js';
import { scratchFolder } from './running.js';

/** A complex entry is a pair. */
export function entriesByRow(matrix) {
  const dense = matrix.toDense();
  const entry = ({ re, im }) => (im === 0 ? re + 0 : [re + 0, im]);
  return range(dense.rows).map((i) => range(dense.columns).map((j) => entry(dense.at(i, j))));
}

export async function readFile(path, options = {}) {
  const notes = [];
  const matrix = (await MatrixFile.open(path)).read({
    role: 'any',
    note: (text) => notes.push(text),
    ...options,
  });
  return Object.assign(matrix, { notes });
}

export function readContent(content, options) {
  return readFile(scratchFolder().write('data', content), options);
}

export async function rowsIn(content, options) {
  return entriesByRow(await readContent(content, options));
}
