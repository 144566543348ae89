/** What all readers share: their options, their results, and the questions that they may raise. */
import { InputError } from '../numerics/errors.js';
import type { SparseMatrix } from '../numerics/linalg/sparse.js';

/** Each settles something that a file may leave open. */
export interface ReadOptions {
  readonly variable?: string;
  readonly layout?: 'dense' | 'triplets' | 'edges';
  /** Whether the first row of a table is something other than data. */
  readonly header?: boolean;
  readonly decimal?: 'point' | 'comma';
  readonly encoding?: string;
}

export const READ_OPTIONS = ['variable', 'layout', 'header', 'decimal', 'encoding'] as const;

/** What the reader's caller needs. It rules out the readings that could not serve. */
export type Role = 'square' | 'graph' | 'vector' | 'any';

export interface Reading extends ReadOptions {
  readonly role: Role;
  /** Samples may be NaN or infinite, in a dense array. Whoever asks for that leaves them out. */
  readonly keepsUndefined?: boolean;
  /** Is told of everything that was inferred and not given. */
  readonly note: (text: string) => void;
}

/** One array of a file. */
export interface Variable {
  readonly name: string;
  /** A single number, such as an id, is not what anyone opens a file for. */
  readonly isScalar?: boolean;
  /** The file's own convention marks it as the matrix. */
  readonly isMain?: boolean;
  readonly read: (reading: Reading) => SparseMatrix;
}

export interface Choice {
  readonly value: string | boolean;
  readonly label: string;
}

/** The file can be read in several ways, and `option` settles which. */
export class Ambiguity extends InputError {
  constructor(
    readonly doubt: string,
    readonly option: keyof ReadOptions,
    readonly choices: readonly Choice[],
  ) {
    const MAX_LISTED = 20;
    const listed = choices
      .slice(0, MAX_LISTED)
      .map(({ value, label }) => `${JSON.stringify(value)}${label ? ` (${label})` : ''}`);
    super(
      'file/ambiguous',
      `${doubt} Set "${option}" to one of: ${listed.join(', ')}${choices.length > MAX_LISTED ? ', …' : ''}.`,
      [option],
    );
  }
}

export type Refuse = (code: string, message: string) => InputError;

/** Makes errors about one place, such as a file or a variable in it. */
export function refusing(format: string, place: string): Refuse {
  return (code, message) => new InputError(`${format}/${code}`, `${place}: ${message}`);
}

/** Whatever else goes wrong in the bytes of a binary format is damage to the file. */
export function asDamage(error: unknown, refuse: Refuse): InputError {
  if (error instanceof InputError) return error;
  const [detail] = (error instanceof Error ? error.message : String(error)).split('\n');
  return refuse(
    'damaged',
    `the file is damaged or cut short (${detail.slice(0, 100)}). Check that it was copied whole, or save it again.`,
  );
}

export function guarding<T>(refuse: Refuse, work: () => T): T {
  try {
    return work();
  } catch (error) {
    throw asDamage(error, refuse);
  }
}
