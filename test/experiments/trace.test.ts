import { describe, expect, test } from 'vitest';
import { run } from '../../src-main/index.js';
import { chiSquareQuantile } from '../../src-main/numerics/statistics.js';
import { range, relativeDistance } from '../support/plain.js';
import { expectWithin, refusalOf } from '../support/running.js';
import { expectScalar, laplacianEigenvalues, sum } from '../support/spectra.js';

const size = [60, 50];
const matrix = { generator: 'laplacian', size };
const eigenvalues = laplacianEigenvalues(size);
const trace = (fields, options) => run({ kind: 'trace', matrix, ...fields }, options);
const traceOf = (f) => sum(eigenvalues.map((x) => f(x)));

async function expectTrace(fields, truth, options) {
  const result = await trace(fields, options);
  expectScalar(result, result.values.trace, truth, fields.tolerance ?? 1e-3);
  return result;
}

test.each([
  ['rational', 'sqrt(z)', Math.sqrt, 1e-9],
  ['determinant', '2*log(3*z + 1)', (x) => 2 * Math.log(3 * x + 1), 1e-12],
  ['probing', 'exp(-z)', (x) => Math.exp(-x), 1e-5],
  ['probing', 'log(z + 0.1)', (x) => Math.log(x + 0.1), 1e-3],
  ['stochastic-probing', 'exp(-z)', (x) => Math.exp(-x), 1e-4],
  ['stochastic-probing', 'log(z)', Math.log, 3e-3],
  ['stochastic-probing', 'abs(z - 3)', (x) => Math.abs(x - 3), 1e-2],
  ['hutch++', 'exp(-300*z)', (x) => Math.exp(-300 * x), 1e-2],
  ['hutch++', 'z^2', (x) => x ** 2, 3e-2],
])('method %s on %s', async (method, formula, f, tolerance) => {
  await expectTrace({ method, function: formula, tolerance }, traceOf(f));
});

describe('presets', () => {
  test('the log-determinant comes from one factor, with the sign', async () => {
    const result = await expectTrace(
      { preset: 'log-determinant', tolerance: 1e-11 },
      traceOf(Math.log),
    );
    expect(result).toMatchObject({ method: 'determinant', work: { factorizations: 1 } });
    const { values } = await trace({
      matrix: {
        rows: [
          [1, 2],
          [3, 1],
        ],
      },
      preset: 'log-determinant',
    });
    expect(values.trace).toBeCloseTo(Math.log(5), 13);
    expect(values.determinantSign).toBe(-1);
  });

  test('without room for a factor it is sampled', async () => {
    const result = await expectTrace(
      { preset: 'log-determinant', tolerance: 1e-2 },
      traceOf(Math.log),
      { memory: 8e5 },
    );
    expect(result).toMatchObject({ error: { kind: 'probabilistic' }, work: { factorizations: 0 } });
  });

  test('the inverse and the Estrada index', async () => {
    await expectTrace(
      { preset: 'inverse', tolerance: 1e-10 },
      traceOf((x) => 1 / x),
    );
    await expectTrace({ preset: 'estrada', tolerance: 1e-9 }, traceOf(Math.exp));
  });

  test('auto deflates where a few eigenvalues hold the Estrada index', async () => {
    const hubs = {
      matrix: { generator: 'preferential-attachment', size: 700, links: 3 },
      preset: 'estrada',
    };
    const { values } = await trace({ ...hubs, method: 'dense' });
    expect((await expectTrace(hubs, values.trace, { memory: 7e5 })).method).toBe('hutch++');
  });

  test('eigenvalues are counted exactly, or estimated', async () => {
    const fields = { preset: 'eigenvalue-count', interval: [1, 3] };
    const count = traceOf((x) => Number(x >= 1 && x <= 3));
    expect((await trace(fields)).values.trace).toBe(count);
    await expectTrace({ ...fields, method: 'stochastic-probing', tolerance: 0.1 }, count);
    expect(await trace({ ...fields, interval: [9, 10] })).toMatchObject({
      status: 'ok',
      values: { trace: 0 },
    });
  });

  test.each(['dense', 'determinant'])(
    'method %s counts eigenvalues on an end as inside',
    async (method) => {
      const cycle = { generator: 'laplacian', size: [12], boundary: 'periodic' };
      const result = await trace({
        matrix: cycle,
        preset: 'eigenvalue-count',
        interval: [0, 1],
        method,
      });
      expect(result.values.trace).toBe(5);
      expect(result.warnings.length).toBeGreaterThan(0);
    },
  );

  test.each([
    ['dense', [20, 15], 1e-10],
    ['stochastic-probing', size, 3e-2],
  ])('the spectral density by method %s', async (method, grid, tolerance) => {
    const levels = laplacianEigenvalues(grid);
    const result = await trace({
      matrix: { generator: 'laplacian', size: grid },
      preset: 'spectral-density',
      resolution: 0.1,
      method,
      tolerance,
    });
    const gaussian = (x) => Math.exp(-50 * x ** 2) / (0.1 * Math.sqrt(2 * Math.PI));
    const truth = Array.from(result.arrays.points.data, (point) =>
      sum(levels.map((x) => gaussian(x - point))),
    );
    expect(result.status).toBe('ok');
    expect(relativeDistance([...result.arrays.spectralDensity.data], truth)).toBeLessThan(
      result.error.size,
    );
    expectWithin(result.values.trace, levels.length, 1e-8);
  });
});

