/** Asvadurov, Druskin and Moskow, Optimal grids for anisotropic problems. */
import { expect, test } from 'vitest';
import { run } from '../../src-main/index.js';
import { Complex } from '../../src-main/numerics/complex.js';
import { DenseMatrix } from '../../src-main/numerics/linalg/dense.js';
import { Vector } from '../../src-main/numerics/linalg/vector.js';
import { complete } from '../../src-main/numerics/task.js';
import { lebedevScheme } from '../../src-main/numerics/waves/scalar/lebedev.js';
import { blockOf, Line } from '../../src-main/numerics/waves/scalar/line.js';
import { sampler } from '../../src-main/numerics/waves/scalar/scheme.js';
import { entries } from '../support/fitting.js';
import { range } from '../support/plain.js';
import { expectWithin } from '../support/running.js';
import { block, freeSpace, gap, ricker, sampled, samples, shoot } from '../support/scalar-waves.js';

const design = (fields) => run({ kind: 'optimal-grid', design: 'half-line', ...fields });
const TENSOR = [2, 1, 2];
const [BAND, PULSE] = [60 * Math.PI, ricker(10)];

function impedance({ arrays: { primary, dual } }, z) {
  return dual.data.reduceRight(
    (beyond, width, j) => z.scale(width).add(beyond.shift(primary.data[j]).inverse()).inverse(),
    Complex.ZERO,
  );
}

/** U₁ and W₀ of the two interleaved copies, from their equations as they stand in the paper. */
function solveCopies({ arrays }, { a, c = 1, lambda, p, q }) {
  const [h, H] = [arrays.primary.data, arrays.dual.data];
  const size = 2 * h.length + 1;
  // A form is a row of coefficients of W₀, U₁, W₁, … and then a constant.
  const unit = (index) => Vector.unit(size + 1, index);
  const [U, W] = [
    (j) => (j > h.length ? Vector.zeros(size + 1) : unit(2 * j - 1)),
    (j) => unit(2 * j),
  ];
  const dU = (j) =>
    j === 0
      ? unit(size).times(-p)
      : U(j + 1)
          .minus(U(j))
          .times(1 / h[j - 1]);
  const DW = (j) =>
    j > h.length
      ? Vector.zeros(size + 1)
      : W(j)
          .minus(W(j - 1))
          .times(1 / H[j - 1]);
  const mixed = new Complex(0, -2 * a * Math.sqrt(lambda));
  const forms = range(h.length).flatMap((k) => [
    U(k + 1)
      .times(c * lambda)
      .plus(DW(k + 1), mixed)
      .minus(
        dU(k + 1)
          .minus(dU(k))
          .times(1 / H[k]),
      ),
    W(k + 1)
      .times(c * lambda)
      .plus(dU(k + 1), mixed)
      .minus(
        DW(k + 2)
          .minus(DW(k + 1))
          .times(1 / h[k]),
      ),
  ]);
  forms.push(DW(1).plus(unit(size).times(q)));
  const matrix = DenseMatrix.build(size, size, (i, j) => forms[i].at(j));
  const solution = matrix.solve(DenseMatrix.build(size, 1, (i) => forms[i].at(size).neg()));
  return { even: solution.at(0, 0), odd: solution.at(1, 0) };
}

