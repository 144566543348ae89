/** Polynomials in A, applied to a vector one degree after another. */
import { Complex } from '../complex.js';
import { native, type RecurrenceHandle } from '../linalg/native.js';
import type { SparseMatrix } from '../linalg/sparse.js';
import { Sums } from '../linalg/sums.js';
import { Vector } from '../linalg/vector.js';
import type { Family } from '../polynomial/families.js';
import type { FilterRecurrence } from '../polynomial/filter-recurrence.js';

export abstract class Expansion {
  degree = 0;

  protected constructor(
    protected readonly handle: RecurrenceHandle,
    protected sums: Sums,
  ) {}

  /** Raises the degree, and returns the norms of the new vectors: fewer after a breakdown. */
  abstract advance(steps: number): Float64Array;

  norms(): number[] {
    return this.sums.norms(this.handle);
  }

  values(): Vector[] {
    return this.sums.read(this.handle);
  }

  free(): void {
    this.handle.free();
  }
}

/** Σ c_k·q_k(A/scale)·b for each list of coefficients. */
export class SeriesExpansion extends Expansion {
  constructor(
    matrix: SparseMatrix,
    start: Vector,
    private readonly family: Family,
    private readonly scale: number,
    coefficients: readonly Vector[],
  ) {
    const sums = new Sums(start, coefficients);
    super(native.startThreeTerm(matrix.handle, start.complex, start.data, sums.table(0, 1)), sums);
  }

  advance(steps: number): Float64Array {
    const { family, degree } = this;
    const recurrence = new Float64Array(3 * steps);
    for (let k = degree; k < degree + steps; k++) {
      const next = family.offDiagonal(k + 1);
      const back = k === 0 ? 0 : family.offDiagonal(k);
      recurrence.set(
        [1 / (this.scale * next), -family.diagonal(k) / next, -back / next],
        3 * (k - degree),
      );
    }
    this.degree += steps;
    return this.handle.advance(recurrence, this.sums.table(degree + 1, this.degree + 1));
  }
}

/** The fits that are exact at 0, by filtered conjugate residuals on A/scale. */
export class FilterExpansion extends Expansion {
  constructor(
    matrix: SparseMatrix,
    private readonly start: Vector,
    private readonly recurrence: FilterRecurrence,
    private readonly scale: number,
  ) {
    const atZero = recurrence.valuesAtZero();
    const weights = recurrence.filters.map((filter, j) =>
      Vector.of([atZero[j]]).widened(filter.complex),
    );
    const sums = new Sums(start, weights);
    super(native.startFilter(matrix.handle, start.complex, start.data, sums.table(0, 1)), sums);
  }

  advance(steps: number): Float64Array {
    const taken = Array.from({ length: steps }, (_, k) =>
      this.recurrence.step(this.degree + k),
    ).filter((step) => step !== undefined);
    const pairs = taken.flatMap((step) => [step.residualWeight / this.scale, step.directionWeight]);
    const factor = new Complex(-1 / this.scale);
    const weights = this.recurrence.filters.map(({ complex }, j) =>
      Vector.of(taken.map((step) => step.weights[j].mul(factor))).widened(complex),
    );
    this.degree += taken.length;
    return this.handle.advance(
      Float64Array.from(pairs),
      new Sums(this.start, weights).table(0, taken.length),
    );
  }
}
