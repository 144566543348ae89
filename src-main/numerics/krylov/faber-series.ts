/**
 * f(A)b from the Faber series of f on a region. If that is convex and holds the field of values,
 * ‖F_j(A)‖ ≤ 2 (Beckermann, 2005). For any other, the growth of the vectors is watched.
 */
import type { Complex } from '../complex.js';
import { FaberExpansion, faberSums } from '../conformal/faber.js';
import { laurentAt, truncated, type Laurent } from '../conformal/map.js';
import {
  faberSeries,
  LevelCurves,
  MAX_FABER_DEGREE,
  type FaberSeries,
} from '../conformal/series.js';
import { formatCount, formatNumber } from '../format.js';
import { Vector } from '../linalg/vector.js';
import { EPSILON, largest } from '../rounding.js';
import { relayed, type Task } from '../task.js';
import type { Surroundings } from './faber-region.js';
import {
  allowedError,
  batchSize,
  misfit,
  relativeError,
  requireMemory,
  vectorBytes,
  type Action,
  type Problem,
  type Stop,
} from './problem.js';

/** ‖F_j(A)‖ for a convex region around the field of values. */
const CONVEX_NORM = 2;
/** Vectors this much longer than b leave no digit of the sum. */
const HOPELESS = 1e30;
/** The growth of the vectors is measured over so many degrees. */
const GROWTH_SPAN = 8;
const REPORTS = 12;
const NOTABLE_GROWTH = 1.01 * CONVEX_NORM;
/** One source of error is named as the cause if it is this much larger than the others. */
const DOMINANT = 100;

interface Plan {
  readonly laurent: Laurent;
  readonly series: readonly FaberSeries[];
  /** No series has a term above rounding level beyond this degree. */
  readonly limit: number;
  /** Points that may be eigenvalues, and may lie outside the region. */
  readonly ritzValues: readonly Complex[];
  /** How far the map of the series may be from that of the recurrence. */
  readonly mapError: number;
}

/** The sums at one degree. */
interface State {
  readonly errors: readonly number[];
  readonly relative: number;
  /** The degree that a convex region round the field of values would need. */
  readonly wanted: number;
  /** The longest vector so far, relative to b. */
  readonly growth: number;
  readonly isReached: boolean;
  readonly isAtFloor: boolean;
  /** Whether Ritz values outside the region keep the error up. */
  readonly strays: boolean;
}

function* planOf(problem: Problem, { map, ritzValues }: Surroundings): Task<Plan> {
  const kept = problem.terms === undefined ? undefined : truncated(map, problem.terms);
  const curves = new LevelCurves(
    kept ? (points) => points.map((w) => laurentAt(kept, w)) : map.fromDisc,
  );
  const series: FaberSeries[] = [];
  for (const f of problem.functions) series.push(yield* faberSeries(f, curves, problem.degree));
  const limit =
    problem.degree ??
    Math.min(MAX_FABER_DEGREE, largest(series.map((one) => one.degreeFor(0))) + GROWTH_SPAN);
  return {
    laurent: kept ?? truncated(map, limit + 1),
    series,
    limit,
    ritzValues,
    mapError: kept ? 0 : map.error,
  };
}

/** The terms to come, if the vectors go on growing as they do, and the rounding of those so far. */
function errorsOf(
  series: FaberSeries,
  norms: readonly number[],
  mapError: number,
): { truncation: number; rounding: number } {
  const degree = norms.length - 1;
  const recent = (end: number): number =>
    Math.max(
      CONVEX_NORM * norms[0],
      ...norms.slice(Math.max(0, end - GROWTH_SPAN + 1), Math.max(0, end + 1)),
    );
  const rate = Math.max(1, recent(degree) / recent(degree - GROWTH_SPAN)) ** (1 / GROWTH_SPAN);
  const { coefficients, noise, level } = series;
  let [truncation, bulk] = [0, 0];
  for (let j = Math.max(degree + 1, series.degreeFor(0)) + GROWTH_SPAN; j > degree; j--)
    truncation = rate * (truncation + (j < coefficients.length ? coefficients.at(j).abs() : 0));
  for (let j = 0; j <= degree; j++) {
    const blur = (noise + mapError * level.size) / level.radius ** j;
    bulk += (norms[j] * (blur + EPSILON * (j + 1) * coefficients.at(j).abs())) ** 2;
  }
  return { truncation: recent(degree) * truncation, rounding: Math.sqrt(bulk) };
}

/** The largest error of each polynomial at the Ritz values. */
function* ritzErrors(
  { functions }: Problem,
  { laurent, series, ritzValues }: Plan,
  degree: number,
): Task<number[]> {
  if (ritzValues.length === 0) return functions.map(() => 0);
  const sums = yield* faberSums(
    laurent,
    series.map((one) => one.upTo(degree)),
    ritzValues,
  );
  return functions.map((f, j) =>
    largest(ritzValues.map((z, k) => f.value(z).distance(sums[j].at(k)))),
  );
}

