import { describe, expect, test } from 'vitest';
import { run } from '../../src-main/index.js';
import { range } from '../support/plain.js';
import { refusalOf } from '../support/running.js';
import {
  entropyOf,
  expectScalar,
  laplacianEigenvalues,
  latticeEntropy,
} from '../support/spectra.js';

const METHODS = ['auto', 'dense', 'determinant', 'probing', 'stochastic-probing', 'hutch++'];
const entropy = (fields, options) => run({ kind: 'entropy', ...fields }, options);

async function expectEntropy(fields, truth, options) {
  const result = await entropy(fields, options);
  expectScalar(result, result.values.entropy, truth, fields.tolerance ?? 1e-3);
  return result;
}

describe.each(METHODS)('method %s', (method) => {
  test('takes a triangle, an edge and a lone node', async () => {
    const part = [0, 0, 0, 1, 1, 2];
    const weights = part.map((a, i) => part.map((b, j) => Number(a === b && i !== j)));
    const laplacian = weights.map((row, i) =>
      row.map((weight, j) => (i === j ? [2, 2, 2, 1, 1, 0][i] : -weight)),
    );
    for (const input of [{ graph: { rows: weights } }, { matrix: { rows: laplacian } }])
      await expectEntropy({ ...input, method, tolerance: 1e-9 }, 1.08219553003877);
  });

  test('takes a complex density matrix', async () => {
    const matrix = { generator: 'toeplitz', size: 400, column: [2, 'exp(0.7i)'] };
    const tolerance = method === 'hutch++' ? 0.05 : 1e-4;
    await expectEntropy({ matrix, method, tolerance }, entropyOf(laplacianEigenvalues([400])));
  });

  test('refuses an indefinite matrix', async () => {
    const matrix = { generator: 'toeplitz', size: 300, column: [1.9, -1] };
    expect((await refusalOf(() => entropy({ matrix, method }))).code).toBe('entropy/indefinite');
  });
});

test('a pure state has no entropy, and a mixed one of n states log₂ n bits', async () => {
  const pure = await entropy({
    matrix: {
      rows: [
        [1, 'i'],
        ['-i', 1],
      ],
    },
  });
  expect(pure).toMatchObject({ status: 'ok', error: { isAbsolute: true } });
  expect(pure.values.entropy).toBeLessThan(1e-14);
  const mixed = await entropy({ matrix: { generator: 'diagonal', size: 65536, formula: '7' } });
  expect(mixed.values.bits).toBeCloseTo(16, 10);
});

test.each(['greedy', 'banded', 'grid'])(
  'the %s colouring errs low, by less at a greater distance',
  async (colouring) => {
    const values = [];
    for (const distance of range(4)) {
      const result = await entropy({
        graph: { generator: 'lattice', size: [9, 40] },
        method: 'probing',
        colouring,
        distance,
        tolerance: 1e-9,
      });
      values.push(result.values.entropy);
    }
    values.push(latticeEntropy([9, 40]));
    expect(values).toEqual(values.toSorted((a, b) => a - b));
    expect(values[4] - values[3]).toBeLessThan(0.03);
  },
);

test('the rule bound gives a bound on a long path', async () => {
  const result = await expectEntropy(
    { graph: { generator: 'lattice', size: [3000] }, method: 'probing', distance: 'bound' },
    latticeEntropy([3000]),
  );
  expect(result.error.kind).toBe('bound');
  expect(result.values.colours).toBeLessThan(40);
});

test('auto goes by size, fill and tolerance', async () => {
  const methodFor = async (size, tolerance) =>
    (
      await expectEntropy(
        { graph: { generator: 'lattice', size }, tolerance },
        latticeEntropy(size),
      )
    ).method;
  expect(await methodFor([10, 10], 1e-3)).toBe('dense');
  expect(await methodFor([100, 100], 1e-9)).toBe('determinant');
  expect(await methodFor([32, 32, 32], 1e-3)).toBe('stochastic-probing');
});

test.each([
  [{}, 'entropy/graph-or-matrix'],
  [{ graph: { rows: [[0]] }, matrix: { rows: [[1]] } }, 'entropy/graph-or-matrix'],
  [{ graph: { rows: [[1]] } }, 'entropy/no-edges'],
  [{ graph: { generator: 'cycle', size: 5, directed: true } }, 'entropy/directed'],
  [{ matrix: { generator: 'cycle', size: 5 } }, 'entropy/no-trace'],
  [
    {
      matrix: {
        rows: [
          [1, 1],
          [0, 1],
        ],
      },
    },
    'matrix/not-hermitian',
  ],
])('%j is refused', async (fields, code) => {
  expect((await refusalOf(() => entropy(fields))).code).toBe(code);
});
