import { resolve } from 'node:path';
import type { Origin } from '../experiments/inputs.js';
import type { RunRecord } from '../experiments/record.js';
import type { SparseMatrix } from '../numerics/linalg/sparse.js';
import { connect, guarded, type Connection } from './connection.js';
import { addMatrix, listMatrices, loadMatrix, type MatrixEntry } from './matrices.js';
import { addRun, listRuns, loadArrays, loadRun, type RunEntry, type StoredRun } from './runs.js';

/** A project file. Each method opens it for one transaction, so several processes can share it. */
export class Project {
  readonly path: string;

  constructor(path: string) {
    this.path = resolve(path);
  }

  /** Creates the file if need be, and makes sure that it can be written. */
  prepare(): void {
    this.write((database) => database.prepare('DELETE FROM blobs WHERE 0').run());
  }

  matrices(): MatrixEntry[] {
    return this.read(listMatrices);
  }

  matrix(name: string): SparseMatrix {
    return this.read((database) => loadMatrix(database, name));
  }

  /** Returns the name under which the matrix is kept. */
  addMatrix(name: string, matrix: SparseMatrix): string {
    return this.write((database) => addMatrix(database, name, matrix));
  }

  runs(): RunEntry[] {
    return this.read(listRuns);
  }

  run(id: number): StoredRun {
    return this.read((database) => loadRun(database, id));
  }

  runWithArrays(id: number): RunRecord {
    return this.read((database) => ({
      ...loadRun(database, id),
      arrays: loadArrays(database, id),
    }));
  }

  addRun(record: RunRecord, origins: readonly Origin[]): number {
    return this.write((database) => addRun(database, record, origins));
  }

  private read<T>(work: (database: Connection) => T): T {
    return this.transaction('deferred', work);
  }

  private write<T>(work: (database: Connection) => T): T {
    return this.transaction('immediate', work);
  }

  private transaction<T>(mode: 'deferred' | 'immediate', work: (database: Connection) => T): T {
    const database = connect(this.path, mode === 'immediate');
    try {
      return guarded(this.path, () => database.transaction(() => work(database))[mode]());
    } finally {
      database.close();
    }
  }
}
