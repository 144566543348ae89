/** Finds where the data of a table begins, and what sort its columns are, from its first lines. */
import { isUtf8 } from 'node:buffer';
import { InputError } from '../../numerics/errors.js';
import type { Pieces } from '../pieces.js';
import { Ambiguity, refusing, type Reading } from '../reading.js';
import { linesOf, type Line } from '../text.js';
import { cellsOf, dataOf, dialectOf, isNumeric, type Dialect } from './dialect.js';
import { isCounting, layoutDeclaredBy, select, selectionBy, type Selection } from './headers.js';

export interface Survey extends Dialect {
  readonly encoding: string;
  /** The number of the first line of data. */
  readonly firstLine: number;
  /** Cells in each row, and how many of the first are no data, as the labels of rows are not. */
  readonly width: number;
  readonly skipped: number;
  /** The first two columns hold names of nodes. */
  readonly hasNames: boolean;
  /** What the header says that the columns are. */
  readonly declared?: 'triplets' | 'edges';
  readonly selection?: Selection;
}

interface Row extends Line {
  readonly cells: readonly string[];
}

const SAMPLE_LINES = 200;
const SAMPLE_CHARACTERS = 2 ** 20;
/** A title and a header take no more lines than this. */
const MAX_PREAMBLE = 20;

function encodingOf(pieces: Pieces, { encoding }: Reading): string {
  if (encoding === undefined)
    return pieces.every((piece) => isUtf8(piece)) ? 'utf-8' : 'windows-1252';
  try {
    return new TextDecoder(encoding).encoding;
  } catch {
    throw new InputError(
      'table/encoding',
      `"${encoding}" is not a known encoding. Give one such as windows-1251 or shift_jis.`,
      ['encoding'],
    );
  }
}

function sampleOf(pieces: Pieces, encoding: string, name: string): Line[] {
  const sample: Line[] = [];
  let [characters, variables] = [0, 0];
  for (const { text, number } of linesOf(pieces, encoding)) {
    if (text.startsWith('# name: ') && ++variables > 1)
      throw refusing('table', `${name}, line ${number}`)(
        'octave',
        'this Octave file holds several variables. Save it with -v7.',
      );
    const data = dataOf(text);
    if (data !== '') sample.push({ text: data, number });
    characters += data.length;
    if (sample.length >= SAMPLE_LINES || (characters > SAMPLE_CHARACTERS && sample.length > 4))
      break;
  }
  return sample;
}

/** The lines that are surely below any title: from the first that is mostly digits, or else the later ones. */
function bodyOf(sample: readonly Line[]): readonly Line[] {
  const isData = ({ text }: Line): boolean => /\d/.test(text) && !/\p{L}{3}/u.test(text);
  const first = sample.findIndex(isData);
  const numeric =
    first >= 0 &&
    sample.slice(first).filter(isData).length >= 0.75 * (sample.length - first) &&
    isData(sample[sample.length - 1]);
  return numeric
    ? sample.slice(first).filter(isData)
    : sample.slice(Math.min(MAX_PREAMBLE, Math.floor(sample.length / 2)));
}

function commonest(values: readonly number[]): number {
  const count = (value: number): number => values.filter((other) => other === value).length;
  return values.reduce((best, value) => (count(value) > count(best) ? value : best));
}

/** Among names, only the words of a header or its absence from the rest can tell it from an edge. */
function isNamedHeader(first: Row, rest: readonly Row[], dialect: Dialect, name: string): boolean {
  const [from, to, weight = '1'] = first.cells;
  if (layoutDeclaredBy([from, to, weight]) || !isNumeric(weight, dialect)) return true;
  if (
    first.cells.length > 2 ||
    rest.length === 0 ||
    rest.some(({ cells }) => cells.includes(from) || cells.includes(to))
  )
    return false;
  throw new Ambiguity(
    `In ${name}, line ${first.number} ("${first.text.slice(0, 60)}") may be a header or an edge.`,
    'header',
    [
      { value: true, label: 'a header' },
      { value: false, label: 'an edge' },
    ],
  );
}

/** The position of the first row of data. */
function startOf(
  rows: readonly Row[],
  shape: Omit<Survey, 'firstLine' | 'encoding'>,
  { header }: Reading,
  name: string,
): number {
  const { width, skipped, hasNames } = shape;
  const numbersIn = ({ cells }: Row): number =>
    cells.slice(skipped).filter((cell) => isNumeric(cell, shape)).length;
  const isWords = (row: Row): boolean => {
    if (skipped > 0 && row.cells[0] === '' && rows[rows.length - 1].cells[0] !== '') return true;
    const count = row.cells.length - skipped;
    // A row of the full width that is half numbers is data with a mistake, and must not be lost.
    return row.cells.length === width
      ? 2 * numbersIn(row) < count
      : numbersIn(row) < row.cells.length;
  };
  const first = rows.findIndex((row) => (hasNames ? row.cells.length === width : !isWords(row)));
  if (first < 0) return 0;
  if (hasNames)
    return first + Number(header ?? isNamedHeader(rows[first], rows.slice(first + 1), shape, name));
  return first + Number(header === true && first === 0);
}

