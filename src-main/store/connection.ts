/** Opens a project file, after making sure that it is one, and brings its format up to date. */
import {
  accessSync,
  closeSync,
  constants,
  existsSync,
  openSync,
  readSync,
  statSync,
} from 'node:fs';
import { createRequire } from 'node:module';
import { dirname } from 'node:path';
import Database from 'better-sqlite3';
import { makeFolder, withFile } from '../io/files.js';
import { InputError } from '../numerics/errors.js';
import { MIGRATIONS } from './migrations.js';

export type Connection = Database.Database;

/** "RSLV". */
const APPLICATION_ID = 0x52534c56;
/** Another process may be storing a large run. */
const LOCK_WAIT_MS = 60_000;
/** The binaries that better-sqlite3 ships need this level of Node-API. */
const SHIPPED_NODE_API = 10;

const FAILURES = new Map([
  ['BUSY', 'is in use by another program. Try again when that has finished'],
  ['FULL', 'cannot grow, because the disk is full. Free some space; what it already holds is safe'],
  ['READONLY', 'is read-only. Make it writable, or work on a copy (File, Save As)'],
  ['CANTOPEN', 'cannot be opened for writing. Check the permissions of the file and its folder'],
  [
    'IOERR',
    'could not be read or written. Check the free space on the disk, and the connection to it; what it already holds is safe',
  ],
]);

export function damaged(path: string, detail: string): InputError {
  return new InputError(
    'project/damaged',
    `The project ${path} is damaged: ${detail}. Restore it from a copy.`,
  );
}

/** Runs `work`, and puts SQLite's refusals in plain words. */
export function guarded<T>(path: string, work: () => T): T {
  try {
    return work();
  } catch (error) {
    if (!(error instanceof Database.SqliteError)) throw error;
    const code = error.code.split('_')[1];
    const failure = FAILURES.get(code);
    throw failure
      ? new InputError(`project/${code.toLowerCase()}`, `The project ${path} ${failure}.`)
      : damaged(path, error.message);
  }
}

function checkIdentity(path: string, applicationId: number, version: number, latest: number): void {
  if (applicationId !== APPLICATION_ID) {
    throw new InputError(
      'project/foreign',
      `${path} is not a Resolvent project, and was left as it is. Name a .resolvent file, or a new one.`,
    );
  }
  if (version > latest) {
    throw new InputError(
      'project/newer',
      `${path} has format ${version}, from a newer Resolvent, and was left as it is. This one reads formats up to ${latest}; upgrade to open it.`,
    );
  }
}

/** Reads the header without SQLite, which might repair or add files beside a foreign database. */
function checkHeader(path: string, create: boolean, latest: number): void {
  const header = Buffer.alloc(100);
  const length = withFile('read', path, () => {
    const file = openSync(path, 'r');
    try {
      return readSync(file, header);
    } finally {
      closeSync(file);
    }
  });
  if (length === 0 && create) return;
  const isSqlite = header.toString('latin1', 0, 16) === 'SQLite format 3\0';
  checkIdentity(path, isSqlite ? header.readInt32BE(68) : 0, header.readUInt32BE(60), latest);
}

function migrate(database: Connection, path: string, migrations: readonly string[]): void {
  const read = (pragma: string): number => Number(database.pragma(pragma, { simple: true }));
  if (read('user_version') === migrations.length) return;
  const upgrade = database.transaction(() => {
    // Read again under the lock: another process may have got here first.
    const version = read('user_version');
    if (version > 0) checkIdentity(path, read('application_id'), version, migrations.length);
    for (const step of migrations.slice(version)) database.exec(step);
    database.pragma(`application_id = ${APPLICATION_ID}`);
    database.pragma(`user_version = ${migrations.length}`);
  });
  upgrade.immediate();
}

/** The file's own flag counts too, which an administrator's rights would override. */
export function isReadOnly(path: string): boolean {
  if (!existsSync(path)) return false;
  try {
    accessSync(path, constants.W_OK);
    return (statSync(path).mode & 0o222) === 0;
  } catch {
    return true;
  }
}

export function connect(path: string, create: boolean, migrations = MIGRATIONS): Connection {
  if (create && !existsSync(path)) makeFolder(dirname(path));
  else checkHeader(path, create, migrations.length);
  const isShippedUsable = Number(process.versions.napi) >= SHIPPED_NODE_API;
  const nativeBinding = isShippedUsable
    ? undefined
    : createRequire(import.meta.url).resolve('#sqlite-for-older-node');
  return guarded(path, () => {
    const database = new Database(path, {
      timeout: LOCK_WAIT_MS,
      nativeBinding,
      readonly: isReadOnly(path),
    });
    try {
      // The default rollback journal stays: a write-ahead log fails on network folders.
      database.pragma('trusted_schema = OFF');
      database.pragma('foreign_keys = ON');
      // This takes effect only in a new file, and lets it shrink later without being rewritten.
      if (database.pragma('page_count', { simple: true }) === 0)
        database.pragma('auto_vacuum = INCREMENTAL');
      migrate(database, path, migrations);
      return database;
    } catch (error) {
      database.close();
      throw error;
    }
  });
}
