import { describe, expect, test } from 'vitest';
import { run } from '../../src-main/index.js';
import { textsOf } from '../../src-main/io/npy.js';
import { Project } from '../../src-main/store/project.js';
import { CODECS } from '../../src-renderer/fields/text-values.js';
import { entriesByRow, readContent, rowsIn } from '../support/reading.js';
import { refusalOf, scratchFolder } from '../support/running.js';

const DENSE = [
  [1.5, -2, 0],
  [0.25, 300, 4],
  [7, 8, 9.125],
];
const CSV = '1.5,-2,0\n0.25,3e2,4\n7,8,9.125\n';
const german = CSV.replaceAll(',', ';').replaceAll('.', ',');
const eachLine = (change) => CSV.trimEnd().split('\n').map(change).join('\n');

test.each([
  ['commas', CSV],
  ['commas and spaces', CSV.replaceAll(',', ', ')],
  ['tabs', CSV.replaceAll(',', '\t')],
  ['aligned columns', `  ${CSV.replaceAll(',', '    ')}`],
  ['semicolons and decimal commas', german],
  ['tabs and decimal commas', german.replaceAll(';', '\t')],
  ['spaces and decimal commas', german.replaceAll(';', ' ')],
  ['quoted decimal commas', german.replace(/[^;\n]+/g, '"$&"').replaceAll(';', ',')],
  ['a hint at the separator', `sep=;\r\n${german}`],
  ['a byte-order mark and CR', `\ufeff${CSV.replaceAll('\n', '\r')}`],
  ['UTF-16', Buffer.from(`\ufeff${CSV}`, 'utf16le')],
  ['a title in a code page', Buffer.from(`Größen für 2026\n\na;b;c\n${german}`, 'latin1')],
  [
    'a padded title, a header and empty rows',
    `Stiffness,,\n,,\nx1,x2,x3\n${CSV.replace('\n', '\n,,\n\n')}`,
  ],
  ['comments', `# one\n% two\n${CSV.replace('\n', ' # three\n')}`],
  ['the fences of Markdown', `\`\`\`csv\n${CSV}\`\`\`\n`],
  ['a separator at each end', eachLine((line) => `,${line},`)],
  ['the index of pandas', `,0,1,2\n${eachLine((line, k) => `${k},${line}`)}`],
  ['the names of R', `"","V1","V2","V3"\n${eachLine((line, k) => `"r${k}",${line}`)}`],
  ['Fortran and typographic numbers', CSV.replace('3e2', '3.0D+02').replace('-2', '−2')],
])('a table with %s', async (_, content) => {
  expect(await rowsIn(content)).toEqual(DENSE);
});

test('complex cells', async () => {
  expect(await rowsIn('1+2i,(1-2j),3\n-1.5e-1i, 2 + 1e+1j ,(1+-2j)\n')).toEqual([
    [[1, 2], [1, -2], 3],
    [
      [0, -0.15],
      [2, 10],
      [1, -2],
    ],
  ]);
});

