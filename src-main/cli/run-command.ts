import { existsSync, readFileSync, statSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { isDocument } from '../experiments/document.js';
import { EXAMPLES } from '../experiments/examples.js';
import { describeValues, summarise } from '../experiments/result.js';
import { parseJson, readJson } from '../io/json.js';
import { InputError } from '../numerics/errors.js';
import { nearestName } from '../numerics/spelling.js';
import { EngineProcess } from '../runner/engine-process.js';
import { spawnNodeChild } from '../runner/node-child.js';
import { errorOf, type Ending, type RunJob } from '../runner/protocol.js';
import { ProgressBar } from './progress-bar.js';
import { EXIT, onInterrupt, print, printError, printJson } from './terminal.js';

export interface RunFlags {
  readonly out?: string;
  readonly format?: RunJob['format'];
  readonly project?: string;
  readonly threads?: number;
  /** In gigabytes. */
  readonly memory?: number;
  readonly json?: boolean;
}

function findExperiment(name: string): Pick<RunJob, 'experiment' | 'directory'> {
  if (name === '-')
    return {
      experiment: parseJson(readFileSync(0), 'the standard input'),
      directory: process.cwd(),
    };
  const example = EXAMPLES.find((known) => known.name === name);
  // A folder named after an example is most likely its output.
  if (existsSync(name) && !(example && statSync(name).isDirectory())) {
    return { experiment: readJson(name), directory: dirname(resolve(name)) };
  }
  if (example) return { experiment: example.experiment, directory: process.cwd() };
  const nearest = nearestName(
    name,
    EXAMPLES.map((known) => known.name),
  );
  const remedy = /[./\\]/.test(name)
    ? 'Check the path.'
    : `The nearest example is "${nearest}"; the command "examples" lists them all.`;
  throw new InputError(
    'file/cannot-read',
    `There is no file or example named "${name}". ${remedy}`,
  );
}

async function supervise(job: RunJob): Promise<Ending> {
  const bar = new ProgressBar();
  const engine = new EngineProcess(spawnNodeChild, job, (reports) => {
    bar.show(reports);
  });
  onInterrupt(() => {
    engine.cancel();
  });
  try {
    return await engine.ending;
  } finally {
    bar.stop();
  }
}

export async function runCommand(
  name: string,
  { out, format, project, threads, memory, json }: RunFlags,
): Promise<number> {
  const { experiment, directory } = findExperiment(name);
  const options = {
    directory,
    out,
    format,
    project,
    threads,
    memory: memory === undefined ? undefined : memory * 1e9,
  };
  if (isDocument(experiment) && 'sweep' in experiment)
    return (await import('./sweep-command.js')).sweepCommand({ ...options, experiment }, json);
  const ending = await supervise({ ...options, type: 'run', experiment });
  if (ending.type !== 'finished') throw errorOf(ending);

  const { result, runId } = ending;
  if (result.status === 'failed') {
    printError(`resolvent: ${result.warnings.join(' ')}`);
    return EXIT.fault;
  }
  if (json) {
    printJson(result);
  } else {
    print(summarise(result));
    if (result.reason !== undefined) print(result.reason);
    for (const [label, value] of describeValues(result)) print(`${label}: ${value}`);
    for (const warning of result.warnings) print(`Warning: ${warning}`);
    if (out !== undefined) print(`Report: ${resolve(join(out, 'report.html'))}`);
    if (runId !== undefined) print(`Recorded as run ${runId} in ${String(project)}`);
  }
  return result.status === 'ok' ? EXIT.good : EXIT.short;
}
