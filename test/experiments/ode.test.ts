/** Accuracy of the kind `ode`. Tabulated references are from SciPy 1.17, at 1e-11 or tighter. */
import { describe, expect, test } from 'vitest';
import { run } from '../../src-main/index.js';
import { range } from '../support/plain.js';
import { expectAccurate, expectWithin, rowsOf } from '../support/running.js';

const { cos, exp, log, PI, sin, sqrt } = Math;

async function solve(fields) {
  const result = await run({ kind: 'ode', ...fields });
  return { ...result, ys: rowsOf(result.arrays.y) };
}

const single = (slope, start) => ({ equations: { y: slope }, initial: { y: start } });

describe.each(['auto', 'exponential-rosenbrock'])('%s', (method) => {
  test.each([
    ['decay, at unsorted times', '-y', 1, [5, 0, 1, 1, 100], (t) => exp(-t)],
    ['growth from a seed', 'y*(1 - y)', 1e-12, [10, 27], (t) => 1 / (1 + (1e12 - 1) * exp(-t))],
    ['a near blow-up', 'y^2', 1, [0.999], (t) => 1 / (1 - t)],
    ['stiff forcing', '-1e6*(y - cos(t)) - sin(t)', 1, [1, 2.2], cos],
    ['tiny scales', '-1e20*y', 1e-200, [3e-20], () => 1e-200 * exp(-3)],
    ['a root at 0', 'sqrt(t)', 0, [2], (t) => (2 / 3) * t ** 1.5],
    ['a rise from rest', '1 - cos(t)', 0, [0.1, 20], (t) => t - sin(t)],
    ['a guarded root', '(t > 1)*sqrt(t - 1)', 1, [2], () => 5 / 3],
    ['a narrow box', 'abs(t - 5) < 2^-20 ? 2^20 : 0', 1, [10], () => 3],
    ['a narrow Gaussian', '1e4*exp(-((t - 7.3)/1e-4)^2)', 1, [10], () => 1 + sqrt(PI)],
    ['a train of pulses', 'mod(t, 1) < 0.001', 1, [20.5], () => 1.021],
    ['a jump at y = 0', 'y > 0 ? -1 : -2', 1, [3], () => -4],
    ['a jump at y = 2', 'y < 2 ? y : 5*y', 1, [1], () => 2 * exp(5 * (1 - log(2)))],
    [
      'a term that is not analytic',
      'i*abs(y)^2*y',
      2,
      [2],
      (t) => [2 * cos(4 * t), 2 * sin(4 * t)],
    ],
    ['a complex start', 'sqrt(y)', -1, [1], (t) => [t ** 2 / 4 - 1, t]],
  ])('meets the tolerance on %s', async (_, slope, start, times, exact) => {
    for (const tolerance of [1e-3, 1e-7]) {
      const result = await solve({ ...single(slope, start), times, method, tolerance });
      const truths = times.map((t) => [exact(t)]);
      expectAccurate(result, truths, tolerance);
    }
  });
});

test('Robertson’s problem is right in every component, to t = 1e11', async () => {
  const truths = [
    [0.98517211386099, 3.3863953789749e-5, 0.01479402218522],
    [0.7158270687194, 9.1855347645578e-6, 0.28416374574583],
    [0.0049382745209805, 1.9849940879546e-8, 0.99506170562908],
    [2.0833401497006e-8, 8.3333607703318e-14, 0.99999997916652],
  ];
  const result = await solve({
    equations: { a: '-0.04*a + 1e4*b*c', b: '0.04*a - 1e4*b*c - 3e7*b^2', c: '3e7*b^2' },
    initial: { a: 1, b: 0, c: 0 },
    times: [0.4, 40, 4e5, 1e11],
  });
  expectAccurate(result, truths, 1e-6);
  expect(result.method).toBe('exponential-rosenbrock');
  truths.flat().forEach((truth, k) => expectWithin(result.arrays.y.data[k], truth, 1e-5));
});

