import { setImmediate } from 'node:timers/promises';
import { abandon, type Progress, type Task } from '../numerics/task.js';

/** A task gives the event loop a turn this often, so that a cancellation can arrive. */
const TURN_MS = 20;

/** Runs a task to its end, or gives nothing if `signal` aborts it first. */
export async function drive<T>(
  task: Task<T>,
  report: (progress: Progress) => void,
  signal?: AbortSignal,
): Promise<T | undefined> {
  let lastTurn = -Infinity;
  try {
    for (;;) {
      if (performance.now() - lastTurn >= TURN_MS) {
        await setImmediate();
        lastTurn = performance.now();
      }
      if (signal?.aborted) return undefined;
      const step = task.next();
      if (step.done) return step.value;
      report(step.value);
    }
  } finally {
    abandon(task);
  }
}
