import { spawnSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { run } from '../../src-main/index.js';
import {
  add,
  entriesOf,
  multiply,
  onLaplacian,
  range,
  relativeDistance,
  seeded,
  times,
} from '../support/plain.js';
import { expectAccurate, expectWithin, refusalOf, rowsOf } from '../support/running.js';

const line = (size) => ({ generator: 'laplacian', size });

/** The rows of left·rightᵀ. */
const outer = (left, right) =>
  left.map((u) => right.map((v) => u.reduce((sum, x, k) => add(sum, times(x, v[k])), [0, 0])));
const pairs = (rows) => rows.map((row) => row.map((x) => (Array.isArray(x) ? x : [x, 0])));

/** `xs` holds each X by rows, and `ys` the same flattened. */
async function solve(fields) {
  const result = await run({ kind: 'kronecker', ...fields });
  const [us, vs] = [result.arrays.U, result.arrays.V].map((array) => {
    const [rows, height] = [rowsOf(array), array.shape.at(-2)];
    return range(rows.length / height).map((j) => rows.slice(j * height, (j + 1) * height));
  });
  const xs = us.map((u, j) => outer(u, vs[j]));
  return { ...result, xs, ys: xs.map((x) => x.flat()) };
}

const random = seeded(2);
const [u, v] = [120, 90].map((height) => range(height).map(() => [random(), random() - 0.5]));
const data = outer(pairs(u), pairs(v))
  .flat()
  .map(([re]) => re);
const plate = {
  left: line(120),
  right: line(90),
  leftFactor: { rows: u },
  rightFactor: { rows: v },
};

test.each(['auto', 'optimal', 'adaptive', 'extended', 'polynomial'])(
  '%s on a plate, from data of rank 2',
  async (method) => {
    const result = await solve({ ...plate, function: 'z^(-0.3)', method });
    expectAccurate(result, [onLaplacian([90, 120], (x) => x ** -0.3, data)], 1e-8);
    expect(result.values.rank).toBeLessThan(50);
  },
);

test('one pair of spaces serves a list of times', async () => {
  const t = [0, 0.1, 30, 5000];
  const result = await solve({ ...plate, function: 'exp(-t*z)', parameters: { t } });
  expectAccurate(
    result,
    t.map((time) => onLaplacian([90, 120], (x) => Math.exp(-time * x), data)),
    1e-8,
  );
});

test('a complex Sylvester equation has a small residual', async () => {
  const banded = (size, below) =>
    range(size).map((i) =>
      range(size).map((j) => [[below[0], -below[1]], [3, 0], below][i - j + 1] ?? 0),
    );
  const [a, c] = [banded(70, [1, 1]), banded(50, [0, -1.4])];
  const [left, right] = [70, 50].map((size) => range(size).map(() => [[random(), random()]]));
  const result = await solve({
    equation: 'sylvester',
    left: { generator: 'toeplitz', size: 70, column: [3, '1+i'] },
    right: { generator: 'toeplitz', size: 50, column: [3, '-1.4i'] },
    leftFactor: left.map(([[re, im]]) => `${re} + ${im}i`),
    rightFactor: right.map(([[re, im]]) => `${re} + ${im}i`),
    tolerance: 1e-11,
  });
  const sum = [
    ...entriesOf(a).flatMap(([i, k, value]) =>
      range(50).map((j) => [50 * i + j, 50 * k + j, value]),
    ),
    ...entriesOf(c).flatMap(([k, j, value]) =>
      range(70).map((i) => [50 * i + j, 50 * i + k, value]),
    ),
  ];
  expect(relativeDistance(multiply(sum, result.ys[0]), outer(left, right).flat())).toBeLessThan(
    1e-9,
  );
});

test('a stable Lyapunov equation gives the Cauchy matrix', async () => {
  const result = await solve({
    equation: 'lyapunov',
    left: { generator: 'diagonal', size: 200, formula: '-k^2' },
    leftFactor: 'ones',
  });
  expectAccurate(
    result,
    [range(200).flatMap((i) => range(200).map((j) => -1 / ((i + 1) ** 2 + (j + 1) ** 2)))],
    1e-8,
  );
});

test('dependent columns, a zero F and tiny matrices', async () => {
  const small = {
    equation: 'sylvester',
    left: { rows: [[2]] },
    right: {
      rows: [
        [1, 0],
        [0, 3],
      ],
    },
  };
  expectAccurate(
    await solve({
      ...small,
      leftFactor: { rows: [[1, 2]] },
      rightFactor: {
        rows: [
          [1, 1],
          [5, 0],
        ],
      },
    }),
    [[1, 1]],
    1e-8,
  );
  expect((await solve({ ...small, leftFactor: [0], rightFactor: 'ones' })).ys).toEqual([
    [
      [0, 0],
      [0, 0],
    ],
  ]);
});

test.each([
  [{ left: { generator: 'convection-diffusion', size: 50, convection: 0.2 } }, 'left'],
  [{ right: { generator: 'anderson', size: 50 } }, 'right'],
  [{ left: { ...line(50), boundary: 'neumann' } }, 'function'],
  [{ right: line(40) }, 'rightFactor'],
  [{ function: 'z' }, 'function'],
  [{ equation: undefined, function: 'sqrt(1 - z)' }, 'function'],
  [{ equation: 'lyapunov', right: line(50) }, 'right'],
])('refusal %#', async (fields, field) => {
  const refusal = await refusalOf(() =>
    solve({ equation: 'sylvester', left: line(50), leftFactor: 'ones', ...fields }),
  );
  expect(refusal.field[0]).toBe(field);
});

test('10⁵ × 10⁵ is right, and stays under 2 GB', () => {
  const n = 1e5;
  const modes = [1, 7, 300, 9000];
  const formula = modes.map((m) => `sin(${m}*pi*x)`).join(' + ');
  const experiment = {
    kind: 'kronecker',
    left: line(n),
    leftFactor: { formula },
    rightFactor: { random: 1 },
    function: 'z^(-1/2)',
    tolerance: 1e-7,
  };
  const script = `
    const { run } = await import(${JSON.stringify(new URL('../../dist/index.js', import.meta.url).href)});
    const { status, arrays: { U, V } } = await run(${JSON.stringify(experiment)});
    const rank = U.shape[1];
    const along = ({ data }, m, j) => data.reduce((sum, x, k) => (k % rank === j ? sum + x * Math.sin((m * Math.PI * (Math.floor(k / rank) + 1)) / ${n + 1}) : sum), 0);
    const entry = (m) => Array.from({ length: rank }, (_, j) => along(U, m, j) * along(V, 1, j)).reduce((a, b) => a + b);
    console.log(JSON.stringify({ status, ratio: entry(7) / entry(1), bytes: 1024 * process.resourceUsage().maxRSS }));`;
  const { stdout, stderr } = spawnSync(
    process.execPath,
    ['--input-type=module', '--eval', script],
    { encoding: 'utf8' },
  );
  expect(stderr).toBe('');
  const { status, ratio, bytes } = JSON.parse(stdout);
  const eigenvalue = (m) => 4 * Math.sin((m * Math.PI) / (2 * n + 2)) ** 2;
  expect(status).toBe('ok');
  expectWithin(ratio, Math.sqrt((2 * eigenvalue(1)) / (eigenvalue(7) + eigenvalue(1))), 1e-6);
  expect(bytes).toBeLessThan(2e9);
});
