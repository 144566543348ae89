import { asDocument, type Document } from '../../src-main/experiments/document.js';
import { fieldsOf, formOf, type Schema } from '../fields/schema.js';

export interface Sweepable {
  readonly path: string;
  readonly title: string;
  /** The values to begin with. */
  readonly values: readonly unknown[];
}

/** Every field of the experiment that holds a single setting, also inside its matrices and vectors. */
export function sweepableFields(
  fields: readonly [string, Schema][],
  document: Document,
): Sweepable[] {
  return fields.flatMap(([name, schema]): Sweepable[] => {
    const [value, title] = [document[name], schema.title ?? name];
    if (name === 'title' || name === 'description' || schema.widget === 'equations') return [];
    if (schema.widget === 'parameters' || schema.widget === 'by-variable')
      return Object.entries(asDocument(value)).map(([key, entry]) => ({
        path: `${name}.${key}`,
        title: schema.widget === 'parameters' ? `Parameter ${key}` : `${title}: ${key}`,
        values: [entry].flat(),
      }));
    if (['matrix', 'vector', 'graph', 'region', 'table', 'rows'].includes(schema.widget ?? '')) {
      const inner = sweepableFields(fieldsOf(formOf(schema, value)), asDocument(value));
      return inner.map((field) => ({
        ...field,
        path: `${name}.${field.path}`,
        title: `${title}: ${field.title}`,
      }));
    }
    const present = value ?? schema.default ?? (Number(schema.placeholder) || 1);
    return [
      {
        path: name,
        title,
        values: schema.enum ?? (schema.type === 'boolean' ? [false, true] : [present]),
      },
    ];
  });
}
