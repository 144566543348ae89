/** Novati (2005), the three examples and the properties of one step, with recomputed references. */
import { describe, expect, onTestFinished, test } from 'vitest';
import { Inputs } from '../../src-main/experiments/inputs.js';
import { readFormulas } from '../../src-main/experiments/ode/formulas.js';
import { loadProblem } from '../../src-main/experiments/ode/problem.js';
import { odeSchema } from '../../src-main/experiments/ode/schema.js';
import { run } from '../../src-main/index.js';
import { StepControl } from '../../src-main/numerics/ode/control.js';
import { DormandPrince } from '../../src-main/numerics/ode/dormand-prince.js';
import { march } from '../../src-main/numerics/ode/march.js';
import { damping, ScaledHeun } from '../../src-main/numerics/ode/scaled-heun.js';
import { complete } from '../../src-main/numerics/task.js';
import { range } from '../support/plain.js';
import { expectWithin } from '../support/running.js';

const TOLERANCE = 1e-5;
const CENTRE = 112;

const heun = (options) => (system) => new ScaledHeun(system, TOLERANCE, options);

/** One run with the paper's settings, and without the verification that the kind adds. */
function once(fields, stepperFor) {
  const experiment = odeSchema.parse({ kind: 'ode', ...fields });
  const inputs = new Inputs({ directory: '.', memory: 1e9 });
  onTestFinished(() => inputs.free());
  const { system } = loadProblem(experiment, readFormulas(experiment).variables, inputs);
  const { times } = fields;
  const course = { times, landmarks: [], maxStep: times.at(-1) / 10, share: 1, maxSteps: 1e5 };
  const sizes = [];
  const observer = { record: (time, end, isAccepted) => isAccepted && sizes.push(end - time) };
  const before = system.work.evaluations;
  const result = complete(march(system, stepperFor(system), course, observer));
  expect(result.ending).toBe('finished');
  return { ...result, sizes, evaluations: system.work.evaluations - before };
}

describe.each([
  ['1a', 'y*(1 - y)', [5, 8], 0.2365916961, 6115],
  ['1b', '10*y^4*(1 - y)', [4, 7], 0.2351986082, 6118],
])('Example %s', (_, reaction, gains, centre, rivalSteps) => {
  const problem = {
    matrix: { generator: 'laplacian', size: [15, 15], scaled: true },
    reaction,
    initial: 'ones',
    times: [0.1, 10],
  };

  test('escapes the limit of stability for some first step, and is accurate', () => {
    const runs = [1e-6, 3e-6, 1e-5, 3e-5, 1e-4].map((firstStep) =>
      once(problem, heun({ gains, firstStep })),
    );
    expect(runs.some(({ steps, sizes }) => steps < 600 && Math.max(...sizes) > 0.9999)).toBe(true);
    for (const { steps, failedSteps, states, evaluations } of runs) {
      expect(steps).toBeLessThan(5000);
      expect(evaluations).toBe(7 * (steps + failedSteps));
      expect(Math.abs(states[0][CENTRE] - centre)).toBeLessThan(2e-4);
    }
  });

  test('takes Dormand-Prince the published steps', () => {
    const tolerance = { relative: TOLERANCE, absolute: TOLERANCE };
    const rival = (system) => new DormandPrince(system, new StepControl(system, tolerance));
    expectWithin(once(problem, rival).steps, rivalSteps, 0.02);
  });

  test('has the reference value under auto', async () => {
    const { arrays } = await run({ kind: 'ode', ...problem, times: 0.1, tolerance: 1e-9 });
    expect(arrays.y.data[CENTRE]).toBeCloseTo(centre, 9);
  });
});

describe('Example 2', () => {
  const problem = {
    equations: { u: 'v', v: '500*(1 - u^2)*v - u' },
    initial: { u: 2, v: 0 },
    times: [500],
  };
  const options = { grow: 1.15, shrink: 0.85, gains: [3, 6] };

  test('takes under 15,000 steps, and is accurate away from the jump', () => {
    const { steps, states } = once(problem, heun(options));
    expect(steps).toBeLessThan(15_000);
    expect(Math.abs(states[0][0] + 1.864043)).toBeLessThan(2e-2);
    expect(Math.abs(states[0][1] - 0.0015065)).toBeLessThan(2e-2);
  });

  test('fails a fifth of its attempts with the controller as printed', () => {
    const { steps, failedSteps } = once(problem, heun({ ...options, controller: 'printed' }));
    expectWithin(failedSteps / (steps + failedSteps), 0.2, 0.15);
  });
});

