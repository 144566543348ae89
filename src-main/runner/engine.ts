/** The entry point of an engine process, which does one job and is then ended by its owner. */
import { parse } from 'node:path';
import { readMatrixFile } from '../io/matrix-file.js';
import { InputError } from '../numerics/errors.js';
import type { Progress } from '../numerics/task.js';
import { openProject } from './deliver.js';
import type { Command, Ending, ImportJob, Job, Report, RunJob } from './protocol.js';
import { executeRun } from './run.js';

/** What Electron gives a utility process in place of `process.send`. */
interface ParentPort {
  postMessage(message: Report): void;
  on(event: 'message', listener: (message: { data: Command }) => void): void;
}

const REPORT_EVERY_MS = 50;

const port = (process as { parentPort?: ParentPort }).parentPort;
const cancellation = new AbortController();

function send(report: Report): void {
  if (port) port.postMessage(report);
  else if (process.connected) process.send?.(report);
}

async function run(job: RunJob): Promise<Ending> {
  let unsent: Progress[] = [];
  let lastSent = -Infinity;
  const onProgress = (progress: Progress): void => {
    // Only reports with an error are drawn; of the others the latest is enough.
    if (unsent.length > 0 && unsent[unsent.length - 1].error === undefined) unsent.pop();
    unsent.push(progress);
    if (performance.now() - lastSent < REPORT_EVERY_MS) return;
    send({ type: 'progress', reports: unsent });
    [unsent, lastSent] = [[], performance.now()];
  };
  const onSaving = (): void => {
    send({ type: 'saving' });
  };
  const { record, runId } = await executeRun(job, {
    signal: cancellation.signal,
    onProgress,
    onSaving,
  });
  return { type: 'finished', result: record.result, runId };
}

async function importMatrix({ file, project }: ImportJob): Promise<Ending> {
  const matrix = readMatrixFile(file);
  send({ type: 'saving' });
  return {
    type: 'imported',
    name: (await openProject(project)).addMatrix(parse(file).name, matrix),
  };
}

async function perform(job: Job): Promise<void> {
  try {
    send(await (job.type === 'run' ? run(job) : importMatrix(job)));
  } catch (error) {
    if (error instanceof InputError)
      send({ type: 'refused', code: error.code, message: error.message, field: error.field });
    else
      send({
        type: 'fault',
        message: error instanceof Error ? (error.stack ?? error.message) : String(error),
      });
  }
}

function obey(command: Command): void {
  if (command.type === 'cancel') cancellation.abort();
  else void perform(command);
}

if (port) {
  port.on('message', ({ data }) => {
    obey(data);
  });
} else {
  process.on('message', obey);
  process.on('disconnect', () => process.exit(1));
  // A terminal sends Ctrl-C to every process of the command, and the owner is the one to act.
  process.on('SIGINT', () => {
    cancellation.abort();
  });
}
