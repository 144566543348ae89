/** Gallopoulos and Saad (1990): forcing (Tables 2 to 4), the baselines, and stability. */
import { expect, test } from 'vitest';
import { generate } from '../../src-main/experiments/fields/generate.js';
import { stableEdge } from '../../src-main/experiments/evolve/figures.js';
import { Complex } from '../../src-main/numerics/complex.js';
import { crankNicolson, forwardEuler } from '../../src-main/numerics/evolution/classical.js';
import { fitSignal } from '../../src-main/numerics/evolution/fitting.js';
import { amplification, KrylovSteps } from '../../src-main/numerics/evolution/krylov-steps.js';
import { march } from '../../src-main/numerics/evolution/march.js';
import { System } from '../../src-main/numerics/evolution/problem.js';
import { bind } from '../../src-main/numerics/formula/compile.js';
import { parseFormula } from '../../src-main/numerics/formula/parse.js';
import { native } from '../../src-main/numerics/linalg/native.js';
import { Vector } from '../../src-main/numerics/linalg/vector.js';
import { gaussLegendre, integrate, newtonCotes } from '../../src-main/numerics/quadrature.js';
import { complete } from '../../src-main/numerics/task.js';
import { bubble, evolve, flowMatrix } from '../support/evolving.js';
import { convectionEntries, distance, multiply, norm, range } from '../support/plain.js';
import { expectWithin, expectWithinFactor } from '../support/running.js';

// Threads only get in each other's way on vectors this short.
native.setThreads(1);

const P = bubble(15, 3);
const falling = { signals: ['-1/(1 + t)^2', '1/(1 + t)'], last: 0.5 };
const waving = { signals: ['-20*pi*sin(20*pi*t)', 'cos(20*pi*t)'], last: 1 };

/** The solution is a(t)·P, so the forcing is a′·P + a·AP. */
function problemOf(gamma, { signals, last }) {
  const entries = convectionEntries([15, 15, 15], [-gamma / 32, 0, 0]);
  const vectors = [P, multiply(entries, P).map(([x]) => 256 * x)];
  return {
    matrix: flowMatrix(15, [-gamma, 0, 0]),
    forcing: signals.map((signal, k) => ({ signal, vector: vectors[k] })),
    truth: P.map((x) => last * x),
  };
}

const PROBLEMS = {
  6.2: problemOf(10, falling),
  6.3: problemOf(0, falling),
  6.4: problemOf(0, waving),
};

/** The method alone, without the reference run by which the kind measures its error. */
function runOn(name, settings, stepperOf = (problem) => new KrylovSteps(problem, settings.step)) {
  const { matrix: source, forcing: terms, truth } = PROBLEMS[name];
  const { matrix } = generate({ ...source, boundary: 'dirichlet' }, 1e9);
  const forcing = terms.map(({ signal, vector }) => ({
    signal: fitSignal(bind(parseFormula(signal, ['t'])), 1, []),
    vector: new Vector(Float64Array.from(vector)),
  }));
  const system = new System({ matrix, forcing }, 1e9);
  const initial = new Vector(Float64Array.from(P));
  const problem = { ...settings, system, initial, times: [1], memory: 1e9, maxProducts: 1e6 };
  const { values } = complete(march(problem, 'krylov', stepperOf(problem)));
  for (const held of [system, matrix]) held.free();
  return { error: distance([...values[0].data], truth), products: system.products };
}

const closed = (panels, intervals) => ({
  quadrature: 'newton-cotes',
  panels,
  nodes: intervals + 1,
});

test.each([
  [6.2, 0.2, 40, 6, 10, 6.151e-6, 1.6e-9],
  [6.2, 0.1, 40, 4, 10, 7.483e-7, 1.1e-10],
  [6.2, 0.1, 40, 3, 10, 3.011e-6, 1.1e-10],
  [6.2, 0.1, 25, 4, 10, 8.743e-7, 4.0e-7],
  [6.2, 0.05, 25, 3, 10, 7.503e-8, 6.8e-8],
  [6.2, 0.05, 15, 2, 10, 5.463e-5, 4.2e-5],
  [6.2, 0.025, 20, 1, 10, 9.015e-7, 2.4e-7],
  [6.2, 0.01, 10, 1, 10, 1.743e-6, 1.6e-6],
  [6.3, 0.2, 30, 4, 10, 6.67e-6, 1.4e-11],
  [6.3, 0.2, 20, 4, 10, 7.103e-6, 1.7e-8],
  [6.3, 0.1, 20, 3, 10, 7.956e-7, 7.7e-9],
  [6.4, 0.1, 20, 2, 10, 7.585e-6, 2.6e-9],
  [6.4, 0.1, 15, 4, 8, 1.757e-6, 4.9e-7],
  [6.4, 0.1, 10, 4, 8, 3.504e-5, 6.9e-6],
])(
  'problem %d with step %d, dimension %d and the rule %d × %d',
  (name, step, degree, panels, intervals, published, byGauss) => {
    const { error, products } = runOn(name, { step, degree, ...closed(panels, intervals) });
    expectWithin(error, published, 0.05);
    expect(products).toBe((degree + 1) * Math.round(1 / step));
    // In this row, moving the start by one rounding error moves the figure between 2.2 and 3.4e-7.
    const slack = step === 0.025 ? 0.5 : 0.05;
    expectWithin(runOn(name, { step, degree, nodes: 40 }).error, byGauss, slack);
  },
);

