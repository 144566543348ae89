/** Matrix Market files. The header is read here, and the entries by the kernels. */
import { InputError } from '../numerics/errors.js';
import { formatCount } from '../numerics/format.js';
import {
  native,
  type MatrixMarketFault,
  type MatrixMarketHeader,
} from '../numerics/linalg/native.js';
import { MAX_ENTRIES, MAX_ORDER, SparseMatrix } from '../numerics/linalg/sparse.js';
import { bytesOf } from './binary.js';
import { lengthOf, type Pieces } from './pieces.js';
import { lineAt } from './text.js';

const BANNER = /^\s*%+\s*MatrixMarket\b/i;
/** The banner is looked for within this many bytes. */
const BANNER_REACH = 4096;

const LAYOUTS = { coordinate: 'coordinate', array: 'array' } as const;
const FIELDS = {
  real: 'real',
  double: 'real',
  integer: 'real',
  'unsigned-integer': 'real',
  complex: 'complex',
  pattern: 'pattern',
} as const;
const SYMMETRIES = {
  general: 'general',
  symmetric: 'symmetric',
  'skew-symmetric': 'skew-symmetric',
  hermitian: 'hermitian',
} as const;

interface Line {
  readonly text: string;
  readonly start: number;
  readonly end: number;
}

type Refuse = (code: string, offset: number, message: string) => InputError;

/** Both encodings of a no-break space then count as a space. */
function decoded(bytes: Buffer): string {
  const text = bytes.toString('utf8');
  return text.includes('\uFFFD') ? bytes.toString('latin1') : text;
}

function* linesOf(text: Buffer): Generator<Line> {
  for (let end = 0; end < text.length; end++) {
    const start = end;
    while (end < text.length && text[end] !== 10 && text[end] !== 13) end++;
    yield {
      text: decoded(text.subarray(start, Math.min(end, start + BANNER_REACH))).trim(),
      start,
      end,
    };
  }
}

export function isMatrixMarket(text: Buffer): boolean {
  return [...linesOf(text.subarray(0, BANNER_REACH))].some((line) => BANNER.test(line.text));
}

function refusalsOf(pieces: Pieces, name: string): Refuse {
  return (code, offset, message) =>
    new InputError(
      `matrix-market/${code}`,
      `${name}, line ${formatCount(lineAt(pieces, offset))}: ${message}`,
    );
}

function openingOf(text: Buffer): { banner: Line; sizeLine: Line } | undefined {
  let banner: Line | undefined;
  for (const line of linesOf(text)) {
    if (!banner && BANNER.test(line.text)) banner = line;
    if (banner && !/^[\s,;]*$/.test(line.text) && !line.text.startsWith('%'))
      return { banner, sizeLine: line };
  }
  return undefined;
}

/** `pieces` have been through `narrowPieces`, and `name` stands for them in messages. */
export function readMatrixMarket(pieces: Pieces, name: string): SparseMatrix {
  const [text] = pieces;
  const refuse = refusalsOf(pieces, name);
  const opening = openingOf(text);
  if (!opening)
    throw refuse(
      'no-size',
      text.length,
      'the file ends before its size line. Check that it was copied whole.',
    );
  const { banner, sizeLine: line } = opening;
  const header = readHeader(banner, line, refuse);
  const parsed = native.parseMatrixMarket(
    withPlainPunctuation(pieces.with(0, text.subarray(line.end)), line),
    header,
  );
  if (!('fault' in parsed)) return new SparseMatrix(parsed);
  const concernsAll = line.end + parsed.offset === lengthOf(pieces);
  throw refuse(
    parsed.fault,
    concernsAll ? line.start : line.end + parsed.offset,
    explain(parsed, header),
  );
}

/**
 * Parses a file that begins with `head` as it is read, which saves the time and the memory for its
 * text. Nothing if its entries are in any way unusual: `readMatrixMarket` then deals with them.
 */
export function streamMatrixMarket(
  path: string,
  head: Buffer,
  size: number,
): SparseMatrix | undefined {
  const opening = openingOf(head);
  if (!opening || opening.sizeLine.end === head.length) return undefined;
  const { banner, sizeLine } = opening;
  const header = readHeader(banner, sizeLine, refusalsOf([head], path));
  const handle = native.parseMatrixMarketFile(path, sizeLine.end, size - sizeLine.end, header);
  return handle ? new SparseMatrix(handle) : undefined;
}

/** A spreadsheet leaves commas or semicolons between the fields, as the size line shows, or decimal commas. */
function withPlainPunctuation(body: Pieces, sizeLine: Line): Buffer[] {
  const [COMMA, SEMICOLON, SPACE, POINT] = Buffer.from(',; .');
  const comma = sizeLine.text.split('%')[0].includes(',') ? SPACE : POINT;
  return body.map((piece) =>
    piece.includes(COMMA) || piece.includes(SEMICOLON)
      ? bytesOf(piece.map((byte) => (byte === COMMA ? comma : byte === SEMICOLON ? SPACE : byte)))
      : piece,
  );
}

