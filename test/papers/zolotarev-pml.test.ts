/** Druskin, Güttel and Knizhnerman, "Near-optimal perfectly matched layers for indefinite Helmholtz problems", 2016. */
import { expect, test } from 'vitest';
import { Complex } from '../../src-main/numerics/complex.js';
import { DenseMatrix } from '../../src-main/numerics/linalg/dense.js';
import { maximumNorm } from '../../src-main/numerics/linalg/entrywise.js';
import { Vector } from '../../src-main/numerics/linalg/vector.js';
import { absorbing, intervalsAlong } from '../../src-main/numerics/waves/endings.js';
import { Lattice, lineOf } from '../../src-main/numerics/waves/lattice.js';
import { solveSystem } from '../../src-main/numerics/solvers/system.js';
import { complete } from '../../src-main/numerics/task.js';
import { layerRate } from '../../src-main/numerics/waves/zolotarev-layer.js';
import {
  design,
  endlessStrip,
  entries,
  expectNear,
  gridAdmittance,
  logarithmic,
  worst,
} from '../support/fitting.js';
import { range } from '../support/plain.js';
import { expectWithin, expectWithinFactor } from '../support/running.js';

const K = [
  [-1e3, -1],
  [1, 1e4],
];

test('table 2.1: the rates', () => {
  const rates = [[K[0]], [K[1]], K].map((intervals) => layerRate({ intervals, step: 0 }));
  [0.360738, 0.43883, 0.634065].forEach((rate, k) => expectWithin(rates[k], rate, 1e-5));
});

test.each([
  [6, 3, 1.22e-1, 3.4153e-1, 5.52e-1],
  [12, 5, 8.41e-3, 2.4736e-2, 2.85e-2],
  [18, 8, 5.49e-4, 1.1477e-3, 1.83e-3],
  [24, 11, 3.57e-5, 8.9524e-5, 1.19e-4],
  [36, 16, 1.51e-7, 3.2895e-7, 5.02e-7],
  [48, 21, 6.36e-10, 2.0095e-9, 2.12e-9],
  [60, 27, 2.69e-12, 6.28e-12, 8.94e-12],
])('table 2.1: m = %d', async (m, split, lower, error, upper) => {
  const { status, values } = await design({ intervals: K, size: m / 2 });
  expect([status, values.travellingNodes]).toEqual(['ok', split]);
  expectWithin(values.lowerBound, lower, 0.01);
  expectWithin(values.upperBound, upper, 0.01);
  expectWithin(values.maxError, error, m === 60 ? 0.05 : 0.01);
});

test('example 3.1: the steps', async () => {
  const both = await design({ intervals: K, size: 9 });
  expectNear(entries(both.arrays.dual)[0], [0.0034738182, -0.0010876574], 1e-7);
  expectNear(entries(both.arrays.primary)[8], [1.1479869409, -1.1367342161], 1e-7);
  const { arrays, error } = await design({ intervals: [K[1]], size: 5 });
  expectNear(entries(arrays.dual)[0], [0.0038143653], 1e-7);
  expectNear(entries(arrays.primary)[4], [1.9717595372], 1e-7);
  expectWithin(error.size, 1.0599e-3, 0.01);
});

test('near the shortest wave of the grid, the conversion takes more digits', async () => {
  const result = await design({
    intervals: [
      [-3.9, -0.1],
      [0.1, 8],
    ],
    step: 1,
    size: 20,
  });
  expect(result.values.digits).toBe(50);
  const points = [...logarithmic(0.1, 3.9, 500).map((z) => -z), ...logarithmic(0.1, 8, 500)];
  const errors = points.map((z) =>
    new Complex(z + (z * z) / 4).sqrt().div(gridAdmittance(result, z)).shift(-1).abs(),
  );
  expectWithin(worst(errors), 9.9e-11, 0.05);
});

const STRIP = { cells: 512, step: Math.PI / 512, waveNumber: 50, source: [511, 50], amplitude: 10 };
const INTERVALS = intervalsAlong({
  step: STRIP.step,
  squares: new Float64Array(513).fill(2500),
  ends: ['dirichlet', 'dirichlet'],
});

test('section 6.1: the spectrum and the rates', () => {
  [-2499, -19.5477, 79.8436, 103741.96].forEach((end, k) =>
    expectWithin(INTERVALS.flat()[k], end, 1e-5),
  );
  expectWithin(layerRate({ intervals: INTERVALS, step: 0 }), 0.5701, 1e-3);
  expectWithin(layerRate({ intervals: INTERVALS, step: STRIP.step }), 0.5577, 1e-3);
});

