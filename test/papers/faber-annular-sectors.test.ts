/** Myers, "The Faber polynomials for annular sectors…", PhD thesis, 1994. */
import { afterAll, describe, expect, test } from 'vitest';
import { kernelNorm } from '../../src-main/numerics/conformal/norms.js';
import { sectorMap } from '../../src-main/numerics/conformal/sector.js';
import { Vector } from '../../src-main/numerics/linalg/vector.js';
import { normalSequence } from '../../src-main/numerics/random.js';
import { faberSolve } from '../../src-main/numerics/solvers/faber.js';
import { complete } from '../../src-main/numerics/task.js';
import { convectionEntries, range } from '../support/plain.js';
import { c, expectNear, matrixOf, seriesRun } from '../support/regions.js';
import { expectWithin } from '../support/running.js';

/** The thesis's sector: R ≤ |z| ≤ 1 and θ ≤ |arg z| ≤ π. */
const sector = (ratio, degrees) => ({
  radii: [ratio, 1],
  halfAngle: Math.PI * (1 - degrees / 180),
  direction: Math.PI,
});
const factsOf = async (ratio, degrees, degree, f = 'exp(z)') =>
  (await seriesRun({ sector: sector(ratio, degrees) }, f, { degree })).values;

describe('the map', () => {
  test.each([
    [0.5, 135, 0.5009458805188, 0.6757034992941, 1e-9],
    [0.1, 90, 0.1217663669, 0.2436535961, 1e-9],
    [1e-4, 10, 4.089654487e-20, 7.361378076e-19, 1e-6],
  ])('a and b for R = %d, θ = %d°', (ratio, degrees, a, b, share) => {
    const { numbers } = sectorMap(sector(ratio, degrees));
    expectWithin(numbers.a, a, share);
    expectWithin(numbers.b, b, share);
  });

  test('capacities, Laurent coefficients and a value', () => {
    const map = sectorMap(sector(0.5, 135));
    expectNear(map.scale, 0.4848141804985, 5e-8);
    expectNear(sectorMap(sector(0.5, 90)).scale, 0.7586483368877, 5e-8);
    const betas = map.laurent(101).map(({ re }) => re / map.scale);
    expectNear(betas[0], -1.4176870852399, 1e-12);
    expectNear(betas[1], -0.3877585233195, 1e-12);
    expectNear(betas[100], -8.74025985042e-6, 1e-12);
    expect(map.fromDisc([c(2)])[0].distance(c(0.183532280909))).toBeLessThan(1e-11);
  });

  test('the limits: an interval, an arc and a circular sector', () => {
    expectNear(sectorMap(sector(0.2, 180)).scale, 0.2, 1e-15);
    expectNear(sectorMap(sector(1, 60)).scale, Math.cos(Math.PI / 6), 1e-14);
    expectNear(sectorMap(sector(0, 45)).scale, 0.75 ** -0.75 * 1.25 ** -1.25, 1e-14);
  });
});

describe('the polynomials', () => {
  test.each([
    [0.5, 135, { areaNorm: 0.353886632, lineNorm: 1.839767367, maximumNorm: 1.513977217 }, 1e-6],
    [0.9, 170, { areaNorm: 0.083811865, lineNorm: 0.929143739, maximumNorm: 1.531441932 }, 1e-6],
    [0.9, 90, { maximumNorm: 1.810602876 }, 1e-6],
    [0.5, 180, { lineNorm: 0.998746081, maximumNorm: 2 }, 1e-8],
    [1, 90, { maximumNorm: 2.03068077 }, 1e-6],
    [0, 135, { lineNorm: 1.89024702 }, 1e-6],
  ])('the norms at degree 10 for R = %d, θ = %d°', async (ratio, degrees, norms, tolerance) => {
    const facts = await factsOf(ratio, degrees, 10);
    for (const [name, norm] of Object.entries(norms)) expectNear(facts[name], norm, tolerance);
    // Without its hole, this sector is convex.
    const hollow = ratio > 0 ? 4 * sector(ratio, degrees).halfAngle : 0;
    expectNear(facts.totalRotation, 2 * Math.PI + hollow, 1e-12);
  });

  test.each([
    [10, 1.032e-2],
    [20, 6.047e-5],
  ])('the series of 1/z at degree %d', async (degree, error) => {
    expectWithin((await factsOf(0.5, 135, degree, '1/z')).maxError, error, 0.01);
  });

  test.each([
    [1, 6.682447],
    [10, 11.636791],
    [30, 14.352507],
  ])('τ* at degree %d', (degree, expected) => {
    expectNear(kernelNorm(degree), expected, 1e-4);
  });
});

