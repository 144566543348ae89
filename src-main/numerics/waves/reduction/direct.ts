import { InputError } from '../../errors.js';
import { formatNumber } from '../../format.js';
import { checkBudget } from '../../krylov/problem.js';
import type { DenseMatrix } from '../../linalg/dense.js';
import type { SparseMatrix } from '../../linalg/sparse.js';
import { Analysis } from '../../solvers/analysis.js';
import { Factorization } from '../../solvers/factorization.js';

/** An ordering is expected to serve about so many frequencies. */
const REUSES = 8;

/** Solves symmetric systems, and orders them anew only when their pattern changes. */
export class DirectSolver {
  private last?: { readonly pattern: string; readonly analysis: Analysis };

  constructor(private readonly memory: number) {}

  /** Frees the matrix. Matrices with the same name for their `pattern` must have the same one. */
  solve(matrix: SparseMatrix, pattern: string, right: DenseMatrix, frequency: number): DenseMatrix {
    let factor: Factorization | undefined;
    try {
      const analysis = this.analysisOf(matrix, pattern);
      checkBudget('direct', analysis.forecast().peakBytes, this.memory, 'or take a longer step');
      [factor] = Factorization.ofEach(analysis, [{ matrix, isHermitian: !matrix.complex }]);
      const solution = factor?.solve(right);
      if (solution && Number.isFinite(solution.entries.norm())) return solution;
      throw new InputError(
        'reduction/resonance',
        `ω = ${formatNumber(frequency, 10)} is a frequency of the domain’s own, so the problem has no solution there. Move it a little, or open a side.`,
        ['frequencies'],
      );
    } finally {
      factor?.free();
      matrix.free();
    }
  }

  free(): void {
    this.last?.analysis.free();
    this.last = undefined;
  }

  private analysisOf(matrix: SparseMatrix, pattern: string): Analysis {
    if (this.last?.pattern === pattern) return this.last.analysis;
    this.free();
    const analysis = new Analysis(matrix, { complex: matrix.complex, isSymmetric: true }, REUSES);
    this.last = { pattern, analysis };
    return analysis;
  }
}