describe('random estimates', () => {
  test('quantiles of χ² agree with the tables', () => {
    expectWithin(chiSquareQuantile(0.99, 1), 6.634896601, 1e-9);
    expectWithin(chiSquareQuantile(0.01, 10), 2.55821216, 1e-8);
    expectWithin(chiSquareQuantile(0.05, 100), 77.92946517, 1e-9);
  });

  test.each([
    ['stochastic-probing', 2, { distance: 0, tolerance: 0.1 }],
    ['stochastic-probing', 30, { distance: 0, tolerance: 0.6 }],
    ['stochastic-probing', 2, { tolerance: 0.1 }],
    ['hutch++', 2, { tolerance: 0.4 }],
  ])('the intervals of %s cover the trace of exp(−%dz) with %j', async (method, t, fields) => {
    const truth = sum(laplacianEigenvalues([20, 20]).map((x) => Math.exp(-t * x)));
    const shares = [];
    for (const seed of range(60)) {
      const small = { generator: 'laplacian', size: [20, 20] };
      const { values, error } = await trace(
        { matrix: small, function: `exp(-${t}*z)`, method, confidence: 0.9, seed, ...fields },
        { threads: 1 },
      );
      expect(error).toMatchObject({ kind: 'probabilistic', confidence: 0.9 });
      shares.push(Math.abs(values.trace / truth - 1) / error.size);
    }
    expect(shares.filter((share) => share <= 1).length).toBeGreaterThanOrEqual(54);
    // An interval that is absurdly wide would cover too.
    expect(Math.max(...shares)).toBeGreaterThan(0.25);
    expect(new Set(shares).size).toBe(60);
  });

  test('the same seed gives the same bits on any number of threads', async () => {
    const fields = { function: 'sqrt(z)', method: 'stochastic-probing' };
    expect((await trace(fields, { threads: 1 })).values).toEqual(
      (await trace(fields, { threads: 2 })).values,
    );
  });

  test.each(['stochastic-probing', 'hutch++'])(
    '%s gives up early on a hopeless tolerance',
    async (method) => {
      const result = await trace({
        function: 'cos(3*z)',
        method,
        tolerance: 1e-9,
        maxProducts: 20_000,
      });
      expect(result).toMatchObject({ status: 'not-converged', stop: 'step-limit' });
      expect(result.work.products).toBeLessThan(25_000);
    },
  );

  test.each(['probing', 'stochastic-probing', 'hutch++'])(
    'a probe on which f is undefined stops %s',
    async (method) => {
      const singular = { generator: 'laplacian', size: [30, 30], boundary: 'neumann' };
      for (const fields of [{ matrix: singular, function: 'log(z)' }, { function: '1/(z - 2)' }])
        expect((await refusalOf(() => trace({ ...fields, method }))).code).toBe(
          'function/undefined-probe',
        );
    },
  );
});

