/** Rational Krylov as `auto` weighs it against a polynomial method that is under way. */
import { operatorFor, predictedTime, rationalOn } from '../rational-krylov/action.js';
import type { MatrixOperator } from '../rational-krylov/operator.js';
import { orderingTime } from '../solvers/analysis.js';
import type { Progress, Task } from '../task.js';
import type { Action, Problem } from './problem.js';
import { areExponentials } from './rays.js';

/** The matrix is ordered only once the products to come would take this many times as long. */
const WORTH_ORDERING = 6;
/** Without a trend, a method is expected to need at most this many times its products so far. */
const HORIZON = 8;
/** Changing course throws work away, so it must promise this gain. */
const MARGIN = 1.5;
/** So short a run is never worth leaving. */
const NEGLIGIBLE_TIME = 3e7;

export class Rival {
  private operator: MatrixOperator | undefined;
  private reports: Progress[] = [];
  /** The products that the polynomial method was last expected to need. */
  expected = 0;

  constructor(private readonly problem: Problem) {}

  private get prepared(): MatrixOperator {
    return (this.operator ??= operatorFor(this.problem, 'rational'));
  }

  /** Why no factor fits in memory, if that has been found. */
  get shortage(): string | undefined {
    const pencil = this.operator?.pencil;
    return pencil?.capacity() === 0 ? pencil.shortage() : undefined;
  }

  /** Whether it would finish within `time`, in the nanoseconds of `Forecast`. */
  beats(time: number): boolean {
    if (time < Math.max(NEGLIGIBLE_TIME, WORTH_ORDERING * orderingTime(this.problem.matrix)))
      return false;
    if (this.prepared.pencil.capacity() === 0) return false;
    // A polynomial method takes about ten products for each root of the condition number.
    const condition = Math.max(100, (this.expected / 10) ** 2);
    return MARGIN * predictedTime(this.problem, this.prepared, condition) < time;
  }

  /** Whether to leave a method that has reported this, and whose products take `productTime`. */
  overtakes(progress: Progress, productTime: number): boolean {
    const { method, products, fraction, error } = progress;
    if (fraction === undefined && error === undefined) return false;
    this.reports = [
      ...this.reports.filter((old) => old.method === method && 2 * old.products >= products),
      progress,
    ];
    this.expected = fraction ? products / fraction : this.extrapolated(progress);
    const dense =
      this.projectionTime(method, this.expected) - this.projectionTime(method, products);
    return this.beats((this.expected - products) * productTime + dense);
  }

  run(problem: Problem): Task<Action> {
    return rationalOn(problem, 'rational', this.prepared);
  }

  free(): void {
    this.operator?.free();
  }

  /** A long run spends more on its projected matrix than on its products. */
  private projectionTime(method: string, steps: number): number {
    if (method === 'lanczos') return 300 * steps ** 2;
    return method === 'arnoldi' && !areExponentials(this.problem.functions) ? 20 * steps ** 3 : 0;
  }

  /** The error is taken to go on falling as it did over the second half of the run. */
  private extrapolated({ products, error = Infinity }: Progress): number {
    const [first] = this.reports;
    const rate = Math.log((first.error ?? Infinity) / error) / (products - first.products);
    const rest = rate > 0 ? Math.log(error / this.problem.tolerance) / rate : Infinity;
    return Math.min(products + (rest || 0), HORIZON * products);
  }
}