test.each([
  ['Euler', 6.3, 5e-4, 8.678e-7, forwardEuler],
  ['Euler', 6.4, 5e-4, 2.358e-3, forwardEuler],
  ['Euler', 6.4, 1e-4, 4.712e-4, forwardEuler],
  ['Euler', 6.4, 5e-5, 2.356e-4, forwardEuler],
  ['Crank-Nicolson', 6.3, 0.01, 1.267e-6, crankNicolson],
  ['Crank-Nicolson', 6.4, 1e-3, 8.816e-5, crankNicolson],
])('%s on problem %d with step %d is off by %d', (_, name, step, published, method) => {
  expectWithin(runOn(name, {}, ({ system }) => method(system, step)).error, published, 0.01);
});

test('two bases reach 1.5e-7, and stay stable with the trapezoidal rule', () => {
  const settings = { step: 0.1, degree: 20, approach: 'two-bases' };
  expectWithin(runOn(6.3, { ...settings, nodes: 40 }).error, 1.5e-7, 0.05);
  expect(runOn(6.3, { ...settings, ...closed(1, 1) }).error).toBeLessThan(1);
});

test.each([
  [closed(1, 1), 1e12, 2],
  [closed(1, 2), 2e7, 2],
  [{ nodes: 1 }, 1.2e-2, 1.05],
  [{ nodes: 10 }, 7.3e-7, 1.05],
  [{ nodes: 20 }, 8.0e-9, 1.05],
])('one basis with the rule %o ends %d from the solution', (rule, expected, factor) => {
  expectWithinFactor(runOn(6.3, { step: 0.1, degree: 20, ...rule }).error, expected, factor);
});

test('a basis is not grown from a midpoint where nothing drives the solution', () => {
  expect(runOn(6.4, { step: 0.2, degree: 30, nodes: 40 }).error).toBeLessThan(1e-8);
});

test.each([
  { smallExponential: 'chebyshev' },
  { smallExponential: 'pade', padeDegree: 10, step: 0.02 },
])('partial fractions stand in for the small exponential: %o', (small) => {
  const settings = { step: 0.1, degree: 12, nodes: 8, ...small };
  const exact = runOn(6.3, { ...settings, smallExponential: 'exact' }).error;
  const { error } = runOn(6.3, settings);
  expect(error).not.toBe(exact);
  expectWithin(error, exact, 0.05);
});

test('the kind reports the true error of fixed steps, and does not call a blow-up good', async () => {
  const { truth, ...fields } = PROBLEMS[6.3];
  const settings = { ...fields, initial: P, times: 1, method: 'krylov', step: 0.1, degree: 20 };
  const good = await evolve({ ...settings, ...closed(3, 10) });
  expect(good.status).toBe('ok');
  expect(good.work).toEqual({ products: 210, solves: 0, factorizations: 0 });
  expectWithin(good.error.size, 7.956e-7 / norm(truth), 0.05);
  expect((await evolve({ ...settings, ...closed(1, 1) })).status).toBe('not-converged');
});

test.each([1, 2, 7, 40])(
  'the Gauss rule of %d nodes is exact, and stable on the positive axis',
  (count) => {
    const rule = gaussLegendre(count);
    expectWithin(
      integrate(rule, (x) => x ** (2 * count - 1)),
      1 / (2 * count),
      1e-13,
    );
    for (const u of range(200).map((k) => 10 ** (k / 30 - 2)))
      expect(amplification(rule, new Complex(u)).abs()).toBeLessThanOrEqual(1);
  },
);

test('the stable regions are those of (26) and (28)', () => {
  for (const u of range(80).map((k) => 0.1 * k + 0.05))
    expect(amplification(newtonCotes(2), new Complex(u)).abs() <= 1).toBe(
      u * (1 + Math.exp(-u)) <= 4,
    );
  const edge = stableEdge(gaussLegendre(1), 50).filter(
    ({ re, im }) => re > 0.5 && re < 30 && im > 0,
  );
  const slack = (x, y) =>
    2 * Math.exp(x / 2) * (x * Math.cos(y / 2) + y * Math.sin(y / 2)) - x * x - y * y;
  expect(edge.length).toBeGreaterThan(100);
  for (const { re, im } of edge)
    expect([slack(re, im) >= 0, slack(re, im + 0.001) < 0]).toEqual([true, true]);
  expectWithin(edge.at(-1).im, Math.PI, 0.1);
});
