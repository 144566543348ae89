import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { run } from '../../src-main/index.js';
import { FREQUENCY, peakOf, relativeGap, ROCK, simulate, traceOf } from '../support/elastic.js';
import { range } from '../support/plain.js';
import { expectWithin, expectWithinFactor, refusalOf, scratchFolder } from '../support/running.js';

const WATER = { pressureSpeed: 1500, shearSpeed: 0, density: 1000 };
const SMALL = {
  extent: [200, 160],
  step: 5,
  sources: [{ position: [100, 80] }],
  receivers: [[150, 40]],
  duration: 0.12,
};
const CLOSED = { left: 'free', right: 'free', top: 'free', bottom: 'free' };

function ricker(time) {
  const r = (Math.PI * (FREQUENCY * time - 1.5)) ** 2;
  return (1 - 2 * r) * Math.exp(-r);
}

const slope = (f, at, h) => (f(at + h) - f(at - h)) / (2 * h);

/** Solves φ_tt = c²Δφ + signal(t)·δ/ρ in the plane. */
function potential(signal, speed, distance, time) {
  const terms = range(400).map((k) =>
    signal(time - (distance / speed) * Math.cosh((k + 0.5) / 100)),
  );
  return terms.reduce((sum, term) => sum + term) / (200 * Math.PI * ROCK.density * speed ** 2);
}

test.each([
  ['P', ROCK.pressureSpeed, ricker, [0.8, 0.6]],
  ['S', ROCK.shearSpeed, (time) => slope(ricker, time, 1e-6), [0.6, -0.8]],
])(
  'a source of type %s converges to the closed form at second order',
  async (type, speed, signal, way) => {
    const errorWith = async (step) => {
      const result = await simulate({
        extent: [280, 280],
        step,
        sources: [{ type, position: [130, 130], amplitude: 3, delay: 0.01 }],
        receivers: [[170, 160]],
        duration: 0.11,
      });
      const truth = [...result.arrays.times.data].map((time) => {
        const size = 3 * slope((r) => potential(signal, speed, r, time - 0.01), 50, 0.01);
        return way.map((share) => share * size);
      });
      return relativeGap(traceOf(result, 0), truth);
    };
    const [coarse, fine] = [await errorWith(5), await errorWith(2.5)];
    expect(fine).toBeLessThan(0.03);
    expectWithin(coarse / fine, 4, 0.2);
  },
);

test('forces are reciprocal in a closed, uneven box, on its surface too', async () => {
  const medium = { pressureSpeed: '4000 + 3*x', shearSpeed: '2000 + 2*y', density: '900 + x*y' };
  const [first, second] = [
    [43, 0],
    [198.5, 91],
  ];
  const shot = (type, position, receiver) =>
    simulate({
      ...SMALL,
      ...CLOSED,
      ...medium,
      sources: [{ type, position }],
      receivers: [receiver],
    });
  const there = traceOf(await shot('force-y', first, second), 0).map(([vx]) => [vx, 0]);
  const back = traceOf(await shot('force-x', second, first), 0).map(([, vy]) => [vy, 0]);
  expect(relativeGap(there, back)).toBeLessThan(1e-12);
});

test('a closed box keeps the work of its source, at the limit of the step and any contrast', async () => {
  const position = [100, 100];
  const air = { pressureSpeed: 3900, shearSpeed: 0, density: 1 };
  const auxetic = { pressureSpeed: 4000, shearSpeed: 3300, density: 8000 };
  const { arrays, values, error } = await simulate({
    ...SMALL,
    ...CLOSED,
    layers: [{ ...air, thickness: 40 }, { ...auxetic, thickness: 40 }, ROCK],
    sources: [{ type: 'force-y', position }],
    receivers: [position],
    courant: 1,
    duration: 1,
  });
  const [vy, { timeStep }] = [arrays.vy.data, values];
  const work = range(vy.length - 1)
    .map((k) => (timeStep * ricker((k + 0.5) * timeStep) * (vy[k] + vy[k + 1])) / 2)
    .reduce((sum, part) => sum + part);
  const late = arrays.energy.data.filter((_, k) => arrays.energyTimes.data[k] > 0.15);
  expect(late.length).toBeGreaterThan(100);
  for (const energy of late) expectWithin(energy, work, 1e-11);
  expect(error).toBeNull();
});

