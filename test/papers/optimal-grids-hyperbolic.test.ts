/** Asvadurov, Druskin and Knizhnerman, Gaussian rules for hyperbolic problems, II. */
import { expect, test } from 'vitest';
import { run } from '../../src-main/index.js';
import { isotropicScheme, jointOf } from '../../src-main/numerics/waves/scalar/isotropic.js';
import { Line } from '../../src-main/numerics/waves/scalar/line.js';
import { range } from '../support/plain.js';
import { expectWithin, expectWithinFactor } from '../support/running.js';
import { block, gap, sampled, samples, shoot, times } from '../support/scalar-waves.js';

const BASE = { length: 0.5, fineNodes: 288, maxFrequency: 36 * Math.PI, size: 29 };
const design = (fields = {}) => run({ kind: 'optimal-grid', design: 'band', ...BASE, ...fields });
const sum = (values) => values.reduce((total, value) => total + value, 0);

function gaussian(maxFrequency, beta = 3) {
  const width = (2 * beta) / maxFrequency;
  const value = (t) => Math.exp(-((t / width - 5) ** 2));
  return { value, slope: (t) => (-2 * (t / width - 5) * value(t)) / width };
}

/** One pulse on the fine grid and on the steps that the design returns. */
async function compare(fields, { count, beta, at = count }) {
  const { length, fineNodes, maxFrequency, end = 'dirichlet' } = { ...BASE, ...fields };
  const { arrays } = await design(fields);
  const step = (2 * length) / (2 * fineNodes - 1);
  const uniform = block(step, fineNodes, undefined, undefined, { end });
  const optimal = { ...uniform, steps: { primary: arrays.primary.data, dual: arrays.dual.data } };
  const signal = sampled(count, step / 2, gaussian(maxFrequency, beta).slope);
  const [fine, own] = [uniform, optimal].map((side) => {
    const x = new Line(0, step, ['neumann', side]);
    const scheme = isotropicScheme(
      { x, y: Line.point() },
      samples([0], () => 1),
      step / 2,
    );
    const read = (field) => field.slice(scheme.parts[0].origin).subarray(0, side.steps.dual.length);
    const { traces, seen } = shoot(scheme, {
      source: [0, 0],
      receivers: [[0, 0]],
      signal,
      steps: [at],
      read,
    });
    return { ...side.steps, trace: traces[0], u: seen[0], positions: x.positions() };
  });
  return { fine, own, arrays, step };
}

test('1: the steps of the base grid', async () => {
  const { arrays, values } = await design();
  const [primary, dual] = [arrays.primary.data, arrays.dual.data];
  expect(values.keptPoles).toBe(18);
  expect(values.maxError).toBeLessThan(1e-13);
  expectWithin(primary[0], 0.002074690648, 1e-8);
  expectWithin(primary[1], 0.003508487713, 1e-8);
  expectWithin(primary[28], 0.078494741507, 1e-8);
  expectWithin(dual[0], 0.000924133773, 1e-8);
  expectWithin(dual[28], 0.050260781296, 1e-8);
  expectWithin(sum(primary), 0.5, 1e-8);
  expect(Math.min(...primary)).toBeGreaterThan(values.fineStep);
  expectWithin(values.stableTimeStep / values.fineStep, 1.341, 1e-3);
});

test('2: the trace is that of the fine grid, which is near the exact one', async () => {
  const { fine, own, step } = await compare({}, { count: 2760 });
  const { value } = gaussian(BASE.maxFrequency);
  const exact = sampled(
    2761,
    step / 2,
    (t) => value(t) - 2 * value(t - 1) + 2 * value(t - 2) - 2 * value(t - 3),
  );
  expectWithinFactor(gap(own.trace, fine.trace), 6.1e-7, 2);
  expectWithin(gap(fine.trace, exact), 3.67e-3, 0.02);
});

test('3: a snapshot is expanded and reduced, where interpolation fails', async () => {
  const { fine, own, arrays, step } = await compare({}, { count: 805 });
  const slopes = ({ u, primary }) => primary.map((h, i) => ((u[i + 1] ?? 0) - u[i]) / h);
  expectWithinFactor(gap(times(arrays.expansion, own.u), fine.u, fine.dual), 2.4e-7, 2);
  expectWithinFactor(gap(times(arrays.reduction, fine.u), own.u, own.dual), 2.4e-7, 2);
  expectWithinFactor(
    gap(times(arrays.dualExpansion, slopes(own)), slopes(fine), fine.primary),
    1.7e-6,
    2,
  );
  expect(gap(times(arrays.dualReduction, slopes(fine)), slopes(own), own.primary)).toBeLessThan(
    1e-5,
  );
  const interpolated = range(288).map((j) => {
    const i = own.positions.findLastIndex((x) => x <= j * step);
    // The last value is held up to the wall. Falling to 0 there, the line is still 21% wrong.
    return own.u[i] + (i < 28 ? slopes(own)[i] : 0) * (j * step - own.positions[i]);
  });
  expectWithinFactor(gap(interpolated, fine.u, fine.dual), 0.56, 2);
});

