/** Writes MAT files of version 5, compressed. */
import { deflateSync } from 'node:zlib';
import { InputError } from '../numerics/errors.js';
import type { SparseMatrix } from '../numerics/linalg/sparse.js';
import { Vector } from '../numerics/linalg/vector.js';
import { bytesOf } from './binary.js';
import { CLASS, FLAG, HEADER_BYTES, TYPE } from './mat5.js';
import { textsOf, type NumericArray } from './npy.js';
import { MAX_PIECE_BYTES } from './pieces.js';

function element(type: number, ...data: readonly ArrayBufferView[]): Buffer[] {
  const length = data.reduce((sum, { byteLength }) => sum + byteLength, 0);
  if (length > MAX_PIECE_BYTES - 16)
    throw new InputError(
      'mat/too-large',
      'A variable of a MAT file holds at most 2 GiB. Save it as .npz or .mtx.',
    );
  const padding = type === TYPE.compressed ? 0 : (8 - (length % 8)) % 8;
  return [Uint32Array.of(type, length), ...data, Buffer.alloc(padding)].map(bytesOf);
}

function array(
  name: string,
  [flags, room = 0]: readonly number[],
  sizes: readonly number[],
  parts: readonly Buffer[],
): Buffer[] {
  return element(
    TYPE.matrix,
    ...element(TYPE.uint32, Uint32Array.of(flags, room)),
    ...element(TYPE.int32, Int32Array.from(sizes)),
    ...element(TYPE.int8, Buffer.from(name, 'latin1')),
    ...parts,
  );
}

function doubles(values: Vector): Buffer[] {
  const parts = values.complex ? [values.realPart(), values.imaginaryPart()] : [values];
  return parts.flatMap(({ data }) => element(TYPE.double, data));
}

/** For each entry in MATLAB's order, in which the first index varies fastest, its place in C order. */
function columnOrder(shape: readonly number[]): Uint32Array {
  const count = shape.reduce((product, size) => product * size, 1);
  return new Uint32Array(count).map((_, k) => {
    let [rest, place] = [k, 0];
    for (const size of shape) {
      place = place * size + (rest % size);
      rest = Math.floor(rest / size);
    }
    return place;
  });
}

function denseArray(name: string, source: NumericArray): Buffer[] {
  if (source.type === 'text') {
    const texts = textsOf(source);
    const cells = texts.map((text) =>
      Buffer.concat(
        array(
          '',
          [CLASS.char],
          [1, text.length],
          element(TYPE.utf16, Buffer.from(text, 'utf16le')),
        ),
      ),
    );
    return array(name, [CLASS.cell], [texts.length, 1], [Buffer.concat(cells)]);
  }
  const [sizes, order] = [
    source.shape.length < 2 ? [...source.shape, 1] : source.shape,
    columnOrder(source.shape),
  ];
  if (source.type === 'int64')
    return array(
      name,
      [CLASS.int64],
      sizes,
      element(
        TYPE.int64,
        source.data.map((_, k) => source.data[order[k]]),
      ),
    );
  const complex = source.type === 'complex128';
  const data = source.data.map(
    (_, k) => source.data[complex ? 2 * order[k >> 1] + (k & 1) : order[k]],
  );
  return array(
    name,
    [CLASS.double | (complex ? FLAG.complex : 0)],
    sizes,
    doubles(new Vector(data, complex)),
  );
}

function file(variables: readonly Buffer[][]): Buffer[] {
  const header = Buffer.alloc(HEADER_BYTES, ' ');
  header.write('MATLAB 5.0 MAT-file, written by Resolvent');
  header.write('\x00\x01IM', HEADER_BYTES - 4, 'latin1');
  return [
    header,
    ...variables.flatMap((pieces) =>
      element(TYPE.compressed, deflateSync(Buffer.concat(pieces), { level: 1 })),
    ),
  ];
}

export function encodeMat(arrays: Readonly<Record<string, NumericArray>>): Buffer[] {
  return file(Object.entries(arrays).map(([name, source]) => denseArray(name, source)));
}

/** As the sparse variable A. */
export function encodeSparseMat(matrix: SparseMatrix): Buffer[] {
  const adjoint = matrix.adjoint();
  const { starts, columns, values } = adjoint.compressedRows();
  adjoint.free();
  const flags = [CLASS.sparse | (matrix.complex ? FLAG.complex : 0), Math.max(1, columns.length)];
  const parts = [
    ...element(TYPE.int32, columns),
    ...element(TYPE.int32, starts),
    ...doubles(new Vector(values, matrix.complex).conjugate()),
  ];
  return file([array('A', flags, [matrix.rows, matrix.columns], parts)]);
}
