/** The φ-functions of a small Jacobian, as matrices. */
import { factorial } from '../formula/special.js';
import { DenseMatrix } from '../linalg/dense.js';
import { Vector } from '../linalg/vector.js';
import { PHI_COUNT, type Linearization, type PhiSum } from './linearization.js';
import type { System } from './system.js';

/** Up to this norm, so many terms give the last φ-function to rounding. */
const [SERIES_NORM, SERIES_TERMS] = [1 / 4, 10];
const KERNEL_ORDER = 20;
const INVERSE_FACTORIALS = Array.from(
  { length: PHI_COUNT + SERIES_TERMS },
  (_, k) => 1 / factorial(k),
);

/**
 * A table has exp(Z) − I, φ₁(Z), φ₂(Z), … side by side. With exp(Z) itself, scaling Z down by a rate
 * 1e15 times faster would round a slow rate away, and Robertson's problem has such rates.
 */
type Table = DenseMatrix;

/** A call of the kernels takes longer than a whole product of a lower order does here. */
function product(a: DenseMatrix, b: DenseMatrix): DenseMatrix {
  const { rows } = a;
  if (rows >= KERNEL_ORDER) return a.multiply(b);
  const [left, right] = [a.entries.data, b.entries.data];
  const result = new Float64Array(rows * b.columns);
  for (let j = 0; j < b.columns; j++) {
    for (let i = 0; i < rows; i++) {
      let sum = 0;
      for (let k = 0; k < b.rows; k++) sum += left[k * rows + i] * right[j * b.rows + k];
      result[j * rows + i] = sum;
    }
  }
  return new DenseMatrix(rows, new Vector(result));
}

function applied(a: DenseMatrix, vector: Float64Array): Float64Array {
  return product(a, new DenseMatrix(vector.length, new Vector(vector))).entries.data;
}

function bySeries(z: DenseMatrix): Table {
  const order = z.rows;
  const table = DenseMatrix.zeros(order, (PHI_COUNT + 1) * order);
  let phi = DenseMatrix.zeros(order, order);
  for (let k = INVERSE_FACTORIALS.length - 1; k >= 0; k--) {
    phi = product(z, phi);
    const { data } = phi.entries;
    for (let i = 0; k > 0 && i < order; i++) data[i * (order + 1)] += INVERSE_FACTORIALS[k];
    if (k <= PHI_COUNT) table.entries.data.set(data, k * order * order);
  }
  return table;
}

/** 2ᵏ·φₖ(2Z) = exp(Z)·φₖ(Z) + Σ φⱼ(Z)/(k − j)!, over j from 1 to k. */
function doubled(table: Table): Table {
  const area = table.rows ** 2;
  const result = product(new DenseMatrix(table.rows, table.entries.view(0, area)), table);
  const [from, to] = [table.entries.data, result.entries.data];
  for (let k = 0, scale = 1; k <= PHI_COUNT; k++, scale /= 2) {
    for (let i = 0; i < area; i++) {
      let sum = to[k * area + i] + 2 * from[k * area + i];
      for (let j = 1; j < k; j++) sum += from[j * area + i] * INVERSE_FACTORIALS[k - j];
      to[k * area + i] = scale * sum;
    }
  }
  return result;
}

export class DenseLinearization implements Linearization {
  norm = 0;
  private matrix = DenseMatrix.zeros(1, 1);
  private size = 0;
  /** By the share of the step. It keeps the middle, the end and one more. */
  private readonly tables = new Map<number, Table>();

  constructor(private readonly system: System) {}

  moveTo(time: number, state: Float64Array): void {
    this.matrix = this.system.jacobian.dense(time, state);
    this.norm = this.matrix.normOne();
  }

  apply(vector: Float64Array): Float64Array {
    this.system.work.jacobianProducts++;
    return applied(this.matrix, vector);
  }

  begin(size: number): void {
    this.size = size;
    this.tables.clear();
  }

  expand(vector: Float64Array): PhiSum | undefined {
    if (!Number.isFinite((this.size * this.norm) / SERIES_NORM)) return undefined;
    const order = vector.length;
    return (share, weights) => {
      const stacked = new Float64Array((PHI_COUNT + 1) * order);
      weights.forEach((weight, k) => {
        const factor = weight * share ** (k + 1);
        for (let i = 0; i < order; i++) stacked[(k + 1) * order + i] = factor * vector[i];
      });
      return applied(this.tableAt(share), stacked);
    };
  }

  affordable(next: number): number {
    return next;
  }

  private tableAt(share: number): Table {
    const known = this.tables.get(share);
    if (known) return known;
    const table = share === 1 ? doubled(this.tableAt(0.5)) : this.tabulate(share * this.size);
    for (const other of this.tables.keys()) if (other % 0.5 !== 0) this.tables.delete(other);
    this.tables.set(share, table);
    return table;
  }

  private tabulate(length: number): Table {
    const doublings = Math.max(0, Math.ceil(Math.log2((length * this.norm) / SERIES_NORM)));
    const scaled = this.matrix.entries.data.map((entry) => entry * (length / 2 ** doublings));
    let table = bySeries(new DenseMatrix(this.matrix.rows, new Vector(scaled)));
    for (let k = 0; k < doublings; k++) table = doubled(table);
    return table;
  }
}
