import { expect, test } from 'vitest';
import {
  convectionEntries,
  entriesOf,
  multiply,
  range,
  relativeDistance,
  seeded,
  taylorExponential,
} from '../../support/plain.js';
import { act, expectAccurate } from '../../support/running.js';

/** S·J·S⁻¹ for a Jordan block J, with S = I + ones below the diagonal, so that all entries are exact. */
function hiddenJordan(order, eigenvalue) {
  const mix = (x) => x.map((entry, i) => entry + (x[i - 1] ?? 0));
  const unmix = (x) => x.reduce((y, entry, i) => [...y, entry - (y[i - 1] ?? 0)], []);
  const apply = (taylor, b) => {
    const x = unmix(b);
    return mix(x.map((_, i) => x.slice(i).reduce((sum, entry, k) => sum + taylor(k) * entry, 0)));
  };
  const columns = range(order).map((j) =>
    apply(
      (k) => [eigenvalue, 1][k] ?? 0,
      range(order).map((i) => Number(i === j)),
    ),
  );
  return { rows: range(order).map((i) => columns.map((column) => column[i])), apply };
}

const factorial = (k) => (k === 0 ? 1 : k * factorial(k - 1));
const binomial = (p, k) => (k === 0 ? 1 : (binomial(p, k - 1) * (p - k + 1)) / k);

test.each([
  ['sqrt(z)', 4, (k) => binomial(0.5, k) * 4 ** (0.5 - k)],
  ['z^(-1.3)', 2, (k) => binomial(-1.3, k) * 2 ** (-1.3 - k)],
  ['log(z)', 3, (k) => (k === 0 ? Math.log(3) : -((-1 / 3) ** k) / k)],
  ['cos(z)', 1, (k) => Math.cos(1 + (k * Math.PI) / 2) / factorial(k)],
  ['sin(sqrt(z))/sqrt(z)', 0, (k) => (-1) ** k / factorial(2 * k + 1)],
  ['phi(2, z)', 0, (k) => 1 / factorial(k + 2)],
  ['(exp(z) - 1)/z', 0, (k) => 1 / factorial(k + 1)],
  [
    'erf(z)',
    0,
    (k) =>
      k % 2 === 0
        ? 0
        : ((2 / Math.sqrt(Math.PI)) * (-1) ** ((k - 1) / 2)) / (factorial((k - 1) / 2) * k),
  ],
])('%s of a full matrix with one defective eigenvalue %d', async (formula, eigenvalue, taylor) => {
  const { rows, apply } = hiddenJordan(7, eigenvalue);
  const b = range(7).map(seeded(1));
  for (const method of ['dense', 'arnoldi']) {
    const result = await act({ matrix: { rows }, vector: b, function: formula, method });
    expectAccurate(result, [apply(taylor, b)]);
    expect(result.type).toBe('float64');
  }
});

test('a matrix whose eigenvectors are useless still gets its cosine', async () => {
  const b = range(120).map(seeded(2));
  const truth = taylorExponential(convectionEntries([120], [0.9]), [0, 3], b).map(([re]) => re);
  const result = await act({
    matrix: { generator: 'convection-diffusion', size: 120, convection: 0.9 },
    vector: b,
    function: 'cos(3*z)',
    method: 'dense',
  });
  expectAccurate(result, [truth]);
});

test('eigenvalues on both sides of a cut keep their own branches', async () => {
  const result = await act({
    matrix: {
      rows: [
        [-1, 0.01],
        [-0.01, -1],
      ],
    },
    vector: [1, 0],
    function: 'log(z)',
  });
  expectAccurate(result, [[Math.log(1.0001) / 2, -Math.atan2(0.01, -1)]]);
  expect(result.type).toBe('float64');
});

test.each([
  [
    [
      [-4, 0],
      [0, 9],
    ],
  ],
  [
    [
      [1, 2],
      [2, 1],
    ],
  ],
  [
    [
      [1, 4],
      [2, -1],
    ],
  ],
])('an eigenvalue on the cut takes the principal value, with a warning: %j', async (rows) => {
  const once = await act({ matrix: { rows }, vector: [1, 2], function: 'sqrt(z)' });
  const twice = await act({
    matrix: { rows },
    vector: once.y.map(([re, im]) => `${re} + ${im}*i`),
    function: 'sqrt(z)',
  });
  expect([once.status, once.type]).toEqual(['ok', 'complex128']);
  expect(once.warnings.join()).toMatch(/branch cut/);
  expect(relativeDistance(twice.y, multiply(entriesOf(rows), [1, 2]))).toBeLessThan(1e-14);
});

test('an ill-conditioned problem is not called converged', async () => {
  const hilbert = range(11).map((i) => range(11).map((j) => 1 / (i + j + 1)));
  const result = await act({ matrix: { rows: hilbert }, vector: 'ones', function: '1/z' });
  expect([result.status, result.stop]).toEqual(['not-converged', 'rounding-floor']);
});

test('a tiny eigenvalue of a diagonal matrix is not taken for zero', async () => {
  for (const method of ['auto', 'dense']) {
    expectAccurate(
      await act({
        matrix: {
          rows: [
            [1e-30, 0],
            [0, 1],
          ],
        },
        vector: 'ones',
        function: 'log(z)',
        method,
      }),
      [[Math.log(1e-30), 0]],
    );
  }
});
