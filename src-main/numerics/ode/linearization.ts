/** What an exponential method needs of the Jacobian J at the start of its step. */

/** φ₁ to φ₄ are needed. */
export const PHI_COUNT = 4;

/** Σ weights[k − 1]·θᵏ·φₖ(θhJ)·b for one vector b, at a share θ of the step h. */
export type PhiSum = (share: number, weights: readonly number[]) => Float64Array;

/** The error of a sum is within both. */
export interface Accuracy {
  readonly absolute: number;
  /** To the sum itself. */
  readonly relative: number;
}

export interface Linearization {
  /** A bound on the eigenvalues of J. */
  readonly norm: number;
  moveTo(time: number, state: Float64Array): void;
  apply(vector: Float64Array): Float64Array;
  /** Begins an attempt. Earlier sums are then void. */
  begin(size: number): void;
  /** Nothing if the step is too long to reach that accuracy. */
  expand(vector: Float64Array, accuracy: Accuracy): PhiSum | undefined;
  /** The step to take in place of `next`, given that accuracy alone would allow `ideal`. */
  affordable(next: number, ideal: number): number;
  free?(): void;
}
