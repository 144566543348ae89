/** Kinds of input on which software for matrix functions has failed its users. */
import { describe, expect, test } from 'vitest';
import { distance, norm, onLaplacian, range, relativeDistance } from './support/plain.js';
import { act, expectAccurate, refusalOf } from './support/running.js';

const GENERAL = ['auto', 'dense', 'arnoldi'];
const HERMITIAN = [...GENERAL, 'lanczos', 'chebyshev', 'filtered-cr'];
const EXPONENTIAL = { function: 'exp(t*z)', tolerance: 1e-12 };
const pairMatrix = {
  rows: [
    [2, 1],
    [1, 2],
  ],
};

describe('time grids that start late or run backwards', () => {
  test.each([...GENERAL, 'chebyshev', 'hermite'])('%s', async (method) => {
    for (const t of [
      [100, 100.5, 101],
      [0, -25, -50],
    ]) {
      const tolerance = GENERAL.includes(method) ? 1e-12 : 1e-10;
      const result = await act({
        ...EXPONENTIAL,
        matrix: {
          rows: [
            [0, 1],
            [-1, 0],
          ],
        },
        vector: [1, 0],
        parameters: { t },
        method,
        tolerance,
      });
      expectAccurate(
        result,
        t.map((time) => [Math.cos(time), -Math.sin(time)]),
        tolerance,
      );
      expect([result.type, result.shape]).toEqual(['float64', [3, 2]]);
    }
  });
});

describe('imaginary time with real data', () => {
  const turned = [
    [0, -Math.SQRT1_2],
    [-Math.SQRT1_2, 0],
  ];
  const grown = [(Math.exp(3) + Math.E) / 2, (Math.exp(3) - Math.E) / 2];
  test.each([...HERMITIAN, 'laguerre', 'hermite'])('%s', async (method) => {
    const problem = { ...EXPONENTIAL, matrix: pairMatrix, vector: [1, 0], method };
    expectAccurate(await act({ ...problem, parameters: { t: '-i*pi/4' } }), [turned], 1e-12);
    expectAccurate(
      await act({ ...problem, parameters: { t: [0, '-i*pi/4', 1] } }),
      [[1, 0], turned, grown],
      1e-12,
    );
  });
});

describe('a zero vector, a zero matrix and time zero', () => {
  test.each([...HERMITIAN, 'laguerre', 'hermite'])('%s is exact', async (method) => {
    const cases = [
      { matrix: pairMatrix, vector: [0, 0], parameters: { t: 1 } },
      {
        matrix: {
          rows: [
            [0, 0],
            [0, 0],
          ],
        },
        vector: [1, 0],
        parameters: { t: 1 },
      },
      { matrix: pairMatrix, vector: [1, 0], parameters: { t: 0 } },
    ];
    for (const fields of cases) {
      const result = await act({ ...EXPONENTIAL, ...fields, method });
      expect([result.status, result.stop]).toEqual(['ok', 'converged']);
      expect([...result.arrays.y.data]).toEqual(fields.vector);
    }
  });
});

describe('long propagation', () => {
  // J_k(200) = (1/2π)∫cos(kθ − 200 sin θ)dθ, on which the trapezoidal rule is exact to rounding.
  const bessel = (k) =>
    range(2048).reduce(
      (sum, j) =>
        sum + Math.cos((Math.PI * ((k * j) % 2048)) / 1024 - 200 * Math.sin((Math.PI * j) / 1024)),
      0,
    ) / 2048;
  const phases = [
    [1, 0],
    [0, -1],
    [-1, 0],
    [0, 1],
  ];
  const truth = range(1001)
    .map((i) => Math.abs(i - 500))
    .map((k) => phases[k % 4].map((part) => part * bessel(k)));

  test.each([...GENERAL, 'lanczos', 'chebyshev'])('%s', async (method) => {
    const result = await act({
      matrix: { generator: 'toeplitz', size: 1001, column: [0, 1] },
      vector: { unit: 501 },
      function: 'exp(-100i*z)',
      method,
      tolerance: 1e-11,
    });
    expectAccurate(result, [truth], 1e-11);
    expect(
      distance(result.y.slice(500, 502), [-0.0154374399305651, [0, 0.0543045381823782]]),
    ).toBeLessThan(1e-11);
  });

  test('thirty Lanczos steps are not called converged', async () => {
    const result = await act({
      matrix: { generator: 'toeplitz', size: 1001, column: [0, 1] },
      vector: { unit: 501 },
      function: 'exp(-100i*z)',
      method: 'lanczos',
      maxProducts: 30,
    });
    expect([result.status, result.stop]).toEqual(['not-converged', 'step-limit']);
    expect(result.error.size).toBeGreaterThan(0.1);
  });
});

