/**
 * Best real approximation by Remez's algorithm in barycentric form (Filip, Nakatsukasa, Trefethen
 * and Beckermann, "Rational minimax approximation via adaptive barycentric representations", 2018).
 */
import { Complex } from '../complex.js';
import { generalizedEigenvalues, leastDirection } from '../linalg/decompositions.js';
import { DenseMatrix } from '../linalg/dense.js';
import { maximumNorm, reals } from '../linalg/entrywise.js';
import { EPSILON, largest, smallest } from '../rounding.js';
import { chebyshevPoints } from '../spectral/enclosure.js';
import type { Progress, Task } from '../task.js';
import { aaa } from './aaa.js';
import { Barycentric } from './barycentric.js';
import type { RationalType } from './function.js';
import { lawson } from './lawson.js';
import { ascending, climbed, subdivided, type Peak } from './peaks.js';

const MAX_EXCHANGES = 30;
/** The exchanges end when the peaks agree to this share, and count as a success at the second. */
const [LEVELLED, NEARLY_LEVELLED] = [1e-7, 1e-2];
/** Errors below this share of the largest value are mostly rounding. */
const NOISE = 32 * EPSILON;
const PARTS = 12;
const LAWSON_STEPS = 20;
/** The climb gives up after so many types in turn on which no start succeeds. */
const PATIENCE = 4;

export interface RealProblem {
  /** Ascending. The first and the last are the ends of the interval. */
  readonly grid: readonly number[];
  readonly f: (x: number) => number;
  /** Whether f is known on the grid only. */
  readonly isDiscrete: boolean;
  /** Further points at which the error may have narrow peaks. */
  readonly critical: readonly number[];
}

export interface Minimax {
  readonly fit: Barycentric;
  readonly error: number;
  /** By de la Vallée Poussin's theorem, no function of the fit's type does better. */
  readonly lowerBound: number;
  /** The peaks of the error, which alternate in sign. */
  readonly peaks: readonly Peak[];
}

/** The highest point of each stretch on which the error keeps its sign. */
function peaksOf(problem: RealProblem, fit: Barycentric, reference: readonly number[]): Peak[] {
  const { f, isDiscrete, grid: given } = problem;
  const errorsAt = (places: readonly number[]): Float64Array =>
    fit.valuesAt(reals(places)).data.map((value, k) => f(places[k]) - value);
  const near = subdivided(ascending([given[0], ...reference, given[given.length - 1]]), PARTS);
  const grid = isDiscrete ? given : ascending([...given, ...near, ...problem.critical]);
  const errors = errorsAt(grid);
  const tops = [0];
  for (let k = 1; k < grid.length; k++) {
    const top = errors[tops[tops.length - 1]];
    if (errors[k] * Math.sign(top) < 0) tops.push(k);
    else if (!(Math.abs(errors[k]) <= Math.abs(top))) tops[tops.length - 1] = k;
  }
  if (isDiscrete) return tops.map((k) => ({ at: grid[k], height: errors[k] }));
  return climbed(errorsAt, grid, errors, tops);
}

/** Drops the lowest peaks, in a way that keeps the signs alternating. */
function thinned(peaks: readonly Peak[], count: number): Peak[] {
  const kept = [...peaks];
  while (kept.length > count) {
    const sizes = kept.map(({ height }) => Math.abs(height));
    const [last, lowest] = [kept.length - 1, sizes.indexOf(smallest(sizes))];
    if (lowest <= 0 || lowest === last || kept.length === count + 1)
      kept.splice(sizes[0] < sizes[last] ? 0 : last, 1);
    else kept.splice(sizes[lowest - 1] < sizes[lowest + 1] ? lowest - 1 : lowest, 2);
  }
  return kept;
}

