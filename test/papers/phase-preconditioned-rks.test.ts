/** Druskin, Remis, Zaslavsky and Zimmerling: phase-preconditioned rational Krylov subspaces. */
import { beforeEach, describe, expect, onTestFinished, test } from 'vitest';
import { Inputs } from '../../src-main/experiments/inputs.js';
import { loadLine } from '../../src-main/experiments/wave-reduction/line.js';
import { loadPlane } from '../../src-main/experiments/wave-reduction/plane.js';
import { reductionSchema } from '../../src-main/experiments/wave-reduction/schema.js';
import { run } from '../../src-main/index.js';
import { native } from '../../src-main/numerics/linalg/native.js';
import { complete } from '../../src-main/numerics/task.js';
import { sampled } from '../../src-main/numerics/waves/reduction/blocks.js';
import { travelTimes } from '../../src-main/numerics/waves/reduction/eikonal.js';
import { cylindricalWave } from '../../src-main/numerics/waves/reduction/hankel.js';
import { Ledger } from '../../src-main/numerics/waves/reduction/ledger.js';
import { LineSystem } from '../../src-main/numerics/waves/reduction/line.js';
import { Models } from '../../src-main/numerics/waves/reduction/models.js';
import { distance, range, relativeDistance } from '../support/plain.js';
import { expectWithin, expectWithinFactor, rowsOf } from '../support/running.js';

const MEMORY = 2e9;
const TURN = 2 * Math.PI;
const shiftsTo = (top, count) => range(count).map((j) => (top * (j + 1)) / count);

// At these sizes a second thread only takes the core from the other test files.
beforeEach(() => native.setThreads(1));

function domainOf(fields) {
  const experiment = reductionSchema.parse({ kind: 'wave-reduction', ...fields });
  const inputs = new Inputs({ directory: '.', memory: MEMORY });
  return experiment.medium
    ? loadLine(experiment, experiment.medium, inputs, MEMORY)(0)
    : loadPlane(experiment, inputs, MEMORY)();
}

function bench(survey, compression = undefined) {
  const models = new Models(survey, new Ledger(), compression);
  onTestFinished(() => [models, survey.system].forEach((held) => held.free()));
  return {
    models,
    direct: (frequency) => survey.system.solve(frequency, models.loads),
    model: (kind, top, count) => complete(models.build(kind, shiftsTo(top, count))).fieldsAt,
  };
}

/** The error of a model over all nodes and these frequencies. */
function fieldErrors(survey, frequencies) {
  const { direct, model } = bench(survey);
  const truths = frequencies.map((frequency) => direct(frequency).entries);
  return (kind, top, count) => {
    const fieldsAt = model(kind, top, count);
    const gaps = truths.map((truth, k) => fieldsAt(frequencies[k]).entries.minus(truth).norm());
    return Math.hypot(...gaps) / Math.hypot(...truths.map((truth) => truth.norm()));
  };
}

/** The 80 frequencies from 0.5 to 40, or every so-manieth of them. */
const band = (gap = 1) => range(80 / gap).map((k) => (gap * k + 1) / 2);

