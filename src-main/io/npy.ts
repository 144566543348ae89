/** NumPy's .npy format, versions 1 to 3. */
import { InputError } from '../numerics/errors.js';
import { formatCount } from '../numerics/format.js';
import { DenseMatrix } from '../numerics/linalg/dense.js';
import { Vector } from '../numerics/linalg/vector.js';

/** An array in C order. Complex numbers are pairs of doubles. */
export type NumericArray =
  | {
      readonly type: 'float64' | 'complex128';
      readonly shape: readonly number[];
      readonly data: Float64Array;
    }
  | { readonly type: 'int64'; readonly shape: readonly number[]; readonly data: BigInt64Array };

const MAGIC = Buffer.from('\x93NUMPY', 'latin1');
const ALIGNMENT = 64;
const DESCRIPTORS = { float64: '<f8', complex128: '<c16', int64: '<i8' };

type Read = (view: DataView, offset: number, little: boolean) => number;

function readHalf(view: DataView, offset: number, little: boolean): number {
  const bits = view.getUint16(offset, little);
  const [exponent, fraction] = [(bits >> 10) & 31, (bits & 1023) / 1024];
  if (exponent === 31) return NaN;
  const size = exponent === 0 ? fraction * 2 ** -14 : (1 + fraction) * 2 ** (exponent - 15);
  return bits >> 15 ? -size : size;
}

const READERS = new Map(
  Object.entries<Read>({
    b1: (view, offset) => Number(view.getUint8(offset) !== 0),
    i1: (view, offset) => view.getInt8(offset),
    u1: (view, offset) => view.getUint8(offset),
    i2: (view, offset, little) => view.getInt16(offset, little),
    u2: (view, offset, little) => view.getUint16(offset, little),
    i4: (view, offset, little) => view.getInt32(offset, little),
    u4: (view, offset, little) => view.getUint32(offset, little),
    i8: (view, offset, little) => Number(view.getBigInt64(offset, little)),
    u8: (view, offset, little) => Number(view.getBigUint64(offset, little)),
    f2: readHalf,
    f4: (view, offset, little) => view.getFloat32(offset, little),
    f8: (view, offset, little) => view.getFloat64(offset, little),
  }),
);

export function isNpy(bytes: Buffer): boolean {
  return bytes.subarray(0, MAGIC.length).equals(MAGIC);
}

/** A one-dimensional array becomes a column. `name` stands for the file in messages. */
export function readNpy(bytes: Buffer, name: string): DenseMatrix {
  const refuse = (code: string, message: string): InputError =>
    new InputError(`npy/${code}`, `${name}: ${message}`);
  const header = readHeader(bytes);
  if (!header)
    throw refuse(
      'header',
      'the header is damaged, or describes a structured array. Save a plain array with numpy.save.',
    );
  const { descriptor, shape, isFortran, dataStart } = header;

  const complex = descriptor[1] === 'c';
  const width = Number(descriptor.slice(2)) / (complex ? 2 : 1);
  const read = READERS.get(`${complex ? 'f' : descriptor[1]}${width}`);
  if (!read) {
    const what =
      descriptor[1] === 'O'
        ? 'pickled objects, which are never loaded'
        : `the type ${descriptor}, which is not supported`;
    throw refuse(
      'type',
      `the array holds ${what}. Save numbers, for instance with astype(float), or write a sparse matrix with scipy.io.mmwrite.`,
    );
  }
  const [rows = 1, columns = 1] = shape;
  if (shape.length > 2 || rows * columns === 0) {
    throw refuse(
      'shape',
      `the array has shape (${shape.join(', ')}). Save one or two dimensions, with at least one entry.`,
    );
  }
  const count = rows * columns * (complex ? 2 : 1);
  if (bytes.length - dataStart !== count * width) {
    throw refuse(
      'length',
      `the header promises ${formatCount(count * width)} bytes of data, but there are ${formatCount(bytes.length - dataStart)}. Check that the file was copied whole, and holds one array.`,
    );
  }

  const view = new DataView(bytes.buffer, bytes.byteOffset + dataStart, count * width);
  const data = new Float64Array(count);
  const parts = complex ? 2 : 1;
  for (let k = 0; k < count; k++) {
    const entry = Math.floor(k / parts);
    const index = isFortran ? entry : (entry % columns) * rows + Math.floor(entry / columns);
    const value = read(view, k * width, !descriptor.startsWith('>'));
    if (!Number.isFinite(value)) {
      throw refuse(
        'not-finite',
        `the entry in row ${(index % rows) + 1}, column ${Math.floor(index / rows) + 1} is not a finite number. Replace it.`,
      );
    }
    data[index * parts + (k % parts)] = value;
  }
  return new DenseMatrix(rows, new Vector(data, complex));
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
  const tuple = shape.length === 1 ? `${shape[0]},` : shape.join(', ');
  const text = `{'descr': '${DESCRIPTORS[type]}', 'fortran_order': False, 'shape': (${tuple}), }`;
  const PREFIX = 10;
  const header = Buffer.alloc(Math.ceil((PREFIX + text.length + 1) / ALIGNMENT) * ALIGNMENT, ' ');
  header.set([...MAGIC, 1, 0]);
  header.writeUInt16LE(header.length - PREFIX, 8);
  header.write(text, PREFIX);
  header.write('\n', header.length - 1);
  return [header, new Uint8Array(data.buffer, data.byteOffset, data.byteLength)];
}