/** The conditions (A − E·B)·weights = 0 for an error ±E on the reference. */
function levelConditions(
  reference: readonly number[],
  values: readonly number[],
  support: readonly number[],
  [numerator, denominator]: RationalType,
): DenseMatrix[] {
  const sign = (k: number): number => 1 - 2 * (k % 2);
  const rows = [...reference.keys()]
    .filter((i) => !support.includes(i))
    .map((i) =>
      support.map((j) =>
        [values[j] - values[i], sign(j) - sign(i)].map((x) => x / (reference[i] - reference[j])),
      ),
    );
  // The lower of two unequal degrees makes the leading moments of its sum vanish.
  const [low, high] = [reference[0], reference[reference.length - 1]];
  for (let power = 0; power < Math.abs(numerator - denominator); power++) {
    const row = support.map((j) => {
      const moment = Math.cos(power * Math.acos(2 * ((reference[j] - low) / (high - low)) - 1));
      return numerator > denominator ? [moment, 0] : [moment * values[j], moment * sign(j)];
    });
    rows.push(row);
  }
  const scales = rows.map((row) => 1 / largest(row.flat().map(Math.abs)));
  return [0, 1].map((part) =>
    DenseMatrix.build(
      rows.length,
      rows.length,
      (i, j) => new Complex(rows[i][j][part] * scales[i]),
    ),
  );
}

/** The function whose error alternates on the reference, if one does so without a pole. */
function levelled(
  f: RealProblem['f'],
  reference: readonly number[],
  type: RationalType,
): Barycentric | undefined {
  const degree = Math.max(...type);
  const support = Array.from({ length: degree + 1 }, (_, j) =>
    Math.floor(((j + 0.5) * reference.length) / (degree + 1) - 0.25),
  );
  const values = reference.map(f);
  const [a, b] = levelConditions(reference, values, support, type);
  if (!Number.isFinite(a.normOne() + b.normOne())) return undefined;
  const levels = generalizedEigenvalues(a, b).filter(({ isFinite }) => isFinite);
  for (const { re: level } of levels.sort((x, y) => x.abs() - y.abs())) {
    const weights = leastDirection(a.plus(b, new Complex(-level))).toArray();
    if (!weights.every(({ re }, j) => j === 0 || re * Math.sign(weights[j - 1].re) < 0)) continue;
    return new Barycentric(
      support.map((j) => new Complex(reference[j])),
      support.map((j) => new Complex(values[j] - (1 - 2 * (j % 2)) * level)),
      weights,
      type,
    );
  }
  return undefined;
}

function assessed(problem: RealProblem, fit: Barycentric, reference: readonly number[]): Minimax {
  const all = peaksOf(problem, fit, reference);
  const count = fit.type[0] + fit.type[1] + 2;
  const peaks = thinned(all, count);
  const sizes = peaks.map(({ height }) => Math.abs(height));
  const error = largest(all.map(({ height }) => Math.abs(height)));
  const lowerBound = peaks.length === count ? smallest(sizes) : 0;
  return { fit, error: Number.isNaN(error) ? Infinity : error, lowerBound, peaks };
}

function* exchanged(
  problem: RealProblem,
  start: readonly number[],
  type: RationalType,
  { noise, report }: { noise: number; report: Progress },
): Task<Minimax | undefined> {
  let [reference, best]: [readonly number[], Minimax | undefined] = [start, undefined];
  for (let round = 0; round < MAX_EXCHANGES; round++) {
    yield report;
    if (new Set(reference).size !== type[0] + type[1] + 2) break;
    const fit = levelled(problem.f, reference, type);
    if (!fit) break;
    const next = assessed(problem, fit, reference);
    if (!best || next.error < best.error) best = next;
    if (next.error - next.lowerBound <= LEVELLED * next.error + noise / 8) return next;
    reference = next.peaks.map(({ at }) => at);
  }
  return best;
}

/** So many points that are distributed as these are. */
function stretched(points: readonly number[], count: number): number[] {
  return Array.from({ length: count }, (_, k) => {
    const place = (k * (points.length - 1)) / (count - 1);
    const below = Math.min(points.length - 2, Math.floor(place));
    return points[below] + (place - below) * (points[below + 1] - points[below]);
  });
}

/** Distinct points of the grid, near the wanted ones. */
function snapped(points: readonly number[], grid: readonly number[]): number[] {
  let index = -1;
  return points.map((x, k) => {
    index++;
    while (grid[index] < x && index < grid.length - points.length + k) index++;
    return grid[index];
  });
}

