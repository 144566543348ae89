import { Complex } from '../complex.js';
import { DenseMatrix } from '../linalg/dense.js';
import { native, type RecurrenceHandle } from '../linalg/native.js';
import type { SparseMatrix } from '../linalg/sparse.js';
import { Sums } from '../linalg/sums.js';
import { byParts, Vector } from '../linalg/vector.js';
import { EPSILON } from '../rounding.js';
import type { Progress, Task } from '../task.js';
import { batchSize } from './problem.js';

/** Compared with the norm of the matrix, so that scaling A changes nothing. */
export const BREAKDOWN_RATIO = 4 * EPSILON;

/** A·V = V·T + β·v·e_mᵀ for Hermitian A, with T tridiagonal. */
export class LanczosProcess {
  readonly alphas: number[] = [];
  /** The off-diagonal of T, and then β. */
  readonly betas: number[] = [];
  private readonly handle: RecurrenceHandle;
  private readonly sums: Sums;
  private keeps: boolean;

  /**
   * The basis is stored for as long as it has at most `keep` vectors. With `weights`, sums of the
   * basis vectors are formed on the way.
   */
  constructor(
    private readonly matrix: SparseMatrix,
    private readonly start: Vector,
    private readonly matrixNorm: number,
    private readonly options: { readonly keep?: number; readonly weights?: readonly Vector[] } = {},
  ) {
    this.keeps = (options.keep ?? 0) > 0;
    this.sums = new Sums(start, options.weights ?? []);
    this.handle = native.startLanczos(
      matrix.handle,
      start.complex,
      start.data,
      matrixNorm,
      this.keeps,
      this.sums.count,
    );
  }

  get size(): number {
    return this.alphas.length;
  }

  get residualNorm(): number {
    return this.betas.at(-1) ?? Infinity;
  }

  get isInvariant(): boolean {
    return this.residualNorm <= BREAKDOWN_RATIO * this.matrixNorm;
  }

  get hasBasis(): boolean {
    return this.keeps;
  }

  /** Takes steps until there are `size`, or the space is invariant. */
  *growTo(size: number, report: Omit<Progress, 'products'>): Task<void> {
    if (this.keeps && size + 1 > (this.options.keep ?? 0)) {
      this.handle.forget();
      this.keeps = false;
    }
    for (;;) {
      const steps = Math.min(size - this.size, batchSize(this.matrix));
      const weights = this.sums.table(this.size, this.size + steps);
      const pairs = this.handle.advanceLanczos(steps, BREAKDOWN_RATIO * this.matrixNorm, weights);
      for (let k = 0; k < pairs.length; k += 2) {
        this.alphas.push(pairs[k]);
        this.betas.push(pairs[k + 1]);
      }
      if (this.size === size || this.isInvariant) return;
      yield { ...report, products: this.size };
    }
  }

  /** T. */
  hessenberg(): DenseMatrix {
    return DenseMatrix.build(this.size, this.size, (i, j) => {
      if (Math.abs(i - j) > 1) return Complex.ZERO;
      return new Complex(i === j ? this.alphas[i] : this.betas[Math.min(i, j)]);
    });
  }

  /** V·coefficients, from the stored basis. */
  combine(coefficients: Vector): Vector {
    const combineLike = (like: Vector): Vector => {
      const result = Vector.zeros(this.start.length, like.complex);
      this.handle.combine(like.data, result.data);
      return result;
    };
    return this.start.complex
      ? combineLike(coefficients.toComplex())
      : byParts(coefficients, combineLike);
  }

  weightedSums(): Vector[] {
    return this.sums.read(this.handle);
  }

  free(): void {
    this.handle.free();
  }
}
