/** Owns a process that does chores, so that neither a lock nor a large array holds up its owner. */
import { InputError } from '../numerics/errors.js';
import type { ChoreArguments, ChoreName, ChoreResult } from './chores.js';
import { ENGINE_SCRIPT, type Child, type Spawn } from './engine-process.js';
import { errorOf, type Report } from './protocol.js';

export type CallChore = <Name extends ChoreName>(
  name: Name,
  ...args: ChoreArguments<Name>
) => Promise<ChoreResult<Name>>;

interface Pending {
  readonly resolve: (value: unknown) => void;
  readonly reject: (error: Error) => void;
}

export class ChoreProcess {
  private child: Child | undefined;
  private readonly pending = new Map<number, Pending>();
  private count = 0;
  private latest: Promise<unknown> = Promise.resolve();

  /** The process starts with the first call, and again after it has died. */
  constructor(
    private readonly spawn: Spawn,
    private readonly onStage: (stage: string) => void = () => undefined,
  ) {}

  readonly call = ((name, ...args) =>
    (this.latest = new Promise((resolve, reject) => {
      const id = ++this.count;
      this.pending.set(id, { resolve, reject });
      (this.child ??= this.start()).send({ type: 'chore', id, name, args });
    }))) as CallChore;

  /** Stops once the chores that were asked for are done. */
  async finish(): Promise<void> {
    await Promise.allSettled([this.latest]);
    this.stop();
  }

  /** A change to a project that is under way is rolled back. */
  stop(): void {
    this.child?.kill();
    this.abandon(new InputError('chore/cancelled', 'It was cancelled, and nothing was changed.'));
  }

  private start(): Child {
    const child = this.spawn(ENGINE_SCRIPT, {
      onReport: (report) => {
        this.receive(report);
      },
      onExit: (how) => {
        if (this.child === child)
          this.abandon(
            new InputError(
              'chore/ended',
              `The engine ended unexpectedly (${how}), perhaps for lack of memory. Nothing was changed.`,
            ),
          );
      },
    });
    return child;
  }

  private abandon(error: Error): void {
    this.child = undefined;
    for (const { reject } of this.pending.values()) reject(error);
    this.pending.clear();
  }

  private receive(report: Report): void {
    if (report.type === 'stage') this.onStage(report.stage);
    if (report.type !== 'answer') return;
    const pending = this.pending.get(report.id);
    this.pending.delete(report.id);
    if (report.failure) pending?.reject(errorOf(report.failure));
    else pending?.resolve(report.value);
  }
}
