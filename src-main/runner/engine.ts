/** The entry point of an engine process. It does one run, or any number of chores. */
import type { Progress } from '../numerics/task.js';
import {
  failureOf,
  type ChoreCall,
  type Command,
  type Ending,
  type Report,
  type RunJob,
} from './protocol.js';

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
  const { executeRun } = await import('./run.js');
  const { record, runId } = await executeRun(job, {
    signal: cancellation.signal,
    onProgress,
    onSaving,
  });
  return { type: 'finished', result: record.result, runId };
}

async function doChore({ id, name, args }: ChoreCall): Promise<Report> {
  try {
    const { performChore } = await import('./chores.js');
    const value = await performChore(name, args, (stage) => {
      send({ type: 'stage', id, stage });
    });
    return { type: 'answer', id, value };
  } catch (error) {
    return { type: 'answer', id, failure: failureOf(error) };
  }
}

function obey(command: Command): void {
  if (command.type === 'cancel') cancellation.abort();
  else void (command.type === 'run' ? run(command).catch(failureOf) : doChore(command)).then(send);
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
