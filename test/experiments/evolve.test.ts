import { describe, expect, test } from 'vitest';
import { run } from '../../src-main/index.js';
import { executeRun } from '../../src-main/runner/run.js';
import { Project } from '../../src-main/store/project.js';
import { evolve, flowMatrix, flowModes, harmonicResponse } from '../support/evolving.js';
import {
  add,
  exp,
  onLaplacian,
  range,
  relativeDistance,
  seeded,
  times as product,
} from '../support/plain.js';
import { expectAccurate, expectWithin, refusalOf, scratchFolder } from '../support/running.js';

const scalar = (lambda) => ({ matrix: { rows: [[lambda]] }, initial: [0] });
const driven = (signal) => ({ forcing: [{ signal, vector: 'ones' }] });

describe('forced convection and diffusion', () => {
  const [n, flow] = [12, [8, 3]];
  const [initial, vector] = [1, 2].map((seed) => range(n * n).map(seeded(seed)));
  const [free, forced] = [initial, vector].map((b) => flowModes(n, flow, b));
  const truthAt = (t) => {
    const response = forced((x) => 30 * harmonicResponse(x, t, { frequency: 20 }));
    return free((x) => Math.exp(-t * x)).map((y, k) => y + response[k]);
  };
  const fields = {
    matrix: flowMatrix(n, flow),
    initial,
    forcing: [{ signal: '30*cos(20*t)', vector }],
  };
  const times = [0.3, 0, 0.0417, 0.3, 0.11];

  test.each([
    ['auto', 1e-10],
    ['shift-invert', 1e-11],
    ['guarded', 1e-10],
    ['krylov', 1e-8],
    ['arn4', 1e-4],
    ['crank-nicolson', 1e-4],
    ['euler', 1e-2],
  ])('%s reaches %d at times in any order', async (method, tolerance) => {
    const result = await evolve({ ...fields, times, method, tolerance });
    expectAccurate(result, times.map(truthAt), tolerance);
    expect(result.ys[1].map(([y]) => y)).toEqual(initial);
  });

  test.each([
    { method: 'guarded' },
    { method: 'arn4', localTolerance: 1e-2 },
    { method: 'krylov', step: 0.05, degree: 10 },
    { method: 'crank-nicolson', step: 0.05 },
  ])('output times cost no steps: %o', async (method) => {
    const [one, many] = await Promise.all(
      [0.3, '0:0.013:0.3'].map((at) => evolve({ ...fields, ...method, times: [at, 0.3] })),
    );
    expect(many.values.steps).toBe(one.values.steps);
    expect(many.work).toEqual(one.work);
  });

  test('shift-and-invert factors once, unless the times span more than four decades', async () => {
    for (const [first, factorizations] of [
      [1e-3, 1],
      [1e-8, 2],
    ]) {
      const result = await evolve({ ...fields, times: [first, 5], method: 'shift-invert' });
      expectAccurate(result, [first, 5].map(truthAt), 1e-8);
      expect(result.work.factorizations).toBe(factorizations);
    }
  });

  test.each([
    [{ method: 'shift-invert', maxDimension: 5 }, /"maxDimension"/],
    [{ method: 'guarded', maxProducts: 60 }, /"maxProducts"/],
    [{ method: 'crank-nicolson', maxProducts: 100 }, /"maxProducts"/],
    [{ method: 'crank-nicolson', step: 0.1, tolerance: 1e-6 }, /with these steps/],
    [{ method: 'shift-invert', tolerance: 1e-16 }, /rounding/],
  ])('%o is not called good', async (limits, advice) => {
    const { status, warnings } = await evolve({ ...fields, times: 0.3, ...limits });
    expect(status).toBe('not-converged');
    expect(warnings[0]).toMatch(advice);
  });

  test('it can be cancelled', async () => {
    const controller = new AbortController();
    const endless = { ...fields, kind: 'evolve', times: 500, method: 'guarded' };
    const result = await run(endless, {
      signal: controller.signal,
      onProgress: () => controller.abort(),
    });
    expect(result.status).toBe('cancelled');
  });
});

