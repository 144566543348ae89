/** Moret and Novati, "An interpolatory approximation of the matrix exponential based on Faber polynomials", 2001. */
import { afterAll, describe, expect, test } from 'vitest';
import { faberHessenberg } from '../../src-main/numerics/conformal/faber.js';
import { truncated } from '../../src-main/numerics/conformal/map.js';
import { exteriorMap } from '../../src-main/numerics/conformal/mapping.js';
import { evolve } from '../../src-main/numerics/evolution/evolve.js';
import { Signal } from '../../src-main/numerics/evolution/signal.js';
import { ScalarFunction } from '../../src-main/numerics/formula/scalar-function.js';
import { computeAction } from '../../src-main/numerics/krylov/action.js';
import { ArnoldiProcess } from '../../src-main/numerics/krylov/arnoldi-process.js';
import { Vector } from '../../src-main/numerics/linalg/vector.js';
import { solveSystem } from '../../src-main/numerics/solvers/system.js';
import { complete } from '../../src-main/numerics/task.js';
import { norm, onLaplacian, pair, range, taylorExponential } from '../support/plain.js';
import { c, expectNear, matrixOf, ROOMY, SQUARE } from '../support/regions.js';
import { expectFirstReached, expectWithin } from '../support/running.js';

const LIMITS = { ...ROOMY, tolerance: 1e-10, absoluteTolerance: 0, maxProducts: 1e5 };
const mapOf = (region) => complete(exteriorMap(region, ROOMY));
const rectangle = (x, a, b) => ({ polygon: SQUARE.map(({ re, im }) => c(x + a * re, b * im)) });

/** The Kronecker sum of three tridiagonal factors, and its exponential applied to ones. */
function kroneckerProblem(n, bands) {
  const factors = bands.map((band) =>
    range(n).flatMap((i) =>
      band(i)
        .map((value, k) => [i, i + k - 1, value])
        .filter(([, j]) => j >= 0 && j < n),
    ),
  );
  const indexOf = (row, axis) => Math.floor(row / n ** axis) % n;
  const entries = range(n ** 3).flatMap((row) =>
    factors.flatMap((factor, axis) =>
      factor
        .filter(([i]) => i === indexOf(row, axis))
        .map(([i, j, value]) => [row, row + (j - i) * n ** axis, value]),
    ),
  );
  const small = factors.map((factor) =>
    taylorExponential(
      factor,
      1,
      range(n).map(() => 1),
    ),
  );
  const truth = range(n ** 3).map((row) =>
    small.reduce((product, y, axis) => product * y[indexOf(row, axis)][0], 1),
  );
  const matrix = matrixOf(n ** 3, entries);
  afterAll(() => matrix.free());
  return { matrix, truth: new Vector(Float64Array.from(truth)), size: norm(truth) };
}

function convection(...speeds) {
  const height =
    2 * Math.cos(Math.PI / 16) * speeds.reduce((sum, mu) => sum + Math.sqrt(mu * mu - 1), 0);
  const region = rectangle(-6, 2 * Math.cos(Math.PI / 16), height);
  return {
    ...kroneckerProblem(
      15,
      [...speeds, 0].map((mu) => () => [1 + mu, -2, 1 - mu]),
    ),
    region,
  };
}

function exponential({ matrix, truth, region }, settings) {
  const functions = [ScalarFunction.parse('exp(z)')];
  const action = complete(
    computeAction(matrix, Vector.ones(matrix.rows), functions, 'faber', {
      ...LIMITS,
      region,
      ...settings,
    }),
  );
  return { ...action, ...action.numbers, error: action.values[0].minus(truth).norm() };
}

function arnoldiDegree({ matrix }) {
  const process = new ArnoldiProcess(matrix, false);
  const scale = process.start(Vector.ones(matrix.rows));
  do process.expand();
  while (
    scale *
      process.residualNorm *
      process
        .hessenberg()
        .exponential()
        .at(process.size - 1, 0)
        .abs() >=
    1e-8
  );
  process.free();
  return process.size;
}

const expectDegree = (problem, settings, expected) =>
  expectFirstReached(
    (degree) => exponential(problem, { ...settings, degree }).residual,
    1e-8,
    expected,
    1,
  );

