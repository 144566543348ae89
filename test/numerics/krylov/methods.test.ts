import { describe, expect, test } from 'vitest';
import { b, convection, flow, laplacian, size } from '../../support/grids.js';
import {
  entriesOf,
  exp,
  multiply,
  onLaplacian,
  range,
  relativeDistance,
  taylorExponential,
} from '../../support/plain.js';
import { act, expectAccurate } from '../../support/running.js';

describe('a symmetric matrix, against the sine transform', () => {
  const functions = [
    ['exp(-20*z)', (x) => Math.exp(-20 * x)],
    ['3*exp(2*z - 1)', (x) => 3 * Math.exp(2 * x - 1)],
    ['exp(-9i*z)', (x) => exp([0, -9 * x])],
    ['sqrt(z)', Math.sqrt],
    ['z^(-1/2)', (x) => x ** -0.5],
    ['log(z)', Math.log],
    ['1/(1 + z^2)', (x) => 1 / (1 + x * x)],
    ['sin(7*sqrt(z))/sqrt(z)', (x) => Math.sin(7 * Math.sqrt(x)) / Math.sqrt(x)],
    ['phi(1, -30*z)', (x) => -Math.expm1(-30 * x) / (30 * x)],
    ['fermi(3*(z - 4))', (x) => 1 / (1 + Math.exp(3 * (x - 4)))],
  ];
  const methods = [
    {},
    { method: 'lanczos' },
    { method: 'lanczos', twoPass: true },
    { method: 'chebyshev' },
    { method: 'arnoldi' },
    { method: 'arnoldi', basisSize: 40, substeps: false },
  ];

  test.each(functions.flatMap(([formula, f]) => methods.map((options) => [formula, options, f])))(
    '%s with %o',
    async (formula, options, f) => {
      expectAccurate(await act({ ...laplacian, function: formula, ...options }), [
        onLaplacian(size, f, b),
      ]);
    },
  );

  test.each([
    { method: 'dense' },
    { method: 'laguerre' },
    { method: 'hermite' },
    { method: 'chebyshev', stages: 3 },
    { method: 'filtered-cr' },
    { method: 'filtered-cr', family: 'laguerre' },
    { method: 'filtered-cr', family: 'hermite' },
  ])('several times with %o', async (options) => {
    const t = [3, 0.1, 0, 1];
    const result = await act({
      ...laplacian,
      function: 'exp(-t*z)',
      parameters: { t },
      ...options,
    });
    expectAccurate(
      result,
      t.map((time) => onLaplacian(size, (x) => Math.exp(-time * x), b)),
    );
  });

  test.each([1e-3, 1e-6, 1e-13])(
    'Chebyshev proves its error at tolerance %d',
    async (tolerance) => {
      const result = await act({ ...laplacian, function: 'exp(-5*z)', tolerance });
      expect([result.method, result.error.kind]).toEqual(['chebyshev', 'bound']);
      expectAccurate(result, [onLaplacian(size, (x) => Math.exp(-5 * x), b)], tolerance);
    },
  );

  test('an error that rests on samples or on a given interval is only an estimate', async () => {
    expect((await act({ ...laplacian, function: 'cos(z)', method: 'chebyshev' })).error.kind).toBe(
      'estimate',
    );
    expect((await act({ ...laplacian, function: 'exp(-z)', spectrum: [0, 8] })).error.kind).toBe(
      'estimate',
    );
  });
});

