/** Harwell-Boeing and Rutherford-Boeing files: compressed columns in Fortran's fixed fields. */
import { formatCount } from '../numerics/format.js';
import type { SparseMatrix } from '../numerics/linalg/sparse.js';
import { Vector } from '../numerics/linalg/vector.js';
import { checkSize, expandPointers, fromTriplets, type Shape } from './assemble.js';
import { parseReal } from './number-text.js';
import { lengthOf, type Pieces } from './pieces.js';
import { refusing, type Refuse } from './reading.js';
import { linesOf, type Line } from './text.js';

const TYPE_LINE = /^\s*([rcpiq])([suhzr])([ae])\s+(\d+)\s+(\d+)\s+(\d+)/i;
const FORMAT = /^\(?(?:([-+]?\d+)p,?)?(\d*)\(?(?:([-+]?\d+)p,?)?(i|e[sn]?|[dfg])(\d+)(?:\.(\d+))?/i;
const HEADER_REACH = 4096;

interface Format {
  readonly perLine: number;
  readonly width: number;
  /** The power of ten of a field that has no exponent, and of one that has no decimal point either. */
  readonly scale: number;
  readonly decimals: number;
}

export function isHarwellBoeing([text]: Pieces): boolean {
  const lines = text
    .toString('latin1', 0, HEADER_REACH)
    .split(/[\r\n]+/)
    .filter((line) => line.trim() !== '');
  return lines.some((line, k) => TYPE_LINE.test(line) && /^\s*\(/.test(lines.at(k + 1) ?? ''));
}

function formatsOf(line: string): Format[] {
  return (line.replaceAll(' ', '').match(/\((?:[^()]|\([^()]*\))*\)/g) ?? []).flatMap((text) => {
    const [, before, repeat, after, letter, width, decimals = 0] = (FORMAT.exec(text) ?? []) as (
      string | undefined
    )[];
    const scale = Number(before ?? after ?? 0);
    return Number(width) > 0
      ? [
          {
            perLine: Number(repeat) || 1,
            width: Number(width),
            scale,
            decimals: letter?.toLowerCase() === 'f' ? Number(decimals) : 0,
          },
        ]
      : [];
  });
}

class Cards {
  private readonly lines: Generator<Line, void>;
  private line: Line = { text: '', number: 1 };

  constructor(
    pieces: Pieces,
    private readonly name: string,
  ) {
    this.lines = linesOf(pieces);
  }

  /** About the line last read. */
  readonly refuse: Refuse = (code, message) =>
    refusing('harwell-boeing', `${this.name}, line ${formatCount(this.line.number)}`)(
      code,
      message,
    );

  /** The next line that is not blank. */
  next(what: string): string {
    for (let step = this.lines.next(); !step.done; step = this.lines.next()) {
      this.line = step.value;
      if (this.line.text.trim() !== '') return this.line.text;
    }
    throw this.refuse(
      'truncated',
      `the file ends within its ${what}. Check that it was copied whole.`,
    );
  }

  numbers(
    count: number,
    { perLine, width, scale, decimals }: Format,
    what: string,
    most = Infinity,
  ): Float64Array {
    const numbers = new Float64Array(count);
    for (let done = 0; done < count;) {
      const [text, wanted] = [this.next(what), Math.min(perLine, count - done)];
      // Some writers, SciPy among them, do not keep to the widths that they declare.
      const words = text.trim().split(/\s+/);
      for (let k = 0; k < wanted; k++) {
        const field =
          words.length === wanted
            ? words[k]
            : text.slice(k * width, (k + 1) * width).replaceAll(' ', '');
        const value = parseReal(field.replace(',', '.'));
        if (!Number.isFinite(value))
          throw this.refuse(
            'bad-number',
            `field ${k + 1} of the ${what} is ${field ? `"${field}"` : 'missing'}, where a finite number belongs. Check the line against the formats and counts in the header.`,
          );
        if (most < Infinity && !(value >= 1 && value <= most && Number.isInteger(value)))
          throw this.refuse(
            'index-range',
            `${field} among the ${what} is outside 1..${most}. Check the sizes in the header.`,
          );
        const power =
          (scale !== 0 || decimals !== 0) && !/\d[edq+-]|\.[edq+-]/i.test(field)
            ? scale + (/[.,]/.test(field) ? 0 : decimals)
            : 0;
        numbers[done++] = power === 0 ? value : Number(`${field.replace(',', '.')}e${-power}`);
      }
    }
    return numbers;
  }
}

/** Only one triangle is stored. `signs` are those of the real and imaginary part in the other. */
function mirrored(
  shape: Shape,
  [rows, columns]: ArrayLike<number>[],
  values: Vector,
  signs: readonly number[],
  refuse: Refuse,
): SparseMatrix {
  const [count, width] = [values.length, values.complex ? 2 : 1];
  const [allRows, allColumns] = [rows, columns].map((list) => {
    const doubled = new Uint32Array(2 * count);
    doubled.set(list);
    return doubled;
  });
  const all = values.padded(2 * count);
  const sides = new Set<boolean>();
  let length = count;
  for (let k = 0; k < count; k++) {
    if (rows[k] === columns[k]) continue;
    sides.add(rows[k] > columns[k]);
    for (let part = 0; part < width; part++)
      all.data[width * length + part] = signs[part] * values.data[width * k + part];
    allRows[length] = columns[k];
    allColumns[length++] = rows[k];
  }
  if (shape[0] !== shape[1] || sides.size > 1)
    throw refuse(
      'both-triangles',
      'by its type the matrix is square and only one triangle is stored, but that is not so. Make the second letter of the type U.',
    );
  return fromTriplets(
    shape,
    allRows.subarray(0, length),
    allColumns.subarray(0, length),
    all.view(0, length),
    refuse,
  );
}

const MIRROR_SIGNS = new Map([
  ['s', [1, 1]],
  ['h', [1, -1]],
  ['z', [-1, -1]],
]);

export function readHarwellBoeing(pieces: Pieces, name: string): SparseMatrix {
  const cards = new Cards(pieces, name);
  const { refuse } = cards;
  let [counts, line] = ['', cards.next('header')];
  while (!TYPE_LINE.test(line)) [counts, line] = [line, cards.next('header')];
  const [, field, symmetry, storage, ...sizes] = TYPE_LINE.exec(line.toLowerCase()) ?? [];
  const [rows, columns, entries] = sizes.map(Number);
  if (storage === 'e')
    throw refuse(
      'elemental',
      'the matrix is a list of finite elements. Assemble it, and save the sum.',
    );
  checkSize([rows, columns], entries, refuse);
  if (columns + entries > lengthOf(pieces))
    throw refuse(
      'truncated',
      `the header promises ${formatCount(entries)} entries, for which the file is too short. Check that it was copied whole.`,
    );

  const [formats, isPattern] = [formatsOf(cards.next('header')), field === 'p' || field === 'q'];
  if (formats.length < (isPattern ? 2 : 3))
    throw refuse(
      'format',
      'these are not the Fortran formats of the pointers, indices and values. Write them as in (10I8) (10I8) (4E20.12).',
    );
  const hasRightSides = Number(counts.trim().split(/\s+/).at(4)) > 0;
  if (hasRightSides) cards.next('header');
  const pointers = cards
    .numbers(columns + 1, formats[0], 'column pointers', entries + 1)
    .map((pointer) => pointer - 1);
  const lines = expandPointers(
    pointers[columns] === entries ? pointers : [],
    columns,
    entries,
    refuse,
  );
  const indices = cards.numbers(entries, formats[1], 'row indices', rows).map((index) => index - 1);
  const values = isPattern
    ? Vector.ones(entries)
    : new Vector(
        cards.numbers((field === 'c' ? 2 : 1) * entries, formats[2], 'values'),
        field === 'c',
      );
  const signs = MIRROR_SIGNS.get(symmetry);
  return signs
    ? mirrored([rows, columns], [indices, lines], values, signs, refuse)
    : fromTriplets([rows, columns], indices, lines, values, refuse);
}
