/**
 * The rational Arnoldi process (Ruhe, 1984), for any poles and for blocks. The operator is projected
 * explicitly, so a solve that is inexact changes the space but never the meaning of the projection.
 */
import { Complex } from '../complex.js';
import { Basis } from '../linalg/basis.js';
import { DenseMatrix } from '../linalg/dense.js';
import { Vector } from '../linalg/vector.js';
import { EPSILON } from '../rounding.js';
import { INFINITY } from '../solvers/pencil.js';
import type { Operator } from './operator.js';

/** A new vector with no more than this left after orthogonalisation is dropped. */
export const DEPENDENT = 32 * EPSILON;

/** A square matrix that grows by one row and one column at a time. */
class Bordered {
  private readonly columns: Vector[] = [];
  private readonly rows: Vector[] = [];

  /** The column ends on the diagonal, and the row before it. Without a row, it is Hermitian. */
  add(column: Vector, row = column.conjugate()): void {
    this.columns.push(column);
    this.rows.push(row);
  }

  leading(size: number): DenseMatrix {
    return DenseMatrix.build(size, size, (i, j) =>
      i <= j ? this.columns[j].at(i) : this.rows[i].at(j),
    );
  }
}

export class RationalArnoldi {
  /** In real arithmetic a complex pole brings its conjugate with it. */
  readonly poles: Complex[] = [];
  /** The dimension at the start and after each step. */
  readonly sizes: number[] = [];
  readonly basis: Basis;
  size = 0;
  products = 0;
  isInvariant = false;
  private readonly startCoordinates: Vector[];
  private readonly stiffness = new Bordered();
  private readonly mass = new Bordered();
  /** B·v for each basis vector, where the rows of the projection do not follow from its columns. */
  private readonly images: Vector[] = [];
  /** The vectors that the next step starts from. */
  private latest: Vector[] = [];

  /** `start` has a column that is not zero. */
  constructor(
    readonly operator: Operator,
    start: DenseMatrix,
  ) {
    this.basis = new Basis(operator.order, operator.complex || start.complex);
    this.startCoordinates = start.eachColumn().map((column) => this.append(column));
    this.endStep();
  }

  get steps(): number {
    return this.sizes.length - 1;
  }

  /** One solve for each column of the block, or one product if the pole is infinite. */
  expand(wanted: Complex): void {
    const [before, block] = [this.size, this.latest];
    const { pole, solution } = wanted.isFinite
      ? this.operator.resolve(wanted, DenseMatrix.fromColumns(block))
      : { pole: wanted, solution: DenseMatrix.fromColumns(block.map((v) => this.product(v))) };
    const isPair = solution.complex && !this.basis.complex;
    const columns = solution.eachColumn();
    const fresh = isPair
      ? [...columns.map((w) => w.realPart()), ...columns.map((w) => w.imaginaryPart())]
      : columns;
    this.latest = [];
    for (const vector of fresh) this.append(vector);
    this.latest = this.latest.slice(-block.length);

    if (this.size > before) {
      const isWholePair = isPair && this.size - before > block.length;
      this.poles.push(...(isWholePair ? [pole, pole.conj()] : [pole]));
    } else {
      this.leaveDeadEnd(block.length);
    }
    this.endStep();
  }

  /** Vᴴ·A·V and Vᴴ·M·V for a Hermitian pencil, and otherwise Vᴴ·B·V. */
  projection(size = this.size): { stiffness: DenseMatrix; mass?: DenseMatrix } {
    const stiffness = this.stiffness.leading(size);
    return this.operator.hermitian?.mass
      ? { stiffness, mass: this.mass.leading(size) }
      : { stiffness };
  }

  /** The coordinates of the starting block. */
  start(size = this.size): DenseMatrix {
    return DenseMatrix.fromColumns(this.startCoordinates.map((column) => column.padded(size)));
  }

  /** The part of B·V·coordinates that is orthogonal to V. */
  escaping(coordinates: Vector): Vector {
    const { basis } = this;
    const image = this.product(basis.combine(coordinates));
    return image.minus(basis.combine(basis.project(image)));
  }

  free(): void {
    this.basis.free();
  }

  private product(vector: Vector): Vector {
    this.products++;
    return this.operator.apply(vector);
  }

  /** A step may add nothing by bad luck. The space is invariant only if B keeps a mixture in it. */
  private leaveDeadEnd(width: number): void {
    for (let seed = 0; seed < width; seed++) {
      const mixture = this.basis.combine(Vector.random(this.size, seed, 0.5));
      this.append(
        this.product(mixture),
        (EPSILON / DEPENDENT) * this.operator.scale * mixture.norm(),
      );
    }
    this.isInvariant = this.latest.length === 0;
    if (!this.isInvariant) this.poles.push(INFINITY);
  }

  private endStep(): void {
    this.sizes.push(this.size);
    this.isInvariant ||= this.size === this.operator.order;
  }

  /** Returns the vector's coordinates. What is new in it counts against at least `reference`. */
  private append(vector: Vector, reference = 0): Vector {
    const { basis, operator, size } = this;
    const coordinates = basis.append(operator.purify?.(vector) ?? vector);
    let isNew = coordinates.at(size).re > DEPENDENT * Math.max(reference, coordinates.norm());
    if (isNew && operator.purify) {
      // Cancellation has magnified what rounding left in the earlier vectors.
      const purified = operator.purify(basis.column(size));
      basis.dropLast();
      isNew = basis.append(purified).at(size).re > 0.5;
    }
    if (!isNew || size === operator.order) {
      basis.dropLast();
      return coordinates.view(0, size);
    }
    const column = basis.column(this.size++);
    this.latest.push(column);
    this.project(column);
    return coordinates;
  }

  private project(column: Vector): void {
    const { hermitian } = this.operator;
    if (hermitian) {
      const border = (image: Vector): Vector => {
        const entries = this.basis.project(image);
        entries.set(this.size - 1, new Complex(entries.at(this.size - 1).re));
        return entries;
      };
      this.products++;
      this.stiffness.add(border(hermitian.stiffness(column)));
      if (hermitian.mass) this.mass.add(border(hermitian.mass(column)));
      return;
    }
    const image = this.product(column);
    this.stiffness.add(
      this.basis.project(image),
      Vector.of(this.images.map((old) => column.dot(old))),
    );
    this.images.push(image);
  }
}
