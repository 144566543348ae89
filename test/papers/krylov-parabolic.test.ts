/** Gallopoulos and Saad (1990), section 2.2, Table 1 and the rational approximations of section 3. */
import { expect, test } from 'vitest';
import { Complex } from '../../src-main/numerics/complex.js';
import {
  applyRational,
  CHEBYSHEV_EXPONENTIAL,
} from '../../src-main/numerics/dense/partial-fractions.js';
import { hermitianEigenvalues, svd } from '../../src-main/numerics/linalg/decompositions.js';
import { DenseMatrix } from '../../src-main/numerics/linalg/dense.js';
import {
  distance,
  entriesOf,
  norm,
  onLaplacian,
  range,
  sineTransform,
  taylorExponential,
} from '../support/plain.js';
import { act, expectWithin } from '../support/running.js';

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

/** Table 5. The residues are doubled, so the real part accounts for the conjugate poles. */
const DEGREE_10 = {
  constant: 1.361120523345449e-10,
  terms: [
    [9.636763981678655, -42.10919447678157, -4.027732467518803, 1.1938560664550977],
    [-14.234330208179472, 17.639066315737978, -3.283752883231699, 3.594386772355662],
    [5.131169909674611, -2.4327714122387647, -1.7154060157688136, 6.038934925485194],
    [-0.5451739605927699, 0.028423454063247755, 0.8944047016094814, 8.58275689861307],
    [0.011569807716022118, 0.0013717014178833628, 5.161191272020318, 11.375156251916508],
  ].map(([re, im, poleRe, poleIm]) => ({
    residue: new Complex(re, im),
    pole: new Complex(poleRe, poleIm),
  })),
};

test.each([
  [10, 1.37e-10, DEGREE_10],
  [14, 3.14e-12, CHEBYSHEV_EXPONENTIAL],
])(
  'the partial fractions of degree %d are within %d on the positive axis',
  (_, expected, fractions) => {
    const one = DenseMatrix.identity(1);
    const errors = [0, ...range(4000).map((k) => 10 ** (k / 500 - 3))].map((x) => {
      const value = applyRational([fractions], one.times(x), one.column(0));
      return Math.abs(value.at(0).re - Math.exp(-x));
    });
    expectWithin(Math.max(...errors), expected, 0.01);
  },
);

test('section 2.2: the logarithmic norm gives the sharper bound, and Arnoldi keeps to it', async () => {
  const degree = 7;
  const band = (i, j) => [-0.4063, 0.5, -0.0938][j - i + 1] ?? 0;
  const nodes = range(9).map((k) => [k % 3, Math.floor(k / 3)]);
  const rows = nodes.map(([i, j]) =>
    nodes.map(([k, l]) => (j === l ? band(i, k) : 0) + (i === k ? band(j, l) : 0)),
  );
  const a = DenseMatrix.build(9, 9, (i, j) => new Complex(rows[i][j]));
  const twoNorm = (matrix) => Math.max(...svd(matrix).values);
  const rho = twoNorm(a);
  const bound = range(degree).reduce((product, k) => (product * rho) / (k + 1), 1);
  expectWithin(Math.max(...hermitianEigenvalues(a.plus(a.adjoint()).times(-0.5))), -0.2929, 0.01);
  expectWithin(rho, 1.7235, 0.01);
  expectWithin(bound, 0.009, 0.01);
  expectWithin(bound * Math.exp(rho), 0.0502, 0.01);

  let term = DenseMatrix.identity(9);
  let remainder = a.times(-1).exponential();
  for (const k of range(degree)) {
    remainder = remainder.plus(term.times(-1));
    term = a.multiply(term).times(-1 / (k + 1));
  }
  expectWithin(twoNorm(remainder), 0.0066, 0.01);

  const vector = range(9).map(Math.cos);
  const { y } = await act({
    matrix: { rows },
    vector,
    function: 'exp(-z)',
    method: 'arnoldi',
    degree,
  });
  expect(distance(y, taylorExponential(entriesOf(rows), -1, vector))).toBeLessThan(
    2 * norm(vector) * bound,
  );
});