describe('four layers', () => {
  const LAYERS = {
    medium: { edges: [0, 3, 5, 8, 10], speeds: [1, 2, 1.5, 3] },
    cells: 1000,
    sources: [1],
  };

  test('five low shifts give the value of the transfer matrices', async () => {
    const { arrays, status, method } = await run({
      kind: 'wave-reduction',
      ...LAYERS,
      receivers: [9],
      frequencies: [20],
      shifts: shiftsTo(1.7, 5),
      compare: true,
    });
    expect([status, method, arrays.response.shape]).toEqual(['ok', 'phase', [1, 1, 1]]);
    for (const array of [arrays.directResponse, arrays.response])
      expect(distance(rowsOf(array)[0], [[0.00719557108533, -0.03293382547277]])).toBeLessThan(
        1e-10,
      );
  });

  test('the phase model becomes exact at every frequency', () => {
    const errorOf = fieldErrors(domainOf(LAYERS).survey(MEMORY), band(2));
    expect(errorOf('phase', 1.7, 2)).toBeGreaterThan(0.1);
    for (const count of [3, 5]) expect(errorOf('phase', 1.7, count)).toBeLessThan(1e-8);
  });

  test('the plain model needs the Nyquist rate', () => {
    const errorOf = fieldErrors(domainOf(LAYERS).survey(MEMORY), band());
    for (const [count, expected] of [
      [5, 1],
      [40, 0.7],
      [50, 1.7e-3],
      [60, 5.5e-7],
    ])
      expectWithinFactor(errorOf('plain', 40.3, count), expected, 3);
  });

  test('three-point differences are exact only with their own travel time', () => {
    const domain = domainOf(LAYERS);
    const errorWith = (turn) => {
      const entries = (angle) => [1 / angle - angle / 2, -1 / angle];
      const system = new LineSystem(domain.layout, MEMORY, { entries, turn });
      const splitting = function* () {
        yield { method: 'phase', products: 0 };
        return system.splitting([100]);
      };
      return fieldErrors({ ...domain.survey(MEMORY), system, splitting }, band(4))('phase', 1.7, 5);
    };
    expect(errorWith((angle) => angle)).toBeGreaterThan(1e-4);
    expect(errorWith((angle) => 2 * Math.asin(angle / 2))).toBeLessThan(1e-8);
  });
});

describe.each([
  { length: 10, gap: 2, phase: [9.9e-2, 8.2e-3], plain: [1, 7.5e-6] },
  { length: 40, gap: 8, phase: [5.9e-2, 1.3e-3], plain: [1, 0.98] },
])('a smooth line of length $length', ({ length, gap, phase, plain }) => {
  const surveyOf = () =>
    domainOf({
      medium: { speed: `1.5 + 0.5*sin(4*pi*x/${length})`, length },
      cells: 100 * length,
      sources: [length / 10],
    }).survey(MEMORY);

  test('only the plain model needs more shifts as the line grows', () => {
    const errorOf = fieldErrors(surveyOf(), band(gap));
    [4, 8].forEach((count, k) => expectWithinFactor(errorOf('phase', 4, count), phase[k], 3));
    [8, 60].forEach((count, k) => expectWithinFactor(errorOf('plain', 40.3, count), plain[k], 3));
  });

  test('the error of the transfer function has a double zero at a shift', () => {
    const survey = surveyOf();
    const { direct, model } = bench(survey);
    const fieldsAt = model('phase', 4, 2);
    const [far, near] = [2.01, 2.001].map((frequency) =>
      sampled(fieldsAt(frequency).plus(direct(frequency).times(-1)), survey.receivers).norm(),
    );
    expect(far / near).toBeGreaterThan(50);
    expect(far / near).toBeLessThan(300);
  });
});