test('a Rayleigh wave has its speed', async () => {
  const { arrays } = await simulate({
    pressureSpeed: '2300*sqrt(3)',
    extent: [750, 150],
    step: 3,
    top: 'free',
    sources: [{ type: 'force-y', position: [90, 0] }],
    receivers: [390, 690].map((x) => [x, 0]),
    duration: 0.38,
  });
  const omega = 2 * Math.PI * FREQUENCY;
  const phases = [0, 1].map((j) => {
    const [cosine, sine] = [Math.cos, Math.sin].map((wave) =>
      traceOf({ arrays }, j).reduce(
        (sum, [, vy], k) => sum + vy * wave(omega * arrays.times.data[k]),
        0,
      ),
    );
    return Math.atan2(sine, cosine);
  });
  const expected = (omega * 300) / (2300 * Math.sqrt(2 - 2 / Math.sqrt(3)));
  const turns = Math.round((expected - phases[1] + phases[0]) / (2 * Math.PI));
  expectWithin(phases[1] - phases[0] + 2 * Math.PI * turns, expected, 0.01);
});

test('all sides and corners act alike', async () => {
  const shot = (sides, place, density) =>
    simulate({
      ...SMALL,
      ...sides,
      density,
      extent: [160, 160],
      sources: [{ position: place([60, 45]) }],
      receivers: [place([150, 10])],
    });
  const plain = traceOf(await shot({ top: 'free' }, (at) => at, '2000 + 3*x + y'), 0);
  const turned = await shot({ right: 'free' }, ([x, y]) => [160 - y, x], '2160 + 3*y - x');
  const turnedBack = traceOf(turned, 0).map(([vx, vy]) => [vy, -vx]);
  expect(relativeGap(turnedBack, plain)).toBeLessThan(1e-11);
});

test('other units, and other numbers of threads, give the same waves', async () => {
  const inUnit = (metre, threads) =>
    simulate(
      {
        pressureSpeed: 4000 * metre,
        shearSpeed: 2300 * metre,
        density: 2500 / metre ** 3,
        extent: [400 * metre, 400 * metre],
        step: 2 * metre,
        sources: [{ position: [360 * metre, 200 * metre] }],
        receivers: [[390 * metre, 215 * metre]],
        duration: 0.06,
      },
      { threads },
    );
  const [one, three, kilometres] = [await inUnit(1, 1), await inUnit(1, 3), await inUnit(1e-3, 2)];
  expect(three.arrays).toEqual(one.arrays);
  expect(relativeGap(traceOf(kilometres, 0), traceOf(one, 0))).toBeLessThan(1e-9);
});

test('formulas, layers and tables of one medium agree, and the traces are exported', async () => {
  const { folder, path, write } = scratchFolder();
  const lower = { pressureSpeed: 3000, shearSpeed: 1800, density: 2000 };
  const layered = await simulate({ ...SMALL, layers: [{ ...ROCK, thickness: 100 }, lower] });
  const formulas = Object.keys(ROCK).map((name) => [
    name,
    `y < 100 ? ${ROCK[name]} : ${lower[name]}`,
  ]);
  expect((await simulate({ ...SMALL, ...Object.fromEntries(formulas) })).arrays).toEqual(
    layered.arrays,
  );

  write('density.txt', '2000 2200\n2320 2520\n');
  const table = { density: undefined, densityTable: { file: 'density.txt' } };
  const read = await simulate({ ...SMALL, ...table }, { directory: folder, out: path('out') });
  const typed = await simulate({ ...SMALL, density: '2000 + x + 2*y' });
  expect(relativeGap(traceOf(read, 0), traceOf(typed, 0))).toBeLessThan(1e-12);
  const [header, ...rows] = readFileSync(path('out', 'traces.csv'), 'utf8').trim().split('\r\n');
  expect(header).toBe('time,vx1,vy1');
  expect(rows.map((row) => row.split(',').slice(1).map(Number))).toEqual(traceOf(read, 0));
});

