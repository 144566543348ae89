/**
 * Complex steps that absorb travelling and evanescent waves (Druskin, Güttel and Knizhnerman,
 * "Near-optimal perfectly matched layers for indefinite Helmholtz problems", 2016).
 */
import { Complex } from '../complex.js';
import { InputError } from '../errors.js';
import { formatNumber } from '../format.js';
import { withEnoughDigits, type Arithmetic, type Numeric } from '../rational/arithmetic.js';
import { euclid, typicalSize, withRoots } from '../rational/continued-fraction.js';
import { jacobi, quarterPeriod } from '../rational/elliptic.js';
import { geometric, highestPeaks } from '../rational/peaks.js';
import { EPSILON, largest, smallest } from '../rounding.js';
import type { Interval } from '../spectral/enclosure.js';
import { admittanceOf, stepsOf, uniformAdmittance, type Steps } from './steps.js';

export const MAX_LAYER_SIZE = 100;
/** An interval is at least this share wide, since the rate of a single point is 0. */
const NARROWEST = 1e-3;
/** The error is sampled at so many points for each one that the grid interpolates at. */
const CHECKS_PER_NODE = 12;
/** Steps in doubles cannot bring the error below about this. */
const ROUNDING = 16 * EPSILON;

/** At most one negative and one positive interval that hold the spectrum, with the interior step. */
export interface LayerProblem {
  readonly intervals: readonly Interval[];
  readonly step: number;
}

export interface Bounds {
  /** No grid of this size does better. */
  readonly lower: number;
  /** It may be infinite for a very small grid. */
  readonly upper: number;
}

export interface ZolotarevLayer extends Bounds {
  readonly steps: Steps;
  /** The largest relative error of the grid's own impedance on the intervals. */
  readonly error: number;
  /** Where the impedance is exact. */
  readonly nodes: readonly number[];
  readonly digits: number;
}

/** The square roots of one interval, after the map that turns the lattice into the continuum. */
interface Band {
  readonly low: number;
  readonly high: number;
  readonly isTravelling: boolean;
  readonly logRate: number;
}

/** Refuses a spectrum that reaches down to the shortest wave of the grid. */
export function checkResolved(lowest: number, step: number): void {
  if (lowest * step * step > -4) return;
  throw new InputError(
    'grid/too-coarse',
    `The spectrum reaches down to ${formatNumber(lowest)}, and a grid of this step carries waves only above ${formatNumber(-4 / step ** 2)}. Take a step below ${formatNumber(2 / Math.sqrt(-lowest))}.`,
    ['step'],
  );
}

function bandsOf({ intervals, step }: LayerProblem): Band[] {
  return intervals.map((interval) => {
    const roots = interval.map((z) => Math.sqrt(Math.abs(z / (1 + (z * step * step) / 4))));
    const high = largest(roots);
    const low = Math.min(smallest(roots), (1 - NARROWEST) * high);
    const ratio = low / high;
    const periods = quarterPeriod(Math.sqrt((1 - ratio) * (1 + ratio))) / quarterPeriod(ratio);
    return { low, high, isTravelling: interval[0] < 0, logRate: -Math.PI * periods };
  });
}

/** The error falls by the square of this with each point of the grid. */
export function layerRate(problem: LayerProblem): number {
  return Math.exp(1 / bandsOf(problem).reduce((sum, { logRate }) => sum + 1 / logRate, 0));
}

/** How many of the 2·size nodes each interval gets, so that their errors are alike. */
export function splitOf(problem: LayerProblem, size: number): number[] {
  const [first, second] = bandsOf(problem).map(({ logRate }) => logRate);
  if (problem.intervals.length === 1) return [2 * size];
  const share = Math.round((2 * size * second) / (first + second));
  const count = Math.max(1, Math.min(2 * size - 1, share));
  return [count, 2 * size - count];
}

export function layerBounds(problem: LayerProblem, size: number): Bounds {
  const [bands, split] = [bandsOf(problem), splitOf(problem, size)];
  const power = layerRate(problem) ** (2 * size);
  const slack = bands.length === 1 ? 0 : -smallest(bands.map(({ logRate }) => logRate)) / 2;
  // The theorem assumes the rounded split. Giving each interval a node can depart from that.
  const ofSplit = largest(bands.map(({ logRate }, k) => Math.exp(logRate * split[k])));
  const reflection = 2 * Math.max(power * Math.exp(slack), ofSplit);
  return {
    lower: (2 * power) / (1 + power),
    upper: reflection < 1 ? (2 * reflection) / (1 - reflection) : Infinity,
  };
}

/** The least size whose bound meets the tolerance, or the largest that is of any use. */
export function layerSize(problem: LayerProblem, tolerance: number): number {
  let size = 1;
  while (size < MAX_LAYER_SIZE && layerBounds(problem, size).upper > Math.max(tolerance, EPSILON))
    size++;
  return size;
}

