import { expect } from 'vitest';
import { run } from '../../src-main/index.js';
import { Complex } from '../../src-main/numerics/complex.js';
import { Vector } from '../../src-main/numerics/linalg/vector.js';
import { SparseMatrix } from '../../src-main/numerics/linalg/sparse.js';
import { range } from './plain.js';

export const c = (re, im = 0) => new Complex(re, im);
export const written = ({ re, im }) => `${re} + (${im})*i`;
export const listOf = ({ data, type }) => new Vector(data, type === 'complex128').toArray();
export const worstDistance = (x, y) => Math.max(...y.map((z, k) => z.distance(x[k])));
export const polygon = (corners) => ({ polygon: corners.map(written) });

export const SQUARE = [c(-1, -1), c(1, -1), c(1, 1), c(-1, 1)];
export const ROOMY = { tolerance: 1e-12, memory: 2e9 };

export const mapRun = (region, side, more = {}) =>
  run({ kind: 'conformal-map', region, side, ...more });
export const seriesRun = (region, f, more = {}) =>
  run({ kind: 'faber-series', region, function: f, ...more });

export function expectNear(value, expected, tolerance) {
  expect(Math.abs(value - expected), `${value} against ${expected}`).toBeLessThan(tolerance);
}

/** The corners of Koch's snowflake after so many subdivisions. */
export function snowflake(level) {
  if (level === 0) return range(3).map((k) => Complex.polar(1, (2 * Math.PI * k) / 3));
  return snowflake(level - 1).flatMap((from, k, corners) => {
    const third = corners[(k + 1) % corners.length].sub(from).scale(1 / 3);
    const foot = from.add(third);
    return [from, foot, foot.add(third.mul(Complex.polar(1, -Math.PI / 3))), foot.add(third)];
  });
}

/** From [row, column, value] in the order of the rows. A value is a number or a pair. */
export function matrixOf(order, entries) {
  const starts = new Uint32Array(order + 1);
  for (const [row] of entries) starts[row + 1]++;
  for (let row = 0; row < order; row++) starts[row + 1] += starts[row];
  const values = Vector.of(entries.map(([, , value]) => c(...[value].flat())));
  return SparseMatrix.fromRows(
    order,
    starts,
    Uint32Array.from(entries, ([, column]) => column),
    values,
  );
}
