/** Brings a file into a project, or says what must be asked first. */
import { statSync } from 'node:fs';
import { basename } from 'node:path';
import { withFile } from '../io/files.js';
import { MatrixFile } from '../io/matrix-file.js';
import { Ambiguity, type Choice, type ReadOptions } from '../io/reading.js';
import { InputError } from '../numerics/errors.js';
import { formatBytes, formatComplex, formatCount } from '../numerics/format.js';
import { formatShape } from '../numerics/linalg/shapes.js';
import type { SparseMatrix } from '../numerics/linalg/sparse.js';
import { Vector } from '../numerics/linalg/vector.js';
import { nameFor } from '../store/matrices.js';
import { Project } from '../store/project.js';

export interface Preview extends Choice {
  readonly summary: string;
  /** The top left corner of the matrix that this choice gives. */
  readonly corner: readonly (readonly string[])[];
}

export interface ImportQuestion {
  readonly doubt: string;
  readonly option: keyof ReadOptions;
  readonly choices: readonly Preview[];
}

export type Imported =
  | { readonly name: string; readonly notes: readonly string[] }
  | { readonly question: ImportQuestion };

const CORNER = 4;
const MAX_CHOICES = 200;
/** Previews read the file once for each choice, so they stop after this many milliseconds. */
const PREVIEW_MS = 3000;

function cornerOf(matrix: SparseMatrix): string[][] {
  const { starts, columns, values } = matrix.compressedRows();
  const entries = new Vector(values, matrix.complex);
  const labelled = (cells: string[], row: number): string[] =>
    matrix.labels ? [`${matrix.labels[row]} →`, ...cells] : cells;
  return Array.from({ length: Math.min(CORNER, matrix.rows) }, (_, row) => {
    const cells = Array.from({ length: Math.min(CORNER, matrix.columns) }, (_, column) => {
      const offset = columns.subarray(starts[row], starts[row + 1]).indexOf(column);
      return offset < 0 ? '0' : formatComplex(entries.at(starts[row] + offset));
    });
    return labelled(cells, row);
  });
}

function previewOf(file: MatrixFile, options: ReadOptions): Omit<Preview, keyof Choice> {
  try {
    const matrix = file.read({ ...options, role: 'any', note: () => undefined });
    const preview = {
      summary: `${formatShape(matrix)}, ${formatCount(matrix.entries)} entries`,
      corner: cornerOf(matrix),
    };
    matrix.free();
    return preview;
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return {
      summary:
        error instanceof Ambiguity
          ? 'Another question follows.'
          : error.message.replaceAll(file.path, basename(file.path)),
      corner: [],
    };
  }
}

function questionOf(
  file: MatrixFile,
  options: ReadOptions,
  { doubt, option, choices }: Ambiguity,
): ImportQuestion {
  const deadline = performance.now() + PREVIEW_MS;
  const previews = choices.slice(0, MAX_CHOICES).map((choice) => ({
    ...choice,
    ...(performance.now() < deadline
      ? previewOf(file, { ...options, [option]: choice.value })
      : { summary: '', corner: [] }),
  }));
  return { doubt: doubt.replaceAll(file.path, basename(file.path)), option, choices: previews };
}

/** Yields its stages. */
export async function* importMatrix(
  project: string,
  path: string,
  options: ReadOptions,
): AsyncGenerator<string, Imported> {
  yield `Reading ${basename(path)} (${formatBytes(withFile('read', path, () => statSync(path).size))})`;
  const [file, notes] = [await MatrixFile.open(path), new Set<string>()];
  let matrix: SparseMatrix | undefined;
  try {
    matrix = file.read({
      ...options,
      role: 'any',
      note: (text) => notes.add(text.replaceAll(path, basename(path))),
    });
    yield `Storing ${formatCount(matrix.entries)} entries`;
    return {
      name: new Project(project).addMatrix(nameFor(path, options.variable), matrix),
      notes: [...notes],
    };
  } catch (error) {
    if (error instanceof Ambiguity) return { question: questionOf(file, options, error) };
    throw error;
  } finally {
    matrix?.free();
  }
}
