/** Runs wait here, first come first served, until their share of the threads and memory is free. */
import type { Progress } from '../numerics/task.js';
import { EngineProcess, type Spawn } from './engine-process.js';
import type { Resources } from './limits.js';
import type { Ending, RunJob } from './protocol.js';

export interface Watcher {
  readonly onStart?: () => void;
  readonly onProgress?: (reports: readonly Progress[]) => void;
}

export interface Ticket {
  /** Nothing if the run was cancelled before it began. */
  readonly ending: Promise<Ending | undefined>;
  cancel(): void;
}

interface Entry extends Watcher {
  readonly job: RunJob;
  readonly sharers: number;
  readonly settle: (ending: Ending | undefined) => void;
  engine?: EngineProcess;
}

/** More runs side by side would each get too little memory. */
const MAX_SHARERS = 8;

export class Queue {
  private readonly waiting = new Set<Entry>();
  private busyThreads = 0;

  constructor(
    private readonly spawn: Spawn,
    private readonly limits: () => Resources,
  ) {}

  /** `sharers` is how many runs, this one among them, would like to go side by side. */
  add(job: RunJob, watcher: Watcher = {}, sharers = 1): Ticket {
    let settle: Entry['settle'] = () => undefined;
    const ending = new Promise<Ending | undefined>((resolve) => (settle = resolve));
    const entry: Entry = { ...watcher, job, sharers, settle };
    this.waiting.add(entry);
    this.schedule();
    const cancel = (): void => {
      if (this.waiting.delete(entry)) settle(undefined);
      entry.engine?.cancel();
    };
    return { ending, cancel };
  }

  /** Not in a microtask: Electron runs those whenever a call into it returns, so in the midst of ours. */
  private schedule(): void {
    setImmediate(() => {
      this.startWhatFits();
    });
  }

  private startWhatFits(): void {
    const limits = this.limits();
    for (const entry of this.waiting) {
      const threads = Math.max(
        1,
        Math.floor(limits.threads / Math.min(entry.sharers, MAX_SHARERS)),
      );
      if (this.busyThreads + threads > limits.threads) return;
      this.waiting.delete(entry);
      this.busyThreads += threads;
      const memory = (limits.memory * threads) / limits.threads;
      entry.engine = new EngineProcess(
        this.spawn,
        { ...entry.job, threads, memory },
        entry.onProgress,
      );
      entry.onStart?.();
      void entry.engine.ending.then((ending) => {
        this.busyThreads -= threads;
        entry.settle(ending);
        this.schedule();
      });
    }
  }
}
