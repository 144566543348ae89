/** Owns the process that does one run. However that process ends, the run gets an ending. */
import { fileURLToPath } from 'node:url';
import { History } from '../experiments/figures/convergence.js';
import type { Progress } from '../numerics/task.js';
import { deliver } from './deliver.js';
import { failureOf, type Command, type Ending, type Report, type RunJob } from './protocol.js';

/** A child process or an Electron utility process. */
export interface Child {
  send(command: Command): void;
  kill(): void;
}

export interface ChildEvents {
  readonly onReport: (report: Report) => void;
  /** `how` is an exit code or a signal, in words. */
  readonly onExit: (how: string) => void;
}

export type Spawn = (script: string, events: ChildEvents) => Child;

/** A kernel cannot be interrupted, so an engine that does not answer in this time is killed. */
const CANCEL_GRACE_MS = 1500;

/** All bundles lie side by side. */
export const ENGINE_SCRIPT = fileURLToPath(import.meta.url.replace(/[^/]*$/, 'engine.js'));

export class EngineProcess {
  readonly ending: Promise<Ending>;
  private readonly child: Child;
  private readonly history = new History();
  private readonly started = new Date();
  private settle: (ending: Ending | Promise<Ending>) => void = () => undefined;
  private reported: Ending | undefined;
  private killTimer: NodeJS.Timeout | undefined;
  private isSaving = false;
  private isCancelled = false;

  constructor(
    spawn: Spawn,
    private readonly job: RunJob,
    private readonly onProgress: (reports: readonly Progress[]) => void = () => undefined,
  ) {
    this.ending = new Promise((resolve) => {
      this.settle = resolve;
    });
    this.child = spawn(ENGINE_SCRIPT, {
      onReport: (report) => {
        this.receive(report);
      },
      onExit: (how) => {
        clearTimeout(this.killTimer);
        this.settle(this.reported ?? this.endWithoutEngine(how));
      },
    });
    this.child.send(job);
  }

  cancel(): void {
    if (this.isCancelled || this.isSaving || this.reported) return;
    this.isCancelled = true;
    this.child.send({ type: 'cancel' });
    this.killTimer = setTimeout(() => {
      this.child.kill();
    }, CANCEL_GRACE_MS);
  }

  private receive(report: Report): void {
    if (report.type === 'progress') {
      for (const progress of report.reports) this.history.add(progress);
      this.onProgress(report.reports);
    } else if (report.type === 'saving') {
      this.isSaving = true;
      clearTimeout(this.killTimer);
    } else if (report.type !== 'stage' && report.type !== 'answer') {
      this.reported = report;
      this.child.kill();
    }
  }

  private async endWithoutEngine(how: string): Promise<Ending> {
    const message = `The engine ended unexpectedly (${how}), perhaps for lack of memory. Nothing else is affected; try a smaller problem or a lower memory limit.`;
    const { job } = this;
    try {
      const { interruptedRecord, provenance } = await import('./record.js');
      const record = interruptedRecord(
        { ...provenance(job.experiment, job.threads), started: this.started.toISOString() },
        {
          status: this.isCancelled ? 'cancelled' : 'failed',
          seconds: { load: 0, compute: (Date.now() - this.started.getTime()) / 1000 },
          history: this.history.points,
          latest: this.history.latest,
          warnings: this.isCancelled ? [] : [message],
        },
      );
      const runId = await deliver(this.isCancelled ? job : { ...job, out: undefined }, record, []);
      return { type: 'finished', result: record.result, runId };
    } catch (error) {
      return failureOf(error);
    }
  }
}
