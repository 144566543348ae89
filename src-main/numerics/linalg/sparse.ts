import type { Complex } from '../complex.js';
import { DenseMatrix } from './dense.js';
import { native, type CompressedRows, type SparseHandle } from './native.js';
import { Vector } from './vector.js';

/** Limits on input, far above what a workstation can compute with. */
export const MAX_ORDER = 2e8;
export const MAX_ENTRIES = 2e9;

/** A sparse matrix held by the kernels. Its owner calls `free`. */
export class SparseMatrix {
  readonly rows: number;
  readonly columns: number;
  readonly entries: number;
  readonly complex: boolean;
  /** The names of the rows and columns, if it came from an edge list. */
  labels?: readonly string[];

  constructor(readonly handle: SparseHandle) {
    const shape = handle.shape();
    this.rows = shape.rows;
    this.columns = shape.columns;
    this.entries = shape.entries;
    this.complex = shape.complex;
  }

  /** Copies the arrays. Columns may come in any order, and repeated entries are summed. */
  static fromRows(
    width: number,
    starts: Uint32Array,
    columns: Uint32Array,
    values: Vector,
  ): SparseMatrix {
    return new SparseMatrix(
      native.sparseFromRows(values.complex, width, starts, columns, values.data),
    );
  }

  static fromDense(dense: DenseMatrix): SparseMatrix {
    const room = dense.entries.data.reduce((count, entry) => count + Number(entry !== 0), 0);
    const starts = new Uint32Array(dense.rows + 1);
    const columns = new Uint32Array(room);
    const values = Vector.zeros(room, dense.complex);
    let count = 0;
    for (let row = 0; row < dense.rows; row++) {
      for (let column = 0; column < dense.columns; column++) {
        const value = dense.at(row, column);
        if (value.isZero) continue;
        columns[count] = column;
        values.set(count++, value);
      }
      starts[row + 1] = count;
    }
    return SparseMatrix.fromRows(
      dense.columns,
      starts,
      columns.subarray(0, count),
      values.view(0, count),
    );
  }

  /** A copy of the arrays, with ascending columns in each row. */
  compressedRows(): CompressedRows {
    return this.handle.compressedRows();
  }

  toDense(): DenseMatrix {
    const { starts, columns, values } = this.compressedRows();
    const entries = new Vector(values, this.complex);
    const dense = DenseMatrix.zeros(this.rows, this.columns, this.complex);
    for (let row = 0; row < this.rows; row++) {
      for (let k = starts[row]; k < starts[row + 1]; k++) dense.set(row, columns[k], entries.at(k));
    }
    return dense;
  }

  diagonal(): Vector {
    const { starts, columns, values } = this.compressedRows();
    const entries = new Vector(values, this.complex);
    const diagonal = Vector.zeros(this.rows, this.complex);
    for (let row = 0; row < this.rows; row++) {
      for (let k = starts[row]; k < starts[row + 1]; k++) {
        if (columns[k] === row) diagonal.set(row, entries.at(k));
      }
    }
    return diagonal;
  }

  apply(vector: Vector): Vector {
    return this.multiply(new DenseMatrix(vector.length, vector)).entries;
  }

  multiply(block: DenseMatrix): DenseMatrix {
    const complex = this.complex || block.complex;
    const product = DenseMatrix.zeros(this.rows, block.columns, complex);
    const input = block.entries.widened(complex);
    this.handle.multiply(complex, block.columns, input.data, product.entries.data);
    return product;
  }

  adjoint(): SparseMatrix {
    return new SparseMatrix(this.handle.adjoint());
  }

  /** this + weight·other. Entries that cancel stay in the pattern. */
  plus(other: SparseMatrix, weight: Complex): SparseMatrix {
    return new SparseMatrix(this.handle.plus(weight.re, weight.im, other.handle));
  }

  scaled(factor: Complex): SparseMatrix {
    const { starts, columns, values } = this.compressedRows();
    const entries = new Vector(values, this.complex).times(factor).narrowed();
    return SparseMatrix.fromRows(this.columns, starts, columns, entries);
  }

  times(other: SparseMatrix): SparseMatrix {
    return new SparseMatrix(this.handle.times(other.handle));
  }

  free(): void {
    this.handle.free();
  }
}
