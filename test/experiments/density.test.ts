import { describe, expect, test } from 'vitest';
import { run } from '../../src-main/index.js';
import { Complex } from '../../src-main/numerics/complex.js';
import { DenseMatrix } from '../../src-main/numerics/linalg/dense.js';
import { range } from '../support/plain.js';
import { expectWithin, refusalOf } from '../support/running.js';
import {
  fermi,
  laplacianDiagonal,
  laplacianEigenvalues,
  spectrumOf,
  sum,
  worstGap,
} from '../support/spectra.js';

const size = [23, 18];
const matrix = { generator: 'laplacian', size };
const density = (fields, options) => run({ kind: 'density', matrix, ...fields }, options);

function expectDensity(result, truth, tolerance = 1e-10) {
  expect(result.status, result.warnings.join(' ')).toBe('ok');
  expect(result.error).toMatchObject({ isAbsolute: true });
  expect(result.error.size).toBeLessThanOrEqual(tolerance);
  expect(worstGap(result.arrays.density.data, truth)).toBeLessThan(result.error.size + 1e-14);
}

function potentialFor(levels, kT, electrons) {
  let [low, high] = [-20, 20];
  for (let round = 0; round < 70; round++) {
    const mu = (low + high) / 2;
    if (sum(levels.map((x) => fermi((x - mu) / kT))) < electrons) low = mu;
    else high = mu;
  }
  return low;
}

test.each([
  ['auto', 3, 0.01],
  ['compressed', 4, 1e-4],
  ['compressed', 30, 5],
  ['continued-fraction', 1, 0.02],
  ['chebyshev', 0.01, 0.05],
  ['lanczos', 0.5, 0.02],
])('method %s at μ = %d and kT = %d', async (method, mu, kT) => {
  const occupation = (x) => 2 * fermi((x - mu) / kT);
  const result = await density({ method, mu, kT, spin: 2 });
  expectDensity(result, laplacianDiagonal(size, occupation));
  expectWithin(
    result.values.bandEnergy,
    sum(laplacianEigenvalues(size).map((x) => x * occupation(x))),
    1e-7,
  );
});

test('Lanczos finds every copy of a multiple eigenvalue', async () => {
  const result = await density({
    matrix: { generator: 'laplacian', size: [7, 7, 7] },
    method: 'lanczos',
    mu: 2,
    kT: 0.01,
  });
  expectDensity(
    result,
    laplacianDiagonal([7, 7, 7], (x) => fermi((x - 2) / 0.01)),
  );
});

describe('the chemical potential', () => {
  test.each([
    ['auto', 100, 0.02],
    ['auto', 0.01, 0.05],
    ['auto', 413.5, 0.01],
    ['auto', 7, 1e-3],
    ['lanczos', 20, 0.02],
  ])('by method %s for %d electrons at kT = %d', async (method, electrons, kT) => {
    const mu = potentialFor(laplacianEigenvalues(size), kT, electrons);
    const result = await density({ method, electrons, kT, tolerance: 1e-9 });
    expectDensity(
      result,
      laplacianDiagonal(size, (x) => fermi((x - mu) / kT)),
      1e-9,
    );
    expect(Math.abs(result.values.mu - mu)).toBeLessThan(result.values.muError ?? 1e-9);
    expect(result.values.muError ?? 0).toBeLessThan(kT / 10);
    expect(Math.abs(result.values.electrons - electrons)).toBeLessThan(1e-8);
  });

  test('lies in the middle of a wide gap', async () => {
    const rows = range(40).map((i) =>
      range(40).map((j) => (i === j ? 3 + (-1) ** i : -Number(Math.abs(i - j) === 1))),
    );
    const result = await density({ matrix: { rows }, electrons: 40, spin: 2, kT: 1e-3 });
    const { diagonal } = spectrumOf(DenseMatrix.build(40, 40, (i, j) => new Complex(rows[i][j])));
    expectDensity(
      result,
      diagonal((x) => 2 * Number(x < 3)),
    );
    expect(Math.abs(result.values.mu - 3)).toBeLessThan(1e-3);
  });
});

