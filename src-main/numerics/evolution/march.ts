/** The loop that the stepping methods share. Output times never shorten a step. */
import type { Complex } from '../complex.js';
import { SLIVER } from '../krylov/fixed-steps.js';
import { checkBudget, type Stop } from '../krylov/problem.js';
import type { Vector } from '../linalg/vector.js';
import type { Task } from '../task.js';
import { endOf, type Problem } from './problem.js';

export interface State {
  readonly value: Vector;
  /** In the 2-norm, where the method keeps account of it. */
  readonly error?: number;
}

export interface Stride {
  /** The time at which it ends. */
  readonly to: number;
  /** The solution at a time within it. */
  at(time: number): State;
}

/** A method, during one run. */
export interface Stepper {
  /** Takes one step that ends no later than `limit`, and tells of each length that fails. */
  step(state: State, from: number, limit: number, fail: (length: number) => void): Stride;
  ritzValues?(): Complex[];
  free?(): void;
}

export interface Run {
  readonly values: readonly Vector[];
  readonly errors: readonly number[];
  readonly stop: Stop;
  readonly numbers: { readonly steps: number; readonly failedSteps: number };
  readonly ritzValues?: readonly Complex[];
}

/** The end of a step of about this length, which leaves no sliver before `limit`. */
export function stepEnd(from: number, length: number, limit: number): number {
  return from + length * (1 + SLIVER) >= limit ? limit : from + length;
}

export function requireVectors(
  { system, initial, memory }: Problem,
  method: string,
  count: number,
): void {
  const bytes = (system.isComplex(initial) ? 16 : 8) * initial.length * count;
  checkBudget(method, bytes, memory, 'or use a smaller degree or another method');
}

/** Frees the stepper. Times that are not reached get the last state, with an infinite error. */
export function* march(problem: Problem, method: string, stepper: Stepper): Task<Run> {
  const { system, times, maxProducts } = problem;
  const observer = problem.observe?.(method);
  const outputs: State[] = [];
  const numbers = { steps: 0, failedSteps: 0 };
  let [time, state, stop]: [number, State, Stop] = [0, { value: problem.initial }, 'converged'];
  const fail = (length: number): void => {
    numbers.failedSteps++;
    observer?.add(time, length, false);
  };
  try {
    while (outputs.length < times.length && stop === 'converged') {
      const stride = stepper.step(state, time, endOf(problem), fail);
      const next = stride.at(stride.to);
      if (!Number.isFinite(next.value.norm()) || !(stride.to > time)) {
        stop = stride.to > time ? 'breakdown' : 'stagnated';
        break;
      }
      for (let k = outputs.length; k < times.length && times[k] <= stride.to; k++)
        outputs.push(times[k] === stride.to ? next : stride.at(times[k]));
      observer?.add(time, stride.to - time, true);
      [time, state] = [stride.to, next];
      numbers.steps++;
      if (system.work.products >= maxProducts && time < endOf(problem)) stop = 'step-limit';
      yield system.progress(method, { fraction: time / endOf(problem) });
    }
    const all = times.map((_, k) => outputs.at(k) ?? { value: state.value, error: Infinity });
    return {
      values: all.map(({ value }) => value),
      errors: all.map(({ error = 0 }) => error),
      stop,
      numbers,
      ritzValues: stepper.ritzValues?.(),
    };
  } finally {
    stepper.free?.();
  }
}
