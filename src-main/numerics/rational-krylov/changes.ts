/** The error of an iteration, judged by how its iterates change. */
import { EPSILON } from '../rounding.js';

/** Convergence is a staircase, so iterates this far apart are compared. */
export const LAG = 4;
/** With that lag the error has been seen at 2.5 times the change. */
const SAFETY = 3;
const SLOWEST_RATIO = 0.9;
/** Iterates that have never moved are believed only after so many steps. */
const PATIENCE = 30;

/** A longer lag serves a slow iteration, or one that cycles through `period` poles. */
export function lagAt(step: number, period: number): number {
  return Math.max(LAG, period, Math.floor(step / 10));
}

/**
 * `distance(k)` is that from the iterate of step k to the present one, of this `norm`. The changes to
 * come are taken to shrink geometrically.
 */
export function errorFromChanges(
  distance: (earlier: number) => number,
  step: number,
  lag: number,
  norm: number,
): number {
  if (step <= lag) return Infinity;
  const change = distance(step - lag);
  const hasSettled = distance(0) > Math.max(10 * change, 1e3 * EPSILON * norm);
  if (!hasSettled && step < PATIENCE) return Infinity;
  const ratio = Math.min(SLOWEST_RATIO, change / distance(Math.max(0, step - 2 * lag)) || 0);
  return (SAFETY * change) / (1 - ratio);
}

/** Notices when an error that was falling has stopped doing so. */
export class Stagnation {
  private best = { error: Infinity, step: 0 };

  /** `error` is relative. A large one says nothing yet. */
  isStuck(error: number, step: number, lag: number): boolean {
    if (error < 0.9 * this.best.error) this.best = { error, step };
    return this.best.error < 1e-3 && step - this.best.step >= Math.max(10, 2 * lag, step / 4);
  }
}
