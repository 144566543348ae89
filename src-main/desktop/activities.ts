/** One window's runs and sweeps, from the queue to their end. */
import { dirname } from 'node:path';
import type { Document } from '../experiments/document.js';
import { titleOf } from '../experiments/record.js';
import { checkExperiment } from '../experiments/registry.js';
import { describeSetting, isSettled } from '../experiments/sweep-view.js';
import type { CallChore } from '../runner/chore-process.js';
import { errorOf, failureOf } from '../runner/protocol.js';
import type { Queue, Watcher } from '../runner/queue.js';
import { SweepRun } from '../runner/sweep-run.js';
import type { Activity, Notice, Subject } from './api.js';

interface Work {
  readonly cancel: (position?: number) => void;
  readonly subject: Promise<Subject | undefined>;
}

export class Activities {
  private readonly views = new Map<number, Activity>();
  private readonly works = new Map<number, Work>();
  private count = 0;

  constructor(
    private readonly queue: Queue,
    private readonly call: CallChore,
    private readonly notify: (notice: Notice) => void,
  ) {}

  get isBusy(): boolean {
    return this.works.size > 0;
  }

  /** Throws if the experiment is mistaken. */
  start(project: string, experiment: Document, resume?: number): number {
    const id = ++this.count;
    const work =
      'sweep' in experiment
        ? this.sweep(id, project, experiment, resume)
        : this.single(id, project, experiment);
    this.works.set(id, work);
    this.views.set(id, { id, title: titleOf(experiment), isCancelling: false, running: [] });
    this.publish();
    void work.subject
      .then(
        (subject) => ({ subject }),
        (error: unknown) => ({ refusal: { code: 'fault', field: [], ...failureOf(error) } }),
      )
      .then((outcome) => {
        this.works.delete(id);
        this.views.delete(id);
        this.notify({ type: 'ended', activity: id, ...outcome });
        this.publish();
      });
    return id;
  }

  cancel(id: number, position?: number): void {
    if (position === undefined) this.update(id, () => ({ isCancelling: true }));
    this.works.get(id)?.cancel(position);
  }

  /** Waits until what was under way is recorded. */
  async cancelAll(): Promise<void> {
    for (const id of this.works.keys()) this.cancel(id);
    await Promise.allSettled([...this.works.values()].map(({ subject }) => subject));
  }

  private publish(): void {
    this.notify({ type: 'activities', activities: [...this.views.values()] });
  }

  private update(id: number, change: (view: Activity) => Partial<Activity>): void {
    const view = this.views.get(id);
    if (view) this.views.set(id, { ...view, ...change(view) });
    this.publish();
  }

  private watcher(id: number, position: number, label: string): Watcher {
    return {
      onStart: () => {
        this.update(id, ({ running }) => ({ running: [...running, { position, label }] }));
      },
      onProgress: (reports) => {
        this.notify({ type: 'progress', activity: id, position, reports });
      },
    };
  }

  private single(id: number, project: string, experiment: Document): Work {
    checkExperiment(experiment);
    const ticket = this.queue.add(
      { type: 'run', experiment, directory: dirname(project), project },
      this.watcher(id, 0, ''),
    );
    const subject = ticket.ending.then((ending): Subject | undefined => {
      if (ending && ending.type !== 'finished') throw errorOf(ending);
      return ending?.runId === undefined ? undefined : { type: 'run', id: ending.runId };
    });
    return { subject, cancel: ticket.cancel.bind(ticket) };
  }

  private sweep(id: number, project: string, experiment: Document, resume?: number): Work {
    const run = new SweepRun({ experiment, directory: dirname(project), project, resume });
    let labels: string[] = [];
    const ending = run.run(this.queue, this.call, {
      onBegin: ({ id: sweepId, points }) => {
        labels = points.map(({ setting }) => describeSetting(setting));
        this.update(id, () => ({
          sweep: { id: sweepId, done: points.filter(isSettled).length, total: points.length },
        }));
      },
      watch: (position) => this.watcher(id, position, labels[position]),
      onEnd: (position) => {
        this.update(id, ({ running, sweep }) => ({
          running: running.filter((other) => other.position !== position),
          sweep: sweep && { ...sweep, done: sweep.done + 1 },
        }));
      },
    });
    return {
      subject: ending.then((sweep) => ({ type: 'sweep', id: sweep.id })),
      cancel: run.cancel.bind(run),
    };
  }
}
