import { describe, expect, test } from 'vitest';
import { run } from '../../src-main/index.js';
import { range, relativeDistance } from '../support/plain.js';
import { expectAccurate, refusalOf, rowsOf, scratchFolder } from '../support/running.js';
import { laplacianDiagonal } from '../support/spectra.js';

const size = [31, 26];
const matrix = { generator: 'laplacian', size };

async function diagonal(fields, options) {
  const result = await run({ kind: 'diagonal', matrix, ...fields }, options);
  return { ...result, ys: rowsOf(result.arrays.diagonal) };
}

test.each([
  ['1/z', (x) => 1 / x],
  ['3/(2*z - 5)', (x) => 3 / (2 * x - 5)],
  ['exp(z)', Math.exp],
  ['exp(-50*z)', (x) => Math.exp(-50 * x)],
  ['z^(-1/2)', (x) => x ** -0.5],
  ['log(z)', Math.log],
  ['sign(z - 1.5)', (x) => Math.sign(x - 1.5)],
  ['z^5', (x) => x ** 5],
  ['cos(3*z)', (x) => Math.cos(3 * x)],
  ['exp(-400*(z-1)^2)', (x) => Math.exp(-400 * (x - 1) ** 2)],
])('%s by selected inversion', async (formula, f) => {
  const result = await diagonal({ function: formula, method: 'rational', tolerance: 1e-9 });
  expectAccurate(result, [laplacianDiagonal(size, f)], 1e-9);
  expect(result.arrays.diagonal.type).toBe('float64');
});

test('a resolvent off the real axis takes one factor, and a complex function a complex diagonal', async () => {
  const green = await diagonal({
    function: '1/(z - w)',
    parameters: { w: ['2+0.1i', '5-i'] },
    method: 'rational',
  });
  const parts = (f) => range(2).map((k) => laplacianDiagonal(size, (x) => f(x)[k]));
  const pairs = (f) => parts(f).reduce((re, im) => re.map((x, i) => [x, im[i]]));
  const resolvent = (a, b) =>
    pairs((x) => [x - a, b].map((part) => part / ((x - a) ** 2 + b ** 2)));
  expectAccurate(green, [resolvent(2, 0.1), resolvent(5, -1)], 1e-8);
  expect(green.work.factorizations).toBe(2);
  const wave = await diagonal({ function: 'exp(-i*z)', method: 'rational' });
  expectAccurate(wave, [pairs((x) => [Math.cos(x), -Math.sin(x)])], 1e-8);
});

describe('a matrix that is not symmetric', () => {
  // A diagonal similarity makes it a symmetric Toeplitz matrix, and leaves the diagonal alone.
  const skewed = { generator: 'convection-diffusion', size: [60], convection: [0.1] };
  const truth = (f) => laplacianDiagonal([60], (x) => f(2 + Math.sqrt(0.99) * (x - 2)));

  test.each([
    ['rational', '1/z', (x) => 1 / x],
    ['rational', 'exp(-z)', (x) => Math.exp(-x)],
    ['dense', 'exp(-z)', (x) => Math.exp(-x)],
    ['auto', 'sqrt(z)', Math.sqrt],
    ['probing', 'exp(-z)', (x) => Math.exp(-x)],
  ])('by method %s with %s', async (method, formula, f) => {
    const result = await diagonal({ matrix: skewed, function: formula, method });
    expectAccurate(result, [truth(f)], 1e-8);
    expect(result.arrays.diagonal.type).toBe('float64');
  });
});

test('auto probes when a factor would not fit', async () => {
  const cube = [16, 16, 16];
  const fields = {
    matrix: { generator: 'laplacian', size: cube },
    function: 'exp(-0.2*z)',
    tolerance: 1e-3,
  };
  const result = await diagonal(fields, { memory: 4e6 });
  expect(result).toMatchObject({ method: 'probing', work: { factorizations: 0 } });
  expectAccurate(result, [laplacianDiagonal(cube, (x) => Math.exp(-0.2 * x))], 1e-3);
});

test('the stochastic estimate is seeded, and lies within its interval', async () => {
  const fields = { function: 'exp(-0.3*z)', method: 'stochastic', distance: 1, tolerance: 0.1 };
  const [first, again, other] = [
    await diagonal(fields),
    await diagonal(fields),
    await diagonal({ ...fields, seed: 2 }),
  ];
  expect(first).toMatchObject({ status: 'ok', error: { kind: 'probabilistic', confidence: 0.99 } });
  expect(
    relativeDistance(
      first.ys[0],
      laplacianDiagonal(size, (x) => Math.exp(-0.3 * x)),
    ),
  ).toBeLessThan(first.error.size);
  expect(again.ys).toEqual(first.ys);
  expect(other.ys).not.toEqual(first.ys);
  expect((await diagonal({ ...fields, tolerance: 1e-9 })).warnings[0]).toMatch(/more products/);
});

test('the subgraph centralities of a star come with the names of its nodes', async () => {
  const file = scratchFolder().write(
    'star.txt',
    'hub a\nhub b\nhub c\nhub d\na hub\nb hub\nc hub\nd hub\n',
  );
  const result = await diagonal({ matrix: { file }, function: 'exp(z)' });
  const leaf = 1 + (Math.cosh(2) - 1) / 4;
  expectAccurate(result, [[leaf, leaf, leaf, leaf, Math.cosh(2)]]);
  expect(result.arrays.nodeNames.shape[0]).toBe(5);
});

test.each(['auto', 'dense', 'rational'])(
  'the inverse of a singular matrix is refused by method %s',
  async (method) => {
    const singular = { generator: 'laplacian', size: [12, 12], boundary: 'neumann' };
    for (const formula of ['1/z', 'log(z)'])
      expect(
        (await refusalOf(() => diagonal({ matrix: singular, function: formula, method }))).code,
      ).toBe('function/undefined');
  },
);
