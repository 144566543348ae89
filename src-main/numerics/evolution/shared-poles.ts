/**
 * My′ = −Ay at many times from one set of solves. RKFIT gives all the functions exp(−tz) one
 * denominator (Berljafa and Güttel, 2017, section 6.2).
 */
import { Complex } from '../complex.js';
import { checkBudget, misfit } from '../krylov/problem.js';
import { DenseMatrix } from '../linalg/dense.js';
import { maximumNorm, reals, shiftedQuotient } from '../linalg/entrywise.js';
import { Vector } from '../linalg/vector.js';
import { geometric, subdivided } from '../rational/peaks.js';
import { fitWithPoles, problemOnPoints, rkfit, Trail } from '../rational/rkfit.js';
import { EPSILON, largest, smallest } from '../rounding.js';
import { isSameShift } from '../solvers/pencil.js';
import { relayed, type Task } from '../task.js';
import { endOf, type Evolution, type Problem, type System } from './problem.js';

const METHOD = 'shared-poles';
export const MAX_SHARED_POLES = 80;
/** The poles are fitted to so many times in each decade, on so many points in each decade of z. */
const [TIMES_PER_DECADE, POINTS_PER_DECADE] = [5, 25];
/** The points run from this share of 1/(last time) up to its reciprocal over the first time. */
const MARGIN = 1e-4;
const CHECKS_PER_POINT = 6;
const ITERATIONS = 6;
/** The error of the fit goes no lower in doubles. */
const FLOOR = 1e-14;
/** The first fit leaves room for the solution to decay by this factor. */
const DECAY = 0.01;
/** Eigenvalues down to minus this share of the norm are zeros that rounding has moved. */
const SEMIDEFINITE = 64 * EPSILON;

/** For each time, the residues at the poles, and the largest error of that sum for z ≥ 0. */
interface Scheme {
  readonly poles: readonly Complex[];
  readonly residues: readonly Vector[];
  readonly errors: readonly number[];
}

function byDecade(low: number, high: number, density: number): number[] {
  return low === high
    ? [low]
    : geometric(low, high, 2 + Math.ceil(density * Math.log10(high / low)));
}

function decayAt(points: readonly number[], time: number): Vector {
  return reals(points.map((z) => Math.exp(-time * z)));
}

/** The partial fractions themselves are measured, since they are what the solves evaluate. */
function* schemeOf(
  poles: readonly Complex[],
  points: readonly number[],
  times: readonly number[],
): Task<Scheme> {
  const report = { method: METHOD, products: 0 };
  const fitting = problemOnPoints(reals(points), [decayAt(points, times[0])]);
  const { basis } = (yield* fitWithPoles(fitting, poles, poles.length - 1, report)).functions[0];
  const proper = basis
    .graded(basis.poles.length - 1)
    .part([0, basis.h.rows], [0, basis.poles.length]);
  const values = basis.valuesAt(reals(points)).multiply(proper);
  const toResidues = DenseMatrix.fromColumns(basis.residues()).transposed().multiply(proper);
  const far = points[points.length - 1];
  const finite = basis.poles.filter(({ isFinite }) => isFinite);
  const beneathPoles = finite.map(({ re }) => Math.max(0, re));
  const checks = [...subdivided([...points, far / MARGIN], CHECKS_PER_POINT), ...beneathPoles];
  const cauchy = DenseMatrix.fromColumns(
    finite.map((pole) => shiftedQuotient(Vector.ones(checks.length), reals(checks), pole)),
  );
  const [residues, errors]: [Vector[], number[]] = [[], []];
  for (const time of times) {
    yield report;
    // The basis is orthogonal on the points, and each function has the norm of the constant 1.
    const own = toResidues.apply(
      values.applyAdjoint(decayAt(points, time)).times(1 / points.length),
    );
    residues.push(own);
    errors.push(maximumNorm(cauchy.apply(own).minus(decayAt(checks, time))));
  }
  return { poles: finite, residues, errors };
}

/** With a fixed degree, or else with the fewest poles that reach the target. */
function* fitted({ times, degree }: Problem, target: number): Task<Scheme> {
  const [first, last] = [times[0], endOf({ times })];
  const points = [0, ...byDecade(MARGIN / last, 1 / (MARGIN * first), POINTS_PER_DECADE)];
  const training = byDecade(first, last, TIMES_PER_DECADE);
  const problem = {
    ...problemOnPoints(
      reals(points),
      training.map((time) => decayAt(points, time)),
    ),
    real: true,
  };
  // Each digit takes about one pole, and as many again for each decade of time.
  const perDigit = 1 + Math.log10(last / first);
  let count = degree ?? 2 * Math.ceil((-Math.log10(target) * perDigit) / 2);
  let best: Scheme | undefined;
  for (;;) {
    count = Math.max(2, Math.min(count, MAX_SHARED_POLES));
    const poles = geometric(1 / last, count / first, count).map((size) => new Complex(-size));
    const relocation = { poles, numerator: count - 1, iterations: ITERATIONS, isHasty: true };
    const found = yield* rkfit(problem, relocation, new Trail(METHOD));
    const scheme = yield* schemeOf(found.poles, points, times);
    const error = largest(scheme.errors);
    if (best && !(error < largest(best.errors) / 2)) return best;
    if (error <= target || degree !== undefined || count === MAX_SHARED_POLES) return scheme;
    best = scheme;
    count += 2 * Math.ceil((Math.min(4, Math.log10(error / target)) * perDigit) / 2);
  }
}

