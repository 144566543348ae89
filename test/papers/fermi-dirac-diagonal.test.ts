/** Saad and Sidje (2009): the poles, Table 1, and the densities of section 6. */
import { existsSync } from 'node:fs';
import { beforeAll, describe, expect, test } from 'vitest';
import { run } from '../../src-main/index.js';
import { Complex } from '../../src-main/numerics/complex.js';
import { gridMatrix } from '../../src-main/numerics/linalg/generators.js';
import { native } from '../../src-main/numerics/linalg/native.js';
import { FermiFitter } from '../../src-main/numerics/rational/fermi.js';
import { enclose } from '../../src-main/numerics/spectral/enclosure.js';
import { Resolvents } from '../../src-main/numerics/spectral/resolvents.js';
import { complete } from '../../src-main/numerics/task.js';
import { expectWithin, refusalOf } from '../support/running.js';
import {
  fermi,
  laplacianDiagonal,
  publicMatrix,
  readMatrix,
  spectrumOf,
  sum,
  worstGap,
} from '../support/spectra.js';

const [mu, kT] = [7, 6.33327186e-3];

test('the fraction of degree 4', () => {
  const { terms } = new FermiFitter('continued-fraction', [-1, 1]).withPairs(2).fractions;
  const found = terms.flatMap(({ pole, residue }) => [pole.im, residue.re / 2]);
  expect(
    worstGap(found, [3.142466786453, -1.002338271102, 13.043193723013, -3.997661728898]),
  ).toBeLessThan(1e-11);
});

test.each([
  [1e-6, 1e2, 14, 8],
  [1e-6, 1e3, 42, 11],
  [1e-6, 1e4, 132, 15],
  [1e-6, 1e5, 416, 19],
  [1e-10, 1e2, 18, 11],
  [1e-10, 1e3, 54, 18],
  [1e-10, 1e4, 170, 24],
  [1e-10, 1e5, 537, 30],
])(
  'an error of %d up to %d takes %d plain and %d compressed pairs',
  (tolerance, reach, ...counts) => {
    ['continued-fraction', 'compressed'].forEach((scheme, k) => {
      const fitter = new FermiFitter(scheme, [-reach, reach]);
      // The fitter adds 2% to what it samples.
      expect(fitter.withPairs(counts[k]).error / 1.02).toBeLessThan(tolerance);
      expect(fitter.withPairs(counts[k] - 1).error / 1.02).toBeGreaterThan(tolerance);
    });
  },
);

test('Table 1 follows from the Carathéodory-Fejér construction', () => {
  const table = [
    [8.897701648, 16.63083899, 7.15333254e-5, 1.436536356e-4],
    [3.712681838, 13.67325588, -9.372540242e-3, -1.659031409e-2],
    [-0.6407114925, 10.74407843, 1.081135622, -0.7781250684],
    [-6.242676964, 8.37014027, 0.6007249618, -0.7563702807],
    [-9.787553309, 3.234733922, 0.9903908361, -0.3162473096],
    [-0.1052768339, 9.64788487, -1.662954347, 0.2014087582],
    [8.144083802e-7, 3.141591912, -0.9999960653, 5.974185743e-7],
  ];
  const { fractions, error } = new FermiFitter('chebyshev', [0, 1e6]).withPairs(7);
  expect(error).toBeLessThan(1e-12);
  expect(Math.abs(fractions.polynomial[0].re - 1.83e-14)).toBeLessThan(1e-14);
  for (const [re, im, residueRe, residueIm] of table) {
    const match = fractions.terms.find(({ pole }) => pole.distance(new Complex(re, im)) < 1e-3);
    expect(match.residue.scale(0.5).distance(new Complex(residueRe, residueIm))).toBeLessThan(1e-3);
  }
});

test.each([
  [1e-2, 1e-11],
  [1e-4, 1e-10],
  [1e-6, 1e-8],
])('a lattice with a zero diagonal is inverted accurately at θ = %di', (eta, allowed) => {
  const axis = { size: 20, below: -1, center: 0, above: -1 };
  const matrix = gridMatrix([axis, axis], 'dirichlet');
  const resolvents = new Resolvents(matrix, enclose(matrix), { memory: 1e9, poles: 1 });
  const fractions = {
    polynomial: [],
    terms: [{ pole: new Complex(0, eta), residue: Complex.I.neg() }],
    isRealPart: true,
  };
  const { diagonal, rounding } = complete(
    resolvents.apply(fractions, { share: 1e-11, distance: () => eta }, ''),
  );
  const truth = laplacianDiagonal([20, 20], (x) => eta / ((x - 4) ** 2 + eta ** 2));
  const error = worstGap(diagonal.data, truth);
  expect(error / Math.max(...truth)).toBeLessThan(allowed);
  expect(error).toBeLessThan(rounding.entry);
  if (eta < 1e-2) expect(resolvents.checks.pivoted).toBe(1);
  resolvents.free();
  matrix.free();
});