test('a complex Hermitian Hamiltonian', async () => {
  const column = [new Complex(0.3), new Complex(-1, 0.5), Complex.ZERO, new Complex(0, 0.4)];
  const entry = (i, j) => (i >= j ? (column[i - j] ?? Complex.ZERO) : entry(j, i).conj());
  const { diagonal, values } = spectrumOf(DenseMatrix.build(150, 150, entry));
  const occupation = (x) => fermi((x - 0.3) / 0.01);
  for (const method of ['auto', 'lanczos']) {
    const result = await density({
      matrix: { generator: 'toeplitz', size: 150, column: [0.3, '-1+0.5i', 0, '0.4i'] },
      method,
      mu: 0.3,
      kT: 0.01,
    });
    expectDensity(result, diagonal(occupation));
    expectWithin(result.values.bandEnergy, sum(values.map((x) => x * occupation(x))), 1e-9);
  }
});

test('an overlap matrix gives the populations of the generalized problem', async () => {
  // S = I − H/6 shares the eigenvectors of the Laplacian H.
  const overlap = { generator: 'toeplitz', size: 200, column: ['2/3', '1/6'] };
  const energy = (x) => x / (1 - x / 6);
  const fields = { matrix: { generator: 'laplacian', size: [200] }, overlap, kT: 0.05 };
  const levels = laplacianEigenvalues([200]).map(energy);
  const mu = potentialFor(levels, 0.05, 120);
  for (const given of [{ mu }, { electrons: 120 }]) {
    const result = await density({ ...fields, ...given });
    expectDensity(
      result,
      laplacianDiagonal([200], (x) => fermi((energy(x) - mu) / 0.05)),
    );
    expectWithin(
      result.values.bandEnergy,
      sum(levels.map((x) => x * fermi((x - mu) / 0.05))),
      1e-9,
    );
  }
});

test('a single state', async () => {
  const result = await density({ matrix: { rows: [[2]] }, electrons: 0.25, kT: 0.5 });
  expectDensity(result, [0.25]);
  expect(result.values.mu).toBeCloseTo(2 - 0.5 * Math.log(3), 9);
});

test('auto turns to Lanczos when a factor would not fit', async () => {
  const cube = [14, 14, 14];
  const fields = {
    matrix: { generator: 'laplacian', size: cube },
    mu: 0.15,
    kT: 0.003,
    tolerance: 1e-6,
  };
  const result = await density(fields, { memory: 4e6 });
  expect(result.method).toBe('lanczos');
  expectDensity(
    result,
    laplacianDiagonal(cube, (x) => fermi((x - 0.15) / 0.003)),
    1e-6,
  );
});

test('a tolerance below rounding is reported as missed', async () => {
  const result = await density({ mu: 3, kT: 0.01, tolerance: 1e-16 });
  expect(result).toMatchObject({ status: 'not-converged', stop: 'rounding-floor' });
  expect(result.error.size).toBeLessThan(1e-11);
});

test.each([
  [{}, 'density/mu-or-electrons'],
  [{ mu: 1, electrons: 3 }, 'density/mu-or-electrons'],
  [{ electrons: 414 }, 'density/too-many-electrons'],
  [{ mu: 1, kT: 1e-12 }, 'density/too-cold'],
  [{ mu: 1, degree: 7 }, 'experiment/invalid-field'],
  [
    {
      mu: 1,
      matrix: {
        rows: [
          [1, 2],
          [0, 1],
        ],
      },
    },
    'matrix/not-hermitian',
  ],
  [{ mu: 1, overlap: { rows: [[1]] } }, 'overlap/wrong-size'],
  [{ mu: 1, overlap: { generator: 'anderson', size } }, 'overlap/not-definite'],
])('%j is refused', async (fields, code) => {
  expect((await refusalOf(() => density({ kT: 0.1, ...fields }))).code).toBe(code);
});
