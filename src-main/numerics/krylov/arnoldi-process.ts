import { DenseMatrix } from '../linalg/dense.js';
import { native, type BasisHandle } from '../linalg/native.js';
import type { SparseMatrix } from '../linalg/sparse.js';
import { byParts, Vector } from '../linalg/vector.js';
import { EPSILON } from '../rounding.js';

const BREAKDOWN_RATIO = 8 * EPSILON;

/** A·V = V·H + h·v·e_mᵀ, with V orthonormal and H upper Hessenberg. */
export class ArnoldiProcess {
  private readonly basis: BasisHandle;
  /** The columns of H, each with the entry below the diagonal last. */
  private columns: Vector[] = [];

  constructor(
    private readonly matrix: SparseMatrix,
    readonly complex: boolean,
  ) {
    this.basis = native.emptyBasis(complex, matrix.rows);
  }

  get size(): number {
    return this.columns.length;
  }

  /** h. */
  get residualNorm(): number {
    return this.columns[this.size - 1].at(this.size).re;
  }

  /** Whether h is below `ratio` of the last product, so that scaling A changes nothing. */
  isInvariant(ratio = BREAKDOWN_RATIO): boolean {
    return (
      this.size === this.matrix.rows ||
      this.residualNorm <= ratio * this.columns[this.size - 1].norm()
    );
  }

  /** Begins anew from `vector`, and returns its norm. */
  start(vector: Vector): number {
    this.basis.clear();
    this.columns = [];
    return this.basis.append(vector.widened(this.complex).data)[0];
  }

  /** Begins anew from v. */
  restart(): void {
    this.basis.keepLast();
    this.columns = [];
  }

  expand(): void {
    this.columns.push(new Vector(this.basis.appendProduct(this.matrix.handle), this.complex));
  }

  hessenberg(): DenseMatrix {
    const h = DenseMatrix.zeros(this.size, this.size, this.complex);
    this.columns.forEach((column, j) => {
      h.column(j).data.set(column.view(0, this.size).data);
    });
    return h;
  }

  /** V·coefficients. */
  combine(coefficients: Vector): Vector {
    const combineLike = (like: Vector): Vector => {
      const result = Vector.zeros(this.matrix.rows, like.complex);
      this.basis.combine(like.data, result.data);
      return result;
    };
    return this.complex
      ? combineLike(coefficients.toComplex())
      : byParts(coefficients, combineLike);
  }

  free(): void {
    this.basis.free();
  }
}
