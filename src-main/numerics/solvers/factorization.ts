/**
 * A sparse factor whose solves can be trusted. Only a definite LDLᴴ is stable as it stands. Any
 * other solve is checked by its residual and refined, and LDLᵀ gives way to LU if that fails.
 */
import { DenseMatrix } from '../linalg/dense.js';
import type { FactorHandle, Pivots } from '../linalg/native.js';
import type { SparseMatrix } from '../linalg/sparse.js';
import { Vector } from '../linalg/vector.js';
import { EPSILON } from '../rounding.js';
import { enclose } from '../spectral/enclosure.js';
import type { Analysis } from './analysis.js';
import { substitute, type Solver } from './solver.js';

/** Backward errors, relative to ‖A‖·‖x‖ + ‖b‖: good enough to stop, and bad enough to pivot. */
const REFINED = 2 * EPSILON;
const UNSTABLE = 64 * EPSILON;
/** The pivots belong to a matrix this near, or their signs are not reported. */
const INERTIA_REACH = 1e-9;
const MAX_REFINEMENTS = 8;

export interface Factorable {
  /** It must outlive the factorization. */
  readonly matrix: SparseMatrix;
  readonly isHermitian: boolean;
}

export class Factorization implements Solver {
  pivots: Pivots;
  private norm: number | undefined;

  private constructor(
    private readonly analysis: Analysis,
    private readonly matrix: SparseMatrix,
    private handle: FactorHandle,
  ) {
    this.pivots = handle.pivots();
  }

  /** Factors the matrices side by side. One that is exactly singular gets nothing. */
  static ofEach(analysis: Analysis, items: readonly Factorable[]): (Factorization | undefined)[] {
    const handles = analysis.handle.factor(
      items.map(({ matrix }) => matrix.handle),
      items.map(({ isHermitian }) => isHermitian),
      false,
    );
    return items.map(({ matrix }, k) => {
      const handle = handles[k] ?? withPivoting(analysis, matrix);
      return handle ? new Factorization(analysis, matrix, handle) : undefined;
    });
  }

  get isDefinite(): boolean {
    return this.pivots.negative === 0 || this.pivots.negative === this.matrix.rows;
  }

  solve(right: DenseMatrix): DenseMatrix {
    if (this.isDefinite) return this.substituted(right);
    let solution = this.substituted(right);
    let { residual, error } = this.check(right, solution);
    for (let round = 0; error > REFINED && round < MAX_REFINEMENTS; round++) {
      const refined = solution.plus(this.substituted(residual));
      const next = this.check(right, refined);
      const isStalled = !(next.error < error / 2);
      if (next.error < error) [solution, { residual, error }] = [refined, next];
      if (isStalled) break;
    }
    if (error <= UNSTABLE || this.pivots.isPivoted) return solution;
    return this.pivot() ? this.solve(right) : right.times(NaN);
  }

  negatives(): number | undefined {
    return this.pivots.negative !== undefined && this.isFaithful()
      ? this.pivots.negative
      : undefined;
  }

  /** The pivots of a factor that is near enough to the matrix for its determinant. */
  reliablePivots(): Pivots {
    if (!this.pivots.isPivoted && !this.isFaithful()) this.pivot();
    return this.pivots;
  }

  free(): void {
    this.handle.free();
  }

  private isFaithful(): boolean {
    if (this.isDefinite) return true;
    const probe = new DenseMatrix(this.matrix.rows, Vector.random(this.matrix.rows, 1, -0.5));
    return this.check(probe, this.substituted(probe)).error <= INERTIA_REACH;
  }

  private pivot(): boolean {
    const handle = withPivoting(this.analysis, this.matrix);
    if (!handle) return false;
    this.handle.free();
    [this.handle, this.pivots] = [handle, handle.pivots()];
    return true;
  }

  private substituted({ rows, entries }: DenseMatrix): DenseMatrix {
    return new DenseMatrix(rows, substitute(this.handle, this.matrix.complex, entries));
  }

  private check(right: DenseMatrix, x: DenseMatrix): { residual: DenseMatrix; error: number } {
    this.norm ??= enclose(this.matrix).norm;
    const residual = right.entries.minus(this.matrix.multiply(x).entries);
    const scale = this.norm * x.entries.norm() + right.entries.norm();
    const error = scale === 0 ? 0 : residual.norm() / scale;
    return { residual: new DenseMatrix(right.rows, residual), error };
  }
}

function withPivoting(analysis: Analysis, matrix: SparseMatrix): FactorHandle | null {
  return analysis.handle.factor([matrix.handle], [false], true)[0];
}
