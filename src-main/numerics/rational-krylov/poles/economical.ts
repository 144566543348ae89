/** Repeats a few Zolotarev poles: more poles take fewer solves, but each needs its own factor. */
import { zolotarevRate } from '../../rational/zolotarev.js';
import type { Operator } from '../operator.js';

const MAX_POLES = 16;
/** Nanoseconds to orthogonalise and project one entry against one basis vector. */
const ORTHOGONALISATION = 1.2;
const CHECK_TIME = 1.5e6;

/** The predicted nanoseconds of a run, in the units of `Forecast`. */
export function timeOfRun(
  { pencil, order, complex }: Operator,
  factors: number,
  steps: number,
): number {
  const { factorTime, solveTime } = pencil.forecast();
  const basisTime = ORTHOGONALISATION * (complex ? 2 : 1) * order * (10 + steps / 2);
  return factors * factorTime + steps * (solveTime + basisTime + CHECK_TIME);
}

/** The number of poles that reaches the tolerance soonest on a spectrum of this condition number. */
export function economicalCount(
  operator: Operator,
  condition: number,
  tolerance: number,
): { count: number; time: number } {
  const most = Math.max(1, Math.min(MAX_POLES, operator.pencil.capacity()));
  let best = { count: 1, time: Infinity };
  for (let count = 1; count <= most; count++) {
    // Zolotarev's number, from the first terms of its theta series.
    const nome = zolotarevRate(4 * condition) ** count;
    const gain = Math.log((1 + 2 * nome ** 4) / (2 * nome * (1 + nome ** 8)));
    const slowest = 2 * count * condition ** (-1 / (4 * count));
    const steps = (count * Math.log(1 / tolerance)) / (nome < 0.5 ? gain : slowest / count);
    const time = timeOfRun(operator, count, steps);
    if (time < best.time) best = { count, time };
  }
  return best;
}
