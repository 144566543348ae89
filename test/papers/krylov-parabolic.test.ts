/** Gallopoulos and Saad (1990), Table 1 and the rational approximations of section 3. */
import { expect, test } from 'vitest';
import { Complex } from '../../src-main/numerics/complex.js';
import { CHEBYSHEV_EXPONENTIAL } from '../../src-main/numerics/dense/partial-fractions.js';
import { distance, norm, onLaplacian, range, sineTransform } from '../support/plain.js';
import { act } from '../support/running.js';

const size = [15, 15, 15];
const amplitudes = range(15 ** 3).map(
  (k) => 8 ** 1.5 / ((k % 15) + (Math.floor(k / 15) % 15) + Math.floor(k / 225) + 3),
);
const start = sineTransform(amplitudes, size);
const truth = onLaplacian(size, (x) => Math.exp(-0.1 * 256 * x), start);

async function march(fields) {
  const result = await act({
    matrix: { generator: 'laplacian', size, scaled: true },
    vector: start,
    function: 'exp(-0.1*z)',
    method: 'lanczos',
    ...fields,
  });
  return { ...result, trueError: distance(result.y, truth) };
}

test('the problem has the recomputed norms', () => {
  expect(norm(start)).toBeCloseTo(68.87646975, 7);
  expect(norm(truth)).toBeCloseTo(0.3952067657, 9);
});

const pade = (padeDegree) => ({ smallExponential: 'pade', padeDegree });
const chebyshev = { smallExponential: 'chebyshev' };

test('Table 1, first row', async () => {
  expect((await march({ step: 5e-5, degree: 6, ...pade(2) })).trueError).toBeLessThan(1e-10);
});

test.each([
  [1e-4, 7, pade(2), 3.31e-11, 2],
  [5e-4, 10, pade(4), 1.8e-11, 2],
  [1e-3, 12, pade(4), 2.26e-11, 2],
  [5e-3, 20, pade(8), 5.27e-11, 2],
  [0.01, 26, pade(8), 7.25e-11, 2],
  [0.02, 34, chebyshev, 3.24e-11, 2],
  [0.03, 39, chebyshev, 6.36e-11, 1.02],
  [0.04, 44, chebyshev, 4.12e-11, 1.02],
  [0.05, 49, chebyshev, 5.79e-11, 1.02],
  [0.1, 71, chebyshev, 9.99e-11, 1.02],
])('Table 1, step %d with dimension %d', async (step, degree, small, published, factor) => {
  const result = await march({ step, degree, ...small });
  expect(result.trueError).toBeGreaterThan(published / factor);
  expect(result.trueError).toBeLessThan(published * factor);
  expect(result.status).toBe('ok');
  expect(result.work.products).toBe(degree * Math.ceil(0.1 / step - 1e-9));
  expect(result.error.size * norm(truth)).toBeGreaterThan(result.trueError);
});

test.each([
  [1e-3, 12],
  [5e-3, 20],
  [0.01, 26],
  [0.02, 33],
  [0.03, 39],
  [0.04, 44],
  [0.05, 49],
  [0.1, 69],
])(
  'with an exact small exponential, step %d first reaches 1e-10 at dimension %d',
  async (step, degree) => {
    expect((await march({ step, degree })).trueError).toBeLessThan(1e-10);
    expect((await march({ step, degree: degree - 1 })).trueError).toBeGreaterThan(1e-10);
  },
);

test.each([
  [40, 1.2e-4],
  [60, 1.3e-8],
  [71, 2.2e-11],
])('one step of dimension %d is off by %d, by Lanczos or Arnoldi', async (degree, expected) => {
  for (const method of ['lanczos', 'arnoldi']) {
    const { trueError, error } = await march({ degree, method });
    expect(trueError / expected).toBeCloseTo(1, 1);
    expect(error.size * norm(truth)).toBeGreaterThan(trueError);
  }
});

test('the partial fractions of degree 14 are within 3.14e-12 on the positive axis', () => {
  const { constant, terms } = CHEBYSHEV_EXPONENTIAL;
  const errors = [0, ...range(4000).map((k) => 10 ** (k / 500 - 3))].map((x) => {
    const value = terms.reduce(
      (sum, { residue, pole }) => sum + residue.div(new Complex(x).sub(pole)).re,
      constant,
    );
    return Math.abs(value - Math.exp(-x));
  });
  expect(Math.abs(Math.max(...errors) / 3.14e-12 - 1)).toBeLessThan(0.01);
});
