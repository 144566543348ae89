/** Operations on vectors of samples, entry by entry. */
import type { Complex } from '../complex.js';
import { Vector } from './vector.js';

export function product(first: Vector, second: Vector): Vector {
  const complex = first.complex || second.complex;
  const [a, b] = [first.widened(complex).data, second.widened(complex).data];
  const result = new Float64Array(a.length);
  for (let k = 0; !complex && k < a.length; k++) result[k] = a[k] * b[k];
  for (let k = 0; complex && k < a.length; k += 2) {
    result[k] = a[k] * b[k] - a[k + 1] * b[k + 1];
    result[k + 1] = a[k] * b[k + 1] + a[k + 1] * b[k];
  }
  return new Vector(result, complex);
}

/** top_i/(bottom_i − shift), as a complex vector. */
export function shiftedQuotient(top: Vector, bottom: Vector, shift: Complex): Vector {
  const [a, b] = [top.toComplex().data, bottom.toComplex().data];
  const result = new Float64Array(a.length);
  for (let k = 0; k < a.length; k += 2) {
    // The square of the divisor itself could overflow.
    const shrink = 1 / (Math.abs(b[k] - shift.re) + Math.abs(b[k + 1] - shift.im));
    const re = (b[k] - shift.re) * shrink;
    const im = (b[k + 1] - shift.im) * shrink;
    const factor = shrink / (re * re + im * im);
    result[k] = (a[k] * re + a[k + 1] * im) * factor;
    result[k + 1] = (a[k + 1] * re - a[k] * im) * factor;
  }
  return new Vector(result, true);
}

/** Within this range a sum of two squares neither overflows nor underflows. */
const [LEAST_SAFE, GREATEST_SAFE] = [1e-150, 1e150];

/** An entry that is not a number counts as infinitely large, so that no maximum overlooks it. */
export function moduli({ data, complex, length }: Vector): Float64Array {
  const sizes = new Float64Array(length);
  for (let k = 0; k < length; k++) {
    let size = complex ? Math.sqrt(data[2 * k] ** 2 + data[2 * k + 1] ** 2) : Math.abs(data[k]);
    if (complex && !(size > LEAST_SAFE && size < GREATEST_SAFE))
      size = Math.hypot(data[2 * k], data[2 * k + 1]);
    sizes[k] = Number.isNaN(size) ? Infinity : size;
  }
  return sizes;
}

/** The largest modulus. */
export function maximumNorm(vector: Vector): number {
  const sizes = moduli(vector);
  let norm = 0;
  for (let k = 0; k < sizes.length; k++) norm = Math.max(norm, sizes[k]);
  return norm;
}

export function picked({ data, complex }: Vector, indices: readonly number[]): Vector {
  const width = complex ? 2 : 1;
  const result = new Float64Array(width * indices.length);
  for (let k = 0; k < indices.length; k++) {
    result[width * k] = data[width * indices[k]];
    if (complex) result[2 * k + 1] = data[2 * indices[k] + 1];
  }
  return new Vector(result, complex);
}

export function reals(values: ArrayLike<number>): Vector {
  return new Vector(Float64Array.from(values));
}
