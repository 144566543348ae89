/** Orders a pattern for factoring, and predicts the time and memory before any is spent. */
import { native, type AnalysisHandle, type FactorCost, type Ordering } from '../linalg/native.js';
import type { SparseMatrix } from '../linalg/sparse.js';

/** Times are rough nanoseconds on two cores. They are compared with each other, never with a clock. */
export interface Forecast {
  readonly factorTime: number;
  readonly solveTime: number;
  /** Of a finished factor, and of the work on one. */
  readonly bytes: number;
  readonly peakBytes: number;
}

export interface Arithmetic {
  readonly complex: boolean;
  readonly isSymmetric: boolean;
}

/** Nested dissection is hoped to save this share of the work. */
const DISSECTION_GAIN = 0.5;

export function orderingTime({ rows, entries }: SparseMatrix): number {
  return 100_000 + 400 * rows + 70 * entries;
}

function dissectionTime({ rows, entries }: SparseMatrix): number {
  return 2000 * rows + 700 * entries;
}

export class Analysis {
  readonly handle: AnalysisHandle;
  readonly ordering: Ordering = 'minimum degree';
  private readonly order: number;
  readonly cost: FactorCost;

  /**
   * Nested dissection is tried if it may pay for itself over so many factorizations. The order that
   * predicts less work is kept.
   */
  constructor(
    pattern: SparseMatrix,
    private readonly arithmetic: Arithmetic,
    factorizations: number,
  ) {
    this.order = pattern.rows;
    this.handle = native.analyse(pattern.handle, 'minimum degree');
    this.cost = this.handle.cost();
    if (DISSECTION_GAIN * factorizations * this.forecast().factorTime < dissectionTime(pattern))
      return;
    let other = native.analyse(pattern.handle, 'nested dissection');
    if (other.cost().flops < this.cost.flops) {
      [this.handle, other] = [other, this.handle];
      this.cost = this.handle.cost();
      this.ordering = 'nested dissection';
    }
    other.free();
  }

  forecast({ complex, isSymmetric } = this.arithmetic): Forecast {
    const { flops, stored, workspace } = this.cost;
    const [sides, width] = [isSymmetric ? 1 : 2, complex ? 2 : 1];
    const bytes = 8 * width * sides * stored + 100 * this.order;
    return {
      factorTime: 50_000 + sides * width * ((width * flops) / 60 + 6 * stored + 150 * this.order),
      solveTime: 20_000 + width * (stored + 20 * this.order),
      bytes,
      peakBytes: bytes + 8 * width * sides * workspace,
    };
  }

  free(): void {
    this.handle.free();
  }
}
