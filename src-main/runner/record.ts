/** The parts of a run's record that do not come from its kind. */
import { availableParallelism, cpus } from 'node:os';
import { version } from '../../package.json';
import { convergenceFigure } from '../experiments/figures/convergence.js';
import type { RunRecord } from '../experiments/record.js';
import type { Result } from '../experiments/result.js';
import { native } from '../numerics/linalg/native.js';
import type { Progress } from '../numerics/task.js';

export type Provenance = Pick<RunRecord, 'experiment' | 'started' | 'version' | 'machine'>;

export function provenance(experiment: unknown, threads = availableParallelism()): Provenance {
  const machine = {
    system: `${process.platform} ${process.arch}`,
    processor: cpus().at(0)?.model.trim() ?? 'unknown',
    threads,
    instructions: native.instructionSet(),
  };
  return {
    experiment: { ...(experiment as object) },
    started: new Date().toISOString(),
    version,
    machine,
  };
}

export interface Interruption {
  readonly status: 'cancelled' | 'failed';
  readonly seconds: Result['seconds'];
  readonly history: readonly Progress[];
  readonly latest?: Progress;
  readonly warnings?: readonly string[];
}

/** The record of a run that ended without an answer. */
export function interruptedRecord(
  source: Provenance,
  { status, seconds, history, latest, warnings = [] }: Interruption,
): RunRecord {
  const { kind, method } = source.experiment;
  const result = {
    kind: typeof kind === 'string' ? kind : 'unknown',
    status,
    method: latest?.method ?? (typeof method === 'string' ? method : 'auto'),
    stop: status,
    error: null,
    values: {},
    work: {
      products: latest?.products ?? 0,
      solves: latest?.solves ?? 0,
      factorizations: latest?.factorizations ?? 0,
    },
    seconds,
    warnings,
  };
  return {
    ...source,
    result,
    history,
    figures: history.length > 1 ? [convergenceFigure(history)] : [],
    arrays: {},
  };
}
