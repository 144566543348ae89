/** The messages between an engine process and the process that owns it. */
import type { Result } from '../experiments/result.js';
import type { FieldPath } from '../numerics/errors.js';
import type { Progress } from '../numerics/task.js';

export interface RunJob {
  readonly type: 'run';
  readonly experiment: unknown;
  /** Paths in the experiment are relative to this folder. */
  readonly directory: string;
  /** The project file that records the run, and holds its stored matrices. */
  readonly project?: string;
  /** The folder for result.json, the arrays and the report. */
  readonly out?: string;
  readonly threads?: number;
  /** In bytes. */
  readonly memory?: number;
}

export interface ImportJob {
  readonly type: 'import';
  readonly file: string;
  readonly project: string;
}

export type Job = RunJob | ImportJob;
export type Command = Job | { readonly type: 'cancel' };

export interface Refusal {
  readonly code: string;
  readonly message: string;
  readonly field: FieldPath;
}

export type Ending =
  | { readonly type: 'finished'; readonly result: Result; readonly runId?: number }
  | { readonly type: 'imported'; readonly name: string }
  | ({ readonly type: 'refused' } & Refusal)
  | { readonly type: 'fault'; readonly message: string };

export type Report =
  | { readonly type: 'progress'; readonly reports: readonly Progress[] }
  /** The computation is over. From here on the engine is left to finish. */
  | { readonly type: 'saving' }
  | Ending;
