import { Basis } from '../linalg/basis.js';
import { DenseMatrix } from '../linalg/dense.js';
import type { LinearMap } from '../linalg/operator.js';
import { SparseMatrix } from '../linalg/sparse.js';
import type { Vector } from '../linalg/vector.js';
import { EPSILON } from '../rounding.js';

const BREAKDOWN_RATIO = 8 * EPSILON;

/** A·V = V·H + h·v·e_mᵀ, with V orthonormal and H upper Hessenberg. */
export class ArnoldiProcess {
  private readonly basis: Basis;
  /** The columns of H, each with the entry below the diagonal last. */
  private columns: Vector[] = [];

  constructor(
    private readonly matrix: LinearMap,
    readonly complex: boolean,
  ) {
    this.basis = new Basis(matrix.rows, complex);
  }

  get size(): number {
    return this.columns.length;
  }

  /** h. */
  get residualNorm(): number {
    return this.lastColumn.at(this.size).re;
  }

  /** Whether h is below `ratio` of the last product, so that scaling A changes nothing. */
  isInvariant(ratio = BREAKDOWN_RATIO): boolean {
    return this.size === this.matrix.rows || this.residualNorm <= ratio * this.lastColumn.norm();
  }

  /** Begins anew from `vector`, and returns its norm. */
  start(vector: Vector): number {
    this.basis.clear();
    this.columns = [];
    return this.basis.append(vector).data[0];
  }

  /** Begins anew from v. */
  restart(): void {
    this.basis.keepLast();
    this.columns = [];
  }

  expand(): void {
    const { basis, matrix } = this;
    this.columns.push(
      matrix instanceof SparseMatrix
        ? basis.appendProduct(matrix)
        : basis.append(matrix.apply(basis.column(this.size))),
    );
  }

  /** Expands until there are `size` columns, or the space is invariant. */
  growTo(size: number): void {
    do this.expand();
    while (this.size < size && !this.isInvariant());
  }

  /** The latest column of H, with h last. */
  get lastColumn(): Vector {
    return this.columns[this.size - 1];
  }

  hessenberg(): DenseMatrix {
    const h = DenseMatrix.zeros(this.size, this.size, this.complex);
    this.columns.forEach((column, j) => {
      h.column(j).data.set(column.view(0, this.size).data);
    });
    return h;
  }

  /** A copy of v. */
  residualVector(): Vector {
    return this.basis.column(this.size);
  }

  /** Vᴴ·vector. */
  project(vector: Vector): Vector {
    return this.basis.project(vector).view(0, this.size);
  }

  /** V·coefficients. */
  combine(coefficients: Vector): Vector {
    return this.basis.combine(coefficients);
  }

  free(): void {
    this.basis.free();
  }
}
