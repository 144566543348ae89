import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { readMatrixMarket } from '../../src-main/io/matrix-market.js';
import { encodeNpy, readNpy } from '../../src-main/io/npy.js';
import { intoPieces, readInPieces } from '../../src-main/io/pieces.js';
import { InputError } from '../../src-main/numerics/errors.js';
import { entriesByRow, readFile, rowsIn } from '../support/reading.js';
import { refusalOf, scratchFolder } from '../support/running.js';

const fixture = (name) => fileURLToPath(new URL(`../fixtures/${name}`, import.meta.url));
const text = (lines) => `%%MatrixMarket matrix ${lines.replaceAll(' / ', '\n')}\n`;

describe('Matrix Market as found in practice', () => {
  test.each(['utf8', 'latin1'])('no-break spaces in a banner, as %s', async (encoding) => {
    const banner = '%%MatrixMarket matrix array real general'.replaceAll(' ', '\u00a0');
    expect(await rowsIn(Buffer.from(`${banner}\n2\u00a01\n3\n4\n`, encoding))).toEqual([[3], [4]]);
  });

  test('a banner with one percent sign', async () => {
    expect(await rowsIn(text('coordinate pattern symmetric / 3 3 2 / 2 1 / 3 2').slice(1))).toEqual(
      [
        [0, 1, 0],
        [1, 0, 1],
        [0, 1, 0],
      ],
    );
  });

  test.each([
    [
      'coordinate real skew-symmetric / 2 2 1 / 2 1 5',
      [
        [0, -5],
        [5, 0],
      ],
    ],
    [
      'coordinate complex hermitian / 2 2 1 / 2 1 1 2',
      [
        [0, [1, -2]],
        [[1, 2], 0],
      ],
    ],
    [
      'array real general / 2 2 / 1 / 2 / 3 / 4',
      [
        [1, 3],
        [2, 4],
      ],
    ],
    ['coordinate real general / 1 1 1 / 1 1 1.5D+02', [[150]]],
    [
      'array real symmetric / 2 2 / 1 / 2 / 3',
      [
        [1, 2],
        [2, 3],
      ],
    ],
    [
      'array real skew-symmetric / 3 3 / 1 / 2 / 3',
      [
        [0, -1, -2],
        [1, 0, -3],
        [2, 3, 0],
      ],
    ],
    [
      'array complex general / 1 2 / 1 2 / 3 4',
      [
        [
          [1, 2],
          [3, 4],
        ],
      ],
    ],
    [
      'coordinate complex symmetric / 2 2 1 / 1 2 1 2',
      [
        [0, [1, 2]],
        [[1, 2], 0],
      ],
    ],
    [
      'Coordinate Integer General / % note /  / 2 2 3 / 1 1 2 /  / 1 1 +3 % twice / 2.0e0\t1\t7',
      [
        [5, 0],
        [7, 0],
      ],
    ],
    [
      'coordinate real general / 2 2 0',
      [
        [0, 0],
        [0, 0],
      ],
    ],
  ])('%s', async (lines, rows) => {
    expect(await rowsIn(text(lines))).toEqual(rows);
  });

  const sample = text('coordinate real general / % Müller / 2 2 2 / 1 2 0.5 / 2 1 -3');
  test.each([
    ['CRLF', sample.replaceAll('\n', '\r\n')],
    ['CR', sample.replaceAll('\n', '\r')],
    ['no final line end', sample.trimEnd()],
    ['a byte-order mark', `\ufeff${sample}`],
    ['a code page', Buffer.from(sample, 'latin1')],
    ['UTF-16', Buffer.from(`\ufeff${sample}`, 'utf16le')],
    ['big-endian UTF-16 without a mark', Buffer.from(sample, 'utf16le').swap16()],
    ['blank lines and a title above', `My matrix\n\n${sample}`],
    ['semicolons and decimal commas', sample.replace(/(?<=\d) /g, ';').replace('.', ',')],
    ['commas', sample.replace(/(?<=\d) /g, ',')],
    ['gzip', gzipSync(sample)],
  ])('with %s', async (_, content) => {
    expect(await rowsIn(content)).toEqual([
      [0, 0.5],
      [-3, 0],
    ]);
  });

  test.each([
    [
      'coordinate real general / 2 2 2 / 1 1 1 / 3 1 1',
      'row-range',
      /line 4: row 3 is outside 1\.\.2/,
    ],
    ['coordinate real general / 2 2 1 / 1 0 1', 'column-range', /line 3.*start at 1/],
    [
      'coordinate real general / 2 2 3 / 1 1 1',
      'wrong-count',
      /promises 3 entries, but the file has 1/,
    ],
    ['coordinate real general / 2 2 1 / 1 1 1 / 2 2 1', 'wrong-count', /has 2/],
    ['coordinate real general / 1 1 1 / 1 1 1x5', 'bad-number', /"1x5"/],
    ['coordinate real general / 1 1 1 / 1 1 NaN', 'not-finite', /line 3/],
    ['coordinate real general / 1 1 1 / 1 1 1e999', 'not-finite', /line 3/],
    ['coordinate real general / 1 1 1 / 1 1 1 2', 'extra-field', /"2"/],
    ['coordinate complex general / 1 1 1 / 1 1 1', 'missing-field', /imaginary part/],
    ['coordinate real symmetric / 2 2 2 / 1 2 1 / 2 1 1', 'both-triangles', /\(2, 1\)/],
    ['coordinate real skew-symmetric / 1 1 1 / 1 1 1', 'bad-diagonal', /zero/],
    ['coordinate real symmetric / 2 3 0', 'size', /square/],
    ['coordinate real general / 2 2', 'size', /line 2/],
    ['coordinate quaternion general / 1 1 0', 'banner', /"quaternion"/],
    ['coordinate real general', 'no-size', /ends before/],
    ['array real general / 99999999 99999999', 'too-large', /limits/],
  ])('refuses %s', async (lines, code, message) => {
    const refusal = await refusalOf(() => rowsIn(text(lines)));
    expect(refusal.code).toBe(`matrix-market/${code}`);
    expect(refusal.message).toMatch(message);
  });

  test('a text in many pieces is read as one, with the right line in an error', async () => {
    const long = text(
      `coordinate real general / 99 1 99 / ${Array.from({ length: 99 }, (_, k) => `${k + 1} 1 ${k}.5`).join(' / ')}`,
    );
    const pieces = (content) =>
      intoPieces(
        content.match(/.{1,7}/gs).map((chunk) => Buffer.from(chunk)),
        100,
        100,
      );
    expect(pieces(long).length).toBeGreaterThan(5);
    const { write, path } = scratchFolder();
    write('long.mtx', long);
    const read = readInPieces(path('long.mtx'), 100);
    expect(read.length).toBeGreaterThan(5);
    expect(entriesByRow(readMatrixMarket(read, 'a'))).toEqual(await rowsIn(long));
    expect(entriesByRow(readMatrixMarket(pieces(long), 'a'))).toEqual(await rowsIn(long));
    expect(
      (await refusalOf(() => readMatrixMarket(pieces(long.replace('80.5', 'x')), 'a'))).message,
    ).toContain('line 83');
  });

  test('a damaged file gives a matrix or a clean error', () => {
    const edits = fc.array(
      fc.tuple(
        fc.nat(sample.length - 1),
        fc.constantFrom(...Buffer.from('019.-e %\n\0\xff', 'latin1')),
      ),
      { minLength: 1, maxLength: 3 },
    );
    const property = fc.property(edits, (changes) => {
      const bytes = Buffer.from(sample, 'latin1');
      for (const [position, byte] of changes) bytes[position] = byte;
      try {
        return readMatrixMarket([bytes], 'a').entries <= 2;
      } catch (error) {
        return error instanceof InputError;
      }
    });
    fc.assert(property, { seed: 1, numRuns: 1000 });
  });
});

