/** Runs the points of a sweep that its project does not have yet. */
import type { Document } from '../experiments/document.js';
import { isSettled } from '../experiments/sweep-view.js';
import { expandSweep, type Variant } from '../experiments/sweep.js';
import { describeRefusal } from '../numerics/errors.js';
import type { StoredSweep } from '../store/sweeps.js';
import type { CallChore } from './chore-process.js';
import { errorOf, type Refusal } from './protocol.js';
import type { Queue, Ticket, Watcher } from './queue.js';
import { fingerprintOf } from './sweep-files.js';

export interface SweepJob {
  readonly experiment: Document;
  readonly directory: string;
  readonly project: string;
  /** The sweep to take up. By default, an unfinished one of the same experiment and files. */
  readonly resume?: number;
}

export interface SweepWatcher {
  readonly onBegin?: (sweep: StoredSweep) => void;
  readonly watch?: (position: number) => Watcher;
  readonly onEnd?: (position: number) => void;
}

/** Such a failure would befall every point, and is no verdict on this one. */
function isGeneral({ code }: Refusal): boolean {
  return /^(project|options)\//.test(code);
}

export class SweepRun {
  private readonly tickets = new Map<number, Ticket>();
  private readonly variants: readonly Variant[];
  private isCancelled = false;

  /** Throws if any point is mistaken. */
  constructor(private readonly job: SweepJob) {
    this.variants = expandSweep(job.experiment);
  }

  /** One point, or by default all that are left. */
  cancel(position?: number): void {
    this.isCancelled ||= position === undefined;
    for (const [own, ticket] of this.tickets) if (own === (position ?? own)) ticket.cancel();
  }

  async run(queue: Queue, call: CallChore, watcher: SweepWatcher = {}): Promise<StoredSweep> {
    const { job, variants } = this;
    const { experiment, directory, project, resume } = job;
    const settings = variants.map(({ setting }) => setting);
    const sweep = await (resume === undefined
      ? call(
          'beginSweep',
          project,
          experiment,
          settings,
          fingerprintOf(experiment, variants, directory),
        )
      : call('loadSweep', project, resume));
    watcher.onBegin?.(sweep);
    const open = this.isCancelled
      ? []
      : [...variants.keys()].filter((position) => !isSettled(sweep.points[position]));
    const runPoint = async (position: number): Promise<void> => {
      const point = { sweep: sweep.id, position };
      const own = {
        type: 'run',
        experiment: variants[position].experiment,
        directory,
        project,
        point,
      } as const;
      const ticket = queue.add(own, watcher.watch?.(position), open.length);
      this.tickets.set(position, ticket);
      const ending = await ticket.ending;
      if (ending && ending.type !== 'finished') {
        if (ending.type === 'fault' || isGeneral(ending)) {
          this.cancel();
          throw errorOf(ending);
        }
        await call('settlePoint', project, point, { refusal: describeRefusal(ending) });
      }
      if (ending) watcher.onEnd?.(position);
    };
    const failure = (await Promise.allSettled(open.map(runPoint))).find(
      (outcome) => outcome.status === 'rejected',
    );
    if (failure) throw failure.reason;
    return call('loadSweep', project, sweep.id);
  }
}
