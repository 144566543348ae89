/** RKFIT (Berljafa and Güttel, "The RKFIT algorithm for nonlinear rational approximation", 2017). */
import { Complex } from '../complex.js';
import { qrTriangle, svd } from '../linalg/decompositions.js';
import { DenseMatrix } from '../linalg/dense.js';
import { maximumNorm, moduli, product } from '../linalg/entrywise.js';
import { Vector } from '../linalg/vector.js';
import {
  decompose,
  diagonalArgument,
  type Argument,
  type HessenbergPencil,
} from '../rational-krylov/decomposition.js';
import { INFINITY } from '../solvers/pencil.js';
import type { Progress, Task } from '../task.js';
import { Expansion, RationalBasis, rootsOfMixture } from './expansion.js';
import { isRemote, symmetrised } from './roots.js';

export const DEFAULT_ITERATIONS = 10;
/** Below this misfit, an iteration that changes it by less than `SETTLED` is near a fixed point. */
const UNDER_WAY = 0.1;
const SETTLED = 0.02;

/** One matrix F of a family, with the diagonal D that weights its misfit. */
export interface Target {
  readonly apply: (vector: Vector) => Vector;
  readonly weights?: Vector;
}

/** Makes Σ‖D(Fb − r(A)b)‖² small, where each target has an r of its own over one denominator. */
export interface RkfitProblem {
  readonly argument: Argument;
  readonly start: Vector;
  readonly targets: readonly Target[];
  /** The modulus of a typical eigenvalue of A, and of the largest. */
  readonly unit: number;
  readonly reach: number;
  /** Whether poles are kept in the left half-plane, and in conjugate pairs. */
  readonly stable?: boolean;
  readonly real?: boolean;
}

export function problemOnPoints(
  points: Vector,
  values: readonly Vector[],
  start = Vector.ones(points.length),
): RkfitProblem {
  const reach = maximumNorm(points) || 1;
  return {
    argument: diagonalArgument(points),
    start,
    targets: values
      .map((column) => column.toComplex())
      .map((column) => ({ apply: (vector) => product(column, vector) })),
    unit: moduli(points).sort()[points.length >> 1] || reach,
    reach,
  };
}

/** The best numerators over one denominator. */
export interface Iterate {
  readonly functions: readonly Expansion[];
  /** As many as the degree of the denominator, infinite ones included. */
  readonly poles: readonly Complex[];
  readonly misfit: number;
  /** For each target, ‖DFb‖ and its own absolute misfit, with b of length 1. */
  readonly shares: readonly { readonly size: number; readonly misfit: number }[];
  /** Of the map from a new denominator to the linearised misfit, descending. */
  readonly singularValues: Float64Array;
  readonly directions: DenseMatrix;
}

/** One factorization gives both the coefficients and what the numerators cannot match. */
function projected(
  { apply, weights }: Target,
  numerators: DenseMatrix,
  search: DenseMatrix,
): { coordinates: Vector; rest: DenseMatrix; size: number } {
  const columns = [...numerators.eachColumn(), ...search.eachColumn().map(apply)];
  const triangle = qrTriangle(
    DenseMatrix.fromColumns(weights ? columns.map((column) => product(column, weights)) : columns),
  );
  const split = numerators.columns;
  const right = triangle.part([0, split], [split, split + 1]);
  return {
    coordinates: triangle.block(0, split).solve(right).entries,
    rest: triangle.block(split, triangle.rows),
    size: triangle.column(split).norm(),
  };
}

export function totalSize({ shares }: Pick<Iterate, 'shares'>): number {
  return new Vector(Float64Array.from(shares, ({ size }) => size)).norm();
}

