#!/usr/bin/env node
import { Command, CommanderError, InvalidArgumentError } from 'commander';
import { version } from '../../package.json';
import { EXAMPLES } from '../experiments/examples.js';
import { summarise } from '../experiments/result.js';
import { describeRefusal, InputError } from '../numerics/errors.js';
import { openProject } from '../runner/deliver.js';
import { runCommand, type RunFlags } from './run-command.js';
import { EXIT, print, printError, printJson, printTable } from './terminal.js';

function positiveNumber(text: string): number {
  if (Number(text) > 0 && Number.isFinite(Number(text))) return Number(text);
  throw new InvalidArgumentError('Give a positive number.');
}

function positiveInteger(text: string): number {
  if (/^[1-9]\d{0,14}$/.test(text)) return Number(text);
  throw new InvalidArgumentError('Give a whole number from 1 up.');
}

const program = new Command('resolvent')
  .description('Functions of large matrices, with evidence of their accuracy.')
  .version(version)
  .exitOverride();

program
  .command('run')
  .description('run an experiment and print a summary')
  .argument('<experiment>', 'a JSON file, the name of an example, or - for standard input')
  .option('--out <folder>', 'write result.json, the arrays and report.html there')
  .option('--project <file>', 'record the run in this project, creating it if need be')
  .option('--threads <count>', 'threads to use (default: one for each core)', positiveInteger)
  .option('--memory <gigabytes>', "memory budget (default: half of the machine's)", positiveNumber)
  .option('--json', 'print result.json in place of the summary')
  .action(async (name: string, flags: RunFlags) => {
    process.exitCode = await runCommand(name, flags);
  });

program
  .command('examples')
  .description('list the examples')
  .option('--json', 'print them as JSON')
  .action(({ json }: { json?: boolean }) => {
    if (json) printJson(EXAMPLES.map(({ name, kind, title }) => ({ name, kind, title })));
    else printTable(EXAMPLES.map(({ name, kind, title }) => [name, kind, title]));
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
  .action(async (path: string, id: number, { out }: { out: string }) => {
    const record = (await openProject(path)).runWithArrays(id);
    (await import('../runner/output.js')).writeOutput(out, record);
    print(`Wrote run ${id} to ${out}`);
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
