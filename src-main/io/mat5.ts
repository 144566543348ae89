/** MAT files of version 5, which MATLAB writes unless told -v7.3. */
import { inflateSync } from 'node:zlib';
import { formatBytes } from '../numerics/format.js';
import type { SparseMatrix } from '../numerics/linalg/sparse.js';
import { Vector } from '../numerics/linalg/vector.js';
import { fromCompressed, fromDense } from './assemble.js';
import { decodeNumbers } from './binary.js';
import { MAX_PIECE_BYTES, unpackingLimit } from './pieces.js';
import { guarding, refusing, type Refuse, type Variable } from './reading.js';

export const HEADER_BYTES = 128;
export const MAX_NESTING = 32;
export const MAX_VARIABLES = 100_000;
/** Where the SuiteSparse collection keeps the matrix. */
export const MAIN_VARIABLE = 'Problem.A';

export const TYPE = {
  int8: 1,
  int32: 5,
  uint32: 6,
  double: 9,
  int64: 12,
  matrix: 14,
  compressed: 15,
  utf16: 17,
};
export const CLASS = { cell: 1, struct: 2, char: 4, sparse: 5, double: 6, int64: 14, uint64: 15 };
export const FLAG = { logical: 0x200, complex: 0x800 };
const NUMBER_TYPES = new Map(
  Object.entries({
    1: 'i1',
    2: 'u1',
    3: 'i2',
    4: 'u2',
    5: 'i4',
    6: 'u4',
    7: 'f4',
    9: 'f8',
    12: 'i8',
    13: 'u8',
  }),
);

interface Element {
  readonly type: number;
  readonly bytes: Buffer;
}

/** 5 or 7.3, if it is a MAT file. */
export function matVersionOf(bytes: Buffer): 5 | 7.3 | undefined {
  const tail = bytes.toString('latin1', HEADER_BYTES - 4, HEADER_BYTES);
  if (tail === '\x00\x01IM' || tail === '\x01\x00MI') return 5;
  return tail === '\x00\x02IM' || tail === '\x02\x00MI' ? 7.3 : undefined;
}

class MatFile {
  readonly variables: Variable[] = [];
  private readonly little: boolean;
  private unpacked = 0;

  constructor(
    header: Buffer,
    private readonly name: string,
  ) {
    this.little = header.toString('latin1', HEADER_BYTES - 2, HEADER_BYTES) === 'IM';
  }

  /** An element of at most four bytes shares the word of its type with its length. */
  *elementsOf(bytes: Buffer): Generator<Element> {
    const wordAt = (offset: number): number =>
      this.little ? bytes.readUInt32LE(offset) : bytes.readUInt32BE(offset);
    for (let offset = 0; offset < bytes.length;) {
      const tag = wordAt(offset);
      const isSmall = tag > 0xffff;
      const [type, length, start] = isSmall
        ? [tag & 0xffff, tag >>> 16, offset + 4]
        : [tag, wordAt(offset + 4), offset + 8];
      if (start + length > bytes.length)
        throw new Error(
          `an element promises ${length} bytes, and ${bytes.length - start} are left`,
        );
      yield { type, bytes: bytes.subarray(start, start + length) };
      offset = isSmall
        ? offset + 8
        : start + (type === TYPE.compressed ? length : 8 * Math.ceil(length / 8));
    }
  }

  addTopLevel({ type, bytes }: Element): void {
    if (type === TYPE.matrix) this.add(bytes, undefined, 0);
    if (type !== TYPE.compressed) return;
    const inflated = inflateSync(bytes, {
      maxOutputLength: MAX_PIECE_BYTES,
      chunkSize: Math.max(1 << 12, Math.min(bytes.length, 1 << 24)),
    });
    this.unpacked += inflated.length;
    if (this.unpacked > unpackingLimit())
      throw refusing('mat', this.name)(
        'too-large',
        `it unpacks to more than ${formatBytes(unpackingLimit())}. Save only the variables that you need.`,
      );
    for (const inner of this.elementsOf(inflated))
      if (inner.type === TYPE.matrix) this.add(inner.bytes, undefined, 0);
  }