describe('a nonsymmetric matrix', () => {
  test.each([
    {},
    { method: 'arnoldi', basisSize: 8 },
    { method: 'arnoldi', substeps: false, basisSize: 25 },
    { method: 'dense' },
    { method: 'chebyshev' },
    { method: 'laguerre' },
    { method: 'filtered-cr', family: 'hermite' },
  ])('exponentials with %o, against Taylor steps', async (options) => {
    const t = options.method === 'dense' ? [6] : [6, 0.5, 2];
    const result = await act({
      ...convection,
      function: 'exp(-t*z)',
      parameters: { t },
      ...options,
    });
    expectAccurate(
      result,
      t.map((time) => taylorExponential(flow, -time, b)),
    );
  });

  test('times that grow, turn and decay far', async () => {
    const result = await act({
      ...convection,
      function: 'exp(t*z)',
      parameters: { t: [2, '3i', -60] },
      method: 'arnoldi',
    });
    expectAccurate(
      result,
      [2, [0, 3], -60].map((t) => taylorExponential(flow, t, b)),
    );
  });

  test.each([{}, { method: 'arnoldi', basisSize: 30 }])(
    'a square root applied twice is the matrix, with %o',
    async (options) => {
      const once = await act({ ...convection, function: 'sqrt(z)', ...options });
      const twice = await act({
        ...convection,
        vector: once.y.map(([re]) => re),
        function: 'sqrt(z)',
        ...options,
      });
      expect([once.status, once.type]).toEqual(['ok', 'float64']);
      expect(once.method).toMatch(options.method ?? /arnoldi|rational/);
      expect(relativeDistance(twice.y, multiply(flow, b))).toBeLessThan(3e-10);
    },
  );

  test('the inverse solves the system', async () => {
    const result = await act({
      ...convection,
      function: '1/z',
      method: 'arnoldi',
      basisSize: 40,
      tolerance: 1e-11,
    });
    expect(result.status).toBe('ok');
    expect(relativeDistance(multiply(flow, result.y), b)).toBeLessThan(1e-9);
  });
});

test.each(['auto', 'dense', 'lanczos', 'chebyshev', 'arnoldi'])(
  '%s on a complex Hermitian matrix and a complex vector',
  async (method) => {
    const entries = range(150).flatMap((i) => [
      [i, i, 1],
      ...(i > 0
        ? [
            [i, i - 1, [1, 2]],
            [i - 1, i, [1, -2]],
          ]
        : []),
    ]);
    const result = await act({
      matrix: { generator: 'toeplitz', size: 150, column: [1, '1+2i'] },
      vector: { formula: 'k + n*i' },
      function: 'exp(-(0.5+3i)*z)',
      method,
    });
    expectAccurate(result, [
      taylorExponential(
        entries,
        [-0.5, -3],
        range(150).map((k) => [k + 1, 150]),
      ),
    ]);
  },
);

test.each(['chebyshev', 'lanczos', 'arnoldi', 'laguerre'])(
  'with %s a list costs little more than its dearest value',
  async (method) => {
    const products = async (t) =>
      (await act({ ...laplacian, function: 'exp(-t*z)', parameters: { t }, method })).work.products;
    expect(await products([5, 10, 15, 20])).toBeLessThan(1.25 * (await products(20)));
  },
);

describe('auto', () => {
  test('says what it chose and why', async () => {
    expect((await act({ ...laplacian, function: 'exp(-z)' })).reason).toMatch(
      /^Chose chebyshev: the matrix is Hermitian/,
    );
    expect((await act({ ...laplacian, function: 'log(z)' })).reason).toMatch(/^Chose lanczos/);
    expect((await act({ ...convection, function: 'exp(-z)' })).reason).toMatch(
      /^Chose arnoldi: the matrix is not Hermitian/,
    );
  });

  test('changes course when the enclosure is too loose for a series', async () => {
    const star = range(400).map((i) => range(400).map((j) => Number((i === 0) !== (j === 0))));
    const result = await act({ matrix: { rows: star }, vector: 'ones', function: 'exp(z)' });
    expect(result.reason).toMatch(/Chose chebyshev.*Turned to lanczos/);
    expectAccurate(result, [
      taylorExponential(
        entriesOf(star),
        1,
        star.map(() => 1),
      ),
    ]);
  });
});

test.each([1e-300, 1e300])('a vector of size %d is scaled out of the way', async (scale) => {
  const result = await act({ ...laplacian, vector: b.map((x) => x * scale), function: 'log(z)' });
  expectAccurate(result, [onLaplacian(size, (x) => Math.log(x) * scale, b)]);
});
