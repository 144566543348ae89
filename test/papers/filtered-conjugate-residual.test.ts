/** Sheehan and Saad (2006), Tables 1 to 4, with the paper's stopping rule at 1e-10. */
import { describe, expect, test } from 'vitest';
import { Complex } from '../../src-main/numerics/complex.js';
import { stagedExponential } from '../../src-main/numerics/krylov/staged-series.js';
import { DenseMatrix } from '../../src-main/numerics/linalg/dense.js';
import { gridMatrix } from '../../src-main/numerics/linalg/generators.js';
import { SparseMatrix } from '../../src-main/numerics/linalg/sparse.js';
import { Vector } from '../../src-main/numerics/linalg/vector.js';
import { chebyshevFamily, HERMITE, LAGUERRE } from '../../src-main/numerics/polynomial/families.js';
import { complete } from '../../src-main/numerics/task.js';
import {
  convectionEntries,
  distance,
  norm,
  range,
  reflected,
  taylorExponential,
} from '../support/plain.js';
import { act, expectAccurate } from '../support/running.js';

const sparse = (rows) =>
  SparseMatrix.fromDense(
    DenseMatrix.build(rows.length, rows.length, (i, j) => new Complex(rows[i][j])),
  );

function filter({ matrix, b, truth, normOne }, name, scale, stages, options = {}) {
  const family = { laguerre: LAGUERRE, hermite: HERMITE, chebyshev: chebyshevFamily([0, normOne]) }[
    name
  ];
  const staging = {
    method: 'filtered-cr',
    family,
    isFiltered: true,
    scale,
    stages,
    threshold: () => 1e-10,
    quietSteps: 1,
    maxProducts: 1e5,
    ...options,
  };
  const { value, products, stop } = complete(
    stagedExponential(matrix, new Vector(Float64Array.from(b)), Complex.ONE, staging),
  );
  return { products, stop, y: [...value.data], error: distance([...value.data], truth) };
}

function expectRow(found, products, error, share = 0.02) {
  expect(found.stop).toBe('converged');
  expect(Math.abs(found.products - products)).toBeLessThanOrEqual(Math.max(2, share * products));
  expect(found.error).toBeLessThan(10 * error);
}

describe('Table 4', () => {
  const problem = (eigenvalue) => ({
    matrix: sparse([
      [1e-6, 0],
      [0, eigenvalue],
    ]),
    b: [1, 1],
    truth: [Math.exp(-1e-6), Math.exp(-eigenvalue)],
    normOne: eigenvalue,
  });

  // The paper prints 261 in the second row, but 269 for the same σ two rows below.
  test.each([
    [1, 1, 1, 37, 1.1e-12],
    [10, 10, 1, 269, 3.9e-13],
    [100, 100, 1, 2574, 1.8e-13],
    [100, 10, 1, 269, 3.3e-11],
    [100, 10, 4, 304, 3e-14],
    [1000, 100, 1, 2574, 4.1e-12],
    [1000, 1000, 40, 26120, 1.2e-12],
    [1000, 100, 40, 3040, 1.2e-12],
  ])('eigenvalue %d, scale %d, %d stages', (eigenvalue, scale, stages, products, error) => {
    expectRow(filter(problem(eigenvalue), 'laguerre', scale, stages), products, error);
  });

  test('the plain Laguerre series misses the threshold by a factor of 100', () => {
    expect(
      filter(problem(100), 'laguerre', 100, 1, { isFiltered: false }).error / 9.8e-9,
    ).toBeCloseTo(1, 0);
  });
});

describe('Table 2', () => {
  const rows = [
    [0, 1, 0, 0],
    [-1, 0, 0, 0],
    [0, 0, 2, 10],
    [0, 0, -10, 2],
  ];
  const turn = (angle, size) => [
    size * (Math.cos(angle) - Math.sin(angle)),
    size * (Math.cos(angle) + Math.sin(angle)),
  ];
  const problem = {
    matrix: sparse(rows),
    b: [1, 1, 1, 1],
    truth: [...turn(1, 1), ...turn(10, Math.exp(-2))],
    normOne: 12,
  };

  test('the truth', () => {
    expect(
      distance(problem.truth, [-0.3011686789, 1.3817732907, -0.0399307319, -0.1871812342]),
    ).toBeLessThan(2e-10);
  });

  test.each([
    ['laguerre', 12, 5, 435, 5.5e-10],
    ['laguerre', 12, 20, 548, 2.6e-10],
    ['hermite', 12, 5, 175, 2.9e-11],
    ['hermite', 12, 20, 296, 2.5e-11],
    ['chebyshev', 1, 20, 200, 2.5e-10],
    ['chebyshev', 1, 1, 42, 1.9e-10],
    ['chebyshev', 1, 5, 86, 1.5e-10],
    ['laguerre', 1, 1, 78, 1.4e-9],
    ['hermite', 1, 1, 45, 1e-10],
  ])('%s, scale %d, %d stages', (family, scale, stages, products, error) => {
    expectRow(filter(problem, family, scale, stages), products, error);
  });

  test('Hermite in one long stage fails, and the method recovers with more stages', async () => {
    expect(filter(problem, 'hermite', 12, 1).error).toBeGreaterThan(1);
    const result = await act({
      matrix: { rows },
      vector: 'ones',
      function: 'exp(-z)',
      method: 'filtered-cr',
      family: 'hermite',
      scale: 12,
      stages: 1,
    });
    expectAccurate(result, [problem.truth]);
  });
});

