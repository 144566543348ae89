/** NumPy's .npy format, versions 1 to 3. */
import { formatCount } from '../numerics/format.js';
import type { SparseMatrix } from '../numerics/linalg/sparse.js';
import { Vector } from '../numerics/linalg/vector.js';
import { fromDense } from './assemble.js';
import { bytesOf, decodeNumbers } from './binary.js';
import { refusing, type Refuse } from './reading.js';

/** An array in C order. Complex numbers are pairs of doubles. */
export type NumericArray =
  | {
      readonly type: 'float64' | 'complex128';
      readonly shape: readonly number[];
      readonly data: Float64Array;
    }
  | { readonly type: 'int64'; readonly shape: readonly number[]; readonly data: BigInt64Array }
  /** Strings as code points. The last axis runs along each, and is padded with zeros. */
  | { readonly type: 'text'; readonly shape: readonly number[]; readonly data: Uint32Array };

const MAGIC = Buffer.from('\x93NUMPY', 'latin1');
const ALIGNMENT = 64;
const DESCRIPTORS = { float64: '<f8', complex128: '<c16', int64: '<i8' };

export function isNpy(bytes: Buffer): boolean {
  return bytes.subarray(0, MAGIC.length).equals(MAGIC);
}

export interface NpyContents {
  readonly shape: readonly number[];
  readonly isFortran: boolean;
  readonly values: Vector;
}

export function decodeNpy(bytes: Buffer, refuse: Refuse): NpyContents {
  const header = readHeader(bytes);
  if (!header)
    throw refuse(
      'header',
      'the header is damaged, or describes a structured array. Save a plain array with numpy.save.',
    );
  const { descriptor, shape, isFortran, dataStart } = header;
  const complex = descriptor[1] === 'c';
  const type = complex ? `f${Number(descriptor.slice(2)) / 2}` : descriptor.slice(1);
  const data = decodeNumbers(bytes.subarray(dataStart), type, !descriptor.startsWith('>'));
  if (!data) {
    const what =
      descriptor[1] === 'O'
        ? 'pickled objects, which are never loaded'
        : `the type ${descriptor}, which is not numeric`;
    throw refuse(
      'type',
      `the array holds ${what}. Save numbers, for instance with astype(float), or a sparse matrix with scipy.sparse.save_npz.`,
    );
  }
  const promised = shape.reduce((product, size) => product * size, Number(descriptor.slice(2)));
  if (bytes.length - dataStart !== promised) {
    throw refuse(
      'length',
      `the header promises ${formatCount(promised)} bytes of data, but there are ${formatCount(bytes.length - dataStart)}. Check that the file was copied whole, and holds one array.`,
    );
  }
  return { shape, isFortran, values: new Vector(data, complex) };
}

/** A one-dimensional array becomes a column. `name` stands for the file in messages. */
export function readNpy(bytes: Buffer, name: string, keepsUndefined = false): SparseMatrix {
  const refuse = refusing('npy', name);
  const { shape, isFortran, values } = decodeNpy(bytes, refuse);
  const [rows = 1, columns = 1] = shape;
  if (shape.length > 2 || values.length === 0)
    throw refuse(
      'shape',
      `the array has shape (${shape.join(', ')}). Save one or two dimensions, with at least one entry.`,
    );
  return fromDense([rows, columns], isFortran ? 'columns' : 'rows', values, refuse, keepsUndefined);
}

export function isNpyScalar(bytes: Buffer): boolean {
  return readHeader(bytes)?.shape.length === 0;
}

/** The value of an array that holds one short ASCII string, as bytes or as Unicode. */
export function decodeNpyWord(bytes: Buffer): string | undefined {
  const header = readHeader(bytes);
  if (!header || !'SU'.includes(header.descriptor[1])) return undefined;
  return bytes.toString('latin1', header.dataStart, header.dataStart + 100).replaceAll('\0', '');
}

function readHeader(
  bytes: Buffer,
): { descriptor: string; shape: number[]; isFortran: boolean; dataStart: number } | undefined {
  const MAX_HEADER_BYTES = 1 << 16;
  const textStart = bytes[6] === 1 ? 10 : 12;
  if (bytes.length < textStart) return undefined;
  const length = bytes.readUIntLE(8, textStart - 8);
  if (length > MAX_HEADER_BYTES || textStart + length > bytes.length) return undefined;
  const text = bytes.toString('latin1', textStart, textStart + length);
  const descriptor = /['"]descr['"]\s*:\s*['"]([<>|=]\w+)/.exec(text)?.[1];
  const order = /['"]fortran_order['"]\s*:\s*(True|False)/.exec(text)?.[1];
  const sizes = /['"]shape['"]\s*:\s*\(([\d\s,L]*)\)/.exec(text)?.[1];
  if (descriptor === undefined || order === undefined || sizes === undefined) return undefined;
  return {
    descriptor,
    shape: (sizes.match(/\d+/g) ?? []).map(Number),
    isFortran: order === 'True',
    dataStart: textStart + length,
  };
}

/** The header and the data of a .npy file. */
export function encodeNpy({ type, shape, data }: NumericArray): Uint8Array[] {
  if (type === 'text') return encodeRaw(`<U${shape[shape.length - 1]}`, shape.slice(0, -1), data);
  return encodeRaw(DESCRIPTORS[type], shape, data);
}

export function encodeRaw(
  descriptor: string,
  shape: readonly number[],
  data: ArrayBufferView,
): Uint8Array[] {
  const tuple = shape.length === 1 ? `${shape[0]},` : shape.join(', ');
  const text = `{'descr': '${descriptor}', 'fortran_order': False, 'shape': (${tuple}), }`;
  const PREFIX = 10;
  const header = Buffer.alloc(Math.ceil((PREFIX + text.length + 1) / ALIGNMENT) * ALIGNMENT, ' ');
  header.set([...MAGIC, 1, 0]);
  header.writeUInt16LE(header.length - PREFIX, 8);
  header.write(text, PREFIX);
  header.write('\n', header.length - 1);
  return [header, bytesOf(data)];
}

export function textArray(texts: readonly string[]): NumericArray {
  const width = texts.reduce((longest, text) => Math.max(longest, text.length), 1);
  const data = new Uint32Array(texts.length * width);
  texts.forEach((text, k) => {
    data.set(
      Array.from(text, (character) => character.codePointAt(0) ?? 0),
      k * width,
    );
  });
  return { type: 'text', shape: [texts.length, width], data };
}

export function textsOf({
  shape: [count, width],
  data,
}: Extract<NumericArray, { type: 'text' }>): string[] {
  return Array.from({ length: count }, (_, k) =>
    String.fromCodePoint(...data.subarray(k * width, (k + 1) * width).filter(Boolean)),
  );
}