function checkFits(system: System): void {
  const { operator, enclosure } = system;
  if (system.forcing.length > 0)
    throw misfit(METHOD, 'the equation has a forcing', 'Use shift-invert.');
  const isSemidefinite = (): boolean =>
    enclosure.real[0] >= -SEMIDEFINITE * enclosure.norm ||
    operator.pencil.solver(new Complex(-SEMIDEFINITE * operator.scale))?.negatives() === 0;
  if (!operator.hermitian || !isSemidefinite())
    throw misfit(
      METHOD,
      'it needs a Hermitian A without negative eigenvalues, and a positive definite M',
      'Use shift-invert.',
    );
}

/** The sums over the poles, and those of the corrections that one refinement would make. */
function* summed(
  { system, initial }: Problem,
  { poles, residues }: Scheme,
): Task<Record<'values' | 'corrections', Vector[]>> {
  const { operator, matrix, mass } = system;
  const isReal = !system.isComplex(initial);
  const used = [...poles.keys()].filter((k) => !isReal || poles[k].im >= 0);
  const partners = poles.map((pole) => poles.findIndex((other) => isSameShift(other, pole.conj())));
  const [solutions, corrections]: Vector[][] = [[], []];
  for (const [position, k] of used.entries()) {
    yield system.progress(METHOD, { fraction: position / used.length });
    operator.expect(used.slice(position).map((next) => poles[next]));
    const x = operator.resolve(poles[k], new DenseMatrix(initial.length, initial)).solution.entries;
    const given = initial.plus(x, poles[k]);
    const residual = new DenseMatrix(
      x.length,
      (mass?.apply(given) ?? given).minus(matrix.apply(x)),
    );
    system.products++;
    solutions.push(x);
    corrections.push(operator.pencil.solve(poles[k], residual)?.entries ?? x);
  }
  const sums = (vectors: Vector[]): Vector[] => {
    const block = DenseMatrix.fromColumns(vectors);
    return residues.map((own) => {
      // The residues of a pair are conjugate only up to errors that cancel in the whole sum.
      const weights = used.map((k) =>
        isReal && poles[k].im > 0 ? own.at(k).add(own.at(partners[k]).conj()) : own.at(k),
      );
      const sum = block.apply(Vector.of(weights));
      return isReal ? sum.realPart() : sum;
    });
  };
  return { values: sums(solutions), corrections: sums(corrections) };
}

/** The fit bounds the error in the norm of M. This is about what the 2-norm adds to that. */
function massSpread({ mass }: System): number {
  const diagonal = mass?.diagonal().realPart().data;
  return diagonal ? 2 * Math.sqrt(largest(diagonal) / smallest(diagonal)) : 1;
}

export function* sharedPoles(problem: Problem): Task<Evolution> {
  const { system, initial, times, tolerance, absoluteTolerance, degree } = problem;
  checkFits(system);
  const bytes = 32 * initial.length * (2 * (degree ?? MAX_SHARED_POLES / 2) + times.length);
  checkBudget(METHOD, bytes, problem.memory, 'or use shift-invert');
  const size = initial.norm() * massSpread(system);
  let target = Math.max(FLOOR, DECAY * tolerance);
  for (let round = 0; ; round++) {
    const scheme = yield* relayed(fitted(problem, target), () => system.progress(METHOD));
    const { values, corrections } = yield* summed(problem, scheme);
    const errors = scheme.errors.map((error, k) => size * error + 2 * corrections[k].norm());
    const allowed = values.map((value) => Math.max(tolerance * value.norm(), absoluteTolerance));
    const isGood = errors.every((error, k) => error <= allowed[k]);
    const isSpent = round > 0 || target === FLOOR || largest(scheme.errors) > target;
    if (isGood || isSpent || degree !== undefined) {
      return {
        method: METHOD,
        stop: degree !== undefined ? 'fixed-degree' : isGood ? 'converged' : 'rounding-floor',
        values,
        errors,
        errorKind: 'estimate',
        numbers: { poles: scheme.poles.length, scalarError: largest(scheme.errors) },
        warnings: [],
      };
    }
    target = Math.max(FLOOR, Math.min(target, smallest(allowed) / size) / 4);
  }
}
