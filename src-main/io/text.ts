/** Text as editors and shells on any system save it. */
import { intoPieces, STREAM_BYTES, type Pieces } from './pieces.js';

const [LF, CR] = [10, 13];
const BLOCK_BYTES = 2 ** 18;
const MAX_LINE_BYTES = 2 ** 28;

function wideEncoding([first, second, third, fourth]: Uint8Array):
  'utf-16le' | 'utf-16be' | undefined {
  if (
    (first === 0xff && second === 0xfe) ||
    (first > 0 && second === 0 && third > 0 && fourth === 0)
  )
    return 'utf-16le';
  if (
    (first === 0xfe && second === 0xff) ||
    (first === 0 && second > 0 && third === 0 && fourth > 0)
  )
    return 'utf-16be';
  return undefined;
}

/** The same text with one byte for each ASCII character, and without a byte-order mark. */
export function narrowText(bytes: Buffer): Buffer {
  const wide = wideEncoding(bytes);
  if (wide) return Buffer.from(new TextDecoder(wide).decode(bytes));
  return bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf ? bytes.subarray(3) : bytes;
}

/** The same for text in pieces. Only UTF-16 is copied. */
export function narrowPieces(pieces: Pieces): Pieces {
  const wide = wideEncoding(pieces[0]);
  if (!wide) return pieces.with(0, narrowText(pieces[0]));
  const decoder = new TextDecoder(wide);
  const chunks = pieces.flatMap((piece) =>
    Array.from({ length: Math.ceil(piece.length / STREAM_BYTES) }, (_, k) =>
      Buffer.from(
        decoder.decode(piece.subarray(k * STREAM_BYTES, (k + 1) * STREAM_BYTES), { stream: true }),
      ),
    ),
  );
  return intoPieces(chunks);
}

/** Lines may end in LF, CRLF or CR. */
function endsLine(text: Buffer, offset: number): boolean {
  return text[offset] === LF || (text[offset] === CR && text[offset + 1] !== LF);
}

export function startOfLine(text: Buffer, number: number): number {
  let offset = 0;
  for (let line = 1; line < number && offset < text.length; offset++)
    if (endsLine(text, offset)) line++;
  return offset;
}

/** The number of the line that holds `offset`. */
export function lineAt(pieces: Pieces, offset: number): number {
  let [line, left] = [1, offset];
  for (const text of pieces) {
    for (let i = 0; i < Math.min(left, text.length); i++) {
      if (endsLine(text, i)) line++;
    }
    left -= text.length;
  }
  return line;
}

/** Successive runs of whole lines, each short enough to be a string. */
export function* blocksOf(pieces: Pieces, encoding: string): Generator<string[]> {
  const decoder = new TextDecoder(encoding);
  for (const text of pieces) {
    for (let start = 0; start < text.length;) {
      let end = Math.min(text.length, start + BLOCK_BYTES);
      const limit = Math.min(text.length, end + MAX_LINE_BYTES);
      while (end < limit && !endsLine(text, end - 1)) end++;
      const lines = decoder.decode(text.subarray(start, end), { stream: true }).split(/\r\n|\n|\r/);
      yield lines.at(-1) === '' ? lines.slice(0, -1) : lines;
      start = end;
    }
  }
}

export interface Line {
  readonly text: string;
  /** From 1. */
  readonly number: number;
}

export function* linesOf(pieces: Pieces, encoding = 'latin1'): Generator<Line, void> {
  let number = 0;
  for (const block of blocksOf(pieces, encoding))
    for (const text of block) yield { text, number: ++number };
}
