/** Faber steps for y′ = −Ay + Σ rᵢ(t)bᵢ: one recurrence for the state, and one for each term. */
import { Complex } from '../complex.js';
import { truncated, type Laurent } from '../conformal/map.js';
import { confirmed, DEFAULT_TERMS, marchEvidence } from '../krylov/faber-exponential.js';
import { FaberMarch, type Source } from '../krylov/faber-march.js';
import { surround, type RegionSettings } from '../krylov/faber-region.js';
import { FaberStepper } from '../krylov/faber-step.js';
import {
  checkBudget,
  misfit,
  type Action,
  type Problem as ActionProblem,
} from '../krylov/problem.js';
import { Vector } from '../linalg/vector.js';
import { relayed, type Task } from '../task.js';
import { endOf, overflow, type Evolution, type Problem, type Term } from './problem.js';
import { SmallSystem } from './small-system.js';

const WORK_VECTORS = 5;

function sourceOf({ signal, vector }: Term): Source {
  return {
    vector,
    misfit: (from, to) => signal.misfitBetween(from, to),
    trajectory: (from, to) => (generator, count) => {
      const small = new SmallSystem(generator.times(-1), Vector.unit(generator.rows, 0), signal);
      const timeAt = (k: number): number => (k === count ? to : from + ((to - from) * k) / count);
      const states = [Vector.zeros(generator.rows)];
      for (let k = 0; k < count; k++)
        states.push(small.advance(states[k], timeAt(k), timeAt(k + 1), 1));
      // The sums keep their type through all restarts, also where the signal is still zero.
      const isComplex =
        generator.complex || signal.pieces.some(({ polynomial }) => Vector.of(polynomial).complex);
      return states.map((state) => state.widened(isComplex));
    },
  };
}

function* marchThrough(
  problem: Problem,
  own: ActionProblem,
  laurent: Laurent,
  caution: number,
): Task<Action> {
  const stepper = new FaberStepper({ ...own, laurent, direction: new Complex(-1) });
  const goal = { ...own, end: endOf(problem), caution };
  const march = new FaberMarch(stepper, own.vector, goal, problem.system.forcing.map(sourceOf));
  const [values, errors] = [[] as Vector[], [] as number[]];
  for (const time of problem.times) {
    yield* march.advanceTo(time);
    const value = march.vector.times(2 ** march.exponent);
    if (!Number.isFinite(value.norm())) throw overflow(time);
    values.push(value);
    errors.push(march.hasFailed ? Infinity : march.error * 2 ** march.exponent || 0);
  }
  return { ...marchEvidence([march]), values, errors };
}

export function* faberSteps(problem: Problem & RegionSettings): Task<Evolution> {
  const { system, initial, memory, terms = DEFAULT_TERMS } = problem;
  if (system.mass) throw misfit('faber', 'it takes no mass matrix', 'Use auto.');
  const { matrix, enclosure, forcing } = system;
  const vectors = terms + forcing.length + problem.times.length + WORK_VECTORS;
  checkBudget('faber', 16 * matrix.rows * vectors, memory, 'or ask for fewer times');
  const vector = initial.norm() > 0 ? initial : forcing[0].vector;
  const found = yield* surround({ ...problem, matrix, enclosure, vector });
  const laurent = truncated(found.map, terms);
  const start = {
    ...problem,
    matrix,
    enclosure: found.enclosure,
    vector: initial,
    functions: [],
    maxProducts: Math.max(1, problem.maxProducts - found.products),
  };
  const marching = confirmed(start, problem.times, (own, caution) =>
    marchThrough(problem, own, laurent, caution),
  );
  const action = yield* relayed(marching, (progress) => ({
    ...progress,
    products: found.products + progress.products,
  }));
  system.count({ products: found.products + action.products });
  return {
    ...action,
    faber: action.faber && { ...action.faber, map: found.map, ritzValues: found.ritzValues },
  };
}
