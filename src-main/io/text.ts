/** Text as editors and shells on any system save it. */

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

/** The number of the line that holds `offset`. Lines may end in LF, CRLF or CR. */
export function lineAt(text: Uint8Array, offset: number): number {
  const [LF, CR] = [10, 13];
  let line = 1;
  for (let i = 0; i < offset; i++) {
    if (text[i] === LF || (text[i] === CR && text[i + 1] !== LF)) line++;
  }
  return line;
}
