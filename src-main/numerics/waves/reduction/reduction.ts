/** Doubles the number of shifts until a model agrees with direct solves. */
import { InputError } from '../../errors.js';
import { formatCount } from '../../format.js';
import { checkBudget } from '../../krylov/problem.js';
import type { Task } from '../../task.js';
import { Ledger } from './ledger.js';
import { Models, type Compression, type ModelKind } from './models.js';
import { Referee, type Target } from './referee.js';
import type { Survey } from './system.js';
import { Trial } from './trial.js';

const MAX_COLUMNS = 5000;
/** A search ends sooner. A phase model factors its columns at every frequency, which takes seconds. */
const SEARCHED_COLUMNS: Readonly<Record<ModelKind, number>> = { phase: 1200, plain: 2400 };
/** For each node and column: the snapshots, their amplitudes, the basis and its products. */
const BYTES_PER_ENTRY = 72;
/** A model has levelled off if it is below this error, and two doublings gained less than this factor. */
const LEVEL = { error: 0.1, gain: 2 };

export interface Plan {
  /** They are tried in this order with each set of shifts. */
  readonly kinds: readonly ModelKind[];
  /** Each set holds the one before it. */
  readonly shiftSets: readonly (readonly number[])[];
  /** Without one, the first model is taken. */
  readonly goal?: number;
  /** The number of direct solves by which a model is first judged. */
  readonly probes: number;
  readonly compression?: Compression;
  readonly memory: number;
}

export interface Attempt {
  readonly kind: ModelKind;
  readonly shifts: number;
  readonly error: number;
}

export interface Fit {
  readonly trial: Trial;
  readonly stop: 'converged' | 'fixed-degree' | 'stagnated' | 'step-limit';
}

/** Its owner calls `free`. */
export class Reduction {
  readonly ledger = new Ledger();
  readonly models: Models;
  readonly referee: Referee;
  readonly attempts: Attempt[] = [];
  private readonly waiting: { kind: ModelKind; shifts: readonly number[] }[];
  private best?: Trial;

  constructor(
    private readonly survey: Survey,
    private readonly plan: Plan,
  ) {
    const { system, loads } = survey;
    const room = Math.min(MAX_COLUMNS, plan.memory / (BYTES_PER_ENTRY * system.nodes));
    const rank = plan.compression?.rank ?? Math.floor(room / (2 * loads.columns));
    this.models = new Models(
      survey,
      this.ledger,
      plan.compression && { ...plan.compression, rank },
    );
    this.referee = new Referee(survey, this.models.loads, this.ledger);
    const isSearched = (kind: ModelKind, shifts: readonly number[]): boolean =>
      shifts === plan.shiftSets[0] || this.columnsOf(kind, shifts.length) <= SEARCHED_COLUMNS[kind];
    this.waiting = plan.shiftSets
      .flatMap((shifts) => plan.kinds.map((kind) => ({ kind, shifts })))
      .filter(
        ({ kind, shifts }) => isSearched(kind, shifts) && this.hasRoomFor(kind, shifts.length),
      );
    if (this.waiting.length === 0) this.refuse(plan.kinds[0], plan.shiftSets[0].length);
  }

  /** The targets ascend. A further call, with more of them, goes on from the model of the last. */
  *fit(targets: readonly Target[]): Task<Fit> {
    const { goal } = this.plan;
    const isGood = ({ error }: Trial): boolean => goal === undefined || error <= goal;
    let trial = this.best ?? (yield* this.next());
    if (!trial) throw new Error('A plan has room for its first model.');
    let best = trial;
    for (; trial; trial = yield* this.next()) {
      yield* trial.check(this.referee.probes(targets, trial.model.shifts, this.plan.probes));
      if (isGood(trial)) yield* trial.sweep(targets);
      this.record(trial);
      if (trial !== this.best) yield { ...this.ledger.progress, error: trial.error };
      if (trial.error < best.error || isGood(trial)) best = trial;
      if (isGood(trial)) break;
    }
    if (!trial) yield* best.sweep(targets);
    this.best = best;
    this.record(best);
    this.ledger.method = best.model.kind;
    if (isGood(best))
      return { trial: best, stop: goal === undefined ? 'fixed-degree' : 'converged' };
    return { trial: best, stop: this.hasLevelledOff(best.model.kind) ? 'stagnated' : 'step-limit' };
  }

  hasRoomFor(kind: ModelKind, shifts: number): boolean {
    return (
      this.widthOf(kind, shifts) <= MAX_COLUMNS && this.bytesOf(kind, shifts) <= this.plan.memory
    );
  }

  *trialOf(kind: ModelKind, shifts: readonly number[]): Task<Trial> {
    this.ledger.method = kind;
    return new Trial(
      yield* this.models.build(kind, shifts),
      this.survey,
      this.referee,
      this.ledger,
    );
  }

  record({ model, error }: Trial): void {
    const attempt = { kind: model.kind, shifts: model.shifts.length, error };
    const place = this.attempts.findIndex(
      ({ kind, shifts }) => kind === attempt.kind && shifts === attempt.shifts,
    );
    this.attempts[place < 0 ? this.attempts.length : place] = attempt;
  }

  free(): void {
    this.models.free();
  }

  private *next(): Task<Trial | undefined> {
    for (let next = this.waiting.shift(); next; next = this.waiting.shift())
      if (!this.hasLevelledOff(next.kind)) return yield* this.trialOf(next.kind, next.shifts);
    return undefined;
  }

  private hasLevelledOff(kind: ModelKind): boolean {
    const errors = this.attempts
      .filter((attempt) => attempt.kind === kind)
      .map(({ error }) => error);
    const [earlier, last] = [errors.at(-3) ?? Infinity, errors.at(-1) ?? Infinity];
    return earlier < LEVEL.error && LEVEL.gain * last > earlier;
  }

  /** A cut is expected to leave about as many amplitudes as one source has. */
  private columnsOf(kind: ModelKind, shifts: number): number {
    const { compression } = this.plan;
    const { columns: loads } = this.survey.loads;
    if (kind === 'plain') return 2 * shifts * loads;
    const rank = compression?.rank ?? 2 * shifts;
    return 2 * Math.min(rank, 2 * shifts * loads) * loads;
  }

  /** The snapshots count too, however few amplitudes are kept of them. */
  private widthOf(kind: ModelKind, shifts: number): number {
    return Math.max(this.columnsOf(kind, shifts), this.columnsOf('plain', shifts));
  }

  private bytesOf(kind: ModelKind, shifts: number): number {
    return BYTES_PER_ENTRY * this.survey.system.nodes * this.widthOf(kind, shifts);
  }

  private refuse(kind: ModelKind, shifts: number): never {
    const remedy = 'or take fewer shifts, fewer sources or a coarser grid';
    checkBudget(kind, this.bytesOf(kind, shifts), this.plan.memory, remedy);
    throw new InputError(
      'reduction/too-wide',
      `With ${formatCount(shifts)} shifts the model would have ${formatCount(this.widthOf(kind, shifts))} columns, and the limit is ${formatCount(MAX_COLUMNS)}. Take fewer shifts or sources${kind === 'phase' ? ', or a lower "rank"' : ''}.`,
      ['sources'],
    );
  }
}
