/** The library. What is exported here keeps working in every later release. */
import { isDocument } from './experiments/document.js';
import type { Experiment } from './experiments/registry.js';
import type { Result } from './experiments/result.js';
import { expandSweep, type Sweep } from './experiments/sweep.js';
import type { NumericArray } from './io/npy.js';
import type { Format } from './io/writing.js';
import { InputError } from './numerics/errors.js';
import type { Progress } from './numerics/task.js';
import { executeRun } from './runner/run.js';

export { InputError };
export type { Experiment, NumericArray, Progress, Result, Sweep };

export interface RunOptions {
  /** Paths in the experiment are relative to this folder. By default, the working directory. */
  readonly directory?: string;
  /** A project file that records the run and holds its stored matrices. */
  readonly project?: string;
  /** A folder for result.json, the arrays and the report. */
  readonly out?: string;
  /** The arrays are written there in this format as well. */
  readonly format?: Exclude<Format, 'npy'>;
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
  if (isDocument(experiment) && 'sweep' in experiment)
    throw new InputError('sweep/unexpected', 'This experiment is a sweep. Pass it to runSweep.', [
      'sweep',
    ]);
  const {
    directory = process.cwd(),
    project,
    out,
    format,
    threads,
    memory,
    signal,
    onProgress,
  } = options;
  const job = {
    type: 'run',
    experiment,
    directory,
    project,
    out,
    format,
    threads,
    memory,
  } as const;
  const { record } = await executeRun(job, { signal, onProgress });
  return { ...record.result, arrays: record.arrays };
}

export interface SweepResult {
  /** The value of each swept field. */
  readonly setting: Readonly<Record<string, unknown>>;
  /** One of the two: the data may not suit every point, as when a method does not fit. */
  readonly result?: RunResult;
  readonly refusal?: InputError;
}

/** Runs the points of a sweep one after another, and yields each as it ends. */
export async function* runSweep(
  experiment: Experiment & { readonly sweep: Sweep },
  options: Omit<RunOptions, 'out' | 'format'> = {},
): AsyncGenerator<SweepResult, void> {
  for (const { setting, experiment: variant } of expandSweep(experiment)) {
    if (options.signal?.aborted) return;
    yield await run(variant as Experiment, options).then(
      (result) => ({ setting, result }),
      (refusal: unknown) => {
        if (refusal instanceof InputError) return { setting, refusal };
        throw refusal;
      },
    );
  }
}
