import { asDocument, withField } from '../experiments/document.js';
import type { Origin } from '../experiments/inputs.js';
import { titleOf, type RunRecord, type RunView } from '../experiments/record.js';
import type { NumericArray } from '../io/npy.js';
import { READ_OPTIONS } from '../io/reading.js';
import { InputError } from '../numerics/errors.js';
import { Vector } from '../numerics/linalg/vector.js';
import { collectGarbage, getBlob, hashOf, putBlob } from './blobs.js';
import { damaged, type Connection } from './connection.js';
import { marksOf, type Marks } from './history.js';
import { addMatrix, nameFor } from './matrices.js';
import {
  experimentJson,
  figuresJson,
  historyJson,
  machineJson,
  readStored,
  resultJson,
  shapeJson,
} from './stored-json.js';

export interface StoredRun extends RunView, Marks {
  readonly id: number;
  /** The experiment with each file replaced by the project's copy of it. */
  readonly restorable: RunView['experiment'];
  /** The first is the answer itself. */
  readonly arrayNames: readonly string[];
}

interface Row {
  readonly id: number;
  readonly title: string;
  readonly document: string;
  readonly started: string;
  readonly version: string;
  readonly machine: string;
  readonly result: string;
  readonly history_hash: string;
  readonly figures_hash: string;
}

const BYTES_PER_ENTRY = { float64: 8, complex128: 16, int64: 8, text: 4 };

/** Call it inside a transaction. Files among the `origins` are copied into the project. */
export function addRun(
  database: Connection,
  record: RunRecord,
  origins: readonly Origin[],
): number {
  const document = JSON.stringify(record.experiment);
  const documentHash = hashOf(Buffer.from(document));
  database
    .prepare('INSERT OR IGNORE INTO experiments VALUES (NULL, ?, ?)')
    .run(documentHash, document);
  const [history, figures] = [record.history, record.figures].map((value) =>
    putBlob(database, Buffer.from(JSON.stringify(value))),
  );
  const { result, started, version, machine } = record;
  const { lastInsertRowid: id } = database
    .prepare(
      'INSERT INTO runs VALUES (NULL, (SELECT id FROM experiments WHERE hash = ?), ?, ?, ?, ?, ?, ?, ?, ?, ?)',
    )
    .run(
      documentHash,
      result.kind,
      titleOf(record.experiment),
      result.status,
      started,
      version,
      JSON.stringify(machine),
      JSON.stringify(result),
      history,
      figures,
    );

  const addInput = database.prepare(
    'INSERT INTO run_inputs VALUES (?, ?, (SELECT id FROM matrices WHERE name = ?))',
  );
  for (const origin of origins) {
    addInput.run(
      id,
      origin.field,
      'stored' in origin ? origin.stored : addMatrix(database, nameFor(origin.path), origin.matrix),
    );
  }
  const addArray = database.prepare('INSERT INTO run_arrays VALUES (?, ?, ?, ?, ?, ?, ?)');
  Object.entries(record.arrays).forEach(([name, { type, shape, data }], position) => {
    const norm = data instanceof Float64Array ? new Vector(data).norm() : null;
    addArray.run(id, name, type, JSON.stringify(shape), putBlob(database, data), position, norm);
  });
  return Number(id);
}

/** A source keeps what it says about its matrix, such as the flags of a graph. */
function asStored(source: unknown, name: string): object {
  const rest = Object.entries(source ?? {}).filter(
    ([key]) => !['file', ...READ_OPTIONS].includes(key),
  );
  return { ...Object.fromEntries(rest), stored: name };
}

function storedAt(part: unknown, path: readonly string[], name: string): unknown {
  if (path.length === 0) return asStored(part, name);
  const [key, ...rest] = path;
  if (Array.isArray(part))
    return part.map((entry: unknown, k) =>
      String(k) === key ? storedAt(entry, rest, name) : entry,
    );
  return withField(asDocument(part), key, storedAt(asDocument(part)[key], rest, name));
}

/** The experiment with the project's copies of what this run read, except in `spared` fields. */
export function withStoredInputs(
  database: Connection,
  experiment: RunView['experiment'],
  id: number,
  spared: readonly string[] = [],
): RunView['experiment'] {
  const inputs = database
    .prepare<[number], { field: string; name: string }>(
      'SELECT field, name FROM run_inputs JOIN matrices ON matrices.id = matrix WHERE run = ?',
    )
    .all(id);
  return inputs
    .map(({ field, name }) => ({ path: field.split('.'), name }))
    .filter(({ path }) => !spared.includes(path[0]))
    .reduce((rest, { path, name }) => asDocument(storedAt(rest, path, name)), experiment);
}

export function loadRun(database: Connection, id: number): StoredRun {
  const row = database
    .prepare<[number], Row>(
      'SELECT runs.*, document FROM runs JOIN experiments ON experiments.id = experiment WHERE runs.id = ?',
    )
    .get(id);
  if (!row) {
    throw new InputError(
      'project/no-such-run',
      `The project ${database.name} has no run ${id}. The command "history" lists the runs that it has.`,
    );
  }
  const experiment = readStored(database, experimentJson, row.document);
  return {
    id,
    ...marksOf(database, id),
    arrayNames: database
      .prepare<[number], string>('SELECT name FROM run_arrays WHERE run = ? ORDER BY position')
      .pluck()
      .all(id),
    experiment,
    restorable: withStoredInputs(database, experiment, id),
    result: readStored(database, resultJson, row.result),
    history: readStored(database, historyJson, getBlob(database, row.history_hash)),
    figures: readStored(database, figuresJson, getBlob(database, row.figures_hash)),
    started: row.started,
    version: row.version,
    machine: readStored(database, machineJson, row.machine),
  };
}

export function loadArrays(database: Connection, id: number): Record<string, NumericArray> {
  const rows = database
    .prepare<[number], { name: string; type: string; shape: string; hash: string }>(
      'SELECT * FROM run_arrays WHERE run = ? ORDER BY position',
    )
    .all(id);
  const entries = rows.map(({ name, type, hash, ...row }): [string, NumericArray] => {
    const shape = readStored(database, shapeJson, row.shape);
    const buffer = getBlob(database, hash);
    const isKnown =
      type === 'float64' || type === 'complex128' || type === 'int64' || type === 'text';
    // The name becomes a file name on export.
    if (
      !/^\w+$/.test(name) ||
      !isKnown ||
      buffer.byteLength !== shape.reduce((bytes, size) => bytes * size, BYTES_PER_ENTRY[type])
    ) {
      throw damaged(database.name, `an array of run ${id} has a wrong name, type or shape`);
    }
    if (type === 'text') return [name, { type, shape, data: new Uint32Array(buffer) }];
    return [
      name,
      type === 'int64'
        ? { type, shape, data: new BigInt64Array(buffer) }
        : { type, shape, data: new Float64Array(buffer) },
    ];
  });
  return Object.fromEntries(entries);
}

export function deleteRuns(database: Connection, ids: readonly number[]): void {
  const remove = database.prepare('DELETE FROM runs WHERE id = ?');
  for (const id of ids) remove.run(id);
  collectGarbage(database);
}
