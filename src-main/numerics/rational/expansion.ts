/** Rational functions as sums over a basis that a Hessenberg pencil defines by a recurrence. */
import { Complex } from '../complex.js';
import {
  complementOf,
  generalizedEigenvalues,
  generalizedSchur,
  qrUnitary,
} from '../linalg/decompositions.js';
import { DenseMatrix } from '../linalg/dense.js';
import { Vector } from '../linalg/vector.js';
import {
  diagonalArgument,
  type Argument,
  type HessenbergPencil,
} from '../rational-krylov/decomposition.js';
import { INFINITY } from '../solvers/pencil.js';
import { complete, type Progress, type Task } from '../task.js';
import { RationalFunction, type RationalType } from './function.js';
import { isRemote, nearest } from './roots.js';

/** The basis is evaluated at so many points at a time. */
const POINTS_AT_ONCE = 16_384;

/** The roots of w(z)·coefficients, infinite ones included. */
export function rootsOfMixture({ h, k }: HessenbergPencil, coefficients: Vector): Complex[] {
  if (h.columns === 0) return [];
  const rest = complementOf(coefficients).adjoint();
  return generalizedEigenvalues(rest.multiply(h), rest.multiply(k));
}

/** The row of functions w with w₀ = 1 and w(z)·(zK − H) = 0. */
export class RationalBasis implements HessenbergPencil {
  readonly h: DenseMatrix;
  readonly k: DenseMatrix;
  /** The functions of a family are evaluated one after another at the same points. */
  private latest: { readonly points: Vector; readonly values: DenseMatrix } | undefined;
  private knownResidues: Vector[] | undefined;

  /** There is a pole for each column. `reach` is the largest modulus of the points in question. */
  constructor(
    { h, k }: HessenbergPencil,
    readonly poles: readonly Complex[],
    readonly reach: number,
  ) {
    [this.h, this.k] = [h.toComplex(), k.toComplex()];
  }

  /** The columns w_j(A)·vector. */
  *apply(argument: Argument, vector: Vector, report: Progress): Task<DenseMatrix> {
    const { length } = vector;
    const all = DenseMatrix.zeros(length, this.h.rows, true);
    all.place(0, 0, new DenseMatrix(length, vector));
    for (const [j, pole] of this.poles.entries()) {
      yield report;
      argument.expect(this.poles.slice(j));
      const known = new DenseMatrix(length, all.entries.view(0, length * (j + 1)));
      const [byH, byK] = [this.h, this.k].map((part) => known.apply(part.column(j).view(0, j + 1)));
      const right = new DenseMatrix(length, byH.minus(argument.apply(byK)));
      const next = pole.isFinite
        ? argument.resolve(pole, right).solution.times(this.k.at(j + 1, j).inverse())
        : right.times(
            this.h
              .at(j + 1, j)
              .inverse()
              .neg(),
          );
      all.place(0, j + 1, next);
    }
    return all;
  }

  valuesAt(points: Vector): DenseMatrix {
    if (this.latest?.points === points) return this.latest.values;
    const report = { method: '', products: 0 };
    const task = this.apply(diagonalArgument(points), Vector.ones(points.length), report);
    this.latest = { points, values: complete(task) };
    return this.latest.values;
  }

  /** For each finite pole, the residues of all the functions. */
  residues(): Vector[] {
    this.knownResidues ??= this.poles.flatMap((pole, j) =>
      pole.isFinite ? [this.residuesAt(pole, j)] : [],
    );
    return this.knownResidues;
  }

  /**
   * A unitary matrix whose columns are coefficients. For each degree from `lowest` up, the leading
   * ones span the functions with a numerator of at most that degree.
   */
  graded(lowest: number): DenseMatrix {
    let { h, k } = this;
    const order = h.rows;
    const whole = DenseMatrix.identity(order).toComplex();
    for (let size = order; size > lowest + 1; size--) {
      // Multiplying by z keeps w·K in the space, so those are the functions of lower degree.
      const turn = qrUnitary(k);
      whole.place(0, 0, whole.part([0, order], [0, size]).multiply(turn));
      if (size === 2) break;
      const kept = complementOf(h.applyAdjoint(turn.column(size - 1)));
      const lower = turn.part([0, size], [0, size - 1]).adjoint();
      [h, k] = [h, k].map((part) => lower.multiply(part).multiply(kept));
    }
    return whole;
  }

