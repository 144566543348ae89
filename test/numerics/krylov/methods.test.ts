import { describe, expect, test } from 'vitest';
import {
  convectionEntries,
  entriesOf,
  exp,
  multiply,
  norm,
  onLaplacian,
  range,
  reflected,
  relativeDistance,
  seeded,
  taylorExponential,
} from '../../support/plain.js';
import { act, expectAccurate, refusalOf } from '../../support/running.js';

const size = [37, 29];
const b = range(37 * 29).map(seeded(1));
const laplacian = { matrix: { generator: 'laplacian', size }, vector: b };
const convection = {
  matrix: { generator: 'convection-diffusion', size, convection: [0.5, 0.2] },
  vector: b,
};
const flow = convectionEntries(size, [0.5, 0.2]);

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

describe('early iterates that hardly change', () => {
  test.each(['auto', 'lanczos', 'arnoldi', 'chebyshev'])(
    '%s sees a function that is flat on most of the spectrum',
    async (method) => {
      const rough = b.map((x) => x - 0.5);
      const result = await act({
        ...laplacian,
        vector: rough,
        function: '1 + exp(-300*z)',
        method,
      });
      expectAccurate(result, [onLaplacian(size, (x) => 1 + Math.exp(-300 * x), rough)]);
    },
  );

  test.each(['auto', 'lanczos', 'arnoldi', 'chebyshev'])(
    '%s sees a slow mode hidden under a fast one',
    async (method) => {
      const vector = range(200).map(
        (k) =>
          Math.sin((Math.PI * 199 * (k + 1)) / 201) + 1e-7 * Math.sin((Math.PI * (k + 1)) / 201),
      );
      const result = await act({
        matrix: { generator: 'laplacian', size: 200 },
        vector,
        function: 'exp(-8*z)',
        tolerance: 1e-4,
        method,
      });
      expectAccurate(result, [onLaplacian([200], (x) => Math.exp(-8 * x), vector)], 1e-4);
    },
  );

  test.each(['auto', 'lanczos'])('%s sees a narrow peak', async (method) => {
    const { rows, apply } = reflected(
      range(90).map((k) => k / 10),
      range(90).map(seeded(2)),
    );
    const result = await act({
      matrix: { rows },
      vector: b.slice(0, 90),
      function: '1 + exp(-1e9*(z - 3.3)^2)',
      tolerance: 1e-8,
      method,
    });
    expectAccurate(
      result,
      [apply((x) => 1 + Math.exp(-1e9 * (x - 3.3) ** 2), b.slice(0, 90))],
      1e-8,
    );
  });

  test('Lanczos sees the other side of a jump', async () => {
    const { rows, apply } = reflected(
      [-1, ...range(99).map((k) => 1 + k / 50)],
      range(100).map(seeded(3)),
    );
    const result = await act({
      matrix: { rows },
      vector: b.slice(0, 100),
      function: 'sign(z)',
      method: 'lanczos',
    });
    expectAccurate(result, [apply(Math.sign, b.slice(0, 100))]);
  });
});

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

describe('what cannot be reached is said', () => {
  test.each(['auto', 'lanczos', 'chebyshev', 'arnoldi', 'dense'])(
    '%s below the rounding error',
    async (method) => {
      const result = await act({ ...laplacian, function: 'exp(-3*z)', tolerance: 1e-18, method });
      expect([result.status, result.stop]).toEqual(['not-converged', 'rounding-floor']);
      expect(result.warnings[0]).toMatch(/rounding/);
      expect(
        relativeDistance(
          result.y,
          onLaplacian(size, (x) => Math.exp(-3 * x), b),
        ),
      ).toBeLessThan(1e-13);
    },
  );

  test.each(['lanczos', 'chebyshev', 'arnoldi', 'laguerre'])(
    '%s at the limit on products',
    async (method) => {
      const result = await act({ ...laplacian, function: 'exp(-200*z)', maxProducts: 20, method });
      expect([result.status, result.stop, result.work.products]).toEqual([
        'not-converged',
        'step-limit',
        20,
      ]);
    },
  );

  test('a fixed degree is ok without a tolerance, and judged with one', async () => {
    const fixed = { ...laplacian, function: 'exp(-5*z)', method: 'chebyshev', degree: 12 };
    const result = await act(fixed);
    expect([result.status, result.stop, result.work.products]).toEqual(['ok', 'fixed-degree', 12]);
    expect(result.error.size).toBeGreaterThan(
      relativeDistance(
        result.y,
        onLaplacian(size, (x) => Math.exp(-5 * x), b),
      ),
    );
    expect((await act({ ...fixed, tolerance: 1e-10 })).status).toBe('not-converged');
  });

  test('an absolute tolerance serves a result that decays to nothing', async () => {
    const decaying = {
      ...laplacian,
      function: 'exp(-4000*z)',
      method: 'chebyshev',
      spectrum: [0, 8],
    };
    expect((await act(decaying)).status).toBe('not-converged');
    const result = await act({ ...decaying, absoluteTolerance: 1e-10 });
    expect(result.status).toBe('ok');
    expect(norm(result.y)).toBeLessThan(1e-10);
  });
});

