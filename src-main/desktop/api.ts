/** All that the window can ask of the main process. */
import type { Example } from '../experiments/examples.js';
import type { Progress } from '../numerics/task.js';
import type { Ending, Refusal } from '../runner/protocol.js';
import type { MatrixEntry } from '../store/matrices.js';
import type { RunEntry, StoredRun } from '../store/runs.js';

export type { Ending, Example, MatrixEntry, Progress, Refusal, RunEntry, StoredRun };

export interface KindDescription {
  readonly name: string;
  readonly title: string;
  /** A JSON Schema, from which the form is made. */
  readonly schema: object;
}

export interface ProjectView {
  readonly name: string;
  readonly path: string;
  readonly matrices: readonly MatrixEntry[];
  readonly runs: readonly RunEntry[];
}

/** Experiments cross as JSON text. Files are named only in the system's own dialogs. */
export interface Requests {
  catalogue: () => { kinds: KindDescription[]; examples: readonly Example[] };
  project: () => ProjectView;
  chooseProject: (mode: 'new' | 'open') => Promise<boolean>;
  importMatrix: () => Promise<Ending | undefined>;
  check: (experiment: string) => Refusal[];
  run: (experiment: string) => Promise<Ending>;
  cancel: () => void;
  storedRun: (id: number) => StoredRun;
}

export type Reply<T> = { readonly value: T } | { readonly problem: string };

export type MenuCommand = 'new-project' | 'open-project' | 'import' | 'gallery' | 'run' | 'cancel';

export type Notice =
  | { readonly type: 'progress'; readonly reports: readonly Progress[] }
  | { readonly type: 'menu'; readonly command: MenuCommand };

export interface Bridge {
  request<Name extends keyof Requests>(
    name: Name,
    ...args: Parameters<Requests[Name]>
  ): Promise<Reply<Awaited<ReturnType<Requests[Name]>>>>;
  listen(listener: (notice: Notice) => void): void;
}
