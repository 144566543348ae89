/** Pieces for schemas whose errors name the nearest known field and the accepted forms. */
import { z } from 'zod';
import { InputError } from '../../numerics/errors.js';
import { evaluateNumber, evaluateReal } from '../../numerics/formula/compile.js';
import { nearestName } from '../../numerics/spelling.js';

export type Widget =
  | 'matrix'
  | 'graph'
  | 'vector'
  | 'formula'
  | 'parameters'
  | 'equations'
  | 'by-variable'
  | 'number'
  | 'numbers'
  | 'number-or-list'
  | 'choice-or-list'
  | 'rows'
  | 'table'
  | 'region'
  | 'text';

/** What the form and the reference show for a field. */
export interface FieldInfo {
  readonly title: string;
  readonly description: string;
  /** Needed where the type alone does not say how to edit the field. */
  readonly widget?: Widget;
  /** Folded away until asked for. */
  readonly advanced?: boolean;
  /** The methods that use the field, if not all do. */
  readonly methods?: readonly string[];
  /** The form offers the field only with the one other field, and without the other. */
  readonly needs?: string;
  readonly without?: string;
  /** Of the field `method`: the choices that a comparison of methods leaves out. */
  readonly uncompared?: readonly string[];
  /** What an empty field means. */
  readonly placeholder?: string;
}

/** Of a kind whose field `by` chooses among variants: the fields that only some of them have. */
export interface Variants {
  readonly by: string;
  readonly fields: Readonly<Record<string, readonly string[]>>;
}

export function field<T extends z.ZodType>(schema: T, info: FieldInfo): T {
  return schema.meta({ ...info });
}

/** A shared field, for a kind in which only these methods use it. */
export function onlyFor<T extends z.ZodType>(methods: readonly string[], schema: T): T {
  return schema.meta({ ...schema.meta(), methods });
}

export function methodsOf(schema: z.ZodType): FieldInfo['methods'] {
  return (schema.meta() as Partial<FieldInfo> | undefined)?.methods;
}

export function isUsedBy(schema: z.ZodType, method: string): boolean {
  return methodsOf(schema)?.includes(method) ?? true;
}

function unknownField(name: string, known: readonly string[]): string {
  return `"${name}" is not a known field. The nearest known one is "${nearestName(name, known)}"; correct the name or remove the field.`;
}

/** An object that allows no other fields. */
export function record<Shape extends z.ZodRawShape>(
  shape: Shape,
): z.ZodObject<Shape, z.core.$strict> {
  return z.strictObject(shape, {
    error: (issue) =>
      issue.code === 'unrecognized_keys'
        ? unknownField(issue.keys[0], Object.keys(shape))
        : undefined,
  });
}

function fieldNames(schema: z.core.$ZodType): string[] {
  if (schema instanceof z.ZodObject) return Object.keys(schema.shape);
  return schema instanceof z.ZodUnion ? schema.options.flatMap(fieldNames) : [];
}

/** One of several forms, which `forms` lists for the reader of an error. */
export function oneOf<const Options extends readonly z.ZodType[]>(
  options: Options,
  forms: string,
): z.ZodUnion<Options> {
  const known = options.flatMap(fieldNames);
  return z.union(options, {
    error: ({ input }) => {
      const names =
        known.length > 0 && typeof input === 'object' && !Array.isArray(input)
          ? Object.keys(input ?? {})
          : [];
      const stray = names.find((name) => !known.includes(name));
      if (stray !== undefined) return unknownField(stray, known);
      return `${input === undefined ? 'This field is missing' : 'This is not one of the accepted forms'}. Give ${forms}.`;
    },
  });
}

/** A JSON number or a constant formula, which parsing evaluates. */
export function evaluated<T>(
  evaluate: (source: number | string) => T,
  forms = 'a number, or a constant formula such as "1+2i" or "pi/3"',
): z.ZodType<T, number | string> {
  return oneOf([z.number(), z.string()], forms).transform((source, context) => {
    try {
      return evaluate(source);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      context.addIssue({ code: 'custom', message: error.message, params: { code: error.code } });
      return z.NEVER;
    }
  });
}

export const complexNumber = evaluated(evaluateNumber);

export function realNumber(range = z.number()): z.ZodType<number, number | string> {
  return evaluated(evaluateReal).pipe(range);
}

export function wholeNumber(least: number, most: number): z.ZodType<number, number | string> {
  return realNumber(z.number().int().min(least).max(most));
}

/** The fields that every experiment may have. */
export const commonFields = {
  title: field(z.string().max(200).optional(), {
    title: 'Title',
    description: 'A name for the run in the history and the report.',
    widget: 'text',
    advanced: true,
  }),
  description: field(z.string().max(2000).optional(), {
    title: 'Description',
    description: 'A sentence or two for the report.',
    widget: 'text',
    advanced: true,
  }),
};
