/** The kinds optimal-grid and helmholtz. */
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { Complex } from '../../src-main/numerics/complex.js';
import {
  design,
  endlessStrip,
  entries,
  expectNear,
  gridAdmittance,
  logarithmic,
  simulate,
  worst,
} from '../support/fitting.js';
import { onLaplacian, range, relativeDistance, seeded } from '../support/plain.js';
import { refusalOf, rowsOf, scratchFolder } from '../support/running.js';

test.each(range(8))('seed %d: the size that a tolerance chooses meets it', async (seed) => {
  const next = seeded(seed + 1);
  const [low, high, tolerance] = [
    10 ** (3 * next() ** 2),
    10 ** (5 * next() ** 2),
    10 ** (-2 - seed),
  ];
  const step = seed % 2 ? 1.5 / Math.sqrt(low) : 0;
  const result = await design({
    intervals: [
      [-low, -0.1],
      [0.5, high],
    ],
    step,
    tolerance,
  });
  const points = [...logarithmic(0.1, low, 300).map((z) => -z), ...logarithmic(0.5, high, 300)];
  const errors = points.map((z) =>
    new Complex(z + (step * z) ** 2 / 4).sqrt().div(gridAdmittance(result, z)).shift(-1).abs(),
  );
  expect(result.status).toBe('ok');
  expect(worst(errors)).toBeLessThan(Math.min(tolerance, 1.001 * result.error.size + 1e-14));
});

test.each([40, 2500])(
  'a matrix of order %d gives the intervals, and takes a flux',
  async (order) => {
    const vector = range(order).map((k) => Math.cos(k * k));
    const { folder, write } = scratchFolder();
    const lines = range(order).flatMap((k) => [
      `${k + 1} ${k + 1} 1.7`,
      ...(k ? [`${k + 1} ${k} -1`] : []),
    ]);
    write(
      'a.mtx',
      [
        '%%MatrixMarket matrix coordinate real symmetric',
        `${order} ${order} ${lines.length}`,
        ...lines,
      ].join('\n'),
    );
    const { arrays } = await design(
      { matrix: { file: 'a.mtx' }, vector, tolerance: 1e-8 },
      { directory: folder },
    );
    const truth = onLaplacian(
      [order],
      (z) => (z > 0.3 ? (z - 0.3) ** -0.5 : [0, -((0.3 - z) ** -0.5)]),
      vector,
    );
    expect(relativeDistance(rowsOf(arrays.y)[0], truth)).toBeLessThan(1e-8);
  },
);

test('the steps are written as CSV with every digit', async () => {
  const { folder, path } = scratchFolder();
  const { arrays } = await design({ intervals: [[-9, -1]], size: 3 }, { out: folder });
  const last = readFileSync(path('steps.csv'), 'utf8')
    .trim()
    .split('\r\n')
    .at(-1)
    .split(',')
    .map(Number);
  const steps = [...arrays.dual.data.slice(4), ...arrays.primary.data.slice(4)];
  expect(last).toEqual([2, ...steps.map((part) => part + 0)]);
});

const STRIP = {
  extent: [1, 1],
  step: 1 / 40,
  bottom: 'dirichlet',
  top: 'dirichlet',
  sources: [{ position: [0.9, 0.3], amplitude: 2 }],
};

test.each([
  [2, 1e-4],
  [9.42, 1e-6],
  [14, 1e-10],
  [31, 1e-8],
])(
  'a strip at the frequency %d agrees with the endless lattice to %d',
  async (frequency, tolerance) => {
    const { status, error, arrays } = await simulate({
      ...STRIP,
      frequency,
      tolerance,
      receivers: [[0.1, 0.5125]],
    });
    const { at } = endlessStrip({
      cells: 40,
      step: 1 / 40,
      waveNumber: frequency,
      source: [36, 12],
      amplitude: 2,
    });
    const truth = range(41 * 41).map((k) => at(k % 41, Math.floor(k / 41)));
    const gap =
      worst(entries(arrays.u).map((u, k) => u.distance(truth[k]))) /
      worst(truth.map((u) => u.abs()));
    expect(status).toBe('ok');
    expect(gap).toBeLessThan(Math.min(tolerance, 1.05 * error.size));
    const { re, im } = at(4, 20).add(at(4, 21)).scale(0.5);
    expectNear(entries(arrays.response)[0], [re, im], 1e3 * tolerance);
  },
);

