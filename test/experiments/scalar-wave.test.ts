/** The kind scalar-wave, and the refusals of the designs that serve it. */
import { readFileSync } from 'node:fs';
import { expect, onTestFinished, test } from 'vitest';
import { run } from '../../src-main/index.js';
import { native } from '../../src-main/numerics/linalg/native.js';
import { range } from '../support/plain.js';
import {
  expectWithin,
  expectWithinFactor,
  readDoubles,
  refusalOf,
  scratchFolder,
} from '../support/running.js';
import { freeSpace, gap, ricker, trace, wave } from '../support/scalar-waves.js';

const wavelet = { shape: 'ricker', frequency: 4 };
const PULSE = ricker(4);
const PLANE = {
  extent: [0.6, 0.4],
  step: 0.01,
  duration: 1.2,
  wavelet,
  sources: [{ position: [0.153, 0.2] }],
  receivers: [[0.5, 0.337]],
};
const LINE = {
  extent: 1,
  step: 0.002,
  duration: 2,
  wavelet,
  sources: [{ position: 0.3 }],
  receivers: [0.1],
};
const atTimes = ({ arrays }, valueAt) => arrays.times.data.map(valueAt);

/** The integral of the Ricker pulse. */
const integral = (t) => (t - 0.375) * Math.exp(-((4 * Math.PI * (t - 0.375)) ** 2));

test('an interface reflects and transmits as in the closed form', async () => {
  const layers = [{ thickness: 0.6, speed: 1 }, { speed: 2 }];
  const result = await wave({ ...LINE, layers, receivers: [[0.1], [1]] });
  expect(result.status).toBe('ok');
  expect(result.warnings).toEqual([]);
  expect(
    gap(
      trace(result),
      atTimes(result, (t) => (integral(t - 0.2) + integral(t - 0.8) / 3) / 2),
    ),
  ).toBeLessThan(3e-3);
  expect(
    gap(
      trace(result, 1),
      atTimes(result, (t) => (2 * integral(t - 0.5)) / 3),
    ),
  ).toBeLessThan(3e-3);
});

test.each([
  ['dirichlet', 0.4, -1],
  ['dirichlet', 0.401, -1],
  ['neumann', 0.4, 1],
  ['neumann', 0.401, 1],
  ['neumann', 0, 1],
  ['dirichlet', 0, -1],
])(
  'a %s wall at the distance %d gives an echo, and an expanded snapshot',
  async (left, margin, sign) => {
    const result = await wave({ ...LINE, left, margins: [margin, 0], snapshots: [0.9, 0] });
    const truth = (x, t) =>
      (integral(t - Math.abs(x - 0.3)) + sign * integral(t - (x + 0.3 + 2 * margin))) / 2;
    const { snapshots, snapshotTimes, x } = result.arrays;
    expect(
      gap(
        trace(result),
        atTimes(result, (t) => truth(0.1, t)),
      ),
    ).toBeLessThan(1e-3);
    expect(snapshots.shape).toEqual([2, margin ? 701 : 501]);
    const expected = x.data.map((place) => truth(place, snapshotTimes.data[0]));
    expect(gap(snapshots.data.subarray(0, x.data.length), expected)).toBeLessThan(1e-3);
  },
);

test.each([
  [{ speed: 1.3 }, [1.69, 0, 1.69], 1.69],
  [{ tensor: [2, -0.6, 1.2] }, [2, -0.6, 1.2], 1],
])(
  '%j between open sides converges to free space with the square of the step',
  async (medium, tensor, scale) => {
    const errors = [];
    for (const step of [0.02, 0.01]) {
      const fields = { sources: [{ position: [0.2, 0.2], amplitude: 3 }], receivers: [[0.6, 0.4]] };
      const result = await wave({ ...PLANE, ...medium, ...fields, step, reference: 'none' });
      errors.push(
        gap(
          trace(result),
          atTimes(result, (t) => 3 * scale * freeSpace(tensor, PULSE, 0.4, 0.2, t)),
        ),
      );
      expect(result.error).toBeNull();
    }
    expect(errors[1]).toBeLessThan(0.03);
    expectWithin(errors[0] / errors[1], 4, 0.15);
  },
);

test.each([
  ['left', 'dirichlet', -1],
  ['left', 'neumann', 1],
  ['top', 'dirichlet', -1],
  ['top', 'neumann', 1],
])('on a Lebedev grid, a %s %s wall acts as a sheared image', async (side, end, sign) => {
  const tensor = [2, 0.7, 1.5];
  const result = await wave({ ...PLANE, tensor, [side]: end, duration: 1, reference: 'none' });
  const image = side === 'left' ? [-0.153, 0.2 - 0.306 * 0.35] : [0.153 + (0.4 * 0.7) / 1.5, 0.6];
  const from = ([x, y], t) => freeSpace(tensor, PULSE, 0.5 - x, 0.337 - y, t);
  expect(
    gap(
      trace(result),
      atTimes(result, (t) => from([0.153, 0.2], t) + sign * from(image, t)),
    ),
  ).toBeLessThan(0.03);
});

