import { describe, expect, test } from 'vitest';
import { run } from '../../src-main/index.js';
import { describeRefusal } from '../../src-main/numerics/errors.js';
import { Vector } from '../../src-main/numerics/linalg/vector.js';
import { cylindricalWave } from '../../src-main/numerics/waves/reduction/hankel.js';
import { splineRefined } from '../../src-main/numerics/waves/reduction/spline.js';
import { executeRun } from '../../src-main/runner/run.js';
import { add, distance, exp, range, relativeDistance, times } from '../support/plain.js';
import { expectWithinFactor, refusalOf, rowsOf, scratchFolder } from '../support/running.js';

const reduce = (fields, options = {}) =>
  run({ kind: 'wave-reduction', ...fields }, { threads: 1, ...options });
const flat = (array) => rowsOf(array).flat();

const LINE = {
  medium: { edges: [0, 10], speeds: [2] },
  cells: 100,
  sources: [1],
  receivers: [7],
  frequencies: [3],
};
const PLANE = {
  extent: [1.2, 0.8],
  step: 0.05,
  speed: '1 + 0.5*y',
  sources: [
    [0.2, 0.2],
    [1, 0.5],
  ],
  frequencies: '4:1:10',
};

// The values are SciPy's.
test.each([
  [0.01, [4.720958675076, -1.5707570571322], [-0.0078538834596131, -100.02610513532]],
  [2.5, [-0.78236709136902, 0.076001058352711], [-0.78083359022229, 0.22920767513098]],
  [11.9, [0.36102116823772, -0.039347571009978], [0.35968604746651, -0.054524694080642]],
  [12.1, [0.34312220580042, -0.10943231208122], [0.33889769489024, -0.12367968270695]],
  [300, [0.05000141546283, 0.052305247687279], [0.050088660078701, 0.052221984871237]],
])('K₀ and K₁ at %di', (x, ...expected) => {
  for (const order of [0, 1]) {
    const { re, im } = cylindricalWave(order, x);
    expect(relativeDistance([[re, im]], [expected[order]])).toBeLessThan(1e-10);
  }
});

test('splines are exact for cubics', () => {
  const cubic = (x, y) => (x ** 3 - 4 * x) * (1 + y ** 3 - y ** 2);
  const on = (width, height, step) =>
    range(width * height).map((k) => cubic(step * (k % width), step * Math.floor(k / width)));
  const { data } = splineRefined(new Vector(Float64Array.from(on(7, 4, 1))), 7, 4);
  expect(relativeDistance([...data], on(25, 13, 0.25))).toBeLessThan(1e-14);
});