describe('named failures', () => {
  const singular = {
    matrix: { generator: 'laplacian', size: [12, 11], boundary: 'neumann' },
    vector: { random: 1 },
  };

  test.each(['auto', 'dense', 'lanczos', 'arnoldi', 'chebyshev'])(
    '%s names an overflow',
    async (method) => {
      expect((await refusalOf({ ...singular, function: 'exp(200*z)', method })).code).toBe(
        'function/overflow',
      );
    },
  );

  test('an overflow is named for a nonsymmetric matrix, and for a large vector', async () => {
    expect((await refusalOf({ ...convection, function: 'exp(200*z)' })).code).toBe(
      'function/overflow',
    );
    expect(
      (await refusalOf({ ...singular, vector: { formula: '1e300*k' }, function: 'exp(10*z)' }))
        .code,
    ).toBe('function/overflow');
  });

  test.each(
    ['auto', 'dense', 'lanczos', 'arnoldi'].flatMap((method) =>
      ['log(z)', '1/z'].map((formula) => [method, formula]),
    ),
  )('%s names %s as undefined on a singular matrix', async (method, formula) => {
    const refusal = await refusalOf({ ...singular, function: formula, method });
    expect(refusal.code).toBe('function/undefined');
    expect(refusal.message).toMatch(/eigenvalue 0/);
  });

  test('a nilpotent block has no square root', async () => {
    expect(
      (
        await refusalOf({
          matrix: {
            rows: [
              [0, 1],
              [0, 0],
            ],
          },
          vector: 'ones',
          function: 'sqrt(z)',
        })
      ).code,
    ).toBe('function/undefined');
  });

  test.each([
    [{ ...convection, function: 'exp(-z)', method: 'lanczos' }, /Hermitian/],
    [{ ...convection, function: 'sqrt(z)', method: 'chebyshev' }, /only exponentials/],
    [{ ...convection, function: 'abs(z)', method: 'arnoldi' }, /not analytic/],
    [{ ...laplacian, function: 'cos(z)', method: 'laguerre' }, /only exponentials/],
    [
      { ...laplacian, function: 'exp(-z)', method: 'chebyshev', spectrum: [0, 4] },
      /eigenvalues outside/,
    ],
    [{ ...singular, function: 'log(z)', method: 'chebyshev' }, /undefined at z = 0/],
    [
      {
        matrix: { generator: 'anderson', size: 200 },
        vector: 'ones',
        function: 'exp(z)',
        method: 'filtered-cr',
      },
      /both sides of 0/,
    ],
    [
      {
        matrix: { generator: 'laplacian', size: 1e5 },
        vector: 'ones',
        function: 'exp(z)',
        method: 'dense',
      },
      /up to order/,
    ],
  ])('a method that does not fit: %#', async (fields, reason) => {
    const refusal = await refusalOf(fields);
    expect(refusal.code).toBe('method/does-not-fit');
    expect(refusal.message).toMatch(reason);
  });
});

describe('memory', () => {
  const large = {
    matrix: { generator: 'laplacian', size: [100, 100] },
    vector: { random: 1 },
    function: 'sqrt(z)',
    method: 'lanczos',
    tolerance: 1e-6,
  };

  test('Lanczos turns to two passes when its basis would not fit, with the same answer', async () => {
    const [roomy, tight] = [await act(large), await act(large, { memory: 3e6 })];
    expect(tight.work.products).toBe(2 * roomy.work.products);
    expect(relativeDistance(tight.y, roomy.y)).toBeLessThan(1e-14);
  });

  test('a method that cannot fit says what it would need', async () => {
    const refusal = await refusalOf(() =>
      act({ ...large, method: 'arnoldi', basisSize: 500 }, { memory: 3e6 }),
    );
    expect(refusal.message).toMatch(/would need 40.6 MB/);
  });
});

test.each(['chebyshev', 'lanczos', 'arnoldi'])(
  '%s gives the same bits on any number of threads',
  async (method) => {
    const fields = {
      matrix: { generator: 'anderson', size: [150, 150] },
      vector: { random: 1 },
      function: 'exp(-2i*z)',
      method,
    };
    const [one, three] = [await act(fields, { threads: 1 }), await act(fields, { threads: 3 })];
    expect(
      Buffer.from(one.arrays.y.data.buffer).equals(Buffer.from(three.arrays.y.data.buffer)),
    ).toBe(true);
  },
);

test.each([1e-300, 1e300])('a vector of size %d is scaled out of the way', async (scale) => {
  const result = await act({ ...laplacian, vector: b.map((x) => x * scale), function: 'log(z)' });
  expectAccurate(result, [onLaplacian(size, (x) => Math.log(x) * scale, b)]);
});
