/** A sweep always has a project, from which it resumes: the user's, or one beside its output. */
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import type { Document } from '../experiments/document.js';
import { isSettled } from '../experiments/sweep-view.js';
import { makeFolder } from '../io/files.js';
import type { CallChore } from '../runner/chore-process.js';
import { performChore } from '../runner/chores.js';
import { limitsOf } from '../runner/limits.js';
import { spawnNodeChild } from '../runner/node-child.js';
import type { RunJob } from '../runner/protocol.js';
import { Queue } from '../runner/queue.js';
import { SweepRun } from '../runner/sweep-run.js';
import type { StoredSweep } from '../store/sweeps.js';
import { ProgressBar } from './progress-bar.js';
import { presentSweep } from './sweep-output.js';
import { onInterrupt, printError } from './terminal.js';

type Request = Omit<RunJob, 'type'> & { readonly experiment: Document };

const callHere = ((name, ...args) => performChore(name, args)) as CallChore;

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

export async function sweepCommand(request: Request, json = false): Promise<number> {
  const { out } = request;
  const scratch =
    (request.project ?? out) === undefined ? mkdtempSync(join(tmpdir(), 'resolvent-')) : undefined;
  const project = resolve(request.project ?? join(out ?? scratch ?? '', 'sweep.resolvent'));
  try {
    const sweep = await supervise(request, project);
    const resumption = scratch === undefined ? 'The same command resumes the sweep.' : undefined;
    return await presentSweep(sweep, { project, out, format: request.format, json, resumption });
  } finally {
    if (scratch !== undefined) rmSync(scratch, { recursive: true, force: true });
  }
}
