import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { run } from '../../src-main/index.js';
import {
  convectionEntries,
  entriesOf,
  multiply,
  onLaplacian,
  range,
  reflected,
  relativeDistance,
  seeded,
} from '../support/plain.js';
import { expectWithin, refusalOf, rowsOf } from '../support/running.js';

async function solve(fields, options) {
  const result = await run({ kind: 'solve', ...fields }, options);
  return { ...result, x: rowsOf(result.arrays.x)[0] };
}

const ones = (length) => Array(length).fill(1);
const written = (rows) =>
  rows.map((row) => row.map((z) => (Array.isArray(z) ? `${z[0]} + ${z[1]}i` : z)));

describe.each([
  { method: 'auto' },
  { method: 'direct' },
  { method: 'gmres' },
  { method: 'gmres', preconditioner: 'jacobi' },
  { method: 'gmres', preconditioner: 'none', restart: 20 },
])('%j', (fields) => {
  test('solves Poisson’s equation', async () => {
    const result = await solve({
      matrix: { generator: 'laplacian', size: [30, 25] },
      vector: 'ones',
      ...fields,
    });
    expect(result.status).toBe('ok');
    expect(
      relativeDistance(
        result.x,
        onLaplacian([30, 25], (x) => 1 / x, ones(750)),
      ),
    ).toBeLessThan(1e-9);
  });

  test('reports the true residual of a nonsymmetric system with a complex right side', async () => {
    const [size, convection] = [
      [20, 15, 6],
      [0.7, 0.3, 0],
    ];
    const matrix = { generator: 'convection-diffusion', size, convection };
    const result = await solve({
      matrix,
      vector: { formula: '1 + i*k/n' },
      tolerance: 1e-7,
      ...fields,
    });
    const residual = relativeDistance(
      multiply(convectionEntries(size, convection), result.x),
      range(1800).map((k) => [1, (k + 1) / 1800]),
    );
    expect(residual).toBeLessThan(1e-7);
    expect(Math.abs(result.error.size - residual)).toBeLessThan(1e-14);
  });

  test('a zero right side gives zero', async () => {
    const result = await solve({
      matrix: {
        rows: [
          [2, 1],
          [0, 3],
        ],
      },
      vector: [0, 0],
      ...fields,
    });
    expect([result.status, result.error.size, ...result.arrays.x.data]).toEqual(['ok', 0, 0, 0]);
  });
});

test('random sparse matrices, with zeros on the diagonal, are solved to rounding', async () => {
  const shapes = fc.constantFrom('general', 'symmetric', 'hermitian');
  const property = fc.asyncProperty(
    fc.nat(1e6),
    fc.integer({ min: 2, max: 60 }),
    shapes,
    fc.boolean(),
    async (seed, half, shape, complex) => {
      const [random, order] = [seeded(seed), 2 * half];
      const rows = range(order).map(() => Array(order).fill(0));
      const link = (i, j, size) => {
        rows[i][j] = [size * (1 + random()), complex ? size * random() : 0];
        if (shape !== 'general')
          rows[j][i] = [rows[i][j][0], (shape === 'hermitian' ? -1 : 1) * rows[i][j][1]];
      };
      for (let k = 0; k < 3 * order; k++)
        link(k % order, ((k % order) + 1 + Math.floor(random() * (order - 1))) % order, 0.05);
      for (let i = 0; i < order; i++) link(i, (i + half) % order, 1);
      const { x, status } = await solve({
        matrix: { rows: written(rows) },
        vector: 'ones',
        method: 'direct',
      });
      expect(status).toBe('ok');
      expect(relativeDistance(multiply(entriesOf(rows), x), ones(order))).toBeLessThan(1e-13);
    },
  );
  await fc.assert(property, { seed: 3, numRuns: 40 });
});

test('the factor gives the determinant and the inertia', async () => {
  const spectrum = range(40).map((k) => k - 6.7);
  const { rows } = reflected(spectrum, range(40).map(seeded(1)));
  const { values } = await solve({ matrix: { rows }, vector: 'ones' });
  expect([values.negativeEigenvalues, values.determinantSign]).toEqual([7, -1]);
  expectWithin(
    values.logDeterminant,
    spectrum.reduce((sum, x) => sum + Math.log(Math.abs(x)), 0),
    1e-12,
  );
  const turned = await solve({
    matrix: {
      rows: [
        [0, '2i'],
        [3, 1],
      ],
    },
    vector: 'ones',
  });
  expect(turned.values).toEqual({
    logDeterminant: expect.closeTo(Math.log(6), 13),
    determinantPhase: expect.closeTo(-Math.PI / 2, 13),
  });
});

test('where the factor would not fit, auto turns to GMRES and direct says what it needs', async () => {
  const large = { matrix: { generator: 'laplacian', size: [30, 30, 30] }, vector: 'ones' };
  const result = await solve(large, { memory: 2e7 });
  expect([result.status, result.method]).toEqual(['ok', 'gmres']);
  expect(result.reason).toMatch(/would need .* MB/);
  expect((await refusalOf(() => solve({ ...large, method: 'direct' }, { memory: 2e7 }))).code).toBe(
    'memory/over-budget',
  );
});

test('a system without a solution is never marked good', async () => {
  const singular = {
    matrix: {
      rows: [
        [1, 2],
        [2, 4],
      ],
    },
    vector: [1, 0],
  };
  expect((await refusalOf(() => solve(singular))).code).toBe('matrix/singular');
  expect((await solve({ ...singular, method: 'gmres' })).status).toBe('not-converged');
  const floating = {
    matrix: { generator: 'laplacian', size: [23, 17], boundary: 'neumann' },
    vector: 'ones',
  };
  expect(
    await solve(floating).then(
      ({ status }) => status,
      ({ code }) => code,
    ),
  ).toMatch(/not-converged|matrix\/singular/);
});

test('a small residual of an ill-conditioned system comes with a warning', async () => {
  const { warnings } = await solve({
    matrix: { generator: 'gravity', size: 60 },
    vector: { formula: 'sin(pi*k/n)' },
    tolerance: 0.5,
  });
  expect(warnings.join()).toContain('regularize');
});