function readHeader(banner: Line, sizeLine: Line, refuse: Refuse): MatrixMarketHeader {
  const words = banner.text
    .replace(BANNER, '')
    .toLowerCase()
    .split(/[\s,;]+/)
    .filter(Boolean);
  const choose = <T>(position: number, choices: Record<string, T>): T => {
    const word = words.at(position) ?? '';
    if (Object.hasOwn(choices, word)) return choices[word];
    throw refuse(
      'banner',
      banner.start,
      `the banner has ${word ? `"${word}"` : 'nothing'} where one of ${Object.keys(choices).join(', ')} belongs. A whole banner is "%%MatrixMarket matrix coordinate real general".`,
    );
  };
  choose(0, { matrix: true });
  const [layout, field, symmetry] = [choose(1, LAYOUTS), choose(2, FIELDS), choose(3, SYMMETRIES)];
  if (layout === 'array' && field === 'pattern') {
    throw refuse(
      'banner',
      banner.start,
      'an array has values, so it cannot be a pattern. Correct the banner.',
    );
  }

  const sizes = sizeLine.text
    .split('%')[0]
    .split(/[\s,;]+/)
    .filter(Boolean)
    .map((word) => (/^\+?\d[\d.e+]*$/i.test(word) ? Number(word) : NaN));
  const names = layout === 'array' ? ['rows', 'columns'] : ['rows', 'columns', 'entries'];
  if (
    sizes.length !== names.length ||
    !sizes.every(Number.isInteger) ||
    sizes[0] === 0 ||
    sizes[1] === 0
  ) {
    throw refuse(
      'size',
      sizeLine.start,
      `"${sizeLine.text.slice(0, 60)}" is not a size line. Write ${names.length} whole numbers, for ${names.join(', ')}, and begin comments with %.`,
    );
  }
  const [rows, columns] = sizes;
  if (symmetry !== 'general' && rows !== columns) {
    throw refuse(
      'size',
      sizeLine.start,
      `a ${symmetry} matrix must be square, but this one is ${rows} × ${columns}. Correct the size line or the banner.`,
    );
  }
  const triangle = (rows * (rows + (symmetry === 'skew-symmetric' ? -1 : 1))) / 2;
  const entries = sizes.at(2) ?? (symmetry === 'general' ? rows * columns : triangle);
  if (Math.max(rows, columns) > MAX_ORDER || entries > MAX_ENTRIES) {
    throw refuse(
      'too-large',
      sizeLine.start,
      `the matrix is beyond the limits of ${formatCount(MAX_ORDER)} rows or columns and ${formatCount(MAX_ENTRIES)} entries. Check the size line.`,
    );
  }
  return { rows, columns, entries, layout, field, symmetry };
}

function explain({ fault, detail }: MatrixMarketFault, header: MatrixMarketHeader): string {
  const values = { pattern: [], real: ['a value'], complex: ['a real part', 'an imaginary part'] }[
    header.field
  ];
  const fields = [...(header.layout === 'array' ? [] : ['a row', 'a column']), ...values];
  const layout = `By the banner, each entry has ${fields.join(', ')}, separated by spaces. Correct the line or the banner.`;
  const rangeRemedy = detail === '0' ? 'Indices start at 1.' : 'Check the size line.';
  switch (fault) {
    case 'bad-index':
      return `"${detail}" is not an index. ${layout}`;
    case 'row-range':
      return `row ${detail} is outside 1..${header.rows}. ${rangeRemedy}`;
    case 'column-range':
      return `column ${detail} is outside 1..${header.columns}. ${rangeRemedy}`;
    case 'bad-number':
      return `"${detail}" is not a number. Write it as in -1.5e-3.`;
    case 'not-finite':
      return `the entry "${detail}" is not a finite number. Replace it, or remove the entry.`;
    case 'missing-field':
      return `the line ends too soon. ${layout}`;
    case 'extra-field':
      return `"${detail}" follows a complete entry. ${layout}`;
    case 'bad-diagonal':
      return `the diagonal of a ${header.symmetry} matrix must be ${header.symmetry === 'hermitian' ? 'real' : 'zero'}. Correct the entry, or declare the matrix general.`;
    case 'wrong-count':
      return `the size line promises ${formatCount(header.entries)} entries, but the file has ${formatCount(Number(detail))}. Check that it was copied whole, or correct the size line.`;
    case 'both-triangles':
      return `the matrix is declared ${header.symmetry}, but lists both ${detail} and its mirror image. Keep one triangle, or declare the matrix general.`;
  }
}
