/** What a kind of experiment provides. */
import { z } from 'zod';
import type { NumericArray } from '../io/npy.js';
import { InputError } from '../numerics/errors.js';
import type { Task } from '../numerics/task.js';
import { firstArrayDistance } from './arrays.js';
import { isUsedBy } from './fields/building.js';
import { plainWords, toInputErrors } from './fields/issues.js';
import type { Figure } from './figures/figure.js';
import type { Inputs } from './inputs.js';
import type { Result } from './result.js';

export interface Outcome extends Omit<Result, 'kind' | 'seconds'> {
  readonly arrays: Readonly<Record<string, NumericArray>>;
  /** The relative error that was asked for, if any, for the convergence figure. */
  readonly tolerance?: number;
  readonly figures: () => Figure[];
}

export interface Limits {
  /** In bytes. */
  readonly memory: number;
}

/** An experiment that has passed every check that needs no data. */
export interface CheckedExperiment {
  readonly kind: string;
  /** Reads the inputs at once, and returns the computation on them. */
  start(inputs: Inputs, limits: Limits): Task<Outcome>;
}

interface Definition<Parsed> {
  readonly name: string;
  readonly title: string;
  readonly description: string;
  readonly schema: z.ZodType<Parsed> & { readonly shape: Readonly<Record<string, z.ZodType>> };
  /** Throws for mistakes that span several fields. */
  readonly check: (experiment: Parsed) => void;
  readonly start: (experiment: Parsed, inputs: Inputs, limits: Limits) => Task<Outcome>;
  /** Needed where the first array alone is not the answer. */
  readonly distance?: Kind['distance'];
}

export interface Kind {
  readonly name: string;
  readonly title: string;
  /** One sentence, for choosing among the kinds. */
  readonly description: string;
  jsonSchema(): object;
  inspect(document: unknown): CheckedExperiment | InputError[];
  fieldsUnusedBy(method: string): string[];
  /** Whether the field is a matrix or vector, as opposed to a plain list. */
  takesStored(field: string): boolean;
  /** Between two answers, relative to the larger. Nothing if they cannot be compared. */
  distance(first: Outcome['arrays'], second: Outcome['arrays']): number | undefined;
}

export function defineKind<Parsed>({
  name,
  title,
  description,
  schema,
  check,
  start,
  distance = firstArrayDistance,
}: Definition<Parsed>): Kind {
  return {
    name,
    title,
    description,
    distance,
    fieldsUnusedBy: (method) =>
      Object.keys(schema.shape).filter((field) => !isUsedBy(schema.shape[field], method)),
    takesStored: (field) =>
      Object.hasOwn(schema.shape, field) &&
      schema.shape[field].safeParse({ stored: field }).success,
    jsonSchema: () => z.toJSONSchema(schema, { io: 'input' }),
    inspect(document) {
      const parsed = schema.safeParse(document, { error: plainWords });
      if (!parsed.success) return toInputErrors(parsed.error.issues, document);
      try {
        check(parsed.data);
      } catch (error) {
        if (error instanceof InputError) return [error];
        throw error;
      }
      return { kind: name, start: (inputs, limits) => start(parsed.data, inputs, limits) };
    },
  };
}
