import { expect, test } from 'vitest';
import { onLaplacian, range, seeded } from '../support/plain.js';
import { act, expectAccurate } from '../support/running.js';

const size = [38, 37, 36];
const order = size[0] * size[1] * size[2];
const b = range(order).map(seeded(1));

test('auto sums a series for a singular function on a large grid', async () => {
  const matrix = { generator: 'laplacian', size };
  const result = await act({ matrix, vector: Float64Array.from(b), function: 'z^(-1/2)' });
  expect([result.method, result.error.kind]).toEqual(['chebyshev', 'estimate']);
  expectAccurate(result, [onLaplacian(size, (z) => z ** -0.5, b)]);
});

test('it soon turns to Lanczos if one eigenvalue lies beside the singularity', async () => {
  const matrix = { generator: 'laplacian', size, boundary: 'neumann' };
  const vector = { formula: '1 + cos(pi*(mod(k - 1, 38) + 0.5)/38)' };
  const result = await act({ matrix, vector, function: 'log(z + 1e-9)', tolerance: 1e-6 });
  const slow = Math.log(4 * Math.sin(Math.PI / 76) ** 2 + 1e-9);
  const truth = range(order).map(
    (k) => Math.log(1e-9) + slow * Math.cos((Math.PI * ((k % 38) + 0.5)) / 38),
  );
  expectAccurate(result, [truth], 1e-6);
  expect(result.method).toBe('lanczos');
  expect(result.work.products).toBeLessThan(400);
});
