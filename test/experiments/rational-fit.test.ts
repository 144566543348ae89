import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { run } from '../../src-main/index.js';
import { Complex } from '../../src-main/numerics/complex.js';
import {
  entries,
  expectNear,
  fit,
  linear,
  logarithmic,
  mismatch,
  worst,
} from '../support/fitting.js';
import { onLaplacian, range, relativeDistance, seeded } from '../support/plain.js';
import { expectWithin, refusalOf, rowsOf, scratchFolder } from '../support/running.js';

const on = (formula, interval, fields) =>
  fit({ function: formula, domain: { interval }, ...fields });

test.each([
  ['sqrt(z)', Math.sqrt, [0, 1], { tolerance: 1e-8 }],
  ['sin(40*z)', (x) => Math.sin(40 * x), [-1, 1], { tolerance: 1e-10 }],
  ['log(z)', Math.log, [0.01, 1], { tolerance: 1e-9, method: 'minimax' }],
  ['1/sqrt(z)', (x) => x ** -0.5, [1, 1e6], { tolerance: 1e-9, method: 'zolotarev' }],
  ['sqrt(z)', Math.sqrt, [1e-3, 1e3], { tolerance: 1e-6, relative: true }],
])('%s meets its tolerance between the samples', async (formula, f, [low, high], fields) => {
  const evaluateAt = linear(0, 1, 1500).map((share) => low + (high - low) * share ** 5);
  const { status, error, arrays } = await on(formula, [low, high], { ...fields, evaluateAt });
  const size = worst(evaluateAt.map((x) => Math.abs(f(x))));
  const gaps = evaluateAt.map(
    (x, k) => Math.abs(arrays.evaluated.data[k] - f(x)) / (fields.relative ? f(x) : size),
  );
  expect([status, arrays.evaluated.type]).toEqual(['ok', 'float64']);
  expect(error.size).toBeLessThanOrEqual(fields.tolerance);
  expect(worst(gaps)).toBeLessThan(1.01 * error.size);
});

// The errors for |x| are those of Varga, Ruttan and Carpenter (1993).
test.each([
  ['exp(z)', [-1, 1], [2, 2], 8.69e-5],
  ['exp(z)', [-1, 1], [5, 0], 4.5205e-5],
  ['abs(z)', [-1, 1], [5, 5], 8.5015e-3],
  ['abs(z)', [-1, 1], [10, 10], 2.6896e-4],
  ['sqrt(z)', [0, 1], [10, 10], 4.876e-6],
])('the best approximation of %s on %o of type %o', async (formula, interval, type, expected) => {
  const { values, warnings } = await on(formula, interval, { type, method: 'minimax' });
  expect(warnings).toEqual([]);
  expectWithin(values.maxErrorBetween, expected, 1e-3);
  expectWithin(values.lowerBound, expected, 1e-3);
});

test('Lawson steps and the exchange on samples both come near the best', async () => {
  const points = linear(-1, 1, 400);
  for (const fields of [{ lawson: 30 }, { method: 'minimax' }]) {
    const { values } = await fit({ points, values: points.map(Math.exp), type: [2, 2], ...fields });
    expectWithin(values.maxError, 8.69e-5, 5e-3);
  }
});

test('the sign on two intervals is best in the form that Zolotarev found', async () => {
  const fields = {
    function: 'sign(z)',
    domain: {
      intervals: [
        [-1, -0.1],
        [0.1, 1],
      ],
    },
    type: [5, 4],
  };
  const [closed, exchanged] = await Promise.all(
    ['zolotarev', 'minimax'].map((method) => fit({ ...fields, method })),
  );
  expectWithin(closed.error.size, exchanged.values.lowerBound, 5e-3);
  expectWithin(closed.values.relativeError, closed.error.size, 1e-6);
});

test.each([1, 2, 3, 4, 5, 6])(
  'seed %d: poles, residues, zeros and the continued fraction of a rational function',
  async (seed) => {
    const next = seeded(seed);
    const poles = range(4).map(() => Complex.polar(1.3 + next() ** 2, 6 * next()));
    const residues = range(4).map(() => new Complex(next() + 1, next()));
    const f = (z) =>
      poles.reduce((sum, pole, k) => sum.add(residues[k].div(z.sub(pole))), Complex.ONE);
    const points = range(60).map((k) => Complex.polar(1, k / 10));
    const text = (z) => `${z.re} + ${z.im}i`;
    const method = seed % 2 ? 'aaa' : 'rkfit';
    const { status, arrays } = await fit({
      points: points.map(text),
      values: points.map(f).map(text),
      method,
      continuedFraction: true,
    });
    expect(status).toBe('ok');
    expect(mismatch(entries(arrays.poles), poles)).toBeLessThan(1e-8);
    expect(mismatch(entries(arrays.residues), residues)).toBeLessThan(1e-6);
    expect(worst(entries(arrays.zeros).map((z) => f(z).abs()))).toBeLessThan(1e-7);
    const z = new Complex(0.3, 0.2);
    const value = entries(arrays.continuedFraction)
      .map((term, k) => (k % 2 ? term.mul(z) : term))
      .reduceRight((sum, term) => term.add(sum.inverse()));
    expectNear(value, [f(z).re, f(z).im], 1e-9);
  },
);

test('a jump is not reached, and a true pole is flagged', async () => {
  expect((await on('sign(z - 0.3)', [-1, 1], { tolerance: 1e-3, maxDegree: 8 })).status).toBe(
    'not-converged',
  );
  const { values, warnings } = await on('tan(z)', [0, 3]);
  expect(values.polesOnDomain).toBe(1);
  expect(warnings.join()).toContain('1.5708');
});

