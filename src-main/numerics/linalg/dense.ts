import { Complex } from '../complex.js';
import { native } from './native.js';
import { Vector } from './vector.js';

type Range = readonly [start: number, end: number];

/** A dense matrix, stored by columns. */
export class DenseMatrix {
  readonly columns: number;

  constructor(
    readonly rows: number,
    readonly entries: Vector,
  ) {
    this.columns = entries.length / rows;
  }

  static zeros(rows: number, columns: number, complex = false): DenseMatrix {
    return new DenseMatrix(rows, Vector.zeros(rows * columns, complex));
  }

  static identity(order: number): DenseMatrix {
    return DenseMatrix.zeros(order, order).shifted(Complex.ONE);
  }

  static build(
    rows: number,
    columns: number,
    entry: (row: number, column: number) => Complex,
  ): DenseMatrix {
    const entries = Vector.build(rows * columns, (index) =>
      entry(index % rows, Math.floor(index / rows)),
    );
    return new DenseMatrix(rows, entries);
  }

  static fromColumns(columns: readonly Vector[]): DenseMatrix {
    return new DenseMatrix(columns[0].length, Vector.join(columns));
  }

  /** The matrices one below another. */
  static stack(parts: readonly DenseMatrix[]): DenseMatrix {
    return DenseMatrix.fromColumns(
      parts[0].eachColumn().map((_, j) => Vector.join(parts.map((part) => part.column(j)))),
    );
  }

  get complex(): boolean {
    return this.entries.complex;
  }

  at(row: number, column: number): Complex {
    return this.entries.at(column * this.rows + row);
  }

  set(row: number, column: number, value: Complex): void {
    this.entries.set(column * this.rows + row, value);
  }

  /** A view that shares this matrix's memory. */
  column(index: number): Vector {
    return this.entries.view(index * this.rows, (index + 1) * this.rows);
  }

  /** Views that share this matrix's memory. */
  eachColumn(): Vector[] {
    return Array.from({ length: this.columns }, (_, index) => this.column(index));
  }

  conjugate(): DenseMatrix {
    return new DenseMatrix(this.rows, this.entries.conjugate());
  }

  transposed(): DenseMatrix {
    return this.adjoint().conjugate();
  }

  diagonal(): Complex[] {
    return Array.from({ length: this.rows }, (_, index) => this.at(index, index));
  }

  /** A copy of the square block on the diagonal from `start` up to `end`. */
  block(start: number, end: number): DenseMatrix {
    const columns = Array.from({ length: end - start }, (_, j) =>
      this.column(start + j).view(start, end),
    );
    return new DenseMatrix(end - start, Vector.join(columns).copy());
  }

  /** A copy of the rows and columns from each start up to each end. */
  part([top, bottom]: Range, [left, right]: Range = [0, this.columns]): DenseMatrix {
    const part = DenseMatrix.zeros(bottom - top, right - left, this.complex);
    for (let j = left; j < right; j++)
      part.column(j - left).data.set(this.column(j).view(top, bottom).data);
    return part;
  }

  /** Overwrites the entries from (row, column) on. A complex block needs a complex matrix. */
  place(row: number, column: number, block: DenseMatrix): void {
    for (let j = 0; j < block.columns; j++) {
      const target = this.column(column + j).view(row);
      target.data.set(block.column(j).widened(this.complex).data);
    }
  }

  toComplex(): DenseMatrix {
    return new DenseMatrix(this.rows, this.entries.toComplex());
  }

  adjoint(): DenseMatrix {
    const { rows, columns, complex } = this;
    const result = DenseMatrix.zeros(columns, rows, complex);
    const [from, to] = [this.entries.data, result.entries.data];
    const width = complex ? 2 : 1;
    for (let j = 0; j < columns; j++) {
      for (let i = 0; i < rows; i++) {
        to[width * (i * columns + j)] = from[width * (j * rows + i)];
        if (complex) to[2 * (i * columns + j) + 1] = -from[2 * (j * rows + i) + 1];
      }
    }
    return result;
  }

  /** Whether every entry below the diagonal is zero. */
  isUpperTriangular(): boolean {
    for (let j = 0; j < this.columns; j++) {
      const below = this.column(j).view(j + 1);
      if (below.data.some((entry) => entry !== 0)) return false;
    }
    return true;
  }

  /** The largest sum of |re| + |im| in a column. */
  normOne(): number {
    let norm = 0;
    for (let j = 0; j < this.columns; j++) {
      let sum = 0;
      for (const entry of this.column(j).data) sum += Math.abs(entry);
      norm = Math.max(norm, sum);
    }
    return norm;
  }

  plus(other: DenseMatrix, weight = Complex.ONE): DenseMatrix {
    return new DenseMatrix(this.rows, this.entries.plus(other.entries, weight));
  }

  times(factor: Complex | number): DenseMatrix {
    return new DenseMatrix(this.rows, this.entries.times(factor));
  }

  /** A + shift·I. */
  shifted(shift: Complex): DenseMatrix {
    const result = new DenseMatrix(this.rows, this.entries.copy().widened(shift.im !== 0));
    for (let i = 0; i < this.rows; i++) result.set(i, i, this.at(i, i).add(shift));
    return result;
  }

  multiply(other: DenseMatrix): DenseMatrix {
    const complex = this.complex || other.complex;
    const [a, b] = [this.entries.widened(complex), other.entries.widened(complex)];
    const product = native.denseMultiply(complex, a.data, this.rows, b.data, other.rows);
    return new DenseMatrix(this.rows, new Vector(product, complex));
  }

  apply(vector: Vector): Vector {
    return this.multiply(new DenseMatrix(vector.length, vector)).entries;
  }

  /** Aᴴ·vector, without forming Aᴴ. */
  applyAdjoint(vector: Vector): Vector {
    return new DenseMatrix(vector.length, vector).adjoint().multiply(this).adjoint().entries;
  }

  /** A⁻¹·right. A singular matrix gives entries that are not finite. */
  solve(right: DenseMatrix): DenseMatrix {
    const complex = this.complex || right.complex;
    const [a, b] = [this.entries.widened(complex), right.entries.widened(complex)];
    const solution = native.denseSolve(complex, a.data, this.rows, b.data);
    return new DenseMatrix(this.rows, new Vector(solution, complex));
  }

  /** exp(A). If A has an entry that is not finite, so has the result. */
  exponential(): DenseMatrix {
    if (!Number.isFinite(this.normOne())) return this.times(NaN);
    const result = native.denseExponential(this.complex, this.entries.data, this.rows);
    return new DenseMatrix(this.rows, new Vector(result, this.complex));
  }
}
