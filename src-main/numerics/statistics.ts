/** What confidence intervals are made from. */
import { Complex } from './complex.js';
import { Vector } from './linalg/vector.js';
import { EPSILON } from './rounding.js';

/** From here on Stirling's series is accurate to rounding. */
const STIRLING_START = 30;
const BISECTIONS = 50;

function logGamma(x: number): number {
  if (x < STIRLING_START) return logGamma(x + 1) - Math.log(x);
  const correction = 1 / (12 * x) - 1 / (360 * x ** 3) + 1 / (1260 * x ** 5);
  return (x - 0.5) * Math.log(x) - x + Math.log(2 * Math.PI) / 2 + correction;
}

/** The chance that χ² with these degrees of freedom is below x. */
function chiSquareBelow(x: number, freedom: number): number {
  const [shape, half] = [freedom / 2, x / 2];
  let [term, sum] = [1, 1];
  for (let k = 1; term > EPSILON * sum; k++) {
    term *= half / (shape + k);
    sum += term;
  }
  return sum * Math.exp(shape * Math.log(half) - half - logGamma(shape + 1));
}

/** The value below which χ² falls with this chance, for a chance from 1e-9 to 1 − 1e-9. */
export function chiSquareQuantile(chance: number, freedom: number): number {
  let [low, high] = [Math.log(freedom) - 50, Math.log(freedom + 10 * Math.sqrt(freedom) + 40)];
  for (let round = 0; round < BISECTIONS; round++) {
    const middle = (low + high) / 2;
    if (chiSquareBelow(Math.exp(middle), freedom) < chance) low = middle;
    else high = middle;
  }
  return Math.exp(high);
}

/**
 * Half the width of an interval around the mean of `count` samples whose squared distances from it
 * add up to `squares`. The variance is taken at the top of its own interval, which is wider than
 * Student's rule, so that a run may stop as soon as the width suits it.
 */
export function halfWidth(squares: number, count: number, confidence: number): number {
  const variance = squares / chiSquareQuantile(Math.min(1 - confidence, 0.05), count - 1);
  return Math.sqrt((chiSquareQuantile(confidence, 1) * variance) / count);
}

/** The mean of random vectors, by Welford's updates. */
export class RunningMean {
  count = 0;
  mean: Vector;
  /** The root of the sum of squared distances from the mean. */
  scatter = 0;

  constructor(length: number) {
    this.mean = Vector.zeros(length);
  }

  add(sample: Vector): void {
    const step = sample.minus(this.mean);
    this.count++;
    this.mean = this.mean.plus(step, new Complex(1 / this.count));
    this.scatter = Math.hypot(this.scatter, step.norm() * Math.sqrt(1 - 1 / this.count));
  }

  /** In the 2-norm. It holds even if all entries vary together, and is cautious if they do not. */
  halfWidth(confidence: number): number {
    return this.scatter * halfWidth(1, this.count, confidence);
  }
}