const MATRIX = { generator: 'laplacian', size: [40] };
const B = range(40).map((k) => Math.cos(k * k));

test.each(['aaa', 'rkfit', 'minimax', 'zolotarev'])(
  'a fit of %s is applied to a matrix',
  async (method) => {
    const { arrays } = await on('sqrt(z)', [0.005, 4], {
      method,
      tolerance: 1e-9,
      matrix: MATRIX,
      vector: B,
    });
    expect(relativeDistance(rowsOf(arrays.y)[0], onLaplacian([40], Math.sqrt, B))).toBeLessThan(
      1e-8,
    );
  },
);

test('matrix data with a block recovers the pole of a resolvent', async () => {
  const jordan = range(6).map((i) =>
    range(6).map((j) => 2 * Number(i === j) + Number(j === i + 1)),
  );
  const resolvent = range(6).map((i) =>
    range(6).map((j) => (j < i ? 0 : (-1) ** (j - i) / 3 ** (j - i + 1))),
  );
  const block = { rows: range(6).map((i) => [1, i * i]) };
  const { status, arrays } = await fit({
    matrix: { rows: jordan },
    targets: [{ matrix: { rows: resolvent } }],
    vector: block,
  });
  expect([status, arrays.y.shape]).toEqual(['ok', [2, 6]]);
  expectNear(entries(arrays.poles)[0], [-1], 1e-10);
});

test('a response in hertz and decibels gives its poles, and a weight of 0 hides an outlier', async () => {
  const { folder, write } = scratchFolder();
  const lines = logarithmic(0.01, 10, 50).map((hertz, k) => {
    const value = new Complex(0, 2 * Math.PI * hertz).shift(3).inverse();
    return [
      hertz,
      k === 7 ? 0 : 20 * Math.log10(value.abs()),
      (180 * value.arg()) / Math.PI,
    ].join();
  });
  write('bode.csv', ['Hz,dB,phase', ...lines].join('\n'));
  const weights = range(50).map((k) => Number(k !== 7));
  const { status, arrays } = await fit(
    { response: { file: 'bode.csv' }, columns: 'decibel-degrees', frequencyUnit: 'Hz', weights },
    { directory: folder },
  );
  expect([status, arrays.poles.shape]).toEqual(['ok', [1]]);
  expectNear(entries(arrays.poles)[0], [-3], 1e-10);
});

const hasCompiler = spawnSync('cc', ['--version']).status === 0;

test.runIf(hasCompiler).each(['aaa', 'rkfit'])(
  'the C source of %s computes the fit, and a title stays a comment',
  async (method) => {
    const { folder, path, write } = scratchFolder();
    const title = 'a */ b \\\n#error escaped\u2028??/';
    await fit({ function: 'log(z)', domain: { interval: [1, 9] }, method, title }, { out: folder });
    write(
      'main.c',
      '#include <stdio.h>\n#include "rational_fit.c"\nint main(void) { printf("%.17g", creal(rational_fit(2, 0))); }',
    );
    expect(
      spawnSync('cc', ['-std=c99', 'main.c', '-o', 'main', '-lm'], { cwd: folder }).status,
    ).toBe(0);
    expectWithin(Number(spawnSync(path('main')).stdout), Math.LN2, 1e-11);
    for (const format of ['py', 'm'])
      expect(readFileSync(path(`rational_fit.${format}`), 'utf8')).toMatch(
        /^[#%] title: "a .*escaped.*"$/m,
      );
    expect(JSON.parse(readFileSync(path('rational_fit.json'), 'utf8')).title).toBe(title);
  },
);

test('the poles of a fit serve an action', async () => {
  const { folder } = scratchFolder();
  const { values } = await fit(
    { function: 'sqrt(z)', domain: { interval: [0.005, 4] }, tolerance: 1e-9 },
    { out: folder },
  );
  const action = {
    kind: 'action',
    matrix: MATRIX,
    vector: B,
    function: 'sqrt(z)',
    method: 'rational',
  };
  const { arrays } = await run(
    { ...action, poleFile: { file: 'poles.npy' }, degree: values.denominatorDegree },
    { directory: folder },
  );
  expect(relativeDistance(rowsOf(arrays.y)[0], onLaplacian([40], Math.sqrt, B))).toBeLessThan(1e-8);
});

test.each([1e-4, 1e-8])('shared poles meet the tolerance %d at every time', async (tolerance) => {
  const times = [0, 30, 3, 10];
  const { status, arrays } = await run({
    kind: 'evolve',
    method: 'shared-poles',
    matrix: MATRIX,
    initial: B,
    times,
    tolerance,
  });
  const errors = rowsOf(arrays.y).map((y, k) =>
    relativeDistance(
      y,
      onLaplacian([40], (z) => Math.exp(-times[k] * z), B),
    ),
  );
  expect(status).toBe('ok');
  expect(worst(errors)).toBeLessThan(tolerance);
});

test.each([
  [{}, 'fit/data'],
  [{ function: 'z' }, 'fit/companion'],
  [{ points: [1, 2], values: [1] }, 'vector/wrong-length'],
  [{ points: [1, 2], values: [1, 2], type: [2, 2] }, 'fit/too-few-samples'],
  [{ points: [1, 2], values: [null, 'NaN'] }, 'fit/no-samples'],
  [{ points: [1, 2], values: [0, 2], relative: true }, 'fit/zero-value'],
  [{ points: [1, 2], values: [1, '2i'], method: 'minimax' }, 'method/does-not-fit'],
  [
    { function: 'exp(z)', domain: { interval: [1, 2] }, method: 'zolotarev' },
    'method/does-not-fit',
  ],
])('%o is refused', async (fields, code) => {
  expect((await refusalOf(() => fit(fields))).code).toBe(code);
});
