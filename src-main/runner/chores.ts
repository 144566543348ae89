/** All work on a project other than a run. Each chore takes the path of the project first. */
import { existsSync, statSync } from 'node:fs';
import { dirname } from 'node:path';
import { setImmediate } from 'node:timers/promises';
import { comparisonFigures } from '../experiments/comparison.js';
import type { Document } from '../experiments/document.js';
import { graphSchema } from '../experiments/fields/graph.js';
import type { Figure } from '../experiments/figures/figure.js';
import { Inputs } from '../experiments/inputs.js';
import { glanceAt, profileOf } from '../experiments/matrix-profile.js';
import { previewGrid, previewSpectrum } from '../experiments/region-preview.js';
import { MAX_COMPARED } from '../experiments/result.js';
import { describeSetting, isSettled } from '../experiments/sweep-view.js';
import { writeWhole } from '../io/files.js';
import { writeArrays, writeMatrix } from '../io/writing.js';
import { InputError } from '../numerics/errors.js';
import type { SparseMatrix } from '../numerics/linalg/sparse.js';
import { isReadOnly, type Connection } from '../store/connection.js';
import {
  deleteDraft,
  listDrafts,
  loadDraft,
  renameInDrafts,
  saveDraft,
  type DraftEntry,
} from '../store/drafts.js';
import { findRuns, markRun, type RunEntry } from '../store/history.js';
import {
  deleteMatrix,
  duplicateMatrix,
  listMatrices,
  renameMatrix,
  type MatrixEntry,
} from '../store/matrices.js';
import { Project } from '../store/project.js';
import { deleteRuns, loadRun } from '../store/runs.js';
import {
  beginSweep,
  deleteSweep,
  listSweeps,
  loadSweep,
  settlePoint,
  type SweepEntry,
} from '../store/sweeps.js';
import { importMatrix } from './importing.js';

export interface Overview {
  readonly matrices: readonly MatrixEntry[];
  readonly drafts: readonly DraftEntry[];
  /** The latest runs that are not part of a sweep, and the latest sweeps. */
  readonly runs: readonly RunEntry[];
  readonly sweeps: readonly SweepEntry[];
  readonly runCount: number;
  readonly bytes: number;
  readonly isReadOnly: boolean;
}

const RECENT = 30;
/** A larger matrix gets no picture in the builder. */
const GLANCE_BYTES = 4e8;

type Query<Args extends unknown[], Result> = (database: Connection, ...args: Args) => Result;
type Chore<Args extends unknown[], Result> = (path: string, ...args: Args) => Result;

function reading<Args extends unknown[], Result>(query: Query<Args, Result>): Chore<Args, Result> {
  return (path, ...args) => new Project(path).read((database) => query(database, ...args));
}

function writing<Args extends unknown[], Result>(change: Query<Args, Result>): Chore<Args, Result> {
  return (path, ...args) => new Project(path).write((database) => change(database, ...args));
}

async function withMatrix<T>(
  path: string,
  name: string,
  work: (matrix: SparseMatrix) => T,
): Promise<Awaited<T>> {
  const matrix = new Project(path).matrix(name);
  try {
    return await work(matrix);
  } finally {
    matrix.free();
  }
}

function overview(database: Connection): Overview {
  return {
    matrices: listMatrices(database),
    drafts: listDrafts(database),
    runs: findRuns(database, { withoutSweeps: true, descending: true, limit: RECENT }).runs,
    sweeps: listSweeps(database, RECENT),
    runCount: findRuns(database, { limit: 0 }).total,
    bytes: statSync(database.name).size,
    isReadOnly: isReadOnly(database.name),
  };
}

/** A file that has content is only read, so it may be read-only. */
function openOrCreate(path: string): void {
  if (existsSync(path) && statSync(path).size > 0) reading(overview)(path);
  else new Project(path).prepare();
}

/** Nothing if the source is mistaken, large, or a file that the user has not yet asked to read. */
function peek<T>(path: string, source: unknown, look: (matrix: SparseMatrix) => T): T | undefined {
  const { data } = graphSchema.safeParse(source);
  if (!data || 'file' in data) return undefined;
  const project = new Project(path);
  const inputs = new Inputs({
    directory: dirname(path),
    memory: GLANCE_BYTES,
    stored: project.matrix.bind(project),
  });
  try {
    return look(inputs.matrix('matrix', data).matrix);
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  } finally {
    inputs.free();
  }
}