describe('Example 6.1', () => {
  const cases = { A: convection(3, 4), B: convection(10, 10) };

  test('the rectangles, their maps and the solutions', () => {
    const [a, b] = [cases.A, cases.B].map(({ region }) => truncated(mapOf(region), 6));
    expectNear(cases.A.region.polygon[2].im, 13.145289, 1e-6);
    expectNear(cases.B.region.polygon[2].im, 39.034761, 1e-6);
    const found = [
      a.capacity,
      a.terms[1].re,
      a.terms[3].re,
      a.terms[5].re,
      b.capacity,
      b.terms[1].re,
      mapOf({ polygon: SQUARE }).scale,
      cases.A.size,
      cases.B.size,
    ];
    [
      8.333961468, -5.884111827, -0.696590329, 0.295092465, 21.581378397, -19.10202689,
      1.180340599016, 30.5175950646, 1.7535195753,
    ].forEach((expected, k) => {
      expectNear(found[k], expected, 1e-8);
    });
  });

  test.each([
    ['A', 30, 3.765e-3, 1.542e-4],
    ['A', 40, 2.99e-9, 8.07e-11],
    ['B', 50, 1.184e-1, 3.635e-3],
    ['B', 60, 5.407e-5, 1.255e-6],
    ['B', 70, 5.245e-9, 9.8e-11],
  ])('case %s at degree %d', (name, degree, residual, error) => {
    const found = exponential(cases[name], { degree });
    expectWithin(found.residual, residual, 0.01);
    expectWithin(found.error, error, 0.01);
    expect(found.errors[0]).toBeGreaterThan(found.error);
    expect(found.errors[0]).toBeLessThan(1.5 * found.error);
  });

  test.each([
    ['A', 40, 37, 43],
    ['B', 70, 67, 73],
  ])(
    'case %s: the first degree with a residual below 1e-8',
    async (name, faber, arnoldi, field) => {
      await expectDegree(cases[name], {}, faber);
      await expectDegree(cases[name], { region: undefined }, field);
      expectNear(arnoldiDegree(cases[name]), arnoldi, 1.5);
    },
  );

  test.each([
    ['A', 10, 1, [7.715, 17.55, 3.763e-3, 3.008e-9]],
    ['A', 15, 1, [80.41, 3.766e-3]],
    ['A', 20, 1, [17.55, 2.99e-9]],
    ['B', 15, 3, [4.225, 2.718e-4, 5.191e-11]],
    ['B', 25, 2, [0.1179, 2.509e-11]],
  ])('case %s, restarted after %d', (name, restart, first, residuals) => {
    residuals.forEach((residual, k) => {
      expectWithin(
        exponential(cases[name], { restart, degree: (first + k) * restart }).residual,
        residual,
        0.01,
      );
    });
  });

  test('case A with the forcing 1, restarted after 10', () => {
    const matrix = cases.A.matrix.scaled(c(-1));
    const ones = Vector.ones(matrix.rows);
    const equation = { matrix, forcing: [{ signal: Signal.polynomial([c(1)], 1), vector: ones }] };
    const region = { polygon: cases.A.region.polygon.map((z) => z.neg()) };
    const settings = { ...LIMITS, method: 'faber', region, restart: 10, degree: 30 };
    const [y] = complete(evolve(equation, Vector.zeros(matrix.rows), [1], settings)).values;
    const direct = { ...LIMITS, method: 'direct', tolerance: 1e-13 };
    const { x } = complete(solveSystem(matrix, ones.minus(cases.A.truth), direct));
    matrix.free();
    expectNear(x.norm(), 42.7154229703, 1e-8);
    expectWithin(y.minus(x).norm(), 6.9e-6, 0.01);
  });

  test('a region that is too small cancels, which the estimate shows and shorter steps mend', () => {
    const small = { ...cases.B, region: cases.A.region };
    const stalled = exponential(small, { degree: 140 });
    expect(stalled.residual).toBeLessThan(1e-10);
    expect(stalled.error).toBeGreaterThan(1e-6);
    expect(stalled.errors[0]).toBeGreaterThan(stalled.error);
    const split = exponential(small, {});
    expect(split.miss).toBeUndefined();
    expect(split.error).toBeLessThan(1e-10 * small.size);
  });
});

test.each([
  [{ disc: { center: c(-3), radius: 3 } }, 8, 0.0648120943575, 1e-10],
  [{ segment: [c(-40), c(0)] }, 31, 1.549e-9, 0.01],
])('the weight of the residual for %j', (region, degree, expected, share) => {
  const laurent = truncated(mapOf(region), 6);
  expectWithin(
    laurent.capacity *
      faberHessenberg(laurent, [degree])
        .exponential()
        .at(degree - 1, 0).re,
    expected,
    share,
  );
});

test('a tiny residual at the end does not pass for accuracy', () => {
  const entries = range(200).flatMap((i) =>
    [
      [i, i - 1, 200],
      [i, i, -400],
      [i, i + 1, 200],
    ].filter(([, j]) => j >= 0 && j < 200),
  );
  const ones = range(200).map(() => 1);
  const truth = Vector.of(
    onLaplacian([200], (x) => Math.exp(-200 * x), ones).map((y) => c(pair(y)[0])),
  );
  const matrix = matrixOf(200, entries);
  const found = exponential({ matrix, truth, region: { segment: [c(-800), c(0)] } }, { degree: 3 });
  matrix.free();
  expect(found.residual).toBeLessThan(1e-18);
  expectWithin(found.error, 12.5, 0.01);
  expect(found.errors[0]).toBeGreaterThan(found.error);
});

describe('Example 6.2, on the hull of 14 Ritz values', () => {
  const band = (i) => [1 + (8 * (i + 1)) / 17, -2 + 2 / 3, 1 - (8 * (i + 1)) / 17];
  const problem = kroneckerProblem(16, [band, band, band]);
  const hull = { regionFrom: 'ritz-values' };

  test('the map and the degrees', async () => {
    const { laurent, map } = exponential(problem, { ...hull, degree: 2 }).faber;
    expect(map.boundary.arcs).toHaveLength(6);
    expectNear(problem.size, 446.462186202, 1e-8);
    expectNear(laurent.capacity, 17.63245316, 1e-6);
    expectNear(laurent.terms[0].re, -2.79792359, 1e-6);
    expectNear(laurent.terms[1].re, -15.74001512, 1e-6);
    await expectDegree(problem, hull, 66);
    expectNear(arnoldiDegree(problem), 55, 1.5);
  });

  test.each([
    [15, 3, 1.115],
    [15, 4, 1.84e-6],
    [25, 2, 2.148e-2],
    [35, 2, 6.467e-11],
  ])('restarted after %d, cycle %d', (restart, cycles, residual) => {
    expectWithin(
      exponential(problem, { ...hull, restart, degree: cycles * restart }).residual,
      residual,
      0.01,
    );
  });
});