function rootsOf(problem: LayerProblem, size: number): Complex[] {
  const split = splitOf(problem, size);
  return bandsOf(problem).flatMap(({ low, high, isTravelling }, k) =>
    Array.from({ length: split[k] }, (_, j) => {
      const root = high * jacobi((j + 0.5) / split[k], low / high).dn;
      return isTravelling ? new Complex(0, root) : new Complex(root);
    }),
  );
}

/** (1 + σz)^degree·p(z/(1 + σz)), with the highest coefficient first. */
function unmapped<T extends Numeric<T>>(p: readonly T[], sigma: T, zero: T): T[] {
  let q: T[] = [];
  for (const coefficient of p.toReversed()) {
    const old = q;
    q = [zero, ...old].map((term, k) => (k < old.length ? term.add(old[k].mul(sigma)) : term));
    q[0] = q[0].add(coefficient);
  }
  return q;
}

/** Splits Π(s + root) into Q(s²) + s·P(s²), and expands Q/P. */
function converted<T extends Numeric<T>>(
  roots: readonly Complex[],
  step: number,
  arithmetic: Arithmetic<T>,
): Steps {
  const { from, rounded } = arithmetic;
  const unit = typicalSize(roots);
  const whole = withRoots(
    roots.map((root) => root.scale(-1 / unit)),
    arithmetic,
  );
  const sigma = from(new Complex((step * unit) ** 2 / 4));
  const [even, odd] = [0, 1].map((parity) =>
    unmapped(
      whole.filter((_, k) => k % 2 === parity),
      sigma,
      from(Complex.ZERO),
    ),
  );
  return stepsOf(euclid(even, odd).map((term) => rounded(term).scale(1 / unit)));
}

/** The relative error of the grid's impedance, as a function of z. */
export function impedanceError(steps: Steps, step: number): (z: Complex) => number {
  const admittance = admittanceOf(steps);
  return (z) => {
    const error = uniformAdmittance(z, step).div(admittance(z)).shift(-1).abs();
    return Number.isNaN(error) ? Infinity : error;
  };
}

/** Ascending points of each interval that crowd as the error's peaks do. */
export function checkPoints(problem: LayerProblem, size: number): number[][] {
  const sigma = problem.step ** 2 / 4;
  const count = 2 * CHECKS_PER_NODE * size;
  return bandsOf(problem).map(({ low, high, isTravelling }, k) => {
    const [first, last] = problem.intervals[k];
    const shares = Array.from({ length: count }, (_, j) => (j + 0.5) / count);
    const inner = shares
      .map((share) => (isTravelling ? -1 : 1) * (high * jacobi(share, low / high).dn) ** 2)
      .map((w) => w / (1 - sigma * w))
      .filter((z) => z > first && z < last);
    return [...inner, ...geometric(first, last, CHECKS_PER_NODE)].sort((a, b) => a - b);
  });
}

export function zolotarevLayer(problem: LayerProblem, size: number): ZolotarevLayer {
  const { intervals, step } = problem;
  checkResolved(intervals[0][0], step);
  const [roots, bounds] = [rootsOf(problem, size), layerBounds(problem, size)];
  const grids = checkPoints(problem, size);
  const split = splitOf(problem, size);
  // Exact steps have the error of the worse interval, which rounding must not add much to.
  const ideal = largest(bandsOf(problem).map(({ logRate }, k) => 2 * Math.exp(logRate * split[k])));
  const expected = ideal < 1 ? (2 * ideal) / (1 - ideal) : Number.MAX_VALUE;
  const best = withEnoughDigits((arithmetic) => {
    const steps = converted(roots, step, arithmetic);
    const errorAt = impedanceError(steps, step);
    const heightsAt = (places: readonly number[]): number[] =>
      places.map((z) => errorAt(new Complex(z)));
    const peaks = grids.flatMap((grid) => highestPeaks(heightsAt, grid));
    return { steps, error: largest(peaks.map(({ height }) => height)) };
  }, expected + ROUNDING);
  const nodes = roots.map((root) => root.mul(root).re).map((w) => w / (1 - (w * step * step) / 4));
  return { ...bounds, ...best, nodes: nodes.sort((a, b) => a - b) };
}

/** Eigenvalues nearer to 0 than this share of the largest cannot be told from it. */
export const CUT_OFF = 16 * EPSILON;

export function cutOff(): InputError {
  return new InputError(
    'grid/cut-off',
    'The spectrum reaches 0, where a wave neither travels nor decays and the problem has no solution. Move the frequency a little, or leave a gap around 0.',
  );
}

/** The least intervals that hold the negative eigenvalues and the others. */
export function hullsOf(eigenvalues: Float64Array): Interval[] {
  return [eigenvalues.filter((z) => z < 0), eigenvalues.filter((z) => z >= 0)]
    .filter(({ length }) => length > 0)
    .map((part) => [smallest(part), largest(part)]);
}

/** The same, for eigenvalues that rounding cannot have moved off 0. */
export function intervalsAround(eigenvalues: Float64Array): Interval[] {
  const sizes = eigenvalues.map(Math.abs);
  if (smallest(sizes) <= CUT_OFF * largest(sizes)) throw cutOff();
  return hullsOf(eigenvalues);
}
