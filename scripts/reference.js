/** The page docs/fields.md, made from the schemas. Run as a script, it writes the page. */
import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { prepare } from './prepare.js';
import { inRoot } from './steps.js';

/** @typedef {import('../src-renderer/fields/schema.js').Schema} Schema */

/** The widgets whose values have a section of their own. */
const SHARED_FORMS = new Map([
  ['matrix', 'Matrices'],
  ['vector', 'Vectors'],
  ['graph', 'Graphs'],
  ['region', 'Regions'],
]);
const SAME_IN_ALL_KINDS = ['kind', 'title', 'description', 'sweep'];

/** @param {unknown} value */
function code(value) {
  return `\`${typeof value === 'string' ? value : JSON.stringify(value)}\``;
}

/** @param {Schema} schema */
function alternativesOf(schema) {
  return schema.anyOf ?? schema.oneOf ?? [];
}

/**
 * @param {Schema} schema
 * @returns {string}
 */
function typeOf(schema) {
  const { widget = '', type = '', items, properties } = schema;
  const section = SHARED_FORMS.get(widget);
  if (section) return `[${widget}](#${section.toLowerCase()})`;
  if (['formula', 'number', 'text'].includes(widget)) return widget;
  if (schema.enum) return schema.enum.map(code).join(', ');
  if (schema.const !== undefined) return code(schema.const);
  if ('prefixItems' in schema && Array.isArray(schema.prefixItems))
    return `[${schema.prefixItems.map(typeOf).join(', ')}]`;
  if (items) return `list of ${typeOf(items)}`;
  if (properties) return `{${Object.keys(properties).map(code).join(', ')}}`;
  const types = [...new Set([...alternativesOf(schema).map(typeOf), ...[type].flat()])];
  // A string beside a number is a constant formula, which any number may be.
  const shown = types.filter((name) => name && (name !== 'string' || !types.includes('number')));
  return shown.join(' or ');
}

/**
 * @param {Schema} schema
 * @returns {string[][]}
 */
function rowsOf(schema, prefix = '') {
  return Object.entries(schema.properties ?? {}).flatMap(([name, field]) => {
    if (field.description === undefined || SAME_IN_ALL_KINDS.includes(prefix + name)) return [];
    const fallback = schema.required?.includes(name) ? 'required' : (field.placeholder ?? '');
    const methods = field.methods ? ` Methods: ${field.methods.map(code).join(', ')}.` : '';
    const row = [
      code(prefix + name),
      typeOf(field),
      field.description.replace(/[*_<\\]/g, '\\$&') + methods,
      field.default === undefined ? fallback : code(field.default),
    ];
    if (SHARED_FORMS.has(field.widget ?? '')) return [row];
    const parts = [field, ...alternativesOf(field)].map((form) => form.items ?? form);
    return [row, ...parts.flatMap((part) => rowsOf(part, `${prefix}${name}.`))];
  });
}

/** @param {string[][]} rows */
function table(rows) {
  if (rows.length === 0) return '';
  const lines = [['Field', 'Value', 'Meaning', 'Default'], Array(4).fill('---'), ...rows].map(
    (row) => `| ${row.map((cell) => cell.replaceAll('|', '\\|')).join(' | ')} |\n`,
  );
  return `${[...new Set(lines)].join('')}\n`;
}

/**
 * @param {Schema} schema
 * @returns {Schema[]}
 */
function formsOf(schema) {
  return alternativesOf(schema).flatMap((form) => (form.samples ? [form] : formsOf(form)));
}

/** @param {readonly Schema[]} kinds */
function sharedSections(kinds) {
  const fields = kinds.flatMap((kind) => Object.values(kind.properties ?? {}));
  const listed = new Set();
  return [...SHARED_FORMS].map(([widget, heading]) => {
    const forms = formsOf(fields.find((field) => field.widget === widget) ?? {});
    if (widget === 'graph') {
      const flags = rowsOf(forms[0]).filter(([name]) => name !== code('stored'));
      return `## ${heading}\n\nAny form of a matrix, with these fields added.\n\n${table(flags)}`;
    }
    const parts = forms.map((form) => {
      const fieldTable = listed.has(form.description) ? '' : table(rowsOf(form));
      listed.add(form.description);
      return `**${form.title}.** ${form.description} ${code(JSON.stringify(form.samples?.[0]))}\n\n${fieldTable}`;
    });
    return `## ${heading}\n\n${parts.join('')}`;
  });
}

export function referencePage() {
  const printed = execFileSync(process.execPath, [inRoot('dist', 'cli.js'), 'schema'], {
    encoding: 'utf8',
    maxBuffer: Infinity,
  });
  const kinds = alternativesOf(JSON.parse(printed));
  const sections = kinds.map((kind) => {
    const name = kind.properties?.kind.const;
    return `## ${name}\n\n${kind.description} See [its page](${name}.md).\n\n${table(rowsOf(kind))}`;
  });
  const opening = `# Field reference

Every kind also takes \`title\`, \`description\` and a [\`sweep\`](experiments.md#sweeps). The command
\`resolvent schema\` prints all this as a JSON Schema, and \`npm run reference\` makes this page from it.

`;
  return `${[opening, ...sections, ...sharedSections(kinds)].join('').trimEnd()}\n`;
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  await prepare();
  writeFileSync(inRoot('docs', 'fields.md'), referencePage());
}
