/** Berljafa and Güttel, "The RKFIT algorithm for nonlinear rational approximation", 2017. */
import { expect, test } from 'vitest';
import { run } from '../../src-main/index.js';
import { Complex } from '../../src-main/numerics/complex.js';
import { reals } from '../../src-main/numerics/linalg/entrywise.js';
import { Vector } from '../../src-main/numerics/linalg/vector.js';
import {
  excessDegrees,
  sharedRoots,
  withShortNumerators,
} from '../../src-main/numerics/rational/rkfit-degrees.js';
import { spreadPoles } from '../../src-main/numerics/rational/methods.js';
import {
  infinitePoles,
  problemOnPoints,
  rkfit,
  totalSize,
} from '../../src-main/numerics/rational/rkfit.js';
import { complete } from '../../src-main/numerics/task.js';
import { entries, fit, logarithmic, mismatch, worst } from '../support/fitting.js';
import { distance, onLaplacian, range, sineTransform } from '../support/plain.js';
import { expectWithinFactor, rowsOf } from '../support/running.js';

/** tridiag(−1, 2, −1) of order 150 and e₁, in the basis of the eigenvectors. */
function onTridiagonal(f) {
  const angles = range(150).map((k) => (Math.PI * (k + 1)) / 151);
  const points = angles.map((angle) => 4 * Math.sin(angle / 2) ** 2);
  return problemOnPoints(reals(points), [reals(points.map(f))], reals(angles.map(Math.sin)));
}

function fitted(problem, [numerator, denominator], iterations, poles = infinitePoles(denominator)) {
  return complete(rkfit(problem, { poles, numerator, iterations }));
}

function lowered(problem, iterate, excess, iterations) {
  const [numerator, denominator] = iterate.functions[0].type.map((degree) => degree - excess);
  return fitted(
    problem,
    [numerator, denominator],
    iterations,
    sharedRoots(iterate, excess, problem.unit),
  );
}

const RATIONAL = onTridiagonal((z) => z / ((z + 1) * (z + 3) ** 2));
const ROOT = onTridiagonal((z) => Math.sqrt(z + z * z));

test('section 3.4: one relocation recovers a rational function', () => {
  expect(fitted(RATIONAL, [1, 3], 1).misfit).toBeLessThan(1e-12);
});

test('section 3.4: type (3, 9) has two degrees to spare', () => {
  expect(excessDegrees(fitted(RATIONAL, [3, 9], 1), 1e-15)).toBe(2);
});

test('section 3.4: type (8, 6) is reduced to (1, 3)', () => {
  const first = fitted(RATIONAL, [8, 6], 1);
  expect(excessDegrees(first, 1e-15)).toBe(3);
  const lower = lowered(RATIONAL, first, 3, 0);
  const poles = lower.poles.toSorted((a, b) => b.re - a.re);
  expect(worst([-1, -3, -3].map((pole, k) => poles[k].shift(-pole).abs()))).toBeLessThan(1e-4);
  expect(lower.misfit).toBeLessThan(1e-13);
  // Rounding in the poles leaves 4e-13 in the higher degrees, so 1e-13 would keep one of them.
  expect(withShortNumerators(lower, 1e-12).functions[0].type).toEqual([1, 3]);
});

test('section 3.6: type (9, 10) is reduced to (5, 6)', () => {
  const first = fitted(ROOT, [9, 10], 3);
  expect(excessDegrees(first, 1e-5)).toBe(4);
  expect(lowered(ROOT, first, 4, 1).misfit).toBeLessThanOrEqual(1e-4);
});

test('section 3.6: type (11, 6) is reduced to (9, 4), and its numerator further', () => {
  const first = fitted(ROOT, [11, 6], 3);
  expect(excessDegrees(first, 1e-5)).toBe(2);
  const { type } = withShortNumerators(lowered(ROOT, first, 2, 0), 1e-4).functions[0];
  expect([
    [5, 4],
    [6, 4],
  ]).toContainEqual(type);
});

const [NODES, TIMES] = [logarithmic(1e-6, 1e6, 500), logarithmic(0.1, 10, 41)];
const DECAYS = problemOnPoints(
  reals(NODES),
  TIMES.map((t) => reals(NODES.map((z) => Math.exp(-t * z)))),
);
const absoluteMisfit = (iterate) => iterate.misfit * totalSize(iterate) * Math.sqrt(NODES.length);

/** −0.02Δ on [−1, 1]², and a start of length 1. */
const SCALE = 0.02 * 25 ** 2;
const BUMP = range(49 * 49).map((k) => {
  const [x, y] = [k % 49, Math.floor(k / 49)].map((i) => (i + 1) / 25 - 1);
  return (1 - x * x) * (1 - y * y) * Math.exp(x);
});
const START = BUMP.map((value) => value / Math.hypot(...BUMP));
const exactAt = (t) => onLaplacian([49, 49], (z) => Math.exp(-t * SCALE * z), START);
const LAPLACIAN = { generator: 'laplacian', size: [49, 49] };