  /** The recurrence at the pole gives values up to its column, and residues from there on. */
  private residuesAt(pole: Complex, column: number): Vector {
    const shifted = this.h.plus(this.k, pole.neg());
    let row = Vector.unit(shifted.rows, 0).toComplex();
    for (let j = 0; j < shifted.columns; j++) {
      const sum = row.conjugate().dot(shifted.column(j));
      if (j === column) row = Vector.zeros(shifted.rows, true);
      row.set(j + 1, sum.div(j === column ? this.k.at(j + 1, j) : shifted.at(j + 1, j).neg()));
    }
    return row;
  }
}

export class Expansion extends RationalFunction {
  constructor(
    readonly basis: RationalBasis,
    readonly coefficients: Vector,
    readonly type: RationalType,
    private readonly knownZeros?: readonly Complex[],
  ) {
    super();
  }

  /** From any pencil with w₀ = 1 and w(z)·(zK − H) = 0. */
  static ofPencil(
    pencil: HessenbergPencil,
    coefficients: Vector,
    type: RationalType,
    reach: number,
  ): Expansion {
    const { rows } = pencil.h;
    if (rows === 1) return new Expansion(new RationalBasis(pencil, [], reach), coefficients, type);
    const form = generalizedSchur(pencil.h.part([1, rows]), pencil.k.part([1, rows]));
    const h = DenseMatrix.stack([pencil.h.part([0, 1]).multiply(form.right), form.first]);
    const k = DenseMatrix.stack([pencil.k.part([0, 1]).multiply(form.right), form.second]);
    const poles = form.first
      .diagonal()
      .map((entry, j) => entry.div(form.second.at(j, j)))
      .map((pole) => (isRemote(pole, reach) ? INFINITY : pole));
    const turned = [coefficients.view(0, 1), form.left.applyAdjoint(coefficients.view(1))];
    return new Expansion(new RationalBasis({ h, k }, poles, reach), Vector.join(turned), type);
  }

  /** gain·Π(z − zero)/Π(z − pole). Each zero is best listed in the place of a pole near it. */
  static ofRoots(gain: number, zeros: readonly Complex[], poles: readonly Complex[]): Expansion {
    const degree = Math.max(zeros.length, poles.length);
    const [h, k] = [0, 1].map(() => DenseMatrix.zeros(degree + 1, degree, true));
    for (let j = 0; j < degree; j++) {
      const [zero, pole] = [zeros.at(j), poles.at(j)];
      h.set(j, j, zero?.neg() ?? Complex.ONE);
      k.set(j, j, new Complex(zero ? -1 : 0));
      h.set(j + 1, j, pole ?? new Complex(-1));
      k.set(j + 1, j, new Complex(pole ? 1 : 0));
    }
    const all = Array.from({ length: degree }, (_, j) => poles.at(j) ?? INFINITY);
    const coefficients = Vector.unit(degree + 1, degree).times(gain);
    const basis = new RationalBasis({ h, k }, all, Infinity);
    return new Expansion(basis, coefficients, [zeros.length, poles.length], zeros);
  }

  valuesAt(points: Vector): Vector {
    const { length } = points;
    if (length <= POINTS_AT_ONCE) return this.basis.valuesAt(points).apply(this.coefficients);
    const parts: Vector[] = [];
    for (let start = 0; start < length; start += POINTS_AT_ONCE)
      parts.push(this.valuesAt(points.view(start, Math.min(length, start + POINTS_AT_ONCE))));
    return Vector.join(parts);
  }

  poles(): Complex[] {
    return this.basis.poles.filter(({ isFinite }) => isFinite);
  }

  zeros(): Complex[] {
    if (this.knownZeros) return [...this.knownZeros];
    if (this.coefficients.norm() === 0) return [];
    const roots = rootsOfMixture(this.basis, this.coefficients);
    return nearest(
      roots.filter((root) => !isRemote(root, this.basis.reach)),
      this.type[0],
    );
  }

  residues(): Complex[] {
    return this.basis.residues().map((row) => row.conjugate().dot(this.coefficients));
  }

  expansion(): this {
    return this;
  }
}