test.each([
  [4, 2.95e-2, 3.66e-4, 2.51e-2],
  [8, 4.98e-4, 1.08e-7, 7.64e-4],
  [12, 8.55e-6, 3.17e-11, 2.39e-5],
])(
  '1: with %d points the error is the square of that on a ray',
  async (size, onRay, mild, strong) => {
    const result = await design({ band: [1, 100], size, anisotropy: 0.5 });
    expectWithin(result.error.size, mild, 0.02);
    expectWithin(
      (await design({ band: [1, 100], size, anisotropy: 0.9 })).error.size,
      strong,
      0.02,
    );
    const [b1, b2] = [-1, 1].map((sign) => new Complex(sign * Math.sqrt(0.75), -0.5));
    const [map, lambdas] = [entries(result.arrays.map), result.arrays.lambda.data];
    const rayErrors = map.map((own, k) => {
      const z = b1.mul(b1).scale(lambdas[k]);
      const delta = z.sqrt().mul(impedance(result, z));
      const excess = Complex.ONE.sub(b1.div(b2)).scale(delta.shift(-1).abs() ** 2 / (4 * delta.re));
      expect(own.mul(b1).scale(-Math.sqrt(lambdas[k])).distance(excess.shift(1))).toBeLessThan(
        2e-14,
      );
      return delta.shift(-1).abs();
    });
    expectWithin(Math.max(...rayErrors), onRay, 0.02);
    const { odd, even } = solveCopies(result, { a: 0.5, lambda: lambdas[70], p: 1, q: 1 });
    expect(odd.add(even).scale(0.5).distance(map[70])).toBeLessThan(1e-12);
  },
);

test('2: the grid of four points', async () => {
  const { arrays } = await design({ band: [1, 100], size: 4 });
  const primary = [0.072405792327, 0.203339470845, 0.493888958628, 1.877049741419];
  const dual = [0.023347500017, 0.129434726776, 0.311510673206, 0.86083181773];
  primary.forEach((step, j) => expectWithin(arrays.primary.data[j], step, 1e-9));
  dual.forEach((step, j) => expectWithin(arrays.dual.data[j], step, 1e-9));
});

const ELLIPTIC = { length: 1, anisotropy: 0.5, band: [1, 100], evaluateAt: [30] };
const WAVE = { ...ELLIPTIC, coefficient: -3, band: [-400 / 0.75, 0], evaluateAt: [100] };

test.each([
  [3, ELLIPTIC, 5.4e-5],
  [4, ELLIPTIC, 1.5e-7],
  [5, ELLIPTIC, 1.6e-10],
  [5, WAVE, 7.0e-3],
  [6, WAVE, 3.6e-5],
  [8, WAVE, 7.0e-11],
])('3: the two-sided map on %d points', async (size, fields, expected) => {
  const result = await design({ ...fields, size });
  expectWithin(result.error.size, expected, 0.1);
  expect(result.values.keptPoles).toBe(fields === WAVE ? 4 : 0);
});

test('3: the exact two-sided map', async () => {
  const [first, second] = entries((await design({ ...ELLIPTIC, size: 3 })).arrays.exactMap);
  expect(first.distance(new Complex(0.15813787, -0.09128709))).toBeLessThan(1e-8);
  expect(second.distance(new Complex(-0.00253357, 0.00108009))).toBeLessThan(1e-8);
});

test.each([1, -3, 0.25])('the two-sided map for c = %d is that of the two copies', async (c) => {
  const result = await design({ ...ELLIPTIC, coefficient: c, size: 4 });
  const map = entries(result.arrays.map);
  [0.5, -0.5].forEach((p, column) => {
    const { odd, even } = solveCopies(result, { a: 0.5, c, lambda: 30, p, q: 0.5 });
    expect(even.add(odd).distance(map[column])).toBeLessThan(1e-9);
    expect(even.sub(odd).distance(map[2 + column])).toBeLessThan(1e-9);
  });
});

function lebedev(x, y, timeStep, tensorAt = () => TENSOR) {
  const medium = range(3).map((entry) =>
    samples([x.cells, y.cells], (column) => tensorAt(column)[entry]),
  );
  return lebedevScheme(x, y, medium, timeStep);
}

const STEP = 2 / 479;
const FINE = block(STEP, 240);
const axis = (beyond) => new Line(0, STEP, [FINE, beyond]);
const QUADRANT = range(240).map((k) => -k);
/** Every other node of the quadrant, none of which is the source. */
const SPARSE = range(120).map((k) => -1 - 2 * k);

