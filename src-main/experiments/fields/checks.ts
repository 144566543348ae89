/** Checks across fields that several kinds share. */
import type { z } from 'zod';
import { atField, InputError, type FieldPath } from '../../numerics/errors.js';
import { parseFormula } from '../../numerics/formula/parse.js';
import { isUsedBy, methodsOf } from './building.js';
import { entryVariables } from './grid.js';
import type { MatrixSource } from './matrix-schema.js';
import type { VectorSource } from './vector-schema.js';

/** Refuses an option that the chosen method would silently ignore. */
export function checkMethodOptions(
  shape: Readonly<Record<string, z.ZodType>>,
  experiment: { readonly method: string },
): void {
  for (const [name, value] of Object.entries<unknown>(experiment)) {
    if (value === undefined || isUsedBy(shape[name], experiment.method)) continue;
    const methods = methodsOf(shape[name]) ?? [];
    throw new InputError(
      'experiment/unused-field',
      `Method ${experiment.method} does not use "${name}". Remove it, or choose one of: ${methods.join(', ')}.`,
      [name],
    );
  }
}

export function checkVectorFormula(
  field: string | FieldPath,
  vector: VectorSource | undefined,
  matrix: MatrixSource,
  grid?: readonly number[],
): void {
  if (vector === undefined || vector === 'ones' || !('formula' in vector)) return;
  const size = grid ?? ('size' in matrix && Array.isArray(matrix.size) ? matrix.size : []);
  atField([field, 'formula'].flat(), () =>
    parseFormula(vector.formula, entryVariables(size.length)),
  );
}
