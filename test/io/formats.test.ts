import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { pack } from 'tar-stream';
import { describe, expect, test } from 'vitest';
import { InputError, run } from '../../src-main/index.js';
import { encodeSparseMat } from '../../src-main/io/mat5-writer.js';
import { FORMATS, writeMatrix } from '../../src-main/io/writing.js';
import { SparseMatrix } from '../../src-main/numerics/linalg/sparse.js';
import { Vector } from '../../src-main/numerics/linalg/vector.js';
import { range, seeded } from '../support/plain.js';
import { entriesByRow, readContent, readFile, rowsIn } from '../support/reading.js';
import { refusalOf, rowsOf, scratchFolder } from '../support/running.js';

const { RESOLVENT_PYTHON: python, RESOLVENT_MATRICES: publicFolder } = process.env;
const asPairs = (matrix) =>
  entriesByRow(matrix).map((row) => row.map((x) => (Array.isArray(x) ? x : [x, 0])));

function scipy(...args) {
  const { stdout, stderr } = spawnSync(
    python,
    [fileURLToPath(new URL('peer.py', import.meta.url)), ...args],
    { encoding: 'utf8' },
  );
  expect(stderr).toBe('');
  return JSON.parse(stdout);
}

/** `entries` are [row, column, real part, imaginary part]. */
function matrixOf(rows, columns, entries, complex) {
  const sorted = entries.toSorted(([i], [j]) => i - j);
  const starts = Uint32Array.from(range(rows + 1), (row) => sorted.filter(([i]) => i < row).length);
  const values = Float64Array.from(sorted.flatMap(([, , re, im]) => (complex ? [re, im] : [re])));
  return SparseMatrix.fromRows(
    columns,
    starts,
    Uint32Array.from(sorted, ([, j]) => j),
    new Vector(values, complex),
  );
}

const SAMPLE = matrixOf(
  3,
  4,
  [
    [0, 1, 0.1, 1 / 3],
    [2, 0, -2e-300, 0],
    [1, 2, 5, -7e200],
  ],
  true,
);

function harwellBoeing(type, sizes, formats, ...lines) {
  const columns = (numbers) => numbers.map((number) => String(number).padStart(14)).join('');
  return [
    'A title',
    columns([lines.length, 1, 1, lines.length - 2]),
    type.padEnd(14) + columns([...sizes, 0]),
    formats,
    ...lines,
    '',
  ].join('\n');
}

const TOUCHING = harwellBoeing(
  'RSA',
  [3, 3, 5],
  '(4I1)           (5I1)           (1P,3D10.3)',
  '1356',
  '12233',
  ' 4.000D+00-1.000D+00 5.000D+00',
  '-2.000D+00 6.000D+00',
);

async function tarOf(files) {
  const archive = pack();
  for (const [name, content] of Object.entries(files)) archive.entry({ name }, content);
  archive.finalize();
  const chunks = [];
  for await (const chunk of archive) chunks.push(chunk);
  return Buffer.concat(chunks);
}

