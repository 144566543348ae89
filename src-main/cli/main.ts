#!/usr/bin/env node
import { Command, CommanderError, Option } from 'commander';
import { version } from '../../package.json';
import { EXAMPLES } from '../experiments/examples.js';
import { summarise } from '../experiments/result.js';
import type { ReadOptions } from '../io/reading.js';
import type { Format } from '../io/writing.js';
import { describeRefusal, InputError } from '../numerics/errors.js';
import { openProject } from '../runner/deliver.js';
import {
  allocationOf,
  FORMAT,
  positiveInteger,
  positiveNumber,
  withSlurmOptions,
  type SlurmFlags,
} from './options.js';
import { runCommand, type RunFlags } from './run-command.js';
import type { BatchAction, BatchFlags } from './slurm-command.js';
import { EXIT, print, printError, printJson, printTable } from './terminal.js';

const program = new Command('resolvent')
  .description('Functions of large matrices, with evidence of their accuracy.')
  .version(version)
  .exitOverride();

const run = program
  .command('run')
  .description('run an experiment and print a summary')
  .argument('<experiment>', 'a JSON file, the name of an example, or - for standard input')
  .option('--out <folder>', 'write result.json, the arrays and report.html there')
  .option('--project <file>', 'record the run in this project, creating it if need be')
  .option('--threads <count>', 'threads to use (default: one for each core)', positiveInteger)
  .option(
    '--memory <gigabytes>',
    "memory budget (default: half of the machine's), or for each Slurm task",
    positiveNumber,
  )
  .addOption(FORMAT)
  .option('--json', 'print result.json in place of the summary')
  .addOption(new Option('--executor <name>', 'where a sweep runs').choices(['local', 'slurm']))
  .action(async (name: string, flags: RunFlags) => {
    process.exitCode = await runCommand(name, flags);
  });
withSlurmOptions(run);

const slurm = program.command('slurm').description('take up a sweep that was submitted to Slurm');

function batchCommand(action: BatchAction, description: string): Command {
  return slurm
    .command(action)
    .description(description)
    .argument('<project>', 'a .resolvent file')
    .option('--sweep <number>', 'which sweep (default: the latest on Slurm)', positiveInteger)
    .option('--json', 'print JSON')
    .action(async (project: string, flags: BatchFlags & SlurmFlags) => {
      const { slurmCommand } = await import('./slurm-command.js');
      process.exitCode = await slurmCommand(action, project, flags, allocationOf(flags));
    });
}

batchCommand('status', 'gather the results that are ready, and count the tasks that are left');
batchCommand('collect', 'wait for the tasks, and gather and write their results').option(
  '--out <folder>',
  'write them there (default: as given to "run")',
);
batchCommand('cancel', 'end the tasks, and keep the results that are ready');
withSlurmOptions(batchCommand('resubmit', 'run the failed and cancelled tasks again')).option(
  '--memory <gigabytes>',
  'Slurm: memory for each task',
  positiveNumber,
);

program
  .command('examples')
  .description('list the examples')
  .option('--json', 'print them as JSON')
  .action(({ json }: { json?: boolean }) => {
    if (json) printJson(EXAMPLES.map(({ name, kind, title }) => ({ name, kind, title })));
    else printTable(EXAMPLES.map(({ name, kind, title }) => [name, kind, title]));
  });

program
  .command('schema')
  .description('print the JSON Schema of experiments')
  .action(async () => {
    printJson((await import('../experiments/json-schema.js')).experimentJsonSchema());
  });

program
  .command('history')
  .description('list the runs of a project, oldest first')
  .argument('<project>', 'a .resolvent file')
  .option('--json', 'print them as JSON')
  .action(async (path: string, { json }: { json?: boolean }) => {
    const runs = (await openProject(path)).runs();
    if (json)
      printJson(
        runs.map(({ id, title, started, result: { kind, status } }) => ({
          id,
          kind,
          status,
          title,
          started,
        })),
      );
    else if (runs.length === 0) print('The project has no runs yet.');
    else
      printTable(
        runs.map(({ id, title, started, result }) => [
          String(id),
          started.slice(0, 19),
          result.kind,
          title,
          summarise(result),
        ]),
      );
  });

program
  .command('export')
  .description('write the files of a recorded run')
  .argument('<project>', 'a .resolvent file')
  .argument('<id>', 'the number of the run', positiveInteger)
  .requiredOption('--out <folder>', 'where to write them')
  .addOption(FORMAT)
  .action(async (path: string, id: number, { out, format }: { out: string; format?: Format }) => {
    const record = (await openProject(path)).runWithArrays(id);
    await (await import('../runner/output.js')).writeOutput(out, record, format);
    print(`Wrote run ${id} to ${out}`);
  });

program
  .command('convert')
  .description('read a matrix in any format, and write it in another')
  .argument('<input>', 'the file to read')
  .argument('<output>', 'a name that ends with .mtx, .mat, .npz, .npy or .csv')
  .option('--variable <name>', 'which array to take from a file that holds several')
  .addOption(new Option('--layout <layout>', 'of a table').choices(['dense', 'triplets', 'edges']))
  .addOption(new Option('--decimal <mark>', 'of a table').choices(['point', 'comma']))
  .option('--header', 'the first row of a table is no data')
  .option('--no-header', 'it is data')
  .option('--encoding <name>', 'of the names in an edge list')
  .action(async (input: string, output: string, options: ReadOptions) => {
    await (await import('./convert-command.js')).convertCommand(input, output, options);
  });

function exitCodeFor(error: unknown): number {
  // Commander has printed its own message.
  if (error instanceof CommanderError) return error.exitCode === 0 ? EXIT.good : EXIT.refused;
  if (error instanceof InputError) {
    printError(`resolvent: ${describeRefusal(error)}`);
    return EXIT.refused;
  }
  printError(
    `resolvent: a fault of the program. Please report it.\n${error instanceof Error ? String(error.stack) : String(error)}`,
  );
  return EXIT.fault;
}

// A reader such as `head` may close the pipe early.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code !== 'EPIPE') throw error;
});

program.parseAsync().catch((error: unknown) => {
  process.exitCode = exitCodeFor(error);
});
