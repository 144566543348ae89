/** A sweep always has a project, from which it resumes: the user's, or one beside its output. */
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import type { Document } from '../experiments/document.js';
import {
  isSettled,
  refusalsOf,
  summariseSweep,
  sweepStatus,
  sweepTable,
} from '../experiments/sweep-view.js';
import { encodeCsv } from '../io/csv.js';
import { makeFolder, writeWhole } from '../io/files.js';
import { InputError } from '../numerics/errors.js';
import type { CallChore } from '../runner/chore-process.js';
import { performChore } from '../runner/chores.js';
import { limitsOf } from '../runner/limits.js';
import { spawnNodeChild } from '../runner/node-child.js';
import type { RunJob } from '../runner/protocol.js';
import { Queue } from '../runner/queue.js';
import { SweepRun } from '../runner/sweep-run.js';
import { Project } from '../store/project.js';
import type { StoredSweep } from '../store/sweeps.js';
import { ProgressBar } from './progress-bar.js';
import { EXIT, onInterrupt, print, printError, printJson, printTable } from './terminal.js';

type Request = Omit<RunJob, 'type'> & { readonly experiment: Document };

const EXACT_DIGITS = 17;

const callHere = ((name, ...args) => performChore(name, args)) as CallChore;

function folderOf(position: number, { points }: StoredSweep): string {
  return String(position + 1).padStart(String(points.length).length, '0');
}

function resultOf(sweep: StoredSweep): object {
  const points = sweep.points.map(({ setting, result, refusal }, position) => ({
    setting,
    folder: result && folderOf(position, sweep),
    result,
    refusal,
  }));
  return { kind: sweep.experiment.kind, status: sweepStatus(sweep), points };
}

async function writeSweep(
  out: string,
  project: string,
  sweep: StoredSweep,
  format: Request['format'],
): Promise<void> {
  const { writeOutput } = await import('../runner/output.js');
  for (const [position, { run }] of sweep.points.entries()) {
    if (run !== undefined)
      await writeOutput(
        join(out, folderOf(position, sweep)),
        new Project(project).runWithArrays(run),
        format,
      );
  }
  const { columns, rows } = sweepTable(sweep, EXACT_DIGITS);
  writeWhole(join(out, 'sweep.csv'), [encodeCsv([columns, ...rows])]);
  await callHere('exportSweepReport', project, join(out, 'report.html'), sweep.id);
  writeWhole(join(out, 'result.json'), [JSON.stringify(resultOf(sweep), null, 2), '\n']);
}

async function supervise(request: Request, project: string): Promise<StoredSweep> {
  const limits = limitsOf(request);
  const run = new SweepRun({ ...request, project });
  if (request.out !== undefined) makeFolder(request.out);
  onInterrupt(() => {
    run.cancel();
  });
  let [done, total] = [0, 1];
  let bar: ProgressBar | undefined;
  try {
    return await run.run(new Queue(spawnNodeChild, () => limits), callHere, {
      onBegin({ points }) {
        [done, total] = [points.filter(isSettled).length, points.length];
        if (done > 0) printError(`Resuming: ${done} of ${total} runs are already done.`);
        bar = new ProgressBar();
        bar.count(done, total);
      },
      onEnd: () => bar?.count(++done, total),
    });
  } finally {
    bar?.stop();
  }
}

function printSweep(sweep: StoredSweep, { out, project }: Request): void {
  const { columns, rows } = sweepTable(sweep);
  printTable([columns, ...rows]);
  for (const refusal of refusalsOf(sweep)) print(refusal);
  print(summariseSweep(sweep));
  if (out !== undefined) print(`Report: ${resolve(out, 'report.html')}`);
  if (!sweep.points.every(isSettled) && (out ?? project) !== undefined)
    print('The same command resumes the sweep.');
}

export async function sweepCommand(request: Request, json = false): Promise<number> {
  const { out } = request;
  const scratch =
    (request.project ?? out) === undefined ? mkdtempSync(join(tmpdir(), 'resolvent-')) : undefined;
  const project = resolve(request.project ?? join(out ?? scratch ?? '', 'sweep.resolvent'));
  try {
    const sweep = await supervise(request, project);
    if (sweep.points.every(({ refusal }) => refusal !== undefined))
      throw new InputError('sweep/refused', refusalsOf(sweep)[0]);
    if (out !== undefined) await writeSweep(out, project, sweep, request.format);
    if (json) printJson(resultOf(sweep));
    else printSweep(sweep, request);
    return sweepStatus(sweep) === 'ok' ? EXIT.good : EXIT.short;
  } finally {
    if (scratch !== undefined) rmSync(scratch, { recursive: true, force: true });
  }
}
