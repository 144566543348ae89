import { availableParallelism, totalmem } from 'node:os';
import { InputError } from '../numerics/errors.js';

export interface Resources {
  readonly threads: number;
  /** In bytes. */
  readonly memory: number;
}

const MAX_THREADS = 1024;

/** Half of what the machine, or the container, has. */
function defaultMemory(): number {
  return Math.min(totalmem(), process.constrainedMemory() || Infinity) / 2;
}

export function limitsOf({
  threads = availableParallelism(),
  memory = defaultMemory(),
}: Partial<Resources>): Resources {
  if (!Number.isInteger(threads) || threads < 1 || threads > MAX_THREADS) {
    throw new InputError(
      'options/threads',
      `A run cannot use ${threads} threads. Give a whole number from 1 to ${MAX_THREADS}.`,
    );
  }
  if (!(memory > 0))
    throw new InputError(
      'options/memory',
      `A run cannot work in ${memory} bytes. Give a positive memory limit.`,
    );
  return { threads, memory };
}
