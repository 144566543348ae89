/** The spacing of doubles at 1. */
export const EPSILON = Number.EPSILON;

/** The largest relative error of one rounding. */
export const ROUNDOFF = Number.EPSILON / 2;

/** The exponent of a power of two near `size`. Scaling by such a power is exact. */
export function binaryExponent(size: number): number {
  return Math.max(-1022, Math.min(1022, Math.round(Math.log2(size))));
}

/** The largest of many numbers, or NaN if one of them is. `Math.max(...)` overflows the stack. */
export function largest(values: Iterable<number>): number {
  let result = -Infinity;
  for (const value of values) result = Math.max(result, value);
  return result;
}

export function smallest(values: Iterable<number>): number {
  let result = Infinity;
  for (const value of values) result = Math.min(result, value);
  return result;
}
