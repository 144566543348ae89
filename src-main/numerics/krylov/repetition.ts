/**
 * Where errors can grow in ways that no formula predicts, a computation is judged by doing it
 * again, more accurately and with other rounding errors.
 */
import { EPSILON, largest } from '../rounding.js';
import { relayed, type Task } from '../task.js';
import { relativeError, shortfall, type Action, type MapProblem } from './problem.js';

/** Two runs may err in partly the same way. */
const SAFETY = 2;

/** `attempt(round, budget)` is stricter in each round, and takes at most `budget` products. */
export function* confirmByRepetition(
  problem: MapProblem,
  rounds: number,
  attempt: (round: number, budget: number) => Task<Action>,
): Task<Action> {
  let previous = yield* attempt(0, problem.maxProducts);
  let best = previous;
  let { products } = previous;
  for (let round = 1; round <= rounds && shortfall(problem, best) > 1; round++) {
    const spent = products;
    if (previous.stop === 'step-limit' || spent >= problem.maxProducts)
      return { ...best, stop: 'step-limit', products };
    const task = attempt(round, problem.maxProducts - spent);
    const next = yield* relayed(task, (progress) => ({
      ...progress,
      products: spent + progress.products,
    }));
    products += next.products;
    if (next.stop === 'step-limit') return { ...best, stop: 'step-limit', products };

    const errors = next.values.map((value, j) => {
      const isComparable = next.stop !== 'breakdown' && previous.stop !== 'breakdown';
      const difference = isComparable ? value.minus(previous.values[j]).norm() : NaN;
      return Math.min(
        next.errors[j],
        Number.isNaN(difference) ? Infinity : SAFETY * difference + 4 * EPSILON * value.norm(),
      );
    });
    const judged = { ...next, errors };
    if (shortfall(problem, judged) <= shortfall(problem, best)) best = judged;
    previous = next;
    yield {
      method: next.method,
      products,
      error: largest(errors.map((error, j) => relativeError(error, next.values[j].norm()))),
    };
  }
  const isShort =
    shortfall(problem, best) > 1 && best.stop !== 'step-limit' && best.stop !== 'breakdown';
  return { ...best, stop: isShort ? 'rounding-floor' : best.stop, products };
}
