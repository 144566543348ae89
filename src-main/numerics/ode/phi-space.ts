/** The φ-functions of a large Jacobian on one vector, from one Krylov space. */
import { Complex } from '../complex.js';
import { ArnoldiProcess } from '../krylov/arnoldi-process.js';
import type { LinearMap } from '../linalg/operator.js';
import { DenseMatrix } from '../linalg/dense.js';
import { Vector } from '../linalg/vector.js';
import { EPSILON } from '../rounding.js';
import { PHI_COUNT, type Accuracy } from './linearization.js';
import { combine, normOf } from './stepper.js';

/** The error is looked at when the space has grown by this factor, and by this many vectors. */
const [CHECK_GROWTH, CHECK_GAP] = [1.2, 2];
const FIRST_CHECK = 4;
const ROUNDING = 16 * EPSILON;

export interface Operator {
  /** J, or (J − pole)⁻¹ if there is a pole. */
  readonly map: LinearMap;
  readonly pole?: number;
  /** The length h of the step. */
  readonly size: number;
}

/** Its owner calls `free`. */
export class PhiSpace {
  private readonly process: ArnoldiProcess;
  private norm = 0;
  /** J in the basis. */
  private projected = DenseMatrix.zeros(1, 1);
  private atEnd: Float64Array[] = [];

  constructor(private readonly operator: Operator) {
    this.process = new ArnoldiProcess(operator.map, false);
  }

  get dimension(): number {
    return this.process.size;
  }

  /** Whether φ₁(hJ)·vector is accurate before the space has `most` vectors. */
  build(vector: Vector, { absolute, relative }: Accuracy, most: number): boolean {
    const { process } = this;
    this.norm = process.start(vector);
    let check = FIRST_CHECK;
    while (process.size < most) {
      process.expand();
      const length = normOf(process.lastColumn.data);
      if (!Number.isFinite(length)) return false;
      const isInvariant = process.residualNorm <= ROUNDING * length;
      if (!isInvariant && process.size < Math.min(check, most)) continue;
      const error = this.project();
      const size = normOf(this.atEnd[0]);
      if (isInvariant) return Number.isFinite(size);
      const allowed = Math.min(absolute / this.norm, relative * size || Infinity);
      if (size < Infinity && error <= Math.max(allowed, ROUNDING * size)) return true;
      check = Math.max(check + CHECK_GAP, Math.floor(CHECK_GROWTH * check));
    }
    return false;
  }

  sum(share: number, weights: readonly number[]): Float64Array {
    const phis = share === 1 ? this.atEnd : this.phisAt(share);
    const coefficients = combine(
      new Float64Array(this.dimension),
      undefined,
      this.norm,
      weights,
      phis,
    );
    return this.process.combine(new Vector(coefficients)).data;
  }

  free(): void {
    this.process.free();
  }

  /** Returns the error for a vector of norm 1: the integral of the residual, or the last change. */
  private project(): number {
    const { pole, size } = this.operator;
    const { dimension, process } = this;
    const [h, previous] = [process.hessenberg(), this.atEnd.at(0)];
    this.projected =
      pole === undefined ? h : h.solve(DenseMatrix.identity(dimension)).shifted(new Complex(pole));
    this.atEnd = this.phisAt(1);
    const [first, second] = this.atEnd;
    if (pole === undefined) return size * process.residualNorm * Math.abs(second[dimension - 1]);
    return previous ? normOf(first.map((entry, k) => entry - (previous.at(k) ?? 0))) : Infinity;
  }

  /** θᵏ·φₖ(θhJ)·e₁ for all k, from the exponential of θhJ bordered by θ·e₁ and a shift. */
  private phisAt(share: number): Float64Array[] {
    const { dimension, operator } = this;
    const scaled = this.projected.entries.data.map((entry) => share * operator.size * entry);
    const bordered = DenseMatrix.zeros(dimension + PHI_COUNT, dimension + PHI_COUNT);
    bordered.place(0, 0, new DenseMatrix(dimension, new Vector(scaled)));
    for (let k = 0; k < PHI_COUNT; k++)
      bordered.set(k === 0 ? 0 : dimension + k - 1, dimension + k, new Complex(share));
    const columns = bordered.exponential().eachColumn();
    return columns.slice(dimension).map(({ data }) => data.subarray(0, dimension));
  }
}
