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
  add(weights: Doubles): void;
  advanceLanczos(steps: number, breakdown: number, weights: Doubles): Doubles;
  combine(coefficients: Doubles, out: Doubles): void;
  forget(): void;
  sumNorms(): Doubles;
  readSum(sum: number, out: Doubles, stride: number, offset: number): void;
  free(): void;
}

export interface LanczosBlockHandle {
  /** For each step, the α of every lane and then the β. */
  advance(steps: number, breakdown: number): Doubles;
  combine(weights: Doubles, breakdown: number, sums: Doubles): void;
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
  /** Those of L that are not zero by structure. */
  readonly entries: number;
  readonly stored: number;
  readonly workspace: number;
}

export type Ordering = 'natural' | 'minimum degree' | 'nested dissection';

export interface InverseDiagonal {
  /** Of (M·Z + Z·M)/2, with Z the inverse. */
  readonly diagonal: Doubles;
  /** The largest distance from 1 on the diagonal of the matrix times Z. */
  readonly residual: number;
  readonly isPivoted: boolean;
}

export interface AnalysisHandle {
  cost(): FactorCost;
  /** Null stands for a zero pivot. */
  factor(matrices: SparseHandle[], hermitian: boolean[], pivot: boolean): (FactorHandle | null)[];
  invert(
    matrices: SparseHandle[],
    hermitian: boolean[],
    pivot: boolean,
    mass: SparseHandle,
  ): (InverseDiagonal | null)[];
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

/** These entries of the state change by δ, with implicit·δ = explicit·state. */
export interface ElasticPatch {
  /** The rows take turns among 1 or 8 separate systems of one pattern. */
  readonly lanes: number;
  readonly targets: Uint32Array;
  readonly explicit: CompressedRows;
  readonly implicit: CompressedRows;
}

interface ElasticHalf {
  readonly rim: readonly ElasticPatch[];
  readonly sources: CompressedRows;
}

interface ElasticLayout {
  readonly length: number;
  readonly width: number;
  readonly columns: readonly [number, number];
  readonly rows: readonly [number, number];
}

export interface ElasticHandle {
  /** Takes a row of signals for each step, and returns a row of probes. */
  advance(steps: number, signals: Doubles): Doubles;
  /** The kinetic and the whole energy. */
  energy(): Doubles;
  read(indices: Uint32Array): Doubles;
  free(): void;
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

export type WavePanel = Record<'left' | 'right' | 'below' | 'above' | 'gains', Doubles>;
export type WaveAxis = Record<'perStep' | 'perWidth' | 'free', Doubles>;
/** A step is taken for each value of the signal, and the two fields change roles in each. */
export type WaveSteps = [
  couplings: Record<'source' | 'receivers' | 'fluxes' | 'gains', CompressedRows>,
  signal: Doubles,
  current: Doubles,
  previous: Doubles,
];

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
  parseMatrixMarketFile(
    path: string,
    start: number,
    length: number,
    header: MatrixMarketHeader,
  ): SparseHandle | null;
  parsePlainTable(
    text: Uint8Array[],
    separator: number | undefined,
    decimalComma: boolean,
    width: number,
    most: number,
  ): Doubles | null;

  startThreeTerm: StartRecurrence;
  startFilter: StartRecurrence;
  startBanded(
    matrix: SparseHandle,
    complex: boolean,
    start: Doubles,
    terms: number,
    sums: number,
  ): RecurrenceHandle;
  startLanczos(
    matrix: SparseHandle,
    complex: boolean,
    start: Doubles,
    matrixNorm: number,
    keep: boolean,
    sums: number,
  ): RecurrenceHandle;
  startLanczosBlock(matrix: SparseHandle, starts: Doubles, matrixNorm: number): LanczosBlockHandle;
  emptyBasis(complex: boolean, rows: number): BasisHandle;

  advanceIsotropic(panels: readonly WavePanel[], ...steps: WaveSteps): Doubles;
  advanceLebedev(x: WaveAxis, y: WaveAxis, tensors: Doubles, ...steps: WaveSteps): Doubles;

  doubleLayerSums(nodes: Doubles, density: Doubles, stride: number): Doubles;
  barycentricCauchy(nodes: Doubles, values: Doubles, points: Doubles): Doubles;

  startElastic(
    layout: ElasticLayout,
    moduli: Doubles,
    first: ElasticHalf,
    second: ElasticHalf,
    probes: CompressedRows,
  ): ElasticHandle;

  analyse(pattern: SparseHandle, ordering: Ordering): AnalysisHandle;
  incompleteLu(matrix: SparseHandle): SolverHandle;

  denseMultiply(complex: boolean, a: Doubles, aRows: number, b: Doubles, bRows: number): Doubles;
  denseSolve(complex: boolean, a: Doubles, order: number, b: Doubles): Doubles;
  denseExponential(complex: boolean, a: Doubles, order: number): Doubles;
  denseHermitianEigen(complex: boolean, a: Doubles, order: number): [Doubles, Doubles];
  denseHermitianEigenvalues(complex: boolean, a: Doubles, order: number): Doubles;
  denseQrTriangle(complex: boolean, a: Doubles, rows: number): Doubles;
  denseQrUnitary(complex: boolean, a: Doubles, rows: number): Doubles;
  denseGeneralizedSchur(a: Doubles, b: Doubles, order: number): Doubles[];
  loewnerTriangle(complex: boolean, ...pointsAndSupportWithValues: Doubles[]): Doubles;
  barycentricValues(complex: boolean, ...pointsSupportValuesWeights: Doubles[]): Doubles;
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
