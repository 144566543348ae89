/**
 * The error that comes from rounding in the formulas. All runs share it, so comparing them cannot
 * show it: y′ = 1 − exp(y) comes to rest at 1e-16 in each of them, and should go on to 0.
 */
import { roundingOf } from '../formula/derivative.js';
import { VectorFormulas } from '../formula/vectorised.js';
import type { Run } from './march.js';
import { normOf } from './stepper.js';
import type { System } from './system.js';

/** For each time, in the 2-norm. An error in a slope acts for as long as its equation remembers. */
export function roundingFloors(system: System, run: Run, times: readonly number[]): number[] {
  const rounding = new VectorFormulas(system.reactions.map(roundingOf), system.layout);
  const effects = system.blank();
  return run.states.map((state, j) => {
    if (!state) return 0;
    rounding.evaluate(times[j], state, effects);
    const rates = system.jacobian.reactionRates(times[j], state);
    for (let k = 0; k < effects.length; k++) {
      const effect = effects[k] * Math.min(times[j], 1 / rates[k]);
      effects[k] = Number.isFinite(effect) ? effect : 0;
    }
    return normOf(effects) + run.slips[j];
  });
}