test.each([
  [2, 1.4e-3],
  [1.5, 2.2e-2],
])('4: with beta = %d the pulse leaves the band', async (beta, expected) => {
  const { fine, own } = await compare({}, { count: 2760, beta });
  expectWithin(gap(own.trace, fine.trace), expected, 0.1);
});

test.each([
  [20, 1.44e-2],
  [22, 2.07e-5],
  [24, 7.32e-9],
])('5: the band error with %d points', async (size, expected) => {
  expectWithin((await design({ size })).error.size, expected, 0.05);
});

test('6: a Neumann end', async () => {
  const { fine, own, arrays } = await compare({ end: 'neumann' }, { count: 2760 });
  expectWithinFactor(gap(own.trace, fine.trace), 7.1e-7, 2);
  expectWithin(sum(own.dual), 0.5, 1e-8);
  expect(own.primary[28]).toBe(Infinity);
  expect(arrays.stencil.data.every(Number.isFinite)).toBe(true);
  const slopes = ({ u, primary }) => primary.slice(0, -1).map((h, i) => (u[i + 1] - u[i]) / h);
  expect(gap(times(arrays.dualExpansion, slopes(own)), slopes(fine))).toBeLessThan(1e-4);
  expect((await design({ end: 'neumann' })).values.keptPoles).toBe(19);
});

test('7: the grid of the first figures', async () => {
  const fields = { length: 1, fineNodes: 300, maxFrequency: 20 * Math.PI, size: 32 };
  const { fine, own, arrays, step } = await compare(fields, { count: 1677 });
  expectWithinFactor(gap(own.trace, fine.trace), 4.5e-7, 2);
  expectWithinFactor(gap(times(arrays.expansion, own.u), fine.u, fine.dual), 3.4e-7, 2);
  expectWithin(own.primary[0] / step, 1.125, 1e-3);
});

test.each([
  [2, 2.8e-3, 3.5e-3],
  [8, 7.8e-7, 1.9e-6],
  [24, 7.7e-8, 9.1e-8],
])('8: a nonmatching joint after %d columns', (columns, withAdjoint, withReduction) => {
  const step = 2 / 191;
  // A wall half a step beyond the outer columns makes them cell-centred.
  const wall = block(step, 1, undefined, undefined, { end: 'neumann' });
  const x = new Line(63, step, [wall, wall]);
  const y = new Line(0, step, ['neumann', block(step, 96)]);
  const optimal = block(step, 96, 12 * Math.PI, 8, { expanded: 96, hasReduction: true });
  expect(optimal.steps.dual).toHaveLength(20);
  const joint = jointOf(columns, y, new Line(0, step, ['neumann', optimal]));
  const reducing = { ...joint, adjoint: joint.adjoint.times(0) };
  reducing.adjoint.place(0, 0, optimal.reduction);
  const signal = sampled(800, step / 2, gaussian(12 * Math.PI).slope);
  const [fine, first, second] = [undefined, joint, reducing].map((each) => {
    const scheme = isotropicScheme(
      { x, y, joint: each },
      samples([63, 0], () => 1),
      step / 2,
    );
    return shoot(scheme, { source: [0, 30], receivers: [[0, 48]], signal }).traces[0];
  });
  expectWithinFactor(gap(first, fine), withAdjoint, 2);
  expectWithinFactor(gap(second, fine), withReduction, 2);
});

test('reduction undoes expansion on a large grid, whose first row is exact', async () => {
  const { arrays, values } = await design({
    length: 1,
    fineNodes: 1000,
    maxFrequency: 400,
    size: undefined,
  });
  const field = range(values.size).map((k) => Math.cos(k * k));
  const expanded = times(arrays.expansion, field);
  expect(values.size - values.keptPoles).toBeLessThanOrEqual(14);
  expect(gap(times(arrays.reduction, expanded), field)).toBeLessThan(1e-12);
  expectWithin(expanded[0], field[0], 1e-12);
});

test('a pole just outside the band is kept', async () => {
  const pole = 1150 * Math.sin((18.5 * Math.PI) / 575);
  const { values, error } = await design({ maxFrequency: pole * (1 - 1e-9) });
  expect(values.keptPoles).toBe(19);
  expect(error.size).toBeLessThan(1e-12);
});
