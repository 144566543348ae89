/** Chooses among the methods for a trace or a diagonal by predicted time, and moves on if one falls short. */
import { isRefusal, type InputError } from '../errors.js';
import { formatNumber } from '../format.js';
import { orderingTime } from '../solvers/analysis.js';
import type { Task } from '../task.js';
import type { Patience } from './prober.js';
import { addWork, noWork, type Evidence, type TraceProblem } from './problem.js';

/** In nanoseconds: a sure method that takes less than this is used without trying samples first. */
const QUICK = 5e8;
/** Where sampling falls short, a sure method may take this long. */
const SECOND_TRY = 6e11;
/** A factor's cost is not asked for until sampling would take this many times as long as asking. */
const ASKING_RATIO = 20;
/** The same where one factor gives the answer, which then takes only a few times its ordering. */
const FAVOURED_ASKING_RATIO = 3;

/** A method that does not sample. */
export interface SureMethod<Result> {
  /** In rough nanoseconds, and infinite if it does not fit. */
  time(): number;
  /** Whether `time` has to order the matrix. */
  readonly isFactored: boolean;
  run(): Task<Result>;
}

export interface Contest<Result> {
  readonly sure: readonly SureMethod<Result>[];
  sample(patience: Patience): Task<Result & { readonly reason: string }>;
  isGood(result: Result): boolean;
  /** In place of `QUICK`. */
  readonly quick?: number;
}

function productTime({ matrix, enclosure }: TraceProblem): number {
  const entries = (matrix.complex ? 3 : 1) * (matrix.entries + 6 * matrix.rows);
  return enclosure.isHermitian ? 5000 + 0.3 * entries : 100_000 + 5 * entries;
}

class Choice<Result extends Evidence> {
  best: Result | undefined;
  refusal: InputError | undefined;
  readonly work = noWork();
  private readonly untried: Set<SureMethod<Result>>;

  constructor(
    private readonly problem: TraceProblem,
    private readonly contest: Contest<Result>,
  ) {
    this.untried = new Set(contest.sure);
  }

  get isDone(): boolean {
    return this.best !== undefined && this.contest.isGood(this.best);
  }

  /** The quickest method not yet tried, if it takes no longer than this. */
  within(time: number): SureMethod<Result> | undefined {
    const ratio = this.contest.quick === undefined ? ASKING_RATIO : FAVOURED_ASKING_RATIO;
    const mayOrder = time >= ratio * orderingTime(this.problem.matrix);
    const unfactored = [...this.untried].filter(({ isFactored }) => !isFactored);
    const isSettled = unfactored.some((method) => method.time() <= QUICK / 10);
    const known = mayOrder && !isSettled ? [...this.untried] : unfactored;
    return known
      .filter((method) => method.time() <= time && method.time() < Infinity)
      .sort((a, b) => a.time() - b.time())
      .at(0);
  }

  *trySure(time: number, reason: string): Task<void> {
    while (!this.isDone) {
      const method = this.within(time);
      if (!method) return;
      this.untried.delete(method);
      yield* this.attempt(method.run(), reason);
    }
  }

  *attempt(task: Task<Result>, reason?: string): Task<void> {
    try {
      const result = yield* task;
      addWork(this.work, result.work);
      const isBetter = !this.best || this.contest.isGood(result) || result.error < this.best.error;
      if (isBetter)
        this.best = {
          ...result,
          reason: `Chose ${result.method}: ${reason ?? result.reason ?? ''}.`,
        };
    } catch (error) {
      if (
        !isRefusal(error, 'method/does-not-fit', 'memory/over-budget', 'function/undefined-probe')
      )
        throw error;
      this.refusal = error;
    }
  }
}

export function* chooseMethod<Result extends Evidence>(
  problem: TraceProblem,
  contest: Contest<Result>,
): Task<Result> {
  const choice = new Choice(problem, contest);
  yield* choice.trySure(
    contest.quick ?? QUICK,
    'it needs no random samples, and is quick at this size',
  );
  let samplingTime = 0;
  const patience: Patience = (products) => {
    samplingTime = products * productTime(problem);
    return choice.within(samplingTime) === undefined;
  };
  if (!choice.isDone) yield* choice.attempt(contest.sample(patience));
  if (!choice.isDone) {
    const reason = choice.best
      ? `sampling would not reach the tolerance ${formatNumber(problem.tolerance)} sooner`
      : 'sampling does not suit this function';
    yield* choice.trySure(choice.best ? Math.max(samplingTime, SECOND_TRY) : Infinity, reason);
  }
  if (!choice.best) throw choice.refusal ?? new Error('No method was tried.');
  return { ...choice.best, work: choice.work };
}