describe('what a table is depends on what is needed, and is asked where that does not settle it', () => {
  const three = '1 1 5\n2 1 6\n2 2 7\n';
  const four = `${three}1 2 8\n`;

  test.each([
    [three, { role: 'square' }, 'layout'],
    [four, {}, 'layout'],
    ['1,5\n2,25\n', {}, 'decimal'],
    ['1,234\t5\n2\t7,000\n', {}, 'decimal'],
    ['2 2 3\n1 1 5\n2 1 6\n2 2 7\n', { role: 'square' }, 'header'],
    ['Sender Receiver\nann bob\nbob ann\n', { role: 'graph' }, 'header'],
    ['0 1\n1 0\n', { role: 'graph' }, 'layout'],
  ])('%j with %j', async (content, options, option) => {
    const { code, field, message } = await refusalOf(() => readContent(content, options));
    expect([code, field]).toEqual(['file/ambiguous', [option]]);
    expect(message).toContain(`"${option}"`);
  });

  test.each([
    [
      three,
      { layout: 'dense' },
      [
        [1, 1, 5],
        [2, 1, 6],
        [2, 2, 7],
      ],
      0,
    ],
    [
      three,
      { layout: 'triplets' },
      [
        [5, 0],
        [6, 7],
      ],
      0,
    ],
    [
      `row,col,value\n${three.replaceAll(' ', ',')}`,
      {},
      [
        [5, 0],
        [6, 7],
      ],
      2,
    ],
    [
      four,
      { role: 'square' },
      [
        [5, 8],
        [6, 7],
      ],
      1,
    ],
    [
      '0 0 1\n0 0 2\n1 0 4\n0 0 0.5\n',
      { role: 'square' },
      [
        [3.5, 0],
        [4, 0],
      ],
      2,
    ],
    [
      '1 1 5 1\n2 2 0 -1\n',
      { role: 'square' },
      [
        [[5, 1], 0],
        [0, [0, -1]],
      ],
      1,
    ],
    [
      `2 2 3\n${three}`,
      { layout: 'triplets', header: true },
      [
        [5, 0],
        [6, 7],
      ],
      1,
    ],
    [
      '0,1\n1.5,2\n3,4\n',
      { role: 'square' },
      [
        [1.5, 2],
        [3, 4],
      ],
      1,
    ],
    ['1,5\n2,25\n', { role: 'vector' }, [[1.5], [2.25]], 0],
    [
      '1,5\n2,25\n',
      { role: 'square' },
      [
        [1, 5],
        [2, 25],
      ],
      0,
    ],
    [
      'value,col,row\n5,1,1\n6,1,2\n7,2,2\n',
      {},
      [
        [5, 0],
        [6, 7],
      ],
      3,
    ],
    [
      ',row,col,data\n0,1,1,5\n1,2,1,6\n2,2,2,7\n',
      {},
      [
        [5, 0],
        [6, 7],
      ],
      3,
    ],
    ['b\n1,5\n2\n', {}, [[1.5], [2]], 1],
    ['1, 2, 3\n', { role: 'vector' }, [[1, 2, 3]], 0],
  ])('%j with %j', async (content, options, rows, notes) => {
    const matrix = await readContent(content, options);
    expect(entriesByRow(matrix)).toEqual(rows);
    expect(matrix.notes).toHaveLength(notes);
  });
});

test.each([
  [CSV.replace(',4', ''), 'ragged', 2],
  [CSV.replace('3e2', 'NaN'), 'not-finite', 2],
  [CSV.replace('3e2', '1e999'), 'not-finite', 2],
  [CSV.replace('3e2', ''), 'empty-cell', 2],
  [CSV.replace('3e2', '0x10'), 'bad-number', 2],
  [CSV.replace('-2', 'oops'), 'bad-number', 1],
  [CSV.replace('-2', '(2)'), 'bad-number', 1],
  [CSV.replace('1.5', ''), 'empty-cell', 1],
  [CSV.replace('0.25', ''), 'empty-cell', 2],
  [CSV.replace('0.25', '#DIV/0!'), 'not-finite', 2],
  [CSV.replace('1.5', '#N/A'), 'not-finite', 1],
  ['source,target,weight\n,ann,1.5\n,bob,2\n,cy,3\n', 'empty-cell', 2],
  [german.replace('3e2', '1.234,5'), 'bad-number', 2],
  [`3\n${CSV}`, 'ragged', 1],
  ['i j v\n1 1 2\n\n1.5 1 2\n', 'bad-index', 4],
])('%j is refused', async (content, code, line) => {
  const refusal = await refusalOf(() => readContent(content));
  expect([refusal.code, refusal.message]).toEqual([
    `table/${code}`,
    expect.stringContaining(`line ${line}:`),
  ]);
});