describe('.npy', () => {
  test.each(['float64', 'big-endian-fortran', 'int16', 'float16'])(
    '%s, as NumPy wrote it',
    async (name) => {
      expect(entriesByRow(await readFile(fixture(`${name}.npy`)))).toEqual([
        [1, 2, 0],
        [0, 0, 3],
      ]);
    },
  );

  test('complex64, as NumPy wrote it', async () => {
    expect(entriesByRow(await readFile(fixture('complex64.npy')))).toEqual([
      [[0, 1], [0, 2], 0],
      [0, 0, [0, 3]],
    ]);
  });

  test('is written byte for byte as NumPy writes it', () => {
    const pieces = encodeNpy({
      type: 'float64',
      shape: [2, 3],
      data: Float64Array.of(1, 2, 0, 0, 0, 3),
    });
    expect(Buffer.concat(pieces)).toEqual(readFileSync(fixture('float64.npy')));
  });

  test.each([
    ['type', (content) => content.replace('<f8', '|O ')],
    ['length', (content) => content.slice(0, -1)],
    ['length', (content) => content.replace('(2, 3), }          ', '(99999999999, 3), }')],
    ['shape', (content) => content.replace('(2, 3), }  ', '(2, 3, 1),}')],
    ['header', (content) => content.slice(0, 30)],
    ['not-finite', (content) => `${content.slice(0, -2)}\xf8\x7f`],
  ])('refuses a wrong %s', async (code, spoil) => {
    const bytes = Buffer.from(spoil(readFileSync(fixture('float64.npy'), 'latin1')), 'latin1');
    expect((await refusalOf(() => readNpy(bytes, 'a'))).code).toBe(`npy/${code}`);
  });
});

describe('a Matrix Market file long enough to be parsed as it is read', () => {
  const order = 120_000;
  const rows = Array.from({ length: order }, (_, k) => order - k);
  const lines = rows.map((row) => `${row} 1 ${row}.5`);
  const fileOf = (body, end = '\n') =>
    scratchFolder().write(
      'long.mtx',
      ['%%MatrixMarket matrix coordinate real general', `${order} 1 ${order}`, ...body].join(end),
    );

  test.each([
    ['LF', lines, '\n'],
    ['CRLF', lines, '\r\n'],
    ['CR', lines, '\r'],
    ['a decimal comma near the end', lines.with(-2, '2 1 2,5'), '\n'],
    ['a comment longer than a chunk', lines.toSpliced(999, 0, `%${' 1'.repeat(4e5)}`), '\n'],
  ])('loses no line with %s', async (_, body, end) => {
    const { values } = (await readFile(fileOf(body, end))).compressedRows();
    expect(values.length).toBe(order);
    expect(values.findIndex((value, k) => value !== k + 1.5)).toBe(-1);
  });

  test('has its fault placed', async () => {
    const { message } = await refusalOf(() => readFile(fileOf(lines.with(99_997, '1 1 x'))));
    expect(message).toMatch(/line 100,000: "x" is not a number/);
  });
});

test('a table of whole numbers in two columns is never taken for decimal commas unasked', async () => {
  const path = scratchFolder().write('speeds.csv', '1500,2000\n1800,2500\n');
  const asTable = { role: 'vector', layout: 'dense', keepsUndefined: true };
  expect((await refusalOf(() => readFile(path, asTable))).message).toMatch(/one number or two/);
  expect(entriesByRow(await readFile(path, { ...asTable, decimal: 'point' }))).toEqual([
    [1500, 2000],
    [1800, 2500],
  ]);
});
