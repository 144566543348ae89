import type { RecurrenceHandle } from './native.js';
import { Vector } from './vector.js';

/**
 * Maps weighted sums onto the sums of a native recurrence. Real vectors with complex weights fill
 * two real sums, so that the recurrence itself stays real.
 */
export class Sums {
  /** How many native sums there are. */
  readonly count: number;
  private readonly firstSum: number[] = [];

  /** `weights[j].at(k)` is the weight of vector k in sum j, and zero beyond its length. */
  constructor(
    private readonly start: Vector,
    private readonly weights: readonly Vector[],
  ) {
    let count = 0;
    for (const list of weights) {
      this.firstSum.push(count);
      count += this.isSplit(list) ? 2 : 1;
    }
    this.count = count;
  }

  private isSplit(list: Vector): boolean {
    return list.complex && !this.start.complex;
  }

  /** The weights of vectors `from` up to `to`, as the kernels take them. */
  table(from: number, to: number): Float64Array {
    const width = this.start.complex ? 2 : 1;
    const table = new Float64Array((to - from) * this.count * width);
    this.weights.forEach((list, j) => {
      for (let k = from; k < Math.min(to, list.length); k++) {
        const position = ((k - from) * this.count + this.firstSum[j]) * width;
        const weight = list.at(k);
        table[position] = weight.re;
        if (list.complex) table[position + 1] = weight.im;
      }
    });
    return table;
  }

  norms(handle: RecurrenceHandle): number[] {
    const norms = handle.sumNorms();
    return this.firstSum.map((sum, j) =>
      this.isSplit(this.weights[j]) ? Math.hypot(norms[sum], norms[sum + 1]) : norms[sum],
    );
  }

  read(handle: RecurrenceHandle): Vector[] {
    return this.weights.map((list, j) => {
      const result = Vector.zeros(this.start.length, this.start.complex || list.complex);
      const stride = this.isSplit(list) ? 2 : 1;
      for (let part = 0; part < stride; part++) {
        handle.readSum(this.firstSum[j] + part, result.data, stride, part);
      }
      return result;
    });
  }
}