/** The strip separates, so each sine mode is one tridiagonal system on the lattice's own line. */
function stripModes(m, cells) {
  const { step, source, amplitude } = STRIP;
  const layer = absorbing({ intervals: INTERVALS, step }, { size: m / 2 });
  const { widths, links, offset } = lineOf(cells, step, [layer, layer]);
  const centre = source[0] + offset;
  return range(511).map((k) => {
    const angle = (Math.PI * (k + 1)) / 512;
    const z = (2 * Math.sin(angle / 2)) ** 2 / step ** 2 - 2500;
    const own = (i) =>
      widths[i]
        .scale(z)
        .add(links[i])
        .add(links[i + 1]);
    const ratios = new Array(widths.length + 1).fill(Complex.ZERO);
    for (let i = 0; i < centre; i++)
      ratios[i] = links[i + 1].div(own(i).sub(links[i].mul(ratios[i - 1] ?? Complex.ZERO)));
    for (let i = widths.length - 1; i > centre; i--)
      ratios[i] = links[i].div(own(i).sub(links[i + 1].mul(ratios[i + 1])));
    const pivot = own(centre)
      .sub(links[centre].mul(ratios[centre - 1]))
      .sub(links[centre + 1].mul(ratios[centre + 1]));
    const values = [];
    values[centre] = pivot
      .inverse()
      .scale((-2 * amplitude * Math.sin(angle * source[1])) / Math.PI);
    values[centre + 1] = values[centre].mul(ratios[centre + 1]);
    for (let i = centre - 1; i >= offset; i--) values[i] = values[i + 1].mul(ratios[i]);
    return values.slice(offset);
  });
}

const SINES = DenseMatrix.build(
  511,
  511,
  (j, k) => new Complex(Math.sin((Math.PI * (j + 1) * (k + 1)) / 512)),
);
const fieldOf = (modes) => SINES.multiply(DenseMatrix.build(511, 513, (k, i) => modes[k][i]));
const gapOf = (field, truth) => maximumNorm(field.minus(truth)) / maximumNorm(truth);

test.each([
  [8, 4.72e-3],
  [12, 8.14e-4],
  [16, 6.6e-5],
  [20, 5.05e-6],
  [24, 3.96e-7],
  [28, 3.32e-8],
  [32, 8.2e-9],
  [36, 6.19e-10],
])('section 6.1: strips of two lengths, m = %d', (m, expected) => {
  const [short, long] = [512, 1024].map((cells) => fieldOf(stripModes(m, cells)).entries);
  expectWithin(gapOf(short, long), expected, 0.1);
});

test.each([
  [12, 9.92e-4],
  [20, 5.55e-6],
  [36, 6.09e-10],
])('section 6.1: against the endless lattice, m = %d', (m, expected) => {
  const { modes } = endlessStrip(STRIP);
  const exact = fieldOf(
    modes.map(({ weight, ratio }) =>
      range(513).map((i) => weight.mul(ratio.pow(new Complex(Math.abs(i - 511))))),
    ),
  );
  const field = fieldOf(stripModes(m, 512));
  expectWithin(gapOf(field.entries, exact.entries), expected, 0.1);
  if (m === 36) expectNear(field.at(49, 511), [-4.2973127023, 2.4898459107], 1e-7);
});

const OPEN = {
  intervals: [
    [-1.44e4, -242],
    [482, 6.26e5],
  ],
  step: 1 / 400,
};

test('section 6.2: the rates', () => {
  expectWithin(layerRate({ ...OPEN, step: 0 }), 0.556, 1e-3);
  expectWithin(layerRate(OPEN), 0.542, 1e-3);
});

/** The field on [0.1, 0.9]², from the square that leaves out this many steps on each side. */
function openField(m, margin) {
  const layer = absorbing(OPEN, { size: m / 2 });
  const cells = 400 - 2 * margin;
  const line = lineOf(cells, OPEN.step, [layer, layer]);
  const lattice = new Lattice(line, line);
  const squares = new Float64Array((cells + 1) ** 2).map((_, k) => {
    const row = Math.floor(k / (cells + 1)) + margin;
    return row >= 102 && row <= 176 ? 2 * 120 ** 2 : 120 ** 2;
  });
  const matrix = lattice.matrix(squares);
  const source = Vector.unit(lattice.order, lattice.indexOf(120 - margin, 280 - margin));
  const { x } = complete(
    solveSystem(matrix, source, { method: 'direct', tolerance: 1e-8, memory: 4e9 }),
  );
  matrix.free();
  return Vector.build(321 ** 2, (k) =>
    x.at(lattice.indexOf((k % 321) + 40 - margin, Math.floor(k / 321) + 40 - margin)),
  );
}

test.each([
  [14, 7.6e-5],
  [18, 4.6e-6],
  [22, 1.1e-6],
  [26, 6.9e-8],
])('section 6.2: four layers around a slow band, m = %d', (m, expected) => {
  expectWithinFactor(gapOf(openField(m, 40), openField(m, 0)), expected, 2);
});
