/**
 * exp(−τA)b in stages, each a Laguerre, Hermite or Chebyshev series or the filtered conjugate
 * residual fit in that family (Sheehan and Saad, "Computing exp(−τA)b by the filtered conjugate
 * residual algorithm", 2006).
 */
import { Complex } from '../complex.js';
import type { SparseMatrix } from '../linalg/sparse.js';
import type { Vector } from '../linalg/vector.js';
import {
  chebyshevFamily,
  HERMITE,
  LAGUERRE,
  type Family,
  type FamilyName,
} from '../polynomial/families.js';
import { FilterRecurrence } from '../polynomial/filter-recurrence.js';
import { relayed, type Task } from '../task.js';
import { FilterExpansion, SeriesExpansion } from './expansion.js';
import {
  misfit,
  requireMemory,
  vectorBytes,
  type Action,
  type Problem,
  type Stop,
} from './problem.js';
import { areExponentials, raysOf, stationFactor } from './rays.js';
import { confirmByRepetition } from './repetition.js';

export interface Staging {
  readonly method: string;
  readonly family: Family;
  readonly isFiltered: boolean;
  /** The series is in A/scale. */
  readonly scale: number;
  readonly stages: number;
  /** A stage from this vector ends when `quietSteps` increments in a row are below the threshold. */
  readonly threshold: (start: Vector) => number;
  readonly quietSteps: number;
  readonly maxProducts: number;
}

export interface Staged {
  readonly value: Vector;
  readonly products: number;
  readonly stop: Stop;
}

const REPORT_EVERY = 8;

/** exp(−time·A)·start. The increments that stop it prove nothing about its error. */
export function* stagedExponential(
  matrix: SparseMatrix,
  start: Vector,
  time: Complex,
  staging: Staging,
): Task<Staged> {
  const { family, scale, stages } = staging;
  const coefficients = family.exponential(time.scale(scale / stages));
  if (!coefficients) return { value: start, products: 0, stop: 'breakdown' };
  const filter = staging.isFiltered ? new FilterRecurrence(family, [coefficients]) : undefined;

  let value = start;
  let products = 0;
  for (let stage = 0; stage < stages; stage++) {
    const threshold = staging.threshold(value);
    let norm = value.norm();
    const expansion = filter
      ? new FilterExpansion(matrix, value, filter, scale)
      : new SeriesExpansion(matrix, value, family, scale, [coefficients]);
    try {
      for (let quiet = 0; quiet < staging.quietSteps;) {
        if (products === staging.maxProducts) return { value, products, stop: 'step-limit' };
        const { degree } = expansion;
        const nextNorm = expansion.advance(1).at(0) ?? NaN;
        products++;
        const weight = filter
          ? (filter.step(degree)?.weights[0] ?? Complex.NAN)
          : coefficients.at(degree + 1);
        const increment = weight.abs() * (filter ? norm : nextNorm);
        if (!Number.isFinite(increment) || degree + 2 >= coefficients.length)
          return { value, products, stop: 'breakdown' };
        quiet = increment <= threshold && (filter || degree > 0) ? quiet + 1 : 0;
        norm = nextNorm;
        if (products % REPORT_EVERY === 0)
          yield { method: staging.method, products, fraction: stage / stages };
      }
      [value] = expansion.values();
    } finally {
      expansion.free();
    }
  }
  return { value, products, stop: 'converged' };
}

/** The share of ‖A‖₁ that serves as the scale, and the longest stage in units of 1/scale. */
const DEFAULTS: Record<FamilyName, { readonly scale: number; readonly stageLength: number }> = {
  laguerre: { scale: 0.1, stageLength: 2.5 },
  hermite: { scale: 1, stageLength: 1.5 },
  chebyshev: { scale: 1, stageLength: Infinity },
};

const ROUNDS = 4;
/** The increments that follow a stop can add up to a hundred times the last one. */
const THRESHOLD_SHARE = 1e-3;
const SMALLEST_THRESHOLD = 1e-18;
/** Off the real axis a Chebyshev series cancels, by about e to the power time·height. */
const CHEBYSHEV_HEIGHT = 4;

function* attempt(problem: Problem, method: string, name: FamilyName, round: number): Task<Action> {
  const { matrix, enclosure } = problem;
  const [low, high] = enclosure.real;
  // The families live on the positive axis, so a matrix on the negative one is turned round.
  const sign = low + high < 0 ? -1 : 1;
  const size = problem.scale ?? (DEFAULTS[name].scale * enclosure.normOne || 1);
  const family = {
    laguerre: LAGUERRE,
    hermite: HERMITE,
    chebyshev: chebyshevFamily([0, (enclosure.normOne || 1) / size]),
  }[name];
  const height = Math.max(-enclosure.imaginary[0], enclosure.imaginary[1]);
  const values: Vector[] = [];
  let products = 0;
  let stop: Stop = 'converged';
  for (const { direction, stations } of raysOf(problem.functions)) {
    const endTime = stations[stations.length - 1].time;
    // A Laguerre series converges only if the exponential does not grow too fast.
    const turning = name === 'laguerre' && sign * direction.re > -0.5 ? 10 : 1;
    const natural = Math.max(
      (turning * endTime * size) / DEFAULTS[name].stageLength,
      name === 'chebyshev' ? (endTime * height) / CHEBYSHEV_HEIGHT : 0,
      1,
    );
    const allStages = (problem.stages ?? natural) * 2 ** Math.max(0, round - 1);
    const relative = Math.max(
      (THRESHOLD_SHARE ** (round + 1) * problem.tolerance) / allStages,
      SMALLEST_THRESHOLD,
    );
    let state = { value: round === 0 ? problem.vector : problem.vector.jittered(round), time: 0 };
    for (const station of stations) {
      const length = station.time - state.time;
      if (length > 0 && stop === 'converged') {
        // Runs with equal stages share their coefficients, and would agree on a wrong answer.
        const stages = Math.ceil((allStages * length) / endTime) + round;
        const staging = {
          method,
          family,
          isFiltered: method === 'filtered-cr',
          scale: sign * size,
          stages,
          threshold: (start: Vector) => relative * start.norm(),
          quietSteps: 3,
          maxProducts: problem.maxProducts - products,
        };
        const spent = products;
        const task = stagedExponential(matrix, state.value, direction.scale(-length), staging);
        const staged = yield* relayed(task, (progress) => ({
          ...progress,
          products: spent + progress.products,
        }));
        products += staged.products;
        stop = staged.stop;
        state = { value: staged.value, time: station.time };
      }
      values[station.index] = state.value.times(stationFactor(station));
    }
  }
  return {
    method,
    stop,
    values,
    errors: values.map(() => Infinity),
    errorKind: 'estimate',
    products,
    warnings: [],
  };
}

/** Each run is checked by another with more stages, until two agree. */
export function stagedSeries(problem: Problem, method: string, family: FamilyName): Task<Action> {
  if (!areExponentials(problem.functions)) {
    const limit =
      family === 'chebyshev'
        ? 'for a matrix that is not Hermitian, or in stages, it'
        : `with ${family} polynomials it`;
    throw misfit(method, `${limit} serves only exponentials such as exp(-t*z)`, 'Use auto.');
  }
  if (problem.degree !== undefined)
    throw misfit(method, 'a series in stages takes no fixed degree', 'Leave out "degree".');
  requireMemory(problem, method, 5 * vectorBytes(problem));
  return confirmByRepetition(problem, ROUNDS, (round, maxProducts) =>
    attempt({ ...problem, maxProducts }, method, family, round),
  );
}