test('across an interface between two tensors, traces are reciprocal and of second order', async () => {
  const layers = [{ thickness: 0.24, tensor: [2, 0.7, 1] }, { tensor: [1.5, -0.9, 2] }];
  const [here, there] = [
    [0.16, 0.12],
    [0.48, 0.32],
  ];
  const shot = async (step, position, receiver) => {
    const fields = { layers, step, timeStep: 0.002, duration: 0.9, reference: 'none' };
    return trace(
      await wave({ ...PLANE, ...fields, sources: [{ position }], receivers: [receiver] }),
    );
  };
  const [coarse, middle, fine] = [
    await shot(0.02, here, there),
    await shot(0.01, here, there),
    await shot(0.005, here, there),
  ];
  expect(gap(await shot(0.02, there, here), coarse)).toBeLessThan(1e-9);
  expectWithin(gap(coarse, middle) / gap(middle, fine), 4, 0.1);
});

const BUMP = '1 - 0.3*max(0, 1 - ((x - 0.2)^2 + (y - 0.2)^2)/0.01)';

test.each([
  ['open sides', { speed: '1 + x*y' }],
  ['walls beyond blocks', { left: 'neumann', top: 'dirichlet', margins: [0.5, 0, 0, 0.405] }],
  ['a nonmatching block between open sides', { speed: BUMP, coarseFrom: 0.4 }],
  [
    'a nonmatching block between walls',
    { speed: BUMP, coarseFrom: 0.4, bottom: 'dirichlet', top: 'neumann' },
  ],
  ['a tensor', { tensor: ['1 + y', 0.4, 1.2], duration: 0.9 }],
])('with %s the estimate is the difference from the all-fine run', async (_, fields) => {
  const [own, checked] = [
    await wave({ ...PLANE, ...fields }),
    await wave({ ...PLANE, ...fields, reference: 'all-fine' }),
  ];
  expect([own.status, checked.status]).toEqual(['ok', 'ok']);
  expect(checked.error.size).toBeLessThan(1e-4);
  expectWithinFactor(own.error.size, checked.error.size, 2);
  expect(own.values.nodesSaved).toBeGreaterThan(own.values.nodes / 2);
});

test('open sides give the traces of a box too large for an echo', async () => {
  const walls = { left: 'neumann', right: 'neumann', bottom: 'neumann', top: 'neumann' };
  const shifted = { sources: [{ position: [0.953, 1] }], receivers: [[1.3, 1.137]] };
  const [open, box] = [
    await wave({ ...PLANE, tolerance: 1e-7 }),
    await wave({ ...PLANE, ...walls, ...shifted, extent: [2.2, 2] }),
  ];
  expect(open.status).toBe('ok');
  expect(gap(trace(open), trace(box))).toBeLessThan(1e-7);
  expect(box.values).toMatchObject({ nodes: 221 * 201, nodesSaved: 0 });
});

test('blocks are strengthened until they carry a source on their corner', async () => {
  const fields = {
    ...PLANE,
    duration: 0.7,
    sources: [{ position: [0, 0] }],
    tolerance: 1e-8,
    wavelet: { ...wavelet, frequency: 3 },
  };
  const [own, checked] = [await wave(fields), await wave({ ...fields, reference: 'all-fine' })];
  expect(own.work.products).toBeGreaterThan(2 * own.values.timeSteps);
  expect(own.status).toBe('ok');
  expect(checked.values.nodes).toBe(own.values.nodes);
  expect(checked.error.size).toBeLessThan(1e-8);
});

test('a narrow band is warned of, and misses a tolerance', async () => {
  const [fixed, judged] = [
    await wave({ ...LINE, bandLimit: 5 }),
    await wave({ ...LINE, bandLimit: 5, tolerance: 1e-6 }),
  ];
  expect([fixed.status, judged.status]).toEqual(['ok', 'not-converged']);
  expect(fixed.warnings.join()).toMatch(/outside the grid’s band.*bandLimit/);
  const checked = await wave({ ...LINE, bandLimit: 5, reference: 'all-fine' });
  expectWithinFactor(fixed.error.size, checked.error.size, 1.1);
});

