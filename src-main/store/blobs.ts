/** Bulk data, stored once under its SHA-256 hash and in chunks, since SQLite limits a value's size. */
import { createHash } from 'node:crypto';
import { statSync } from 'node:fs';
import { damaged, type Connection } from './connection.js';

const CHUNK_BYTES = 4 << 20;

function* chunksOf({ buffer, byteOffset, byteLength }: ArrayBufferView): Generator<Buffer> {
  for (let start = 0; start < byteLength; start += CHUNK_BYTES) {
    yield Buffer.from(buffer, byteOffset + start, Math.min(CHUNK_BYTES, byteLength - start));
  }
}

export function hashOf(data: ArrayBufferView): string {
  const hash = createHash('sha256');
  for (const chunk of chunksOf(data)) hash.update(chunk);
  return hash.digest('hex');
}

/** Call it inside a transaction. */
export function putBlob(database: Connection, data: ArrayBufferView): string {
  const hash = hashOf(data);
  const { changes } = database
    .prepare('INSERT OR IGNORE INTO blobs VALUES (?, ?)')
    .run(hash, data.byteLength);
  if (changes === 0) return hash;
  const insert = database.prepare('INSERT INTO chunks VALUES (?, ?, ?)');
  let position = 0;
  for (const chunk of chunksOf(data)) insert.run(hash, position++, chunk);
  return hash;
}

export function getBlob(database: Connection, hash: string): ArrayBuffer {
  const size =
    database
      .prepare<[string], { bytes: number }>('SELECT bytes FROM blobs WHERE hash = ?')
      .get(hash)?.bytes ?? -1;
  if (size < 0 || size > statSync(database.name).size)
    throw damaged(database.name, 'an array is missing');
  const buffer = new ArrayBuffer(size);
  const chunks = database.prepare<[string], { data: Buffer }>(
    'SELECT data FROM chunks WHERE hash = ? ORDER BY position',
  );
  let offset = 0;
  for (const { data } of chunks.iterate(hash)) {
    if (offset + data.length > size) break;
    new Uint8Array(buffer, offset, data.length).set(data);
    offset += data.length;
  }
  if (hashOf(new DataView(buffer)) !== hash)
    throw damaged(database.name, 'an array does not match its checksum');
  return buffer;
}

/** Removes what nothing refers to any more, and gives its pages back to the disk. */
export function collectGarbage(database: Connection): void {
  database.exec(`
    DELETE FROM experiments WHERE id NOT IN (SELECT experiment FROM runs);
    DELETE FROM blobs WHERE hash NOT IN (
      SELECT history_hash FROM runs UNION ALL SELECT figures_hash FROM runs
      UNION ALL SELECT hash FROM run_arrays
      UNION ALL SELECT starts_hash FROM matrices UNION ALL SELECT columns_hash FROM matrices
      UNION ALL SELECT values_hash FROM matrices
      UNION ALL SELECT labels_hash FROM matrices WHERE labels_hash IS NOT NULL);
    PRAGMA incremental_vacuum;`);
}
