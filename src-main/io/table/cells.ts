/** Reads the body of a table into columns of numbers. */
import { formatCount } from '../../numerics/format.js';
import { native } from '../../numerics/linalg/native.js';
import { Vector } from '../../numerics/linalg/vector.js';
import { isUndefinedNumber, parseComplex, parseReal } from '../number-text.js';
import { MAX_PIECE_BYTES, type Pieces } from '../pieces.js';
import { refusing, type Refuse } from '../reading.js';
import { blocksOf, linesOf, startOfLine } from '../text.js';
import { cellsOf, dataOf, withPoint } from './dialect.js';
import { select } from './headers.js';
import type { Survey } from './survey.js';

/** A Map holds no more. */
const MAX_NAMES = 2 ** 24;
const MAX_NAME_LENGTH = 256;

const MAX_CELLS = MAX_PIECE_BYTES / 8;

/** The kernels read a body of nothing but real numbers, and leave anything else alone. */
function plainCells(pieces: Pieces, survey: Survey): Float64Array | null {
  const { separator, hasDecimalComma, width, skipped, hasNames, firstLine } = survey;
  if (hasNames || skipped > 0 || survey.selection) return null;
  const body = pieces.with(0, pieces[0].subarray(startOfLine(pieces[0], firstLine)));
  return native.parsePlainTable(body, separator?.charCodeAt(0), hasDecimalComma, width, MAX_CELLS);
}

export class Table {
  rows = 0;
  readonly width: number;
  /** Where there are names, their cells hold positions in this list. */
  readonly names = new Map<string, number>();
  private re: Float64Array = new Float64Array(1024);
  private im: Float64Array | undefined;
  private length = 0;
  private line = 0;

  constructor(
    private readonly pieces: Pieces,
    readonly survey: Survey,
    readonly name: string,
    private readonly keepsUndefined = false,
  ) {
    this.width = survey.width - survey.skipped;
    const plain = plainCells(pieces, survey);
    if (plain) {
      this.re = plain;
      this.length = plain.length;
      this.rows = plain.length / this.width;
    } else this.readLines();
  }

  /** Row by row, from row `first` on. */
  values(first = 0): Vector {
    const [re, im] = [this.re, this.im].map(
      (part) => part && new Vector(part.subarray(first * this.width, this.length)),
    );
    return re && im ? Vector.fromParts(re, im) : (re ?? Vector.zeros(0));
  }

  at(row: number, column: number): number {
    return this.im?.[row * this.width + column] ? NaN : this.re[row * this.width + column];
  }

  column(index: number): Vector {
    const pick = (part: Float64Array): Vector =>
      new Vector(new Float64Array(this.rows).map((_, row) => part[row * this.width + index]));
    return this.im ? Vector.fromParts(pick(this.re), pick(this.im)).narrowed() : pick(this.re);
  }

  /** For errors about a row of the data, counted from 0. */
  refuseAt(row: number): Refuse {
    let left = row;
    for (const { text, number } of linesOf(this.pieces, this.survey.encoding)) {
      this.line = number;
      if (number >= this.survey.firstLine && dataOf(text) !== '' && left-- === 0) break;
    }
    return this.refuse;
  }

  private get refuse(): Refuse {
    return refusing('table', `${this.name}, line ${formatCount(this.line)}`);
  }

  private readLines(): void {
    const { pieces, survey } = this;
    for (const block of blocksOf(pieces, survey.encoding)) {
      for (const text of block) {
        const data = ++this.line < survey.firstLine ? '' : dataOf(text);
        if (data !== '') this.addRow(select(cellsOf(data, survey), survey.selection));
      }
    }
  }

  private addRow(cells: readonly string[]): void {
    const { width, skipped, hasNames } = this.survey;
    if (cells.length !== width) {
      const remedy =
        this.rows === 0
          ? 'If it is no data, set "header" to true.'
          : 'Give every row the same number of cells, and begin comments with #.';
      throw this.refuse(
        'ragged',
        `this line has ${cells.length} cell${cells.length === 1 ? '' : 's'}, where the others have ${width}. ${remedy}`,
      );
    }
    if (this.length + width > this.re.length) this.grow(width);
    for (let k = skipped; k < width; k++) {
      this.re[this.length] =
        hasNames && k < skipped + 2
          ? this.positionOf(cells[k].normalize())
          : this.numberIn(cells[k], k);
      this.length++;
    }
    this.rows++;
  }

  private grow(width: number): void {
    const room = Math.min(MAX_CELLS, 2 * this.re.length + width);
    if (this.length + width > room)
      throw this.refuse(
        'too-large',
        `a table has at most ${formatCount(room)} cells. Save the matrix as Matrix Market.`,
      );
    const grown = (part: Float64Array): Float64Array => {
      const larger = new Float64Array(room);
      larger.set(part);
      return larger;
    };
    [this.re, this.im] = [grown(this.re), this.im && grown(this.im)];
  }

  private positionOf(name: string): number {
    const known = this.names.get(name);
    if (known !== undefined) return known;
    if (name === '')
      throw this.refuse('empty-cell', 'a node has no name. Give both ends of the edge.');
    if (name.length > MAX_NAME_LENGTH || this.names.size === MAX_NAMES - 1)
      throw this.refuse(
        'bad-name',
        `a graph has at most ${formatCount(MAX_NAMES - 1)} named nodes, and a name has at most ${MAX_NAME_LENGTH} characters. Check the line, or number the nodes.`,
      );
    return this.names.set(name, this.names.size).size - 1;
  }

  private numberIn(cell: string, column: number): number {
    const text = withPoint(cell, this.survey);
    const real = parseReal(text);
    if (Number.isFinite(real)) return real;
    const [re, im] = parseComplex(text) ?? [NaN, NaN];
    if (Number.isFinite(re) && Number.isFinite(im)) {
      if (im !== 0) (this.im ??= new Float64Array(this.re.length))[this.length] = im;
      return re;
    }
    if (this.keepsUndefined && (cell === '' || isUndefinedNumber(cell))) return NaN;
    const place = `cell ${(this.survey.selection?.columns[column] ?? column) + 1}`;
    if (cell === '') throw this.refuse('empty-cell', `${place} is empty. Write 0 for a zero.`);
    if (isUndefinedNumber(cell) || !Number.isNaN(re))
      throw this.refuse('not-finite', `"${cell}" in ${place} is not a finite number. Replace it.`);
    const hint =
      column < 2 && this.width <= 3 ? ' If it names a node, set "layout" to "edges".' : '';
    throw this.refuse(
      'bad-number',
      `"${cell.slice(0, 40)}" in ${place} is not a number. Write it as in -1.5e-3 or 1+2i, without brackets or marks for thousands.${hint}`,
    );
  }
}
