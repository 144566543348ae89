import { describe, expect, test } from 'vitest';
import {
  convectionEntries,
  exp,
  onLaplacian,
  range,
  relativeDistance,
  seeded,
  sineTransform,
  taylorExponential,
} from '../../support/plain.js';
import { act, expectAccurate, refusalOf } from '../../support/running.js';

const STRATEGIES = [
  { method: 'shift-invert' },
  { method: 'extended' },
  { method: 'rational' },
  { method: 'rational', poles: 'adaptive' },
  { method: 'rational', poles: 'nested' },
];
const size = [40, 30];
const vector = range(1200).map(seeded(1));
const plate = { matrix: { generator: 'laplacian', size }, vector };

describe.each(STRATEGIES)('%j', (fields) => {
  test.each([
    ['z^0.3', (x) => x ** 0.3],
    ['log(z)', Math.log],
    ['exp(-200*z)', (x) => Math.exp(-200 * x)],
    ['phi(1, -50*z)', (x) => -Math.expm1(-50 * x) / (50 * x)],
    ['exp(-3*sqrt(z))', (x) => Math.exp(-3 * Math.sqrt(x))],
    ['z^(0.5i)', (x) => exp([0, 0.5 * Math.log(x)])],
  ])('%s of a Laplacian', async (formula, f) => {
    expectAccurate(await act({ ...plate, ...fields, function: formula }), [
      onLaplacian(size, f, vector),
    ]);
  });

  test('an exponential of a nonsymmetric matrix stays real', async () => {
    const matrix = { generator: 'convection-diffusion', size, convection: [0.3, 0.1] };
    const result = await act({
      matrix,
      vector,
      ...fields,
      function: 'exp(-20*z)',
      tolerance: 1e-9,
    });
    expectAccurate(
      result,
      [taylorExponential(convectionEntries(size, [0.3, 0.1]), -20, vector)],
      1e-9,
    );
    expect(result.type).toBe('float64');
  });
});

test('a list of poles may be complex or infinite, and each is factored once', async () => {
  const result = await act({
    ...plate,
    function: 'exp(-30*z)',
    method: 'rational',
    poles: ['-0.3+0.2i', '-0.3-0.2i', 'inf', -1],
  });
  expectAccurate(result, [onLaplacian(size, (x) => Math.exp(-30 * x), vector)]);
  expect(result.type).toBe('float64');
  expect(result.work.factorizations).toBeLessThanOrEqual(4);
  expect(result.work.solves).toBeGreaterThan(8);
});

test.each(['adaptive', 'optimal', 'nested'])(
  'the error of inexact solves is counted, with %s poles',
  async (poles) => {
    const spike = range(5000).map((k) => Number(k === 1666));
    const truth = onLaplacian([5000], (x) => -Math.expm1(-124.1 * x) / (124.1 * x), spike);
    const matrix = { generator: 'laplacian', size: 5000 };
    const result = await act({
      matrix,
      vector: spike,
      function: 'phi(1, -124.1*z)',
      method: 'rational',
      poles,
      degree: 100,
    });
    expect(relativeDistance(result.y, truth)).toBeLessThan(result.error.size);
    expect(result.error.size).toBeLessThan(1e-10);
  },
);

test('a resolvent inside the spectrum takes one factorization', async () => {
  const result = await act({ ...plate, function: '1/(z - 1.2345)', method: 'rational' });
  expectAccurate(result, [onLaplacian(size, (x) => 1 / (x - 1.2345), vector)]);
  expect(result.work.factorizations).toBe(1);
});

test('optimal poles give a true bound', async () => {
  const result = await act({
    ...plate,
    function: 'z^(-1/2)',
    method: 'rational',
    poles: 'optimal',
    tolerance: 1e-6,
  });
  expectAccurate(result, [onLaplacian(size, (x) => x ** -0.5, vector)], 1e-6);
  expect(result.error.kind).toBe('bound');
});

