import { isUtf8 } from 'node:buffer';
import { parse, printParseErrorCode, type ParseError } from 'jsonc-parser';
import { InputError } from '../numerics/errors.js';
import { readBytes } from './files.js';
import { lineAt, narrowText } from './text.js';

export function readJson(path: string): unknown {
  return parseJson(readBytes(path), path);
}

/** `path` names the source in messages. */
export function parseJson(source: Buffer, path: string): unknown {
  const bytes = narrowText(source);
  if (!isUtf8(bytes)) {
    const line = lineAt([bytes], Buffer.byteLength(bytes.toString().split('\ufffd')[0]));
    throw new InputError(
      'json/encoding',
      `${path}, line ${line}: the text is not in UTF-8 or UTF-16. Save it as UTF-8; a matrix file is named inside an experiment, not run itself.`,
    );
  }
  const text = bytes.toString();
  try {
    return JSON.parse(text);
  } catch {
    throw new InputError(
      'json/syntax',
      `${path}${describeSyntaxError(text)}. An experiment is a JSON object; check its quotes, commas and brackets.`,
    );
  }
}

/** `JSON.parse` does not say where it failed. */
function describeSyntaxError(text: string): string {
  const errors: ParseError[] = [];
  try {
    parse(text, errors, { disallowComments: true });
  } catch {
    return ': it is nested too deeply';
  }
  const first = errors.at(0);
  if (!first) return ': it is not JSON';
  const lines = text.slice(0, first.offset).split(/\r\n|\r|\n/);
  const reason = printParseErrorCode(first.error)
    .replace(/(?<=[a-z])(?=[A-Z])/g, ' ')
    .toLowerCase();
  return `, line ${lines.length}, column ${lines[lines.length - 1].length + 1}: ${reason}`;
}
