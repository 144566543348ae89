/** Massei and Robol (2020): the poles, Table 2 and Figures 1 to 6. */
import { describe, expect, test } from 'vitest';
import { run } from '../../src-main/index.js';
import { DenseMatrix } from '../../src-main/numerics/linalg/dense.js';
import { Vector } from '../../src-main/numerics/linalg/vector.js';
import {
  kroneckerBound,
  nestedPole,
  optimalPoles,
} from '../../src-main/numerics/rational/zolotarev.js';
import {
  minimalStandard,
  norm,
  onLaplacian,
  range,
  relativeDistance,
  sineTransform,
} from '../support/plain.js';
import {
  act,
  expectFirstReached,
  expectWithin,
  expectWithinFactor,
  scratchFolder,
} from '../support/running.js';
import { svd } from '../../src-main/numerics/linalg/decompositions.js';
import { encodeNpy } from '../../src-main/io/npy.js';

const eigenvalue = (n, j) => 4 * Math.sin((j * Math.PI) / (2 * n + 2)) ** 2;
const phi = (x) => -Math.expm1(-x) / x;

function lambert(x) {
  let w = Math.log1p(x);
  for (let step = 0; step < 40; step++) w -= (w - x * Math.exp(-w)) / (1 + w);
  return w;
}

function expectAsPublished(error, expected) {
  if (expected < 1e-8) expectWithinFactor(error, expected, 3);
  else expectWithin(error, expected, 0.1);
}

function onLine(n, scale, formula, f) {
  const vector = minimalStandard(n);
  return {
    vector,
    matrix: { generator: 'toeplitz', size: n, column: [2 * scale, -scale] },
    function: formula,
    spectrum: [1, n].map((j) => scale * eigenvalue(n, j)),
    truth: onLaplacian([n], (x) => f(scale * x), vector),
  };
}

function onDiagonal(formula, entry) {
  const vector = minimalStandard(50000);
  return {
    vector,
    matrix: { generator: 'diagonal', size: 50000, formula },
    function: 'z^(-1/2)',
    spectrum: [entry(1), entry(50000)],
    truth: vector.map((x, k) => x / Math.sqrt(entry(k + 1))),
  };
}

/** Runs the problem with other fields. The vector goes through a file, which is quicker to check. */
function runner({ truth, vector, ...fields }) {
  const array = { type: 'float64', shape: [vector.length], data: Float64Array.from(vector) };
  const file = scratchFolder().write('v.npy', Buffer.concat(encodeNpy(array)));
  return async (more) => {
    const result = await act({ ...fields, vector: { file }, method: 'rational', ...more });
    return { ...result, trueError: relativeDistance(result.y, truth) };
  };
}

test.each([
  [
    'laplace',
    [-1.58732813903, -11.2354755652, -89.0037982103, -629.989461797],
    [-1, -174.846376019, -15.5387566236, -1.55043978817],
  ],
  [
    'cauchy',
    [-0.413197513574, -8.97883903111, -111.372973336, -2420.15009081],
    [0, -264.411464382, -13.3800970163, -0.38654137932],
  ],
  [
    'cauchy-kronecker',
    [-1.70117778203, -14.6654100512, -147.5012753, -2856.19600207],
    [-1, -333.960680512, -20.9137641988, -1.65655152642],
  ],
])('the %s poles for [1, 1000]', (family, optimal, nested) => {
  optimalPoles(4, [1, 1000], family).forEach((pole, k) => expectWithin(pole, optimal[k], 1e-9));
  expect(nestedPole(0, [1, 1000], family)).toBe(nested[0]);
  for (const k of [1, 2, 3]) expectWithin(nestedPole(k, [1, 1000], family), nested[k], 1e-9);
});

test.each([
  ['nested', 0, [4, 10, 17, 18, 24, 27]],
  ['adaptive', 1, [7, 8, 16, 16, 21, 27]],
])('Table 2: %s poles on a line of 100,000', async (poles, offset, steps) => {
  const runWith = runner(onLine(100000, 1, 'z^(-1/2)', (x) => x ** -0.5));
  const errorAt = async (count) => (await runWith({ poles, degree: count - offset })).trueError;
  for (const [k, count] of steps.entries())
    await expectFirstReached(errorAt, 10 ** -(k + 1), count, 1);
});

const stiff = (formula, f) => () => onLine(50000, 1e-3 * 50001 ** 2, formula, f);
const plain = (n, formula, f) => () => onLine(n, 1, formula, f);
const shiftedLine = () =>
  onDiagonal('4*sin(k*pi/(2*n + 2))^2 + 0.001', (k) => eigenvalue(50000, k) + 1e-3);
const root = plain(10000, 'z^(-1/2)', (x) => x ** -0.5);

