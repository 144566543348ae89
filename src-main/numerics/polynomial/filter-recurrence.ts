/**
 * The scalar part of filtered conjugate residuals: polynomials held as coefficients in a family.
 * After j steps the filter is the least-squares fit of degree j that is exact at 0.
 */
import { Complex } from '../complex.js';
import { Vector } from '../linalg/vector.js';
import { EPSILON } from '../rounding.js';
import type { Family } from './families.js';

export interface FilterStep {
  /** α̃ and β, which serve all filters alike. */
  readonly residualWeight: number;
  readonly directionWeight: number;
  /** α for each filter. */
  readonly weights: readonly Complex[];
}

function dot(x: Float64Array, y: Float64Array): number {
  let sum = 0;
  for (let k = 0; k < Math.min(x.length, y.length); k++) sum += x[k] * y[k];
  return sum;
}

export class FilterRecurrence {
  private residual: Float64Array = Float64Array.of(1);
  private direction: Float64Array = Float64Array.of(1);
  private energy: number;
  private readonly steps: FilterStep[] = [];
  /** For each filter, Σ c_k·q_k(0) over k ≥ j, summed from the far end. */
  private readonly tails: Vector[];

  /** `filters` are expansions in the family. */
  constructor(
    private readonly family: Family,
    readonly filters: readonly Vector[],
  ) {
    this.energy = family.diagonal(0);
    this.tails = filters.map((filter) => this.tailsAtZero(filter));
  }

  /** The value of each filter at 0. */
  valuesAtZero(): Complex[] {
    return this.tails.map((tails) => tails.at(0));
  }

  /** Step j, or nothing if the recurrence breaks down before it. */
  step(j: number): FilterStep | undefined {
    while (this.steps.length <= j) {
      const next = this.advance();
      if (!next) return undefined;
      this.steps.push(next);
    }
    return this.steps[j];
  }

  private advance(): FilterStep | undefined {
    const j = this.steps.length;
    const image = this.timesVariable(this.direction);
    const length = dot(image, image);
    if (!(Math.abs(this.energy) > EPSILON * Math.sqrt(length * dot(this.residual, this.residual))))
      return undefined;

    // The paper's inner product ⟨1 − φ, λπ⟩ stalls at rounding level, and the run then diverges.
    // This is the same number without the cancellation.
    const weights = this.filters.map((filter, index) => {
      if (j + 1 >= filter.length) return Complex.ZERO;
      const tail = this.tails[index].at(j + 1).scale(image[0]);
      return tail.sub(filter.at(j + 1).scale(image[j + 1])).scale(1 / length);
    });
    const residualWeight = this.energy / length;
    const residual = image.map(
      (entry, k) => (k <= j ? this.residual[k] : 0) - residualWeight * entry,
    );
    const energy = dot(residual, this.timesVariable(residual));
    const directionWeight = energy / this.energy;
    this.direction = residual.map(
      (entry, k) => entry + (k <= j ? directionWeight * this.direction[k] : 0),
    );
    this.residual = residual;
    this.energy = energy;
    return { residualWeight, directionWeight, weights };
  }

  private timesVariable(polynomial: Float64Array): Float64Array {
    const { family } = this;
    const product = new Float64Array(polynomial.length + 1);
    for (let k = 0; k < polynomial.length; k++) {
      if (k > 0) product[k - 1] += family.offDiagonal(k) * polynomial[k];
      product[k] += family.diagonal(k) * polynomial[k];
      product[k + 1] += family.offDiagonal(k + 1) * polynomial[k];
    }
    return product;
  }

  private tailsAtZero(filter: Vector): Vector {
    const { family } = this;
    const atZero = [1];
    for (let k = 0; k + 1 < filter.length; k++) {
      const earlier = k === 0 ? 0 : family.offDiagonal(k) * atZero[k - 1];
      atZero.push(-(family.diagonal(k) * atZero[k] + earlier) / family.offDiagonal(k + 1));
    }
    const tails = Vector.zeros(filter.length, filter.complex);
    let sum = Complex.ZERO;
    for (let k = filter.length - 1; k >= 0; k--) {
      sum = sum.add(filter.at(k).scale(atZero[k]));
      tails.set(k, sum);
    }
    return tails;
  }
}