function compareRuns(path: string, ids: readonly number[]): Figure[] {
  const runs = ids
    .slice(0, MAX_COMPARED)
    .map((id) => ({ ...new Project(path).runWithArrays(id), label: `Run ${id}` }));
  return comparisonFigures(runs, false);
}

/** Nothing for a sweep that is too long to compare point by point. */
function comparePoints(path: string, id: number): Figure[] {
  const points = reading(loadSweep)(path, id).points.filter(
    (point) => point.run !== undefined && isSettled(point),
  );
  if (points.length < 2 || points.length > MAX_COMPARED) return [];
  const labelOf = ({ method, ...rest }: Document): string =>
    [typeof method === 'string' ? method : '', describeSetting(rest)].filter(Boolean).join(', ');
  return comparisonFigures(
    points.map(({ run = 0, setting }) => ({
      ...new Project(path).runWithArrays(run),
      label: labelOf(setting),
    })),
    true,
  );
}

const CHORES = {
  openOrCreate,
  importMatrix,
  glance: (path: string, source: unknown) => peek(path, source, glanceAt),
  previewSpectrum: (path: string, source: unknown) => peek(path, source, previewSpectrum),
  previewGrid: (_path: string, ...args: Parameters<typeof previewGrid>) => previewGrid(...args),
  compareRuns,
  comparePoints,
  overview: reading(overview),
  findRuns: reading(findRuns),
  loadRun: reading(loadRun),
  loadSweep: reading(loadSweep),
  loadDraft: reading(loadDraft),
  markRun: writing(markRun),
  saveDraft: writing(saveDraft),
  deleteDraft: writing(deleteDraft),
  deleteRuns: writing(deleteRuns),
  beginSweep: writing(beginSweep),
  settlePoint: writing(settlePoint),
  deleteSweep: writing(deleteSweep),
  deleteMatrix: writing(deleteMatrix),
  duplicateMatrix: writing(duplicateMatrix),
  renameMatrix: writing((database, name: string, wanted: string) => {
    renameMatrix(database, name, wanted);
    renameInDrafts(database, name, wanted);
  }),
  profileMatrix: (path: string, name: string) => withMatrix(path, name, profileOf),
  copyProject(path: string, file: string) {
    new Project(path).copyTo(file);
  },
  exportMatrix: (path: string, file: string, name: string) =>
    withMatrix(path, name, (matrix) => writeMatrix(file, matrix)),
  /** Without a `name`, all arrays of the run. */
  exportArrays(path: string, file: string, id: number, name?: string) {
    const { arrays } = new Project(path).runWithArrays(id);
    return writeArrays(file, name === undefined ? arrays : { [name]: arrays[name] });
  },
  async exportReport(path: string, file: string, id: number) {
    writeWhole(file, [(await import('./report.js')).renderReport(new Project(path).run(id))]);
  },
  async exportSweepReport(path: string, file: string, id: number) {
    const { renderSweepReport } = await import('./report.js');
    writeWhole(file, [renderSweepReport(reading(loadSweep)(path, id), comparePoints(path, id))]);
  },
};

export type ChoreName = keyof typeof CHORES;
export type ChoreArguments<Name extends ChoreName> = Parameters<(typeof CHORES)[Name]>;
export type ChoreResult<Name extends ChoreName> =
  ReturnType<(typeof CHORES)[Name]> extends AsyncGenerator<string, infer Result>
    ? Result
    : Awaited<ReturnType<(typeof CHORES)[Name]>>;

function isStaged(value: unknown): value is AsyncGenerator<string, unknown> {
  return Object.prototype.toString.call(value) === '[object AsyncGenerator]';
}

export async function performChore(
  name: string,
  args: readonly unknown[],
  onStage?: (stage: string) => void,
): Promise<unknown> {
  const outcome: unknown = Reflect.apply(CHORES[name as ChoreName].bind(CHORES), undefined, args);
  if (!isStaged(outcome)) return outcome;
  for (let step = await outcome.next(); ; step = await outcome.next()) {
    if (step.done) return step.value;
    onStage?.(step.value);
    await setImmediate();
  }
}
