/** The part of JSON Schema from which forms are made, with the hints that the kinds add to it. */
import type { Refusal } from '../../src-main/desktop/api.js';
import { asDocument, type Document } from '../../src-main/experiments/document.js';
import type { FieldInfo, Variants } from '../../src-main/experiments/fields/building.js';
import type { FieldPath } from '../../src-main/numerics/errors.js';

export interface Schema extends Partial<FieldInfo> {
  readonly type?: string;
  readonly const?: unknown;
  readonly enum?: readonly string[];
  readonly default?: unknown;
  /** Values to start from. zod drops the standard `examples` wherever a field is evaluated. */
  readonly samples?: readonly unknown[];
  readonly properties?: Readonly<Record<string, Schema>>;
  /** The heading under which a form is offered. */
  readonly group?: string;
  readonly variants?: Variants;
  readonly items?: Schema;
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

/** The fields that a user can edit, in the order of the schema. */
export function fieldsOf(schema: Schema | undefined): [string, Schema][] {
  return Object.entries(schema?.properties ?? {}).filter(([, field]) => field.title !== undefined);
}

/** The fields that belong only to variants other than the chosen one. */
export function foreignFields({ variants, properties }: Schema, experiment: Document): string[] {
  if (!variants) return [];
  const chosen = String(experiment[variants.by] ?? properties?.[variants.by].default);
  const own = Object.hasOwn(variants.fields, chosen) ? variants.fields[chosen] : [];
  return Object.values(variants.fields)
    .flat()
    .filter((name) => !own.includes(name));
}

/** The forms of a union that the user can choose among. */
export function formsOf(schema: Schema): Schema[] {
  return (schema.anyOf ?? schema.oneOf ?? []).flatMap((form) =>
    form.samples ? [form] : formsOf(form),
  );
}

function hasForm(
  value: unknown,
  { const: constant, properties = {}, required = [] }: Schema,
): boolean {
  if (constant !== undefined) return value === constant;
  const [key] = required;
  const object = asDocument(value);
  return (
    key in object && (properties[key].const === undefined || properties[key].const === object[key])
  );
}

export function formOf(schema: Schema, value: unknown): Schema | undefined {
  return formsOf(schema).find((form) =>
    hasForm(Array.isArray(value) ? { values: value } : value, form),
  );
}

export function isWithin({ field }: Refusal, path: FieldPath): boolean {
  return path.every((key, depth) => field[depth] === key);
}
