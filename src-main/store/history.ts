/** Finding runs, and the stars and notes that users put on them. */
import type { Result } from '../experiments/result.js';
import { describeSetting } from '../experiments/sweep-view.js';
import type { Connection } from './connection.js';
import { experimentJson, readStored, resultJson } from './stored-json.js';

export interface Marks {
  readonly starred: boolean;
  readonly note: string;
}

export interface RunEntry extends Marks {
  readonly id: number;
  readonly title: string;
  readonly started: string;
  readonly result: Result;
}

const ORDERS = {
  id: 'runs.id',
  title: 'title COLLATE NOCASE',
  kind: 'kind',
  status: 'status',
  method: "result ->> '$.method'",
  error: "result ->> '$.error.size'",
  seconds: "result ->> '$.seconds.compute'",
};

export interface RunQuery {
  /** Each word must occur in the experiment, the method, the status or the note. */
  readonly search?: string;
  readonly onlyStarred?: boolean;
  readonly withoutSweeps?: boolean;
  readonly sort?: keyof typeof ORDERS;
  readonly descending?: boolean;
  readonly offset?: number;
  readonly limit?: number;
}

interface Row extends Pick<RunEntry, 'id' | 'title' | 'started'> {
  readonly result: string;
  readonly starred: number | null;
  readonly note: string | null;
  readonly setting: string | null;
}

const MAX_WORDS = 12;
const SEARCHED = `title || ' ' || status || ' ' || (result ->> '$.method') || ' ' || coalesce(note, '') || ' ' || document`;

/** By default all runs, oldest first. */
export function findRuns(
  database: Connection,
  query: RunQuery = {},
): { runs: RunEntry[]; total: number } {
  const { search = '', sort = 'id', offset = 0, limit = -1 } = query;
  const words = search.split(/\s+/).filter(Boolean).slice(0, MAX_WORDS);
  // SQLite's own lower() knows only ASCII.
  database.function('folded', { deterministic: true }, (text) => String(text).toLowerCase());
  const conditions = [
    'true',
    ...words.map(() => `instr(folded(${SEARCHED}), folded(?))`),
    ...(query.onlyStarred ? ['starred'] : []),
    ...(query.withoutSweeps ? ['NOT EXISTS (SELECT 1 FROM sweep_points WHERE run = runs.id)'] : []),
  ];
  const source = `FROM runs JOIN experiments ON experiments.id = experiment
    LEFT JOIN run_marks ON run_marks.run = runs.id WHERE ${conditions.join(' AND ')}`;
  const direction = query.descending ? 'DESC' : 'ASC';
  const order = `${ORDERS[Object.hasOwn(ORDERS, sort) ? sort : 'id']} ${direction} NULLS LAST, runs.id ${direction}`;
  const rows = database
    .prepare<unknown[], Row>(
      `SELECT runs.id, title, started, result, starred, note,
        (SELECT setting FROM sweep_points WHERE run = runs.id) AS setting
      ${source} ORDER BY ${order} LIMIT ? OFFSET ?`,
    )
    .all(...words, limit, offset);
  return {
    total: Number(
      database
        .prepare(`SELECT count(*) ${source}`)
        .pluck()
        .get(...words),
    ),
    runs: rows.map(({ setting, ...row }) => ({
      ...row,
      title:
        setting === null
          ? row.title
          : `${row.title}, ${describeSetting(readStored(database, experimentJson, setting))}`,
      starred: Boolean(row.starred),
      note: row.note ?? '',
      result: readStored(database, resultJson, row.result),
    })),
  };
}

export function marksOf(database: Connection, id: number): Marks {
  const row = database
    .prepare<[number], Pick<Row, 'starred' | 'note'>>(
      'SELECT starred, note FROM run_marks WHERE run = ?',
    )
    .get(id);
  return { starred: Boolean(row?.starred), note: row?.note ?? '' };
}

export function markRun(database: Connection, id: number, change: Partial<Marks>): void {
  const { starred, note } = { ...marksOf(database, id), ...change };
  database
    .prepare('INSERT OR REPLACE INTO run_marks SELECT id, ?, ? FROM runs WHERE id = ?')
    .run(Number(starred), note, id);
}
