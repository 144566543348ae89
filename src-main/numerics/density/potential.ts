/** The chemical potential for an electron count, with few trials, as each costs all the poles. */
import { fermi } from '../rational/fermi.js';
import { EPSILON, largest } from '../rounding.js';
import type { Interval } from '../spectral/enclosure.js';
import type { Task } from '../task.js';
import type { DensityProblem, Filling } from './problem.js';

const MAX_TRIALS = 150;
/** Counts this many times their own error from the wanted one are surely on their side of it. */
const SURE = 3;

export interface Located extends Filling {
  /** The exact potential is no farther from `mu` than this. */
  readonly muError?: number;
}

export type Fill = (mu: number) => Task<Filling>;

/** Where the curve through the last two or three points, as μ against the count, takes `level`. */
function interpolated(points: readonly Filling[], level: number): number {
  return points.reduce((sum, point) => {
    const others = points.filter((other) => other !== point);
    const weight = others.reduce(
      (product, { electrons }) => (product * (level - electrons)) / (point.electrons - electrons),
      1,
    );
    return sum + weight * (point.mu - points[0].mu);
  }, points[0].mu);
}

export class PotentialSearch {
  readonly trials: Filling[] = [];

  /** `guess` is for the first trial. */
  constructor(
    private readonly problem: DensityProblem,
    private readonly fill: Fill,
    private readonly range: Interval,
    private readonly guess: number,
  ) {}

  /**
   * The error of the result covers the distance to the density at the exact potential. Every entry
   * rises with μ, so two potentials that are surely too low and too high bound it.
   */
  *find(electrons: number): Task<Located> {
    const { matrix, kT } = this.problem;
    const noiseOf = ({ error }: Filling): number => matrix.rows * error;
    const near = yield* this.reach(electrons, noiseOf);
    const margin = SURE * Math.max(noiseOf(near), Math.abs(near.electrons - electrons));
    const below = yield* this.reach(electrons - margin, () => margin / 2);
    const above = yield* this.reach(electrons + margin, () => margin / 2);
    const [lack, surplus] = [electrons - below.electrons, above.electrons - electrons];
    if (!(lack > noiseOf(below) && surplus > noiseOf(above)))
      return { ...near, error: near.error + noiseOf(near) + Math.abs(near.electrons - electrons) };

    // Across a gap the count is flat. Its two exponential tails then balance near the middle.
    const isGap = above.mu - below.mu > kT;
    const found = isGap
      ? yield* this.attempt((below.mu + above.mu + kT * Math.log(lack / surplus)) / 2)
      : near;
    const spreads = [below, above].map(
      ({ density, error }) => error + largest(density.minus(found.density).data.map(Math.abs)),
    );
    const muError = Math.max(above.mu - found.mu, found.mu - below.mu);
    return { ...found, error: largest(spreads), muError };
  }

  private *attempt(mu: number): Task<Filling> {
    const filling = yield* this.fill(mu);
    this.trials.push(filling);
    return filling;
  }

  /** Inverse interpolation within a bracket, and bisection where that is slow, as in Brent's method. */
  private *reach(level: number, slack: (trial: Filling) => number): Task<Filling> {
    const miss = ({ electrons }: Filling): number => Math.abs(electrons - level);
    const misses: number[] = [];
    if (this.trials.length === 0) yield* this.attempt(this.guess);
    for (let stride = this.problem.kT; ; stride *= 2) {
      const nearest = this.trials.toSorted((a, b) => miss(a) - miss(b)).slice(0, 3);
      const [best] = nearest;
      const potentials = (side: number): number[] =>
        this.trials
          .filter(({ electrons }) => side * (level - electrons) > 0)
          .map(({ mu }) => side * mu);
      const low = largest([this.range[0], ...potentials(1)]);
      const high = -largest([-this.range[1], ...potentials(-1)]);
      const isExhausted =
        high - low <= 2 * EPSILON * Math.max(-low, high) || this.trials.length >= MAX_TRIALS;
      if (miss(best) <= slack(best) || isExhausted) return best;

      const isSlow = miss(best) > (misses.at(-2) ?? Infinity) / 4;
      misses.push(miss(best));
      const candidates =
        nearest.length === 1
          ? [best.mu + Math.sign(level - best.electrons) * stride]
          : [interpolated(nearest, level), interpolated(nearest.slice(0, 2), level)];
      const inside = candidates.find((mu) => mu > low && mu < high);
      yield* this.attempt(inside === undefined || isSlow ? (low + high) / 2 : inside);
    }
  }
}

/** The potential at which levels with these weights hold the electrons. */
export function potentialOfLevels(
  levels: ArrayLike<number>,
  weights: ArrayLike<number>,
  { kT, electrons = 0 }: DensityProblem,
  [low, high]: Interval,
): number {
  for (let round = 0; round < MAX_TRIALS; round++) {
    const middle = (low + high) / 2;
    // Electrons above and holes below are summed apart, so that a gap's tails are not rounded away.
    let [filled, tails] = [0, 0];
    for (let k = 0; k < levels.length; k++) {
      const x = (levels[k] - middle) / kT;
      if (x < 0) filled += weights[k];
      tails += (x < 0 ? -1 : 1) * weights[k] * fermi(Math.abs(x));
    }
    const excess = filled - electrons + tails;
    if (excess === 0) return middle;
    if (excess < 0) low = middle;
    else high = middle;
  }
  return high;
}
