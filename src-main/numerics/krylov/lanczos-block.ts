import { DenseMatrix } from '../linalg/dense.js';
import { native, type LanczosBlockHandle } from '../linalg/native.js';
import type { SparseMatrix } from '../linalg/sparse.js';
import type { Vector } from '../linalg/vector.js';
import { largest } from '../rounding.js';
import { BREAKDOWN_RATIO } from './lanczos-process.js';

/** So many recurrences share one pass over the matrix. */
export const LANES = 8;

/** The diagonal of T, and its off-diagonal followed by β. It has ended if β is 0. */
export interface Recurrence {
  readonly alphas: number[];
  readonly betas: number[];
}

/** An independent Lanczos recurrence from each column of a block. No basis is kept. */
export class LanczosBlock {
  readonly lanes: readonly Recurrence[];
  private readonly handle: LanczosBlockHandle;

  /** `starts` has at most `LANES` columns. */
  constructor(
    private readonly matrix: SparseMatrix,
    private readonly starts: DenseMatrix,
    private readonly matrixNorm: number,
  ) {
    this.lanes = Array.from({ length: starts.columns }, () => ({ alphas: [], betas: [] }));
    this.handle = this.begin();
  }

  advance(steps: number): void {
    const table = this.handle.advance(steps, BREAKDOWN_RATIO * this.matrixNorm);
    this.lanes.forEach(({ alphas, betas }, lane) => {
      for (let step = 0; step < steps && betas.at(-1) !== 0; step++) {
        alphas.push(table[2 * LANES * step + lane]);
        betas.push(table[2 * LANES * step + LANES + lane]);
      }
    });
  }

  /** V·coefficients for each lane, by running the recurrences again. The coefficients are real. */
  combine(coefficients: readonly Vector[]): DenseMatrix {
    const weights = new Float64Array(LANES * largest(coefficients.map(({ length }) => length)));
    coefficients.forEach(({ data }, lane) => {
      data.forEach((weight, step) => (weights[LANES * step + lane] = weight));
    });
    const sums = DenseMatrix.zeros(this.starts.rows, this.starts.columns, this.matrix.complex);
    const replay = this.begin();
    try {
      replay.combine(weights, BREAKDOWN_RATIO * this.matrixNorm, sums.entries.data);
      return sums;
    } finally {
      replay.free();
    }
  }

  free(): void {
    this.handle.free();
  }

  private begin(): LanczosBlockHandle {
    const { matrix, starts, matrixNorm } = this;
    return native.startLanczosBlock(
      matrix.handle,
      starts.entries.widened(matrix.complex).data,
      matrixNorm,
    );
  }
}