describe.each(['shift-invert', 'guarded'])('signals, by %s', (method) => {
  const integralOf = (term, more = {}) =>
    evolve({ ...scalar(0), forcing: [{ ...term, vector: 'ones' }], times: 1, method, ...more });

  test.each([
    ['t < 1/3 ? 3 : 0', 1],
    ['(0.3 < t < 0.30001)*1e5', 1],
    ['abs(t - 0.7) < 1e-6', 2e-6],
    ['mod(t, 0.1) < 1e-4', 1e-3],
    ['sin(100*t) > 0.9999', (16 * (Math.PI - 2 * Math.asin(0.9999))) / 100],
    ['exp(-((t - 0.50001)/1e-5)^2)', 1e-5 * Math.sqrt(Math.PI)],
    ['1 + 1e6*exp(-1e12*(t - 0.123)^2)', 1 + Math.sqrt(Math.PI)],
    ['1/(1 + 1e10*(t - 0.4)^2)', (Math.atan(6e4) + Math.atan(4e4)) / 1e5],
    ['sqrt(t)', 2 / 3],
    ['1/sqrt(t)', 2],
    ['sin(t)/t', 0.946083070367183],
    ['1 - cos(t)', 1 - Math.sin(1)],
    ['cos(3000*t)', Math.sin(3000) / 3000],
  ])('%s has the integral %d', async (signal, integral) => {
    const { ys, status } = await integralOf({ signal });
    expect(status).toBe('ok');
    expectWithin(ys[0][0][0], integral, 1e-8);
  });

  test.each([
    [
      'linear',
      [
        [0, 0],
        [0.5, 1],
        [0.5, 3],
        [0.75, 1],
      ],
      0.25 + 0.5 + 0.25,
    ],
    [
      'hold',
      [
        [0.2, 1],
        [0.4, 2],
        [7, 9],
      ],
      0.4 + 1.2,
    ],
    ['cubic', [-0.1, 0.3, 0.4, 0.8, 0.9, 1.3].map((t) => [t, t ** 3]), 0.25],
  ])('samples with %s interpolation', async (interpolation, rows, integral) => {
    const { ys } = await integralOf({ samples: { rows }, interpolation });
    expectWithin(ys[0][0][0], integral, 1e-13);
  });

  test('a signal with a pole is not called good', async () => {
    expect((await integralOf({ signal: '1/(t - 0.3)^2' })).status).toBe('not-converged');
  });

  test('a mass matrix and a complex signal', async () => {
    // Linear elements: M and A share the sine modes, with M = 1 − λ/6.
    const b = range(40).map(seeded(3));
    const result = await evolve({
      matrix: { generator: 'laplacian', size: [40] },
      mass: { generator: 'toeplitz', size: 40, column: ['2/3', '1/6'], row: ['2/3', '1/6'] },
      initial: { formula: '0' },
      forcing: [{ signal: 'exp(2i*t)', vector: b }],
      times: 3,
      method,
    });
    const mode = (x) => {
      const [mass, rate] = [1 - x / 6, x / (1 - x / 6)];
      const change = [Math.cos(6) - Math.exp(-3 * rate), Math.sin(6)];
      return product(
        change,
        [rate, -2].map((part) => part / (rate ** 2 + 4) / mass),
      );
    };
    expectAccurate(result, [onLaplacian([40], mode, b)], 1e-8);
  });
});

test.each([
  ['auto', false],
  ['auto', true],
  ['guarded', false],
])('Schrödinger’s equation by %s, forced: %s', async (method, isForced) => {
  const b = range(400).map(seeded(4));
  const fields = { matrix: { generator: 'laplacian', size: [400] }, coefficient: 'i', initial: b };
  const forcing = isForced ? [{ signal: '1', vector: b }] : undefined;
  const result = await evolve({ ...fields, forcing, times: [7, 40], method });
  const mode = (t, x) =>
    add(
      exp([0, -t * x]),
      isForced ? [Math.sin(t * x) / x, (-2 * Math.sin((t * x) / 2) ** 2) / x] : [0, 0],
    );
  expectAccurate(
    result,
    [7, 40].map((t) => onLaplacian([400], (x) => mode(t, x), b)),
    1e-8,
  );
  expect(result.work.factorizations).toBe(0);
});

test('a faint, fast oscillation among stiff modes is not damped away', async () => {
  const values = range(400).map((k) => (k < 200 ? [1.07 ** k, 0] : [0, 10 * k]));
  const initial = values.map(([re]) => (re > 0 ? 1 / re ** 2 : 1e-6));
  const matrix = { generator: 'diagonal', values: values.map(([re, im]) => `${re} + ${im}i`) };
  const result = await evolve({
    matrix,
    initial,
    times: 1,
    method: 'shift-invert',
    tolerance: 1e-6,
  });
  const truth = values.map(([re, im], k) => product(exp([-re, -im]), [initial[k], 0]));
  expect(result.status === 'ok').toBe(relativeDistance(result.ys[0], truth) < 1e-6);
  expect(result.error.size).toBeGreaterThan(1e-7);

  const small = { matrix, initial, times: 1, tolerance: 1e-6, maxDimension: 40 };
  const blind = await evolve({ ...small, method: 'shift-invert' });
  expect(relativeDistance(blind.ys[0], truth)).toBeGreaterThan(1e-6);
  expect(blind.status).toBe('not-converged');
  expect(blind.warnings.join()).toMatch(/could not be confirmed.*dimension \d+/);

  const cramped = await evolve({ matrix, initial, times: 0.02, tolerance: 1e-6, maxDimension: 20 });
  expect(cramped.reason).toMatch(/^Changed to guarded/);
  expectAccurate(
    cramped,
    [values.map(([re, im], k) => product(exp([-0.02 * re, -0.02 * im]), [initial[k], 0]))],
    1e-6,
  );
});

test('auto factors a stiff problem, and steps through a mild one', async () => {
  const fields = { matrix: flowMatrix(40, [5, 0]), initial: 'ones', ...driven('sin(t)') };
  expect((await evolve({ ...fields, times: 10 })).method).toBe('shift-invert');
  expect((await evolve({ ...fields, times: 1e-3 })).work.factorizations).toBe(0);
});

