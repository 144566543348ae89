/**
 * f(T) by Taylor series on clusters of eigenvalues and Parlett's recurrence between them (Davies
 * and Higham, "A Schur-Parlett algorithm for computing matrix functions", 2003).
 *
 * The paper clusters at a fixed distance of 0.1. Here a cluster is as large as its series allows,
 * which does not depend on the scale of the matrix and keeps a cluster from straddling a cut.
 */
import { Complex } from '../complex.js';
import type { ScalarFunction } from '../formula/scalar-function.js';
import { reorderSchur, type Schur } from '../linalg/decompositions.js';
import { DenseMatrix } from '../linalg/dense.js';
import { native } from '../linalg/native.js';
import { Vector } from '../linalg/vector.js';
import { evaluatePolynomial } from '../polynomial/monomial.js';
import { EPSILON, largest, ROUNDOFF, smallest } from '../rounding.js';

/** A series must settle on the eigenvalues within this many terms. */
const SCALAR_TERMS = 48;
/** The part above the diagonal can need more. */
const MATRIX_TERMS = 128;
/** How far the terms of a series may exceed its sum. */
const MAX_CANCELLATION = 100;
/** So many coefficients in a row must be negligible, since some functions skip powers. */
const LOOK_AHEAD = 8;

function mean(points: readonly Complex[]): Complex {
  const offsets = points.reduce((sum, z) => sum.add(z.sub(points[0])), Complex.ZERO);
  return points[0].add(offsets.scale(1 / points.length));
}

function seriesSuits(
  f: ScalarFunction,
  points: readonly Complex[],
  center: Complex,
  radius: number,
): boolean {
  const terms = f.taylor(center, radius, SCALAR_TERMS);
  const values = points.map((z) => f.value(z));
  const size = largest(values.map((value) => value.abs()));
  const total = terms.reduce((sum, term) => sum + term.abs(), 0);
  const tail = largest(terms.slice(-LOOK_AHEAD).map((term) => term.abs()));
  if (!(total <= MAX_CANCELLATION * size && tail <= EPSILON * size)) return false;
  const noise = 64 * EPSILON * (total + (terms[1].abs() * center.abs()) / radius);
  return points.every(
    (z, i) =>
      evaluatePolynomial(terms, z.sub(center).scale(1 / radius)).distance(values[i]) <= noise,
  );
}

/** Groups that stay connected by steps no longer than `reach`. */
function connectedGroups(
  members: readonly number[],
  points: readonly Complex[],
  reach: number,
): number[][] {
  const left = new Set(members);
  const groups: number[][] = [];
  for (const seed of left) {
    const group = [seed];
    left.delete(seed);
    for (const member of group) {
      for (const other of left) {
        if (points[member].distance(points[other]) > reach) continue;
        group.push(other);
        left.delete(other);
      }
    }
    groups.push(group);
  }
  return groups;
}

function clusters(f: ScalarFunction, points: readonly Complex[], members: number[]): number[][] {
  const own = members.map((index) => points[index]);
  const center = mean(own);
  const radius = largest(own.map((z) => z.distance(center)));
  if (radius === 0 || seriesSuits(f, own, center, radius)) return [members];
  for (let reach = radius / 2; ; reach /= 2) {
    const groups = connectedGroups(members, points, reach);
    if (groups.length > 1) return groups.flatMap((group) => clusters(f, points, group));
  }
}

function taylorOfBlock(f: ScalarFunction, block: DenseMatrix): DenseMatrix {
  const center = mean(block.diagonal());
  const offset = block.shifted(center.neg());
  let sum = DenseMatrix.identity(block.rows).times(f.value(center));
  if (offset.normOne() === 0) return sum;

  const scale = smallest([
    offset.normOne(),
    ...f.singularities.map(({ at }) => at.distance(center)),
  ]);
  const terms = f.taylor(center, scale, MATRIX_TERMS + LOOK_AHEAD);
  const step = offset.times(1 / scale);
  const growth = step.normOne();
  let power = step;
  for (let k = 1; k <= MATRIX_TERMS; k++) {
    const size = power.normOne();
    const coming = terms.slice(k, k + LOOK_AHEAD).map((term, j) => term.abs() * growth ** j);
    if (size === 0 || size * largest(coming) < ROUNDOFF * sum.normOne()) return sum;
    if (!terms[k].isFinite) break;
    sum = sum.plus(power, terms[k]);
    power = power.multiply(step);
  }
  return terms.every((term) => term.isZero) ? sum : sum.times(NaN);
}

/** f(T) for a reordered Schur form, which is returned with it. Failure gives NaN entries. */
export function schurParlett(f: ScalarFunction, form: Schur): { value: DenseMatrix; form: Schur } {
  const points = form.triangle.diagonal();
  const order = points.length;
  const position = (group: number[]): number =>
    group.reduce((sum, index) => sum + index) / group.length;
  const groups = clusters(f, points, [...points.keys()]).sort((a, b) => position(a) - position(b));
  const ranks = new Uint32Array(order);
  for (const [rank, group] of groups.entries()) {
    for (const index of group) ranks[index] = rank;
  }
  const reordered = reorderSchur(form, ranks);

  const blocks = DenseMatrix.zeros(order, order, true);
  const blockStarts = new Uint32Array(order);
  let start = 0;
  for (const { length } of groups) {
    blocks.place(start, start, taylorOfBlock(f, reordered.triangle.block(start, start + length)));
    blockStarts.fill(start, start, start + length);
    start += length;
  }
  const value = native.triangularParlett(
    reordered.triangle.entries.data,
    blocks.entries.data,
    blockStarts,
  );
  return { value: new DenseMatrix(order, new Vector(value, true)), form: reordered };
}
