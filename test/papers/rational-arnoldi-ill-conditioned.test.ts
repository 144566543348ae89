/** Brezinski, Novati and Redivo-Zaglia (2010): Tables 1 to 3 and Figures 1 and 3. */
import { expect, test } from 'vitest';
import { run } from '../../src-main/index.js';
import { svd } from '../../src-main/numerics/linalg/decompositions.js';
import { TEST_PROBLEMS } from '../../src-main/numerics/regularization/problems.js';
import { distance, norm, range } from '../support/plain.js';
import { expectWithin, expectWithinFactor, rowsOf } from '../support/running.js';

/** Errors are absolute, as in the paper's tables. */
async function solve(generator, size, fields = {}) {
  const result = await run({ kind: 'regularize', matrix: { generator, size }, ...fields });
  const truth = [...TEST_PROBLEMS[generator](size).solution.data];
  const errors = rowsOf(result.arrays.iterates).map((x) => distance(x, truth));
  const least = Math.min(...errors);
  return {
    ...result,
    errors,
    least,
    step: errors.indexOf(least) + 1,
    chosen: distance([...result.arrays.x.data], truth),
  };
}

function noisy(generator, size) {
  const { matrix, solution } = TEST_PROBLEMS[generator](size);
  const b = matrix.apply(solution);
  let state = 12345;
  const next = () => (state = (state * 48271) % 2147483647) / 2147483647;
  const gaussian = () => Math.sqrt(-2 * Math.log(next())) * Math.cos(2 * Math.PI * next());
  return [...b.data].map((entry) => entry + (1e-3 * b.norm() * gaussian()) / Math.sqrt(size));
}

test.each([
  ['gravity', 100, [0.16, 6.4593184795, 7.90569415042, 46.7618614593]],
  ['foxgood', 80, [1.104854345604e-4, 0.810828999555, 5.16387693502, 4.00175107541]],
  ['shaw', 64, [1.073345724816e-11, 2.99330966194, 7.98563687734, 18.6491922549]],
  ['baart', 120, [1.863368951634e-2, 3.22863836806, 1.25327834562, 2.89702390604]],
])('the problem %s', (name, size, expected) => {
  const { matrix, solution } = TEST_PROBLEMS[name](size);
  const dense = matrix.toDense();
  const found = [
    dense.at(0, 0).re,
    svd(dense).values[0],
    solution.norm(),
    matrix.apply(solution).norm(),
  ];
  found.forEach((value, k) => expectWithin(value, expected[k], 1e-10));
});

test.each([
  ['gravity', 100, 'ra', 1e-9, 1.6e-5, 2, 1.2e-5],
  ['foxgood', 80, 'ra', 1e-8, 6.8e-7, 5, 6.1e-7],
  ['shaw', 64, 'ra', 1e-9, 3.3e-3, 7, 3.4e-3],
  ['baart', 120, 'ra', 1e-8, 8.3e-6, 6, 2.8e-6],
  ['gravity', 100, 'riley', 1e-11, 1.3e-3, 2, 4.3e-4],
  ['foxgood', 80, 'riley', 1e-10, 6.3e-6, 2, 4.2e-6],
  ['shaw', 64, 'riley', 1e-10, 9.6e-3, 2, 9.6e-3],
  ['baart', 120, 'riley', 1e-10, 1.3e-5, 2, 7.8e-6],
])(
  'Tables 1 and 2: %s(%d) by %s',
  async (name, size, method, lambda, published, at, recomputed) => {
    const { least, step } = await solve(name, size, { method, lambda });
    const factor = name === 'shaw' ? 1.1 : 4;
    expect(least).toBeLessThan(factor * published);
    // The paper's right sides carry more rounding than ours, so the lower limit is the recomputed error's.
    expect(least).toBeGreaterThan(recomputed / factor);
    expect(Math.abs(step - at)).toBeLessThanOrEqual(3);
  },
);

