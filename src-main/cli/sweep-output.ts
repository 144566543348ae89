/** What a sweep writes and prints, wherever it has run. */
import { join, resolve } from 'node:path';
import {
  isSettled,
  refusalsOf,
  summariseSweep,
  sweepStatus,
  sweepTable,
  describeSetting,
} from '../experiments/sweep-view.js';
import { encodeCsv } from '../io/csv.js';
import { makeFolder, writeWhole } from '../io/files.js';
import type { Format } from '../io/writing.js';
import { InputError } from '../numerics/errors.js';
import { performChore } from '../runner/chores.js';
import { Project } from '../store/project.js';
import type { StoredSweep } from '../store/sweeps.js';
import { EXIT, print, printJson, printTable } from './terminal.js';

interface Presentation {
  readonly project: string;
  readonly out?: string;
  readonly format?: Format;
  readonly json?: boolean;
  /** Says how to run the points that are missing. */
  readonly resumption?: string;
}

const EXACT_DIGITS = 17;

function folderOf(position: number, { points }: StoredSweep): string {
  return String(position + 1).padStart(String(points.length).length, '0');
}

function resultOf(sweep: StoredSweep): object {
  const points = sweep.points.map(({ setting, result, refusal }, position) => ({
    setting,
    folder: result && folderOf(position, sweep),
    result,
    refusal,
  }));
  return { kind: sweep.experiment.kind, status: sweepStatus(sweep), points };
}

async function writeSweep(
  out: string,
  project: string,
  sweep: StoredSweep,
  format: Format | undefined,
): Promise<void> {
  const { writeOutput } = await import('../runner/output.js');
  makeFolder(out);
  for (const [position, { run }] of sweep.points.entries()) {
    if (run !== undefined)
      await writeOutput(
        join(out, folderOf(position, sweep)),
        new Project(project).runWithArrays(run),
        format,
      );
  }
  const { columns, rows } = sweepTable(sweep, EXACT_DIGITS);
  writeWhole(join(out, 'sweep.csv'), [encodeCsv([columns, ...rows])]);
  await performChore('exportSweepReport', [project, join(out, 'report.html'), sweep.id]);
  writeWhole(join(out, 'result.json'), [JSON.stringify(resultOf(sweep), null, 2), '\n']);
}

function printSweep(sweep: StoredSweep, { out, resumption }: Presentation): void {
  const { columns, rows } = sweepTable(sweep);
  printTable([columns, ...rows]);
  for (const refusal of refusalsOf(sweep)) print(refusal);
  for (const { setting, result } of sweep.points)
    if (result?.status === 'failed')
      print(`${describeSetting(setting)}: ${result.warnings.join(' ')}`);
  print(summariseSweep(sweep));
  if (out !== undefined) print(`Report: ${resolve(out, 'report.html')}`);
  if (resumption !== undefined && !sweep.points.every(isSettled)) print(resumption);
}

/** Returns the exit code. */
export async function presentSweep(sweep: StoredSweep, how: Presentation): Promise<number> {
  if (sweep.points.every(({ refusal }) => refusal !== undefined))
    throw new InputError('sweep/refused', refusalsOf(sweep)[0]);
  if (how.out !== undefined) await writeSweep(how.out, how.project, sweep, how.format);
  if (how.json) printJson(resultOf(sweep));
  else printSweep(sweep, how);
  return sweepStatus(sweep) === 'ok' ? EXIT.good : EXIT.short;
}