/** The first experiment: u, and the mean of both copies, in the quadrant that is always fine. */
function firstExperiment(x, y, steps) {
  const scheme = lebedev(x, y, 0.4 * STEP);
  const [nodes, cells] = scheme.parts;
  const inCells = (place) => [
    [x.first + place - 1, 0.5],
    [x.first + place, 0.5],
  ];
  const both = [nodes, { ...cells, up: inCells }];
  const read = (field) => ({
    quadrant: sampler([nodes], [QUADRANT, QUADRANT])(field),
    u: sampler([nodes], [SPARSE, SPARSE])(field).map((half) => 2 * half),
    mean: sampler(both, [SPARSE, SPARSE])(field),
  });
  return shoot(scheme, {
    source: [0, 0],
    signal: sampled(steps.at(-1), 0.4 * STEP, PULSE),
    steps,
    read,
  }).seen;
}

test('4, 5 and 6: optimal half-planes, and the all-fine run against free space', () => {
  const optimal = block(STEP, 240, BAND, 10);
  expect(optimal.steps.dual).toHaveLength(72);
  const [early, late] = firstExperiment(axis(FINE), axis(FINE), [299, 509]);
  for (const y of [axis(FINE), axis(optimal)])
    expect(gap(firstExperiment(axis(optimal), y, [299])[0].quadrant, early.quadrant)).toBeLessThan(
      1e-5,
    );
  const [first, second] = [299, 509].map((steps) =>
    SPARSE.flatMap((j) =>
      SPARSE.map((i) => freeSpace(TENSOR, PULSE, i * STEP, j * STEP, 0.4 * STEP * steps)),
    ),
  );
  expectWithin(gap(early.u, first), 0.04, 0.125);
  expectWithin(gap(late.u, second), 0.41, 0.1);
  expectWithin(gap(late.mean, second), 0.081, 0.1);
});

test('7: the field in a borehole does not feel the optimal blocks', () => {
  const step = 1 / 240;
  const even = (nodes, ...goal) => block(step, nodes, ...goal, { halves: 2 * nodes });
  const [tall, wide, optimal] = [even(240, 0, 0), even(180, 0, 0), even(180, BAND, 11)];
  expect(optimal.steps.dual).toHaveLength(57);
  const steps = [0.3, 0.8, 1.3].map((time) => Math.round(time / (0.4 * step)));
  const [fine, own] = [wide, optimal].map((side) => {
    const [x, y] = [new Line(120, step, [side, side]), new Line(0, step, [tall, tall])];
    const scheme = lebedev(x, y, 0.4 * step, (column) => (column % 121 === 0 ? TENSOR : [1, 0, 1]));
    const read = sampler([scheme.parts[0]], [range(121), range(479).map((k) => k - 239)]);
    return shoot(scheme, {
      source: [60, 0],
      signal: sampled(steps[2], 0.4 * step, PULSE),
      steps,
      read,
    }).seen;
  });
  own.forEach((field, k) => expect(gap(field, fine[k])).toBeLessThan(1e-5));
});

test.each([
  [480, 69, 34],
  [960, 68, 100],
])('8: the saving in a quadrant of %d nodes a side', (nodes, size, least) => {
  const segment = { step: 2 / (2 * nodes - 1), halves: 2 * nodes - 1, end: 'dirichlet' };
  const { steps } = complete(blockOf(segment, { wavenumber: BAND, tolerance: 1e-7 }));
  expect(steps.dual).toHaveLength(size);
  expect((nodes / steps.dual.length) ** 2).toBeGreaterThan(least);
});

test.each([0, 24 * Math.PI])('9: the largest stable time step, with the band %d', (band) => {
  const step = 2 / 191;
  const line = new Line(0, step, [block(step, 96), block(step, 96, band, 10)]);
  const largestAfter = (share) => {
    const signal = new Float64Array(500).fill(1, 0, 1);
    const scheme = lebedev(line, line, share * 0.4083 * step);
    return new Vector(shoot(scheme, { source: [-40.3, -45], signal, steps: [500] }).seen[0]).norm();
  };
  expect(largestAfter(0.999)).toBeLessThan(10);
  expect(largestAfter(1.001)).toBeGreaterThan(1e6);
});
