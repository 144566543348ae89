/** Güttel and Knizhnerman (2011): the rate of the adaptive poles on z^(−1/2). */
import { describe, expect, test } from 'vitest';
import {
  add,
  exp,
  minimalStandard,
  norm,
  onLaplacian,
  range,
  relativeDistance,
  times,
} from '../support/plain.js';
import { act, expectAccurate, expectFirstReached, expectWithin } from '../support/running.js';

const ADAPTIVE = { function: 'z^(-1/2)', method: 'rational', poles: 'adaptive' };
const LEVELS = [1e-2, 1e-4, 1e-6, 1e-8, 1e-10, 1e-12];

function diagonal(size, formula, entry) {
  const truth = range(size).map((k) => entry(k + 1) ** -0.5);
  return { fields: { matrix: { generator: 'diagonal', size, formula }, vector: 'ones' }, truth };
}

function laplacian(size) {
  const vector = minimalStandard(1000);
  const truth = onLaplacian(size, (x) => x ** -0.5, vector);
  return { fields: { matrix: { generator: 'laplacian', size }, vector }, truth };
}

/** X·diag(z)·X⁻¹, where X has ones on and above the diagonal, and z fills the slit disc. */
function nonnormal() {
  const points = range(260)
    .map((k) => [Math.sqrt((k + 0.5) / 260), (k + 1) * Math.PI * (3 - Math.sqrt(5))])
    .map(([radius, angle]) => [radius * Math.cos(angle), radius * Math.sin(angle)])
    .filter(([re, im]) => (re < 0 ? Math.abs(im) : Math.hypot(re, im)) >= 0.1)
    .slice(0, 200);
  const similar = (values, v) => {
    const w = [...v];
    for (let i = 198; i >= 0; i--) w[i] -= w[i + 1];
    const scaled = w.map((x, i) => times(values[i], [x, 0]));
    return scaled.map((z, i) => add(z, scaled[i + 1] ?? [0, 0]));
  };
  const columns = range(200).map((j) =>
    similar(
      points,
      range(200).map((i) => Number(i === j)),
    ),
  );
  const rows = range(200).map((i) =>
    columns.map((column) =>
      column[i][1] === 0 ? column[i][0] : `${column[i][0]} + ${column[i][1]}i`,
    ),
  );
  const roots = points.map(([re, im]) =>
    exp([-Math.log(Math.hypot(re, im)) / 2, -Math.atan2(im, re) / 2]),
  );
  const vector = minimalStandard(200);
  return { fields: { matrix: { rows }, vector }, truth: similar(roots, vector) };
}

const A1 = diagonal(99901, '1 + (k - 1)/100', (k) => 1 + (k - 1) / 100);
const A2 = diagonal(50012, 'k <= 11 ? 1 + (k - 1)/100 : 500 + (k - 12)/100', (k) =>
  k <= 11 ? 1 + (k - 1) / 100 : 500 + (k - 12) / 100,
);

const errorOf =
  ({ fields, truth }) =>
  async (dimension) =>
    relativeDistance((await act({ ...fields, ...ADAPTIVE, degree: dimension - 1 })).y, truth);

describe.each([
  ['evenly filled', A1, 26.2921444774, [5, 10, 14, 18, 23], 2],
  ['with outliers', A2, 8.93319238117, [3, 6, 9, 11, 13, 14], 2],
  ['1-D Laplacian', laplacian([1000]), 7.6611040382, [8, 13, 18, 24, 30], 2],
  ['3-D Laplacian', laplacian([10, 10, 10]), 0.468293982678, [3, 6, 9, 11, 13], 2],
  ['nonnormal', nonnormal(), 4.97001035971, [16, 23, 30, 38], 5],
])('%s', (_, problem, size, dimensions, slack) => {
  test('stops by itself within the tolerance', async () => {
    expectWithin(norm(problem.truth), size, 1e-9);
    const result = await act({ ...problem.fields, ...ADAPTIVE, tolerance: 1e-8 });
    expectAccurate(result, [problem.truth], 1e-8);
    expect(result.arrays.ritzValues.shape[0]).toBeLessThanOrEqual(dimensions[3] + slack + 6);
  });

  test.each(dimensions.map((dimension, k) => [LEVELS[k], dimension]))(
    'reaches %d at dimension %d',
    (level, dimension) => expectFirstReached(errorOf(problem), level, dimension, slack),
  );
});

test.each([
  [A1, [-50.73064341, -340.7017833, -5.61595506, -1293.299088], [6.098e-3, 1.637e-5]],
  [A2, [-31.38270444, -778.133916, -221.7623592, -1.904745296], [1.655e-3, 5.67e-8]],
])('the first poles and errors, case %#', async (problem, poles, errors) => {
  const [first, ...rest] = (await act({ ...problem.fields, ...ADAPTIVE, degree: 5 })).arrays.poles
    .data;
  expect(Math.abs(first)).toBe(0);
  poles.forEach((pole, k) => expectWithin(rest[k], pole, 1e-6));
  expectWithin(await errorOf(problem)(5), errors[0], 0.05);
  expectWithin(await errorOf(problem)(10), errors[1], 0.05);
});