test.each([
  [
    { ...PLANE, duration: 0.6, sources: [{ position: [0.3, 0.39] }] },
    /Source 1 is within 8 steps of the top block/,
  ],
  [{ ...LINE, step: 0.05 }, /outside the grid’s band.*shorter step/],
  [{ ...LINE, step: 0.02, timeStep: 0.002 }, /shifts the phase/],
  [{ ...LINE, layers: [{ thickness: 2, speed: 1 }, { speed: 2 }] }, /Layer 2 begins beyond/],
  [{ ...LINE, tolerance: 1e-5, reference: 'none' }, /not checked/],
  [{ ...LINE, left: 'dirichlet', receivers: [0] }, /Receiver 1 lies on a wall/],
  [{ ...LINE, sources: [{ position: 0.3, amplitude: 1e-280 }] }, /0 throughout/],
])('warning %#', async (fields, message) => {
  expect((await wave(fields)).warnings.join()).toMatch(message);
});

test('files give the medium and the wavelet, and the traces are exported', async () => {
  const { folder, write, path } = scratchFolder();
  write('speed.csv', '1,2\n1.5,2.5\n');
  write('tensor.csv', '2,2,2\n3,3,3\n0,0.5,1\n0,0.5,1\n1,1,1\n1,1,1\n');
  write(
    'pulse.csv',
    range(400)
      .map((k) => `${k / 500},${PULSE(k / 500)}`)
      .join('\n'),
  );
  const small = { ...PLANE, step: 0.02, duration: 0.8, timeStep: 0.004, reference: 'none' };
  const files = { speedTable: { file: 'speed.csv' }, wavelet: { samples: { file: 'pulse.csv' } } };
  const read = await wave({ ...small, ...files }, { directory: folder, out: path('out') });
  const formula = '(1 - 2*(pi*(4t - 1.5))^2) * exp(-(pi*(4t - 1.5))^2)';
  const typed = await wave({ ...small, speed: '1 + x/0.6 + y/0.8', wavelet: { formula } });
  expect(gap(trace(read), trace(typed))).toBeLessThan(1e-5);
  const tabled = await wave(
    { ...small, tensorTable: { file: 'tensor.csv' } },
    { directory: folder },
  );
  expect(
    gap(trace(tabled), trace(await wave({ ...small, tensor: ['2 + y/0.4', 'x/0.6', 1] }))),
  ).toBeLessThan(1e-9);
  const [header, ...lines] = readFileSync(path('out', 'traces.csv'), 'utf8').trim().split('\r\n');
  expect(header).toBe('time,u1');
  expect(lines.map((line) => Number(line.split(',')[1]))).toEqual([...trace(read)]);
  expect(readDoubles(path('out', 'traces.npy')).map(([re]) => re)).toEqual([...trace(read)]);
});

test.each([{ speed: '1 + x' }, { tensor: [2, 'x', 1] }])(
  '%j gives the same bits on any processor',
  async (medium) => {
    onTestFinished(() => {
      native.setThreads(0);
      native.limitInstructionSet('avx512');
    });
    const walls = { left: 'neumann', right: 'dirichlet', bottom: 'dirichlet', top: 'neumann' };
    const fields = { ...PLANE, ...medium, ...walls, step: 0.0025, duration: 0.15 };
    native.setThreads(3);
    const first = await wave(fields);
    native.setThreads(1);
    native.limitInstructionSet('portable');
    expect(gap((await wave(fields)).arrays.snapshots.data, first.arrays.snapshots.data)).toBe(0);
  },
);

test.each([
  [{ speed: BUMP }, 0.01 / Math.SQRT2],
  [{ speed: BUMP, coarseFrom: 0.4 }, 0.01 / Math.sqrt(2.5)],
  [{ tensor: [2, 1, 2] }, 0.01 / Math.sqrt(6)],
])('%j is stable at its limit, and refused above it', async (medium, limit) => {
  const walls = { left: 'neumann', right: 'dirichlet', bottom: 'dirichlet', top: 'neumann' };
  const fields = { ...PLANE, ...medium, ...walls, duration: 10, reference: 'none' };
  expect(Math.max(...trace(await wave({ ...fields, timeStep: limit })))).toBeLessThan(1);
  const { message, field } = await refusalOf(() => wave({ ...fields, timeStep: 1.001 * limit }));
  expect(field).toEqual(['timeStep']);
  expectWithin(Number(/limit is ([\d.]+\d)/.exec(message)[1]), limit, 1e-4);
});

test('a run reports its progress, and can be cancelled', async () => {
  const controller = new AbortController();
  const onProgress = ({ fraction }) => fraction > 0 && controller.abort();
  const result = await wave(
    { ...PLANE, step: 0.002, duration: 4 },
    { signal: controller.signal, onProgress },
  );
  expect(result.status).toBe('cancelled');
});

