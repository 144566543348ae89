/** The matrices of a project, as compressed rows. A vector is a matrix of one row or column. */
import { parse, posix } from 'node:path';
import { InputError } from '../numerics/errors.js';
import { SparseMatrix } from '../numerics/linalg/sparse.js';
import { Vector } from '../numerics/linalg/vector.js';
import { nearestName } from '../numerics/spelling.js';
import { collectGarbage, getBlob, putBlob } from './blobs.js';
import { damaged, type Connection } from './connection.js';
import { labelsJson, readStored } from './stored-json.js';

export interface MatrixEntry {
  readonly name: string;
  readonly rows: number;
  readonly columns: number;
  readonly entries: number;
  readonly complex: boolean;
}

interface Row {
  readonly id: number;
  readonly name: string;
  readonly row_count: number;
  readonly column_count: number;
  readonly entry_count: number;
  readonly is_complex: number;
  readonly starts_hash: string;
  readonly columns_hash: string;
  readonly values_hash: string;
  readonly labels_hash: string | null;
}

const MAX_NAME_LENGTH = 200;
const LISTED_RUNS = 5;

/** The name of a file without its extensions, and of the variable in it. */
export function nameFor(file: string, variable?: string): string {
  const { name } = parse(file.replace(/\.gz$/i, ''));
  return variable === undefined ? name : `${name} ${posix.basename(variable)}`;
}

function findRow(database: Connection, name: string): Row | undefined {
  return database.prepare<[string], Row>('SELECT * FROM matrices WHERE name = ?').get(name);
}

export function listMatrices(database: Connection): MatrixEntry[] {
  return database
    .prepare<[], Row>('SELECT * FROM matrices ORDER BY id')
    .all()
    .map((row) => ({
      name: row.name,
      rows: row.row_count,
      columns: row.column_count,
      entries: row.entry_count,
      complex: row.is_complex !== 0,
    }));
}

/** Returns the name under which it is kept: a different matrix never replaces an earlier one. */
export function addMatrix(database: Connection, wantedName: string, matrix: SparseMatrix): string {
  const { starts, columns, values } = matrix.compressedRows();
  const labels = matrix.labels && Buffer.from(JSON.stringify(matrix.labels));
  const hashes = [starts, columns, values, labels].map((array) =>
    array ? putBlob(database, array) : null,
  );
  for (let copy = 1; ; copy++) {
    const name = copy === 1 ? wantedName : `${wantedName} (${copy})`;
    const row = findRow(database, name);
    if (!row) {
      const insert = database.prepare(
        'INSERT INTO matrices VALUES (NULL, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)',
      );
      insert.run(
        name,
        matrix.rows,
        matrix.columns,
        matrix.entries,
        Number(matrix.complex),
        ...hashes,
        new Date().toISOString(),
      );
      return name;
    }
    const known = [row.starts_hash, row.columns_hash, row.values_hash, row.labels_hash];
    if (row.column_count === matrix.columns && known.every((hash, k) => hash === hashes[k]))
      return name;
  }
}

function requireRow(database: Connection, name: string): Row {
  const row = findRow(database, name);
  if (!row) {
    const names = listMatrices(database).map((entry) => entry.name);
    const remedy =
      names.length > 0
        ? `The nearest name is "${nearestName(name, names)}".`
        : 'Import a file first.';
    throw new InputError(
      'project/no-such-matrix',
      `The project has no matrix named "${name}". ${remedy}`,
    );
  }
  return row;
}

export function loadMatrix(database: Connection, name: string): SparseMatrix {
  const row = requireRow(database, name);
  const [starts, columns, values] = [row.starts_hash, row.columns_hash, row.values_hash].map(
    (hash) => getBlob(database, hash),
  );
  try {
    const entries = new Vector(new Float64Array(values), row.is_complex !== 0);
    const matrix = SparseMatrix.fromRows(
      row.column_count,
      new Uint32Array(starts),
      new Uint32Array(columns),
      entries,
    );
    if (row.labels_hash !== null)
      matrix.labels = readStored(
        database,
        labelsJson(matrix.rows),
        getBlob(database, row.labels_hash),
      );
    return matrix;
  } catch {
    throw damaged(database.name, `the arrays of the matrix "${name}" do not fit together`);
  }
}

export function renameMatrix(database: Connection, name: string, wanted: string): void {
  const { id } = requireRow(database, name);
  if (wanted.trim() === '' || wanted.length > MAX_NAME_LENGTH)
    throw new InputError(
      'project/bad-name',
      `A name has 1 to ${MAX_NAME_LENGTH} characters. Choose another.`,
    );
  if ((findRow(database, wanted)?.id ?? id) !== id)
    throw new InputError(
      'project/name-taken',
      `There is already a matrix named "${wanted}". Choose another name.`,
    );
  database.prepare('UPDATE matrices SET name = ? WHERE id = ?').run(wanted, id);
}

/** Returns the name of the copy, which shares the arrays of the original. */
export function duplicateMatrix(database: Connection, name: string): string {
  const { id } = requireRow(database, name);
  let copy = `${name} copy`;
  for (let count = 2; findRow(database, copy); count++) copy = `${name} copy ${count}`;
  database
    .prepare(
      `INSERT INTO matrices SELECT NULL, ?, row_count, column_count, entry_count, is_complex,
       starts_hash, columns_hash, values_hash, labels_hash, ? FROM matrices WHERE id = ?`,
    )
    .run(copy, new Date().toISOString(), id);
  return copy;
}

export function deleteMatrix(database: Connection, name: string): void {
  const { id } = requireRow(database, name);
  const runs = database
    .prepare<[number], number>('SELECT DISTINCT run FROM run_inputs WHERE matrix = ? ORDER BY run')
    .pluck()
    .all(id);
  if (runs.length > 0) {
    const list =
      runs.slice(0, LISTED_RUNS).join(', ') +
      (runs.length > LISTED_RUNS ? ` and ${runs.length - LISTED_RUNS} more` : '');
    throw new InputError(
      'project/matrix-in-use',
      `"${name}" cannot be deleted, because it is an input of run${runs.length > 1 ? 's' : ''} ${list}. Delete those runs first.`,
    );
  }
  database.prepare('DELETE FROM matrices WHERE id = ?').run(id);
  collectGarbage(database);
}
