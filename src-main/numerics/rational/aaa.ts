/** The AAA algorithm (Nakatsukasa, Sète and Trefethen, "The AAA algorithm for rational approximation", 2018). */
import type { Complex } from '../complex.js';
import { leastDirection } from '../linalg/decompositions.js';
import { DenseMatrix } from '../linalg/dense.js';
import { maximumNorm, moduli, picked, shiftedQuotient } from '../linalg/entrywise.js';
import { native } from '../linalg/native.js';
import { Vector } from '../linalg/vector.js';
import { Barycentric } from './barycentric.js';

/** A pole that changes no sample by more than this share of the largest value is spurious. */
const NEGLIGIBLE = 1e-13;

export interface AaaStep {
  readonly fit: Barycentric;
  /** The largest absolute error at the samples. */
  readonly error: number;
  /** The samples that the fit interpolates. */
  readonly chosen: readonly number[];
}

function indexOfLargest(values: Float64Array): number {
  let best = 0;
  for (let k = 1; k < values.length; k++) if (values[k] > values[best]) best = k;
  return best;
}

function without({ data, complex }: Vector, indices: readonly number[]): Float64Array {
  const width = complex ? 2 : 1;
  const rest = new Float64Array(data.length - width * indices.length);
  let start = 0;
  for (const [skipped, end] of [...indices.toSorted((a, b) => a - b), Infinity].entries()) {
    rest.set(data.subarray(width * start, width * end), width * (start - skipped));
    start = end + 1;
  }
  return rest;
}

/** The fit through the chosen samples with the least linearised error at the others. */
function through(
  points: Vector,
  values: Vector,
  chosen: readonly number[],
): AaaStep & { readonly errors: Float64Array } {
  const complex = points.complex || values.complex;
  const [z, f] = [points.widened(complex), values.widened(complex)];
  const [support, heights] = [picked(z, chosen), picked(f, chosen)];
  const others = [without(z, chosen), without(f, chosen)];
  const triangle = native.loewnerTriangle(complex, ...others, support.data, heights.data);
  const weights = leastDirection(new DenseMatrix(chosen.length, new Vector(triangle, complex)));
  const kept = [...chosen.keys()].filter((j) => !weights.at(j).isZero);
  const keptOf = (vector: Vector): Complex[] => picked(vector, kept).toArray();
  const fit = new Barycentric(keptOf(support), keptOf(heights), keptOf(weights));
  const errors = moduli(fit.valuesAt(z).minus(f));
  return { fit, chosen, errors, error: errors[indexOfLargest(errors)] };
}

/**
 * Yields fits of degree 0, 1, 2 and so on, for as long as the samples determine them. The points are
 * distinct, and the values finite.
 */
export function* aaa(points: Vector, values: Vector): Generator<AaaStep, void> {
  const { length } = points;
  let errors = moduli(values.plus(Vector.ones(length), values.sum().scale(-1 / length)));
  let chosen: readonly number[] = [];
  while (chosen.length === 0 || 2 * (chosen.length + 1) <= length + 1) {
    for (const index of chosen) errors[index] = -1;
    chosen = [...chosen, indexOfLargest(errors)];
    const step = through(points, values, chosen);
    ({ errors } = step);
    yield { fit: step.fit, error: step.error, chosen };
    if (step.error === 0) return;
  }
}

/** Drops the support point nearest to each pole that a zero cancels, and fits again. */
export function cleanedUp(points: Vector, values: Vector, step: AaaStep): AaaStep {
  const [residues, ones] = [step.fit.residues(), Vector.ones(points.length)];
  const [threshold, z] = [NEGLIGIBLE * maximumNorm(values), points.toComplex()];
  const chosen = [...step.chosen];
  for (const [k, pole] of step.fit.poles().entries()) {
    const closeness = (among: Vector): Vector =>
      shiftedQuotient(ones.view(0, among.length), among, pole);
    // The support points are samples too, and settle most poles at a small part of the cost.
    const nearSupport = closeness(picked(z, chosen));
    const isSeenBy = (near: Vector): boolean => residues[k].abs() * maximumNorm(near) > threshold;
    if (isSeenBy(nearSupport) || isSeenBy(closeness(z))) continue;
    chosen.splice(indexOfLargest(moduli(nearSupport)), 1);
  }
  return chosen.length === step.chosen.length ? step : through(points, values, chosen);
}