test('Van der Pol at μ = 1000 is right after three jumps', async () => {
  const result = await solve({
    equations: { u: 'v', v: 'mu*(1 - u^2)*v - u' },
    parameters: { mu: 1000 },
    initial: { u: 2, v: 0 },
    times: [500, 1000, 2000, 3000],
  });
  const truths = [
    [1.5967689510527, -0.0010303911878393],
    [-1.8636462548081, 0.00075354308654353],
    [1.7061677321705, -0.00089280970102476],
    [-1.5106069367442, 0.0011783800007308],
  ];
  expectAccurate(result, truths, 1e-6);
  expect(result.method).toBe('exponential-rosenbrock');
  expect(result.values.steps).toBeLessThan(10_000);
});

test('the Brusselator on 128² points is right', async () => {
  const { status, method, arrays } = await solve({
    matrix: { generator: 'laplacian', size: [128, 128], boundary: 'neumann', scaled: true },
    equations: { u: '1 + u^2*v - 4.4*u', v: '3.4*u - u^2*v' },
    diffusion: { u: 0.02, v: 0.02 },
    initial: { u: '0.5 + y', v: '1 + 5*x' },
    times: [1],
    tolerance: 1e-4,
  });
  expect([status, method, arrays.y.shape]).toEqual(['ok', 'exponential-rosenbrock', [1, 2, 16384]]);
  for (const [point, u, v] of [
    [0, 0.292254415497, 2.768504425666],
    [64 * 128 + 64, 1.857373908794, 2.170794976342],
    [20 * 128 + 100, 3.461771583865, 1.267713982418],
    [16383, 2.812769270072, 1.09890325882],
  ]) {
    expectWithin(arrays.y.data[point], u, 1e-4);
    expectWithin(arrays.y.data[16384 + point], v, 1e-4);
  }
  expectWithin(sqrt(arrays.y.data.reduce((sum, entry) => sum + entry ** 2, 0)), 403.6936959, 1e-5);
});

describe('on a line of points', () => {
  const line = (size) => ({
    matrix: { generator: 'laplacian', size, scaled: true },
    mode: range(size).map((k) => sin((PI * (k + 1)) / (size + 1))),
    rate: (2 * (size + 1) * sin(PI / (2 * (size + 1)))) ** 2,
  });

  test.each([12, 600])('a forced stiff reaction has its exact solution, order %d', async (size) => {
    const { matrix, mode, rate } = line(size);
    const exact = '(2 + sin(t))*sin(pi*x)';
    const times = [0.013, 0.4, 1];
    const result = await solve({
      matrix,
      reaction: `-y^3 + (${exact})^3 + rate*${exact} + cos(t)*sin(pi*x)`,
      parameters: { rate },
      initial: { formula: '2*sin(pi*x)' },
      times,
      tolerance: 1e-5,
    });
    const truths = times.map((t) => mode.map((entry) => (2 + sin(t)) * entry));
    expectAccurate(result, truths, 1e-5);
    expect(result.values.steps).toBeLessThan(500);
    expect(result.work.factorizations > 0).toBe(size === 600);
  });

  test('an instability grows from far below the tolerance', async () => {
    const size = 200;
    const result = await solve({
      matrix: { generator: 'laplacian', size, boundary: 'neumann', scaled: true },
      reaction: '25*(y - 1)',
      initial: '1 + 1e-9*(1 + cos(pi*x))',
      times: 0.8,
      tolerance: 1e-2,
    });
    expect(result.status).toBe('ok');
    expectWithin(result.arrays.y.data[size / 2], 1 + 1e-9 * exp(20), 1e-2);
  });

  test('imaginary diffusion turns the phase', async () => {
    const { matrix, mode, rate } = line(40);
    const result = await solve({
      matrix,
      equations: { u: 'i*u*abs(u)^2/sin(pi*x)^2' },
      diffusion: { u: 'i' },
      initial: { u: 'sin(pi*x)' },
      times: 0.2,
      method: 'exponential-rosenbrock',
      tolerance: 1e-4,
    });
    const angle = 0.2 * (1 - rate);
    expectAccurate(result, [mode.map((entry) => [entry * cos(angle), entry * sin(angle)])], 1e-4);
  });
});