describe.skipIf(!existsSync(publicMatrix('Si2.mtx'))).each([
  {
    name: 'gr_30_30',
    ends: [0.0615, 11.9591],
    fraction: [0.2296255534365, 0.2296255534365],
    exact: [0.2296255534365, 0.2296255534365],
    trace: 237.9539771825,
    slack: { entry: 1e-11, trace: 1e-8 },
    fill: [54840, 16863],
    pairs: 18,
  },
  {
    name: 'Si2',
    ends: [-0.3844, 41.3813],
    fraction: [0.1645672572002, 0.01043942074141],
    exact: [0.164567257182, 0.01043941946713],
    trace: 85.0649954274,
    slack: { entry: 1e-10, trace: 1e-7 },
    fill: [468343, 155325],
    pairs: 22,
  },
])('$name', ({ name, ends, fraction, exact, trace, slack, fill, pairs }) => {
  const file = publicMatrix(`${name}.mtx`);
  const density = (fields) => run({ kind: 'density', matrix: { file }, mu, kT, ...fields });
  const corners = ({ arrays }) => [arrays.density.data[0], arrays.density.data.at(-1)];
  let [matrix, spectrum, truth] = [];
  beforeAll(async () => {
    matrix = await readMatrix(file);
    spectrum = spectrumOf(matrix.toDense());
    truth = spectrum.diagonal((x) => fermi((x - mu) / kT));
    return () => matrix.free();
  });

  test('has the published spectrum and fill', () => {
    expect([spectrum.values[0], spectrum.values.at(-1)].map((x) => Number(x.toFixed(4)))).toEqual(
      ends,
    );
    const [natural, ordered] = ['natural', 'minimum degree'].map((ordering) =>
      native.analyse(matrix.handle, ordering),
    );
    expect(2 * natural.cost().entries - matrix.rows).toBe(fill[0]);
    expectWithin(ordered.cost().entries, fill[1], 0.25);
    for (const analysis of [natural, ordered]) analysis.free();
  });

  test('the fraction of degree 200 gives the published entries, and bounds its error', async () => {
    const result = await density({ method: 'continued-fraction', degree: 200 });
    expect(result.status).toBe('ok');
    expect(worstGap(corners(result), fraction)).toBeLessThan(slack.entry);
    expect(worstGap(result.arrays.density.data, truth)).toBeLessThan(result.error.size);
  });

  test('compressed poles meet 1e-10 in every entry', async () => {
    const result = await density({});
    expect(result).toMatchObject({ status: 'ok', method: 'compressed', error: { kind: 'bound' } });
    expect(Math.abs(result.values.polePairs - pairs)).toBeLessThanOrEqual(1);
    expect(worstGap(result.arrays.density.data, truth)).toBeLessThan(result.error.size);
    expect(result.error.size).toBeLessThanOrEqual(1e-10);
    expect(worstGap([truth[0], truth.at(-1)], exact)).toBeLessThan(slack.entry);
    expect(Math.abs(result.values.electrons - trace)).toBeLessThan(slack.trace);
    expectWithin(
      result.values.bandEnergy,
      sum(spectrum.values.map((x) => x * fermi((x - mu) / kT))),
      1e-9,
    );
  });

  test('the Chebyshev scheme is refused with occupied states', async () => {
    expect((await refusalOf(() => density({ method: 'chebyshev' }))).message).toMatch(/occupied/);
  });

  test.runIf(name === 'Si2')('Lanczos needs every occupied state', async () => {
    const [short, long] = [
      await density({ method: 'lanczos', degree: 200 }),
      await density({ method: 'lanczos', degree: 600 }),
    ];
    const errors = [short, long].map(({ arrays }) => worstGap(arrays.density.data, truth));
    expect(errors[0]).toBeGreaterThan(1e-2);
    expect(short.error.size).toBeGreaterThan(errors[0]);
    expect(errors[1]).toBeLessThan(1e-9);
  });
});