test('complex, unsymmetric and listed functions', async () => {
  const wave = await trace({
    function: 'exp(-i*t*z)',
    parameters: { t: [0.1, 0.2] },
    method: 'probing',
    tolerance: 1e-6,
  });
  const truth = [0.1, 0.2].flatMap((t) => [
    traceOf((x) => Math.cos(t * x)),
    traceOf((x) => -Math.sin(t * x)),
  ]);
  expect(relativeDistance([...wave.arrays.trace.data], truth)).toBeLessThan(1e-6);
  expectWithin(wave.values.traceImaginaryPart, truth[1], 1e-5);
  const skewed = { generator: 'convection-diffusion', size: [300], convection: [0.6] };
  const levels = laplacianEigenvalues([300]).map((x) => 2 + 0.8 * (x - 2));
  await expectTrace(
    { matrix: skewed, function: 'exp(-z)', method: 'stochastic-probing', tolerance: 1e-2 },
    sum(levels.map((x) => Math.exp(-x))),
  );
  await expectTrace({ matrix: skewed, preset: 'log-determinant' }, sum(levels.map(Math.log)));
});

test('a trace of 0 needs an absolute tolerance', async () => {
  const fields = { matrix: { generator: 'cycle', size: 9 }, function: 'z' };
  expect((await trace({ ...fields, method: 'dense' })).warnings[0]).toMatch(/absoluteTolerance/);
  expect(await trace({ ...fields, absoluteTolerance: 1e-10 })).toMatchObject({
    status: 'ok',
    error: { isAbsolute: true },
  });
});

test.each([
  [{}, 'trace/function-or-preset'],
  [{ function: 'z', preset: 'inverse' }, 'trace/function-or-preset'],
  [{ preset: 'eigenvalue-count' }, 'experiment/empty-interval'],
  [{ preset: 'inverse', interval: [0, 1] }, 'experiment/unused-field'],
  [{ preset: 'spectral-density', resolution: 1e-6 }, 'trace/too-fine'],
  [{ function: 'sqrt(z)', method: 'determinant' }, 'method/does-not-fit'],
  [
    { function: 'z', method: 'probing', distance: 30, maxProducts: 100 },
    'probing/too-many-colours',
  ],
  [{ function: 'z', method: 'probing', colouring: 'grid', grid: [50, 60] }, 'colouring/not-a-grid'],
  [{ preset: 'log-determinant', matrix: { ...matrix, boundary: 'neumann' } }, 'function/undefined'],
  [{ function: 'exp(1000*z)' }, 'function/overflow'],
])('%j is refused', async (fields, code) => {
  expect((await refusalOf(() => trace(fields))).code).toBe(code);
});

test.each([1e-200, 1e200])('a matrix of size %d changes nothing', async (unit) => {
  const scaled = { generator: 'toeplitz', size: 60, column: [3 * unit, -unit] };
  const levels = laplacianEigenvalues([60]).map((x) => unit * (x + 1));
  await expectTrace(
    { matrix: scaled, function: '1/z', method: 'probing' },
    sum(levels.map((x) => 1 / x)),
  );
  await expectTrace(
    { matrix: scaled, function: 'sqrt(z)', method: 'rational' },
    sum(levels.map(Math.sqrt)),
  );
});

test('badly scaled rows do not spoil a log-determinant', async () => {
  const fields = { preset: 'log-determinant', tolerance: 1e-12 };
  await expectTrace(
    {
      ...fields,
      matrix: {
        rows: [
          [2, 1e-20],
          [1e-20, 2e-40],
        ],
      },
    },
    Math.log(3e-40),
  );
  await expectTrace(
    {
      ...fields,
      matrix: {
        rows: [
          [1, 2],
          [3e-40, 1e-40],
        ],
      },
    },
    Math.log(5e-40),
  );
});
