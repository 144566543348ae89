import type { Progress } from '../../task.js';

/** What a piece of work is done for. */
export type Purpose = 'snapshots' | 'space' | 'evaluation' | 'checks' | 'extras';

export interface Cost {
  /** Of systems on a whole grid, with one solve for each source. */
  solves: number;
  factorizations: number;
  seconds: number;
}

export function totalOf(costs: readonly Cost[]): Cost {
  const sum = (name: keyof Cost): number => costs.reduce((total, cost) => total + cost[name], 0);
  return { solves: sum('solves'), factorizations: sum('factorizations'), seconds: sum('seconds') };
}

/** Counts and times the work of a run. */
export class Ledger {
  readonly costs: Readonly<Record<Purpose, Cost>>;
  /** The method that is at work. */
  method = 'phase';
  /** While this is set, all work is charged to the extras: comparisons and figures. */
  isExtra = false;

  constructor() {
    const none = (): Cost => ({ solves: 0, factorizations: 0, seconds: 0 });
    this.costs = {
      snapshots: none(),
      space: none(),
      evaluation: none(),
      checks: none(),
      extras: none(),
    };
  }

  get work(): { products: number; solves: number; factorizations: number } {
    const { solves, factorizations } = totalOf(Object.values(this.costs));
    return { products: 0, solves, factorizations };
  }

  get progress(): Progress {
    return { method: this.method, ...this.work };
  }

  /** `solves` is the number of sources that share the work's factorization, if it has one. */
  charge<T>(purpose: Purpose, work: () => T, solves = 0): T {
    const [cost, start] = [this.costs[this.isExtra ? 'extras' : purpose], performance.now()];
    const result = work();
    cost.seconds += (performance.now() - start) / 1000;
    cost.solves += solves;
    cost.factorizations += Math.min(1, solves);
    return result;
  }
}
