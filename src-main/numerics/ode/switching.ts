/** Takes explicit steps while they are limited by accuracy, and exponential ones while stiff. */
import type { StepControl } from './control.js';
import { DormandPrince } from './dormand-prince.js';
import { Rosenbrock } from './rosenbrock.js';
import type { Stepper, Trial } from './stepper.js';
import type { System } from './system.js';

/**
 * Steps times the dominant eigenvalue. An explicit step above the first is near its limit of
 * stability. An exponential step costs as much as several, so below the second it does not pay.
 */
const [HELD_BACK, REPAID] = [0.9, 15];
/** Stiffness is looked at once in so many steps. */
const PERIOD = 5;
/** A method is left after so many more looks against it than for it. */
const PATIENCE = 4;
/** With fewer explicit steps ahead, there is nothing to gain. */
const FEW_STEPS = 100;

export class Switching implements Stepper {
  private readonly explicit: DormandPrince;
  private exponential: Rosenbrock | undefined;
  private active: DormandPrince | Rosenbrock;
  private doubts = 0;
  /** It doubles after each stretch of exponential steps that did not pay. */
  private explicitPatience = PATIENCE;
  private stretch = 0;
  private latest = { size: 0, end: 0 };

  constructor(
    private readonly system: System,
    private readonly control: StepControl,
    private readonly limits: { readonly end: number; readonly memory: number },
  ) {
    this.active = this.explicit = new DormandPrince(system, control);
  }

  get method(): string {
    return this.active.method;
  }

  get candidate(): Float64Array {
    return this.active.candidate;
  }

  restart(time: number, state: Float64Array, longest: number): number {
    return this.active.restart(time, state, longest);
  }

  attempt(time: number, end: number): Trial {
    this.latest = { size: end - time, end };
    return this.active.attempt(time, end);
  }

  within(share: number): Float64Array {
    return this.active.within(share);
  }

  accept(): void {
    const { active, latest } = this;
    const isLeft = ++this.stretch % PERIOD === 0 && this.isOutworn();
    active.accept();
    if (!isLeft) return;
    if (active === this.explicit) {
      this.exponential ??= new Rosenbrock(this.system, this.control, this.limits.memory);
      this.active = this.exponential;
    } else {
      const hasPaid = this.stretch > PERIOD * PATIENCE;
      this.explicitPatience = hasPaid ? PATIENCE : 2 * this.explicitPatience;
      this.active = this.explicit;
    }
    this.active.restart(latest.end, active.candidate, latest.size);
    [this.doubts, this.stretch] = [0, 0];
  }

  free(): void {
    this.exponential?.free();
  }

  private isOutworn(): boolean {
    const { active, latest } = this;
    const isExplicit = active === this.explicit;
    const isDoubtful = isExplicit ? active.stiffness() > HELD_BACK : active.stiffness() < REPAID;
    this.doubts = Math.max(0, this.doubts + (isDoubtful ? 1 : -1));
    if (!isExplicit) return this.doubts >= PATIENCE;
    const stepsAhead = (this.limits.end - latest.end) / latest.size;
    return this.doubts >= this.explicitPatience && stepsAhead >= FEW_STEPS;
  }
}