test('chaos is followed as far as rounding allows, and no further', async () => {
  const lorenz = {
    equations: { x: '10*(y - x)', y: 'x*(28 - z) - y', z: 'x*y - 8/3*z' },
    initial: { x: 1, y: 1, z: 1 },
  };
  const near = await solve({ ...lorenz, times: 15 });
  expectAccurate(near, [[-4.39310921849, -2.0691271932, 25.91452996924]], 1e-6);
  expect(near.method).toBe('dormand-prince');
  const far = await solve({ ...lorenz, times: [15, 60] });
  expect([far.status, far.stop]).toEqual(['not-converged', 'rounding-floor']);
  expect(far.warnings[0]).toContain('not reached at t = 60');
});

test('a tiny seed beside a large variable is followed', async () => {
  const fields = { equations: { a: 0, b: 'b*(1 - b)' }, initial: { a: 1, b: 1e-20 }, times: 46 };
  expectAccurate(await solve(fields), [[1, 1 / (1 + 1e20 * exp(-46))]], 1e-6);
});

test('variables hide constants of the same name', async () => {
  const equations = { e: 'i', i: '-e', pi: '-pi^2' };
  const result = await solve({ equations, initial: { pi: 1, i: 0, e: 1 }, times: 3 });
  expectAccurate(result, [[cos(3), -sin(3), 1 / 4]], 1e-6);
});

test('output times cost no steps', async () => {
  const [few, many] = await Promise.all(
    [10, '0:0.01:10'].map((times) => solve({ ...single('-y', 1), times })),
  );
  expect(many.arrays.y.shape).toEqual([1001, 1]);
  expect(many.values.steps).toBe(few.values.steps);
  const truths = range(1001).map((k) => [exp(-k / 100)]);
  expectAccurate(many, truths, 1e-6);
});

test.each([
  ['y^2', 1, 'blow-up', 1],
  ['exp(y)', 0, 'blow-up', 1],
  ['400*y', 1, 'blow-up', log(Number.MAX_VALUE / 400) / 400],
  ['-sqrt(y)', 1, 'undefined', 2],
  ['-1/y', 1, 'step-collapse', 0.5],
  ['-sign(y)', 1, 'step-collapse', 1],
])('y′ = %s from %d ends in %s', async (slope, start, stop, time) => {
  const result = await solve({ ...single(slope, start), times: [0.25, 3] });
  expect([result.status, result.stop]).toEqual(['not-converged', stop]);
  expectWithin(result.values.endTime, time, 1e-5);
  expect(result.warnings[0]).toMatch(/t = \d/);
  expect([...result.arrays.y.data].map(Number.isFinite)).toEqual([true, false]);
});

test.each([
  ['a zero of the solution', 'cos(t)', 0, PI],
  ['a decay that rounding halts', '1 - exp(y)', 1, 50],
])('%s needs an absolute tolerance', async (_, slope, start, times) => {
  const fields = { ...single(slope, start), times };
  const relative = await solve(fields);
  expect(relative.status).toBe('not-converged');
  expect(relative.warnings[0]).toContain('absoluteTolerance');
  const absolute = await solve({ ...fields, absoluteTolerance: 1e-10 });
  expect(absolute.status).toBe('ok');
  expect(Math.abs(absolute.arrays.y.data[0])).toBeLessThan(1e-10);
});

test('too many steps end the run, with a remedy', async () => {
  const fields = { ...single('-1e6*(y - cos(t))', 1), times: 1, maxSteps: 500 };
  const { status, stop, warnings } = await solve({ ...fields, method: 'dormand-prince' });
  expect([status, stop]).toEqual(['not-converged', 'step-limit']);
  expect(warnings[0]).toContain('exponential-rosenbrock');
});