test.each([
  [{ step: 0.07 }, 'scalar-wave/step'],
  [{ step: 1e-7 }, 'scalar-wave/step'],
  [{ step: 1e-5 }, 'grid/too-large'],
  [{ left: 'neumann', margins: [1e6, 0, 0, 0] }, 'wave/too-much-output'],
  [{ duration: 1e7 }, 'wave/too-long'],
  [{ duration: 600 }, 'grid/too-deep'],
  [{ duration: 200 }, 'grid/too-large'],
  [{ speed: 'x - 0.3' }, 'medium/bad-speed'],
  [{ tensor: [1, 1, 1] }, 'medium/bad-tensor'],
  [{ tensor: [1, 0, 1], speed: 1 }, 'medium/one-of'],
  [{ layers: [{ thickness: 0.1, speed: 1 }, { tensor: [1, 0, 1] }] }, 'medium/mixed-layers'],
  [{ tensorTable: { rows: [[1], [0]] } }, 'medium/table-shape'],
  [{ receivers: [[0.7, 0.1]] }, 'medium/outside'],
  [{ receivers: [[0.1]] }, 'scalar-wave/dimensions'],
  [{ margins: [1, 0, 0, 0] }, 'scalar-wave/margins'],
  [{ margins: [0.123, 0, 0, 0], left: 'neumann' }, 'scalar-wave/margins'],
  [{ margins: [1, 0, 0, 0], left: 'neumann', tensor: [1, 0, 1] }, 'scalar-wave/margins'],
  [{ coarseFrom: 0.1 }, 'scalar-wave/joint'],
  [{ coarseFrom: 0.25, speed: BUMP }, 'scalar-wave/joint'],
  [{ snapshots: [2] }, 'scalar-wave/late-snapshot'],
  [{ wavelet: { ...wavelet, delay: 50 } }, 'wavelet/silent'],
  [{ wavelet: { formula: 'sqrt(t - 1)' } }, 'wavelet/not-real'],
  [{ ...LINE, top: 'neumann' }, 'experiment/unused-field'],
  [{ ...LINE, tensor: [1, 0, 1] }, 'scalar-wave/tensor-in-1d'],
])('%j is refused', async (fields, code) => {
  expect((await refusalOf(() => wave({ ...PLANE, ...fields }))).code).toBe(code);
});

test('a grid beyond the memory budget is refused', async () => {
  const { code } = await refusalOf(() => wave({ ...PLANE, step: 1e-4 }, { memory: 1e8 }));
  expect(code).toBe('memory/over-budget');
});

const BAND = { design: 'band', length: 1, maxFrequency: 60 };
const HALF_LINE = { design: 'half-line', band: [1, 100] };

test.each([
  [{ ...BAND, length: undefined }, 'experiment/missing-field'],
  [{ ...BAND, step: 0.1 }, 'experiment/unused-field'],
  [{ ...BAND, size: 10 }, 'grid/size-range'],
  [{ ...BAND, fineNodes: 20 }, 'grid/too-coarse'],
  [{ ...BAND, maxFrequency: 1e9 }, 'grid/too-large'],
  [{ ...HALF_LINE, band: [-1, 100] }, 'grid/band'],
  [{ ...HALF_LINE, anisotropy: 0.5, coefficient: 0.2 }, 'grid/no-map'],
  [{ ...HALF_LINE, coefficient: 2 }, 'experiment/unused-field'],
  [{ ...HALF_LINE, length: 1, band: [-1e12, 0] }, 'grid/too-large'],
  [{ design: 'zolotarev', intervals: [[1, 2]], size: 101 }, 'experiment/invalid-field'],
])('the design %j is refused', async (fields, code) => {
  expect((await refusalOf(() => run({ kind: 'optimal-grid', ...fields }))).code).toBe(code);
});

test.each([
  [[1, 1e6], 1e-8],
  [[3e-9, 4e-9], 1e-12],
])('a half-line grid for %j meets the tolerance %d', async (band, tolerance) => {
  const { arrays, status } = await run({ kind: 'optimal-grid', ...HALF_LINE, band, tolerance });
  const errors = range(777).map((k) => {
    const z = band[0] * (band[1] / band[0]) ** (k / 776);
    const impedance = arrays.dual.data.reduceRight(
      (beyond, width, j) => 1 / (width * z + 1 / (arrays.primary.data[j] + beyond)),
      0,
    );
    return Math.abs(impedance * Math.sqrt(z) - 1);
  });
  expect(status).toBe('ok');
  expect(Math.max(...errors)).toBeLessThan(tolerance);
});