const BARE = { gmresStart: false, safeguard: false };

function held(order, entries) {
  const matrix = matrixOf(order, entries);
  afterAll(() => matrix.free());
  return matrix;
}

function toeplitz(order, diagonals) {
  return held(
    order,
    range(order).flatMap((i) =>
      diagonals
        .map(([offset, value]) => [i, i + offset, value])
        .filter(([, j]) => j >= 0 && j < order),
    ),
  );
}

/** To an absolute residual, with the thesis's count of vector operations for `perRow` entries a row. */
function solve(matrix, b, level, settings, perRow = 5) {
  const { arnoldiSteps: m = 16, power = 1 } = settings;
  const solved = complete(
    faberSolve(matrix, b, {
      tolerance: level / b.norm(),
      maxProducts: 5000,
      memory: 1e9,
      ...settings,
    }),
  );
  const cycles = solved.trace.history
    .filter(({ isStage }) => !isStage)
    .map(({ residual }) => residual * b.norm());
  const operations =
    solved.stop === 'converged'
      ? m * (perRow + 3 + m) + cycles.length * m * (power * perRow + 1)
      : Infinity;
  return { ...solved, ...solved.trace.fit, cycles, operations };
}

describe('Example 1', () => {
  const matrix = held(1024, convectionEntries([32, 32], [2, 0]));
  const alternating = Vector.build(1024, (k) => c(k % 2 ? 1 : -1));
  const ones = Vector.ones(1024);

  test('an alternating right side', () => {
    const { sector: found, map, cycles, operations } = solve(matrix, alternating, 1e-13, BARE);
    [7.480913849, 1.320964635, 1.040038194, 2.352263968, 1.95905759, 1.682315598].forEach(
      (expected, k) => {
        expectNear([found.radii[1], found.radii[0], found.halfAngle, ...cycles][k], expected, 1e-7);
      },
    );
    expectNear(map.numbers.a, 0.281892977, 1e-8);
    expectNear(map.numbers.b, 0.422442742, 1e-8);
    expectNear(map.scale / found.radii[1], 0.607065941, 1e-8);
    expectNear(operations, 2016, 97);
    const diverging = solve(matrix, alternating, 1e-13, { ...BARE, arnoldiSteps: 4 }).cycles;
    expect(diverging.at(-1)).toBeGreaterThan(100 * diverging[0]);
  });

  test('ones, with 32 steps', () => {
    const {
      sector: found,
      map,
      operations,
    } = solve(matrix, ones, 1e-12, { ...BARE, arnoldiSteps: 32 });
    [7.068740047, 0.478197598, 1.251215932, 0.677754716].forEach((expected, k) => {
      expectNear(
        [found.radii[1], found.radii[0], found.halfAngle, map.scale / found.radii[1]][k],
        expected,
        1e-8,
      );
    });
    expectNear(operations, 3968, 193);
  });

  test('ones: 16 steps diverge without the safeguard, and 24 do not', () => {
    expect(solve(matrix, ones, 1e-10, BARE).operations).toBe(Infinity);
    expectNear(solve(matrix, ones, 1e-10, { ...BARE, arnoldiSteps: 24 }).operations, 4080, 145);
    const guarded = solve(matrix, ones, 32e-10, {});
    expect(guarded.stop).toBe('converged');
    expect(guarded.products).toBeLessThan(500);
  });
});