/** The peaks of a near-best fit with about as many parameters, on samples that the last peaks refine. */
function* guessedPeaks(
  problem: RealProblem,
  known: readonly number[],
  count: number,
  report: Progress,
): Task<Peak[]> {
  const extra = problem.isDiscrete ? [] : subdivided(known, PARTS);
  const grid = ascending([...problem.grid, ...extra]);
  const [points, values] = [reals(grid), reals(grid.map(problem.f))];
  for (const { fit, chosen } of aaa(points, values)) {
    if (2 * chosen.length < count) continue;
    const improved = yield* lawson(fit, points, values, LAWSON_STEPS, report);
    const support = fit.support.map(({ re }) => re);
    return thinned(peaksOf(problem, improved, support), count);
  }
  return [];
}

function isLevelled({ error, lowerBound }: Minimax, noise: number): boolean {
  return error - lowerBound <= NEARLY_LEVELLED * error + noise;
}

/** Tries several references to start from, and returns the best that any of them led to. */
function* bestOfType(
  problem: RealProblem,
  type: RationalType,
  previous: Minimax | undefined,
  setting: { noise: number; report: Progress },
): Task<Minimax | undefined> {
  const { grid } = problem;
  const count = type[0] + type[1] + 2;
  const known = previous?.peaks.map(({ at }) => at) ?? [];
  // On a symmetric reference, an even or odd function can have a level of 0.
  const lopsided = [...chebyshevPoints([grid[0], grid[grid.length - 1]], count)].reverse().slice(1);
  let best: Minimax | undefined;
  for (const start of [known, undefined, lopsided]) {
    const points =
      start ?? (yield* guessedPeaks(problem, known, count, setting.report)).map(({ at }) => at);
    if (points.length < 2) continue;
    const spread = stretched(points, count);
    const reference = problem.isDiscrete ? snapped(spread, grid) : spread;
    const found = yield* exchanged(problem, reference, type, setting);
    if (found && (!best || found.error < best.error)) best = found;
    if (best && isLevelled(best, setting.noise)) break;
  }
  return best;
}

/** The constant halfway between the least and the greatest value on the grid. */
function constantFit(problem: RealProblem): Minimax {
  const values = problem.grid.map(problem.f);
  const middle = new Complex((smallest(values) + largest(values)) / 2);
  return assessed(problem, new Barycentric([Complex.ZERO], [middle], [Complex.ONE]), []);
}

/**
 * Climbs to the type along its diagonal, since each best approximation starts the next. It ends early
 * at an absolute error of `target`. A lower type may also be best for the one that was asked for.
 */
export function* minimax(
  problem: RealProblem,
  type: RationalType,
  target: number,
): Task<Minimax & { readonly isBest: boolean }> {
  const noise = NOISE * maximumNorm(reals(problem.grid.map(problem.f)));
  let [best, failures] = [constantFit(problem), 0];
  let previous: Minimax | undefined;
  const steps = Math.min(...type);
  for (let step = 0; step <= steps && failures < PATIENCE; step++) {
    if (best.error <= Math.max(target, noise)) break;
    const report = { method: 'minimax', products: 0, iterations: step };
    const rung = [type[0] - steps + step, type[1] - steps + step] as const;
    const found = yield* bestOfType(problem, rung, previous, { noise, report });
    failures = found && isLevelled(found, noise) ? 0 : failures + 1;
    if (failures === 0) previous = found;
    if (found && found.error < best.error) best = found;
    yield { ...report, error: (NOISE * best.error) / noise };
  }
  // A defect in both degrees lowers the number of peaks that prove a function best.
  const defect = Math.min(type[0] - best.fit.type[0], type[1] - best.fit.type[1]);
  const count = type[0] + type[1] + 2 - defect;
  const reference = best.peaks.map(({ at }) => at);
  const peaks = thinned(peaksOf(problem, best.fit, reference), count);
  const lowerBound =
    peaks.length < count ? 0 : smallest(peaks.map(({ height }) => Math.abs(height)));
  return { ...best, peaks, lowerBound, isBest: isLevelled({ ...best, lowerBound }, noise) };
}
