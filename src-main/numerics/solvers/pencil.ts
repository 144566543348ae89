/** Solves with A − ξM for many shifts ξ, from one analysis and with the factors kept by shift. */
import { Complex } from '../complex.js';
import { formatBytes, formatNumber } from '../format.js';
import type { DenseMatrix } from '../linalg/dense.js';
import { identityMatrix } from '../linalg/generators.js';
import { native } from '../linalg/native.js';
import { Owner } from '../linalg/owner.js';
import type { SparseMatrix } from '../linalg/sparse.js';
import { Analysis, type Forecast } from './analysis.js';
import { Factorization } from './factorization.js';
import { IterativeSolver } from './iterative.js';
import type { Solver } from './solver.js';

/** As a shift it stands for M alone. */
export const INFINITY = new Complex(Infinity);

export interface PencilOptions {
  /** The identity, if it is left out. */
  readonly mass?: SparseMatrix;
  /** Of both matrices. */
  readonly isHermitian: boolean;
  /** In bytes, for the factors. */
  readonly memory: number;
  /** How many are expected, which decides how much an ordering may cost. */
  readonly factorizations: number;
  /** A factor that is predicted to take longer than this is not made. */
  readonly patience?: number;
}

interface Entry {
  readonly shift: Complex;
  readonly matrix: SparseMatrix;
  /** Absent if the matrix is exactly singular. */
  readonly solver: Solver | undefined;
}

export function isSameShift(a: Complex, b: Complex): boolean {
  return a.re === b.re && a.im === b.im;
}

export class Pencil {
  readonly work = { solves: 0, factorizations: 0 };
  readonly iterative = { products: 0, worstResidual: 0 };
  readonly warnings = new Set<string>();
  private readonly owner = new Owner();
  private readonly mass: SparseMatrix;
  private analysed: Analysis | undefined;
  /** The one used longest ago comes first. */
  private entries: Entry[] = [];

  constructor(
    readonly matrix: SparseMatrix,
    private readonly options: PencilOptions,
  ) {
    this.mass = options.mass ?? this.owner.hold(identityMatrix(matrix.rows));
  }

  get analysis(): Analysis {
    if (this.analysed) return this.analysed;
    const { isHermitian, factorizations } = this.options;
    const pattern = this.matrix.plus(this.mass, Complex.ONE);
    try {
      const arithmetic = { complex: pattern.complex, isSymmetric: isHermitian };
      this.analysed = this.owner.hold(new Analysis(pattern, arithmetic, factorizations));
      return this.analysed;
    } finally {
      pattern.free();
    }
  }

  forecast(shift = Complex.ZERO): Forecast {
    const complex = this.matrix.complex || this.mass.complex;
    const isSymmetric = this.options.isHermitian && (!complex || shift.im === 0);
    return this.analysis.forecast({ complex: complex || shift.im !== 0, isSymmetric });
  }

  /** How many factors fit in memory together. With none, solves are iterative. */
  capacity(shift = Complex.ZERO): number {
    const { bytes, peakBytes, factorTime } = this.forecast(shift);
    if (factorTime > (this.options.patience ?? Infinity)) return 0;
    return Math.max(0, 1 + Math.floor((this.options.memory - peakBytes) / bytes));
  }

  /** Why there is no room for a factor. */
  shortage(shift = Complex.ZERO): string {
    const { peakBytes, factorTime } = this.forecast(shift);
    if (peakBytes <= this.options.memory)
      return `A factor of the matrix would take about ${formatNumber(factorTime / 1e9, 2)} s`;
    const [needed, limit] = [peakBytes, this.options.memory].map(formatBytes);
    return `A factor of the matrix would need ${needed}, where ${limit} is allowed`;
  }

  /** Nothing if A − shift·M is exactly singular. */
  solver(shift: Complex): Solver | undefined {
    if (!this.entryFor(shift)) this.add([shift]);
    const entry = this.entryFor(shift);
    if (entry) this.entries = [...this.entries.filter((other) => other !== entry), entry];
    return entry?.solver;
  }

  /** Nothing if the matrix is found to be singular. */
  solve(shift: Complex, right: DenseMatrix): DenseMatrix | undefined {
    const solution = this.solver(shift)?.solve(right);
    this.work.solves += solution ? right.columns : 0;
    return solution && Number.isFinite(solution.entries.norm()) ? solution : undefined;
  }

  /**
   * Announces the shifts to come. Other factors are freed, and if the first shift has none yet, the
   * next few are factored along with it.
   */
  expect(shifts: readonly Complex[]): void {
    const isWanted = ({ shift }: Entry): boolean =>
      !shift.isFinite || shifts.some((other) => isSameShift(other, shift));
    for (const entry of this.entries.filter((old) => !isWanted(old))) this.evict(entry);
    const missing = shifts.filter(
      (shift, k) =>
        !this.entryFor(shift) && shifts.findIndex((other) => isSameShift(other, shift)) === k,
    );
    if (missing.length === 0 || missing[0] !== shifts[0]) return;
    const batch = missing.slice(0, native.threadCount());
    const bytes = batch.reduce((sum, shift) => sum + this.forecast(shift).peakBytes, 0);
    this.add(this.heldBytes() + bytes <= this.options.memory ? batch : [missing[0]]);
  }

  free(): void {
    for (const entry of this.entries) this.evict(entry);
    this.owner.free();
  }

  private entryFor(shift: Complex): Entry | undefined {
    return this.entries.find((entry) => isSameShift(entry.shift, shift));
  }

  private heldBytes(): number {
    const factored = this.entries.filter(({ solver }) => solver instanceof Factorization);
    return factored.reduce((sum, { shift }) => sum + this.forecast(shift).bytes, 0);
  }

  private shifted(shift: Complex): SparseMatrix {
    return shift.isFinite
      ? this.matrix.plus(this.mass, shift.neg())
      : this.mass.plus(this.mass, Complex.ZERO);
  }

  private add(shifts: readonly Complex[]): void {
    const [first] = shifts;
    if (this.capacity(first) === 0) {
      this.warnings.add(`${this.shortage(first)}, so preconditioned GMRES did the solves.`);
      const matrix = this.shifted(first);
      const solver = new IterativeSolver(matrix, this.iterative, this.shortage(first));
      this.entries.push({ shift: first, matrix, solver });
      return;
    }
    while (this.heldBytes() + this.forecast(first).peakBytes > this.options.memory)
      this.evict(this.entries[0]);
    const items = shifts.map((shift) => ({
      shift,
      matrix: this.shifted(shift),
      isHermitian: this.options.isHermitian && shift.im === 0,
    }));
    const solvers = Factorization.ofEach(this.analysis, items);
    this.entries.push(...items.map((item, k) => ({ ...item, solver: solvers[k] })));
    this.work.factorizations += shifts.length;
  }

  private evict(entry: Entry): void {
    entry.solver?.free();
    entry.matrix.free();
    this.entries = this.entries.filter((other) => other !== entry);
  }
}
