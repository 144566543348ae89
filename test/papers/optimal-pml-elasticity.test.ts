/** Lisitsa, on the optimal perfectly matched layer for isotropic elasticity, 2008. */
import { expect, test } from 'vitest';
import { run } from '../../src-main/index.js';
import { Complex } from '../../src-main/numerics/complex.js';
import { DenseMatrix } from '../../src-main/numerics/linalg/dense.js';
import { complete } from '../../src-main/numerics/task.js';
import { ElasticGrid } from '../../src-main/numerics/waves/elastic/grid.js';
import { elasticLayer } from '../../src-main/numerics/waves/elastic/layer.js';
import { cosineOf, reflection } from '../../src-main/numerics/waves/elastic/reflection.js';
import { simulate as march } from '../../src-main/numerics/waves/elastic/simulation.js';
import { pulse } from '../../src-main/numerics/waves/wavelet.js';
import {
  FREQUENCY,
  peakGap,
  peakOf,
  relativeGap,
  ROCK,
  simulate,
  traceOf,
} from '../support/elastic.js';
import { range } from '../support/plain.js';
import { expectWithin } from '../support/running.js';

const SPEEDS = { P: ROCK.pressureSpeed, S: ROCK.shearSpeed };
const sum = (values) => values.reduce((total, value) => total + value, 0);
const mean = (values) => sum(values) / values.length;
const timeStepFor = (step) => (0.7 * step) / (Math.SQRT2 * SPEEDS.P);

async function design(size) {
  const { arrays, values } = await run({
    kind: 'optimal-grid',
    design: 'elastic',
    shearSpeed: 1,
    size,
  });
  return { primary: [...arrays.primary.data], dual: [...arrays.dual.data], values };
}

function impedance({ primary, dual }, lambda) {
  return range(dual.length).reduceRight(
    (rest, i) => 1 / (dual[i] * lambda + 1 / (primary[i] + rest)),
    0,
  );
}

test.each([
  [2, [2.365487995263112, 52.46732773473415], [0.6180339887498947, 7.486067977499783]],
  [
    3,
    [1.653239359561106, 9.382459638953518, 222.6171432329176],
    [0.4808627161472366, 3.780563735130913, 30.5232141352186],
  ],
  [
    5,
    [1.148373258296764, 4.019019551581278, 15.11442138770956, 88.28452858074355, 2167.441887240847],
    [0.356609347906754, 2.229274743906089, 7.492603535587417, 33.90525047350573, 295.080551875105],
  ],
])('the steps for k = %d are the printed ones', async (size, primary, dual) => {
  const found = await design(size);
  expect(found.primary).toHaveLength(size);
  primary.forEach((step, i) => expectWithin(found.primary[i], step, 1e-10));
  dual.forEach((step, i) => expectWithin(found.dual[i], step, 1e-10));
});

test.each([
  [1, 0.125],
  [2, 1.8237254219e-2],
  [3, 4.2798537799e-3],
  [5, 4.3936572232e-4],
  [8, 3.0788547191e-5],
  [15, 2.8926477898e-7],
])('the error for k = %d is %d, the reciprocal of the layer’s depth', async (size, error) => {
  const { primary, values } = await design(size);
  expectWithin(1 / sum(primary), error, 1e-8);
  expectWithin(values.maxError, error, 1e-8);
});

test('the error alternates 2k + 1 times at its full height', () => {
  const all = range(30).map((k) => elasticLayer(k + 1, 1).error);
  expect(all).toEqual(all.toSorted((a, b) => b - a));
  const places = range(2001).map((j) => 1e-13 ** ((1 - j / 2000) ** 2));
  for (const size of [1, 4, 11, 20, 30]) {
    const { steps, error } = elasticLayer(size, 1);
    const [dual, primary] = [0, 1].map((parity) => steps.filter((_, k) => k % 2 === parity));
    const errors = places.map((s) => (1 / impedance({ primary, dual }, s * s) - s) / error);
    const signs = errors.filter((height) => Math.abs(height) > 0.98).map(Math.sign);
    expect(signs.filter((sign, j) => sign !== signs[j - 1])).toHaveLength(2 * size + 1);
    expect(Math.max(...errors.map(Math.abs))).toBeLessThan(1 + 1e-4);
  }
});