test('section 6.2: the misfit of type (11, 12)', () => {
  const misfit = absoluteMisfit(fitted(DECAYS, [11, 12], 10));
  expect(misfit).toBeGreaterThan(3e-3);
  expect(misfit).toBeLessThan(3.8e-3);
});

test('section 6.2: that fit integrates the heat equation, within its scalar error', async () => {
  const result = await fit({
    function: `exp(-t*${SCALE}*z)`,
    parameters: { t: TIMES },
    points: NODES.map((z) => z / SCALE),
    type: [11, 12],
    startPoles: 'infinite',
    matrix: LAPLACIAN,
    vector: START,
  });
  const error = worst(rowsOf(result.arrays.y).map((y, k) => distance(y, exactAt(TIMES[k]))));
  expect(error).toBeLessThan(1e-4);
  expect(error).toBeLessThan(result.values.maxErrorBetween);
});

test.each([
  [6, 1.1e-2],
  [18, 1.2e-6],
  [24, 0],
])('section 6.2: the error with %d poles', (count, expected) => {
  const { functions } = fitted(DECAYS, [count - 1, count], expected ? 10 : 20);
  const line = range(49).map((k) => 4 * SCALE * Math.sin((Math.PI * (k + 1)) / 100) ** 2);
  const spectrum = reals(line.flatMap((first) => line.map((second) => first + second)));
  const components = sineTransform(START, [49, 49]);
  const errors = functions.map((r, j) => {
    const values = r.valuesAt(spectrum);
    return Math.hypot(
      ...components.map(
        (weight, k) =>
          weight *
          values
            .at(k)
            .shift(-Math.exp(-TIMES[j] * spectrum.data[k]))
            .abs(),
      ),
    );
  });
  if (expected) expectWithinFactor(worst(errors), expected, 3);
  else expect(worst(errors)).toBeLessThan(1e-7);
});

test('section 6.2: evolve serves 41 times with one factorization for each pair of poles', async () => {
  const times = TIMES.map((t) => SCALE * t);
  const result = await run({
    kind: 'evolve',
    method: 'shared-poles',
    matrix: LAPLACIAN,
    initial: START,
    times,
    degree: 12,
  });
  expect(result).toMatchObject({ status: 'ok', values: { poles: 12 } });
  expect(result.work.factorizations).toBeLessThanOrEqual(7);
  const error = worst(rowsOf(result.arrays.y).map((y, k) => distance(y, exactAt(TIMES[k]))));
  expect(error).toBeLessThan(result.values.scalarError);
  expect(result.values.scalarError).toBeLessThan(5e-4);
});

const RESONANCES = logarithmic(0.5, 60, 20);
const POLES = RESONANCES.flatMap((w) =>
  [1, -1].map((side) => new Complex(-0.005 * w, side * w * Math.sqrt(1 - 0.005 ** 2))),
);
const FREQUENCIES = logarithmic(1e-2, 1e3, 561);

function channels(s) {
  const terms = RESONANCES.map((w, j) =>
    s.div(
      s
        .mul(s.shift(0.01 * w))
        .shift(w * w)
        .scale(j + 1),
    ),
  );
  return range(9).map((c) =>
    terms.reduce(
      (sum, term, j) =>
        sum.add(
          term.scale(
            Math.sin(((c % 3) + 1) * (j + 1)) * Math.cos((Math.floor(c / 3) + 1) * (j + 1)),
          ),
        ),
      Complex.ZERO,
    ),
  );
}

test.each(['infinite', 'spread'])(
  'nine channels from %s poles: type (50, 50) has ten to spare',
  (start) => {
    const points = FREQUENCIES.flatMap((w) => [new Complex(0, w), new Complex(0, -w)]);
    const rows = points.map(channels);
    const problem = problemOnPoints(
      Vector.of(points),
      range(9).map((c) => Vector.of(rows.map((row) => row[c]))),
    );
    const poles = start === 'spread' ? spreadPoles(Vector.of(points), 50) : infinitePoles(50);
    const first = complete(
      rkfit(problem, {
        poles,
        numerator: 50,
        iterations: 10,
        isGood: ({ misfit }) => misfit <= 1e-10,
      }),
    );
    expect(first.misfit).toBeLessThan(1e-10);
    expect(excessDegrees(first, totalSize(first) * 1e-11)).toBe(10);
    expect(mismatch(lowered(problem, first, 10, 0).poles, POLES)).toBeLessThan(1e-8);
  },
);

test('the same response as a table gives a stable real model', async () => {
  const rows = FREQUENCIES.map((w) => [
    w,
    ...channels(new Complex(0, w)).flatMap(({ re, im }) => [re, im]),
  ]);
  const result = await fit({
    response: { rows },
    type: [50, 50],
    tolerance: 1e-10,
    reduce: true,
    stable: true,
  });
  expect(result).toMatchObject({
    status: 'ok',
    method: 'rkfit',
    values: { denominatorDegree: 40 },
  });
  const poles = entries(result.arrays.poles);
  expect(mismatch(poles, POLES)).toBeLessThan(1e-8);
  expect(
    mismatch(
      poles,
      poles.map((pole) => pole.conj()),
    ),
  ).toBe(0);
});
