import { expect } from 'vitest';
import { run } from '../../src-main/index.js';
import { Complex } from '../../src-main/numerics/complex.js';
import { range } from './plain.js';
import { rowsOf } from './running.js';

export const fit = (fields, options) => run({ kind: 'rational-fit', ...fields }, options);
export const design = (fields, options) => run({ kind: 'optimal-grid', ...fields }, options);
export const simulate = (fields, options) => run({ kind: 'helmholtz', ...fields }, options);

export const linear = (low, high, count) =>
  range(count).map((k) => low + ((high - low) * k) / (count - 1));
export const logarithmic = (low, high, count) =>
  linear(Math.log(low), Math.log(high), count).map(Math.exp);
export const worst = (values) => values.reduce((a, b) => Math.max(a, b), 0);
export const written = ({ re, im }) => `${re} + ${im}i`;

/** All entries of an array of a result. */
export function entries(array) {
  return rowsOf({ ...array, shape: [array.shape.reduce((a, b) => a * b)] })[0].map(
    ([re, im]) => new Complex(re, im),
  );
}

export function expectNear(value, [re, im = 0], share) {
  expect(value.distance(new Complex(re, im)) / Math.hypot(re, im), written(value)).toBeLessThan(
    share,
  );
}

/** The distance from each wanted point to the nearest found one, relative to its modulus. */
export function mismatch(found, wanted) {
  return worst(wanted.map((z) => Math.min(...found.map((other) => other.distance(z))) / z.abs()));
}

/** −u′(0)/u(0) of a result's grid, by elimination from its far end. */
export function gridAdmittance({ arrays }, z) {
  const [primary, dual] = [arrays.primary, arrays.dual].map(entries);
  let impedance = Complex.ZERO;
  for (let j = dual.length - 1; j >= 0; j--)
    impedance = dual[j].scale(z).add(primary[j].add(impedance).inverse()).inverse();
  return impedance.inverse();
}

/** The field of a point source between two walls held at zero, on a lattice without end. */
export function endlessStrip({ cells, step, waveNumber, source, amplitude }) {
  const modes = range(cells - 1).map((k) => {
    const angle = (Math.PI * (k + 1)) / cells;
    const z = (2 * Math.sin(angle / 2)) ** 2 / step ** 2 - waveNumber ** 2;
    const root = new Complex(z + (step * z) ** 2 / 4).sqrt();
    const weight = (-amplitude * Math.sin(angle * source[1])) / (cells * step);
    return {
      angle,
      weight: root.inverse().scale(weight),
      ratio: root.scale(-step).shift(1 + (step * step * z) / 2),
    };
  });
  const at = (i, j) =>
    modes.reduce(
      (sum, { angle, weight, ratio }) =>
        sum.add(
          weight.mul(ratio.pow(new Complex(Math.abs(i - source[0])))).scale(Math.sin(angle * j)),
        ),
      Complex.ZERO,
    );
  return { modes, at };
}