describe('medians over nine random right sides and starts', () => {
  const median = (values) => values.toSorted((a, b) => a - b)[4];
  function draws(matrix, level, settings, perRow) {
    return range(9).map((seed) => {
      const next = normalSequence(seed + 1);
      const [b, start] = [0, 1].map(() => Vector.build(matrix.rows, () => c(next())));
      return solve(matrix, b.minus(matrix.apply(start)), level, settings, perRow);
    });
  }
  const operationsOf = (runs) => median(runs.map(({ operations }) => operations));

  const grcar = toeplitz(1024, [
    [-1, -1],
    [0, 0.9],
    [1, 1],
    [2, 1],
    [3, 1],
  ]);
  const pairs = [
    [1, 4],
    ...range(255).flatMap((j) => [2, 3].map((x) => [x + (j + 1) / 64, 4 - (j + 1) / 64])),
  ];
  const blocks = held(1024, [
    ...pairs.flatMap(([x, y], k) => [
      [2 * k, 2 * k, x - 3],
      [2 * k, 2 * k + 1, y],
      [2 * k + 1, 2 * k, -y],
      [2 * k + 1, 2 * k + 1, x - 3],
    ]),
    [1022, 1022, 2],
    [1023, 1023, 3],
  ]);
  const signs = held(
    200,
    range(200).flatMap((i) =>
      [
        [i, i, i % 2 ? -1 : 1],
        [i, i + 1, 1],
      ].filter(([, j]) => j < 200),
    ),
  );
  const started = { safeguard: false };

  test.each([
    ['1, c = 2', held(1024, convectionEntries([32, 32], [2, 0])), 1e-13, BARE, 5, 1728],
    ['1, c = 4', held(1024, convectionEntries([32, 32], [4, 0])), 1e-13, BARE, 5, 2112],
    ['2, m = 24', grcar, 1e-13, { ...BARE, arnoldiSteps: 24 }, 5, 12144],
    ['2, m = 32', grcar, 1e-13, { ...BARE, arnoldiSteps: 32 }, 5, 9152],
    ['2, m = 48', grcar, 1e-13, { ...BARE, arnoldiSteps: 48 }, 5, 9312],
    ['5', blocks, 1e-13, started, 2, 2208],
    ['7', signs, 1e-8, { ...started, power: 2 }, 2, 1616],
  ])('Example %s', (_, matrix, level, settings, perRow, expected) => {
    expectWithin(operationsOf(draws(matrix, level, settings, perRow)), expected, 0.25);
  });

  test.each([8, 12])('Example 5 fails with %d steps', (arnoldiSteps) => {
    expect(operationsOf(draws(blocks, 1e-13, { ...started, arnoldiSteps }, 2))).toBe(Infinity);
  });

  test.each([
    [
      3,
      toeplitz(1024, [
        [-1, [0, 2]],
        [0, 4],
        [2, 1],
        [3, 0.7],
      ]),
      4,
      [6.41, 0.978, 0.5, 3.05, 848],
    ],
    [
      4,
      toeplitz(1024, [
        [-2, 1],
        [0, 2],
        [1, 1],
      ]),
      3,
      [3.89, 1.76, 1.01, Math.PI, 736],
    ],
  ])('Example %d', (_, matrix, perRow, expected) => {
    const rows = draws(matrix, 1e-12, started, perRow).map(
      ({ sector: { radii, halfAngle, direction }, operations }) => [
        radii[1],
        radii[0],
        halfAngle,
        Math.PI - direction,
        operations,
      ],
    );
    expected.forEach((value, k) => expectWithin(median(rows.map((row) => row[k])), value, 0.25));
  });
});

test.each([32, 100])('Example 6, an interval, is stable at degree %d', (arnoldiSteps) => {
  const matrix = matrixOf(
    1024,
    range(1024).map((j) => [j, j, 1 + 9.5 * (1 + Math.cos((j * Math.PI) / 1023))]),
  );
  const { cycles, sector: found } = solve(matrix, Vector.ones(1024), 1e-10, {
    ...BARE,
    arnoldiSteps,
  });
  matrix.free();
  expect(found.halfAngle).toBe(0);
  expect(cycles.length).toBe(arnoldiSteps === 32 ? 2 : 1);
  expect(cycles.at(-1)).toBeLessThan(1e-10);
});
