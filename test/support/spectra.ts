/** Matrices whose diagonals and traces are known in closed form, or from dense eigenvectors. */
import { join } from 'node:path';
import { expect } from 'vitest';
import { MatrixFile } from '../../src-main/io/matrix-file.js';
import { hermitianEigen } from '../../src-main/numerics/linalg/decompositions.js';
import { range } from './plain.js';

export const sum = (values) => values.reduce((a, b) => a + b, 0);
export const fermi = (x) => (1 - Math.tanh(x / 2)) / 2;
export const worstGap = (x, y) =>
  y.reduce((most, entry, i) => Math.max(most, Math.abs(x[i] - entry)), 0);
export const publicMatrix = (name) => join(process.env.RESOLVENT_MATRICES ?? '', name);

/** All sums of one number from each list, with the first list varying fastest. */
function sums(lists) {
  return lists.reduce((all, list) => list.flatMap((x) => all.map((y) => x + y)), [0]);
}

export function laplacianEigenvalues(size) {
  return sums(
    size.map((n) => range(n).map((k) => 4 * Math.sin((Math.PI * (k + 1)) / (2 * n + 2)) ** 2)),
  );
}

/** diag f(A) for the Dirichlet Laplacian, whose eigenvectors are products of sines. */
export function laplacianDiagonal(size, f) {
  let [values, stride] = [laplacianEigenvalues(size).map((x) => f(x)), 1];
  for (const n of size) {
    const squares = range(n + 1).map((k) => (2 / (n + 1)) * Math.sin((Math.PI * k) / (n + 1)) ** 2);
    const [from, step] = [values, stride];
    values = from.map((_, index) => {
      const i = Math.floor(index / step) % n;
      let total = 0;
      for (let j = 0; j < n; j++)
        total += squares[((i + 1) * (j + 1)) % (n + 1)] * from[index + (j - i) * step];
      return total;
    });
    stride *= n;
  }
  return values;
}

export function entropyOf(eigenvalues) {
  const trace = sum(eigenvalues);
  return -sum(eigenvalues.map((x) => (x > 1e-13 * trace ? (x / trace) * Math.log(x / trace) : 0)));
}

export function latticeEntropy(size) {
  return entropyOf(
    sums(size.map((n) => range(n).map((k) => 4 * Math.sin((Math.PI * k) / (2 * n)) ** 2))),
  );
}

/** The eigenvalues of a Hermitian `DenseMatrix`, and a function that gives diag f(A). */
export function spectrumOf(matrix) {
  const { values, vectors } = hermitianEigen(matrix);
  const [re, im] = [vectors.entries.realPart().data, vectors.entries.imaginaryPart().data];
  const diagonal = (f) => {
    const entries = new Array(matrix.rows).fill(0);
    values.forEach((value, j) => {
      const height = f(value);
      for (let i = 0, k = j * matrix.rows; i < matrix.rows; i++, k++)
        entries[i] += height * (re[k] ** 2 + im[k] ** 2);
    });
    return entries;
  };
  return { values: [...values], diagonal };
}

export async function readMatrix(path) {
  return (await MatrixFile.open(path)).read({ role: 'square', note: () => undefined });
}

/** The run is good, and its error figure covers the true error. */
export function expectScalar(result, value, truth, tolerance) {
  expect(result.status, result.warnings.join(' ')).toBe('ok');
  const error = Math.abs(value / truth - 1);
  expect(error).toBeLessThan(tolerance);
  expect(result.error.size).toBeLessThanOrEqual(tolerance);
  expect(error).toBeLessThan(
    (result.error.kind === 'estimate' ? 3 : 1) * result.error.size + 2e-13,
  );
}
