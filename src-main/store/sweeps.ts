/** A sweep is a list of points. Each gets its run, or the reason why it was refused. */
import type { Document } from '../experiments/document.js';
import { titleOf } from '../experiments/record.js';
import { isSettled, type SweepPoint, type SweepView } from '../experiments/sweep-view.js';
import { InputError } from '../numerics/errors.js';
import type { Connection } from './connection.js';
import { deleteRuns, withStoredInputs } from './runs.js';
import { experimentJson, readStored, resultJson } from './stored-json.js';

export interface SweepEntry {
  readonly id: number;
  readonly title: string;
  readonly started: string;
  readonly points: number;
  readonly settled: number;
}

export interface StoredSweep extends SweepView {
  readonly id: number;
  readonly restorable: Document;
}

export interface PointAddress {
  readonly sweep: number;
  /** From 0. */
  readonly position: number;
}

interface PointRow {
  readonly setting: string;
  readonly run: number | null;
  readonly refusal: string | null;
  readonly result: string | null;
  readonly norm: number | null;
}

const IS_SETTLED = "refusal IS NOT NULL OR status IN ('ok', 'not-converged')";

/** Newest first. */
export function listSweeps(database: Connection, limit: number): SweepEntry[] {
  const query = `SELECT sweeps.id, sweeps.title, sweeps.started, count(*) AS points,
      total(${IS_SETTLED}) AS settled
    FROM sweeps JOIN sweep_points ON sweep = sweeps.id LEFT JOIN runs ON runs.id = run
    GROUP BY sweeps.id ORDER BY sweeps.id DESC LIMIT ?`;
  return database.prepare<[number], SweepEntry>(query).all(limit);
}

function pointsOf(database: Connection, id: number): SweepPoint[] {
  const query = `SELECT setting, sweep_points.run, refusal, result, norm FROM sweep_points
    LEFT JOIN runs ON runs.id = sweep_points.run
    LEFT JOIN run_arrays ON run_arrays.run = runs.id AND run_arrays.position = 0
    WHERE sweep = ? ORDER BY sweep_points.position`;
  return database
    .prepare<[number], PointRow>(query)
    .all(id)
    .map(({ setting, run, refusal, result, norm }) => ({
      setting: readStored(database, experimentJson, setting),
      run: run ?? undefined,
      result: result === null ? undefined : readStored(database, resultJson, result),
      norm: norm ?? undefined,
      refusal: refusal ?? undefined,
    }));
}

export function loadSweep(database: Connection, id: number): StoredSweep {
  const row = database
    .prepare<[number], { document: string; started: string }>(
      'SELECT document, started FROM sweeps WHERE id = ?',
    )
    .get(id);
  if (!row)
    throw new InputError(
      'project/no-such-sweep',
      `The project has no sweep ${id}. It may have been deleted.`,
    );
  const [experiment, points] = [
    readStored(database, experimentJson, row.document),
    pointsOf(database, id),
  ];
  const witness = points.find((point) => point.run !== undefined && isSettled(point))?.run ?? 0;
  const sources = Object.keys(points.at(0)?.setting ?? {}).map((path) =>
    path.replace(/\.(file|stored|variable)$/, ''),
  );
  return {
    id,
    experiment,
    points,
    started: row.started,
    restorable: withStoredInputs(database, experiment, witness, sources),
  };
}

/** Takes up the latest sweep with this fingerprint if it is unfinished, and otherwise makes a new one. */
export function beginSweep(
  database: Connection,
  document: Document,
  settings: readonly Document[],
  fingerprint: string,
): StoredSweep {
  const latest = database
    .prepare<[string], number | null>('SELECT max(id) FROM sweeps WHERE fingerprint = ?')
    .pluck()
    .get(fingerprint);
  const earlier = latest ? loadSweep(database, latest) : undefined;
  if (earlier && !earlier.points.every(isSettled)) return earlier;
  const { lastInsertRowid: id } = database
    .prepare('INSERT INTO sweeps VALUES (NULL, ?, ?, ?, ?)')
    .run(titleOf(document), JSON.stringify(document), fingerprint, new Date().toISOString());
  const addPoint = database.prepare('INSERT INTO sweep_points VALUES (?, ?, ?, NULL, NULL)');
  settings.forEach((setting, position) => addPoint.run(id, position, JSON.stringify(setting)));
  return loadSweep(database, Number(id));
}

export function isPointOpen(database: Connection, { sweep, position }: PointAddress): boolean {
  const query = `SELECT 1 FROM sweep_points LEFT JOIN runs ON runs.id = run
    WHERE sweep = ? AND position = ? AND NOT coalesce(${IS_SETTLED}, 0)`;
  return database.prepare(query).get(sweep, position) !== undefined;
}

export function settlePoint(
  database: Connection,
  { sweep, position }: PointAddress,
  outcome: { run?: number; refusal?: string },
): void {
  database
    .prepare('UPDATE sweep_points SET run = ?, refusal = ? WHERE sweep = ? AND position = ?')
    .run(outcome.run ?? null, outcome.refusal ?? null, sweep, position);
}

/** Its runs go with it. */
export function deleteSweep(database: Connection, id: number): void {
  const runs = pointsOf(database, id).flatMap(({ run }) => run ?? []);
  database.prepare('DELETE FROM sweeps WHERE id = ?').run(id);
  deleteRuns(database, runs);
}