describe('breakdown and tiny problems', () => {
  const cycle = range(60).map((k) => 1 + (k % 3));

  test.each(HERMITIAN)('%s on three distinct eigenvalues, at any scale', async (method) => {
    for (const scale of [1, 1e-20, 1e200]) {
      const matrix = { generator: 'diagonal', values: cycle.map((x) => x * scale) };
      const result = await act({
        ...EXPONENTIAL,
        matrix,
        vector: 'ones',
        parameters: { t: 1 / scale },
        method,
      });
      expectAccurate(result, [cycle.map(Math.exp)], 1e-12);
      if (method === 'lanczos' || method === 'arnoldi')
        expect([result.stop, result.work.products]).toEqual(['invariant-subspace', 3]);
    }
  });

  test.each([
    {},
    { method: 'dense' },
    { method: 'arnoldi' },
    { method: 'arnoldi', basisSize: 20 },
    { method: 'arnoldi', basisSize: 20, substeps: false },
  ])('a nilpotent matrix with %o', async (options) => {
    const truth = [1];
    for (let k = 1; k < 30; k++) truth.push((truth[k - 1] * 10) / k);
    const matrix = { generator: 'toeplitz', size: 30, column: [0, 1], row: [0] };
    const result = await act({
      ...EXPONENTIAL,
      matrix,
      vector: { unit: 1 },
      parameters: { t: 10 },
      ...options,
    });
    expectAccurate(result, [truth], 1e-12);
    if (options.substeps === false)
      expect([result.stop, result.work.products]).toEqual(['invariant-subspace', 30]);
  });

  test.each(HERMITIAN)('%s on a single number', async (method) => {
    const result = await act({
      ...EXPONENTIAL,
      matrix: { rows: [[-2]] },
      vector: [1],
      parameters: { t: 1 },
      method,
    });
    expectAccurate(result, [[0.135335283236613]], 1e-12);
    expect(result.work.products).toBeLessThan(20);
  });
});

describe('a Jordan block', () => {
  const root = [-1 / 64, 1 / 4, 2];
  const logarithm = [-1 / 32, 1 / 4, Math.log(4)];
  const cases = [
    ['sqrt(z)', root],
    ['z^0.5', root],
    ['exp(log(z)/2)', root],
    ['z/sqrt(z)', root],
    ['log(z)', logarithm],
    ['2*atanh((z-1)/(z+1))', logarithm],
    ['gamma(z+1)/gamma(z) * z^-0.5', root],
  ];
  test.each(GENERAL.flatMap((method) => cases.map(([formula, truth]) => [method, formula, truth])))(
    '%s with %s',
    async (method, formula, truth) => {
      const result = await act({
        matrix: {
          rows: [
            [4, 1, 0],
            [0, 4, 1],
            [0, 0, 4],
          ],
        },
        vector: { unit: 3 },
        function: formula,
        method,
        tolerance: 1e-12,
      });
      expectAccurate(result, [truth], 1e-12);
      expect(result.type).toBe('float64');
    },
  );
});

describe('a singular graph Laplacian', () => {
  const rows = [
    [2, -1, -1, 0, 0, 0],
    [-1, 2, -1, 0, 0, 0],
    [-1, -1, 2, 0, 0, 0],
    [0, 0, 0, 1, -1, 0],
    [0, 0, 0, -1, 1, 0],
    [0, 0, 0, 0, 0, 0],
  ];
  test.each([...GENERAL, 'lanczos'])('%s finds a real square root', async (method) => {
    const result = await act({
      matrix: { rows },
      vector: [1, 0, 0, 1, 0, 1],
      function: 'sqrt(z)',
      method,
      tolerance: 1e-12,
    });
    const third = 1 / Math.sqrt(3);
    expectAccurate(result, [[2 * third, -third, -third, Math.SQRT1_2, -Math.SQRT1_2, 0]], 1e-12);
    expect(result.type).toBe('float64');
  });
});

