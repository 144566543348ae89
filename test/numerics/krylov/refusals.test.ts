import { describe, expect, test } from 'vitest';
import { convection, laplacian } from '../../support/grids.js';
import { refusalOf } from '../../support/running.js';

describe('named failures', () => {
  const singular = {
    matrix: { generator: 'laplacian', size: [12, 11], boundary: 'neumann' },
    vector: { random: 1 },
  };

  test.each(['auto', 'dense', 'lanczos', 'arnoldi', 'chebyshev'])(
    '%s names an overflow',
    async (method) => {
      expect((await refusalOf({ ...singular, function: 'exp(200*z)', method })).code).toBe(
        'function/overflow',
      );
    },
  );

  test('an overflow is named for a nonsymmetric matrix, and for a large vector', async () => {
    expect((await refusalOf({ ...convection, function: 'exp(200*z)' })).code).toBe(
      'function/overflow',
    );
    expect(
      (await refusalOf({ ...singular, vector: { formula: '1e300*k' }, function: 'exp(10*z)' }))
        .code,
    ).toBe('function/overflow');
  });

  test.each(
    ['auto', 'dense', 'lanczos', 'arnoldi'].flatMap((method) =>
      ['log(z)', '1/z'].map((formula) => [method, formula]),
    ),
  )('%s names %s as undefined on a singular matrix', async (method, formula) => {
    const refusal = await refusalOf({ ...singular, function: formula, method });
    expect(refusal.code).toBe('function/undefined');
    expect(refusal.message).toMatch(/eigenvalue 0/);
  });

  test('a nilpotent block has no square root', async () => {
    expect(
      (
        await refusalOf({
          matrix: {
            rows: [
              [0, 1],
              [0, 0],
            ],
          },
          vector: 'ones',
          function: 'sqrt(z)',
        })
      ).code,
    ).toBe('function/undefined');
  });

  test.each([
    [{ ...convection, function: 'exp(-z)', method: 'lanczos' }, /Hermitian/],
    [{ ...convection, function: 'sqrt(z)', method: 'chebyshev' }, /only exponentials/],
    [{ ...convection, function: 'abs(z)', method: 'arnoldi' }, /not analytic/],
    [{ ...laplacian, function: 'cos(z)', method: 'laguerre' }, /only exponentials/],
    [
      { ...laplacian, function: 'exp(-z)', method: 'chebyshev', spectrum: [0, 4] },
      /eigenvalues outside/,
    ],
    [{ ...singular, function: 'log(z)', method: 'chebyshev' }, /undefined at z = 0/],
    [
      {
        matrix: { generator: 'anderson', size: 200 },
        vector: 'ones',
        function: 'exp(z)',
        method: 'filtered-cr',
      },
      /both sides of 0/,
    ],
    [
      {
        matrix: { generator: 'laplacian', size: 1e5 },
        vector: 'ones',
        function: 'exp(z)',
        method: 'dense',
      },
      /up to order/,
    ],
  ])('a method that does not fit: %#', async (fields, reason) => {
    const refusal = await refusalOf(fields);
    expect(refusal.code).toBe('method/does-not-fit');
    expect(refusal.message).toMatch(reason);
  });
});