test.each([
  ['gravity', 3.4],
  ['foxgood', 3.4],
  ['shaw', 3.4],
  ['baart', 30],
])(
  'on %s the stopping rule comes within %d times the best, and LU is rubbish',
  async (name, factor) => {
    for (const size of [32, 64, 100, 200, 400]) {
      const { chosen, least, status, method } = await solve(name, size);
      expect([status, method]).toEqual(['ok', 'ra']);
      expect(chosen / least, `size ${size}`).toBeLessThan(factor);
    }
    expect((await solve(name, 100, { method: 'lu' })).chosen).toBeGreaterThan(10);
  },
);

test.each([
  [1e-3, [0.3236, 0.287, 0.215], [0.0467, 0.046, 0.046]],
  [1e-2, [0.2814, 0.293, 0.242], [0.0304, 0.028, 0.035]],
  [1e-1, [0.2775, 0.226, 0.23], [0.0208, 0.022, 0.029]],
  [1, [0.2769, 0.297, 0.269], [0.0091, 0.01, 0.013]],
  [10, [0.2769, 0.199, 0.269], [0.0074, 0.007, 0.009]],
  [1e2, [0.2769, 0.293, 0.173], [0.0074, 0.008, 0.007]],
  [1e3, [0.2769, 0.288, 0.268], [0.0074, 0.008, 0.01]],
  [1e4, [0.2769], [0.0074, 0.008, 0.01]],
])('Table 3: RAT with λ = %d', async (lambda, shaw, baart) => {
  for (const [name, size, [recomputed, ...published]] of [
    ['shaw', 64, shaw],
    ['baart', 120, baart],
  ]) {
    const { least, method } = await solve(name, size, {
      vector: noisy(name, size),
      noise: 1e-3,
      lambda,
    });
    expect(method).toBe('rat');
    expectWithin(least, recomputed, 0.02);
    for (const error of published) expectWithinFactor(least, error, 2);
  }
});

test.each([
  ['shaw', 64, 0.52],
  ['baart', 120, 0.0084],
])('the discrepancy principle on %s', async (name, size, median) => {
  const errors = [];
  for (const noiseSeed of range(31))
    errors.push((await solve(name, size, { noise: 1e-3, noiseSeed, lambda: 10 })).chosen);
  expectWithinFactor(errors.sort((a, b) => a - b)[15], median, 1.5);
});

test('the first iterates, where rounding plays no part', async () => {
  const { errors } = await solve('gravity', 100, { method: 'ra', lambda: 1e-2 });
  [1.8019559186, 0.0502811225, 0.0244474688, 0.0162638922, 0.0122082433].forEach((error, k) =>
    expectWithin(errors[k], error, 1e-7),
  );
});

test.each([
  [1e-14, 2.4e-2],
  [1e-12, 2.5e-4],
  [1e-10, 7.7e-6],
  [1e-8, 2.3e-6],
  [1e-6, 2.1e-6],
  [1e-4, 2.1e-6],
  [1e-2, 2.6e-6],
  [1, 5.9e-6],
])('Figure 1: baart(40) with λ = %d', async (lambda, expected) => {
  expectWithinFactor((await solve('baart', 40, { method: 'ra', lambda })).least, expected, 4);
});

test('Figure 3: Riley fits Franke’s surface, and RA says that it cannot', async () => {
  const franke = { kind: 'regularize', matrix: { generator: 'franke', size: 15 }, lambda: 1e-11 };
  const size = norm([...TEST_PROBLEMS.franke(15).rightSide.data]);
  const { data } = (await run({ ...franke, method: 'riley', iterate: 10 })).arrays.residuals;
  expectWithin(data[0] * size, 0.15, 0.2);
  expectWithin(data[9] * size, 0.12, 0.2);
  const failed = await run({ ...franke, method: 'ra' });
  expect(failed.status).toBe('not-converged');
  expect(failed.warnings[0]).toContain('riley');
  expect((await run(franke)).method).toBe('riley');
});
