/** Novati (2004): the five problems, by ARN4 and by the guarded mode. */
import { describe, expect, test } from 'vitest';
import { generate } from '../../src-main/experiments/fields/generate.js';
import { Arn4 } from '../../src-main/numerics/evolution/arn4.js';
import { fitSignal } from '../../src-main/numerics/evolution/fitting.js';
import { Guarded } from '../../src-main/numerics/evolution/guarded.js';
import { System } from '../../src-main/numerics/evolution/problem.js';
import { bind } from '../../src-main/numerics/formula/compile.js';
import { parseFormula } from '../../src-main/numerics/formula/parse.js';
import { native } from '../../src-main/numerics/linalg/native.js';
import { Vector } from '../../src-main/numerics/linalg/vector.js';
import { evolve, flowMatrix, flowModes, harmonicResponse } from '../support/evolving.js';
import { norm, range } from '../support/plain.js';
import { expectWithin } from '../support/running.js';

// Threads only get in each other's way on vectors this short.
native.setThreads(1);

/** Drives a method step by step, for the worst error in the maximum norm over the ends of all steps. */
function everyStep({ n, flow, signal, end }, truthAt, method, localTolerance, firstStep = 1e-3) {
  const { matrix } = generate({ ...flowMatrix(n, flow), boundary: 'dirichlet' }, 1e9);
  const initial = Vector.ones(matrix.rows);
  const forcing = [
    { signal: fitSignal(bind(parseFormula(signal, ['t'])), end, []), vector: initial },
  ];
  const system = new System({ matrix, forcing }, 1e9);
  const problem = { system, initial, times: [end], memory: 1e9, localTolerance, firstStep };
  const stepper = method === 'arn4' ? new Arn4(problem, localTolerance, end) : new Guarded(problem);
  let [state, steps, worst] = [{ value: initial }, 0, 0];
  for (let time = 0; time < end; steps++) {
    const stride = stepper.step(state, time, end, () => undefined);
    [time, state] = [stride.to, stride.at(stride.to)];
    worst = Math.max(worst, ...truthAt(time).map((y, k) => Math.abs(y - state.value.data[k])));
  }
  for (const held of [stepper, system, matrix]) held.free();
  return { steps, worst, products: system.products };
}

const SINE = Math.PI / 2;
const PROBLEMS = [
  {
    n: 30,
    flow: [20, 0],
    signal: '50*sin(50*t)',
    height: 50,
    wave: { frequency: 50, phase: SINE },
    end: 1,
    epsilon: 1e-2,
    last: 21.255997132,
    steps: 612,
    guardedSteps: [92, 358],
  },
  {
    n: 30,
    flow: [0, 0],
    signal: '-exp(-t)*cos(t)',
    height: -1,
    wave: { decay: 1, frequency: 1 },
    end: 10,
    epsilon: 1e-2,
    last: 5.2877458326e-5,
    steps: 230,
    guardedSteps: [30, 1055],
  },
  {
    n: 10,
    flow: [0, 0, 0],
    signal: 'exp(-t)*sin(t)',
    height: 1,
    wave: { decay: 1, frequency: 1, phase: SINE },
    end: 10,
    epsilon: 1e-3,
    last: 2.1715117236e-5,
    steps: 135,
    guardedSteps: [9, 29],
  },
  {
    n: 10,
    flow: [0, 0, 0],
    signal: 'exp(-0.1*t)*cos(50*t)',
    height: 1,
    wave: { decay: 0.1, frequency: 50 },
    end: 5,
    epsilon: 1e-3,
    last: 0.19591954848,
    steps: 313,
    guardedSteps: [71, 502],
  },
  {
    n: 10,
    flow: [10, 5, 0],
    signal: 'exp(-5*t)',
    height: 1,
    wave: { decay: 5 },
    end: 10,
    epsilon: 1e-3,
    last: 1.56e-22,
    steps: 95,
    guardedSteps: [16, 75],
  },
].map((problem, k) => ({ ...problem, number: k + 1 }));

describe.each(PROBLEMS)('problem $number', (problem) => {
  const { number, n, flow, signal, height, wave, end, epsilon } = problem;
  const apply = flowModes(
    n,
    flow,
    range(n ** flow.length).map(() => 1),
  );
  const truthAt = (t) => apply((x) => Math.exp(-t * x) + height * harmonicResponse(x, t, wave));
  const fields = {
    matrix: flowMatrix(n, flow),
    initial: 'ones',
    forcing: [{ signal, vector: 'ones' }],
  };

  const march = (...settings) => everyStep(problem, truthAt, ...settings);

  test('auto gives the recomputed norm at the end, with all its digits', async () => {
    const { ys, status } = await evolve({ ...fields, times: end, tolerance: 1e-10 });
    expect(status).toBe('ok');
    expectWithin(norm(ys[0]), problem.last, number === 5 ? 4e-3 : 1e-9);
    expectWithin(norm(ys[0]), norm(truthAt(end)), 1e-9);
  });

  test('ARN4 takes the published steps, at five products each', () => {
    const { steps, products, worst } = march('arn4', epsilon);
    expectWithin(steps, problem.steps, number === 5 ? 0.15 : 0.05);
    expect(products).toBe(5 * (steps + 1));
    expect(worst).toBeLessThan(2 * epsilon);
  });

  test.each([0, 1])('the guarded mode keeps within twice its tolerance (%d)', (level) => {
    const tolerance = [epsilon, 1e-8][level];
    const { steps, worst } = march('guarded', tolerance);
    expect(worst).toBeLessThan(2 * tolerance);
    // These counts are of a variant with quartic signals, which gives the solution all of the tolerance.
    expect(steps).toBeLessThan(2 * problem.guardedSteps[level]);
  });

  if (number !== 3) return;
  test('the first step hardly matters', () => {
    const counts = [1e-5, 1e-3, 0.1].map(
      (first) => everyStep(problem, () => [], 'arn4', epsilon, first).steps,
    );
    for (const count of counts) expect(Math.abs(count - counts[1])).toBeLessThanOrEqual(3);
  });
});
