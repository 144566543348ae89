/** One model, with what has been computed from it and how well it did. */
import type { Vector } from '../../linalg/vector.js';
import { largest } from '../../rounding.js';
import type { Task } from '../../task.js';
import { sampled } from './blocks.js';
import type { Ledger } from './ledger.js';
import type { Model } from './models.js';
import type { Referee, Target } from './referee.js';
import type { Survey } from './system.js';

/** So many suspect frequencies are solved for in a round, and there are at most so many rounds. */
const SUSPECTS = { each: 2, rounds: 4 };

export interface Check extends Target {
  /** Relative, and without the weight. */
  readonly error: number;
}

interface Evaluation {
  readonly response: Vector;
  /** It grows with the relative error of the response, on no known scale. */
  readonly suspicion: number;
}

export class Trial {
  /** Ascending. */
  checks: readonly Check[] = [];
  private readonly evaluations = new Map<number, Evaluation>();

  constructor(
    readonly model: Model,
    private readonly survey: Survey,
    private readonly referee: Referee,
    private readonly ledger: Ledger,
  ) {}

  get error(): number {
    return largest(this.checks.map(({ error, weight }) => error * weight));
  }

  *responsesAt(frequencies: readonly number[]): Task<Vector[]> {
    return (yield* this.evaluateAll(frequencies)).map(({ response }) => response);
  }

  /** Adds these to the frequencies at which it is compared with direct solves. */
  *check(targets: readonly Target[]): Task<void> {
    const all = distinct([...this.checks, ...targets]);
    const frequencies = all.map(({ frequency }) => frequency);
    const errors = yield* this.referee.errorsOf(frequencies, yield* this.responsesAt(frequencies));
    this.checks = all.map((target, k) => ({ ...target, error: errors[k] }));
  }

  /**
   * Evaluates it everywhere. A Galerkin model can have a false resonance between any two probes, so
   * it is also checked where its residual is largest, for as long as that finds larger errors.
   */
  *sweep(targets: readonly Target[]): Task<void> {
    const evaluations = yield* this.evaluateAll(targets.map(({ frequency }) => frequency));
    yield* this.check(targets.filter(({ frequency }) => this.referee.knows(frequency)));
    const suspects = targets
      .map((target, k) => ({ target, suspicion: target.weight * evaluations[k].suspicion }))
      .sort((a, b) => b.suspicion - a.suspicion)
      .map(({ target }) => target)
      .filter(({ frequency }) => !this.referee.knows(frequency));
    for (let round = 0; round < SUSPECTS.rounds; round++) {
      const before = this.error;
      yield* this.check(suspects.splice(0, SUSPECTS.each));
      if (this.error <= before) return;
    }
  }

  private *evaluateAll(frequencies: readonly number[]): Task<Evaluation[]> {
    const evaluations: Evaluation[] = [];
    for (const frequency of frequencies) {
      let evaluation = this.evaluations.get(frequency);
      if (!evaluation) {
        yield { ...this.ledger.progress, fraction: evaluations.length / frequencies.length };
        evaluation = this.ledger.charge('evaluation', () => this.evaluate(frequency));
        this.evaluations.set(frequency, evaluation);
      }
      evaluations.push(evaluation);
    }
    return evaluations;
  }

  private evaluate(frequency: number): Evaluation {
    const { system, receivers } = this.survey;
    const fields = this.model.fieldsAt(frequency);
    const response = sampled(fields, receivers);
    const residual = system.residual(frequency, fields, this.model.loads);
    const suspicion = (residual * fields.entries.norm()) / this.referee.sizeOf(response);
    return { response, suspicion: Number.isFinite(suspicion) ? suspicion : Number.MAX_VALUE };
  }
}

/** Ascending, and each frequency once, with its greatest weight. */
export function distinct(targets: readonly Target[]): Target[] {
  return targets
    .toSorted((a, b) => a.frequency - b.frequency || b.weight - a.weight)
    .filter(({ frequency }, k, sorted) => k === 0 || frequency !== sorted[k - 1].frequency);
}