test('in the open, the field is the Hankel function, and beats a conventional layer', async () => {
  const fields = {
    extent: [1, 1],
    step: 1 / 60,
    frequency: 10,
    sources: [{ position: [0.25, 0.5] }],
  };
  const { status, values, arrays } = await simulate({
    ...fields,
    receivers: [[0.75, 0.5]],
    reflection: true,
  });
  expect(status).toBe('ok');
  // (i/4)(J₀ − iY₀) at 5. The grid's own error is a few thousandths.
  expectNear(entries(arrays.response)[0], [-0.3085176252 / 4, -0.1775967713 / 4], 0.01);
  expect(values.reflectionError).toBeLessThan(Math.min(1e-6, values.conventionalError));
});

test('a layered side gives the field of the whole medium', async () => {
  const fields = { ...STRIP, frequency: 12, tolerance: 1e-8 };
  const exterior = [{ thickness: 0.5, speed: 0.6 }, { speed: 1.3 }];
  const short = await simulate({ ...fields, right: 'layered', exterior });
  // The node on the edge has half of its cell in each medium.
  const whole = await simulate({
    ...fields,
    extent: [2, 1],
    speed: 'x < 0.999 ? 1 : x < 1.001 ? sqrt(2/(1 + 1/0.36)) : x < 1.499 ? 0.6 : 1.3',
  });
  const truth = rowsOf(whole.arrays.u).flatMap((row) => row.slice(0, 41));
  expect(short.status).toBe('ok');
  expect(relativeDistance(rowsOf(short.arrays.u).flat(), truth)).toBeLessThan(1e-7);
});

test('a formula, layers and a table give the same medium', async () => {
  const rows = range(41).map((j) => [j < 20 ? 1 : 2]);
  const media = [
    { speed: 'y < 0.499 ? 1 : 2' },
    { layers: [{ thickness: 0.5, speed: 1 }, { speed: 2 }] },
    { speedTable: { rows } },
  ];
  const results = await Promise.all(
    media.map((medium) => simulate({ ...STRIP, frequency: 12, ...medium })),
  );
  const [first, ...others] = results.map(({ arrays }) => rowsOf(arrays.u).flat());
  for (const field of others) expect(relativeDistance(field, first)).toBeLessThan(1e-10);
});

test('a closed box is solved exactly, but not at its own frequency', async () => {
  const box = {
    extent: [1, 1],
    step: 1 / 20,
    left: 'neumann',
    right: 'neumann',
    bottom: 'neumann',
    top: 'neumann',
    sourceDensity: 'cos(pi*x)',
  };
  const own = 40 * Math.sin(Math.PI / 40);
  expectNear(
    entries((await simulate({ ...box, frequency: 2 })).arrays.u)[0],
    [1 / (4 - own ** 2)],
    1e-12,
  );
  expect((await simulate({ ...box, frequency: own + 1e-12 })).status).toBe('not-converged');
});

test.each([
  [() => design({ intervals: [[-1, 1]] }), 'grid/cut-off'],
  [() => design({ eigenvalues: [-1, 0, 2] }), 'grid/cut-off'],
  [() => design({ intervals: [[-5, -1]], step: 1 }), 'grid/too-coarse'],
  [() => design({ intervals: [[1, 2]], profile: [1] }), 'experiment/unused-field'],
  [() => simulate({ ...STRIP, frequency: 100 }), 'grid/too-coarse'],
  [() => simulate({ ...STRIP, frequency: 5, step: 0.3 }), 'helmholtz/step'],
  [() => simulate({ ...STRIP, frequency: 5, speed: 'x - 0.5' }), 'medium/bad-speed'],
  [() => simulate({ ...STRIP, frequency: 5, receivers: [[2, 0]] }), 'medium/outside'],
  [() => simulate({ ...STRIP, frequency: 5, step: 1e-5 }), 'memory/over-budget'],
])('refusal %#', async (work, code) => {
  expect((await refusalOf(work)).code).toBe(code);
});
