import { renameSync, rmSync } from 'node:fs';
import { resolve } from 'node:path';
import type { Origin } from '../experiments/inputs.js';
import type { RunRecord } from '../experiments/record.js';
import { withFile } from '../io/files.js';
import type { SparseMatrix } from '../numerics/linalg/sparse.js';
import { connect, guarded, type Connection } from './connection.js';
import { addMatrix, listMatrices, loadMatrix, type MatrixEntry } from './matrices.js';
import { findRuns, type RunEntry } from './history.js';
import { addRun, loadArrays, loadRun, type StoredRun } from './runs.js';
import { settlePoint, type PointAddress } from './sweeps.js';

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
    return this.read(findRuns).runs;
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

  addRun(record: RunRecord, origins: readonly Origin[], point?: PointAddress): number {
    return this.write((database) => {
      const run = addRun(database, record, origins);
      if (point) settlePoint(database, point, { run });
      return run;
    });
  }

  /** A file at `path` is replaced only once the copy is whole. */
  copyTo(path: string): void {
    const draft = `${path}.${process.pid}.part`;
    const database = connect(this.path, false);
    try {
      guarded(path, () => database.prepare('VACUUM INTO ?').run(draft));
      withFile('write', path, () => {
        renameSync(draft, path);
      });
    } finally {
      database.close();
      rmSync(draft, { force: true });
    }
  }

  read<T>(work: (database: Connection) => T): T {
    return this.transaction('deferred', work);
  }

  write<T>(work: (database: Connection) => T): T {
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
