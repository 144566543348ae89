/** The public matrices in the folder that RESOLVENT_MATRICES names, through the command line. */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import {
  multiply,
  normInfinity,
  range,
  relativeDistance,
  seeded,
  taylorExponential,
} from '../support/plain.js';
import { readDoubles, scratchFolder } from '../support/running.js';

const folder = process.env.RESOLVENT_MATRICES;

/** Enough of a reader for these well-formed files. */
function load(name) {
  const file = join(folder, `${name}.mtx`);
  const text = readFileSync(file, 'latin1');
  const [[order], ...lines] = text
    .split('\n')
    .filter((line) => /^\s*\d/.test(line))
    .map((line) => line.trim().split(/\s+/).map(Number));
  const isSymmetric = text.split('\n')[0].includes('symmetric');
  const entries = lines.flatMap(([i, j, re = 1, im = 0]) => [
    [i - 1, j - 1, [re, im]],
    ...(isSymmetric && i !== j ? [[j - 1, i - 1, [re, im]]] : []),
  ]);
  return { file, entries, b: range(order).map(seeded(1)) };
}

function run({ file, b }, fields) {
  const { cli, write, path } = scratchFolder();
  const { status, stdout, stderr } = cli(
    'run',
    write('e.json', { kind: 'action', matrix: { file }, vector: b, ...fields }),
    '--out',
    'out',
  );
  expect(status, stdout + stderr).toBe(0);
  return readDoubles(path('out/y.npy'));
}

describe.skipIf(folder === undefined)('public matrices', () => {
  test.each(['1138_bus', 'Roget', 'Si2', 'gr_30_30', 'orsirr_1', 'young1c'])(
    'exponentials of %s agree with dense results and Taylor steps',
    (name) => {
      const matrix = load(name);
      const time = (name === 'orsirr_1' ? 40 : -40) / normInfinity(matrix.entries);
      const fields = { function: 'exp(t*z)', parameters: { t: time } };
      const [automatic, dense] = [run(matrix, fields), run(matrix, { ...fields, method: 'dense' })];
      expect(relativeDistance(automatic, dense)).toBeLessThan(1e-10);
      expect(
        relativeDistance(dense, taylorExponential(matrix.entries, time, matrix.b)),
      ).toBeLessThan(1e-12);
    },
  );

  test.each([
    ['1138_bus', 'exp(-z)'],
    ['1138_bus', 'log(z)'],
    ['Si2', 'fermi(10*(z - 0.5))'],
    ['gr_30_30', 'z^(-1/2)'],
    ['Roget', 'exp(z)'],
    ['Roget', '1/(1 - z/10)'],
    ['orsirr_1', 'exp(0.01*z)'],
    ['young1c', 'cos(z/50)'],
  ])('%s with %s agrees with the dense result', (name, formula) => {
    const fields = { function: formula, tolerance: 1e-8 };
    const matrix = load(name);
    const method = ['Roget', 'orsirr_1', 'young1c'].includes(name) ? 'arnoldi' : 'lanczos';
    const dense = run(matrix, { ...fields, method: 'dense' });
    expect(relativeDistance(run(matrix, fields), dense)).toBeLessThan(1e-8);
    expect(relativeDistance(run(matrix, { ...fields, method }), dense)).toBeLessThan(1e-8);
  });

  test('the square root of 1138_bus, applied twice, is the matrix', () => {
    const matrix = load('1138_bus');
    const once = run(matrix, { function: 'sqrt(z)' }).map(([re]) => re);
    expect(
      relativeDistance(
        run({ ...matrix, b: once }, { function: 'sqrt(z)' }),
        multiply(matrix.entries, matrix.b),
      ),
    ).toBeLessThan(1e-9);
  });
});
