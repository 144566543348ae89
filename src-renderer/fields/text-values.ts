/** Converts between what is typed and what the experiment holds. Mistakes stay text, for the checker. */

import { formatValue } from '../../src-main/experiments/document.js';

export interface Codec {
  readonly format: (value: unknown) => string;
  readonly parse: (text: string) => unknown;
}

function parseNumber(text: string): unknown {
  const trimmed = text.trim();
  if (trimmed === '') return undefined;
  return /^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i.test(trimmed) && Number.isFinite(Number(trimmed))
    ? Number(trimmed)
    : trimmed.replace(/(?<=[\d.])j(?=\)?$)/, 'i');
}

/** Splits at separators outside brackets, so that phi(1, 2) stays whole. */
function split(text: string, separator: RegExp): string[] {
  const pieces = [''];
  let depth = 0;
  for (const character of text) {
    depth += Number('(['.includes(character)) - Number(')]'.includes(character));
    if (depth <= 0 && separator.test(character)) pieces.push('');
    else pieces[pieces.length - 1] += character;
  }
  return pieces.filter((piece) => piece.trim() !== '');
}

/** Commas separate the entries. Where there are none, spaces between plain numbers do. */
function parseList(text: string): unknown[] {
  const inner = text.trim().replace(/^\[|\]$/g, '');
  const bySpaces = split(inner, /\s/);
  const isSpaced =
    !inner.includes(',') &&
    bySpaces.every((piece) => /^[-+]?[\w.(].*[\w.)]$|^[-+]?\w$/.test(piece));
  return (isSpaced ? bySpaces : split(inner, /,/)).map(parseNumber);
}

/** Entries may be lists in square brackets, and yes or no. */
function parseSweep(text: string): unknown[] {
  return split(text, /,/).map((piece) => {
    const word = piece.trim();
    if (word === 'true' || word === 'false') return word === 'true';
    return word.startsWith('[') ? parseList(word) : parseNumber(word);
  });
}

/** Rows as MATLAB and Python write them, or as cells from a spreadsheet, which tabs or semicolons divide. */
function parseRows(text: string): unknown[][] {
  const lines = text.trim().split(/[\r\n]+/);
  const areCells =
    text.includes('\t') || (lines.length > 1 && lines.every((line) => /;\s*\S/.test(line)));
  if (areCells)
    return lines.map((line) =>
      line.split(/[\t;]/).map((cell) => parseNumber(cell.replace(/(\d),(\d)/g, '$1.$2')) ?? ''),
    );
  const inner = text
    .trim()
    .replace(/^\[|\]$/g, '')
    .replace(/\]\s*,?\s*\[/g, '];[');
  return split(inner, /[;\n]/).map(parseList);
}

const optionalText: Codec = { format: formatValue, parse: (text) => text || undefined };

export const CODECS = {
  text: optionalText,
  formula: optionalText,
  number: { format: formatValue, parse: parseNumber },
  numbers: {
    format: formatValue,
    parse: (text) => (text.trim() === '' ? undefined : parseList(text)),
  },
  'number-or-list': {
    format: formatValue,
    parse(text) {
      const list = parseList(text);
      return list.length > 1 ? list : list[0];
    },
  },
  'choice-or-list': {
    format: formatValue,
    parse: (text) =>
      /^\s*(?!inf)[a-z]*\s*$/i.test(text) ? text.trim() || undefined : parseList(text),
  },
  sweep: { format: formatValue, parse: parseSweep },
  rows: {
    format: (value) => (Array.isArray(value) ? value.map(formatValue).join('\n') : ''),
    parse: parseRows,
  },
} satisfies Record<string, Codec>;
