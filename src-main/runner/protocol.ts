/** The messages between an engine process and the process that owns it. */
import type { Result } from '../experiments/result.js';
import type { Format } from '../io/writing.js';
import { InputError, type FieldPath } from '../numerics/errors.js';
import type { Progress } from '../numerics/task.js';
import type { PointAddress } from '../store/sweeps.js';

export interface RunJob {
  readonly type: 'run';
  readonly experiment: unknown;
  /** Paths in the experiment are relative to this folder. */
  readonly directory: string;
  /** The project file that records the run, and holds its stored matrices. */
  readonly project?: string;
  /** The folder for result.json, the arrays and the report. */
  readonly out?: string;
  /** The arrays are written in this format as well. */
  readonly format?: Format;
  readonly threads?: number;
  /** In bytes. */
  readonly memory?: number;
  /** The point of a sweep in the project that this run is for. */
  readonly point?: PointAddress;
}

export interface ChoreCall {
  readonly type: 'chore';
  readonly id: number;
  readonly name: string;
  readonly args: readonly unknown[];
}

export type Command = RunJob | ChoreCall | { readonly type: 'cancel' };

export interface Refusal {
  readonly code: string;
  readonly message: string;
  readonly field: FieldPath;
}

export type Failure =
  ({ readonly type: 'refused' } & Refusal) | { readonly type: 'fault'; readonly message: string };

export type Ending =
  { readonly type: 'finished'; readonly result: Result; readonly runId?: number } | Failure;

export type Report =
  | { readonly type: 'progress'; readonly reports: readonly Progress[] }
  /** The computation is over. From here on the engine is left to finish. */
  | { readonly type: 'saving' }
  | { readonly type: 'stage'; readonly id: number; readonly stage: string }
  | {
      readonly type: 'answer';
      readonly id: number;
      readonly value?: unknown;
      readonly failure?: Failure;
    }
  | Ending;

export function failureOf(error: unknown): Failure {
  if (error instanceof InputError)
    return { type: 'refused', code: error.code, message: error.message, field: error.field };
  return {
    type: 'fault',
    message: error instanceof Error ? (error.stack ?? error.message) : String(error),
  };
}

export function errorOf(failure: Failure): Error {
  return failure.type === 'fault'
    ? new Error(failure.message)
    : new InputError(failure.code, failure.message, failure.field);
}