describe('φ-functions at and near zero', () => {
  const first = [1, 0.9999999995, 0.6321205588285577, 0.001];
  const third = [1 / 6, 0.166666666625, 0.1321205588285577, 0.000499001];
  const cases = [
    ['phi(1, z)', first],
    ['(exp(z) - 1)/z', first],
    ['phi(3, z)', third],
    ['(exp(z) - 1 - z - z^2/2)/z^3', third],
  ];
  test.each(
    HERMITIAN.flatMap((method) => cases.map(([formula, truth]) => [method, formula, truth])),
  )('%s with %s', async (method, formula, truth) => {
    const result = await act({
      matrix: { generator: 'diagonal', values: [0, -1e-9, -1, -1000] },
      vector: 'ones',
      function: formula,
      method,
      tolerance: 1e-11,
    });
    expectAccurate(result, [truth], 1e-11);
    if (method === 'auto')
      truth.forEach((entry, k) =>
        expect(relativeDistance([result.y[k]], [entry])).toBeLessThan(1e-14),
      );
  });
});

describe('stiff diffusion', () => {
  const stiff = {
    matrix: { generator: 'toeplitz', size: 999, column: [-2e6, 1e6] },
    vector: 'ones',
    function: 'exp(0.1*z)',
  };
  const truth = onLaplacian([999], (x) => Math.exp(-1e5 * x), Array(999).fill(1));

  test.each(['auto', 'shift-invert', 'rational', 'extended'])('%s', async (method) => {
    const result = await act({ ...stiff, method });
    expectAccurate(result, [truth]);
    expect(result.y[499][0]).toBeCloseTo(0.474487451853314, 10);
    expect(norm(result.y)).toBeCloseTo(10.6111791412858, 8);
    expect(result.work.products).toBeLessThan(method === 'auto' ? 10_000 : 200);
  });

  test('ten solves with I − 0.01A reach 1e-11', async () => {
    const { y, work } = await act({ ...stiff, method: 'shift-invert', pole: 100, degree: 10 });
    expect(relativeDistance(y, truth)).toBeLessThan(1e-11);
    expect(work.products).toBeLessThan(40);
  });
});

describe('singular graph Laplacian', () => {
  const rows = [
    [2, -1, -1, 0, 0, 0],
    [-1, 2, -1, 0, 0, 0],
    [-1, -1, 2, 0, 0, 0],
    [0, 0, 0, 1, -1, 0],
    [0, 0, 0, -1, 1, 0],
    [0, 0, 0, 0, 0, 0],
  ];
  const root = {
    matrix: { rows },
    vector: [1, 0, 0, 1, 0, 1],
    function: 'sqrt(z)',
    tolerance: 1e-12,
  };
  const truth = [
    2 / Math.sqrt(3),
    -1 / Math.sqrt(3),
    -1 / Math.sqrt(3),
    Math.SQRT1_2,
    -Math.SQRT1_2,
    0,
  ];

  test.each([
    { method: 'auto' },
    { method: 'lanczos' },
    { method: 'shift-invert' },
    { method: 'extended' },
    { method: 'rational' },
    { method: 'rational', poles: 'adaptive' },
    { method: 'rational', poles: 'nested' },
  ])('%j keeps all digits and stays real', async (fields) => {
    const result = await act({ ...root, ...fields });
    expectAccurate(result, [truth], 1e-12);
    expect(result.type).toBe('float64');
  });

  test('a pole at 0 is moved, with the reason', async () => {
    const result = await act({ ...root, method: 'shift-invert', pole: 0 });
    expectAccurate(result, [truth], 1e-12);
    expect(result.warnings.join()).toMatch(/pole 0 is an eigenvalue.*moved/);
  });

  test.each(['auto', 'rational', 'extended'])('%s refuses the logarithm', async (method) => {
    expect((await refusalOf({ ...root, function: 'log(z)', method })).code).toBe(
      'function/undefined',
    );
  });
});
