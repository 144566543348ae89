/** The library. What is exported here keeps working in every later release. */
import type { Experiment } from './experiments/registry.js';
import type { Result } from './experiments/result.js';
import type { NumericArray } from './io/npy.js';
import type { Progress } from './numerics/task.js';
import { executeRun } from './runner/run.js';

export { InputError } from './numerics/errors.js';
export type { Experiment, NumericArray, Progress, Result };

export interface RunOptions {
  /** Paths in the experiment are relative to this folder. By default, the working directory. */
  readonly directory?: string;
  /** A project file that records the run and holds its stored matrices. */
  readonly project?: string;
  /** A folder for result.json, the arrays and the report. */
  readonly out?: string;
  /** By default, one for each core. The setting holds for the whole process. */
  readonly threads?: number;
  /** The budget in bytes. By default, half of the machine's memory. */
  readonly memory?: number;
  /** Aborting ends the run with the status `cancelled`. */
  readonly signal?: AbortSignal;
  readonly onProgress?: (progress: Progress) => void;
}

export interface RunResult extends Result {
  readonly arrays: Readonly<Record<string, NumericArray>>;
}

/**
 * Runs an experiment in this process. It rejects with an `InputError` if the input is refused,
 * and resolves otherwise: look at `status` to see whether the tolerance was reached.
 */
export async function run(experiment: Experiment, options: RunOptions = {}): Promise<RunResult> {
  const { directory = process.cwd(), project, out, threads, memory, signal, onProgress } = options;
  const job = { type: 'run', experiment, directory, project, out, threads, memory } as const;
  const { record } = await executeRun(job, { signal, onProgress });
  return { ...record.result, arrays: record.arrays };
}
