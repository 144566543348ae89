import { expect, test } from 'vitest';
import { run } from '../../src-main/index.js';
import { range, relativeDistance } from '../support/plain.js';
import { refusalOf, rowsOf } from '../support/running.js';

async function solve(fields) {
  const result = await run({ kind: 'regularize', ...fields });
  return { ...result, x: rowsOf(result.arrays.x)[0] };
}

/** A Gaussian blur, sampled at `height` points. */
const blur = (height, width) =>
  range(height).map((i) => range(width).map((j) => Math.exp(-100 * (i / height - j / width) ** 2)));
const bump = { formula: 'sin(pi*k/(n + 1))^2' };

test.each(['auto', 'ra', 'rat', 'riley', 'tikhonov', 'lu'])(
  '%s solves small regular systems',
  async (method) => {
    for (const [rows, vector, truth] of [
      [[[4]], [2], [0.5]],
      [
        [
          [2, 1],
          [0, 0.01],
        ],
        [3, 0.01],
        [1, 1],
      ],
      [
        [
          [2, '1i', 0],
          [0, 3, 1],
          [1, 0, 4],
        ],
        ['2+2i', 9, 13],
        [1, 2, 3],
      ],
    ]) {
      const { x, status } = await solve({ matrix: { rows }, vector, method });
      expect(status).toBe('ok');
      expect(relativeDistance(x, truth)).toBeLessThan(1e-6);
    }
  },
);

test.each([
  [{}, 'rat'],
  [{ penalty: 'identity' }, 'rat'],
  [{ method: 'tikhonov' }, 'tikhonov'],
])('a noisy rectangular blur is undone with %j', async (fields, method) => {
  const result = await solve({
    matrix: { rows: blur(90, 60) },
    solution: bump,
    noise: 1e-3,
    noiseSeed: 4,
    ...fields,
  });
  expect([result.status, result.method, result.stop]).toEqual(['ok', method, 'discrepancy']);
  const error = relativeDistance(
    result.x,
    range(60).map((k) => Math.sin((Math.PI * (k + 1)) / 61) ** 2),
  );
  expect(error).toBeLessThan(0.02);
  expect(result.values.trueError).toBeCloseTo(error, 12);
});

test('Tikhonov with a given λ is the closed form', async () => {
  const matrix = { generator: 'diagonal', values: [1, 0.1, 0.001] };
  const { x } = await solve({
    matrix,
    vector: 'ones',
    method: 'tikhonov',
    lambda: 0.01,
    penalty: 'identity',
  });
  expect(
    relativeDistance(
      x,
      [1, 0.1, 0.001].map((s) => s / (s * s + 0.01)),
    ),
  ).toBeLessThan(1e-14);
});

test('scaling the matrix scales the answer', async () => {
  const rows = blur(40, 40);
  const plain = await solve({ matrix: { rows }, solution: bump });
  const scaled = await solve({
    matrix: { rows: rows.map((row) => row.map((x) => x * 2 ** -60)) },
    solution: bump,
  });
  expect(plain.values.trueError).toBeLessThan(1e-4);
  expect(relativeDistance(scaled.x, plain.x)).toBeLessThan(1e-12);
});

test('a noise level that cannot be reached is reported', async () => {
  const result = await solve({
    matrix: { rows: blur(90, 30) },
    vector: { random: 1 },
    noise: 1e-6,
  });
  expect(result.status).toBe('not-converged');
  expect(result.warnings[0]).toContain('"noise"');
});

test.each([
  [{ matrix: { rows: blur(3, 2) }, vector: 'ones', method: 'ra' }, 'method'],
  [{ matrix: { rows: blur(2, 2) } }, 'vector'],
  [{ matrix: { rows: blur(2, 2) }, vector: [1] }, 'vector'],
  [{ matrix: { rows: [[0]] }, vector: [1] }, 'matrix'],
  [{ matrix: { rows: blur(2, 2) }, vector: 'ones', noiseSeed: 1 }, 'noiseSeed'],
  [
    { matrix: { rows: blur(2, 2) }, vector: 'ones', method: 'rat', penalty: { rows: [[1, -1]] } },
    'penalty',
  ],
  [{ matrix: { generator: 'shaw', size: 1e6 } }, 'matrix'],
])('refusal %#', async (fields, field) => {
  expect((await refusalOf(() => solve(fields))).field[0]).toBe(field);
});
