import { describe, expect, test } from 'vitest';
import { run } from '../../src-main/index.js';
import {
  convectionEntries,
  multiply,
  range,
  relativeDistance,
  seeded,
  taylorExponential,
} from '../support/plain.js';
import { act, expectAccurate, refusalOf, rowsOf } from '../support/running.js';

const size = [12, 9];
const b = range(108).map(seeded(3));
const entries = convectionEntries(size, [1.5, 0.4]);
const matrix = { generator: 'convection-diffusion', size, convection: [1.5, 0.4] };
const faber = { matrix, vector: b, method: 'faber' };

describe('action', () => {
  test.each([
    {},
    { regionFrom: 'entries', terms: 2 },
    { regionFrom: 'ritz-values', restart: 7 },
    { region: { disc: { center: '4+i', radius: 1 } } },
    { series: true },
  ])('exponentials with %j', async (options) => {
    const result = await act({
      ...faber,
      ...options,
      function: 'exp(-t*z)',
      parameters: { t: [0.5, 2, '0.3i'] },
    });
    expectAccurate(
      result,
      [-0.5, -2, [0, -0.3]].map((t) => taylorExponential(entries, t, b)),
    );
  });

  test.each([{}, { terms: 4 }, { region: { sector: { radii: [1, 11], halfAngle: 1 } } }])(
    'a resolvent with %j',
    async (options) => {
      const shifted = options.region
        ? { generator: 'toeplitz', size: 108, column: [5, -2], row: [5, 1] }
        : matrix;
      const problem = { ...faber, matrix: shifted, function: '1/(z + 2)' };
      expectAccurate(
        await act({ ...problem, ...options }),
        (await act({ ...problem, method: 'dense' })).ys,
      );
    },
  );

  test('a series on a region that misses the spectrum is not called good', async () => {
    const result = await act({
      ...faber,
      function: 'sqrt(z)',
      region: { disc: { center: 3, radius: 1 } },
    });
    expect(result.status).toBe('not-converged');
    expect(result.warnings.join()).toMatch(/does not hold the field of values. Enlarge/);
  });

  test('auto takes it for a large matrix that is not Hermitian', async () => {
    const [grid, flow] = [
      [80, 70],
      [0.5, 0.2],
    ];
    const start = range(5600).map(seeded(1));
    const result = await act({
      matrix: { generator: 'convection-diffusion', size: grid, convection: flow },
      vector: start,
      function: 'exp(-8*z)',
    });
    const other = await act({
      matrix: { generator: 'convection-diffusion', size: grid, convection: flow },
      vector: start,
      function: 'exp(-8*z)',
      method: 'arnoldi',
      tolerance: 1e-12,
    });
    expect(result.method).toBe('faber');
    expectAccurate(result, other.ys);
  });

  test.each([
    [{ function: 'log(z - 2)' }, 'function/singular-in-region'],
    [{ function: 'abs(z)' }, 'function/not-analytic'],
    [{ function: '1/(z+1)', restart: 5 }, 'method/does-not-fit'],
    [
      { function: 'exp(z)', region: { segment: [0, 1] }, regionFrom: 'entries' },
      'experiment/unused-field',
    ],
  ])('%j is refused', async (fields, code) => {
    expect((await refusalOf({ ...faber, ...fields })).code).toBe(code);
  });
});

describe('solve', () => {
  test.each([{}, { region: { ellipse: { center: 4, semiAxes: [3.5, 3] } }, degree: 24 }])(
    'with %j',
    async (options) => {
      const { status, arrays, error } = await run({ kind: 'solve', ...faber, ...options });
      expect(status).toBe('ok');
      expect(relativeDistance(multiply(entries, rowsOf(arrays.x)[0]), b)).toBeLessThan(
        Math.min(1e-10, error.size + 1e-14),
      );
    },
  );

  test('a region round 0 is refused, and divergence is reported', async () => {
    const around = () =>
      run({ kind: 'solve', ...faber, region: { disc: { center: 1, radius: 2 } } });
    expect((await refusalOf(around)).code).toBe('region/holds-origin');
    const bare = await run({
      kind: 'solve',
      ...faber,
      region: { segment: [1, 2] },
      safeguard: false,
    });
    expect([bare.status, bare.stop]).toEqual(['not-converged', 'breakdown']);
  });
});

test('evolve follows a forced solution that is known', async () => {
  // y = cos(3t)·b solves y′ = −Ay − 3·sin(3t)·b + cos(3t)·Ab.
  const forcing = [
    { signal: '-3*sin(3t)', vector: b },
    { signal: 'cos(3t)', vector: multiply(entries, b).map(([re]) => re) },
  ];
  const times = [0.3, 4];
  const result = await run({
    kind: 'evolve',
    matrix,
    initial: b,
    forcing,
    times,
    method: 'faber',
    tolerance: 1e-9,
  });
  expectAccurate(
    { ...result, ys: rowsOf(result.arrays.y) },
    times.map((t) => b.map((x) => Math.cos(3 * t) * x)),
    1e-9,
  );
});
