/** Ill-posed test problems, as defined in Hansen's Regularization Tools, and Franke's surface. */
import { fullMatrix } from '../linalg/generators.js';
import type { SparseMatrix } from '../linalg/sparse.js';
import { Vector } from '../linalg/vector.js';
import { uniformSequence } from '../random.js';

export interface TestProblem {
  readonly matrix: SparseMatrix;
  readonly solution?: Vector;
  readonly rightSide?: Vector;
  /** The function that a solution stands for, on the unit square. */
  readonly surface?: (solution: Vector, x: number, y: number) => number;
}

function sampled(order: number, entry: (index: number) => number): Vector {
  return new Vector(Float64Array.from({ length: order }, (_, index) => entry(index)));
}

/** The right side is summed with compensation: regularization magnifies every rounding in it. */
function withSolution(
  order: number,
  entry: (row: number, column: number) => number,
  unknown: (index: number) => number,
): TestProblem {
  const solution = sampled(order, unknown);
  const rowSum = (row: number): number => {
    let [sum, lost] = [0, 0];
    solution.data.forEach((x, column) => {
      const term = entry(row, column) * x - lost;
      const next = sum + term;
      lost = next - sum - term;
      sum = next;
    });
    return sum;
  };
  return { matrix: fullMatrix(order, entry), solution, rightSide: sampled(order, rowSum) };
}

function gravity(n: number): TestProblem {
  const DEPTH = 0.25;
  const t = (i: number): number => (i + 0.5) / n;
  return withSolution(
    n,
    (i, j) => (DEPTH / n) * (DEPTH ** 2 + (t(i) - t(j)) ** 2) ** -1.5,
    (i) => Math.sin(Math.PI * t(i)) + Math.sin(2 * Math.PI * t(i)) / 2,
  );
}

function foxgood(n: number): TestProblem {
  const t = (i: number): number => (i + 0.5) / n;
  return withSolution(n, (i, j) => Math.sqrt(t(i) ** 2 + t(j) ** 2) / n, t);
}

function shaw(n: number): TestProblem {
  const h = Math.PI / n;
  const t = (i: number): number => (i + 0.5 - n / 2) * h;
  const entry = (i: number, j: number): number => {
    const u = Math.PI * (Math.sin(t(i)) + Math.sin(t(j)));
    return h * ((Math.cos(t(i)) + Math.cos(t(j))) * (u === 0 ? 1 : Math.sin(u) / u)) ** 2;
  };
  return withSolution(
    n,
    entry,
    (i) => 2 * Math.exp(-6 * (t(i) - 0.8) ** 2) + Math.exp(-2 * (t(i) + 0.5) ** 2),
  );
}

/** The kernel exp(s·cos t), integrated exactly in s and by Simpson's rule in t. */
function baart(n: number): TestProblem {
  const [p, q] = [Math.PI / (2 * n), Math.PI / n];
  const strip = (i: number, j: number): number => {
    const c = Math.cos(j * q);
    return (Math.exp(i * p * c) * Math.expm1(p * c)) / c;
  };
  return withSolution(
    n,
    (i, j) => (strip(i, j) + 4 * strip(i, j + 0.5) + strip(i, j + 1)) / (3 * Math.SQRT2),
    (j) => (Math.cos(j * q) - Math.cos((j + 1) * q)) / Math.sqrt(q),
  );
}

function frankeFunction(x: number, y: number): number {
  const [u, v] = [9 * x, 9 * y];
  return (
    0.75 * Math.exp(-((u - 2) ** 2 + (v - 2) ** 2) / 4) +
    0.75 * Math.exp(-((u + 1) ** 2) / 49 - (v + 1) / 10) +
    0.5 * Math.exp(-((u - 7) ** 2 + (v - 3) ** 2) / 4) -
    0.2 * Math.exp(-((u - 4) ** 2) - (v - 7) ** 2)
  );
}

/** Interpolation by Gaussians on a grid of `side` × `side` points. */
function franke(side: number): TestProblem {
  const pointOf = (k: number): [number, number] => [
    (k % side) / (side - 1),
    Math.floor(k / side) / (side - 1),
  ];
  const gaussian = (k: number, x: number, y: number): number => {
    const [u, v] = pointOf(k);
    return Math.exp(-((u - x) ** 2 + (v - y) ** 2));
  };
  return {
    matrix: fullMatrix(side ** 2, (i, j) => gaussian(i, ...pointOf(j))),
    rightSide: sampled(side ** 2, (k) => frankeFunction(...pointOf(k))),
    surface: (weights, x, y) =>
      weights.realPart().data.reduce((sum, weight, k) => sum + weight * gaussian(k, x, y), 0),
  };
}

export const TEST_PROBLEMS = { gravity, foxgood, shaw, baart, franke };

/** Adds Gaussian noise whose norm is `level` times that of the vector. */
export function withNoise(vector: Vector, level: number, seed: number): Vector {
  const next = uniformSequence(seed);
  const gaussian = (): number => Math.sqrt(-2 * Math.log(next())) * Math.cos(2 * Math.PI * next());
  const noise = new Vector(vector.data.map(gaussian), vector.complex);
  return vector.plus(noise.times((level * vector.norm()) / noise.norm()));
}