describe('Harwell-Boeing', () => {
  test.each([
    [
      TOUCHING,
      [
        [4, -1, 0],
        [-1, 5, -2],
        [0, -2, 6],
      ],
    ],
    [
      harwellBoeing('cha', [2, 2, 2], '(3I2) (2I2) (4F4.1)', ' 1 3 3', ' 1 2', ' 1.0 0.0  25-3.0'),
      [
        [1, [2.5, 3]],
        [[2.5, -3], 0],
      ],
    ],
    [
      harwellBoeing('PSA', [2, 2, 1], '(3I3) (1I3)', '  1  2  2', '  2'),
      [
        [0, 1],
        [1, 0],
      ],
    ],
    [
      harwellBoeing('RZA', [2, 2, 1], '(3I3) (1I3) (1P1E9.2)', '  1  2  2', '  2', '    15.00'),
      [
        [0, -1.5],
        [1.5, 0],
      ],
    ],
    [
      harwellBoeing('ira', [1, 2, 2], '(3I3) (2I3) (2I3)', '  1  2  3', '  1  1', '-12345'),
      [[-12, 345]],
    ],
  ])('case %#', async (content, rows) => {
    expect(await rowsIn(content)).toEqual(rows);
    expect(
      await rowsIn(Buffer.from(`\ufeffAbove\n\n${content}`.replaceAll('\n', '\r\n'), 'utf16le')),
    ).toEqual(rows);
  });

  test.each([
    [TOUCHING.replace('12233', '12243'), /line 6: 4 among the row indices is outside 1\.\.3/],
    [TOUCHING.replace('1356', '1536'), /line 5: the pointers must rise/],
    [TOUCHING.replace(' 5.000D+00', '       NaN'), /line 7: field 3/],
    [TOUCHING.slice(0, -22), /ends within its values/],
    [TOUCHING.replace('RSA', 'RSE'), /Assemble/],
    [TOUCHING.replace('         5 ', '1999999999 '), /line 3: .*too short/],
  ])('refusal %#', async (content, message) => {
    expect((await refusalOf(() => readContent(content))).message).toMatch(message);
  });
});

test('a logical sparse MAT variable has one byte for each value, though tagged as doubles', async () => {
  const words = (...list) => Buffer.from(Uint32Array.from(list).buffer);
  const body = words(
    6,
    8,
    0x205,
    3,
    5,
    8,
    4,
    3,
    0x10001,
    76,
    5,
    12,
    0,
    2,
    1,
    0,
    5,
    16,
    0,
    2,
    2,
    3,
    0x30009,
    0x010101,
  );
  const content = Buffer.concat([encodeSparseMat(SAMPLE)[0], words(14, body.length), body]);
  expect(await rowsIn(content)).toEqual([
    [1, 0, 0],
    [0, 0, 1],
    [1, 0, 0],
    [0, 0, 0],
  ]);
});

test('the collection’s archive gives its matrix, and its other members by name', async () => {
  const array = (...values) =>
    `%%MatrixMarket matrix array real general\n${values.length} 1\n${values.join('\n')}\n`;
  const archive = gzipSync(
    await tarOf({
      'tiny/README.txt': 'Read me',
      'tiny/tiny_b.mtx': array(1, 2),
      'tiny/tiny.mtx': array(7),
    }),
  );
  const main = await readContent(archive);
  expect([entriesByRow(main), main.notes]).toEqual([
    [[7]],
    [expect.stringContaining('tiny/tiny.mtx was taken')],
  ]);
  expect(await rowsIn(archive, { variable: 'tiny_b.mtx' })).toEqual([[1], [2]]);
  expect((await refusalOf(() => readContent(archive, { role: 'vector' }))).message).toMatch(
    /"variable".*tiny_b\.mtx/,
  );
  expect(
    (await refusalOf(() => readContent(archive, { variable: 'tiny/tiny_c.mtx' }))).message,
  ).toContain('nearest is "tiny/tiny_b.mtx"');
});

test.each([
  ['', /is empty/],
  [Buffer.from([0x80, 4, 0x95]), /pickle/],
  ['MATLAB 5.0 MAT-file', /MAT file/],
  ['{"rows": [[1]]}', /JSON/],
  [gzipSync('1 2\n3 4\n').subarray(0, 20), /cut short/],
  [range(6).reduce((bytes) => gzipSync(bytes), Buffer.from('1')), /packed more than/],
])('what is not a matrix is named: %#', async (content, message) => {
  expect((await refusalOf(() => readContent(content))).message).toMatch(message);
});