describe('Table 3', () => {
  const convection = [0.2, 0.4];
  const bump = range(500).map((i) => ((i + 1) / 501) * (1 - (i + 1) / 501));
  const [alongX, alongY] = convection.map((c) =>
    taylorExponential(convectionEntries([500], [c]), -1, bump).map(([re]) => re),
  );
  const outer = (x, y) => y.flatMap((factor) => x.map((entry) => entry * factor));
  const axes = convection.map((c) => ({ size: 500, below: -1 - c, center: 2, above: -1 + c }));
  const problem = {
    matrix: gridMatrix(axes, 'dirichlet'),
    b: outer(bump, bump),
    truth: outer(alongX, alongY),
    normOne: 8,
  };

  test('the truth', () => {
    expect(norm(problem.b)).toBeCloseTo(16.7, 7);
    expect(norm(problem.truth)).toBeCloseTo(16.6986680846, 9);
  });

  test.each([
    ['laguerre', 0.1, 1, 16, 3e-10],
    ['laguerre', 0.2, 1, 17, 6e-13],
    ['laguerre', 1, 1, 43, 6e-13],
    ['laguerre', 8, 1, 254, 6e-13],
    ['laguerre', 8, 4, 296, 6e-13],
    ['hermite', 1, 1, 20, 6e-13],
    ['hermite', 8, 4, 124, 6e-13],
    ['hermite', 8, 10, 180, 6e-13],
    ['chebyshev', 1, 1, 20, 6e-13],
    ['chebyshev', 1, 4, 52, 6e-13],
    ['chebyshev', 1, 10, 100, 6e-13],
  ])('%s, scale %d, %d stages', (family, scale, stages, products, error) => {
    expectRow(filter(problem, family, scale, stages), products, error, 0.2);
  });

  test('Hermite at scale 8 in one stage stops with a wrong answer', () => {
    expect(filter(problem, 'hermite', 8, 1).error).toBeGreaterThan(1e-6);
  });
});

describe('Table 1, with a reflection in place of the random orthogonal matrix', () => {
  const { rows, apply } = reflected(
    [1e-6, 1e-5, 1e-4, 1e-3, 1e-2, 0.1, 1, 100],
    range(8).map((k) => k + 1),
  );
  const b = rows.map(() => 1);
  const normOne = Math.max(...rows.map((row) => row.reduce((sum, x) => sum + Math.abs(x), 0)));
  const problem = { matrix: sparse(rows), b, truth: apply((x) => Math.exp(-x), b), normOne };

  test('the truth', () => {
    expect(normOne).toBeCloseTo(140.836, 3);
    expect(norm(problem.truth)).toBeCloseTo(1.6020111556, 9);
  });

  test.each([
    ['chebyshev', 1, 1, 60],
    ['chebyshev', 1, 10, 220],
    ['chebyshev', 1, 100, 1000],
    ['laguerre', normOne, 1, 3642],
    ['laguerre', normOne, 10, 3798],
    ['laguerre', normOne, 100, 4900],
    ['hermite', normOne, 100, 2200],
  ])('%s, scale %d, %d stages', (family, scale, stages, products) => {
    expectRow(filter(problem, family, scale, stages), products, 2.1e-11);
  });

  test.each([
    ['laguerre', 1, 1],
    ['hermite', 1, 1],
    ['hermite', normOne, 1],
    ['hermite', normOne, 10],
  ])('%s, scale %d, %d stages fails, and is never called good', async (family, scale, stages) => {
    expect(filter(problem, family, scale, stages).error).toBeGreaterThan(1e-6);
    const result = await act({
      matrix: { rows },
      vector: b,
      function: 'exp(-z)',
      method: 'filtered-cr',
      family,
      scale,
      stages,
    });
    expect(result.status === 'ok').toBe(
      distance(result.y, problem.truth) < 1e-10 * norm(problem.truth) && result.error.size < 1e-10,
    );
  });
});

test('the filter is the partial sum corrected by the kernel polynomial', () => {
  const points = [0, 0.3, 1, 2.5, 6];
  const laguerre = (x) =>
    range(8).reduce(
      (l, k) => [...l, ((2 * k + 1 - x) * l[k] - k * (l[k - 1] ?? 0)) / (k + 1)],
      [1],
    );
  const partial = (x) => laguerre(x).reduce((sum, l, k) => sum + l / 2 ** (k + 1), 0);
  const kernel = (x) => laguerre(x).reduce((sum, l) => sum + l, 0);
  const truth = points.map((x) => partial(x) + ((1 - partial(0)) * kernel(x)) / kernel(0));
  const matrix = sparse(points.map((x, i) => points.map((_, j) => (i === j ? x : 0))));
  const found = filter({ matrix, b: points.map(() => 1), truth, normOne: 6 }, 'laguerre', 1, 1, {
    threshold: () => Infinity,
    quietSteps: 8,
  });
  expect(found.products).toBe(8);
  expect(found.error).toBeLessThan(1e-14);
  expect(found.y[0]).toBeCloseTo(1, 15);
});
