/** Forward Euler and Crank-Nicolson with a fixed step, as baselines. */
import { Complex } from '../complex.js';
import { InputError } from '../errors.js';
import { formatNumber } from '../format.js';
import { SLIVER } from '../krylov/fixed-steps.js';
import { DenseMatrix } from '../linalg/dense.js';
import { stepEnd, type Stepper } from './march.js';
import type { System } from './problem.js';

export function forwardEuler(system: System, step: number): Stepper {
  return {
    step({ value }, from, limit) {
      const slope = system.forcingAt(from).minus(system.apply(value));
      return {
        to: stepEnd(from, step, Math.min(limit, system.nextBreak(from))),
        at: (time) => ({ value: value.plus(slope, new Complex(time - from)) }),
      };
    },
  };
}

/** The forcing is taken at the midpoint. Between steps the solution is linear, which keeps order 2. */
export function crankNicolson(system: System, step: number): Stepper {
  const { operator, mass } = system;
  return {
    step({ value }, from, limit) {
      const to = stepEnd(from, step, Math.min(limit, system.nextBreak(from)));
      // A length that differs by rounding would need a factor of its own.
      const length = Math.abs(to - from - step) <= SLIVER * step ? step : to - from;
      const right = system
        .forcingAt((from + to) / 2)
        .minus(system.apply(value))
        .times(2);
      const pole = new Complex(-2 / length);
      operator.expect([pole, new Complex(-2 / step)]);
      const change = operator.pencil.solve(
        pole,
        new DenseMatrix(right.length, mass?.apply(right) ?? right),
      );
      if (!change) {
        throw new InputError(
          'step/singular',
          `M + δA/2 is singular for the step δ = ${formatNumber(length)}. Give another "step".`,
          ['step'],
        );
      }
      return {
        to,
        at: (time) => ({
          value: value.plus(change.entries, new Complex((time - from) / (to - from))),
        }),
      };
    },
  };
}
