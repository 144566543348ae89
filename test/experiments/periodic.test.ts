import { expect, test } from 'vitest';
import { evolve, flowMatrix, flowModes, periodic } from '../support/evolving.js';
import { onLaplacian, range, relativeDistance, seeded } from '../support/plain.js';
import { expectAccurate, refusalOf } from '../support/running.js';

/** The periodic solution of y′ = −λy + (t < T/2), in the first half of the period. */
const squareWave = (lambda, t, period) =>
  (1 - Math.exp(-lambda * t) / (1 + Math.exp((-lambda * period) / 2))) / lambda;

test.each(['auto', 'arnoldi'])(
  '%s gives the orbit of a square wave, beyond the period too',
  async (method) => {
    const b = range(144).map(seeded(1));
    const forcing = [{ signal: 't < 0.125', vector: b }];
    const result = await periodic({
      matrix: flowMatrix(12, [8, 3]),
      period: 0.25,
      forcing,
      times: [0.1, 0, 0.25, 0.8],
      method,
    });
    const apply = flowModes(12, [8, 3], b);
    expectAccurate(
      result,
      [0.1, 0, 0, 0.05].map((t) => apply((x) => squareWave(x, t, 0.25))),
      1e-8,
    );
    expect(result.work.factorizations).toBe(Number(method === 'auto'));
    expect(result.values.periodicityDefect).toBeLessThan(1e-12);
  },
);

test.each([1e-9, 3, 1e4])('a mass matrix, with the period %d', async (period) => {
  const b = range(30).map(seeded(2));
  const result = await periodic({
    matrix: { generator: 'laplacian', size: [30] },
    mass: { generator: 'toeplitz', size: 30, column: ['2/3', '1/6'], row: ['2/3', '1/6'] },
    period,
    forcing: [
      {
        samples: {
          rows: [
            [0, 1],
            [period / 2, 0],
          ],
        },
        interpolation: 'hold',
        vector: b,
      },
    ],
    times: period / 4,
    tolerance: 1e-7,
  });
  const mode = (x) => squareWave(x / (1 - x / 6), period / 4, period) / (1 - x / 6);
  expectAccurate(result, [onLaplacian([30], mode, b)], 1e-7);
});

test('evolve comes back to the start of the orbit', async () => {
  const forcing = [
    { signal: 'exp(5i*t)', vector: { random: 1 } },
    { signal: 't^2', vector: { unit: 7 } },
  ];
  const fields = { matrix: { generator: 'laplacian', size: [50] }, coefficient: '3 + i', forcing };
  const [start] = (await periodic({ ...fields, period: 2, times: 0, tolerance: 1e-11 })).ys;
  const initial = start.map(([re, im]) => `${re} + (${im})*i`);
  const { ys } = await evolve({
    ...fields,
    initial,
    times: 2,
    method: 'guarded',
    tolerance: 1e-11,
  });
  expect(relativeDistance(ys[0], start)).toBeLessThan(1e-10);
});

const insulated = { generator: 'laplacian', size: [20, 20], boundary: 'neumann', scaled: true };
const spring = {
  rows: [
    [0, -1],
    [4, 0],
  ],
};

test.each([
  [{ matrix: insulated, period: 1 }, 'ones', /singular/],
  [{ matrix: insulated, period: 0.01 }, { formula: 'cos(pi*x)' }, /singular/],
  [{ matrix: insulated, period: 1, method: 'arnoldi' }, { formula: 'cos(pi*x)' }, /singular/],
  [{ matrix: { rows: [[0]] }, period: 1 }, 'ones', /singular/],
  [{ matrix: spring, period: 'pi' }, 'ones', /eigenvalue -?2i, which resonates/],
])(
  '%j has no unique solution, whether or not %j excites the mode',
  async (fields, vector, cause) => {
    const refusal = await refusalOf(() =>
      periodic({ ...fields, forcing: [{ signal: 'sin(t)', vector }], times: 0 }),
    );
    expect([refusal.code, refusal.field]).toEqual(['periodic/not-unique', ['matrix']]);
    expect(refusal.message).toMatch(cause);
  },
);

test('an undamped spring off resonance has its orbit', async () => {
  const forcing = [{ signal: 'cos(3*t)', vector: [0, 1] }];
  const result = await periodic({ matrix: spring, period: '2*pi/3', forcing, times: 0.4 });
  expectAccurate(result, [[-Math.cos(1.2) / 5, (3 * Math.sin(1.2)) / 5]], 1e-8);
});

test('an unstable orbit comes with a warning', async () => {
  const result = await periodic({
    matrix: { rows: [[-2]] },
    period: 1,
    forcing: [{ signal: 't < 0.5', vector: 'ones' }],
    times: 0.2,
  });
  expectAccurate(result, [[squareWave(-2, 0.2, 1)]], 1e-8);
  expect(result.warnings[0]).toMatch(/move away/);
});
