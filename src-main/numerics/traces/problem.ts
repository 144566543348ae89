/** What every method for a trace or a diagonal is given, and what it returns. */
import type { Complex } from '../complex.js';
import type { ScalarFunction } from '../formula/scalar-function.js';
import type { Stop } from '../krylov/problem.js';
import type { SparseMatrix } from '../linalg/sparse.js';
import type { Vector } from '../linalg/vector.js';
import type { Enclosure } from '../spectral/enclosure.js';

export type ColouringName = 'greedy' | 'banded' | 'grid';
export type DistanceRule = 'checked' | 'heuristic' | 'bound';

export interface TraceSettings {
  readonly tolerance: number;
  readonly absoluteTolerance: number;
  /** In bytes. */
  readonly memory: number;
  readonly maxProducts: number;
  /** The chance that a random estimate lies within its error. */
  readonly confidence: number;
  readonly seed: number;
  /** Nodes this near to each other get different colours. */
  readonly distance?: number | DistanceRule;
  readonly colouring?: ColouringName;
  /** The sizes of the grid on which the unknowns lie, if there is one. */
  readonly gridSize?: readonly number[];
}

export interface TraceProblem extends TraceSettings {
  readonly matrix: SparseMatrix;
  readonly enclosure: Enclosure;
  readonly f: ScalarFunction;
}

/** Whether the diagonal of f(A) is real unless the spectrum reaches a cut of f. */
export function mayBeReal({ f, enclosure, matrix }: TraceProblem): boolean {
  return f.hasRealConstants && (enclosure.isHermitian || !matrix.complex);
}

export interface Work {
  products: number;
  solves: number;
  factorizations: number;
}

export function noWork(): Work {
  return { products: 0, solves: 0, factorizations: 0 };
}

export function addWork(total: Work, more: Partial<Work>): void {
  total.products += more.products ?? 0;
  total.solves += more.solves ?? 0;
  total.factorizations += more.factorizations ?? 0;
}

export interface Evidence {
  readonly method: string;
  /** Why `auto` chose as it did. */
  readonly reason?: string;
  readonly stop: Stop;
  /** Absolute, and for a diagonal in the 2-norm. */
  readonly error: number;
  readonly errorKind: 'bound' | 'estimate' | 'probabilistic';
  readonly work: Readonly<Work>;
  readonly numbers?: Readonly<Record<string, number>>;
  readonly warnings?: readonly string[];
  /** What to do if the tolerance was missed, where the stop alone does not tell. */
  readonly remedy?: string;
  /** Of a rational approximation. */
  readonly poles?: readonly Complex[];
}

export interface Trace extends Evidence {
  readonly value: Complex;
  /** Of probing: the estimate at each distance. */
  readonly passes?: readonly {
    readonly distance: number;
    readonly colours: number;
    readonly value: number;
  }[];
  /** The colour of each node in the last pass. */
  readonly colours?: Uint32Array;
  /** Of a random method: the estimate and its error as the products add up. */
  readonly running?: readonly {
    readonly products: number;
    readonly value: number;
    readonly error: number;
  }[];
  readonly eigenvalues?: Float64Array;
}

export interface Diagonal extends Evidence {
  readonly value: Vector;
}
