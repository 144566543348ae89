import { describe, expect, test } from 'vitest';
import { encodeNpy } from '../../src-main/io/npy.js';
import { describeRefusal } from '../../src-main/numerics/errors.js';
import { convectionEntries, distance, multiply, range, seeded } from '../support/plain.js';
import { act, refusalOf, scratchFolder } from '../support/running.js';

const identity = (size) => ({ generator: 'toeplitz', size, column: [1] });
const vectorOf = async (vector, matrix, options) =>
  (await act({ matrix, vector, function: '1' }, options)).y.map(([re, im]) =>
    im === 0 ? re : [re, im],
  );

async function expectMatrix(matrix, entries) {
  const b = range(1 + Math.max(...entries.map(([row]) => row))).map(seeded(1));
  expect(
    distance((await act({ matrix, vector: b, function: 'z' })).y, multiply(entries, b)),
  ).toBeLessThan(1e-11);
}

const fromRows = (rows) => rows.flatMap((row, i) => row.map((value, j) => [i, j, value]));

describe('generators', () => {
  test.each([[[5]], [[4, 3]], [[3, 4, 2]]])(
    'Laplacian and convection-diffusion on %j',
    async (size) => {
      await expectMatrix({ generator: 'laplacian', size }, convectionEntries(size, [0, 0, 0]));
      const convection = [0.5, 0.3, 0.1].slice(0, size.length);
      await expectMatrix(
        { generator: 'convection-diffusion', size, convection },
        convectionEntries(size, convection),
      );
    },
  );

  test.each([
    [
      { generator: 'laplacian', size: 2, scaled: true },
      [
        [18, -9],
        [-9, 18],
      ],
    ],
    [
      { generator: 'laplacian', size: 3, boundary: 'neumann' },
      [
        [1, -1, 0],
        [-1, 2, -1],
        [0, -1, 1],
      ],
    ],
    [
      { generator: 'laplacian', size: 3, boundary: 'periodic' },
      [
        [2, -1, -1],
        [-1, 2, -1],
        [-1, -1, 2],
      ],
    ],
    [
      { generator: 'toeplitz', size: 3, column: [1, 2], row: [1, 0, 'pi'] },
      [
        [1, 0, Math.PI],
        [2, 1, 0],
        [0, 2, 1],
      ],
    ],
    [
      { generator: 'diagonal', size: 2, formula: 'k/n + i' },
      [
        [[0.5, 1], 0],
        [0, [1, 1]],
      ],
    ],
    [
      { generator: 'anderson', size: 2, disorder: 0 },
      [
        [0, -1],
        [-1, 0],
      ],
    ],
    [
      {
        rows: [
          ['1+2i', 0],
          [3, 4],
        ],
      },
      [
        [[1, 2], 0],
        [3, 4],
      ],
    ],
  ])('%j', (matrix, rows) => expectMatrix(matrix, fromRows(rows)));

  test('Anderson energies fill their range', async () => {
    const { y } = await act({
      matrix: { generator: 'anderson', size: 2000, disorder: 3, boundary: 'periodic' },
      vector: 'ones',
      function: 'z + 2',
    });
    const energies = y.map(([re]) => re);
    expect([Math.min(...energies), Math.max(...energies)].map((x) => x.toFixed(1))).toEqual([
      '-1.5',
      '1.5',
    ]);
  });
});

describe('vectors', () => {
  test.each([
    ['ones', [1, 1, 1]],
    [
      [1, '2i', 3],
      [1, [0, 2], 3],
    ],
    [{ values: [3, 2, 1] }, [3, 2, 1]],
    [{ unit: 3 }, [0, 0, 1]],
    [{ formula: 'k^2 + n' }, [4, 7, 12]],
  ])('%j', async (vector, expected) => {
    expect(await vectorOf(vector, identity(3))).toEqual(expected);
  });

  test('a formula knows the grid, whose first axis varies fastest', async () => {
    expect(
      await vectorOf({ formula: '4*x + 20*y' }, { generator: 'laplacian', size: [3, 1] }),
    ).toEqual([11, 12, 13]);
    expect(
      await vectorOf(
        { formula: 'x + 10*y + 100*z' },
        { generator: 'laplacian', size: [2, 1, 2], boundary: 'periodic' },
      ),
    ).toEqual([0, 0.5, 50, 50.5]);
  });

  test('a seed gives the same uniform numbers in every release', async () => {
    const numbers = await vectorOf({ random: 1 }, identity(10_000));
    expect(numbers.slice(0, 2)).toMatchInlineSnapshot(`
      [
        0.8717717074037946,
        0.7358355989539916,
      ]
    `);
    expect(numbers.reduce((sum, x) => sum + x) / 10_000).toBeCloseTo(0.5, 1);
    expect(await vectorOf({ random: 2 }, identity(2))).not.toEqual(numbers.slice(0, 2));
  });

  test('files are found beside the experiment', async () => {
    const { folder, write } = scratchFolder();
    write(
      'b.npy',
      Buffer.concat(encodeNpy({ type: 'float64', shape: [2], data: Float64Array.of(0, 7) })),
    );
    write('b.mtx', '%%MatrixMarket matrix array real general\n1 2\n0\n7\n');
    for (const file of ['b.npy', 'b.mtx'])
      expect(await vectorOf({ file }, identity(2), { directory: folder })).toEqual([0, 7]);
  });
});

