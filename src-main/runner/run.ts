/** One run from start to finish, in this process: check, load, compute, store. */
import { convergenceFigure, History } from '../experiments/figures/convergence.js';
import { finiteFigure, finiteValues } from '../experiments/finite.js';
import { Inputs, type Origin, type Surroundings } from '../experiments/inputs.js';
import type { Outcome } from '../experiments/kind.js';
import { loadExperiment } from '../experiments/loading.js';
import type { RunRecord } from '../experiments/record.js';

import type { Result } from '../experiments/result.js';
import { makeFolder } from '../io/files.js';
import { native } from '../numerics/linalg/native.js';
import type { Progress } from '../numerics/task.js';
import { deliver, openProject } from './deliver.js';
import { drive } from './drive.js';
import { limitsOf } from './limits.js';
import type { RunJob } from './protocol.js';
import { interruptedRecord, provenance, type Provenance } from './record.js';

export interface Observer {
  readonly signal?: AbortSignal;
  readonly onProgress?: (progress: Progress) => void;
  readonly onSaving?: () => void;
}

/** Where a run finds its stored matrices, and leaves its record. */
export interface Depot extends Pick<Surroundings, 'stored' | 'operators'> {
  readonly keepsFigures: boolean;
  readonly prepare?: () => void;
  /** Resolves to the number of the run, if it gets one. */
  readonly deliver: (record: RunRecord, origins: readonly Origin[]) => Promise<number | undefined>;
}

export async function depotOf(job: RunJob): Promise<Depot> {
  const project = job.project === undefined ? undefined : await openProject(job.project);
  return {
    keepsFigures: project !== undefined || job.out !== undefined,
    stored: project?.matrix.bind(project),
    prepare() {
      project?.prepare();
      if (job.out !== undefined) makeFolder(job.out);
    },
    deliver: (record, origins) => deliver(job, record, origins),
  };
}

export async function executeRun(
  job: RunJob,
  observer: Observer = {},
  ownDepot?: Depot,
): Promise<{ record: RunRecord; runId?: number }> {
  const experiment = await loadExperiment(job.experiment);
  const { threads, memory } = limitsOf(job);
  native.setThreads(threads);
  const source = provenance(job.experiment, threads);
  const depot = ownDepot ?? (await depotOf(job));
  const { stored, operators } = depot;
  const inputs = new Inputs({ directory: job.directory, memory, stored, operators });
  try {
    const loadStart = performance.now();
    await inputs.openFiles(job.experiment);
    const task = experiment.start(inputs, { memory });
    inputs.closeFiles();
    const load = (performance.now() - loadStart) / 1000;
    // A place that cannot take the result is better found before the computation than after.
    depot.prepare?.();

    const history = new History();
    const report = (progress: Progress): void => {
      history.add(progress);
      observer.onProgress?.(progress);
    };
    const computeStart = performance.now();
    const outcome = await drive(task, report, observer.signal);
    const seconds = { load, compute: (performance.now() - computeStart) / 1000 };

    observer.onSaving?.();

    const record = outcome
      ? finishedRecord(
          source,
          { kind: experiment.kind, seconds },
          { ...outcome, warnings: [...outcome.warnings, ...inputs.notes] },
          history,
          depot.keepsFigures,
        )
      : interruptedRecord(source, {
          status: 'cancelled',
          seconds,
          history: history.points,
          latest: history.latest,
        });
    return { record, runId: await depot.deliver(record, inputs.origins) };
  } finally {
    inputs.free();
  }
}

function finishedRecord(
  source: Provenance,
  { kind, seconds }: Pick<Result, 'kind' | 'seconds'>,
  outcome: Outcome,
  { points }: History,
  isShown: boolean,
): RunRecord {
  const { arrays, figures, tolerance, warnings, ...evidence } = outcome;
  const convergence = points.length > 1 ? [convergenceFigure(points, tolerance)] : [];
  return {
    ...source,
    result: { kind, ...evidence, values: finiteValues(evidence.values), seconds, warnings },
    history: points,
    arrays,
    figures: isShown ? [...convergence, ...figures().map(finiteFigure)] : [],
  };
}