describe('a lens under a reflecting surface', () => {
  const LENS = {
    extent: [3, 1],
    step: 0.02,
    speed: '1.5 + 0.8*y - 0.3*exp(-((x-1.5)^2 + (y-0.5)^2)/0.09)',
    bottom: 'neumann',
    sources: [0.32, 1.2, 2.72].map((x) => [x, 0]),
    absorption: 'conventional',
  };
  const CYCLES = [1.3, 2.9, 4.3, 5.9, 7.3];
  /** The larger models are evaluated at the top of the band alone, to save time. */
  const TOP = [7.3];

  /** F = BᵀQ⁻¹B, by f = ω/2π: the entries off its diagonal, as pairs. */
  function lens(fields = {}, compression = undefined) {
    const { direct, model, models } = bench(
      domainOf({ ...LENS, ...fields }).survey(MEMORY),
      compression,
    );
    const transfer = (fieldsAt) => (cycles) => {
      const all = models.loads
        .adjoint()
        .multiply(fieldsAt(TURN * cycles))
        .entries.toArray();
      return all.filter((_, k) => k % 4 !== 0).map(({ re, im }) => [re, im]);
    };
    return {
      direct: transfer(direct),
      model: (kind, top, count) => transfer(model(kind, TURN * top, count)),
    };
  }

  const truths = new Map();
  function errorOf(transfer, cycles = TOP) {
    if (truths.size === 0)
      CYCLES.map(lens().direct).forEach((truth, k) => truths.set(CYCLES[k], truth));
    return relativeDistance(
      cycles.flatMap(transfer),
      cycles.flatMap((f) => truths.get(f)),
    );
  }

  test('the direct transfer function', () => {
    expect(distance([lens().direct(4.3)[1]], [[0.00464528, 0.05039276]])).toBeLessThan(1e-7);
  });

  test.each(['conventional', 'optimal'])(
    'a uniform medium gives K₀, with %s layers',
    (absorption) => {
      const { re, im } = cylindricalWave(0, (0.88 * TURN * 1.3) / 1.5).scale(
        1 / (Math.PI * 1.5 ** 4),
      );
      const gap = relativeDistance([lens({ speed: 1.5, absorption }).direct(1.3)[0]], [[re, im]]);
      expectWithinFactor(gap, 0.0023, 1.2);
    },
  );

  test('travel times in a constant gradient', () => {
    const nodes = range(151 * 51).map((k) => [0.02 * (k % 151), 0.02 * Math.floor(k / 151)]);
    const speeds = Float64Array.from(nodes, ([, y]) => 1.5 + 0.8 * y);
    const times = travelTimes({ cells: [150, 50], step: 0.02, speeds }, [16, 0]);
    const exact = ([x, y], k) =>
      Math.acosh(1 + (0.64 * ((x - 0.32) ** 2 + y ** 2)) / (3 * speeds[k])) / 0.8;
    expectWithinFactor(
      Math.max(...nodes.map((node, k) => Math.abs(times[k] - exact(node, k)))),
      1.2e-3,
      3,
    );
  });

  test('each source with its own amplitudes, beside the plain model', () => {
    const { model, direct } = lens();
    for (const [count, expected] of [
      [2, 0.1],
      [4, 2e-2],
      [8, 1.2e-2],
      [16, 3e-3],
    ])
      expectWithinFactor(
        errorOf(model('phase', 7.5, count), count < 4 ? CYCLES : TOP),
        expected,
        3,
      );
    expect(relativeDistance(model('phase', 7.5, 8)(3.75), direct(3.75))).toBeLessThan(1e-10);
    for (const [count, expected] of [
      [4, 1.6],
      [8, 0.87],
      [16, 6.5e-3],
    ])
      expectWithinFactor(errorOf(model('plain', 7.5, count)), expected, 3);
  });

  test('twenty shared amplitudes', () => {
    expectWithinFactor(errorOf(lens({}, { rank: 20 }).model('phase', 7.5, 8)), 1e-2, 3);
  });

  test('a grid twice as coarse is better without the dispersion correction', () => {
    expectWithinFactor(errorOf(lens({ step: 0.04 }).direct), 1, 3);
    expectWithinFactor(errorOf(lens({ coarsening: 2 }).model('phase', 5, 8)), 2.8e-2, 3);
    const corrected = lens({ coarsening: 2, dispersionCorrection: true });
    expectWithinFactor(errorOf(corrected.model('phase', 5, 8)), 0.1, 3);
  });

  test('a grid four times as coarse is better with it', () => {
    const truth = lens({ step: 0.01 }).direct(8.9);
    const twoGrids = (fields) =>
      lens({ step: 0.01, coarsening: 4, ...fields }).model('phase', 7, 8);
    for (const [transfer, expected] of [
      [lens({ step: 0.04 }).direct, 1.7],
      [twoGrids({ dispersionCorrection: false }), 0.18],
      [twoGrids({}), 3.7e-2],
    ])
      expectWithinFactor(relativeDistance(transfer(8.9), truth), expected, 3);
  });

  test.each([
    [3, 20, 24],
    [6, 21, 47],
    [12, 21, 73],
  ])('%d sources have %d amplitudes and %d snapshots above 0.01', (count, ...expected) => {
    const sources = range(count).map((k) => [
      0.04 * Math.round((0.3 + (2.4 * k) / (count - 1)) / 0.04),
      0,
    ]);
    const { models } = bench(domainOf({ ...LENS, step: 0.04, sources }).survey(MEMORY));
    const { amplitudes, snapshots } = complete(models.singularValues(shiftsTo(TURN * 5, 8)));
    [amplitudes, snapshots].forEach((values, k) =>
      expectWithin(values.filter((value) => value > 0.01).length, expected[k], 0.3),
    );
  });
});
