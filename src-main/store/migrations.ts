/**
 * The format of a project file. Step k takes a file from version k to k + 1, so a new file runs
 * them all. A released step is never edited.
 */
export const MIGRATIONS: readonly string[] = [
  `
  CREATE TABLE blobs (
    hash TEXT PRIMARY KEY,
    bytes INTEGER NOT NULL
  ) STRICT;

  CREATE TABLE chunks (
    hash TEXT NOT NULL REFERENCES blobs ON DELETE CASCADE,
    position INTEGER NOT NULL,
    data BLOB NOT NULL,
    PRIMARY KEY (hash, position)
  ) STRICT;

  CREATE TABLE matrices (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    name TEXT NOT NULL UNIQUE,
    row_count INTEGER NOT NULL,
    column_count INTEGER NOT NULL,
    entry_count INTEGER NOT NULL,
    is_complex INTEGER NOT NULL,
    starts_hash TEXT NOT NULL REFERENCES blobs,
    columns_hash TEXT NOT NULL REFERENCES blobs,
    values_hash TEXT NOT NULL REFERENCES blobs,
    labels_hash TEXT REFERENCES blobs,
    imported TEXT NOT NULL
  ) STRICT;

  CREATE TABLE experiments (
    id INTEGER PRIMARY KEY,
    hash TEXT NOT NULL UNIQUE,
    document TEXT NOT NULL
  ) STRICT;

  CREATE TABLE runs (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    experiment INTEGER NOT NULL REFERENCES experiments,
    kind TEXT NOT NULL,
    title TEXT NOT NULL,
    status TEXT NOT NULL,
    started TEXT NOT NULL,
    version TEXT NOT NULL,
    machine TEXT NOT NULL,
    result TEXT NOT NULL,
    history_hash TEXT NOT NULL REFERENCES blobs,
    figures_hash TEXT NOT NULL REFERENCES blobs
  ) STRICT;

  CREATE TRIGGER runs_are_immutable BEFORE UPDATE ON runs
  BEGIN SELECT RAISE(ABORT, 'a run cannot be changed'); END;

  CREATE TABLE run_inputs (
    run INTEGER NOT NULL REFERENCES runs ON DELETE CASCADE,
    field TEXT NOT NULL,
    matrix INTEGER NOT NULL REFERENCES matrices,
    PRIMARY KEY (run, field)
  ) STRICT;

  CREATE TABLE run_arrays (
    run INTEGER NOT NULL REFERENCES runs ON DELETE CASCADE,
    name TEXT NOT NULL,
    type TEXT NOT NULL,
    shape TEXT NOT NULL,
    hash TEXT NOT NULL REFERENCES blobs,
    position INTEGER NOT NULL,
    norm REAL,
    PRIMARY KEY (run, name)
  ) STRICT;

  CREATE TABLE run_marks (
    run INTEGER PRIMARY KEY REFERENCES runs ON DELETE CASCADE,
    starred INTEGER NOT NULL,
    note TEXT NOT NULL
  ) STRICT;

  CREATE TABLE sweeps (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    title TEXT NOT NULL,
    document TEXT NOT NULL,
    fingerprint TEXT NOT NULL,
    started TEXT NOT NULL
  ) STRICT;

  CREATE TABLE sweep_points (
    sweep INTEGER NOT NULL REFERENCES sweeps ON DELETE CASCADE,
    position INTEGER NOT NULL,
    setting TEXT NOT NULL,
    run INTEGER UNIQUE REFERENCES runs ON DELETE SET NULL,
    refusal TEXT,
    PRIMARY KEY (sweep, position)
  ) STRICT;

  CREATE TABLE drafts (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    title TEXT NOT NULL,
    document TEXT NOT NULL
  ) STRICT;

  CREATE INDEX runs_by_experiment ON runs (experiment);
  CREATE INDEX runs_by_history ON runs (history_hash);
  CREATE INDEX runs_by_figures ON runs (figures_hash);
  CREATE INDEX arrays_by_blob ON run_arrays (hash);
  CREATE INDEX inputs_by_matrix ON run_inputs (matrix);
  `,
];
