/** f(M⁻¹A)b by rational Krylov: finds the spectrum, chooses the poles, and iterates. */
import { Complex } from '../complex.js';
import { formatNumber } from '../format.js';
import {
  misfit,
  requireMemory,
  resultBytes,
  vectorBytes,
  type Action,
  type Problem,
} from '../krylov/problem.js';
import { nestedPole, optimalPoles } from '../rational/zolotarev.js';
import { EPSILON } from '../rounding.js';
import { INFINITY } from '../solvers/pencil.js';
import { relayed, type Task } from '../task.js';
import {
  decayDistances,
  decayRates,
  frameOf,
  hasRealSingularity,
  isTame,
  likelyClass,
  ownPoles,
} from './functions.js';
import { iterate } from './iteration.js';
import { FACTOR_SHARE, MatrixOperator, singularMass } from './operator.js';
import { adaptivePoles } from './poles/adaptive.js';
import { economicalCount, timeOfRun } from './poles/economical.js';
import { withOptimalPoles } from './bounded.js';
import { cyclicPoles, poleSequence, type PoleStrategy } from './poles/strategy.js';
import { approach, distancesOf, locate, pointAt, whereaboutsOf, type Span } from './span.js';

export const DEFAULT_MAX_DIMENSION = 200;
/** Beside an eigenvalue on the origin, poles keep this share of the distance to the next one. */
const CLEARANCE = 0.01;
/** Adaptive poles are taken for a general matrix if a factor for each takes no longer than this. */
const ADAPTIVE_TIME = 5e8;
export const TYPICAL_STEPS = 35;
const WORK_VECTORS = 6;

export function operatorFor(problem: Problem, method: string): MatrixOperator {
  const { matrix, enclosure, mass, memory, functions, poles } = problem;
  const isSingle = method !== 'rational' || (poles === undefined && decayRates(functions));
  const factorizations = isSingle ? 1 : poles === undefined ? 4 : TYPICAL_STEPS;
  return new MatrixOperator(matrix, enclosure, { mass, memory, factorizations });
}

/** Whether the automatic poles can be expected to converge quickly. */
export function suitsRational(problem: Problem, range = problem.enclosure.real): boolean {
  const frame = frameOf(problem.functions, range);
  return (
    ownPoles(problem.functions) !== undefined ||
    problem.functions.every((f) => isTame(f, frame, range))
  );
}

/** In nanoseconds, before the spectrum is known. `condition` is a guess. */
export function predictedTime(
  { functions, tolerance }: Problem,
  operator: MatrixOperator,
  condition: number,
): number {
  const [own, rates] = [ownPoles(functions), decayRates(functions)];
  if (own) return timeOfRun(operator, 2 * own.length, 4 + 2 * own.length);
  if (rates) return timeOfRun(operator, decayDistances(rates, tolerance).length, TYPICAL_STEPS);
  return (
    timeOfRun(operator, 1, 4) + economicalCount(operator, condition, accuracyOf(tolerance)).time
  );
}

function accuracyOf(tolerance: number): number {
  return Math.max(tolerance, EPSILON);
}

/** Nothing if the spectrum of a Hermitian matrix lies on both sides of a singular point. */
function* spanOf(
  problem: Problem,
  operator: MatrixOperator,
  followsDecay: boolean,
): Task<Span | undefined> {
  const { functions, spectrum, cut, tolerance } = problem;
  const frame = frameOf(functions, spectrum ?? operator.range, cut);
  const isAnchored = cut !== undefined || hasRealSingularity(functions);
  const rates = decayRates(functions);
  if (spectrum && !(followsDecay && rates)) {
    const [near, far] = distancesOf(frame, spectrum);
    if (near > 0) return { ...frame, near, far, touches: false };
  }
  const found = followsDecay && rates && !isAnchored ? undefined : yield* locate(operator, frame);
  if (found ?? isAnchored) return found;
  const reach = rates ? decayDistances(rates, tolerance)[0] : 1e-3 * operator.scale;
  return yield* approach(operator, frame.direction, Math.max(reach, 1e-12 * operator.scale));
}

function clearanceOf({ touches, near }: Span): number {
  return touches ? CLEARANCE * near : 0;
}

function nested(problem: Problem, span: Span): PoleStrategy {
  const family = problem.functionClass ?? likelyClass(problem.functions, span);
  return poleSequence(
    (k) =>
      pointAt(span, Math.min(-clearanceOf(span), nestedPole(k, [span.near, span.far], family))),
    problem.degree,
  );
}

