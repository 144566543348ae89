import { KINDS } from './registry.js';
import { sweepJsonSchema } from './sweep.js';

/** The JSON Schema of an experiment of any kind, for editors and other programs. */
export function experimentJsonSchema(): object {
  const sweep = { ...sweepJsonSchema(), $schema: undefined };
  const kinds = KINDS.map((kind) => {
    const own: { properties?: object } = kind.jsonSchema();
    const { title, description } = kind;
    return {
      ...own,
      $schema: undefined,
      title,
      description,
      properties: { ...own.properties, sweep },
    };
  });
  return {
    $schema: 'https://json-schema.org/draft/2020-12/schema',
    title: 'Resolvent experiment',
    anyOf: kinds,
  };
}
