/** The bytes of a file in memory. One that is too long for a buffer comes in pieces, cut at line ends. */
import { closeSync, openSync, readSync, statSync } from 'node:fs';
import { totalmem } from 'node:os';
import { formatBytes } from '../numerics/format.js';
import { readBytes, withFile } from './files.js';
import { refusing } from './reading.js';

export type Pieces = readonly Buffer[];

/** Electron ends a process that asks for a longer buffer. */
export const MAX_PIECE_BYTES = 2 ** 31 - 2 ** 20;
const PIECE_BYTES = 2 ** 28;
const HEAD_BYTES = 2 ** 16;
export const STREAM_BYTES = 2 ** 20;

/** The most that a file may have or unpack to. Its matrix needs memory beside it. */
export function unpackingLimit(): number {
  return Math.min(totalmem(), process.constrainedMemory() || Infinity) / 2;
}

export function lengthOf(pieces: Pieces): number {
  return pieces.reduce((sum, { length }) => sum + length, 0);
}

export function checkLength(bytes: number, name: string): void {
  if (bytes <= unpackingLimit()) return;
  throw refusing('file', name)(
    'too-large',
    `it holds more than ${formatBytes(unpackingLimit())}, which is half of this machine's memory. Save it in a binary format or as a symmetric matrix, or use a larger machine.`,
  );
}

/** 0 if no line ends in it. */
function afterLastLine(bytes: Buffer): number {
  return 1 + bytes.lastIndexOf(bytes.includes(10) ? 10 : 13);
}

/** Joins chunks into one buffer if they fit, and otherwise into pieces of whole lines. */
export function intoPieces(
  chunks: Buffer[],
  whole = MAX_PIECE_BYTES,
  pieceBytes = PIECE_BYTES,
): Pieces {
  if (lengthOf(chunks) <= whole) return chunks.length === 1 ? chunks : [Buffer.concat(chunks)];
  const pieces: Buffer[] = [];
  let [held, length]: [Buffer[], number] = [[], 0];
  // Taking the chunks out of the list frees each as soon as it is copied.
  for (let chunk = chunks.reverse().pop(); chunk; chunk = chunks.pop()) {
    const isFull = (length += chunk.length) >= pieceBytes;
    const lineEnd = isFull ? afterLastLine(chunk) : 0;
    const cut = lineEnd === 0 && length >= 2 * pieceBytes ? chunk.length : lineEnd;
    if (cut > 0) pieces.push(Buffer.concat([...held, chunk.subarray(0, cut)]));
    if (cut > 0) [held, length] = [[], chunk.length - cut];
    held.push(chunk.subarray(cut));
  }
  return [...pieces, Buffer.concat(held)];
}

export async function collect(stream: AsyncIterable<unknown>, name: string): Promise<Pieces> {
  const chunks: Buffer[] = [];
  let length = 0;
  for await (const chunk of stream as AsyncIterable<Buffer>) {
    checkLength((length += chunk.length), name);
    chunks.push(chunk);
  }
  return intoPieces(chunks);
}

/** Reads straight into the pieces. What follows the last line end of one is read again with the next. */
export function readInPieces(path: string, pieceBytes = PIECE_BYTES): Pieces {
  const file = openSync(path, 'r');
  try {
    const pieces: Buffer[] = [];
    for (let position = 0; ; position += pieces[pieces.length - 1].length) {
      const room = Buffer.allocUnsafeSlow(pieceBytes);
      const piece = room.subarray(0, readSync(file, room, 0, pieceBytes, position));
      if (piece.length === 0) return pieces;
      pieces.push(piece.subarray(0, afterLastLine(piece) || piece.length));
    }
  } finally {
    closeSync(file);
  }
}

export function readPieces(path: string): Pieces {
  const { size } = withFile('read', path, () => statSync(path));
  checkLength(size, path);
  return size <= MAX_PIECE_BYTES
    ? [readBytes(path)]
    : withFile('read', path, () => readInPieces(path));
}

/** The first bytes of a long file. Nothing for a short one, or for a pipe, which can be read only once. */
export function peekAtLongFile(path: string): { head: Buffer; size: number } | undefined {
  return withFile('read', path, () => {
    const stats = statSync(path);
    if (!stats.isFile() || stats.size <= STREAM_BYTES) return undefined;
    checkLength(stats.size, path);
    const [file, head] = [openSync(path, 'r'), Buffer.alloc(HEAD_BYTES)];
    try {
      return { head: head.subarray(0, readSync(file, head)), size: stats.size };
    } finally {
      closeSync(file);
    }
  });
}
