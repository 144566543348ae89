/** The folder through which a sweep and its tasks hand each other files. Each file has one writer. */
import { createHash } from 'node:crypto';
import { existsSync, readdirSync, rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { deserialize, serialize } from 'node:v8';
import type { Document } from '../../experiments/document.js';
import type { RunRecord } from '../../experiments/record.js';
import { MAX_FILE_BYTES, readBytes, writeWhole } from '../../io/files.js';
import { InputError } from '../../numerics/errors.js';
import { formatBytes } from '../../numerics/format.js';
import type { CompressedRows } from '../../numerics/linalg/native.js';
import { SparseMatrix } from '../../numerics/linalg/sparse.js';
import { Vector } from '../../numerics/linalg/vector.js';
import { hashOf } from '../../store/blobs.js';
import type { RunJob } from '../protocol.js';
import type { FileState } from '../sweep-files.js';
import type { Allocation } from './scheduler.js';

/** What a later command needs to know of the one that began the sweep. */
export interface Request extends Pick<RunJob, 'directory' | 'out' | 'format' | 'threads'> {
  readonly allocation: Allocation;
  readonly fingerprint: string;
}

/** It lies in the folder from the submission of its task until that has been accounted for. */
export interface Ticket {
  readonly position: number;
  readonly experiment: Document;
  readonly directory: string;
  readonly threads?: number;
  readonly files: readonly FileState[];
  /** The key of each matrix that the experiment takes from the project. */
  readonly stored: ReadonlyMap<string, string>;
}

export type TaskInput =
  | { readonly field: string; readonly stored: string }
  | { readonly field: string; readonly path: string; readonly key: string };

export type Delivery = { readonly position: number } & (
  | { readonly record: RunRecord; readonly inputs: readonly TaskInput[] }
  | { readonly refusal: string }
);

interface PackedMatrix extends CompressedRows, Pick<SparseMatrix, 'complex' | 'labels'> {
  readonly width: number;
}

interface Contents {
  readonly request: Request;
  readonly ticket: Ticket;
  readonly delivery: Delivery;
  readonly matrix: PackedMatrix;
  /** Marks an array that we have cancelled. */
  readonly cancelled: true;
}

type Sort = keyof Contents;

export function taskName(array: string, index: number | string): string {
  return `${array}_${index}`;
}

export function splitTaskName(task: string): { array: string; index: number } {
  const [array, index] = task.split('_');
  return { array, index: Number(index) };
}

export class Exchange {
  constructor(readonly folder: string) {}

  pathOf(sort: Sort | 'log', name: string): string {
    return join(this.folder, `${name}.${sort}`);
  }

  list(sort: Sort): string[] {
    const files = existsSync(this.folder) ? readdirSync(this.folder) : [];
    return files.flatMap((file) => (file.endsWith(`.${sort}`) ? file.split('.')[0] : []));
  }

  has(sort: Sort, name: string): boolean {
    return existsSync(this.pathOf(sort, name));
  }

  /** In milliseconds. */
  ageOf(sort: Sort, name: string): number {
    const stats = statSync(this.pathOf(sort, name), { throwIfNoEntry: false });
    return stats ? Date.now() - stats.mtimeMs : 0;
  }

  write<S extends Sort>(sort: S, name: string, content: Contents[S]): void {
    const bytes = serialize(content);
    if (bytes.length > MAX_FILE_BYTES)
      throw new InputError(
        'slurm/too-large',
        `A matrix or result has ${formatBytes(bytes.length)}, and a task can pass on ${formatBytes(MAX_FILE_BYTES)}. Run it inside one job, without --executor.`,
      );
    writeWhole(this.pathOf(sort, name), [bytes]);
  }

  read<S extends Sort>(sort: S, name: string): Contents[S] {
    return deserialize(readBytes(this.pathOf(sort, name))) as Contents[S];
  }

  /** Nothing if another command has removed the file, or if it is damaged. */
  tryRead<S extends Sort>(sort: S, name: string): Contents[S] | undefined {
    try {
      return this.read(sort, name);
    } catch {
      return undefined;
    }
  }

  remove(sort: Sort, name: string): void {
    rmSync(this.pathOf(sort, name), { force: true });
  }

  /** Returns a key made of its content, so that a thousand tasks leave one copy. */
  putMatrix(matrix: SparseMatrix): string {
    const { columns: width, complex, labels } = matrix;
    const rows = matrix.compressedRows();
    const hashes = [rows.starts, rows.columns, rows.values].map(hashOf);
    const key = createHash('sha256')
      .update(JSON.stringify([width, labels, hashes]))
      .digest('hex');
    if (!this.has('matrix', key)) this.write('matrix', key, { ...rows, width, complex, labels });
    return key;
  }

  getMatrix(key: string): SparseMatrix {
    const { width, starts, columns, values, complex, labels } = this.read('matrix', key);
    const matrix = SparseMatrix.fromRows(width, starts, columns, new Vector(values, complex));
    matrix.labels = labels;
    return matrix;
  }
}
