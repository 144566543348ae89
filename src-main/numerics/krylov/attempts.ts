import { InputError } from '../errors.js';
import { formatCount } from '../format.js';
import { abandon, type Progress, type Task } from '../task.js';
import { denseAction } from './dense-action.js';
import { shortfall, type Action, type Problem, type Stop } from './problem.js';
import { honestStop } from './verdict.js';

const MISFITS = ['method/does-not-fit', 'memory/over-budget', 'poles/singular'];

export interface Candidate {
  /** Why it is chosen, as a clause. */
  readonly reason: string;
  readonly run: (problem: Problem) => Task<Action>;
  /** It gives way to the next candidate after this many products. */
  readonly budget?: number;
  /** The nanoseconds that a product takes, if not as long as with the other methods. */
  readonly productTime?: number;
  /** If it does not fit the problem, the run goes on without it. */
  readonly isOptional?: boolean;
  /** Another polynomial method is tried if this one falls short. */
  readonly hasSuccessor?: boolean;
}

/** The methods tried so far, the best result among them, and their story. */
export class Attempts {
  private best: Action | undefined;
  private readonly work = { products: 0, solves: 0, factorizations: 0 };
  readonly story: string[] = [];

  constructor(private readonly problem: Problem) {}

  isDone(): boolean {
    const { best, problem } = this;
    return best !== undefined && (shortfall(problem, best) <= 1 || problem.degree !== undefined);
  }

  get isAtFloor(): boolean {
    const stop = this.best && honestStop(this.best.stop, this.isDone());
    return stop === 'rounding-floor';
  }

  get products(): number {
    return this.work.products;
  }

  /** Returns why the method stopped, or `left` if `leave` said so. */
  *try(
    { reason, run, budget = Infinity, isOptional }: Candidate,
    leave?: (progress: Progress) => boolean,
  ): Task<Stop | 'left' | 'skipped'> {
    const spent = this.work.products;
    const maxProducts = Math.floor(Math.min(budget, this.problem.maxProducts - spent));
    if (maxProducts < 1 && run !== denseAction) return 'skipped';
    const task = run({ ...this.problem, maxProducts });
    let products = 0;
    try {
      for (let step = task.next(); ; step = task.next()) {
        if (step.done) return this.record(step.value, reason);
        ({ products } = step.value);
        yield { ...step.value, products: spent + products };
        if (!leave?.(step.value)) continue;
        this.tell(step.value.method, reason);
        this.work.products += products;
        return 'left';
      }
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      this.work.products += products;
      // A dense evaluation has seen the whole spectrum, so its verdict on f stands.
      if (this.best?.method === 'dense' || (isOptional && MISFITS.includes(error.code)))
        return 'skipped';
      throw error;
    } finally {
      abandon(task);
    }
  }

  result(): Action {
    if (!this.best) throw new Error('No method was tried.');
    return { ...this.best, ...this.work, reason: this.story.join(' ') };
  }

  private tell(method: string, reason: string): void {
    this.story.push(`${this.story.length === 0 ? 'Chose' : 'Turned to'} ${method}: ${reason}.`);
  }

  private record(action: Action, reason: string): Stop {
    const { problem, best, work } = this;
    work.products += action.products;
    work.solves += action.solves ?? 0;
    work.factorizations += action.factorizations ?? 0;
    this.tell(action.method, reason);
    if (!best || shortfall(problem, action) < shortfall(problem, best)) this.best = action;
    if (this.isDone()) return action.stop;
    this.story.push(
      action.stop === 'step-limit' || action.stop === 'stagnated'
        ? `It was not done after ${formatCount(action.products)} products.`
        : 'Rounding kept it from the tolerance.',
    );
    return action.stop;
  }
}
