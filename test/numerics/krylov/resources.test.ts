import { describe, expect, test } from 'vitest';
import { relativeDistance } from '../../support/plain.js';
import { act, refusalOf } from '../../support/running.js';

describe('memory', () => {
  const large = {
    matrix: { generator: 'laplacian', size: [100, 100] },
    vector: { random: 1 },
    function: 'sqrt(z)',
    method: 'lanczos',
    tolerance: 1e-6,
  };

  test('Lanczos turns to two passes when its basis would not fit, with the same answer', async () => {
    const [roomy, tight] = [await act(large), await act(large, { memory: 3e6 })];
    expect(tight.work.products).toBe(2 * roomy.work.products);
    expect(relativeDistance(tight.y, roomy.y)).toBeLessThan(1e-14);
  });

  test('a method that cannot fit says what it would need', async () => {
    const refusal = await refusalOf(() =>
      act({ ...large, method: 'arnoldi', basisSize: 500 }, { memory: 3e6 }),
    );
    expect(refusal.message).toMatch(/would need 40.6 MB/);
  });
});

test.each(['chebyshev', 'lanczos', 'arnoldi'])(
  '%s gives the same bits on any number of threads',
  async (method) => {
    const fields = {
      matrix: { generator: 'anderson', size: [150, 150] },
      vector: { random: 1 },
      function: 'exp(-2i*z)',
      method,
    };
    const [one, three] = [await act(fields, { threads: 1 }), await act(fields, { threads: 3 })];
    expect(
      Buffer.from(one.arrays.y.data.buffer).equals(Buffer.from(three.arrays.y.data.buffer)),
    ).toBe(true);
  },
);
