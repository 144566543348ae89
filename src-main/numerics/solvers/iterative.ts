import { InputError } from '../errors.js';
import { formatNumber } from '../format.js';
import { DenseMatrix } from '../linalg/dense.js';
import type { SparseMatrix } from '../linalg/sparse.js';
import { complete } from '../task.js';
import { gmres } from './gmres.js';
import { preconditioner, type Preconditioner } from './preconditioner.js';
import type { Solver } from './solver.js';

const SETTINGS = { tolerance: 1e-13, maxProducts: 5000, restart: 40 };
/** A solve that leaves a larger residual is of no use. */
const USABLE_RESIDUAL = 1e-6;

export interface IterativeRecord {
  products: number;
  worstResidual: number;
}

/** Stands in for a factor that would not fit in memory. */
export class IterativeSolver implements Solver {
  private readonly preconditioner: Preconditioner;

  /** `excuse` says why there is no factor. */
  constructor(
    private readonly matrix: SparseMatrix,
    private readonly record: IterativeRecord,
    private readonly excuse: string,
  ) {
    this.preconditioner = preconditioner(matrix, 'ilu');
  }

  solve(right: DenseMatrix): DenseMatrix {
    const settings = { ...SETTINGS, preconditioner: this.preconditioner };
    const columns = right.eachColumn().map((column) => {
      const { x, residual, products } = complete(gmres(this.matrix, column, settings));
      this.record.products += products;
      this.record.worstResidual = Math.max(this.record.worstResidual, residual);
      if (residual <= USABLE_RESIDUAL) return x;
      throw new InputError(
        'memory/over-budget',
        `${this.excuse}, and preconditioned GMRES left a residual of ${formatNumber(residual, 2)}. Raise the memory limit, or use a polynomial method.`,
        ['method'],
      );
    });
    return DenseMatrix.fromColumns(columns);
  }

  negatives(): undefined {
    return undefined;
  }

  free(): void {
    this.preconditioner.free();
  }
}
