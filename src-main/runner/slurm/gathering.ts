/** Moves what tasks have delivered, and the fate of those that have not, into the project. */
import { existsSync, readFileSync } from 'node:fs';
import type { Origin } from '../../experiments/inputs.js';
import type { RunRecord } from '../../experiments/record.js';
import { nameFor } from '../../store/matrices.js';
import type { Project } from '../../store/project.js';
import { addRun } from '../../store/runs.js';
import { isPointOpen, settlePoint } from '../../store/sweeps.js';
import { interruptedRecord, provenance } from '../record.js';
import { splitTaskName, type Delivery, type Exchange, type TaskInput } from './exchange.js';
import { causeOfFailure, queueStates, type QueueStates } from './scheduler.js';

/** The tasks that Slurm still has in hand. */
export interface Outstanding {
  readonly task: string;
  readonly state: string;
}

/** Tickets are written just before their array is submitted, which another command may be doing. */
const SUBMISSION_MS = 60_000;
const QUOTED_CHARACTERS = 600;

export class Gatherer {
  /** The name in the project of each matrix that has been copied there. */
  private readonly names = new Map<string, string>();

  constructor(
    private readonly project: Project,
    private readonly sweep: number,
    private readonly exchange: Exchange,
  ) {}

  gather(): Outstanding[] {
    const { exchange } = this;
    // The queue is read first, so that a task which it calls ended has written all that it will.
    const tasks = exchange.list('ticket');
    const states = queueStates([...new Set(tasks.map((task) => splitTaskName(task).array))]);
    for (const task of exchange.list('delivery')) {
      const delivery = exchange.tryRead('delivery', task);
      if (!delivery) continue;
      this.accept(delivery);
      exchange.remove('ticket', task);
      exchange.remove('delivery', task);
    }
    return tasks
      .filter((task) => exchange.has('ticket', task))
      .flatMap((task) => this.review(task, states));
  }

  private review(task: string, states: QueueStates): Outstanding[] {
    const { array, index } = splitTaskName(task);
    const isCancelled = this.exchange.has('cancelled', array);
    const isNew =
      !states.has(array) && !isCancelled && this.exchange.ageOf('ticket', task) < SUBMISSION_MS;
    const state = states.get(array)?.get(index) ?? (isNew ? 'PENDING' : undefined);
    const cause = state === undefined ? 'it has left the queue' : causeOfFailure(state);
    // That includes COMPLETED: on a network folder the file may show later than the state.
    if (state !== undefined && cause === undefined) return [{ task, state }];

    const ticket = this.exchange.tryRead('ticket', task);
    if (!ticket) return [];
    const record = interruptedRecord(provenance(ticket.experiment), {
      status: isCancelled || state === 'CANCELLED' ? 'cancelled' : 'failed',
      seconds: { load: 0, compute: 0 },
      history: [],
      warnings: isCancelled
        ? []
        : [`The Slurm task gave no result: ${String(cause)}.`, ...this.endOfLog(task)],
    });
    this.settle(ticket.position, { record, origins: [] });
    this.exchange.remove('ticket', task);
    return [];
  }

  private endOfLog(task: string): string[] {
    const path = this.exchange.pathOf('log', task);
    const text = existsSync(path) ? readFileSync(path, 'utf8').trim() : '';
    return text === '' ? [] : [`Its log ends: ${text.slice(-QUOTED_CHARACTERS)}`];
  }

  private accept(delivery: Delivery): void {
    if ('refusal' in delivery) {
      this.settle(delivery.position, delivery);
      return;
    }
    const origins = delivery.inputs.map((input) => this.originOf(input));
    this.settle(delivery.position, { record: delivery.record, origins });
  }

  private originOf(input: TaskInput): Origin {
    if ('stored' in input) return input;
    let stored = this.names.get(input.key);
    if (stored === undefined) {
      const matrix = this.exchange.getMatrix(input.key);
      try {
        stored = this.project.addMatrix(nameFor(input.path), matrix);
      } finally {
        matrix.free();
      }
      this.names.set(input.key, stored);
    }
    return { field: input.field, stored };
  }

  /** Another command, or the window, may have settled the point first. */
  private settle(
    position: number,
    outcome: { record: RunRecord; origins: readonly Origin[] } | { refusal: string },
  ): void {
    const point = { sweep: this.sweep, position };
    this.project.write((database) => {
      if (!isPointOpen(database, point)) return;
      if ('refusal' in outcome) settlePoint(database, point, outcome);
      else settlePoint(database, point, { run: addRun(database, outcome.record, outcome.origins) });
    });
  }
}
