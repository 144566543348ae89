/** The addon built from `native/src/bindings`. Complex numbers cross as pairs of doubles. */
import { createRequire } from 'node:module';

type Doubles = Float64Array;

export type InstructionSet = 'portable' | 'avx2' | 'avx512';

export interface CompressedRows {
  readonly starts: Uint32Array;
  readonly columns: Uint32Array;
  readonly values: Doubles;
}

export interface SparseHandle {
  shape(): { rows: number; columns: number; entries: number; complex: boolean };
  compressedRows(): CompressedRows;
  multiply(complex: boolean, count: number, x: Doubles, y: Doubles): void;
  adjoint(): SparseHandle;
  plus(re: number, im: number, other: SparseHandle): SparseHandle;
  times(other: SparseHandle): SparseHandle;
  enclose(): {
    real: [number, number];
    imaginary: [number, number];
    normOne: number;
    normInfinity: number;
    isDiagonal: boolean;
  };
  free(): void;
}

export interface RecurrenceHandle {
  advance(coefficients: Doubles, weights: Doubles): Doubles;
  advanceLanczos(steps: number, breakdown: number, weights: Doubles): Doubles;
  combine(coefficients: Doubles, out: Doubles): void;
  forget(): void;
  sumNorms(): Doubles;
  readSum(sum: number, out: Doubles, stride: number, offset: number): void;
  free(): void;
}

export interface BasisHandle {
  append(vector: Doubles): Doubles;
  appendProduct(matrix: SparseHandle): Doubles;
  combine(coefficients: Doubles, out: Doubles): void;
  project(x: Doubles): Doubles;
  read(index: number, out: Doubles): void;
  dropLast(): void;
  clear(): void;
  keepLast(): void;
  free(): void;
}

/** Of a real LDLᵀ: its operations, the numbers that it stores, and those that it needs meanwhile. */
export interface FactorCost {
  readonly flops: number;
  readonly stored: number;
  readonly workspace: number;
}

export interface AnalysisHandle {
  cost(): FactorCost;
  /** Null stands for a zero pivot. */
  factor(matrices: SparseHandle[], hermitian: boolean[], pivot: boolean): (FactorHandle | null)[];
  free(): void;
}

export interface Pivots {
  /** True for LU. */
  readonly isPivoted: boolean;
  /** The number of negative pivots of a Hermitian LDLᴴ. */
  readonly negative?: number;
  /** The determinant is exp(logModulus + i·phase). */
  readonly logModulus: number;
  readonly phase: number;
}

export interface SolverHandle {
  solve(right: Doubles, solution: Doubles): void;
  free(): void;
}

export interface FactorHandle extends SolverHandle {
  pivots(): Pivots;
}

export interface MatrixMarketHeader {
  readonly rows: number;
  readonly columns: number;
  readonly entries: number;
  readonly layout: 'coordinate' | 'array';
  readonly field: 'real' | 'complex' | 'pattern';
  readonly symmetry: 'general' | 'symmetric' | 'skew-symmetric' | 'hermitian';
}

export interface MatrixMarketFault {
  readonly fault:
    | 'bad-index'
    | 'row-range'
    | 'column-range'
    | 'bad-number'
    | 'not-finite'
    | 'missing-field'
    | 'extra-field'
    | 'bad-diagonal'
    | 'wrong-count'
    | 'both-triangles';
  readonly detail: string;
  readonly offset: number;
}

type StartRecurrence = (
  matrix: SparseHandle,
  complex: boolean,
  start: Doubles,
  weights: Doubles,
) => RecurrenceHandle;

interface Kernels {
  setThreads(count: number): void;
  threadCount(): number;
  instructionSet(): InstructionSet;
  limitInstructionSet(widest: InstructionSet): void;
  provokePanic(): void;

  vectorNorm(x: Doubles): number;
  vectorDot(complex: boolean, x: Doubles, y: Doubles): [number, number];
  vectorAdd(complex: boolean, y: Doubles, re: number, im: number, x: Doubles): void;

  sparseFromRows(
    complex: boolean,
    width: number,
    starts: Uint32Array,
    columns: Uint32Array,
    values: Doubles,
  ): SparseHandle;
  parseMatrixMarket(
    text: Uint8Array[],
    header: MatrixMarketHeader,
  ): SparseHandle | MatrixMarketFault;
  parsePlainTable(
    text: Uint8Array[],
    separator: number | undefined,
    decimalComma: boolean,
    width: number,
    most: number,
  ): Doubles | null;

  startThreeTerm: StartRecurrence;
  startFilter: StartRecurrence;
  startLanczos(
    matrix: SparseHandle,
    complex: boolean,
    start: Doubles,
    matrixNorm: number,
    keep: boolean,
    sums: number,
  ): RecurrenceHandle;
  emptyBasis(complex: boolean, rows: number): BasisHandle;

  analyse(pattern: SparseHandle, dissect: boolean): AnalysisHandle;
  incompleteLu(matrix: SparseHandle): SolverHandle;

  denseMultiply(complex: boolean, a: Doubles, aRows: number, b: Doubles, bRows: number): Doubles;
  denseSolve(complex: boolean, a: Doubles, order: number, b: Doubles): Doubles;
  denseExponential(complex: boolean, a: Doubles, order: number): Doubles;
  denseHermitianEigen(complex: boolean, a: Doubles, order: number): [Doubles, Doubles];
  denseEigen(a: Doubles, order: number): [Doubles, Doubles];
  denseSvd(complex: boolean, a: Doubles, rows: number): [Doubles, Doubles, Doubles];
  denseSchur(a: Doubles, order: number): [Doubles, Doubles];
  reorderSchur(triangle: Doubles, vectors: Doubles, ranks: Uint32Array): [Doubles, Doubles];
  triangularSquareRoot(triangle: Doubles, roots: Doubles): Doubles;
  triangularParlett(triangle: Doubles, blocks: Doubles, blockStarts: Uint32Array): Doubles;
  hessenbergLastRows(hessenberg: Doubles, order: number, shifts: Doubles): Doubles;
  tridiagonalEigen(diagonal: Doubles, off: Doubles): [Doubles, Doubles];
  tridiagonalEigenEnds(diagonal: Doubles, off: Doubles): Doubles;
}

export const native = createRequire(import.meta.url)('#kernels') as Kernels;
