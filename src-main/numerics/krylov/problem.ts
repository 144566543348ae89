/** What every method for f(A)b is given, and what it returns. */
import type { Complex } from '../complex.js';
import { InputError } from '../errors.js';
import { formatBytes } from '../format.js';
import type { ScalarFunction } from '../formula/scalar-function.js';
import type { LinearMap } from '../linalg/operator.js';
import type { SparseMatrix } from '../linalg/sparse.js';
import type { Vector } from '../linalg/vector.js';
import type { FamilyName } from '../polynomial/families.js';
import type { StieltjesClass } from '../rational/zolotarev.js';
import { largest } from '../rounding.js';
import type { Enclosure, Interval } from '../spectral/enclosure.js';
import type { FaberTrace, RegionSettings } from './faber-region.js';

export interface Settings extends RegionSettings {
  readonly tolerance: number;
  readonly absoluteTolerance: number;
  /** In bytes, for the vectors and dense matrices of the method. */
  readonly memory: number;
  readonly maxProducts: number;
  /** Stop after exactly this many products, whatever the error. */
  readonly degree?: number;
  /** Lanczos: store no basis, and run the recurrence twice. */
  readonly twoPass?: boolean;
  /** Arnoldi: the most vectors that the basis holds. */
  readonly basisSize?: number;
  /** Arnoldi: whether an exponential is split into steps, as opposed to restarted. */
  readonly substeps?: boolean;
  /** Lanczos and Arnoldi on an exponential: fixed steps of this length, each of `degree`. */
  readonly step?: number;
  /** With fixed steps: what stands in for the exponential of the projected matrix. */
  readonly smallExponential?: 'exact' | 'chebyshev' | 'pade';
  readonly padeDegree?: number;
  /** Chebyshev: an interval that the user knows to hold the spectrum. */
  readonly spectrum?: Interval;
  readonly family?: FamilyName;
  /** Orthogonal series: the matrix is divided by this. */
  readonly scale?: number;
  readonly stages?: number;
  /** With it, the function is one of M⁻¹A. */
  readonly mass?: SparseMatrix;
  /** Shift-and-invert: its pole. */
  readonly pole?: Complex;
  /** Rational Krylov: a strategy, or a list that is repeated. */
  readonly poles?: 'adaptive' | 'nested' | 'optimal' | readonly Complex[];
  /** The end of the cut along which the poles lie. */
  readonly cut?: number;
  /** Adaptive poles: the points to choose from, in place of a cut. */
  readonly candidates?: readonly Complex[];
  readonly functionClass?: StieltjesClass;
  readonly maxDimension?: number;
  /** Faber: sum the series of an exponential too, as opposed to interpolating it. */
  readonly series?: boolean;
  /** Faber on an exponential: begin the recurrence anew after so many products. */
  readonly restart?: number;
}

/** For the methods that need nothing but products. */
export interface MapProblem extends Settings {
  readonly matrix: LinearMap;
  readonly enclosure: Enclosure;
  /** Not zero, of moderate size, and complex if the matrix is. */
  readonly vector: Vector;
  readonly functions: readonly ScalarFunction[];
}

export interface Problem extends MapProblem {
  readonly matrix: SparseMatrix;
}

export type Stop =
  | 'converged'
  | 'invariant-subspace'
  | 'fixed-degree'
  | 'step-limit'
  | 'rounding-floor'
  | 'stagnated'
  | 'breakdown';

export interface Action {
  readonly method: string;
  /** Why `auto` chose as it did. */
  readonly reason?: string;
  readonly stop: Stop;
  /** f(A)b for each function. */
  readonly values: readonly Vector[];
  /** The absolute error of each, in the 2-norm. */
  readonly errors: readonly number[];
  readonly errorKind: 'bound' | 'estimate';
  readonly products: number;
  readonly solves?: number;
  readonly factorizations?: number;
  readonly warnings: readonly string[];
  /** Figures particular to the method. */
  readonly numbers?: Readonly<Record<string, number>>;
  /** Of a rational Krylov method. */
  readonly space?: { readonly poles: readonly Complex[]; readonly ritzValues: readonly Complex[] };
  readonly faber?: FaberTrace;
}

export function allowedError(
  { tolerance, absoluteTolerance }: Pick<Settings, 'tolerance' | 'absoluteTolerance'>,
  norm: number,
): number {
  return Math.max(tolerance * (norm / (1 + tolerance)), absoluteTolerance);
}

export function relativeError(error: number, norm: number): number {
  if (error === 0) return 0;
  return Number.isNaN(error / norm) ? Infinity : error / norm;
}

/** By what factor the worst of the errors exceeds what is allowed. At most 1 is success. */
export function shortfall(
  settings: Pick<Settings, 'tolerance' | 'absoluteTolerance'>,
  { values, errors }: Pick<Action, 'values' | 'errors'>,
): number {
  return largest(
    values.map((value, j) => relativeError(errors[j], allowedError(settings, value.norm()))),
  );
}

/** The bytes of one vector of the iteration. */
export function vectorBytes({ vector }: MapProblem): number {
  return vector.data.byteLength;
}

/** Refuses a method that would exceed the memory budget, counting its results too. */
export function requireMemory(problem: MapProblem, method: string, bytes: number): void {
  const remedy = 'ask for fewer parameter values, or use a smaller basis or another method';
  checkBudget(method, bytes + resultBytes(problem), problem.memory, remedy);
}

export function checkBudget(method: string, needed: number, memory: number, remedy: string): void {
  if (needed <= memory) return;
  throw new InputError(
    'memory/over-budget',
    `Method ${method} would need ${formatBytes(needed)} for this problem, and the budget is ${formatBytes(memory)}. Raise the memory limit, ${remedy}.`,
    ['method'],
  );
}

/** Each result is held twice at the end, and may be complex. */
export function resultBytes({ functions, vector }: MapProblem): number {
  return 2 * 16 * vector.length * functions.length;
}

export function misfit(method: string, reason: string, remedy: string): InputError {
  return new InputError(
    'method/does-not-fit',
    `Method ${method} does not fit: ${reason}. ${remedy}`,
    ['method'],
  );
}

export function requireHermitian({ enclosure }: MapProblem, method: string): void {
  if (enclosure.isHermitian) return;
  throw misfit(
    method,
    'it needs a symmetric or Hermitian matrix, and this one is neither',
    'Use arnoldi or auto.',
  );
}

/** How many products one native call may take, so that progress and cancelling stay prompt. */
export function batchSize(matrix: SparseMatrix): number {
  const ENTRIES_PER_BATCH = 6e7;
  const MAX_BATCH = 2000;
  return Math.min(MAX_BATCH, Math.ceil(ENTRIES_PER_BATCH / (matrix.entries + 2 * matrix.rows)));
}