test('a list of values is the first axis, even a list of one', async () => {
  const shape = async (parameters) =>
    (await act({ matrix: identity(3), vector: 'ones', function: 'a*z + tau', parameters })).shape;
  expect(await shape({ a: 1, tau: 2 })).toEqual([3]);
  expect(await shape({ a: [1], tau: 2 })).toEqual([1, 3]);
  expect(
    (
      await act({
        matrix: identity(1),
        vector: 'ones',
        function: 'a*z + tau',
        parameters: { a: [1, 2], tau: [10, 20] },
      })
    ).ys,
  ).toEqual([[[11, 0]], [[22, 0]]]);
});

test.each([
  [{ tolerence: 1e-3 }, /"tolerence".*nearest known one is "tolerance"/],
  [{ tol: 1e-3 }, /nearest known one is "tolerance"/],
  [{ function: undefined, functoin: 'z' }, /"functoin".*"function"/],
  [{ kind: 'actoin' }, /^kind: .*nearest is "action"/],
  [{ method: 'lanzcos' }, /^method: .*nearest is "lanczos"/],
  [{ matrix: undefined }, /^matrix: This field is missing/],
  [{ matrix: 'a.mtx' }, /^matrix: .*\{"file": path\}/],
  [{ matrix: { fiel: 'a.mtx' } }, /^matrix: "fiel".*"file"/],
  [{ matrix: { file: 'a.mtx', varaible: 'A' } }, /^matrix: "varaible".*"variable"/],
  [{ matrix: { file: 'absent.mtx' } }, /^matrix: Cannot read .*absent.mtx: it does not exist/],
  [{ matrix: { stored: 'A' } }, /^matrix: .*--project/],
  [{ matrix: { generator: 'laplace', size: 2 } }, /^matrix.generator: .*nearest is "laplacian"/],
  [{ matrix: { generator: 'laplacian', sizes: 2 } }, /^matrix: "sizes".*"size"/],
  [{ matrix: { generator: 'laplacian' } }, /^matrix.size: This field is missing/],
  [{ matrix: { generator: 'laplacian', size: [2, 0] } }, /^matrix.size\[2\]: This is too small/],
  [{ matrix: { generator: 'laplacian', size: 2.5 } }, /^matrix.size: .*whole number/],
  [{ matrix: { generator: 'laplacian', size: [1e5, 1e5] } }, /^matrix.size: .*limits/],
  [{ matrix: { rows: [[1, 2], [3]] } }, /^matrix.rows: Row 2 has length 1/],
  [{ matrix: { rows: [[1, 'x']] } }, /^matrix.rows\[1\]\[2\]: "x"/],
  [{ matrix: { rows: [[1, 2]] } }, /^matrix: .*square/],
  [{ vector: [1, 2, 3] }, /^vector: .*3 entries.*order 2/],
  [{ vector: [1, null] }, /^vector\[2\]: /],
  [{ vector: 'one' }, /^vector: .*"ones"/],
  [{ vector: { unit: 3 } }, /^vector.unit: .*1\.\.2/],
  [{ vector: { unit: 0 } }, /^vector.unit: .*at least 1/],
  [{ vector: { formula: 'x' } }, /^vector.formula: "x"/],
  [{ vector: { formula: '1/(k - 2)' } }, /^vector.formula: .*k = 2/],
  [{ function: 'exp(-t*z)' }, /^function: "t"/],
  [{ function: 'z/t', parameters: { t: 0 } }, /^function: .*undefined|^function: .*not finite/],
  [{ parameters: { z: 1 } }, /^parameters: "z"/],
  [{ parameters: { t: [] } }, /^parameters.t: This is too short/],
  [{ parameters: { s: [1, 2], t: [1] } }, /^parameters: .*same length/],
  [{ tolerance: -1 }, /^tolerance: This is too small/],
  [{ tolerance: 0 }, /^tolerance: /],
  [{ tolerance: '1i' }, /^tolerance: .*real/],
  [{ method: 'dense', basisSize: 10 }, /^basisSize: Method dense does not use/],
  [{ grid: [3, 3] }, /^grid: .*9 points/],
])('%j is refused with its place', async (fields, message) => {
  expect(
    describeRefusal(
      await refusalOf({ matrix: identity(2), vector: 'ones', function: 'z', ...fields }),
    ),
  ).toMatch(message);
});