test('a snapshot holds what a receiver in the middle of a cell records', async () => {
  const { arrays, values } = await simulate({
    ...SMALL,
    receivers: [[152.5, 42.5]],
    snapshots: [0.08, 0],
  });
  expect(arrays.snapshotVx.shape).toEqual([2, 32, 40]);
  expect(Math.abs(arrays.snapshotTimes.data[0] - 0.08)).toBeLessThan(values.timeStep / 2);
  const [vx, vy] = traceOf({ arrays }, 0)[Math.round(0.08 / values.timeStep)];
  expectWithin(arrays.snapshotVx.data[8 * 40 + 30], vx, 1e-12);
  expectWithin(arrays.snapshotVy.data[8 * 40 + 30], vy, 1e-12);
});

test('the defaults are 20 points to the S wave, 0.7 of the limit and five cells', async () => {
  const { values, warnings } = await simulate({ ...SMALL, step: undefined });
  expectWithin(values.pointsPerWavelength, 20, 0.03);
  expectWithin(values.timeStep, (0.7 * values.step) / (Math.SQRT2 * 4000), 1e-12);
  expect(values.layerSize).toBe(5);
  expect(warnings).toEqual([]);
});

test.each([
  ['a source near a layer', ROCK, [25, 80]],
  ['a sea floor', { layers: [{ ...WATER, thickness: 60 }, ROCK], top: 'free' }, [100, 30]],
])('the error with %s is that against a domain without echoes', async (_, medium, source) => {
  const shot = (margin, reference) => {
    const moved = ([x, y]) => [x + margin, medium.top ? y : y + margin];
    return simulate({
      ...medium,
      reference,
      step: 5,
      extent: [200 + 2 * margin, 160 + 2 * margin],
      sources: [{ position: moved(source) }],
      receivers: [moved([30, 130])],
      duration: 0.16,
    });
  };
  const [result, truth] = [await shot(0, 'near'), await shot(300, 'none')];
  expect(peakOf(traceOf(truth, 0))).toBeGreaterThan(0);
  expectWithinFactor(result.error.size, relativeGap(traceOf(result, 0), traceOf(truth, 0)), 1.2);
});

test('a tolerance is judged on the measured error', async () => {
  const judged = (tolerance) => simulate({ ...SMALL, reference: 'near', tolerance });
  expect(await judged(0.03)).toMatchObject({ status: 'ok', stop: 'converged' });
  const missed = await judged(1e-5);
  expect(missed.status).toBe('not-converged');
  expect(missed.warnings[0]).toMatch(/tolerance 1e-5 was not reached/);
});

test('layers that feed the backward waves of a plate end the run', async () => {
  const { status, stop, warnings, values, arrays } = await simulate({
    ...SMALL,
    extent: [300, 80],
    top: 'free',
    bottom: 'free',
    sources: [{ type: 'force-y', position: [150, 0] }],
    duration: 20,
  });
  expect([status, stop]).toEqual(['not-converged', 'unstable']);
  expect(warnings[0]).toMatch(/energy grows .* run was ended/);
  expect(arrays.vx.shape).toEqual([values.timeSteps + 1, 1]);
});

test.each([
  [{ step: 10 }, /outside the grid’s band/],
  [{ sources: [{ position: [100, 130] }] }, /0.39 wavelengths from the bottom layer/],
  [{ maxAngle: 10 }, /made for 10°/],
  [{ shearSpeed: '2300 - y' }, /only predicted/],
  [{ right: 'free', extent: [202, 160] }, /free side lies at 205/],
  [{ extent: [2000, 160], step: 8, duration: 0.8 }, /shifts the phase/],
])('%j is warned of', async (fields, warning) => {
  expect((await simulate({ ...SMALL, ...fields })).warnings.join()).toMatch(warning);
});

