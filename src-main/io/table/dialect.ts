/** How the lines of a table are cut into cells, found from a sample of them. */
import Papa from 'papaparse';
import { isUndefinedNumber, parseComplex } from '../number-text.js';
import { Ambiguity, type Reading } from '../reading.js';

export interface Dialect {
  /** Nothing stands for any run of blanks. */
  readonly separator?: string;
  readonly hasDecimalComma: boolean;
}

const COMMENT = /^\s*"?(?:#|%|\/\/|```)|^sep=.$/;
const FIRST_WORD = /[^\s",;|]+/;
const TRAILING_COMMENT = /\s[#%](?:\s[^"]*)?$/;
const ONE_DECIMAL = /^[-+]?\d+(,\d+)?(e[-+]?\d+)?$/i;
const MAYBE_THOUSANDS = /^[-+]?[1-9]\d{0,2},\d{3}$/;

/** The line without comments, and with NetworkX's attributes as a weight. Empty if no data is left. */
export function dataOf(line: string): string {
  if (line.charCodeAt(0) < 48 || line.charCodeAt(0) > 57) {
    if (/^[\s,;"\p{Cc}]*$/u.test(line)) return '';
    if (COMMENT.test(line) && !isUndefinedNumber(FIRST_WORD.exec(line)?.[0] ?? '')) return '';
  }
  const bare = line.includes('#') || line.includes('%') ? line.replace(TRAILING_COMMENT, '') : line;
  return bare.endsWith('}')
    ? bare.replace(/\{\}$/, '1').replace(/\{'weight': ([^,}]*)\}$/, '$1')
    : bare;
}

/** Empty cells at the end of the line are dropped. */
export function cellsOf(line: string, { separator }: Dialect): string[] {
  let cells: string[];
  if (line.includes('"')) {
    const text = separator ? line.replace(/([,;|])\s+"/g, '$1"') : line.trim();
    cells =
      Papa.parse<string[]>(text, { delimiter: separator ?? ' ', newline: '\n' }).data.at(0) ?? [];
    if (!separator) return cells.filter(Boolean);
  } else if (separator) cells = line.split(separator);
  else return line.trim().split(/\s+/);
  for (let k = 0; k < cells.length; k++) cells[k] = cells[k].trim();
  while (cells.at(-1) === '') cells.pop();
  return cells;
}

export function withPoint(cell: string, { hasDecimalComma }: Dialect): string {
  return hasDecimalComma ? cell.replaceAll(',', '.') : cell;
}

export function isNumeric(cell: string, dialect: Dialect): boolean {
  return isUndefinedNumber(cell) || parseComplex(withPoint(cell, dialect)) !== undefined;
}

/** One column with decimal commas looks just like two columns of whole numbers. */
function isOneColumn(
  lines: readonly string[],
  { decimal, role, layout, keepsUndefined: isTable }: Reading,
  name: string,
): boolean {
  if (decimal === 'point' || !lines.every((line) => ONE_DECIMAL.test(line.trim()))) return false;
  if (decimal === 'comma' || !lines.every((line) => line.includes(','))) return true;
  const isShapeKnown = role !== 'any' && !isTable;
  if (isShapeKnown || layout === 'edges') return role === 'vector' && lines.length > 1;
  throw new Ambiguity(`In ${name}, "${lines[0].trim()}" may be one number or two.`, 'decimal', [
    { value: 'point', label: 'commas separate the columns' },
    { value: 'comma', label: 'one column, with decimal commas' },
  ]);
}

function separatorOf(lines: readonly string[], reading: Reading, name: string): string | undefined {
  const unquoted = lines.map((line) => line.replace(/"[^"]*"/g, 'x').trim());
  const isCommon = (pattern: RegExp): boolean =>
    unquoted.filter((line) => pattern.test(line)).length >= lines.length / 2;
  const isSpaced = (separator: string): boolean =>
    unquoted.some((line) =>
      line
        .split(separator)
        .some((cell) => /^[-+(]?[\d.,][\d.,e+-]*[ij)]*\s+[-+(]?[\d.]/i.test(cell.trim())),
    );
  if (isCommon(/;./)) return ';';
  if (isCommon(/\|/)) return '|';
  if (isCommon(/\t/))
    return isSpaced('\t') || isCommon(/\t\t/) ? undefined : isCommon(/,\t/) ? ',' : '\t';
  if (isCommon(/;$/)) return isSpaced(';') ? undefined : ';';
  if (!unquoted.some((line) => line.includes(','))) return undefined;
  return reading.decimal === 'comma' || isSpaced(',') || isOneColumn(unquoted, reading, name)
    ? undefined
    : ',';
}

/** `lines` come from the body of the table, below any title. */
export function dialectOf(lines: readonly string[], reading: Reading, name: string): Dialect {
  const separator = separatorOf(lines, reading, name);
  const cells = lines.flatMap((line) => cellsOf(line, { separator, hasDecimalComma: false }));
  const numbers = cells.filter((cell) => isNumeric(cell, { hasDecimalComma: true }));
  const withComma = numbers.filter((cell) => cell.includes(','));
  if (reading.decimal) return { separator, hasDecimalComma: reading.decimal === 'comma' };
  if (
    withComma.length > 0 &&
    separator !== ';' &&
    withComma.every((cell) => MAYBE_THOUSANDS.test(cell))
  ) {
    throw new Ambiguity(
      `In ${name}, the comma of "${withComma[0]}" may mark decimals or thousands. If it marks thousands, save the numbers without it.`,
      'decimal',
      [{ value: 'comma', label: 'it marks decimals' }],
    );
  }
  const hasPoints = numbers.some((cell) => cell.includes('.'));
  return { separator, hasDecimalComma: withComma.length > 0 || (separator !== ',' && !hasPoints) };
}