test('nothing happens without time, or without a start and a forcing', async () => {
  const still = await evolve({ ...scalar(2), initial: [3], ...driven('1/t'), times: 0 });
  expect([still.ys, still.arrays.y.shape, still.status]).toEqual([[[[3, 0]]], [1], 'ok']);
  expect((await evolve({ ...scalar(2), times: [1] })).ys).toEqual([[[0, 0]]]);
});

test('files within the forcing go into the project, and the run is restored with them', async () => {
  const { folder, path, write } = scratchFolder();
  write('signal.csv', 'time,value\n1.0,2\n2.0,4\n3.0,4\n');
  write('b.csv', '1\n2\n');
  const forcing = [{ samples: { file: 'signal.csv' }, vector: { file: 'b.csv' } }];
  const fields = {
    matrix: {
      rows: [
        [0, 0],
        [0, 0],
      ],
    },
    initial: [0, 0],
    times: 3,
  };
  const options = { directory: folder, project: path('a.resolvent') };
  expectAccurate(await evolve({ ...fields, forcing }, options), [[9, 18]]);
  const { restorable } = new Project(options.project).run(1);
  expect(restorable.forcing).toEqual([{ samples: { stored: 'signal' }, vector: { stored: 'b' } }]);
  expectAccurate(await evolve(restorable, options), [[9, 18]]);
});

test.each([
  [driven('sin(x)'), 'formula/unknown-name', ['forcing', 0, 'signal']],
  [driven('exp(1000*t)'), 'signal/not-finite', ['forcing', 0, 'signal']],
  [driven('floor(1e9*t)'), 'signal/too-intricate', ['forcing', 0, 'signal']],
  [{ forcing: [{ vector: 'ones' }] }, 'experiment/invalid-field', ['forcing', 0, 'signal']],
  [{ forcing: [{ signal: '1', vector: [1, 2] }] }, 'vector/wrong-length', ['forcing', 0, 'vector']],
  [
    {
      forcing: [
        {
          samples: {
            rows: [
              [1, 0],
              [0, 0],
            ],
          },
          vector: 'ones',
        },
      ],
    },
    'signal/unordered',
    ['forcing', 0, 'samples'],
  ],
  [
    { forcing: [{ samples: { rows: [[1, 0, 0]] }, vector: 'ones' }] },
    'signal/not-two-columns',
    ['forcing', 0, 'samples'],
  ],
  [{ mass: { rows: [[0]] } }, 'mass/singular', ['mass']],
  [{ matrix: { rows: [[-1000]] } }, 'evolution/overflow', ['matrix']],
  [{ matrix: { rows: [[-1000]] }, ...driven('1') }, 'evolution/overflow', ['matrix']],
  [{ matrix: { rows: [[-1000]] }, method: 'guarded' }, 'evolution/overflow', ['matrix']],
  [{ method: 'euler', step: 1e-9 }, 'method/does-not-fit', ['method']],
  [{ step: 0.1 }, 'experiment/unused-field', ['step']],
  [{ probes: [2] }, 'experiment/invalid-field', ['probes', 0]],
])('%j is refused', async (fields, code, field) => {
  const refusal = await refusalOf(() =>
    evolve({ ...scalar(1), initial: [1], times: 1, ...fields }),
  );
  expect([refusal.code, refusal.field]).toEqual([code, field]);
});

test('a solution that underflows comes with a warning', async () => {
  const { ys, warnings } = await evolve({ ...scalar(1), initial: [1], ...driven('0'), times: 1e3 });
  expect([ys[0][0][0], warnings]).toEqual([0, [expect.stringMatching(/zero, or nearly so/)]]);
});

test('the slow mode keeps its digits beside one that is 1e12 times as fast', async () => {
  const matrix = { generator: 'diagonal', values: [1, 1e12] };
  const result = await evolve({ matrix, initial: [2, 1], ...driven('1'), times: 1 });
  expectAccurate(result, [[1 + Math.exp(-1), 1e-12]], 1e-12);
});

test('the figure of work and precision has Crank-Nicolson at order 2, and costs the run nothing', async () => {
  const fields = {
    kind: 'evolve',
    matrix: flowMatrix(6, [3, 0]),
    initial: 'ones',
    ...driven('sin(9*t)'),
    times: 0.3,
  };
  const { folder } = scratchFolder();
  const job = {
    type: 'run',
    experiment: { ...fields, workPrecision: true },
    directory: folder,
    threads: 1,
  };
  const { record } = await executeRun({ ...job, project: `${folder}/a.resolvent` });
  const { curves } = record.figures.find(({ title }) => title === 'Work and precision');
  const [, coarse, fine] = curves.find(({ name }) => name === 'crank-nicolson').points;
  expectWithin(coarse[1] / fine[1], (fine[0] / coarse[0]) ** 2, 0.1);
  expect(record.result.work).toEqual((await evolve(fields)).work);
});
