/** Sparse matrices as scipy.sparse.save_npz lays them out in a ZIP archive. */
import { Readable } from 'node:stream';
import { ZipFile } from 'yazl';
import type { SparseMatrix } from '../numerics/linalg/sparse.js';
import { Vector } from '../numerics/linalg/vector.js';
import { checkSize, expandPointers, fromCompressed, fromTriplets, type Shape } from './assemble.js';
import { decodeNpy, decodeNpyWord, encodeNpy, encodeRaw, type NpyContents } from './npy.js';
import { refusing, type Refuse } from './reading.js';

type Members = ReadonlyMap<string, Buffer>;
type Member = (name: string) => NpyContents;

/** Keeps the places and values for which `placeOf` gives a place, unless the value is zero. */
function fromPadded(
  shape: Shape,
  values: Vector,
  placeOf: (k: number) => Shape | undefined,
  refuse: Refuse,
): SparseMatrix {
  const [rows, columns] = [new Float64Array(values.length), new Float64Array(values.length)];
  const kept = Vector.zeros(values.length, values.complex);
  let count = 0;
  for (let k = 0; k < values.length; k++) {
    const place = values.at(k).isZero ? undefined : placeOf(k);
    if (!place) continue;
    [rows[count], columns[count]] = place;
    kept.set(count++, values.at(k));
  }
  return fromTriplets(
    shape,
    rows.subarray(0, count),
    columns.subarray(0, count),
    kept.view(0, count),
    refuse,
  );
}

/** The indices of entry k of an array. */
function indicesOf({ shape, isFortran }: NpyContents, k: number): number[] {
  const sizes = isFortran ? shape : shape.toReversed();
  const indices = sizes.map(
    (size, axis) => Math.floor(k / sizes.slice(0, axis).reduce((a, b) => a * b, 1)) % size,
  );
  return isFortran ? indices : indices.reverse();
}

function fromDiagonals(shape: Shape, member: Member, refuse: Refuse): SparseMatrix {
  const [data, offsets] = [member('data'), member('offsets').values.data];
  const placeOf = (k: number): Shape | undefined => {
    const [diagonal, column] = indicesOf(data, k);
    const row = column - offsets[diagonal];
    return row < 0 || row >= shape[0] || column >= shape[1] ? undefined : [row, column];
  };
  return fromPadded(shape, data.values, placeOf, refuse);
}

function fromBlocks(shape: Shape, member: Member, refuse: Refuse): SparseMatrix {
  const [data, indices] = [member('data'), member('indices').values.data];
  const [, height, width] = data.shape;
  const lines = expandPointers(
    member('indptr').values.data,
    shape[0] / height,
    indices.length,
    refuse,
  );
  const placeOf = (k: number): Shape => {
    const [block, i, j] = indicesOf(data, k);
    return [lines[block] * height + i, indices[block] * width + j];
  };
  return fromPadded(shape, data.values, placeOf, refuse);
}

export function sparseFormatOf(members: Members): string | undefined {
  const format = members.get('format.npy');
  return format && members.has('shape.npy') ? decodeNpyWord(format) : undefined;
}

export function readSparseNpz(members: Members, name: string): SparseMatrix {
  const refuse = refusing('npz', name);
  const member: Member = (key) => {
    const bytes = members.get(`${key}.npy`);
    if (bytes) return decodeNpy(bytes, refusing('npz', `${name}, ${key}`));
    throw refuse(
      'missing',
      `the sparse matrix lacks its array "${key}". Save it again with scipy.sparse.save_npz.`,
    );
  };
  const numbers = (key: string): Float64Array => member(key).values.data;
  const [format, sizes] = [sparseFormatOf(members), numbers('shape')];
  if (sizes.length !== 2)
    throw refuse('shape', `the sparse array has ${sizes.length} dimensions. Reshape it to two.`);
  const shape = [sizes[0], sizes[1]] as const;
  checkSize(shape, 0, refuse);
  if (format === 'coo')
    return fromTriplets(shape, numbers('row'), numbers('col'), member('data').values, refuse);
  if (format === 'dia') return fromDiagonals(shape, member, refuse);
  if (format === 'bsr') return fromBlocks(shape, member, refuse);
  if (format !== 'csr' && format !== 'csc')
    throw refuse(
      'format',
      `the sparse format "${String(format)}" is not known. Convert the matrix with tocsr().`,
    );
  const arrays = {
    pointers: numbers('indptr'),
    indices: numbers('indices'),
    values: member('data').values,
  };
  return fromCompressed(shape, format === 'csr' ? 'rows' : 'columns', arrays, refuse);
}

/** Each member is the pieces of a .npy file. */
export async function encodeNpz(
  members: Readonly<Record<string, readonly Uint8Array[]>>,
): Promise<Uint8Array[]> {
  const zip = new ZipFile();
  for (const [name, pieces] of Object.entries(members))
    zip.addReadStream(Readable.from(pieces), `${name}.npy`, {
      compress: true,
      mtime: new Date(2000, 0),
    });
  zip.end();
  const pieces: Uint8Array[] = [];
  for await (const piece of zip.outputStream) pieces.push(piece as Buffer);
  return pieces;
}

export function encodeSparseNpz(matrix: SparseMatrix): Promise<Uint8Array[]> {
  const { starts, columns, values } = matrix.compressedRows();
  return encodeNpz({
    indices: encodeRaw('<i4', [columns.length], columns),
    indptr: encodeRaw('<i4', [starts.length], starts),
    format: encodeRaw('|S3', [], Buffer.from('csr')),
    shape: encodeRaw('<i4', [2], Int32Array.of(matrix.rows, matrix.columns)),
    data: encodeNpy({
      type: matrix.complex ? 'complex128' : 'float64',
      shape: [columns.length],
      data: values,
    }),
  });
}