describe('a mass matrix', () => {
  const b = vector.slice(0, 400);
  const elements = {
    matrix: { generator: 'laplacian', size: 400 },
    mass: { generator: 'toeplitz', size: 400, column: ['4/6', '1/6'] },
    vector: b,
  };
  const truth = (f) => onLaplacian([400], (x) => f(x / (1 - x / 6)), b);

  test.each([{ method: 'auto' }, { method: 'lanczos' }, ...STRATEGIES])(
    'of finite elements, with %j',
    async (fields) => {
      expectAccurate(await act({ ...elements, ...fields, function: 'exp(-40*z)' }), [
        truth((x) => Math.exp(-40 * x)),
      ]);
    },
  );

  test('an oscillating function, and a lumped mass', async () => {
    expectAccurate(await act({ ...elements, function: 'cos(5*z)' }), [
      truth((x) => Math.cos(5 * x)),
    ]);
    const masses = range(400).map((k) => 1 + k / 100);
    const lumped = await act({
      ...elements,
      mass: { generator: 'diagonal', values: masses },
      function: 'exp(-3*z)',
    });
    const entries = convectionEntries([400], [0]).map(([i, j, value]) => [i, j, value / masses[i]]);
    expectAccurate(lumped, [taylorExponential(entries, -3, b)]);
  });

  test.each([
    [{ generator: 'laplacian', size: 5 }, 'mass/wrong-size'],
    [{ generator: 'diagonal', size: 400, formula: 'k - 1' }, 'mass/singular'],
  ])('%j is refused', async (mass, code) => {
    expect((await refusalOf({ ...elements, mass, function: 'exp(-z)' })).code).toBe(code);
  });
});

describe('auto', () => {
  const n = 30000;
  const b = range(n).map(seeded(2));
  const rod = { matrix: { generator: 'laplacian', size: n }, vector: b };

  test('leaves Lanczos when poles promise to be quicker, and says so', async () => {
    const result = await act({ ...rod, function: 'z^(-1/2)', tolerance: 1e-7 });
    expectAccurate(result, [onLaplacian([n], (x) => x ** -0.5, b)], 1e-7);
    expect(result.reason).toMatch(/Chose lanczos.*Turned to rational/);
    expect(result.work.products).toBeLessThan(3000);
  });

  test('is not fooled by a function that underflows on the first Ritz values', async () => {
    const spike = range(1000).map((k) => Number(k === 333));
    const matrix = { generator: 'laplacian', size: 1000 };
    const result = await act({
      matrix,
      vector: spike,
      function: 'exp(-10340*z^0.33)',
      tolerance: 1e-6,
    });
    expectAccurate(result, [onLaplacian([1000], (x) => Math.exp(-10340 * x ** 0.33), spike)], 1e-6);
  });

  test('keeps to products for a mild exponential', async () => {
    expect((await act({ ...rod, function: 'exp(-10*z)' })).work.factorizations).toBe(0);
  });

  test('reports the rounding floor', async () => {
    const result = await act({ ...rod, function: 'z^(-1/2)', tolerance: 1e-15 });
    expect([result.status, result.stop]).toEqual(['not-converged', 'rounding-floor']);
    const error = relativeDistance(
      result.y,
      onLaplacian([n], (x) => x ** -0.5, b),
    );
    expect(error).toBeLessThan(Math.min(1e-8, 4 * result.error.size));
  });

  test('reuses a few poles when factoring is dear', async () => {
    const cube = { matrix: { generator: 'laplacian', size: [26, 26, 26] }, vector: { unit: 9000 } };
    const { work, status } = await act({ ...cube, function: 'log(z)', method: 'rational' });
    expect(status).toBe('ok');
    expect(work.factorizations).toBeLessThan(work.solves / 4);
  });
});

test('where no factor fits, the solves are iterative, and it says so', async () => {
  const cube = [24, 24, 24];
  const b = sineTransform(range(24 ** 3).map(seeded(3)), cube);
  const fields = {
    matrix: { generator: 'laplacian', size: cube },
    vector: b,
    function: 'sqrt(z)',
    method: 'rational',
    tolerance: 1e-7,
  };
  const result = await act(fields, { memory: 1.6e7 });
  expectAccurate(result, [onLaplacian(cube, Math.sqrt, b)], 1e-7);
  expect(result.work.factorizations).toBe(0);
  expect(result.warnings.join()).toMatch(/would need.*GMRES/);
});

test('a space that may not grow keeps its best result, and names the limit', async () => {
  const result = await act({ ...plate, function: 'log(z)', method: 'extended', maxDimension: 8 });
  expect([result.status, result.stop]).toEqual(['not-converged', 'step-limit']);
  expect(result.warnings[0]).toContain('maxDimension');
  expect(relativeDistance(result.y, onLaplacian(size, Math.log, vector))).toBeLessThan(
    result.error.size,
  );
});
