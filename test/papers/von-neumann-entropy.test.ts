/** Benzi, Rinelli and Simunec: Tables 1 to 4, Example 4.11, and grids. */
import { existsSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { run } from '../../src-main/index.js';
import { diagonalMatrix } from '../../src-main/numerics/linalg/generators.js';
import { Vector } from '../../src-main/numerics/linalg/vector.js';
import { MatrixOperator } from '../../src-main/numerics/rational-krylov/operator.js';
import { INFINITY } from '../../src-main/numerics/solvers/pencil.js';
import { chebyshevPoints, enclose } from '../../src-main/numerics/spectral/enclosure.js';
import { EntropyIntegrand } from '../../src-main/numerics/traces/gauss-rule.js';
import { entropyPole, MixedSpace } from '../../src-main/numerics/traces/mixed-forms.js';
import { leastDistance, probingBound } from '../../src-main/numerics/traces/probing.js';
import { range } from '../support/plain.js';
import { expectWithin } from '../support/running.js';
import { expectScalar, latticeEntropy, publicMatrix, sum, worstGap } from '../support/spectra.js';

const ENTROPIES = { yeast: 7.054588327, minnesota: 7.607063866, 'ca-HepTh': 8.53984597 };

function entropy(name, fields) {
  const graph = {
    file: publicMatrix(`${name}.mat`),
    binary: true,
    undirected: true,
    largestComponent: true,
  };
  return run({ kind: 'entropy', graph, ...fields });
}

async function expectEntropy(name, fields) {
  const result = await entropy(name, fields);
  expectScalar(result, result.values.entropy, ENTROPIES[name], fields.tolerance ?? 1e-3);
  return { ...result, trueError: Math.abs(result.values.entropy / ENTROPIES[name] - 1) };
}

describe.skipIf(!existsSync(publicMatrix('yeast.mat')))('public graphs', () => {
  test.each([
    ['yeast', 2224, 15442, 4.54e-6, 4.96e-3, 25],
    ['minnesota', 2640, 9244, 1.28e-7, 1.04e-3, 18],
    ['ca-HepTh', 8638, 58250, 4.92e-7, 1.33e-3, 27],
  ])(
    'Table 1, and the distance from the bound, on %s',
    async (name, nodes, entries, least, greatest, distance) => {
      const { values } = await expectEntropy(name, {
        method: 'probing',
        distance: 'bound',
        tolerance: 0.3,
      });
      const spectrum = [values.leastEigenvalue, values.greatestEigenvalue];
      expect([values.nodes, values.nodes + 2 * values.edges]).toEqual([nodes, entries]);
      expect(spectrum.map((x) => Number(x.toPrecision(3)))).toEqual([least, greatest]);
      const allowed = (1e-3 * ENTROPIES[name]) / 2;
      expect(leastDistance((d) => probingBound(nodes, spectrum, d), allowed, 2, nodes)).toBe(
        distance,
      );
    },
  );

  test('minnesota at the distance that the bound asks for', async () => {
    const { values } = await expectEntropy('minnesota', { method: 'probing', distance: 'bound' });
    expect(values).toMatchObject({ distance: 18, colours: 255 });
  });

  test.each([
    ['yeast', 3, 222, 2.98e-4],
    ['minnesota', 5, 24, 4.456e-4],
    ['ca-HepTh', 3, 252, 2.87e-4],
  ])('Table 2 on %s', async (name, distance, colours, error) => {
    const { values, trueError } = await expectEntropy(name, {
      method: 'probing',
      distance: 'heuristic',
    });
    expect(values).toMatchObject({ distance, colours });
    expectWithin(trueError, error, 0.2);
  });

  test.each([
    [1, 4, 7.3050134],
    [2, 7, 7.5479474],
    [3, 12, 7.5875617],
    [5, 24, 7.6031761],
  ])('minnesota at the distance %d, with accurate forms', async (distance, colours, value) => {
    const result = await entropy('minnesota', { method: 'probing', distance, tolerance: 1e-8 });
    expect(result.status).toBe('not-converged');
    expect(result.values.colours).toBe(colours);
    expect(Math.abs(result.values.entropy - value)).toBeLessThan(1e-6);
    expectWithin(result.error.size, 1 - value / ENTROPIES.minnesota, 0.5);
  });

  test.each([
    ['yeast', 'estimate'],
    ['yeast', 'bound'],
    ['minnesota', 'estimate'],
    ['minnesota', 'bound'],
  ])('Table 3 on %s, stopping on the %s', async (name, formError) => {
    const { trueError } = await expectEntropy(name, {
      method: 'probing',
      distance: 'heuristic',
      formError,
      tolerance: 1e-5,
    });
    expect(trueError).toBeLessThan(1e-5);
  });

  test.each([
    ['yeast', 278],
    ['minnesota', 154],
  ])('Table 4 on %s', async (name, products) => {
    // The table gives Hutch++ all of 1e-2, where we give it half of the tolerance.
    const counts = [];
    for (const seed of [1, 2, 3]) {
      const { values, trueError } = await expectEntropy(name, {
        method: 'hutch++',
        tolerance: 2e-2,
        seed,
      });
      expect(trueError).toBeLessThan(1e-2);
      expect(values.rank).toBe(3);
      counts.push(values.rank + values.samples);
    }
    expectWithin(sum(counts) / 3, products, 0.1);
  });

  test.each(Object.keys(ENTROPIES))('determinants and auto on %s', async (name) => {
    await expectEntropy(name, {
      method: 'determinant',
      tolerance: name === 'ca-HepTh' ? 1e-4 : 1e-9,
    });
    await expectEntropy(name, {});
  });
});

describe('grids', () => {
  const grid = (side, fields) =>
    run({ kind: 'entropy', graph: { generator: 'lattice', size: [side, side] }, ...fields });

  test.each([
    [4, 13, 6.76786358444],
    [8, 41, 6.77761853346],
  ])('32 × 32 with the optimal colouring at the distance %d', async (distance, colours, value) => {
    const { values, work } = await grid(32, {
      method: 'probing',
      colouring: 'grid',
      distance,
      tolerance: 1e-11,
    });
    expect(values.colours).toBe(colours);
    expect(Math.abs(values.entropy - value)).toBeLessThan(1e-9);
    expect(work.solves).toBeGreaterThan(0);
  });

  test.each(['dense', 'determinant'])('32 × 32 by the method %s', async (method) => {
    const result = await grid(32, { method, tolerance: 1e-10 });
    expectScalar(result, result.values.entropy, 6.778633775713, 1e-10);
  });

  test.each([
    ['greedy', 5],
    ['grid', 8],
  ])('the heuristic misses with the %s colouring, and says so', async (colouring, distance) => {
    const fields = { method: 'probing', colouring, tolerance: 1e-4 };
    const missed = await grid(32, { ...fields, distance: 'heuristic' });
    expect(missed).toMatchObject({ status: 'not-converged', values: { distance } });
    const checked = await grid(32, fields);
    expectScalar(checked, checked.values.entropy, 6.778633775713, 1e-4);
  });

  test('1024 × 1024', async () => {
    expect(latticeEntropy([1024, 1024])).toBeCloseTo(13.719321297032, 8);
    const result = await grid(1024, { tolerance: 1e-4 });
    expectScalar(result, result.values.entropy, 13.719321297032, 1e-4);
  });
});

test('the poles for [0.01, 3]', () => {
  const poles = [1, 2, 3].map((index) => entropyPole(index, [0.01, 3]).re);
  expect(worstGap(poles, [-1.18693374, -0.07990193, -0.00289012])).toBeLessThan(1e-8);
});

test.each([
  [10, 0, 3.49e-5, 2.6e-6, 5.35e-4, 3.73e-5],
  [40, 0, 5.51e-7, 1.03e-8, 3.33e-5, 5.85e-7],
  [1, 9, 2.12e-6, 1.39e-6, 3.7e-6, 2.27e-6],
  [11, 9, 5.89e-10, 3.37e-11, 1.49e-8, 7.09e-10],
])(
  'Example 4.11 with %d polynomial and %d rational vectors',
  (polynomial, rational, ...expected) => {
    const interval = [1e-3, 1e3];
    const points = chebyshevPoints(interval, 1999);
    const truth = sum(points.map((x) => -x * Math.log(x))) / 2000;
    expect(2000 * truth).toBeCloseTo(-6521659.58295, 4);
    const matrix = diagonalMatrix(new Vector(points));
    const operator = new MatrixOperator(matrix, enclose(matrix), {
      memory: 1e9,
      factorizations: 1,
    });
    const space = new MixedSpace(operator, Vector.ones(2000));
    for (let size = 1; size < polynomial; size++) space.expand(INFINITY);
    for (const index of range(rational)) space.expand(entropyPole(index + 1, interval));
    const [rule, integrand] = [space.rule(), new EntropyIntegrand(interval, false)];
    const [{ value, error }, { lower, upper }] = [
      integrand.integrate(rule),
      integrand.bounds(rule),
    ];
    [value.re - truth, lower, upper, error].forEach((found, k) =>
      expectWithin(found / -truth, expected[k], 0.05),
    );
    for (const held of [space, operator, matrix]) held.free();
  },
);