test.each([
  [{ timeStep: 0.001 }, 'wave/unstable', /limit is 8.83879e-4/],
  [{ timeStep: 1e-4, courant: 0.5 }, 'experiment/unused-field', /courant/],
  [{ density: undefined }, 'medium/one-of', /density is missing/],
  [{ layers: [ROCK], density: 1 }, 'medium/one-of', /already/],
  [{ layers: [ROCK, ROCK] }, 'medium/no-thickness', /thickness/],
  [{ layers: [{ ...ROCK, shearSpeed: 4000 }] }, 'medium/shear-too-fast', /swapped/],
  [{ shearSpeed: '30*x' }, 'medium/shear-too-fast', /at \(137.5, 2.5\)/],
  [{ density: '100 - y' }, 'medium/bad-value', /-2.5 at \(2.5, 102.5\)/],
  [{ receivers: [[0, -1]] }, 'medium/outside', /outside/],
  [{ sources: [{ position: [100, 0] }] }, 'elastic/source-in-layer', /top/],
  [{ sources: [{ position: [100, 80], amplitude: 1e300 }] }, 'elastic/overflow', /amplitudes/],
  [{ sources: [{ position: [100, 80], delay: 1 }] }, 'elastic/no-source', /delays/],
  [{ step: 20 }, 'grid/too-coarse', /3.8 steps long/],
  [{ step: 1e-3 }, 'memory/over-budget', /200000 by 160000 cells/],
  [{ duration: 1e6 }, 'wave/too-long', /time steps/],
  [{ snapshots: [1] }, 'wave/late-snapshot', /after the end/],
  [{ tolerance: 0.01 }, 'elastic/not-measured', /reference/],
])('%j is refused', async (fields, code, message) => {
  const refusal = await refusalOf(() => simulate({ ...SMALL, ...fields }));
  expect(refusal.code).toBe(code);
  expect(refusal.message).toMatch(message);
});

test('a run reports its progress and can be cancelled', async () => {
  const controller = new AbortController();
  const onProgress = ({ fraction }) => fraction > 0 && controller.abort();
  const long = { ...SMALL, duration: 300 };
  expect((await simulate(long, { signal: controller.signal, onProgress })).status).toBe(
    'cancelled',
  );
});

const layer = (fields) =>
  run({ kind: 'optimal-grid', design: 'elastic', shearSpeed: 2300, ...fields });

test('the design takes the least layer that reaches a reflection, and scales it', async () => {
  const { status, values, arrays, error } = await layer({ tolerance: 2e-3 });
  expect(status).toBe('ok');
  expect((await layer({ size: values.size - 1 })).error.size).toBeGreaterThan(2e-3);
  expectWithin(arrays.primary.data[0], 2300 * 1.148373258296764, 1e-10);
  const upTo75 = arrays.reflectionP.data.subarray(0, arrays.angles.data.indexOf(75) + 1);
  expectWithin(error.size, Math.max(...upTo75), 0.01);
});

test('the design says when the grid’s floor is above the tolerance', async () => {
  const { status, values, arrays } = await layer({
    pressureSpeed: 4000,
    pointsPerWavelength: 20,
    tolerance: 1e-3,
  });
  expect(status).toBe('not-converged');
  expectWithin(values.floorError, 0.00574, 0.01);
  const row = arrays.frequencies.data.indexOf(1 / 20);
  expectWithin(arrays.reflectionS.data[row * arrays.angles.shape[0]], 0.00574, 0.01);
});

test.each([
  { shearSpeed: undefined },
  { pressureSpeed: 2000 },
  { step: 1 },
  { intervals: [[1, 2]] },
])('the design refuses %o', async (fields) => {
  expect((await refusalOf(() => layer(fields))).field).toEqual(Object.keys(fields));
});