test.each(FORMATS)('random matrices survive .%s to the bit', async (format) => {
  const path = scratchFolder().path(`a.${format}`);
  const number = fc.double({ noNaN: true, noDefaultInfinity: true });
  const size = fc.oneof(fc.integer({ min: 1, max: 6 }), fc.integer({ min: 100, max: 130 }));
  const places = (rows, columns) =>
    fc.uniqueArray(fc.tuple(fc.nat(rows - 1), fc.nat(columns - 1), number, number), {
      selector: ([i, j]) => `${i} ${j}`,
    });
  const matrices = fc
    .tuple(size, size, fc.boolean())
    .chain(([rows, columns, complex]) =>
      places(rows, columns).map((entries) => matrixOf(rows, columns, entries, complex)),
    );
  const property = fc.asyncProperty(matrices, async (matrix) => {
    await writeMatrix(path, matrix);
    const isDense = format === 'csv' && !readFileSync(path, 'latin1').startsWith('row');
    const read = await readFile(
      path,
      isDense ? { layout: 'dense', decimal: 'point', header: false } : {},
    );
    expect(JSON.stringify(asPairs(read))).toBe(JSON.stringify(asPairs(matrix)));
  });
  await fc.assert(property, { seed: 7, numRuns: 60 });
});

test('mutated files give a matrix or a clean error', async () => {
  const { path, write } = scratchFolder();
  const samples = [
    Buffer.from(TOUCHING),
    Buffer.from('from,to,w\n"a b",c,1.5\nc,d,2\n'),
    Buffer.from('1;1;2,5\n2;1;3\n'),
  ];
  for (const format of FORMATS) {
    await writeMatrix(path(`a.${format}`), SAMPLE);
    samples.push(readFileSync(path(`a.${format}`)));
  }
  samples.push(await tarOf({ 'a.rsa': TOUCHING }));
  if (python) {
    scipy('write', path());
    samples.push(
      ...['plain.mat', 'logical.mat', 'blocks.npz', 'nested-7.3.mat'].map((name) =>
        readFileSync(path(name)),
      ),
    );
  }
  const random = seeded(1);
  const below = (limit) => Math.floor(random() * limit);
  for (const [k, sample] of samples.entries()) {
    let refused = 0;
    for (let round = 0; round < 150; round++) {
      const bytes = Buffer.from(
        round % 5 === 0 ? sample.subarray(0, below(sample.length)) : sample,
      );
      for (let edits = round % 5; edits > 0; edits--)
        bytes[below(bytes.length)] = [0, 255, 48 + below(10), below(256)][below(4)];
      const error = await readFile(write(`mutant-${round}`, bytes), { role: 'square' }).then(
        (matrix) => matrix.free(),
        (thrown) => thrown,
      );
      if (error && !(error instanceof InputError))
        throw new Error(`Sample ${k}, round ${round}`, { cause: error });
      refused += Number(error !== undefined);
    }
    expect(refused).toBeGreaterThan(10);
  }
});

test('a broken file leaves the project as it was, and convert names the flag that it lacks', () => {
  const { cli, write, path } = scratchFolder();
  const experiment = (file) => write('e.json', { kind: 'solve', matrix: { file }, vector: 'ones' });
  expect(cli('run', experiment(write('a.rsa', TOUCHING)), '--project', 'p.resolvent').status).toBe(
    0,
  );
  const before = readFileSync(path('p.resolvent'));
  const { status, stderr } = cli(
    'run',
    experiment(write('t.csv', '1,1,5\n2,1,6\n2,2,7\n')),
    '--project',
    'p.resolvent',
  );
  expect([status, stderr]).toEqual([
    2,
    expect.stringMatching(/matrix\.layout: .*"dense".*"triplets"/),
  ]);
  expect(readFileSync(path('p.resolvent')).equals(before)).toBe(true);
  expect(cli('convert', 't.csv', 't.mtx').stderr).toContain('--layout');
  expect(cli('convert', 't.csv', 't.mtx', '--layout', 'triplets').stdout).toContain(
    '2 × 2, 3 entries',
  );
});

