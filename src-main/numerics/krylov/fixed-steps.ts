/**
 * exp(tA)b with a step length and a dimension that the user fixes, as in the experiments of
 * Gallopoulos and Saad (1990). Each step replaces w by ‖w‖·V·r(−δH)·e_1, with r(x) ≈ exp(−x).
 */
import {
  applyRational,
  CHEBYSHEV_EXPONENTIAL,
  padeExponential,
  type Rational,
} from '../dense/partial-fractions.js';
import { formatCount } from '../format.js';
import { Vector } from '../linalg/vector.js';
import { EPSILON } from '../rounding.js';
import { growthBound } from '../spectral/enclosure.js';
import { complete, type Task } from '../task.js';
import { ArnoldiProcess } from './arnoldi-process.js';
import { MAX_RESTARTED_STEPS } from './arnoldi-restarts.js';
import { grown, tryStep, type Projection } from './krylov-step.js';
import { LanczosProcess } from './lanczos-process.js';
import {
  misfit,
  requireHermitian,
  requireMemory,
  vectorBytes,
  type Action,
  type Problem,
} from './problem.js';
import { areExponentials, raysOf, stationFactor } from './rays.js';

type Method = 'lanczos' | 'arnoldi';

const DEFAULT_PADE_DEGREE = 8;
/** A last step that is shorter than this share of a whole one is only a rounding error. */
export const SLIVER = 1e-9;

function project(
  { matrix, enclosure }: Problem,
  start: Vector,
  size: number,
  method: Method,
): Projection & { free(): void } {
  if (method === 'lanczos') {
    const process = new LanczosProcess(matrix, start, enclosure.norm, { keep: Infinity });
    complete(process.growTo(size, { method }));
    return process;
  }
  const process = new ArnoldiProcess(matrix, start.complex);
  process.start(start);
  process.growTo(size);
  return process;
}

export function rationalOf({
  smallExponential,
  padeDegree,
}: Pick<Problem, 'smallExponential' | 'padeDegree'>): Rational | undefined {
  if (smallExponential === 'chebyshev') return [CHEBYSHEV_EXPONENTIAL];
  return smallExponential === 'pade'
    ? padeExponential(padeDegree ?? DEFAULT_PADE_DEGREE)
    : undefined;
}

function checkedDegree(problem: Problem, step: number, method: Method): number {
  const { degree, functions } = problem;
  if (method === 'lanczos') requireHermitian(problem, method);
  if (!areExponentials(functions) || degree === undefined || degree > MAX_RESTARTED_STEPS) {
    throw misfit(
      method,
      `a fixed step needs an exponential and a "degree" of at most ${MAX_RESTARTED_STEPS}`,
      'Give both, or leave out "step".',
    );
  }
  const steps = raysOf(functions).reduce(
    (sum, { stations }) => sum + stations[stations.length - 1].time / step,
    0,
  );
  if (steps * degree > problem.maxProducts) {
    throw misfit(
      method,
      `these steps would take ${formatCount(steps * degree)} products`,
      'Use a longer step, or raise "maxProducts".',
    );
  }
  requireMemory(problem, method, 2 * (degree + 3) * vectorBytes(problem));
  return degree;
}

export function* fixedSteps(problem: Problem, step: number, method: Method): Task<Action> {
  const degree = checkedDegree(problem, step, method);
  const rational = rationalOf(problem);
  const values: Vector[] = [];
  const errors: number[] = [];
  let products = 0;
  for (const { direction, stations } of raysOf(problem.functions)) {
    const growth = growthBound(problem.enclosure, direction);
    const endTime = stations[stations.length - 1].time;
    let state = { value: problem.vector, error: 0 };
    for (let taken = 0, next = 0; next < stations.length; taken++) {
      const { value, error } = state;
      const scale = value.norm();
      if (!Number.isFinite(scale)) throw problem.functions[stations[next].index].resultOverflow();
      const projection = project(problem, scale === 0 ? problem.vector : value, degree, method);
      const advanced = (length: number): typeof state => {
        const exact = tryStep(projection, direction, growth, length);
        const exponent = projection.hessenberg().times(direction.scale(-length));
        const coefficients = rational
          ? applyRational(rational, exponent, Vector.unit(projection.size, 0))
          : exact.coefficients;
        const local =
          exact.worstError +
          coefficients.minus(exact.coefficients).norm() +
          EPSILON * (2 + length * problem.enclosure.norm * exact.norm);
        return {
          value: projection.combine(coefficients.times(scale)),
          error: grown(error, growth * length) + scale * local,
        };
      };
      try {
        for (
          ;
          next < stations.length && stations[next].time <= (taken + 1 + SLIVER) * step;
          next++
        ) {
          const output = advanced(stations[next].time - taken * step);
          const factor = stationFactor(stations[next]);
          values[stations[next].index] = output.value.times(factor);
          errors[stations[next].index] = output.error * factor.abs();
        }
        if (next < stations.length) state = advanced(step);
        products += projection.size;
      } finally {
        projection.free();
      }
      yield { method, products, fraction: Math.min(1, ((taken + 1) * step) / endTime) };
    }
  }
  return {
    method,
    stop: 'fixed-degree',
    values,
    errors,
    errorKind: 'estimate',
    products,
    warnings: [],
  };
}