describe('edge lists', () => {
  const cycle = [
    [0, 1, 0],
    [0, 0, 1],
    [1, 0, 0],
  ];

  test.each([
    ['# from 0\n0 1\n1 2\n2 0\n', ['0', '1', '2']],
    ['3\t70\r\n70\t9000000\r\n9000000\t3\r\n3\t70\r\n', ['3', '70', '9000000']],
    ['Source,Target\n1,2\n2,3\n3,1\n', ['1', '2', '3']],
    ['Target,Source\n2,1\n3,2\n1,3\n', ['1', '2', '3']],
    [
      'Source,Target,Type,Id,Weight\na,b,Directed,0,1\nb,c,Directed,1,1\nc,a,Directed,2,1\n',
      ['a', 'b', 'c'],
    ],
    ['a b\nb \u00e9\ne\u0301 a\n', ['a', 'b', 'é']],
    ['1 2 {}\n2 3 {}\n3 1 {}\n', ['1', '2', '3']],
    [
      '9007199254740992 9007199254740993\n9007199254740993 19007199254740993\n19007199254740993 9007199254740992\n',
      ['9007199254740992', '9007199254740993', '19007199254740993'],
    ],
    ['ann bob\nbob cy\ncy ann\n', ['ann', 'bob', 'cy']],
    ['from;to;weight\nA 1;B 2;1,0\nB 2;"C; 3";1\n"C; 3";A 1;1\n', ['A 1', 'B 2', 'C; 3']],
    [Buffer.from('Aÿ,Bö\nBö,Cé\nCé,Aÿ\n', 'latin1'), ['Aÿ', 'Bö', 'Cé']],
  ])('%j', async (content, labels) => {
    const matrix = await readContent(content, {
      role: 'graph',
      ...(String(content).includes('{}') && { layout: 'edges' }),
    });
    expect([entriesByRow(matrix), matrix.labels]).toEqual([cycle, labels]);
  });

  test.each([
    ['k j\nj i\ni k\n', {}],
    ['j i\ni k\nk j\n', { header: false }],
  ])('the nodes of %j are not taken for a header', async (content, options) => {
    const matrix = await readContent(content, { role: 'graph', ...options });
    expect([entriesByRow(matrix), matrix.labels]).toEqual([
      [
        [0, 0, 1],
        [1, 0, 0],
        [0, 1, 0],
      ],
      ['i', 'j', 'k'],
    ]);
  });

  test('labels name the start and the result, also from the project', async () => {
    const { folder, write, path } = scratchFolder();
    const options = { directory: folder, project: path('p.resolvent') };
    write('named.txt', 'zoë ann 2\nann zoë 2\nann lone 1\n');
    const graph = { file: 'named.txt', largestComponent: true };
    await run(
      { kind: 'graph-diffusion', graph, alpha: 1, times: 1, start: { node: 'zoë' } },
      options,
    );
    const { arrays, warnings } = await run(new Project(options.project).run(1).restorable, options);
    expect([textsOf(arrays.nodeNames), [...arrays.nodes.data]]).toEqual([
      ['ann', 'zoë'],
      [1n, 3n],
    ]);
    expect(arrays.u.data[1]).toBeCloseTo((1 + Math.exp(-4)) / 2, 12);
    expect(warnings[0]).toContain('Dropped: lone');
    expect(new Project(options.project).runWithArrays(2).arrays.nodeNames).toEqual(
      arrays.nodeNames,
    );

    write('numbered.txt', '30 7\n7 0\n0 30\n');
    const numbered = await run(
      { kind: 'graph-diffusion', graph: { file: 'numbered.txt' }, times: 0, start: { node: 7 } },
      options,
    );
    expect([[...numbered.arrays.nodes.data], [...numbered.arrays.u.data]]).toEqual([
      [0n, 7n, 30n],
      [0, 1, 0],
    ]);
  });
});

test.each([
  '1,5\t-2\r\n(3+1j)\t4\r\n',
  '1,5;-2\n(3+1j);4',
  '[1.5 -2; (3+1i) 4]',
  '[[1.5, -2], [(3+1j), 4]]',
])('the form takes the pasted cells %j', (text) => {
  expect(CODECS.rows.parse(text)).toEqual([
    [1.5, -2],
    ['(3+1i)', 4],
  ]);
});