describe.skipIf(!python)('SciPy', () => {
  test('what it and MATLAB write is read', async () => {
    const { folder, path, cli } = scratchFolder();
    const cases = scipy('write', folder);
    expect(cases.length).toBeGreaterThan(60);
    for (const { file, rows, variable } of cases)
      expect(asPairs(await readFile(file, { variable })), file).toEqual(rows);
    expect((await refusalOf(() => readFile(path('pickled.npy')))).message).toContain('pickled');
    expect((await refusalOf(() => readFile(path('plain.mat')))).message).toMatch(
      /"variable".*"W", "R"/,
    );
    expect(cli('convert', 'logical-7.3.mat', 'out.mtx')).toMatchObject({
      stderr: '',
      stdout: expect.stringContaining('4 × 3, 3 entries'),
    });
  });

  test('it reads our matrices', async () => {
    const { path } = scratchFolder();
    const files = FORMATS.map((format) => path(`a.${format}`));
    for (const file of files) await writeMatrix(file, SAMPLE);
    expect(scipy('read', ...files)).toEqual(
      files.map(() => ({ A: { shape: [3, 4], rows: asPairs(SAMPLE) } })),
    );
  });

  test('it reads our results', async () => {
    const { path, write, folder } = scratchFolder();
    const graph = { file: write('g.txt', 'ann zoë\nzoë 李\n李 ann\n') };
    const experiment = {
      kind: 'graph-diffusion',
      graph,
      times: [1, 2],
      start: ['1i', 2, 3],
      compareAlphas: [0.3, 1],
    };
    let arrays;
    for (const format of ['mat', 'npz', 'mtx', 'csv'])
      ({ arrays } = await run(experiment, { out: folder, format }));
    const [mat, npz, ...single] = scipy(
      'read',
      ...['result.mat', 'result.npz', 'u.mtx', 'u.csv', 'u.npy'].map((name) => path(name)),
    );
    const u = { shape: [2, 3], rows: rowsOf(arrays.u) };
    expect(single).toEqual([{ A: u }, { A: u }, { A: u }]);
    for (const read of [mat, npz]) {
      expect([read.u, read.nodeNames, read.nodes.rows.flat(2)]).toEqual([
        u,
        ['ann', 'zoë', '李'],
        [1, 0, 2, 0, 3, 0],
      ]);
      expect([read.compared.shape, read.compared.rows.flat()]).toEqual([
        [2, 2, 3],
        rowsOf(arrays.compared).flat(),
      ]);
    }
  });
});

describe.skipIf(!publicFolder)('public files', () => {
  test.for([
    ['minnesota.mat', 2642, 6606, 2640],
    ['yeast.mat', 2361, 13828, 2224],
    ['ca-HepTh.mat', 9877, 51971, 8638],
    ['Roget.mtx', 1022, 5075, 904],
    ['wiki-Vote.txt', 7115, 103689, 1300],
    ['Si2.mtx', 769, 17801],
    ['gr_30_30.mtx', 900, 7744],
    ['orsirr_1.mtx', 1030, 6858],
    ['1138_bus.mtx', 1138, 4054],
    ['west0479.rua', 479, 1910],
    ['young1c.mtx', 841, 4089],
    ['../extra/ca-HepPh.txt', 11204, 117649],
    ['../extra/p2p-Gnutella30.txt', 36682, 88328, 8490],
    ['../extra/Oregon-1-10670.txt', 10670, 22002],
    ['../extra/bcsstk13.mtx', 2003, 83883],
    ['../extra/sherman5.mtx', 3312, 20793],
  ])('%s has its published size', async ([name, order, entries, component], { skip }) => {
    const file = join(publicFolder, name);
    skip(!existsSync(file));
    const matrix = await readFile(file, { role: 'square' });
    expect([matrix.rows, matrix.columns, matrix.entries]).toEqual([order, order, entries]);
    if (!component) return;
    const { values } = await run({
      kind: 'graph-diffusion',
      graph: { file, largestComponent: true },
      times: 0,
    });
    expect(values.nodes).toBe(component);
  });
});
