/** Exponentials by Faber steps. Where errors may outgrow the solution, the march is repeated. */
import type { Laurent } from '../conformal/map.js';
import type { Vector } from '../linalg/vector.js';
import { largest, ROUNDOFF } from '../rounding.js';
import { relayed, type Task } from '../task.js';
import { FaberMarch } from './faber-march.js';
import { FaberStepper, MAX_STEP_DEGREE } from './faber-step.js';
import { misfit, requireMemory, vectorBytes, type Action, type Problem } from './problem.js';
import { raysOf, stationFactor } from './rays.js';
import { confirmByRepetition } from './repetition.js';

export const DEFAULT_TERMS = 6;
const WORK_VECTORS = 4;
/** Each repetition has this share of the tolerance before it, and steps shorter by this factor. */
const [STRICTER, CAUTION] = [1e-4, 1.7];

type Marched = Omit<Action, 'values' | 'errors'>;

export function marchEvidence(marches: readonly FaberMarch[]): Marched {
  const { stepper, last } = marches[marches.length - 1];
  const { laurent, restart = Infinity } = stepper.flow;
  const norms = last?.norms.map((norm) => norm / last.norms[0] || 0) ?? [1];
  const degree = Math.min(restart, norms.length - 1);
  return {
    method: 'faber',
    stop: (marches.find(({ hasFailed }) => hasFailed) ?? marches[0]).stop,
    errorKind: 'estimate',
    products: marches.reduce((sum, march) => sum + march.stepper.products, 0),
    warnings: [],
    numbers: {
      capacity: laurent.capacity,
      steps: marches.reduce((sum, { steps }) => sum + steps, 0),
    },
    faber: { laurent, degree, norms, ritzValues: [], residuals: last?.residuals },
  };
}

/** `attempt` is given the settings of a march to these `times`, which are stricter in each round. */
export function* confirmed(
  problem: Problem,
  times: readonly number[],
  attempt: (own: Problem, caution: number) => Task<Action>,
): Task<Action> {
  if ((problem.degree ?? 0) > MAX_STEP_DEGREE) {
    const reason = `it interpolates with a degree of at most ${MAX_STEP_DEGREE}`;
    throw misfit('faber', reason, 'Leave out "degree", and the time is split into steps.');
  }
  const rounds = problem.degree === undefined ? 2 : 0;
  const action = yield* confirmByRepetition(problem, rounds, (round, maxProducts) => {
    const own = {
      ...problem,
      vector: round === 0 ? problem.vector : problem.vector.jittered(round),
      tolerance: problem.tolerance * STRICTER ** round,
      absoluteTolerance: problem.absoluteTolerance * STRICTER ** round,
      maxProducts,
    };
    return attempt(own, CAUTION ** round);
  });
  // All rounds have the same rounded recurrence, which amounts to a slightly different matrix.
  const errors = action.errors.map((error, j) =>
    Math.max(error, ROUNDOFF * problem.enclosure.norm * times[j] * action.values[j].norm()),
  );
  const isFixed = rounds === 0 && action.stop === 'rounding-floor';
  return { ...action, errors, stop: isFixed ? 'fixed-degree' : action.stop };
}

function* marchAll(problem: Problem, laurent: Laurent, caution: number): Task<Action> {
  const [values, errors, marches] = [[] as Vector[], [] as number[], [] as FaberMarch[]];
  let [spent, residual] = [0, 0];
  for (const { direction, stations } of raysOf(problem.functions)) {
    const stepper = new FaberStepper({ ...problem, laurent, direction });
    const march = new FaberMarch(stepper, problem.vector, {
      tolerance: problem.tolerance,
      absoluteTolerance:
        problem.absoluteTolerance /
        (largest(stations.map((station) => stationFactor(station).abs())) || 1),
      maxProducts: problem.maxProducts - spent,
      end: stations[stations.length - 1].time,
      caution,
    });
    const before = spent;
    for (const station of stations) {
      yield* relayed(march.advanceTo(station.time), (progress) => ({
        ...progress,
        products: before + progress.products,
      }));
      const factor = stationFactor(station, march.exponent);
      values[station.index] = march.vector.times(factor).narrowed();
      if (!Number.isFinite(values[station.index].norm()))
        throw problem.functions[station.index].resultOverflow();
      errors[station.index] = march.hasFailed ? Infinity : march.error * factor.abs() || 0;
      residual = march.residual * factor.abs() * station.time;
    }
    spent += stepper.products;
    marches.push(march);
  }
  const evidence = marchEvidence(marches);
  const hasResidual = problem.degree !== undefined && Number.isFinite(residual);
  return {
    ...evidence,
    values,
    errors,
    numbers: { ...evidence.numbers, ...(hasResidual ? { residual } : {}) },
  };
}

export function faberExponential(problem: Problem, laurent: Laurent): Task<Action> {
  const turnsComplex =
    !problem.vector.complex &&
    [...laurent.terms, ...raysOf(problem.functions).map(({ direction }) => direction)].some(
      ({ im }) => im !== 0,
    );
  requireMemory(
    problem,
    'faber',
    (laurent.terms.length + WORK_VECTORS) * vectorBytes(problem) * (turnsComplex ? 2 : 1),
  );
  const times = problem.functions.map(({ form }) => form?.rate.abs() ?? 0);
  return confirmed(problem, times, (own, caution) => marchAll(own, laurent, caution));
}
