/** Numbers of any machine type, as doubles. */

type Read = (view: DataView, offset: number, little: boolean) => number;

function readHalf(view: DataView, offset: number, little: boolean): number {
  const bits = view.getUint16(offset, little);
  const [exponent, fraction] = [(bits >> 10) & 31, (bits & 1023) / 1024];
  if (exponent === 31) return NaN;
  const size = exponent === 0 ? fraction * 2 ** -14 : (1 + fraction) * 2 ** (exponent - 15);
  return bits >> 15 ? -size : size;
}

/** The 80 bits of x86, padded to 128. Its leading bit is explicit, which tells it from a quadruple. */
function readExtended(view: DataView, offset: number, little: boolean): number {
  const top = view.getUint16(offset + (little ? 8 : 6), little);
  const mantissa = Number(view.getBigUint64(offset + (little ? 0 : 8), little)) / 2 ** 63;
  const exponent = (top & 0x7fff) - 16383;
  if (exponent === -16383) return 0;
  const size = mantissa < 1 ? NaN : mantissa * 2 ** exponent;
  return top >> 15 ? -size : size;
}

/** By NumPy's names: a letter for the sort, and the width in bytes. */
const READERS = new Map(
  Object.entries<Read>({
    b1: (view, offset) => Number(view.getUint8(offset) !== 0),
    i1: (view, offset) => view.getInt8(offset),
    u1: (view, offset) => view.getUint8(offset),
    i2: (view, offset, little) => view.getInt16(offset, little),
    u2: (view, offset, little) => view.getUint16(offset, little),
    i4: (view, offset, little) => view.getInt32(offset, little),
    u4: (view, offset, little) => view.getUint32(offset, little),
    i8: (view, offset, little) =>
      view.getInt32(offset + (little ? 4 : 0), little) * 2 ** 32 +
      view.getUint32(offset + (little ? 0 : 4), little),
    u8: (view, offset, little) =>
      view.getUint32(offset + (little ? 4 : 0), little) * 2 ** 32 +
      view.getUint32(offset + (little ? 0 : 4), little),
    f2: readHalf,
    f4: (view, offset, little) => view.getFloat32(offset, little),
    f8: (view, offset, little) => view.getFloat64(offset, little),
    f16: readExtended,
  }),
);

/** The usual types, which a typed array converts in one call. Every machine that we run on is little-endian. */
const ARRAYS = new Map<string, new (buffer: ArrayBuffer) => ArrayLike<number>>([
  ['i4', Int32Array],
  ['u4', Uint32Array],
  ['f4', Float32Array],
  ['f8', Float64Array],
]);

/** Nothing if the type is not known. */
export function decodeNumbers(
  bytes: Uint8Array,
  type: string,
  little: boolean,
): Float64Array | undefined {
  const read = READERS.get(type);
  if (!read) return undefined;
  const width = Number(type.slice(1));
  const count = Math.floor(bytes.length / width);
  const Usual = little && ARRAYS.get(type);
  if (Usual) {
    const aligned = new Usual(new Uint8Array(bytes.subarray(0, count * width)).buffer);
    return aligned instanceof Float64Array ? aligned : new Float64Array(aligned);
  }
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  const numbers = new Float64Array(count);
  for (let k = 0; k < numbers.length; k++) numbers[k] = read(view, k * width, little);
  return numbers;
}

export function bytesOf({ buffer, byteOffset, byteLength }: ArrayBufferView): Buffer {
  return Buffer.from(buffer, byteOffset, byteLength);
}
