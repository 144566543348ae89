import { native, type BasisHandle } from './native.js';
import type { SparseMatrix } from './sparse.js';
import { byParts, Vector } from './vector.js';

/** Orthonormal vectors V, held by the kernels. Its owner calls `free`. */
export class Basis {
  private readonly handle: BasisHandle;

  constructor(
    readonly rows: number,
    readonly complex: boolean,
  ) {
    this.handle = native.emptyBasis(complex, rows);
  }

  /** Returns the vector's coordinates: along the old columns, and last along the new one. */
  append(vector: Vector): Vector {
    return new Vector(this.handle.append(vector.widened(this.complex).data), this.complex);
  }

  /** Appends the product of a matrix with the last column. */
  appendProduct(matrix: SparseMatrix): Vector {
    return new Vector(this.handle.appendProduct(matrix.handle), this.complex);
  }

  /** A copy. */
  column(index: number): Vector {
    const column = Vector.zeros(this.rows, this.complex);
    this.handle.read(index, column.data);
    return column;
  }

  /** Vᴴ·vector. */
  project(vector: Vector): Vector {
    return this.onAny(vector, ({ data }) => new Vector(this.handle.project(data), this.complex));
  }

  /** V·coefficients. */
  combine(coefficients: Vector): Vector {
    return this.onAny(coefficients, ({ data }) => {
      const result = Vector.zeros(this.rows, this.complex);
      this.handle.combine(data, result.data);
      return result;
    });
  }

  dropLast(): void {
    this.handle.dropLast();
  }

  keepLast(): void {
    this.handle.keepLast();
  }

  clear(): void {
    this.handle.clear();
  }

  free(): void {
    this.handle.free();
  }

  private onAny(vector: Vector, map: (like: Vector) => Vector): Vector {
    return this.complex ? map(vector.toComplex()) : byParts(vector, map);
  }
}