/** (ux, sxy) on the interface for (sxx, uy) there, from the 5k equations of the layer. */
function interfaceMap({ primary, dual }, { rho, lambda, mu, theta }) {
  const k = dual.length;
  const [ux, sxy, sxx, uy, syy] = range(5).map((field) => (i) => field * k + i);
  const [a, b] = [5 * k, 2].map((columns) => DenseMatrix.zeros(5 * k, columns));
  const put = (row, column, value) => a.set(row, column, new Complex(value));
  for (const i of range(k)) {
    const fromDual = (row, field, input) => {
      put(row, field(i), -1 / dual[i]);
      if (i > 0) put(row, field(i - 1), 1 / dual[i]);
      else b.set(row, input, new Complex(-1 / dual[i]));
    };
    const fromPrimary = (row, field, modulus) => {
      put(row, field(i), modulus / primary[i]);
      if (i + 1 < k) put(row, field(i + 1), -modulus / primary[i]);
    };
    const local = (row, own, other, weight) => {
      put(row, row, own);
      put(row, other(i), -theta * weight);
    };
    local(ux(i), rho, sxy, 1);
    fromDual(ux(i), sxx, 0);
    local(sxy(i), 1 / mu, ux, 1);
    fromDual(sxy(i), uy, 1);
    local(sxx(i), 1, uy, lambda);
    fromPrimary(sxx(i), ux, lambda + 2 * mu);
    local(syy(i), 1, uy, lambda + 2 * mu);
    fromPrimary(syy(i), ux, lambda);
    local(uy(i), rho, syy, 1);
    fromPrimary(uy(i), sxy, 1);
  }
  const solution = a.solve(b);
  return [ux(0), sxy(0)].map((row) => [0, 1].map((input) => solution.at(row, input).re));
}

test('the map on the interface splits into a P and an S part (Theorem 2.2)', async () => {
  const [grid, vp, rho, theta] = [await design(3), 1.8, 1.3, 0.4];
  const mu = rho;
  const direct = interfaceMap(grid, { rho, lambda: rho * vp * vp - 2 * mu, mu, theta });
  const [lambdaP, lambdaS] = [vp, 1].map((speed) => 1 / speed ** 2 - theta ** 2);
  const a = [1, 2 * mu * theta];
  const b = [theta, 2 * mu * theta ** 2 - rho];
  const expected = [
    [-0.42888664, -0.00872269],
    [-0.00872269, -0.97554751],
  ];
  for (const [i, j] of range(4).map((n) => [n >> 1, n % 2])) {
    const pressure = lambdaP * a[i] * a[j] * impedance(grid, lambdaP);
    const split = -(pressure + b[i] * b[j] * impedance(grid, lambdaS)) / rho;
    expect(Math.abs(split - direct[i][j])).toBeLessThan(1e-12);
    expect(split).toBeCloseTo(expected[i][j], 8);
  }
});

function percentReflected(name, size, points, angle) {
  const step = SPEEDS[name] / FREQUENCY / points;
  const grid = { step, timeStep: timeStepFor(step), frequency: FREQUENCY };
  const wave = { speed: SPEEDS[name], grid };
  return 100 * reflection(elasticLayer(size, SPEEDS.S), wave, cosineOf(angle));
}

test.each([
  ['P', [0.472, 0.153, 0.038]],
  ['S', [0.574, 0.186, 0.046]],
])('the floor of %s waves falls with the square of the step', (name, floors) => {
  [20, 35, 70].forEach((points, j) =>
    expectWithin(percentReflected(name, 15, points, 0), floors[j], 0.01),
  );
});

test.each([
  ['P', 20, [0.649, 0.233, 0.243]],
  ['S', 20, [0.382, 0.321, 0.321]],
  ['P', 70, [0.428, 0.045, 0.02]],
])('the mean reflection of %s waves at %d points falls to the floor', (name, points, means) => {
  [3, 5, 8].forEach((size, j) => {
    const found = mean(range(76).map((angle) => percentReflected(name, size, points, angle)));
    expectWithin(found, means[j], 0.03);
  });
});

/** Takes lengths in cells, and puts the stations into the middles of theirs. */
function inCells(step, cells, source, receivers = []) {
  const middle = (cell) => cell.map((index) => (index + 0.5) * step);
  return {
    step,
    extent: cells.map((count) => count * step),
    sources: [{ position: middle(source) }],
    receivers: receivers.map(middle),
  };
}

