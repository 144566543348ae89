/** Options that several commands share. */
import { InvalidArgumentError, Option, type Command } from 'commander';
import type { Format } from '../io/writing.js';
import type { Allocation } from '../runner/slurm/scheduler.js';

export function positiveNumber(text: string): number {
  if (Number(text) > 0 && Number.isFinite(Number(text))) return Number(text);
  throw new InvalidArgumentError('Give a positive number.');
}

export function positiveInteger(text: string): number {
  if (/^[1-9]\d{0,14}$/.test(text)) return Number(text);
  throw new InvalidArgumentError('Give a whole number from 1 up.');
}

function timeLimit(text: string): string {
  if (/^(\d+-)?\d+(:\d+){0,2}$/.test(text)) return text;
  throw new InvalidArgumentError('Give minutes, HOURS:MINUTES:SECONDS or DAYS-HOURS.');
}

export const FORMAT = new Option(
  '--format <format>',
  'write the arrays in this format as well',
).choices(['npz', 'mat', 'mtx', 'csv'] satisfies Format[]);

export interface SlurmFlags extends Omit<Allocation, 'memory'> {
  /** In gigabytes. */
  readonly memory?: number;
  readonly detach?: boolean;
}

export const SLURM_ONLY = ['partition', 'account', 'cores', 'time', 'detach'] as const;

export function withSlurmOptions(command: Command): Command {
  return command
    .option('--partition <name>', 'Slurm: where the tasks run')
    .option('--account <name>', 'Slurm: who is charged for them')
    .option('--cores <count>', 'Slurm: cores for each task', positiveInteger)
    .option('--time <limit>', 'Slurm: minutes, or H:MM:SS, for each task', timeLimit)
    .option('--detach', 'Slurm: submit the tasks, and do not wait for them');
}

/** It has only the fields that were given, so that it can be laid over an earlier one. */
export function allocationOf({ partition, account, cores, memory, time }: SlurmFlags): Allocation {
  const fields = { partition, account, cores, time, memory: memory && memory * 1e9 };
  return Object.fromEntries(Object.entries(fields).filter(([, value]) => value !== undefined));
}
