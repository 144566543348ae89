/** `run --executor slurm`, and the commands that take up such a sweep later. */
import { resolve } from 'node:path';
import type { Document } from '../experiments/document.js';
import { isSettled, summariseSweep } from '../experiments/sweep-view.js';
import { makeFolder } from '../io/files.js';
import { InputError } from '../numerics/errors.js';
import { formatCount } from '../numerics/format.js';
import { limitsOf } from '../runner/limits.js';
import { Batch } from '../runner/slurm/batch.js';
import type { Request } from '../runner/slurm/exchange.js';
import type { Outstanding } from '../runner/slurm/gathering.js';
import type { Allocation } from '../runner/slurm/scheduler.js';
import { Project } from '../store/project.js';
import { ProgressBar } from './progress-bar.js';
import { presentSweep } from './sweep-output.js';
import { EXIT, onInterrupt, print, printError, printJson } from './terminal.js';

export interface BatchFlags {
  readonly sweep?: number;
  readonly out?: string;
  readonly detach?: boolean;
  readonly json?: boolean;
}

function countStates(tasks: readonly Outstanding[]): Record<string, number> {
  const counts: Record<string, number> = {};
  for (const { state } of tasks) counts[state] = (counts[state] ?? 0) + 1;
  return counts;
}

function describeStates(tasks: readonly Outstanding[]): string {
  return Object.entries(countStates(tasks))
    .map(([state, count]) => `${formatCount(count)} ${state.toLowerCase()}`)
    .join(', ');
}

async function follow(batch: Batch, isCancelling = false): Promise<void> {
  const cancellation = new AbortController();
  if (isCancelling) cancellation.abort();
  onInterrupt(() => {
    // A second Ctrl-C does not wait for the cluster.
    if (cancellation.signal.aborted) process.exit(EXIT.short);
    cancellation.abort();
  });
  const total = batch.sweep().points.length;
  const bar = new ProgressBar();
  try {
    await batch.follow((tasks) => {
      bar.count(total - tasks.length, total, describeStates(tasks));
    }, cancellation.signal);
  } finally {
    bar.stop();
  }
}

function submit(batch: Batch, changes?: Allocation): void {
  for (const { job, tasks } of batch.submit(changes))
    printError(`Submitted job ${job}: ${formatCount(tasks)} task${tasks > 1 ? 's' : ''}.`);
}

function printStatus(batch: Batch, json = false): void {
  const tasks = batch.gather();
  const sweep = batch.sweep();
  const { path } = batch.project;
  if (json) {
    const [points, done] = [sweep.points.length, sweep.points.filter(isSettled).length];
    printJson({ project: path, sweep: sweep.id, points, done, tasks: countStates(tasks) });
    return;
  }
  print(`Sweep ${sweep.id} in ${path}: ${summariseSweep(sweep)}`);
  print(`In Slurm: ${describeStates(tasks) || 'no tasks'}`);
  print('The command "slurm collect", with this project, waits for the results and writes them.');
}

async function finish(batch: Batch, flags: BatchFlags): Promise<number> {
  const { out, format } = batch.request();
  if (flags.detach) {
    printStatus(batch, flags.json);
    return EXIT.good;
  }
  await follow(batch);
  const code = await presentSweep(batch.sweep(), {
    project: batch.project.path,
    out: flags.out ?? out,
    format,
    json: flags.json,
    resumption: `The command "slurm resubmit" with ${batch.project.path} runs the missing points.`,
  });
  batch.closeIfDone();
  return code;
}

export function runOnSlurm(
  experiment: Document,
  project: string,
  request: Omit<Request, 'fingerprint'>,
  flags: BatchFlags,
): Promise<number> {
  limitsOf(request);
  const out = request.out === undefined ? undefined : resolve(request.out);
  const batch = Batch.begin(new Project(project), experiment, { ...request, out });
  if (out !== undefined) makeFolder(out);
  submit(batch);
  return finish(batch, flags);
}

/** By default the latest. */
function findBatch(path: string, id: number | undefined): Batch {
  const batches = Batch.findAll(new Project(path));
  const found = batches.findLast((batch) => batch.id === (id ?? batch.id));
  if (found) return found;
  const remedy =
    batches.length > 0
      ? `Choose one of ${batches.map((batch) => batch.id).join(', ')}.`
      : 'The command "history" lists the runs that have been collected.';
  throw new InputError(
    'slurm/no-such-sweep',
    `${path} has no sweep ${id === undefined ? '' : `${id} `}on Slurm. ${remedy}`,
  );
}

export type BatchAction = 'status' | 'collect' | 'cancel' | 'resubmit';

export async function slurmCommand(
  action: BatchAction,
  project: string,
  flags: BatchFlags,
  changes: Allocation,
): Promise<number> {
  const batch = findBatch(project, flags.sweep);
  if (action === 'resubmit') submit(batch, changes);
  if (action === 'cancel') await follow(batch, true);
  return finish(batch, { ...flags, detach: flags.detach ?? ['status', 'cancel'].includes(action) });
}
