/** A sweep on a Slurm cluster. All its state is in files, so any later command can take it up. */
import { randomBytes } from 'node:crypto';
import { existsSync, readdirSync, rmdirSync, rmSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { textsUnder, type Document } from '../../experiments/document.js';
import { isSettled } from '../../experiments/sweep-view.js';
import { expandSweep } from '../../experiments/sweep.js';
import { makeFolder } from '../../io/files.js';
import { InputError, isRefusal } from '../../numerics/errors.js';
import type { Project } from '../../store/project.js';
import { beginSweep, listSweeps, loadSweep, type StoredSweep } from '../../store/sweeps.js';
import { fileStates, fingerprintOf } from '../sweep-files.js';
import { Exchange, splitTaskName, taskName, type Request, type Ticket } from './exchange.js';
import { Gatherer, type Outstanding } from './gathering.js';
import { arrayLimit, cancelArray, submitArray, type Allocation } from './scheduler.js';

export interface Submission {
  readonly job: string;
  readonly tasks: number;
}

/** All bundles lie side by side. */
const TASK_SCRIPT = fileURLToPath(import.meta.url.replace(/[^/]*$/, 'slurm-task.js'));
/** Each question loads the controller that all users share, so they come ever more rarely. */
const PAUSE = { firstMs: 500, growth: 1.1, longestMs: 30_000 };
/** A controller that restarts does not answer for a while. */
const MAX_UNANSWERED = 10;

/** The number alone could be that of a sweep in an earlier file of the same name. */
function folderOf(project: Project, { id, started }: Pick<StoredSweep, 'id' | 'started'>): string {
  return join(`${project.path}.slurm`, `${id}-${Date.parse(started)}`);
}

export class Batch {
  private readonly exchange: Exchange;
  private readonly gatherer: Gatherer;

  private constructor(
    readonly project: Project,
    readonly id: number,
    folder: string,
  ) {
    this.exchange = new Exchange(folder);
    this.gatherer = new Gatherer(project, id, this.exchange);
  }

  /** Takes up an unfinished sweep of the same experiment and files, or else makes a new one. */
  static begin(
    project: Project,
    experiment: Document,
    request: Omit<Request, 'fingerprint'>,
  ): Batch {
    const variants = expandSweep(experiment);
    // Without Slurm, nothing is to be left behind.
    arrayLimit();
    const fingerprint = fingerprintOf(experiment, variants, request.directory);
    const settings = variants.map(({ setting }) => setting);
    const sweep = project.write((database) =>
      beginSweep(database, experiment, settings, fingerprint),
    );
    const batch = new Batch(project, sweep.id, folderOf(project, sweep));
    makeFolder(batch.exchange.folder);
    batch.exchange.write('request', 'sweep', { ...request, fingerprint });
    return batch;
  }

  /** Those that have not been collected in full, oldest first. */
  static findAll(project: Project): Batch[] {
    return project
      .read((database) => listSweeps(database, Number.MAX_SAFE_INTEGER))
      .reverse()
      .map((sweep) => new Batch(project, sweep.id, folderOf(project, sweep)))
      .filter(({ exchange }) => exchange.has('request', 'sweep'));
  }

  request(): Request {
    return this.exchange.read('request', 'sweep');
  }

  sweep(): StoredSweep {
    return this.project.read((database) => loadSweep(database, this.id));
  }

  gather(): Outstanding[] {
    return this.gatherer.gather();
  }

  /** Submits the points that have no result and no task, in as many arrays as the cluster requires. */
  *submit(changes: Allocation = {}): Generator<Submission> {
    const earlier = this.request();
    const allocation = { ...earlier.allocation, ...changes };
    const tickets = this.missingTickets(earlier);
    const limit = Math.min(arrayLimit(), tickets.length);
    for (let first = 0; first < tickets.length; first += limit) {
      const submission = this.submitTickets(tickets.slice(first, first + limit), allocation);
      this.exchange.write('request', 'sweep', { ...earlier, allocation });
      yield submission;
    }
  }

  /** Gathers until no task is left. Aborting cancels them. */
  async follow(
    onRound: (tasks: readonly Outstanding[]) => void,
    signal: AbortSignal,
  ): Promise<void> {
    let [pause, unanswered, isCancelled] = [PAUSE.firstMs, 0, false];
    for (;;) {
      try {
        if (signal.aborted && !isCancelled) {
          this.cancel();
          [pause, isCancelled] = [PAUSE.firstMs, true];
        }
        const tasks = this.gather();
        onRound(tasks);
        if (tasks.length === 0) return;
        unanswered = 0;
      } catch (error) {
        if (!isRefusal(error, 'slurm/refused') || ++unanswered > MAX_UNANSWERED) throw error;
      }
      await sleep(pause, undefined, signal.aborted ? {} : { signal }).catch(() => undefined);
      pause = Math.min(pause * PAUSE.growth, PAUSE.longestMs);
    }
  }

  cancel(): void {
    const arrays = this.exchange.list('ticket').map((task) => splitTaskName(task).array);
    for (const array of new Set(arrays)) {
      cancelArray(array);
      this.exchange.write('cancelled', array, true);
    }
  }

  /** Removes the folder once the project has everything. */
  closeIfDone(): void {
    if (this.exchange.list('ticket').length > 0 || !this.sweep().points.every(isSettled)) return;
    rmSync(this.exchange.folder, { recursive: true, force: true });
    const parent = dirname(this.exchange.folder);
    if (existsSync(parent) && readdirSync(parent).length === 0) rmdirSync(parent);
  }

  private missingTickets({ directory, threads, fingerprint }: Request): Ticket[] {
    const queued = new Set(
      this.gather().map(({ task }) => this.exchange.tryRead('ticket', task)?.position),
    );
    const sweep = this.sweep();
    const variants = expandSweep(sweep.experiment, 0);
    if (fingerprintOf(sweep.experiment, variants, directory) !== fingerprint)
      throw new InputError(
        'slurm/changed-file',
        `An input file of sweep ${this.id} has changed, so its results would not belong together. Start a new sweep with the command "run".`,
      );
    const names = new Set(
      textsUnder(
        'stored',
        variants.map(({ experiment }) => experiment),
      ),
    );
    const stored = new Map([...names].map((name) => [name, this.handOver(name)]));
    return variants.flatMap(({ experiment }, position) => {
      if (isSettled(sweep.points[position]) || queued.has(position)) return [];
      const files = fileStates([experiment], directory);
      return { position, experiment, directory, threads, files, stored };
    });
  }

  private handOver(name: string): string {
    const matrix = this.project.matrix(name);
    try {
      return this.exchange.putMatrix(matrix);
    } finally {
      matrix.free();
    }
  }

  private submitTickets(tickets: readonly Ticket[], allocation: Allocation): Submission {
    const { exchange } = this;
    const { folder } = exchange;
    const name = `resolvent-${randomBytes(6).toString('hex')}`;
    const command = [process.execPath, TASK_SCRIPT, folder, name];
    try {
      for (const [index, ticket] of tickets.entries())
        exchange.write('ticket', taskName(name, index), ticket);
      const tasks = tickets.length;
      return { job: submitArray({ name, tasks, folder, command }, allocation), tasks };
    } catch (error) {
      for (const index of tickets.keys()) exchange.remove('ticket', taskName(name, index));
      throw error;
    }
  }
}