describe('on a line', () => {
  test('an edge and stations between the nodes give the reflected and the transmitted wave, in SI units', async () => {
    const [edge, slow, fast] = [1234.5, 1500, 3500];
    const [sources, receivers, frequencies] = [
      [-200.7, 411.1],
      [803.3, 2999.9, 1500],
      [90, 7, 33],
    ];
    const result = await reduce({
      medium: { edges: [-500, edge, 3000], speeds: [slow, fast] },
      sources,
      receivers,
      frequencies,
      cells: 150,
    });
    const reflection = (fast - slow) / (fast + slow);
    const fieldOf = (frequency, x, source) => {
      const wave = (size, time) =>
        times([0, -size / (2 * frequency * slow)], exp([0, -frequency * time]));
      if (x > edge) return wave(1 + reflection, (edge - source) / slow + (x - edge) / fast);
      return add(wave(1, (x - source) / slow), wave(reflection, (2 * edge - x - source) / slow));
    };
    const truth = frequencies.flatMap((frequency) =>
      receivers.flatMap((x) => sources.map((source) => fieldOf(frequency, x, source))),
    );
    expect([result.status, result.arrays.response.shape]).toEqual(['ok', [3, 3, 2]]);
    expect(relativeDistance(flat(result.arrays.response), truth)).toBeLessThan(1e-9);
  });

  test('a table in a file, a formula and the whole field agree', async () => {
    const { folder, write } = scratchFolder();
    write('speeds.csv', '1\n1.5\n2\n');
    const fields = { ...LINE, tolerance: 1e-8, fieldFrequency: 3 };
    const byFormula = await reduce({ ...fields, medium: { speed: '1 + x/10', length: 10 } });
    const { arrays, values } = await reduce(
      { ...fields, medium: { speedTable: { file: 'speeds.csv' }, length: 10 } },
      { directory: folder },
    );
    expect(relativeDistance(flat(arrays.response), flat(byFormula.arrays.response))).toBeLessThan(
      1e-10,
    );
    expect(distance([rowsOf(arrays.u)[0][70]], flat(arrays.response))).toBeLessThan(1e-12);
    expect(values.fieldError).toBeLessThan(1e-8);
    expect(arrays.travelTimes.data[70]).toBeCloseTo(10 * Math.log(1.7 / 1.1), 3);
  });

  const SMOOTH = {
    ...LINE,
    medium: { speed: '1.5 + 0.4*sin(2*x)', length: 10 },
    frequencies: '0.2:0.2:10',
    left: 'neumann',
  };

  test.each(['phase', 'plain'])(
    'the %s model doubles its shifts, and a few checks find its largest error',
    async (method) => {
      const result = await reduce({ ...SMOOTH, method, tolerance: 1e-3 });
      expect([result.status, result.stop, result.method]).toEqual(['ok', 'converged', method]);
      expect(result.values.shifts).toBeGreaterThan(4);
      expect(result.values.checks).toBeLessThan(20);
      const everywhere = await reduce({
        ...SMOOTH,
        method,
        size: result.values.shifts,
        checks: 50,
      });
      expect(everywhere.error.size).toBeLessThan(1e-3);
      expectWithinFactor(result.error.size, everywhere.error.size, 2);
    },
  );

  test('too few shifts are reported as such', async () => {
    const [fixed, judged, limited] = await Promise.all(
      [{ size: 2 }, { size: 2, tolerance: 1e-3 }, { maxSize: 4 }].map((fields) =>
        reduce({ ...SMOOTH, ...fields }),
      ),
    );
    expect([fixed.status, judged.status, limited.status]).toEqual([
      'ok',
      'not-converged',
      'not-converged',
    ]);
    expect(fixed.error.size).toBeGreaterThan(0.01);
    expect(judged.warnings[0]).toMatch(/not reached.*more shifts/);
    expect(limited.warnings[0]).toMatch(/"maxSize"/);
  });

  const PULSED = { ...LINE, frequencies: undefined, duration: 9 };

  test.each([
    ['ricker', 'neumann', 1, (s) => (1 - 2 * s * s) * Math.exp(-s * s)],
    ['gaussian', 'neumann', 1, (s) => Math.exp(-s * s)],
    ['gaussian', 'dirichlet', -1, (s) => Math.exp(-s * s)],
  ])(
    'a %s pulse beside a %s wall gives d’Alembert’s solution',
    async (shape, left, sign, valueAt) => {
      const { arrays, status, error } = await reduce({
        ...PULSED,
        left,
        wavelet: { shape, frequency: 0.5 },
      });
      const integral = (end) =>
        end <= 0
          ? 0
          : range(1000).reduce(
              (sum, k) =>
                sum + (valueAt((Math.PI / 2) * (((k + 0.5) * end) / 1000 - 3)) * end) / 1000,
              0,
            );
      const truth = [...arrays.times.data].map(
        (t) => (integral(t - 3) + sign * integral(t - 4)) / 4,
      );
      expect([status, arrays.traces.shape]).toEqual(['ok', [truth.length, 1, 1]]);
      expect(arrays.times.data.at(-1)).toBeGreaterThanOrEqual(9);
      expect(error.size).toBeLessThan(1e-4);
      expect(relativeDistance([...arrays.traces.data], truth)).toBeLessThan(1e-4);
    },
  );

  test('lingering echoes lengthen the period, and endless ones are not called good', async () => {
    const ringing = {
      ...PULSED,
      cells: 40,
      wavelet: { shape: 'ricker', frequency: 0.2 },
      duration: 20,
      left: 'neumann',
      tolerance: 1e-2,
    };
    const medium = { edges: [0, 8, 10], speeds: [2, 7] };
    const [short, long] = await Promise.all(
      [30, undefined].map((period) => reduce({ ...ringing, medium, period })),
    );
    expect([short.status, long.status]).toEqual(['not-converged', 'ok']);
    expect(2 * long.arrays.frequencies.data[0]).toBeLessThan((2 * Math.PI) / 80);
    const closed = await reduce({ ...ringing, right: 'dirichlet' });
    expect(closed.status).toBe('not-converged');
    expect(closed.warnings.join()).toMatch(/folded into the traces/);
  });
});