test('Example 3 has the published steps and plateau, and is accurate', () => {
  const points = range(225).map((k) => [k % 15, Math.floor(k / 15)]);
  const mirrored = (index) => (index > 14 ? 13 : Math.abs(index));
  const rows = points.map(([i, j]) => {
    const row = new Array(225).fill(0);
    row[15 * j + i] = 4 * 14 ** 2;
    for (const step of [-1, 1]) {
      row[15 * j + mirrored(i + step)] -= 14 ** 2;
      row[15 * mirrored(j + step) + i] -= 14 ** 2;
    }
    return row;
  });
  const peaks = (x, y) =>
    3 * (1 - x) ** 2 * Math.exp(-(x ** 2) - (y + 1) ** 2) -
    10 * (x / 5 - x ** 3 - y ** 5) * Math.exp(-(x ** 2) - y ** 2) -
    Math.exp(-((x + 1) ** 2) - y ** 2) / 3;
  const problem = {
    matrix: { rows },
    equations: { u: '1 + u^2*v - 4*u', v: '3*u - u^2*v' },
    initial: { u: points.map(([i, j]) => peaks(i / 14, j / 14)), v: 0 },
    times: [10],
  };
  const { steps, sizes, states } = once(problem, heun());
  expectWithin(steps, 4071, 0.05);
  expectWithin(sizes.sort((a, b) => a - b)[Math.floor(steps / 2)], 0.0026, 0.05);
  const errors = states[0].map((value, k) => Math.abs(value - (k < 225 ? 0.55807 : 2.561706)));
  expect(Math.max(...errors)).toBeLessThan(2e-3);
});

test.each([
  [2, 1.87555],
  [5, 1.917454],
  [10, 1.954062],
  [100, 1.995038],
])('the longest stable step for the rate and scaling %d', (rate, root) => {
  const excess = (size) => size * rate * damping(size, rate) - 2;
  expect(excess(root - 1e-6)).toBeLessThan(0);
  expect(excess(root + 1e-6)).toBeGreaterThan(0);
});

test.each([
  [1, 6.136e-8, 1.533e-8],
  [10, 3.317e-5, 8.293e-6],
  [100, 3.624e-3, 9.094e-4],
])('fixed steps with M = %d have order 2, and report their error', async (scaling, ...errors) => {
  for (const [k, steps] of [1000, 2000].entries()) {
    const { arrays, values, error } = await run({
      kind: 'ode',
      equations: { y: '-y' },
      initial: { y: 1 },
      times: 1,
      method: 'scaled-heun',
      fixedStep: 1 / steps,
      scaling,
      tolerance: 1e-8,
    });
    expect(values.steps).toBe(steps);
    expectWithin(Math.abs(arrays.y.data[0] - Math.exp(-1)), errors[k], 1e-3);
    expectWithin(error.size * arrays.y.data[0], errors[k], 0.01);
  }
});

describe('the verification', () => {
  const coupled = {
    kind: 'ode',
    equations: { u: '-5000.5*u + 4999.5*v', v: '4999.5*u - 5000.5*v' },
    initial: { u: 1, v: 0 },
    times: 2,
    method: 'scaled-heun',
  };
  const truth = Math.exp(-2) / 2;

  test('exposes a clock that the scaling has slowed', async () => {
    const result = await run({ ...coupled, stepTolerance: 1e-3 });
    const [u, v] = result.arrays.y.data;
    expect(u).toBeGreaterThan(2 * truth);
    expect([result.status, result.stop]).toEqual(['not-converged', 'verification-failed']);
    expectWithin(result.error.size, Math.hypot(u - truth, v - truth) / Math.hypot(u, v), 0.01);
    expect(result.values.leastPhi).toBeLessThan(0.1);
  });

  test('tightens the steps until the tolerance is met', async () => {
    const { status, arrays, values } = await run({ ...coupled, tolerance: 1e-3 });
    expect(status).toBe('ok');
    expect(values.runs).toBeGreaterThan(1);
    expectWithin(arrays.y.data[0], truth, 1e-3);
  });

  test('exposes a component that is frozen at every tolerance', async () => {
    const equations = { u: 'cos(40*t)', v: 't > 9' };
    const fields = { equations, initial: { u: 1, v: 0 }, times: 10, stepTolerance: 1e-7 };
    const { status, arrays } = await run({ ...coupled, ...fields });
    expect(arrays.y.data[1]).toBeLessThan(0.5);
    expect(status).toBe('not-converged');
  });
});
