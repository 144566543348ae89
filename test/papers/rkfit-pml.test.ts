/** Druskin, Güttel and Knizhnerman, "Compressing variable-coefficient exterior Helmholtz problems via RKFIT", 2016. */
import { expect, test } from 'vitest';
import { Complex } from '../../src-main/numerics/complex.js';
import {
  continuousAdmittance,
  profileAdmittance,
  profileOf,
} from '../../src-main/numerics/waves/layered.js';
import { intervalsAround } from '../../src-main/numerics/waves/zolotarev-layer.js';
import { design, expectNear, gridAdmittance, linear, logarithmic } from '../support/fitting.js';
import { range } from '../support/plain.js';
import { expectWithin, expectWithinFactor } from '../support/running.js';

const STEP = 1 / 150;
const MODES = range(150).map((j) => (300 * Math.sin((j * Math.PI) / 300)) ** 2);
const LINE = MODES.map((mode) => mode - 225);
const PLANE = MODES.flatMap((first) => MODES.map((second) => first + second - 225));
const surrogate = (end) => [
  ...logarithmic(1e-16, 225, 100).map((z) => -z),
  ...logarithmic(1e-16, end, 100),
];
const layersOf = (thickness) => [-400, 125].map((offset) => ({ thickness, offset }));
const compress = (fields) => design({ design: 'layered', step: STEP, ...fields });

test('figure 1.2: an eigenvalue near a resonance', async () => {
  const profile = new Array(151).fill(-81);
  const eigenvalues = MODES.slice(1).map((mode) => mode - 196);
  expectWithin(eigenvalues[4], 50.514708, 1e-7);
  const admittance = profileAdmittance(profile, STEP);
  expectNear(admittance(new Complex(eigenvalues[4])), [-66.8130656494], 1e-9);
  const result = await compress({ profile, eigenvalues, size: 8, iterations: 30 });
  const exact = eigenvalues.map((z) => admittance(new Complex(z)));
  const gaps = eigenvalues.map((z, k) => gridAdmittance(result, z).distance(exact[k]));
  const error = Math.hypot(...gaps) / Math.hypot(...exact.map((value) => value.abs()));
  expect(error).toBeLessThan(3e-6);
  expectWithin(result.error.size, error, 1e-6);
});

test.each([
  ['6.1', 5, 1.5e-4, 3.8e-3],
  ['6.1', 10, 1.7e-8, 1.9e-6],
  ['6.1', 15, 0, 2.5e-9],
  ['6.2', 5, 4.6e-5, 3.9e-3],
  ['6.2', 10, 7.3e-8, 6.7e-6],
  ['6.2', 15, 6.9e-11, 1.1e-8],
  ['6.2', 20, 0, 1.8e-11],
])('example %s: a uniform exterior in %d points', async (example, size, expected, zolotarev) => {
  const { error, values } = await compress({ eigenvalues: example === '6.1' ? LINE : PLANE, size });
  if (expected) expectWithinFactor(error.size, expected, 3);
  else expect(error.size).toBeLessThan(1e-12);
  expectWithinFactor(values.zolotarevError, zolotarev, 3);
});

test('example 6.2: the spectrum', () => {
  const ends = intervalsAround(Float64Array.from(PLANE)).flat();
  [-225, -27.706, 21.515, 179755.26].forEach((end, k) => expectWithin(ends[k], end, 1e-4));
});

test.each([
  [5, 6e-3],
  [10, 3.3e-4],
  [15, 3.4e-5],
  [20, 4.9e-6],
  [25, 8.8e-7],
])('example 6.3: the square root through 0, in %d points', async (size, expected) => {
  const { error } = await compress({
    step: 0,
    eigenvalues: surrogate(1.8e5),
    size,
    iterations: 30,
  });
  expectWithinFactor(error.size, expected, 2);
});

test.each([
  [0.25, 8, 2.79],
  [0.5, 10, 5.57],
  [1, 16, 11.14],
  [2, 19, 22.28],
])('example 7.1: two layers of thickness %d', async (thickness, size, nyquist) => {
  const { status, values } = await compress({ layers: layersOf(thickness), eigenvalues: PLANE });
  expect(status).toBe('ok');
  expect(Math.abs(values.size - size), `${values.size} points`).toBeLessThanOrEqual(1);
  expectWithin(values.nyquistCount, nyquist, 2e-3);
});

test.each([
  [0.25, 14],
  [0.5, 10],
  [1, 11],
  [2, 12],
])('example 7.2: thickness %d on the logarithmic surrogate', async (thickness, size) => {
  const { status, values } = await compress({
    layers: layersOf(thickness),
    eigenvalues: surrogate(179755.26),
    iterations: 30,
  });
  expect(status).toBe('ok');
  expect(Math.abs(values.size - size), `${values.size} points`).toBeLessThanOrEqual(2);
});

test('the Dirichlet-to-Neumann function of two layers', () => {
  const profile = profileOf(layersOf(0.25), STEP);
  expect(profile).toHaveLength(75);
  const admittance = profileAdmittance(profile, STEP);
  expectNear(admittance(new Complex(50)), [-24.7684179008], 1e-9);
  expectNear(admittance(new Complex(-100, 40)), [22.9157308631, 18.3036399825], 1e-9);
});

test.each([
  [-9, [0.686, 3.548, 5.904, 7.617, 8.653]],
  [9, []],
])('lemma A.1: the real poles of a layer with offset %d', (offset, expected) => {
  const admittance = continuousAdmittance([{ thickness: 5, offset }]);
  const points = linear(1e-4, 9, 40_000);
  const values = points.map((z) => admittance(new Complex(z)).re);
  // The function rises everywhere but across a pole.
  const poles = points.filter((_, k) => values[k] > 0 && values[k + 1] < 0);
  expect(poles).toHaveLength(expected.length);
  expected.forEach((pole, k) => expect(Math.abs(poles[k] - pole)).toBeLessThan(1e-3));
});
