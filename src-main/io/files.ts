/** Reading and writing whole files, with the system's errors put in plain words. */
import { mkdirSync, readFileSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { InputError } from '../numerics/errors.js';
import { formatBytes } from '../numerics/format.js';

/** Node reads no more than this at once. */
export const MAX_FILE_BYTES = 2 ** 31 - 1;

const SYSTEM_ERRORS = new Map([
  [
    'ENOENT',
    'it does not exist. Check the name; a path in an experiment is relative to the experiment file',
  ],
  ['EACCES', 'permission is denied. Check who may use the file and its folder'],
  ['EPERM', 'permission is denied. Check who may use the file and its folder'],
  ['EISDIR', 'it is a folder. Name a file'],
  ['ENOTDIR', 'a part of the path is not a folder. Check the path'],
  ['EEXIST', 'a file of that name is in the way. Choose another name'],
  ['ENOSPC', 'the disk is full. Free some space, or use another disk'],
  ['EFBIG', 'it would be larger than the disk or your quota allows. Use another disk'],
  ['EROFS', 'the disk is read-only. Use another folder'],
]);

/** Runs `work`, and turns a refusal by the system into an input error about `path`. */
export function withFile<T>(action: 'read' | 'write', path: string, work: () => T): T {
  try {
    return work();
  } catch (error) {
    if (error instanceof InputError || !(error instanceof Error) || !('code' in error)) throw error;
    const reason = SYSTEM_ERRORS.get(String(error.code)) ?? `${error.message}. Check the path`;
    throw new InputError(`file/cannot-${action}`, `Cannot ${action} ${path}: ${reason}.`);
  }
}

export function readBytes(path: string): Buffer {
  return withFile('read', path, () => {
    const stats = statSync(path);
    if (stats.isCharacterDevice() || stats.isBlockDevice()) {
      throw new InputError('file/cannot-read', `Cannot read ${path}: it is a device. Name a file.`);
    }
    if (stats.size > MAX_FILE_BYTES) {
      throw new InputError(
        'file/too-large',
        `${path} has ${formatBytes(stats.size)}, and the limit is ${formatBytes(MAX_FILE_BYTES)}. Check that it is the right file.`,
      );
    }
    return readFileSync(path);
  });
}

export function makeFolder(path: string): void {
  withFile('write', path, () => mkdirSync(path, { recursive: true }));
}

/** The file is replaced only once all of the new one is written. */
export function writeWhole(path: string, pieces: Iterable<string | Uint8Array>): void {
  const PIECE_BYTES = 2 ** 30;
  // Processes on different machines may share the folder, and a process number.
  const draft = `${path}.${Math.random().toString(36).slice(2)}.part`;
  withFile('write', path, () => {
    try {
      writeFileSync(draft, '');
      for (const piece of pieces) {
        const bytes = typeof piece === 'string' ? Buffer.from(piece) : piece;
        for (let start = 0; start < bytes.length; start += PIECE_BYTES) {
          writeFileSync(draft, bytes.subarray(start, start + PIECE_BYTES), { flag: 'a' });
        }
      }
      renameSync(draft, path);
    } finally {
      rmSync(draft, { force: true });
    }
  });
}
