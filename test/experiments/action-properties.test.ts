/** Random problems whose answers are known, since each matrix is built from its eigenvectors. */
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { InputError } from '../../src-main/index.js';
import { add, exp, range, relativeDistance, seeded, times } from '../support/plain.js';
import { act } from '../support/running.js';

const RUNS = 25;
/** The share of rounding in the known answer, and in the entries of the matrix. */
const TRUTH_ERROR = 2e-12;

const log = ([re, im]) => [Math.log(Math.hypot(re, im)), Math.atan2(im, re)];
const power = (z, p) => exp(times([p, 0], log(z)));
const FUNCTIONS = {
  'exp(-t*z)': (z, t) => exp(times([-t, 0], z)),
  'exp(t*z/8)': (z, t) => exp(times([t / 8, 0], z)),
  'exp(-i*t*z)': (z, t) => exp(times([0, -t], z)),
  'cos(t*z)': (z, t) => times([0.5, 0], add(exp(times([0, t], z)), exp(times([0, -t], z)))),
  'sqrt(t*z)': (z, t) => power(times([t, 0], z), 0.5),
  '(t*z)^(-0.3)': (z, t) => power(times([t, 0], z), -0.3),
  'log(t*z)': (z, t) => log(times([t, 0], z)),
  '1/(1 + t*z)': (z, t) => power(add([1, 0], times([t, 0], z)), -1),
  'exp(-t*sqrt(z))': (z, t) => exp(times([-t, 0], power(z, 0.5))),
};

const SPECTRA = {
  even: (u) => 0.05 + u,
  graded: (u) => 1e-3 ** u,
  clustered: (u, k) => [0.1, 0.5, 1][k % 3] * (1 + 1e-3 * u),
  outlier: (u, k) => (k === 0 ? 1 : 0.01 + 0.02 * u),
};

const problems = fc.record({
  seed: fc.integer({ min: 1, max: 1e6 }),
  order: fc.integer({ min: 2, max: 90 }),
  shape: fc.constantFrom('symmetric', 'hermitian', 'normal', 'nonnormal'),
  spectrum: fc.constantFrom(...Object.keys(SPECTRA)),
  scale: fc.constantFrom(0.1, 1, 10),
  formula: fc.constantFrom(...Object.keys(FUNCTIONS)),
  t: fc.constantFrom(0.2, 1, 4),
  tolerance: fc.constantFrom(1e-2, 1e-4, 1e-6, 1e-8, 1e-10),
});

/** x ↦ V·diag(values)·V⁻¹·x, where V is a diagonal scaling times a reflection. */
function spectralMap({ order, shape }, random) {
  const u = range(order).map(() => [random() - 0.5, shape === 'hermitian' ? random() - 0.5 : 0]);
  const weight = -2 / u.reduce((sum, [re, im]) => sum + re ** 2 + im ** 2, 0);
  const scaling = range(order).map(() => (shape === 'nonnormal' ? 10 ** random() : 1));
  const reflect = (x) => {
    const along = x.map((entry, k) => times([u[k][0], -u[k][1]], entry)).reduce(add);
    return x.map((entry, k) => add(entry, times(times([weight, 0], along), u[k])));
  };
  const scaled = (x, exponent) => x.map((entry, k) => times([scaling[k] ** exponent, 0], entry));
  return (values, x) =>
    scaled(reflect(reflect(scaled(x, -1)).map((entry, k) => times(values[k], entry))), 1);
}

function build(problem) {
  const { seed, order, shape, spectrum, scale, formula, t, tolerance } = problem;
  const random = seeded(seed);
  const eigenvalues = range(order).map((k) => {
    const modulus = scale * SPECTRA[spectrum](random(), k);
    return times([modulus, 0], exp([0, shape === 'normal' ? random() - 0.5 : 0]));
  });
  const apply = spectralMap(problem, random);
  const columns = range(order).map((j) =>
    apply(
      eigenvalues,
      range(order).map((i) => [Number(i === j), 0]),
    ),
  );
  const isSelfAdjoint = ['symmetric', 'hermitian'].includes(shape);
  const entry = (i, j) =>
    isSelfAdjoint && i >= j ? [columns[i][j][0], i === j ? 0 : -columns[i][j][1]] : columns[j][i];
  const entries = range(order).flatMap((i) => range(order).map((j) => entry(i, j)));
  const matrix = ['hermitian', 'normal'].includes(shape)
    ? { shape: [order, order], type: 'complex128', data: entries.flat() }
    : { shape: [order, order], data: entries.map(([re]) => re) };
  const vector = range(order).map(() => random() - 0.5);
  const truth = apply(
    eigenvalues.map((z) => FUNCTIONS[formula](z, t)),
    vector.map((x) => [x, 0]),
  );
  return { fields: { matrix, vector, function: formula, parameters: { t }, tolerance }, truth };
}

test.each([
  ...['auto', 'dense', 'lanczos', 'arnoldi', 'chebyshev', 'laguerre', 'hermite', 'filtered-cr'],
  ...['faber', 'shift-invert', 'extended', 'rational'],
])('%s is within ten tolerances when it says ok, and within its bounds', async (method) => {
  let good = 0;
  const holds = fc.asyncProperty(problems, async (problem) => {
    const { fields, truth } = build(problem);
    const result = await act({ ...fields, method, maxProducts: 3000 }).catch((error) => {
      if (!(error instanceof InputError)) throw error;
    });
    if (!result) return;
    const error = relativeDistance(result.y, truth);
    if (result.error.kind === 'bound' && result.error.size < 1)
      expect(error).toBeLessThan(result.error.size + TRUTH_ERROR);
    if (result.status !== 'ok') return;
    expect(error).toBeLessThan(10 * problem.tolerance);
    good++;
  });
  await fc.assert(holds, { seed: 20, numRuns: RUNS, endOnFailure: true });
  // Refusing everything would satisfy the property too.
  expect(good).toBeGreaterThan(method === 'auto' ? 0.9 * RUNS : 0.1 * RUNS);
});
