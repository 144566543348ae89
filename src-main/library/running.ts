import { asDocument, isDocument } from '../experiments/document.js';
import type { Experiment } from '../experiments/registry.js';
import type { Result } from '../experiments/result.js';
import { expandSweep, type Sweep } from '../experiments/sweep.js';
import type { NumericArray } from '../io/npy.js';
import type { Format } from '../io/writing.js';
import { InputError } from '../numerics/errors.js';
import type { Progress } from '../numerics/task.js';
import { depotOf, executeRun } from '../runner/run.js';
import { Given, type WithArrays } from './given.js';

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

export interface SweepResult {
  /** The value of each swept field. */
  readonly setting: Readonly<Record<string, unknown>>;
  /** One of the two: the data may not suit every point, as when a method does not fit. */
  readonly result?: RunResult;
  readonly refusal?: InputError;
}

async function runWith(given: Given, experiment: unknown, options: RunOptions): Promise<RunResult> {
  const { directory = process.cwd(), project, out, format, threads, memory } = options;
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
  const { record } = await executeRun(job, options, given.around(await depotOf(job)));
  return { ...record.result, arrays: record.arrays };
}

/**
 * Runs an experiment in this process. It rejects with an `InputError` if the input is refused,
 * and resolves otherwise: look at `status` to see whether the tolerance was reached.
 */
export async function run(
  experiment: Experiment | WithArrays<Experiment>,
  options: RunOptions = {},
): Promise<RunResult> {
  if (isDocument(experiment) && 'sweep' in experiment)
    throw new InputError('sweep/unexpected', 'This experiment is a sweep. Pass it to runSweep.', [
      'sweep',
    ]);
  const given = new Given(experiment);
  return runWith(given, given.document, options);
}

/** Runs the points of a sweep one after another, and yields each as it ends. */
export async function* runSweep(
  experiment: (Experiment | WithArrays<Experiment>) & { readonly sweep: Sweep | WithArrays<Sweep> },
  options: Omit<RunOptions, 'out' | 'format'> = {},
): AsyncGenerator<SweepResult, void> {
  const given = new Given(experiment);
  for (const { setting, experiment: variant } of expandSweep(asDocument(given.document))) {
    if (options.signal?.aborted) return;
    yield await runWith(given, variant, options).then(
      (result) => ({ setting, result }),
      (refusal: unknown) => {
        if (refusal instanceof InputError) return { setting, refusal };
        throw refusal;
      },
    );
  }
}