test.each([
  [
    '1, phi',
    stiff('phi(1, -z)', phi),
    'laplace',
    0.01198938231,
    10,
    [1.79e-2, 3.0e-2, 1.9e-1, 7.8e2],
  ],
  [
    '1, phi',
    stiff('phi(1, -z)', phi),
    'laplace',
    0.01198938231,
    30,
    [1.1e-4, 8.01e-5, 1.81e-4, 9.5],
  ],
  [
    '1, W',
    stiff('z^(-3/2)*lambertW(z)', (x) => x ** -1.5 * lambert(x)),
    'laplace',
    0.0334360838,
    30,
    [2.2e-7, 8.61e-8, 9.85e-4],
  ],
  ['2', root, 'cauchy', 40.38401765, 10, [1.94e-4, 1.48e-3, 1.14e-1, 4.9]],
  ['2', root, 'cauchy', 40.38401765, 20, [3.7e-9, 5.74e-6, 4.28e-2, 3.8e-2]],
  [
    '3 (i)',
    () => onDiagonal('k/n', (k) => k / 50000),
    'cauchy',
    3.727431354,
    10,
    [1.79e-6, 1.46e-4, 9.22e-2, 0.34],
  ],
  ['3 (ii)', shiftedLine, 'cauchy', 3.994717711, 10, [8.51e-8, 1.88e-5, 2.13e-2, 8.5e-3]],
  [
    '4',
    plain(50000, '(1 - exp(-sqrt(z)))/z', (x) => -Math.expm1(-Math.sqrt(x)) / x),
    'cauchy',
    60.94325103,
    20,
    [1.01e-7, 5.93e-5, 9.13e-2, 0.47],
  ],
  [
    '4, power 0.2',
    plain(50000, 'z^(-0.2)', (x) => x ** -0.2),
    'cauchy',
    1.346657387,
    20,
    [6.8e-7, 9.81e-5, 2.15e-1, 6.4e-2],
  ],
  [
    '4, power 0.8',
    plain(50000, 'z^(-0.8)', (x) => x ** -0.8),
    'cauchy',
    15076.95953,
    20,
    [4.99e-6, 9.36e-6, 4.05e-3, 0.63],
  ],
])(
  'Figure %s, row %#',
  async (_, build, functionClass, size, degree, [optimal, nested, extended, bound]) => {
    const problem = build();
    expectWithin(norm(problem.truth), size, 1e-6);
    const runWith = runner(problem);
    const best = await runWith({ degree, functionClass, poles: 'optimal' });
    expectAsPublished(best.trueError, optimal);
    if (bound) expectWithin(best.values.aPrioriBound, bound, 0.1);
    expectAsPublished(
      (await runWith({ degree, functionClass, poles: 'nested' })).trueError,
      nested,
    );
    expectAsPublished((await runWith({ degree, method: 'extended' })).trueError, extended);
  },
);

describe.each([
  [
    'z^(-1/2)',
    (x) => x ** -0.5,
    1,
    { 1: 0.835618048, 6: 1.02135407e-2, 11: 2.54617771e-4 },
    [
      [10, 4.09e-4, 6.4e-4, 1.59e-1, 5.1e5],
      [20, 2.88e-7, 9.08e-7, 1.61e-2, 7.0e2],
      [30, 2.23e-10, 6.79e-10, 1.1e-3, 0.97],
    ],
  ],
  [
    'phi(1, -z)',
    phi,
    1e-3 * 1001 ** 2,
    { 1: 7.38940062e-3, 6: 2.2460286e-5 },
    [
      [10, 6.07e-5, 3.38e-5, 2.25e-3, 4.2],
      [20, 1.9e-7, 3.58e-7, 1.35e-4, 0.14],
      [30, 2.61e-9, 1.1e-9, 6.67e-6, 4.6e-3],
    ],
  ],
])('Figures 5 and 6: %s of a Kronecker sum', (formula, f, scale, singular, rows) => {
  const n = 1000;
  const [leftFactor, rightFactor] = [1, 12345].map((seed) => minimalStandard(n, seed));
  const spectrum = [1, n].map((j) => scale * eigenvalue(n, j));
  const left = { generator: 'toeplitz', size: n, column: [2 * scale, -scale] };
  const solve = (more) =>
    run({ kind: 'kronecker', left, leftFactor, rightFactor, function: formula, spectrum, ...more });
  const [u, v] = [leftFactor, rightFactor].map((factor) => sineTransform(factor, [n]));
  const entry = (i, j) => u[i] * v[j] * f(scale * (eigenvalue(n, i + 1) + eigenvalue(n, j + 1)));
  const truth = new DenseMatrix(
    n,
    new Vector(new Float64Array(n * n).map((_, k) => entry(k % n, Math.floor(k / n)))),
  );

  /** In the spectral norm and the sine basis, by subspace iteration. */
  function errorOf({ arrays }) {
    const [a, b] = [arrays.U, arrays.V].map(({ data, shape: [, rank] }) => {
      const columns = range(rank).flatMap((j) =>
        sineTransform(
          range(n).map((i) => data[i * rank + j]),
          [n],
        ),
      );
      return new DenseMatrix(n, new Vector(Float64Array.from(columns)));
    });
    const difference = new DenseMatrix(n, truth.entries.minus(a.multiply(b.adjoint()).entries));
    const turned = difference.adjoint();
    let basis = new DenseMatrix(n, Vector.random(8 * n, 1, -0.5));
    for (let step = 0; step < 6; step++)
      basis = svd(turned.multiply(difference.multiply(basis))).left;
    return svd(difference.multiply(basis)).values[0];
  }

  test('singular values', async () => {
    const result = await solve({ tolerance: 1e-10 });
    const values = result.arrays.singularValues.data;
    expect(result.status).toBe('ok');
    expect(errorOf(result) / values[0]).toBeLessThan(1e-10);
    for (const [index, value] of Object.entries(singular))
      expectWithin(values[index - 1], value, 1e-6);
    if (scale > 1) return;
    const bound =
      kroneckerBound(20, spectrum, 'cauchy', f(2 * spectrum[0])) / (1 + spectrum[1] / spectrum[0]);
    expectWithin(values[20], 4.8e-8, 0.1);
    expectWithin(bound, 1.7e-3, 0.1);
  });

  test.each(rows)('%d poles', async (degree, optimal, nested, extended, bound) => {
    for (const [method, expected] of Object.entries({ optimal, nested, extended })) {
      const result = await solve({ method, degree });
      const [error, size] = [errorOf(result), result.arrays.singularValues.data[0]];
      expectWithin(error, expected, 0.1);
      expect(result.error.size * size).toBeGreaterThan(0.9 * error);
      if (method === 'optimal') expectWithin(result.values.aPrioriBound * size, bound, 0.1);
    }
  });
});