function automaticPoles(problem: Problem, operator: MatrixOperator, span: Span): PoleStrategy {
  const rates = decayRates(problem.functions);
  if (rates && problem.cut === undefined) {
    const distances = decayDistances(rates, problem.tolerance).slice(
      0,
      Math.max(1, operator.pencil.capacity()),
    );
    return cyclicPoles(distances.map((distance) => pointAt(span, distances[0] - distance)));
  }
  if (!operator.hermitian && timeOfRun(operator, TYPICAL_STEPS, 0) <= ADAPTIVE_TIME)
    return adaptivePoles(span, clearanceOf(span));
  const { count } = economicalCount(operator, span.far / span.near, accuracyOf(problem.tolerance));
  const distances = optimalPoles(count, [span.near, span.far], 'cauchy');
  return cyclicPoles(distances.map((distance) => pointAt(span, distance)));
}

function strategyOf(
  problem: Problem,
  method: string,
  operator: MatrixOperator,
  span: Span,
): PoleStrategy {
  if (method === 'extended') return cyclicPoles([pointAt(span, -clearanceOf(span)), INFINITY]);
  if (method === 'shift-invert') {
    const middle = Math.sqrt(span.near) * Math.sqrt(span.far);
    return cyclicPoles([pointAt(span, decayRates(problem.functions) ? 0 : -middle)]);
  }
  if (problem.poles === 'adaptive')
    return adaptivePoles(span, clearanceOf(span), problem.candidates);
  return problem.poles === 'nested'
    ? nested(problem, span)
    : automaticPoles(problem, operator, span);
}

/** The poles that need no knowledge of the spectrum. */
function givenPoles(
  { pole, poles, functions }: Problem,
  method: string,
): readonly Complex[] | undefined {
  if (pole) return [pole];
  if (typeof poles === 'object') return poles;
  return method === 'rational' && poles === undefined ? ownPoles(functions) : undefined;
}

function dimensionLimit(problem: Problem, method: string, operator: MatrixOperator): number {
  const perVector = vectorBytes(problem) * (operator.hermitian ? 1 : 2);
  const least = (problem.degree ?? 8) + 1;
  requireMemory(problem, method, (Math.min(least, operator.order) + WORK_VECTORS) * perVector);
  const spare = (1 - FACTOR_SHARE) * problem.memory - resultBytes(problem);
  const wanted = Math.min(problem.maxDimension ?? DEFAULT_MAX_DIMENSION, problem.maxProducts);
  return problem.degree === undefined
    ? Math.min(wanted, Math.max(least, Math.floor(spare / perVector) - WORK_VECTORS))
    : Infinity;
}

function checkSpan(
  problem: Problem,
  span: Span | undefined,
  isNeeded: boolean,
  method: string,
): void {
  if (span?.touches) {
    const undefinedThere = problem.functions.find((f) => !f.at(span.origin).isFinite);
    if (undefinedThere) throw undefinedThere.failureAt(new Complex(span.origin));
  }
  if (span ?? !isNeeded) return;
  const { origin } = frameOf(problem.functions, problem.enclosure.real, problem.cut);
  throw misfit(
    method,
    `the matrix has eigenvalues beyond ${formatNumber(origin)}, where the poles would go`,
    'Give the poles yourself, or use lanczos or auto.',
  );
}

export function* rationalOn(
  problem: Problem,
  method: string,
  operator: MatrixOperator,
): Task<Action> {
  if (operator.hasMass && operator.isSingularAt(INFINITY)) throw singularMass();
  const maxDimension = dimensionLimit(problem, method, operator);
  const given = givenPoles(problem, method);
  const followsDecay = method !== 'extended' && typeof problem.poles !== 'string';
  const isLocated = !given || (operator.hermitian && !ownPoles(problem.functions));
  const search = spanOf(problem, operator, followsDecay);
  const span = isLocated
    ? yield* relayed(search, (progress) => ({ ...progress, method }))
    : undefined;
  checkSpan(problem, span, !given, method);
  const whereabouts = span ? whereaboutsOf(span) : { interval: operator.range, isolated: [] };
  const iteration = {
    ...problem,
    method,
    operator,
    start: problem.vector,
    maxDimension,
    whereabouts,
  };
  if (given ?? !span) return yield* iterate({ ...iteration, poles: cyclicPoles(given ?? []) });
  if (problem.poles === 'optimal')
    return yield* withOptimalPoles(problem, operator, span, iteration);
  return yield* iterate({ ...iteration, poles: strategyOf(problem, method, operator, span) });
}

export function* rational(problem: Problem, method: string): Task<Action> {
  const operator = operatorFor(problem, method);
  try {
    return yield* rationalOn(problem, method, operator);
  } finally {
    operator.free();
  }
}
