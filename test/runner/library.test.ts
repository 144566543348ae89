import { expect, test } from 'vitest';
import * as library from '../../dist/index.js';

const heat = {
  kind: 'action',
  matrix: { generator: 'laplacian', size: [200, 200] },
  vector: 'ones',
  function: 'exp(-50*z)',
};

test('the built library exports what it promises, and no more', async () => {
  expect(Object.keys(library).sort()).toEqual([
    'InputError',
    'NotConvergedError',
    'applyFunction',
    'diagonal',
    'evolve',
    'run',
    'runSweep',
    'solve',
    'trace',
  ]);
  await expect(library.run({ ...heat, function: 'exp(' })).rejects.toBeInstanceOf(
    library.InputError,
  );
});

test('a run reports falling errors, and returns its array', async () => {
  const reports = [];
  const result = await library.run(heat, { onProgress: (progress) => reports.push(progress) });
  expect(result.arrays.y).toMatchObject({ type: 'float64', shape: [40_000] });
  expect(reports.at(-1).products).toBe(result.work.products);
  expect(reports.at(-1).error).toBeLessThan(1e-6 * reports[0].error);
});

test.each(['chebyshev', 'lanczos', 'arnoldi', 'laguerre'])('%s can be aborted', async (method) => {
  const controller = new AbortController();
  const result = await library.run(
    { ...heat, method },
    { signal: controller.signal, onProgress: () => controller.abort() },
  );
  expect([result.status, result.method, result.error, result.arrays]).toEqual([
    'cancelled',
    method,
    null,
    {},
  ]);
});
