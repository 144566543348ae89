/** The part of JSON Schema from which forms are made, with the hints that the kinds add to it. */
import type { Refusal } from '../../src-main/desktop/api.js';
import type { FieldInfo } from '../../src-main/experiments/fields/building.js';
import type { FieldPath } from '../../src-main/numerics/errors.js';

export type JsonObject = Readonly<Record<string, unknown>>;

export interface Schema extends Partial<FieldInfo> {
  readonly type?: string;
  readonly const?: unknown;
  readonly enum?: readonly string[];
  readonly default?: unknown;
  /** Values to start from. zod drops the standard `examples` wherever a field is evaluated. */
  readonly samples?: readonly unknown[];
  readonly properties?: Readonly<Record<string, Schema>>;
  readonly required?: readonly string[];
  readonly anyOf?: readonly Schema[];
  readonly oneOf?: readonly Schema[];
}

/** What every widget is given. */
export interface WidgetProps {
  readonly id: string;
  readonly schema: Schema;
  readonly value: unknown;
  readonly path: FieldPath;
  readonly invalid: boolean;
  readonly onchange: (value: unknown) => void;
}

export function asObject(value: unknown): JsonObject {
  return typeof value === 'object' && value !== null && !Array.isArray(value)
    ? (value as JsonObject)
    : {};
}

/** A copy with one field set, or removed if `value` is undefined. */
export function withField(object: JsonObject, name: string, value: unknown): JsonObject {
  return Object.fromEntries(
    Object.entries({ ...object, [name]: value }).filter(([, entry]) => entry !== undefined),
  );
}

/** The fields that a user can edit, in the order of the schema. */
export function fieldsOf(schema: Schema | undefined): [string, Schema][] {
  return Object.entries(schema?.properties ?? {}).filter(([, field]) => field.title !== undefined);
}

/** The forms of a union that the user can choose among. */
export function formsOf(schema: Schema): Schema[] {
  return (schema.anyOf ?? schema.oneOf ?? []).flatMap((form) =>
    form.samples ? [form] : formsOf(form),
  );
}

export function hasForm(
  value: unknown,
  { const: constant, properties = {}, required = [] }: Schema,
): boolean {
  if (constant !== undefined) return value === constant;
  const [key] = required;
  const object = asObject(value);
  return (
    key in object && (properties[key].const === undefined || properties[key].const === object[key])
  );
}

export function isWithin({ field }: Refusal, path: FieldPath): boolean {
  return path.every((key, depth) => field[depth] === key);
}
