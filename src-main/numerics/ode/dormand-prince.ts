/** The explicit pair of orders 5 and 4 of Dormand and Prince, 1980, with an interpolant of order 4. */
import type { StepControl } from './control.js';
import { combine, NEGLIGIBLE, normOf, type Stepper, type Trial } from './stepper.js';
import type { System } from './system.js';

const NODES = [1 / 5, 3 / 10, 4 / 5, 8 / 9, 1, 1];
/** The last stage is the result, so its slope is the first of the next step. */
const STAGES = [
  [1 / 5],
  [3 / 40, 9 / 40],
  [44 / 45, -56 / 15, 32 / 9],
  [19372 / 6561, -25360 / 2187, 64448 / 6561, -212 / 729],
  [9017 / 3168, -355 / 33, 46732 / 5247, 49 / 176, -5103 / 18656],
  [35 / 384, 0, 500 / 1113, 125 / 192, -2187 / 6784, 11 / 84],
];
const LAST = STAGES.length;
const ERROR = [71 / 57600, 0, -71 / 16695, 71 / 1920, -17253 / 339200, 22 / 525, -1 / 40];
/** The interpolant is the cubic through both ends and their slopes, plus θ²(1 − θ)² times these. */
const BULGE = [
  -12715105075 / 11282082432,
  0,
  87487479700 / 32700410799,
  -10690763975 / 1880347072,
  701980252875 / 199316789632,
  -1453857185 / 822651844,
  69997945 / 29380423,
];
/** The Jacobian is probed at this distance, relative to the state. */
const PROBE_DISTANCE = 1e-7;

export class DormandPrince implements Stepper {
  readonly method = 'dormand-prince';
  readonly candidate: Float64Array;
  private readonly state: Float64Array;
  private readonly stage: Float64Array;
  private readonly estimate: Float64Array;
  private readonly slopes: Float64Array[];
  private size = 0;
  private end = 0;

  constructor(
    private readonly system: System,
    private readonly control: StepControl,
  ) {
    this.candidate = system.blank();
    this.state = system.blank();
    this.stage = system.blank();
    this.estimate = system.blank();
    this.slopes = ERROR.map(() => system.blank());
  }

  restart(time: number, state: Float64Array, longest: number): number {
    this.state.set(state);
    return this.control.firstStep(state, this.system.slope(time, state, this.slopes[0]), longest);
  }

  attempt(time: number, end: number): Trial {
    const { state, candidate, slopes } = this;
    const size = end - time;
    [this.size, this.end] = [size, end];
    for (let j = 1; j <= LAST; j++) {
      const stage = combine(
        j === LAST ? candidate : this.stage,
        state,
        size,
        STAGES[j - 1],
        slopes,
      );
      this.system.slope(Math.min(end, time + NODES[j - 1] * size), stage, slopes[j]);
    }
    const estimate = combine(this.estimate, undefined, size, ERROR, slopes);
    return this.control.judge({ time, end, before: state, after: candidate, estimate, order: 5 });
  }

  within(share: number): Float64Array {
    const rest = 1 - share;
    const weights = BULGE.map((bulge, j) => {
      const whole = STAGES[LAST - 1].at(j) ?? 0;
      const [first, last] = [Number(j === 0), Number(j === LAST)];
      const bend = first - whole + share * (2 * whole - first - last + rest * bulge);
      return share * (whole + rest * bend);
    });
    return combine(this.system.blank(), this.state, this.size, weights, this.slopes);
  }

  accept(): void {
    const { slopes } = this;
    this.state.set(this.candidate);
    [slopes[0], slopes[LAST]] = [slopes[LAST], slopes[0]];
  }

  /**
   * The latest step times the dominant eigenvalue, by two steps of the power method. They start
   * from the error estimate, which is made of the fastest modes if those hold the step back.
   */
  stiffness(): number {
    const { system, candidate, stage, estimate: probe, slopes } = this;
    const distance = PROBE_DISTANCE * Math.max(normOf(candidate), NEGLIGIBLE);
    let square = 1;
    for (let round = 0; round < 2; round++) {
      const length = normOf(probe);
      if (length === 0) return 0;
      for (let k = 0; k < stage.length; k++)
        stage[k] = candidate[k] + distance * (probe[k] / length);
      system.slope(this.end, stage, probe);
      for (let k = 0; k < probe.length; k++) probe[k] -= slopes[LAST][k];
      square *= (this.size * normOf(probe)) / distance;
    }
    return Math.sqrt(square);
  }
}
