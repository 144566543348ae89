/** Chooses between products and one factorization by their predicted times, in rough nanoseconds. */
import { Complex } from '../complex.js';
import { formatCount } from '../format.js';
import { shortfall } from '../krylov/problem.js';
import { orderingTime } from '../solvers/analysis.js';
import type { Task } from '../task.js';
import { guarded, GUARDED_DEGREE } from './guarded.js';
import { endOf, type Evolution, type Problem } from './problem.js';
import { DEFAULT_DIMENSION } from './reduced.js';
import { shiftInvert } from './shift-invert.js';
import { hermitianFactor, unforced } from './unforced.js';

/** What a rational Krylov space usually needs. */
const USUAL_SOLVES = 35;
/** Such a space follows no more radians than this of an oscillation that is not damped. */
const MAX_RADIANS = 60;
/** The small exponentials of one step. */
const STEP_OVERHEAD = 1e6;
/** So few products are worth a try even where rounding has stopped the other method. */
const CHEAP = 1e4;

function predictedProducts(problem: Problem): number {
  const { operator, forcing } = problem.system;
  return endOf(problem) * operator.scale + 4 * GUARDED_DEGREE * (1 + forcing.length);
}

/** Why steps suit the problem better than a factorization, if they do. */
function reasonToStep(problem: Problem): string | undefined {
  const { matrix, mass, enclosure, operator, forcing } = problem.system;
  if (matrix.rows <= DEFAULT_DIMENSION / 2 || predictedProducts(problem) > problem.maxProducts)
    return undefined;
  const [real, imaginary] = [enclosure.real, enclosure.imaginary].map(([low, high]) => high - low);
  const radians = (endOf(problem) * imaginary * operator.scale) / enclosure.norm;
  if (imaginary > 2 * real && radians > MAX_RADIANS)
    return 'the solution oscillates, which no shift helps with';
  if (mass) return undefined;
  const productTime =
    matrix.entries + GUARDED_DEGREE * matrix.rows + STEP_OVERHEAD / GUARDED_DEGREE;
  const stepping = predictedProducts(problem) * productTime;
  if (stepping < 2 * orderingTime(matrix)) return 'the problem is not stiff';
  if (operator.pencil.capacity(Complex.ONE) === 0) return 'a factor would not fit in memory';
  const { factorTime, solveTime } = operator.pencil.forecast();
  const solving =
    USUAL_SOLVES * (1 + forcing.length) * (2 * solveTime + USUAL_SOLVES * matrix.rows);
  return stepping < factorTime + solving
    ? 'its products cost less than a factorization'
    : undefined;
}

export function* automatic(problem: Problem): Task<Evolution> {
  const { system, maxProducts } = problem;
  const factor = system.forcing.length === 0 && hermitianFactor(system);
  if (factor) return yield* unforced(problem, factor);
  const why = reasonToStep(problem);
  if (why) return { ...(yield* guarded(problem)), reason: `Chose guarded: ${why}.` };

  const products = predictedProducts(problem);
  const reason = `Chose shift-invert: steps would take about ${formatCount(products)} products.`;
  const first = { ...(yield* shiftInvert(problem)), reason };
  const missed = shortfall(problem, first);
  const isFinite = first.values.every((value) => Number.isFinite(value.norm()));
  const isWorthRedoing =
    missed > 1 && (first.stop === 'step-limit' || !isFinite || products <= CHEAP);
  if (products > maxProducts || !(isWorthRedoing || first.revealingSize)) return first;
  const second = yield* guarded(problem);
  if (shortfall(problem, second) > Math.max(1, missed)) return first;
  return {
    ...second,
    reason: 'Changed to guarded: shift-invert was not sure to reach the tolerance.',
  };
}
