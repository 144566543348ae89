/** An experiment as plain JSON, before any check. The window uses this module too. */

export type Document = Readonly<Record<string, unknown>>;

export function isDocument(value: unknown): value is Document {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

export function asDocument(value: unknown): Document {
  return isDocument(value) ? value : {};
}

/** A copy with one field set, or removed if `value` is undefined. */
export function withField(object: Document, name: string, value: unknown): Document {
  return Object.fromEntries(
    Object.entries({ ...object, [name]: value }).filter(([, entry]) => entry !== undefined),
  );
}

export function withPath(
  object: Document,
  [name, ...rest]: readonly string[],
  value: unknown,
): Document {
  return withField(
    object,
    name,
    rest.length === 0 ? value : withPath(asDocument(object[name]), rest, value),
  );
}

/** The values that are not objects, each under its path, such as "matrix.size". */
export function leavesOf(object: Document): [path: string, value: unknown][] {
  return Object.entries(object).flatMap(([name, value]): [string, unknown][] =>
    isDocument(value)
      ? leavesOf(value).map(([path, leaf]) => [`${name}.${path}`, leaf])
      : [[name, value]],
  );
}

/** The texts that stand under `key`, at any depth. */
export function textsUnder(key: string, part: unknown): string[] {
  if (Array.isArray(part)) return part.flatMap((entry) => textsUnder(key, entry));
  return Object.entries(asDocument(part)).flatMap(([name, value]) =>
    name === key && typeof value === 'string' ? value : textsUnder(key, value),
  );
}

export function withRenamedMatrix(object: Document, name: string, wanted: string): Document {
  const renamed = (value: unknown): unknown => {
    if (Array.isArray(value)) return value.map(renamed);
    return isDocument(value) ? withRenamedMatrix(value, name, wanted) : value;
  };
  return Object.fromEntries(
    Object.entries(object).map(([key, value]) => [
      key,
      key === 'stored' && value === name ? wanted : renamed(value),
    ]),
  );
}

/** A value as one would type it. */
export function formatValue(value: unknown): string {
  if (value === undefined) return '';
  if (!Array.isArray(value)) return typeof value === 'string' ? value : JSON.stringify(value);
  return value
    .map((entry) => (Array.isArray(entry) ? `[${formatValue(entry)}]` : formatValue(entry)))
    .join(', ');
}
