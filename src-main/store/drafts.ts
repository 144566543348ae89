/** The experiments that the builder has open or has had open, finished or not. */
import { withRenamedMatrix, type Document } from '../experiments/document.js';
import { titleOf } from '../experiments/record.js';
import { InputError } from '../numerics/errors.js';
import type { Connection } from './connection.js';
import { experimentJson, readStored } from './stored-json.js';

export interface DraftEntry {
  readonly id: number;
  readonly title: string;
}

/** Newest first. */
export function listDrafts(database: Connection): DraftEntry[] {
  return database.prepare<[], DraftEntry>('SELECT id, title FROM drafts ORDER BY id DESC').all();
}

export function loadDraft(database: Connection, id: number): Document {
  const text = database
    .prepare<[number], string>('SELECT document FROM drafts WHERE id = ?')
    .pluck()
    .get(id);
  if (text !== undefined) return readStored(database, experimentJson, text);
  throw new InputError(
    'project/no-such-draft',
    'This experiment has been deleted. Choose another.',
  );
}

/** Without an `id` it makes a new draft. Returns the id. */
export function saveDraft(database: Connection, document: Document, id?: number): number {
  const save = database.prepare('INSERT OR REPLACE INTO drafts VALUES (?, ?, ?)');
  return Number(save.run(id ?? null, titleOf(document), JSON.stringify(document)).lastInsertRowid);
}

export function deleteDraft(database: Connection, id: number): void {
  database.prepare('DELETE FROM drafts WHERE id = ?').run(id);
}

export function renameInDrafts(database: Connection, name: string, wanted: string): void {
  for (const { id } of listDrafts(database))
    saveDraft(database, withRenamedMatrix(loadDraft(database, id), name, wanted), id);
}