/** Only the layer under test changes its size, so that one tall run serves as the truth for all. */
function survey(rows, receiverRows, size) {
  const step = SPEEDS.P / FREQUENCY / 20;
  const [pressureSpeeds, shearSpeeds, densities] = Object.values(ROCK).map((value) =>
    new Float64Array(450 * rows).fill(value),
  );
  const other = elasticLayer(5, SPEEDS.S);
  const grid = new ElasticGrid({
    medium: { cells: [450, rows], step, pressureSpeeds, shearSpeeds, densities },
    timeStep: timeStepFor(step),
    layers: { left: other, right: other, top: other, bottom: elasticLayer(size, SPEEDS.S) },
  });
  const stations = {
    sources: [{ position: [410.5, 184.5], type: 'P', amplitude: 1, delay: 0 }],
    wavelet: pulse('ricker', FREQUENCY),
    receivers: receiverRows.flatMap((y) => range(40).map((j) => [20.5 + 10 * j, y + 0.5])),
  };
  const [vx, vy] = complete(march(grid, stations, 1000)).traces;
  return vx.map((trace, j) => Array.from(trace, (value, k) => [value, vy[j][k]]));
}

test('the paper’s survey reflects 0.82, 0.31 and 0.31 per cent with k = 3, 5 and 8', () => {
  const tall = survey(440, [112, 337], 5);
  for (const [size, percent] of [
    [3, 0.82],
    [5, 0.31],
    [8, 0.31],
  ]) {
    const shares = survey(225, [112], size).map(
      (trace, j) => peakGap(trace, tall[j]) / peakOf(tall[40 + j]),
    );
    expectWithin(100 * mean(shares), percent, 0.25);
  }
});

test.each([
  [3, [0.35, 0.57]],
  [5, [0.24, 0.32]],
  [8, [0.21, 0.24]],
])('with k = %d a corner reflects little more than a side', async (size, percents) => {
  const receivers = [40, 70].map((y) => [70, y]);
  const box = inCells(SPEEDS.S / FREQUENCY / 20, [80, 80], [40, 40], receivers);
  const result = await simulate({ ...box, size, duration: 7 / 30, reference: 'far' });
  const larger = { arrays: { vx: result.arrays.referenceVx, vy: result.arrays.referenceVy } };
  percents.forEach((percent, j) =>
    expectWithin(100 * relativeGap(traceOf(result, j), traceOf(larger, j)), percent, 0.25),
  );
});

test.each([
  [20, 1.1],
  [40, 0.33],
])('at %d points a Rayleigh wave is reflected by %d per cent', async (points, percent) => {
  const wavelength = SPEEDS.S / FREQUENCY;
  const surface = async (width) => {
    const result = await simulate({
      extent: [width * wavelength, 3 * wavelength],
      step: wavelength / points,
      top: 'free',
      sources: [{ position: [wavelength, 0.1 * wavelength] }],
      receivers: [[4 * wavelength, 0]],
      size: 8,
      duration: 0.33,
    });
    return traceOf(result, 0);
  };
  expectWithin(100 * relativeGap(await surface(6), await surface(13)), percent, 0.3);
});

/** The paper reports late growth. With these corners and this surface there is none. */
function expectNoGrowth({ status, arrays }, left) {
  const kinetic = [...arrays.kineticEnergy.data];
  const fifths = range(5).map((j) =>
    Math.max(...kinetic.slice((j * kinetic.length) / 5, ((j + 1) * kinetic.length) / 5)),
  );
  expect(status).toBe('ok');
  expect(fifths).toEqual(fifths.toSorted((a, b) => b - a));
  expect(kinetic.at(-1) / fifths[0]).toBeLessThan(left);
}

const AT_THE_LIMIT = { top: 'free', size: 3, courant: 1 };

// A quarter of the paper's square, in cells of the same size.
test('at the limit of the time step, the energy does not grow in 5 s', async () => {
  const box = inCells(1000 / 261, [131, 131], [65, 65]);
  expectNoGrowth(await simulate({ ...box, ...AT_THE_LIMIT, duration: 5 }), 1e-15);
});

test('nor does it in 15 s in three layers', async () => {
  const thickness = (30 * 1000) / 261;
  const layers = [
    { thickness, pressureSpeed: 2000, shearSpeed: 1300, density: 2000 },
    { thickness, ...ROCK },
    { pressureSpeed: 3200, shearSpeed: 2000, density: 3000 },
  ];
  const box = inCells(1000 / 261, [90, 90], [45, 9]);
  expectNoGrowth(await simulate({ ...box, ...AT_THE_LIMIT, layers, duration: 15 }), 1e-14);
});
