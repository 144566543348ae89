/** Slurm's own commands. None of them needs accounting, and no text passes through a shell. */
import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { writeWhole } from '../../io/files.js';
import { InputError } from '../../numerics/errors.js';

/** What each task asks for. The cluster's defaults fill in the rest. */
export interface Allocation {
  readonly partition?: string;
  readonly account?: string;
  readonly cores?: number;
  /** In bytes. */
  readonly memory?: number;
  /** In one of Slurm's formats. */
  readonly time?: string;
}

export interface JobArray {
  /** Jobs are found by their name, since Slurm forgets and reuses their numbers. */
  readonly name: string;
  readonly tasks: number;
  readonly folder: string;
  /** Each task runs it with its index as one more argument. */
  readonly command: readonly string[];
}

/** The state of each task that Slurm still knows, by the name of its array and its index. */
export type QueueStates = ReadonlyMap<string, ReadonlyMap<number, string>>;

const SCRIPT = `#!/bin/sh
exec "$@" "$SLURM_ARRAY_TASK_ID" >>"$SLURM_JOB_NAME"_"$SLURM_ARRAY_TASK_ID".log 2>&1
`;
/** These would filter what we ask for, or make sbatch block. */
const UNWANTED_VARIABLES = /^(SQUEUE_|SCANCEL_|SBATCH_WAIT$)/;

/** The states after which a task does not run again. Slurm may leave every other one. */
const FAILURES = new Map([
  ['BOOT_FAIL', 'its node did not start'],
  ['CANCELLED', 'it was cancelled'],
  ['DEADLINE', 'it did not start before its deadline'],
  ['FAILED', 'it was killed, or ended with an error'],
  ['NODE_FAIL', 'its node failed'],
  ['OUT_OF_MEMORY', 'it ran out of memory; raise --memory'],
  ['PREEMPTED', 'another job took its place'],
  ['TIMEOUT', 'it reached its time limit; raise --time'],
]);

/** Nothing if a task in this state has delivered, or may yet. */
export function causeOfFailure(state: string): string | undefined {
  return FAILURES.get(state);
}

function ask(command: string, args: readonly string[]): string {
  const variables = Object.entries(process.env).filter(([name]) => !UNWANTED_VARIABLES.test(name));
  const { error, status, stdout, stderr } = spawnSync(command, args, {
    env: Object.fromEntries(variables),
    encoding: 'utf8',
  });
  if (error && 'code' in error && error.code === 'ENOENT')
    throw new InputError(
      'slurm/missing',
      `Slurm's command "${command}" was not found. Run this on a login node of the cluster.`,
    );
  if (status === 0) return stdout;
  throw new InputError(
    'slurm/refused',
    `Slurm refused: ${stderr.trim() || String(error?.message)}\nCheck the options against the cluster's limits, and that it is up ("sinfo").`,
  );
}

/** The most tasks that one array may have. */
export function arrayLimit(): number {
  const settings = ask('scontrol', ['show', 'config']);
  const limits = [/^MaxArraySize\s*=\s*(\d+)/m, /max_array_tasks=(\d+)/i].map((pattern) =>
    Number(pattern.exec(settings)?.[1] ?? Infinity),
  );
  if (Math.min(...limits) > 0) return Math.min(...limits);
  throw new InputError(
    'slurm/no-arrays',
    'This cluster has job arrays turned off. Ask for MaxArraySize to be raised, or run the sweep inside one job, without --executor.',
  );
}

/** Where Slurm adds its own remarks to a task's log. No pattern can name a path with a backslash. */
function logPattern({ folder, name }: JobArray): string {
  return folder.includes('\\') ? '/dev/null' : join(folder.replaceAll('%', '%%'), `${name}_%a.log`);
}

/** Returns the number of the job. */
export function submitArray(array: JobArray, allocation: Allocation): string {
  const { partition, account, cores, memory, time } = allocation;
  const options = {
    'job-name': array.name,
    array: `0-${array.tasks - 1}`,
    chdir: array.folder,
    output: logPattern(array),
    'open-mode': 'append',
    partition,
    account,
    'cpus-per-task': cores,
    mem: memory === undefined ? undefined : `${Math.ceil(memory / 2 ** 20)}M`,
    time,
  };
  const flags = Object.entries(options).flatMap(([name, value]) =>
    value === undefined ? [] : `--${name}=${value}`,
  );
  const script = join(array.folder, 'task.sh');
  writeWhole(script, [SCRIPT]);
  const answer = ask('sbatch', ['--parsable', ...flags, script, ...array.command]);
  return answer.trim().split(';')[0];
}

export function queueStates(names: readonly string[]): QueueStates {
  const states = new Map<string, Map<number, string>>();
  if (names.length === 0) return states;
  const listing = ask('squeue', [
    ...['--noheader', '--all', '--array', '--states=all'],
    `--name=${names.join(',')}`,
    '--format=%j|%K|%T',
  ]);
  for (const [, name, index, state] of listing.matchAll(/^(.+)\|(.+)\|(\w+)$/gm))
    states.set(name, (states.get(name) ?? new Map<number, string>()).set(Number(index), state));
  return states;
}

export function cancelArray(name: string): void {
  ask('scancel', ['--quiet', `--name=${name}`]);
}