function* stateOf(
  problem: Problem,
  plan: Plan,
  expansion: FaberExpansion,
  norms: readonly number[],
): Task<State> {
  const sizes = expansion.norms();
  const products = expansion.degree;
  const unseen = yield* relayed(ritzErrors(problem, plan, products), (report) => ({
    ...report,
    products,
  }));
  const parts = plan.series.map((series, j) => {
    const { truncation, rounding } = errorsOf(series, norms, plan.mapError);
    const [outside, allowed] = [unseen[j] * norms[0], allowedError(problem, sizes[j])];
    const error = Math.max(truncation, outside) + rounding || Infinity;
    const strays = outside > Math.max(allowed, DOMINANT * (truncation + rounding));
    return {
      error,
      rounding,
      allowed,
      strays,
      wanted: series.degreeFor(allowed / (CONVEX_NORM * norms[0])),
    };
  });
  return {
    errors: parts.map(({ error }) => error),
    relative: largest(parts.map(({ error }, j) => relativeError(error, sizes[j]))),
    wanted: largest(parts.map(({ wanted }) => wanted)),
    growth: largest(norms) / norms[0],
    isReached: parts.every(({ error, allowed }) => error <= allowed),
    isAtFloor: parts.every(({ error, rounding }) => error <= DOMINANT * rounding),
    strays: parts.some(({ strays }) => strays),
  };
}

function stopOf(problem: Problem, state: State, degree: number): Stop {
  if (problem.degree !== undefined) return 'fixed-degree';
  if (state.isReached) return 'converged';
  if (degree === Math.min(problem.maxProducts, MAX_FABER_DEGREE)) return 'step-limit';
  return state.isAtFloor && state.growth <= NOTABLE_GROWTH ? 'rounding-floor' : 'stagnated';
}

function warningsOf({ growth, strays, isReached }: State): string[] {
  const remedy = isReached ? '' : ' Enlarge it.';
  const grown = `The vectors F_j(A)b grew to ${formatNumber(growth, 2)} times b, so the region is not convex, or does not hold the field of values.${remedy}`;
  const missed =
    'Some Ritz values lie outside the region, where the series is far from the function. Enlarge the region.';
  return [...(growth <= NOTABLE_GROWTH ? [] : [grown]), ...(strays ? [missed] : [])];
}

function* raiseDegree(problem: Problem, plan: Plan, expansion: FaberExpansion): Task<Action> {
  const { laurent, series, ritzValues } = plan;
  const norms = [problem.vector.norm()];
  const limit = Math.min(plan.limit, problem.maxProducts);
  const pace = Math.min(batchSize(problem.matrix), GROWTH_SPAN + Math.ceil(limit / REPORTS));
  for (;;) {
    const { degree } = expansion;
    const state = yield* stateOf(problem, plan, expansion, norms);
    yield { method: 'faber', products: degree, error: state.relative };
    const isDone = state.isReached && problem.degree === undefined;
    if (isDone || degree === limit || !(state.growth < HOPELESS)) {
      const tail = largest(series.map((one) => one.tail(degree)));
      return {
        method: 'faber',
        stop: stopOf(problem, state, degree),
        values: expansion.values(),
        errors: state.errors,
        errorKind: 'estimate',
        products: degree,
        warnings: warningsOf(state),
        numbers: { capacity: laurent.capacity, convexBound: CONVEX_NORM * norms[0] * tail },
        faber: { laurent, degree, ritzValues, norms: norms.map((norm) => norm / norms[0]) },
      };
    }
    const ahead = Math.max(GROWTH_SPAN / 2, state.wanted - degree);
    norms.push(...expansion.advance(Math.min(limit - degree, pace, ahead)));
  }
}

export function* sumFaberSeries(problem: Problem, surroundings: Surroundings): Task<Action> {
  if ((problem.degree ?? 0) > MAX_FABER_DEGREE)
    throw misfit(
      'faber',
      `its series has at most ${formatCount(MAX_FABER_DEGREE)} terms`,
      'Lower the degree.',
    );
  const plan = yield* planOf(problem, surroundings);
  const { laurent, series, limit } = plan;
  const width = Vector.of(laurent.terms).complex && !problem.vector.complex ? 2 : 1;
  requireMemory(problem, 'faber', (laurent.terms.length + 2) * width * vectorBytes(problem));
  const expansion = new FaberExpansion(
    problem.matrix,
    problem.vector,
    laurent,
    series.map((one) => one.upTo(limit)),
  );
  try {
    return yield* raiseDegree(problem, plan, expansion);
  } finally {
    expansion.free();
  }
}