export function* fitWithPoles(
  problem: RkfitProblem,
  wanted: readonly Complex[],
  numerator: number,
  report: Progress,
): Task<Iterate> {
  const { argument, start, unit, reach } = problem;
  const extra = infinitePoles(Math.max(0, numerator - wanted.length));
  const space = yield* decompose(argument, start, [...wanted, ...extra], unit, report);
  const { vectors } = space;
  const basis = new RationalBasis(space, space.poles, reach);
  const [top, bottom] = [numerator, wanted.length].map((n) => Math.min(n, space.poles.length));
  const graded = basis.graded(top).part([0, vectors.columns], [0, top + 1]);
  const numerators = top + 1 < vectors.columns ? vectors.multiply(graded) : vectors;
  const search = new DenseMatrix(
    start.length,
    vectors.entries.view(0, start.length * (bottom + 1)),
  );
  const parts = [];
  for (const target of problem.targets) {
    yield report;
    parts.push(projected(target, numerators, search));
  }
  const shares = parts.map(({ size, rest }) => ({ size, misfit: rest.at(0, 0).abs() }));
  const stacked = DenseMatrix.stack(parts.map(({ rest }) => rest));
  const { values, right } = svd(stacked);
  return {
    functions: parts.map(
      ({ coordinates }) => new Expansion(basis, graded.apply(coordinates), [top, bottom]),
    ),
    poles: space.poles.slice(0, bottom),
    misfit: stacked.column(0).norm() / (totalSize({ shares }) || 1),
    shares,
    singularValues: values,
    directions: right,
  };
}

/** The part of the pencil that belongs to the denominator. */
export function searchPencil({ functions, poles }: Iterate): HessenbergPencil {
  const { h, k } = functions[0].basis;
  const leading = (part: DenseMatrix): DenseMatrix =>
    part.part([0, poles.length + 1], [0, poles.length]);
  return { h: leading(h), k: leading(k) };
}

/** The poles as the problem allows them. */
export function admitted(roots: readonly Complex[], problem: RkfitProblem): Complex[] {
  const poles = roots.map((root) => {
    if (isRemote(root, problem.reach)) return INFINITY;
    return problem.stable ? new Complex(-Math.abs(root.re), root.im) : root;
  });
  return problem.real ? symmetrised(poles) : poles;
}

/** The iterates of one run, for its figures and its progress. */
export class Trail {
  readonly steps: { readonly misfit: number; readonly poles: readonly Complex[] }[] = [];

  constructor(private readonly method = 'rkfit') {}

  get progress(): Progress {
    return { method: this.method, products: 0, iterations: this.steps.length };
  }
}

export interface Relocation {
  readonly poles: readonly Complex[];
  readonly numerator: number;
  readonly iterations: number;
  /** Ends the iteration early. */
  readonly isGood?: (iterate: Iterate) => boolean;
  /** Whether a misfit that has settled ends it too. */
  readonly isHasty?: boolean;
}

/** Returns the best iterate, since the misfit need not fall. */
export function* rkfit(
  problem: RkfitProblem,
  { poles, numerator, iterations, isGood, isHasty }: Relocation,
  trail = new Trail(),
): Task<Iterate> {
  let best: Iterate | undefined;
  let previous: Iterate | undefined;
  for (let iteration = 0; ; iteration++) {
    const roots: readonly Complex[] = previous
      ? rootsOfMixture(searchPencil(previous), previous.directions.column(previous.poles.length))
      : poles;
    const next = yield* fitWithPoles(problem, admitted(roots, problem), numerator, trail.progress);
    const { misfit } = next;
    yield { ...trail.progress, error: misfit };
    trail.steps.push({ misfit, poles: next.poles });
    if (isGood?.(next)) return next;
    if (!best || misfit < best.misfit) best = next;
    const hasSettled =
      iteration > 1 &&
      misfit < UNDER_WAY &&
      Math.abs(misfit / (previous?.misfit ?? 0) - 1) < SETTLED;
    if (iteration >= iterations || next.poles.length === 0 || (isHasty && hasSettled)) return best;
    previous = next;
  }
}

export function infinitePoles(count: number): Complex[] {
  return new Array<Complex>(count).fill(INFINITY);
}