  private numbers({ type, bytes }: Element): Float64Array {
    const numbers = decodeNumbers(bytes, NUMBER_TYPES.get(String(type)) ?? '', this.little);
    if (numbers) return numbers;
    throw new Error(`numbers have the unknown type ${type}`);
  }

  /** Text, objects and functions are passed over. So is MATLAB's own data, which has no name. */
  private add(bytes: Buffer, path: string | undefined, depth: number): void {
    if (bytes.length === 0) return;
    if (depth > MAX_NESTING || this.variables.length >= MAX_VARIABLES)
      throw refusing('mat', this.name)(
        'too-deep',
        `it has more than ${MAX_NESTING} levels or ${MAX_VARIABLES} arrays. Save the matrix by itself.`,
      );
    const [flagged, sized, named, ...parts] = this.elementsOf(bytes);
    const [flags] = this.numbers(flagged);
    const sort = flags & 0xff;
    if (sort > CLASS.uint64) return;
    const [name, sizes] = [path ?? named.bytes.toString('latin1'), [...this.numbers(sized)]];
    const count = sizes.reduce((product, size) => product * size, 1);
    if (name === '' || count === 0) return;
    if (sort === CLASS.cell)
      parts.forEach((part, k) => {
        this.add(part.bytes, `${name}{${k + 1}}`, depth + 1);
      });
    else if (sort === CLASS.struct) this.addFields(name, count, parts, depth);
    else if (sort >= CLASS.sparse) {
      const refuse = refusing('mat', `${this.name}, variable ${name}`);
      const read: Variable['read'] = ({ keepsUndefined }) =>
        guarding(refuse, () => this.read(flags, sizes, parts, refuse, keepsUndefined));
      this.variables.push({ name, isScalar: count === 1, isMain: name === MAIN_VARIABLE, read });
    }
  }

  private addFields(
    name: string,
    count: number,
    [sized, named, ...values]: readonly Element[],
    depth: number,
  ): void {
    const [width] = this.numbers(sized);
    const fields = named.bytes.length / width;
    values.forEach(({ bytes }, k) => {
      const [field] = named.bytes
        .toString('latin1', (k % fields) * width, ((k % fields) + 1) * width)
        .split('\0');
      this.add(
        bytes,
        `${name}${count > 1 ? `(${Math.floor(k / fields) + 1})` : ''}.${field}`,
        depth + 1,
      );
    });
  }

  private valuesOf(flags: number, [real, imaginary]: readonly Element[]): Vector {
    const re = new Vector(this.numbers(real));
    if ((flags & FLAG.complex) === 0) return re;
    const im = new Vector(this.numbers(imaginary));
    if (im.length !== re.length) throw new Error('the real and imaginary parts differ in length');
    return Vector.fromParts(re, im);
  }

  private read(
    flags: number,
    sizes: readonly number[],
    parts: readonly Element[],
    refuse: Refuse,
    keepsUndefined?: boolean,
  ): SparseMatrix {
    const shape = matrixShape(sizes, refuse);
    if ((flags & 0xff) !== CLASS.sparse)
      return fromDense(shape, 'columns', this.valuesOf(flags, parts), refuse, keepsUndefined);
    const [indices, pointers] = [this.numbers(parts[0]), this.numbers(parts[1])];
    // MATLAB tags logical values as doubles but writes a byte for each. All that are stored are true.
    const values =
      (flags & FLAG.logical) === 0
        ? this.valuesOf(flags, parts.slice(2))
        : Vector.ones(indices.length);
    return fromCompressed(shape, 'columns', { pointers, indices, values }, refuse);
  }
}

export function matrixShape(sizes: readonly number[], refuse: Refuse): [number, number] {
  const [rows = 1, columns = 1, ...more] = sizes;
  if (more.every((size) => size === 1)) return [rows, columns];
  throw refuse('shape', `the array is ${sizes.join(' × ')}. Reshape it to two dimensions.`);
}

export function openMat5(bytes: Buffer, name: string): Variable[] {
  const file = new MatFile(bytes, name);
  guarding(refusing('mat', name), () => {
    for (const element of file.elementsOf(bytes.subarray(HEADER_BYTES))) file.addTopLevel(element);
  });
  return file.variables;
}
