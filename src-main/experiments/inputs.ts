import { resolve } from 'node:path';
import { MatrixFile } from '../io/matrix-file.js';
import type { Role } from '../io/reading.js';
import type { Complex } from '../numerics/complex.js';
import { atField, InputError, type FieldPath } from '../numerics/errors.js';
import { DenseMatrix } from '../numerics/linalg/dense.js';
import type { Operator } from '../numerics/linalg/operator.js';
import { Owner } from '../numerics/linalg/owner.js';
import { formatShape } from '../numerics/linalg/shapes.js';
import { SparseMatrix } from '../numerics/linalg/sparse.js';
import { Vector } from '../numerics/linalg/vector.js';
import { generate, type LoadedMatrix } from './fields/generate.js';
import { tabulate, type Grid } from './fields/grid.js';
import type { GeneratorSource, MatrixSource } from './fields/matrix-schema.js';
import type { VectorSource } from './fields/vector-schema.js';

export interface Surroundings {
  /** Paths in the experiment are relative to this folder. */
  readonly directory: string;
  /** In bytes. */
  readonly memory: number;
  /** Reads a matrix from the project, or takes one that a program has given. */
  readonly stored?: (name: string) => SparseMatrix;
  /** They stand in the experiment as stored matrices. */
  readonly operators?: ReadonlyMap<string, Operator>;
}

/** A matrix or vector that a field, such as "forcing.0.vector", took from outside the experiment. */
export type Origin =
  | { readonly field: string; readonly path: string; readonly matrix: SparseMatrix }
  | { readonly field: string; readonly stored: string };

/** The name of a field, or the path of one within a list. */
type Place = string | FieldPath;

type External = Extract<MatrixSource, { file: string } | { stored: string }>;

/** Loads the matrices and vectors of one run, and owns them until `free`. */
export class Inputs extends Owner {
  readonly origins: Origin[] = [];
  /** What the readers inferred. */
  readonly notes = new Set<string>();
  private readonly files = new Map<string, MatrixFile | InputError>();

  constructor(private readonly surroundings: Surroundings) {
    super();
  }

  /** Unpacks the files that an experiment names. A failure waits for the field that reads the file. */
  async openFiles(part: unknown): Promise<void> {
    if (typeof part !== 'object' || part === null) return;
    if ('file' in part && typeof part.file === 'string' && !this.files.has(part.file)) {
      const opening = MatrixFile.open(resolve(this.surroundings.directory, part.file));
      const refusal = (error: unknown): InputError => {
        if (error instanceof InputError) return error;
        throw error;
      };
      this.files.set(part.file, await opening.catch(refusal));
    }
    for (const inner of Object.values(part))
      if (typeof inner === 'object') await this.openFiles(inner);
  }

  closeFiles(): void {
    this.files.clear();
  }

  matrix(field: Place, source: MatrixSource, role: Role = 'square'): LoadedMatrix {
    return atField([field].flat(), () => {
      if ('file' in source || 'stored' in source)
        return { matrix: this.external(field, source, role) };
      const loaded =
        'rows' in source
          ? { matrix: fromRows(source.rows) }
          : generate(source, this.surroundings.memory);
      this.hold(loaded.matrix);
      return loaded;
    });
  }

  /** For a kind that can do with products alone. */
  matrixOrOperator(
    field: Place,
    source: MatrixSource,
  ): { matrix: SparseMatrix | Operator; grid?: Grid } {
    const operator =
      'stored' in source ? this.surroundings.operators?.get(source.stored) : undefined;
    return operator ? { matrix: operator } : this.matrix(field, source);
  }

  vector(field: Place, source: VectorSource, length: number, grid?: Grid): Vector {
    return atField([field].flat(), () => {
      if (source === 'ones') return Vector.ones(length);
      if ('values' in source) return Vector.of(source.values);
      if ('random' in source) return Vector.random(length, source.random);
      if ('formula' in source)
        return atField(['formula'], () => tabulate(source.formula, length, grid));
      if (!('unit' in source)) return asVector(this.external(field, source, 'vector'));
      if (source.unit <= length) return Vector.unit(length, source.unit - 1);
      throw new InputError(
        'vector/unit-range',
        `Index ${source.unit} is outside 1..${length}. Choose one within the order of the matrix.`,
        ['unit'],
      );
    });
  }

  /** Numbers in rows and columns, such as samples. Those of a file may be NaN or infinite. */
  table(field: Place, source: Exclude<MatrixSource, GeneratorSource>): DenseMatrix {
    return atField([field].flat(), () => {
      const matrix =
        'rows' in source
          ? this.hold(fromRows(source.rows))
          : this.external(
              field,
              'file' in source ? { layout: 'dense', ...source } : source,
              'vector',
              true,
            );
      if (16 * matrix.rows * matrix.columns <= this.surroundings.memory) return matrix.toDense();
      throw new InputError(
        'memory/over-budget',
        `A full table of ${formatShape(matrix)} numbers does not fit in memory. Check that it is the right one.`,
      );
    });
  }

  private external(
    place: Place,
    source: External,
    role: Role,
    keepsUndefined = false,
  ): SparseMatrix {
    const field = [place].flat().join('.');
    let matrix: SparseMatrix;
    if ('stored' in source) {
      if (this.surroundings.operators?.has(source.stored))
        throw new InputError(
          'operator/needs-entries',
          'This needs entries: an operator serves only as the matrix of "action" and "solve". Give compressed rows.',
        );
      matrix = (this.surroundings.stored ?? withoutProject)(source.stored);
      this.origins.push({ field, stored: source.stored });
    } else {
      const file = this.files.get(source.file) ?? new Error('The file was not opened.');
      if (file instanceof Error) throw file;
      const note = (text: string): unknown =>
        this.notes.add(text.replaceAll(file.path, source.file));
      matrix = file.read({ ...source, role, note, keepsUndefined });
      this.origins.push({ field, path: file.path, matrix });
    }
    return this.hold(matrix);
  }
}

export function withoutProject(name: string): never {
  throw new InputError(
    'project/needed',
    `"${name}" is stored in a project, but none is open. Name the project, with --project on the command line.`,
  );
}

function fromRows(rows: readonly (readonly Complex[])[]): SparseMatrix {
  const width = rows[0].length;
  const ragged = rows.findIndex((row) => row.length !== width);
  if (ragged >= 0) {
    throw new InputError(
      'matrix/ragged',
      `Row ${ragged + 1} has length ${rows[ragged].length}, but row 1 has length ${width}. Give every row the same length.`,
      ['rows'],
    );
  }
  return SparseMatrix.fromDense(DenseMatrix.build(rows.length, width, (i, j) => rows[i][j]));
}

function asVector(matrix: SparseMatrix): Vector {
  if (Math.min(matrix.rows, matrix.columns) === 1) return matrix.toDense().entries;
  throw new InputError(
    'vector/not-a-vector',
    `This is a ${formatShape(matrix)} matrix. Give a single row or column.`,
  );
}
