/** Where in an experiment an error lies, such as `['matrix', 'file']`. */
export type FieldPath = readonly (string | number)[];

/** Input that is refused. The message gives the cause, the place and a remedy. */
export class InputError extends Error {
  override readonly name = 'InputError';

  constructor(
    /** A stable name for this sort of error, such as `matrix-market/row-range`. */
    readonly code: string,
    message: string,
    readonly field: FieldPath = [],
  ) {
    super(message);
  }
}

export function isRefusal(error: unknown, ...codes: readonly string[]): error is InputError {
  return error instanceof InputError && codes.includes(error.code);
}

/** Runs `work`, and places any input error that it throws under `field`. */
export function atField<T>(field: FieldPath, work: () => T): T {
  try {
    return work();
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    throw new InputError(error.code, error.message, [...field, ...error.field]);
  }
}

/** The message with its place: "matrix.rows[2]: …". List positions count from 1. */
export function describeRefusal({ field, message }: Pick<InputError, 'field' | 'message'>): string {
  const place = field.map((key) => (typeof key === 'number' ? `[${key + 1}]` : `.${key}`)).join('');
  return place === '' ? message : `${place.replace(/^\./, '')}: ${message}`;
}