describe('in the plane', () => {
  test('walls, layers and stations between the nodes agree with the kind helmholtz', async () => {
    const setting = {
      extent: [1.2, 0.8],
      step: 0.05,
      layers: [{ thickness: 0.4, speed: 1 }, { speed: 1.5 }],
      left: 'dirichlet',
      bottom: 'neumann',
      receivers: [
        [0.93, 0.61],
        [0, 0.3],
        [1.2, 0],
      ],
    };
    const result = await reduce({
      ...setting,
      sources: [[0.22, 0.13]],
      frequencies: '4:1:10',
      tolerance: 1e-4,
    });
    const { arrays } = await run({
      kind: 'helmholtz',
      ...setting,
      frequency: 7,
      sources: [{ position: [0.22, 0.13], amplitude: -1 }],
    });
    expect(result.status).toBe('ok');
    expect(
      relativeDistance(flat(result.arrays.response).slice(9, 12), flat(arrays.response)),
    ).toBeLessThan(1e-3);
  });

  test('two grids and shared amplitudes report their true error and their solves', async () => {
    const fields = {
      ...PLANE,
      step: 0.04,
      coarsening: 2,
      dispersionCorrection: true,
      cut: 0.003,
      size: 4,
    };
    const { arrays, values, error, work } = await reduce({ ...fields, compare: true });
    const [model, truth] = [arrays.response, arrays.directResponse].map(flat);
    const errors = range(7).map((k) =>
      relativeDistance(model.slice(4 * k + 1, 4 * k + 3), truth.slice(4 * k + 1, 4 * k + 3)),
    );
    expect(Math.max(...errors)).toBeLessThan(0.02);
    expect(error.size).toBeGreaterThanOrEqual(0.999 * Math.max(...errors));
    expect(error.size).toBeLessThan(0.02);
    expect(values.rank).toBe(arrays.amplitudeValues.data.filter((value) => value > 0.003).length);
    expect([values.snapshotSolves, values.directSolves]).toEqual([8, 14]);
    // The coarse snapshots, the direct solves, and the fine snapshots of the plain model.
    expect(work.factorizations).toBe(8 + 7 + 4);
  });

  test('traces follow the Green’s function, and come with their CSV and figures', async () => {
    const { folder, path } = scratchFolder();
    const receivers = range(8).map((k) => [0.8, 0.05 * k]);
    const experiment = {
      kind: 'wave-reduction',
      extent: [1, 0.4],
      step: 0.04,
      sources: [[0.2, 0]],
      receivers,
      receiverSnapshots: false,
      wavelet: { shape: 'ricker', frequency: 0.8 },
      duration: 3.5,
    };
    const { record } = await executeRun({
      type: 'run',
      experiment,
      directory: folder,
      project: path('p.resolvent'),
      threads: 1,
    });
    const ricker = (t) =>
      (1 - 2 * (Math.PI * (0.8 * t - 1.5)) ** 2) * Math.exp(-((Math.PI * (0.8 * t - 1.5)) ** 2));
    const truth = [...record.arrays.times.data].map(
      (t) =>
        range(600).reduce((sum, k) => sum + ricker(t - 0.6 * Math.cosh((k + 0.5) / 200)), 0) /
        (400 * Math.PI),
    );
    const trace = flat(record.arrays.traces).filter((_, k) => k % 8 === 0);
    expect(record.result.status).toBe('ok');
    expect(relativeDistance(trace, truth)).toBeLessThan(0.01);
    const [{ text }] = record.figures.find(({ title }) => title === 'Receivers').attachments;
    const lines = text.trim().split(/\r?\n/).slice(1);
    expect(lines.map((line) => Number(line.split(',')[1]))).toEqual(trace.map(([value]) => value));
    expect(record.figures.map(({ title }) => title).join()).toMatch(
      /Shot gather.*Error against frequency.*Costs/,
    );
  });

  test('a run can be cancelled', async () => {
    const controller = new AbortController();
    const onProgress = ({ solves }) => solves > 2 && controller.abort();
    expect((await reduce(PLANE, { signal: controller.signal, onProgress })).status).toBe(
      'cancelled',
    );
  });
});

test.each([
  [{ ...LINE, medium: { edges: [0, 5, 4], speeds: [1, 2] } }, /^medium.edges\[3\].*ascending/],
  [{ ...LINE, medium: { edges: [0, 10], speeds: [1, 2] } }, /^medium.speeds.*one speed for each/],
  [{ ...LINE, medium: { speed: '1 - x', length: 10 } }, /^medium.speed.*positive/],
  [{ ...LINE, receivers: [11] }, /^receivers\[1\].*outside/],
  [{ ...LINE, sources: [[1, 2]] }, /^sources\[1\].*one number/],
  [{ ...LINE, sources: [0], left: 'dirichlet' }, /^sources\[1\].*excites nothing/],
  [{ ...LINE, frequencies: '0:1:3' }, /^frequencies.*not positive/],
  [{ ...LINE, frequencies: '1:1e-6:3' }, /^frequencies.*2,000,001 frequencies/],
  [{ ...LINE, frequencies: undefined }, /^frequencies.*Nothing is asked/],
  [{ ...LINE, frequencies: [100] }, /^cells.*more cells/],
  [{ ...LINE, cells: undefined, frequencies: [1e12] }, /memory limit/],
  [{ ...LINE, step: 0.1 }, /^step.*does not go with "medium"/],
  [{ ...LINE, wavelet: { shape: 'ricker', frequency: 1 } }, /^duration.*needs/],
  [
    { ...LINE, wavelet: { shape: 'ricker', frequency: 1 }, duration: 1e5 },
    /^duration.*limit is 10,000/,
  ],
  [{ ...PLANE, step: 1e-6 }, /memory limit/],
  [{ ...PLANE, coarsening: 5 }, /^coarsening.*divides/],
  [{ ...PLANE, coarsening: 4, shifts: [10] }, /^shifts.*coarse grid/],
  [{ ...PLANE, method: 'plain', rank: 5 }, /^rank.*does not use/],
  [{ ...PLANE, method: 'phase', size: 1000 }, /^sources.*8,000 columns/],
])('refusal %#', async (fields, message) => {
  expect(describeRefusal(await refusalOf(() => reduce(fields)))).toMatch(message);
});
