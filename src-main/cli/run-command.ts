import { existsSync, readFileSync, statSync } from 'node:fs';
import { dirname, join, parse, resolve } from 'node:path';
import { isDocument } from '../experiments/document.js';
import { EXAMPLES } from '../experiments/examples.js';
import { describeValues, summarise } from '../experiments/result.js';
import { parseJson, readJson } from '../io/json.js';
import { InputError } from '../numerics/errors.js';
import { nearestName } from '../numerics/spelling.js';
import { EngineProcess } from '../runner/engine-process.js';
import { spawnNodeChild } from '../runner/node-child.js';
import { errorOf, type Ending, type RunJob } from '../runner/protocol.js';
import { allocationOf, SLURM_ONLY, type SlurmFlags } from './options.js';
import { ProgressBar } from './progress-bar.js';
import { EXIT, onInterrupt, print, printError, printJson } from './terminal.js';

export interface RunFlags extends SlurmFlags {
  readonly executor?: 'local' | 'slurm';
  readonly out?: string;
  readonly format?: RunJob['format'];
  readonly project?: string;
  readonly threads?: number;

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

async function submitToSlurm(name: string, flags: RunFlags): Promise<number> {
  const { experiment, directory } = findExperiment(name);
  if (!isDocument(experiment) || !('sweep' in experiment))
    throw new InputError(
      'slurm/no-sweep',
      'Slurm runs the points of a sweep, and this experiment has none. Add one, which may have a single point: "sweep": {"method": ["auto"]}.',
    );
  const { out, format, threads } = flags;
  const byDefault =
    out === undefined && name !== '-'
      ? `${parse(name).name}.resolvent`
      : join(out ?? '.', 'sweep.resolvent');
  const allocation = { ...(threads && { cores: threads }), ...allocationOf(flags) };
  const request = { directory, out, format, threads, allocation };
  const { runOnSlurm } = await import('./slurm-command.js');
  return runOnSlurm(experiment, flags.project ?? byDefault, request, flags);
}

export async function runCommand(name: string, flags: RunFlags): Promise<number> {
  if (flags.executor === 'slurm') return submitToSlurm(name, flags);
  const stray = SLURM_ONLY.find((flag) => flags[flag] !== undefined);
  if (stray !== undefined)
    throw new InputError(
      'options/executor',
      `--${stray} is an option for Slurm. Add --executor slurm, or leave it out.`,
    );
  const { out, format, project, threads, memory, json } = flags;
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
