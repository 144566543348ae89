/** The entry point of one task on a cluster. It never opens the project. */
import { totalmem } from 'node:os';
import { isDeepStrictEqual } from 'node:util';
import { describeRefusal, InputError } from '../../numerics/errors.js';
import { executeRun, type Depot } from '../run.js';
import { fileStates } from '../sweep-files.js';
import { Exchange, taskName, type Ticket } from './exchange.js';

/** The rest of the allocation is left to Node, the inputs and the result on its way out. */
const BUDGET_SHARE = 0.75;

const [folder, array, index] = process.argv.slice(2);
const [exchange, task] = [new Exchange(folder), taskName(array, index)];

function granted(variable: string): number | undefined {
  return Number(process.env[variable]) || undefined;
}

function memoryBudget(cores: number): number | undefined {
  const megabytes = granted('SLURM_MEM_PER_NODE') ?? cores * (granted('SLURM_MEM_PER_CPU') ?? 0);
  return megabytes > 0 ? BUDGET_SHARE * Math.min(megabytes * 2 ** 20, totalmem()) : undefined;
}

function depotFor({ position, stored }: Ticket): Depot {
  return {
    keepsFigures: true,
    stored(name) {
      const key = stored.get(name);
      if (key === undefined) throw new Error(`The matrix "${name}" was not handed over.`);
      return exchange.getMatrix(key);
    },
    deliver(record, origins) {
      const inputs = origins.map((origin) =>
        'stored' in origin
          ? origin
          : { field: origin.field, path: origin.path, key: exchange.putMatrix(origin.matrix) },
      );
      exchange.write('delivery', task, { position, record, inputs });
      return Promise.resolve(undefined);
    },
  };
}

/** Whether the refusal says something about the point, and not about this node or allocation. */
function isVerdict({ code }: InputError): boolean {
  return !/^(file\/cannot-|memory\/|options\/)/.test(code);
}

async function runTask(): Promise<void> {
  const ticket = exchange.read('ticket', task);
  const { position, experiment, directory } = ticket;
  if (!isDeepStrictEqual(fileStates([experiment], directory), ticket.files))
    throw new InputError(
      'slurm/changed-file',
      'An input file has changed since the sweep was submitted, or this node does not see it. Keep the inputs in a folder that all nodes share, and run the sweep again.',
    );
  const cores = granted('SLURM_CPUS_PER_TASK') ?? granted('SLURM_CPUS_ON_NODE') ?? 1;
  const limits = { threads: ticket.threads ?? cores, memory: memoryBudget(cores) };
  try {
    await executeRun({ type: 'run', experiment, directory, ...limits }, {}, depotFor(ticket));
  } catch (error) {
    if (!(error instanceof InputError) || !isVerdict(error)) throw error;
    exchange.write('delivery', task, { position, refusal: describeRefusal(error) });
  }
}

runTask().catch((error: unknown) => {
  console.error(error instanceof InputError ? describeRefusal(error) : error);
  process.exitCode = 1;
});
