/** What a one-step method provides, and the arithmetic that all of them share. */
import { EPSILON } from '../rounding.js';

/** Doubles below this lose digits, so errors below it are not pursued. */
export const UNDERFLOW = 1e-300;
/** Steps do not control errors near underflow, so a solution below this counts as zero. */
export const NEGLIGIBLE = 1e-280;
/** A sum of squares outside this range may have underflowed or overflowed. */
const SAFE_SQUARES = [1e-280, 1e280];

export interface Trial {
  /** Relative to what is allowed, so the step is good up to 1. NaN if it has no finite result. */
  readonly error: number;
  /** The length of the step to try next. */
  readonly next: number;
}

export interface Stepper {
  readonly method: string;
  /** Where the latest attempt ends. It is overwritten by the next. */
  readonly candidate: Float64Array;
  /** Begins at a copy of `state`, and returns the length of the step to try first. */
  restart(time: number, state: Float64Array, longest: number): number;
  attempt(time: number, end: number): Trial;
  /** A new array with the state at this share of the latest attempt. */
  within(share: number): Float64Array;
  /** The next attempt begins where the latest one ends. */
  accept(): void;
  free?(): void;
}

/** A shorter step is lost in the rounding of the time. */
export function shortestStep(time: number): number {
  return Math.max(4 * EPSILON * time, UNDERFLOW);
}

/** The 2-norm of a part of a state. A call of the kernels would cost more than a small step. */
export function normOf(state: Float64Array, start = 0, end = state.length): number {
  if (end - start === 1) return Math.abs(state[start]);
  let sum = 0;
  for (let k = start; k < end; k++) sum += state[k] * state[k];
  if (sum > SAFE_SQUARES[0] && sum < SAFE_SQUARES[1]) return Math.sqrt(sum);
  let norm = 0;
  for (let k = start; k < end; k++) if (state[k] !== 0) norm = Math.hypot(norm, state[k]);
  return norm;
}

/** Sets `out` to base + scale·Σ weights[j]·vectors[j], and returns it. */
export function combine(
  out: Float64Array,
  base: Float64Array | undefined,
  scale: number,
  weights: readonly number[],
  vectors: readonly Float64Array[],
): Float64Array {
  const { length } = out;
  for (let k = 0; k < length; k++) out[k] = 0;
  for (let j = 0; j < weights.length; j++) {
    const weight = scale * weights[j];
    const vector = vectors[j];
    if (weight !== 0) for (let k = 0; k < length; k++) out[k] += weight * vector[k];
  }
  // The base comes last, so that the small terms are rounded to its size only once.
  if (base) for (let k = 0; k < length; k++) out[k] += base[k];
  return out;
}