/** Labels of rows leave the first cell of the header empty. So does a missing number, but beside data. */
function hasCorner(cells: readonly string[], dialect: Dialect, { header }: Reading): boolean {
  const [corner, ...labels] = cells;
  if (corner !== '' || labels.length === 0 || labels[0] === '') return false;
  return header === true || isCounting(labels) || !labels.some((cell) => isNumeric(cell, dialect));
}

/** A header is the first line of its width. Below it, "j i" is an edge like any other. */
function selectionIn(
  sample: readonly Line[],
  dialect: Dialect,
  { layout, header }: Reading,
): (Selection & { readonly line: number }) | undefined {
  if (layout === 'dense' || header === false) return undefined;
  const widths = new Set<number>();
  for (const { text, number } of sample.slice(0, Math.min(MAX_PREAMBLE, sample.length - 1))) {
    const cells = cellsOf(text, dialect);
    const mayBeHeader =
      !widths.has(cells.length) && !cells.some((cell) => isNumeric(cell, dialect));
    const selection = mayBeHeader ? selectionBy(cells) : undefined;
    if (selection) return { ...selection, line: number };
    widths.add(cells.length);
  }
  return undefined;
}

function shapeOf(
  rows: readonly Row[],
  body: readonly Row[],
  dialect: Dialect,
  reading: Reading,
): Omit<Survey, 'firstLine' | 'encoding'> {
  const { layout, role } = reading;
  const width = commonest(body.map(({ cells }) => cells.length));
  const isWord = (cell: string): boolean => !isNumeric(cell, dialect);
  // A column that a header names is no margin, even if it is empty.
  const hasMargin = !rows.some(({ cells }) => layoutDeclaredBy(cells));
  const indent = hasMargin
    ? Math.min(...body.map(({ cells }) => Math.max(0, cells.findIndex(Boolean))))
    : 0;
  const hasRowNames =
    width > 1 &&
    body.every(({ cells }) => isWord(cells[indent] ?? '') && !isWord(cells[indent + 1] ?? '')) &&
    (width - indent > 3 || role === 'vector' || layout === 'dense');
  const top = rows.find(({ cells }) => cells.length === width)?.cells.slice(indent) ?? [];
  const isLabelled = hasCorner(top, dialect, reading) && body.at(-1)?.cells[indent] !== '';
  const skipped = indent + Number(layout !== 'edges' && (isLabelled || hasRowNames));
  const named = body.filter(({ cells }) => cells.slice(skipped, skipped + 2).some(isWord)).length;
  const mayBeNamed = width - skipped >= 2 && (layout ?? 'edges') === 'edges' && role !== 'vector';
  return {
    ...dialect,
    width,
    skipped,
    hasNames: mayBeNamed && named > (layout === 'edges' ? 0 : body.length / 2),
  };
}

export function surveyTable(pieces: Pieces, reading: Reading, name: string): Survey {
  const encoding = encodingOf(pieces, reading);
  const sample = sampleOf(pieces, encoding, name);
  if (sample.length === 0)
    throw refusing('table', name)(
      'empty',
      'the file is empty, or has only comments. Check that it is the right one.',
    );
  const lines = bodyOf(sample);
  const dialect = dialectOf(
    lines.map(({ text }) => text),
    reading,
    name,
  );
  const selection = selectionIn(sample, dialect, reading);
  const [rows, body] = [sample, lines].map((list) =>
    list
      .filter(({ number }) => number >= (selection?.line ?? 0))
      .map((line) => ({ ...line, cells: select(cellsOf(line.text, dialect), selection) })),
  );
  const shape = shapeOf(rows, body, dialect, reading);
  const start = startOf(rows, shape, reading, name);
  if (start > MAX_PREAMBLE || start === rows.length)
    throw refusing('table', name)(
      'no-data',
      'no table of numbers or edges was found. Check that it is the right file.',
    );
  const heading = start > 0 ? rows[start - 1].cells.slice(shape.skipped) : [];
  if (start > 0)
    reading.note(`In ${name}, the data was taken to begin on line ${rows[start].number}.`);
  if (selection) reading.note(`In ${name}, the columns ${heading.join(', ')} were read.`);
  const declared = layoutDeclaredBy(heading);
  return { ...shape, encoding, firstLine: rows[start].number, declared, selection };
}
