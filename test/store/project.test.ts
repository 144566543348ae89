import { copyFileSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { describe, expect, test } from 'vitest';
import { connect } from '../../src-main/store/connection.js';
import { loadDraft } from '../../src-main/store/drafts.js';
import { loadSweep } from '../../src-main/store/sweeps.js';
import { MIGRATIONS } from '../../src-main/store/migrations.js';
import { Project } from '../../src-main/store/project.js';
import { act, refusalOf, scratchFolder } from '../support/running.js';

const MATRIX = '%%MatrixMarket matrix coordinate real symmetric\n2 2 3\n1 1 2\n2 1 1\n2 2 2\n';
const fromFile = { matrix: { file: 'pair.mtx' }, vector: [1, 0], function: 'z^2' };

async function projectWithRun() {
  const scratch = scratchFolder();
  scratch.write('pair.mtx', MATRIX);
  const options = { directory: scratch.folder, project: scratch.path('p.resolvent') };
  await act(fromFile, options);
  return { ...scratch, options, file: options.project, project: new Project(options.project) };
}

function withSql(file, work) {
  const database = connect(file, false);
  try {
    return work(database);
  } finally {
    database.close();
  }
}

test('a file is copied in, so that a run can be repeated without it', async () => {
  const { folder, path, project, options } = await projectWithRun();
  rmSync(path('pair.mtx'));
  const stored = project.run(1);
  expect(stored.experiment.matrix).toEqual({ file: 'pair.mtx' });
  expect(stored.restorable.matrix).toEqual({ stored: 'pair' });
  const again = await act(stored.restorable, options);
  expect(again.y.map(([re]) => Math.round(re))).toEqual([5, 4]);
  expect(project.runWithArrays(1).arrays.y).toEqual(again.arrays.y);
  expect(readdirSync(folder)).toEqual(['p.resolvent']);
});

test('a changed file is kept beside the old one, and an unchanged one only once', async () => {
  const { write, project, options } = await projectWithRun();
  await act(fromFile, options);
  write('pair.mtx', MATRIX.replace('1 1 2', '1 1 3'));
  await act(fromFile, options);
  expect(project.matrices().map(({ name }) => name)).toEqual(['pair', 'pair (2)']);
  expect([1, 2, 3].map((id) => project.run(id).restorable.matrix.stored)).toEqual([
    'pair',
    'pair',
    'pair (2)',
  ]);
});

test('a large array is stored in chunks, whole and once', async () => {
  const file = scratchFolder().path('p.resolvent');
  const fields = {
    matrix: { generator: 'laplacian', size: 1_200_000 },
    vector: { random: 1 },
    function: 'exp(-z)',
  };
  const options = { project: file };
  const { data } = (await act(fields, options)).arrays.y;
  const size = statSync(file).size;
  await act(fields, options);
  expect(statSync(file).size - size).toBeLessThan(50_000);
  expect(
    Buffer.from(new Project(file).runWithArrays(2).arrays.y.data.buffer).equals(
      Buffer.from(data.buffer),
    ),
  ).toBe(true);
  expect(
    withSql(file, (database) => database.prepare('SELECT max(position) FROM chunks').pluck().get()),
  ).toBe(2);
});

test('a run cannot be changed, and names stay text', async () => {
  const { file, project, options } = await projectWithRun();
  const title = "'); DROP TABLE runs; --";
  await act({ ...fromFile, title }, options);
  expect(project.runs().map((run) => run.title)).toEqual(['z^2', title]);
  expect(() => withSql(file, (database) => database.exec("UPDATE runs SET status = 'ok'"))).toThrow(
    /cannot be changed/,
  );
});

test('refused input creates no project', async () => {
  const { folder, path } = scratchFolder();
  await refusalOf(() => act(fromFile, { directory: folder, project: path('p.resolvent') }));
  expect(readdirSync(folder)).toEqual([]);
});

describe('a file that must not be touched', () => {
  const withHeader = (offset, value) => (bytes) => {
    bytes.writeUInt32BE(value, offset);
    return bytes;
  };

  test.each([
    ['newer', withHeader(60, MIGRATIONS.length + 1)],
    ['foreign', withHeader(68, 0)],
    ['foreign', () => Buffer.from('my thesis')],
    ['damaged', (bytes) => bytes.subarray(0, 9000)],
  ])('is refused as %s', async (code, spoil) => {
    const { file, folder, options, project } = await projectWithRun();
    const spoiled = spoil(readFileSync(file));
    writeFileSync(file, spoiled);
    expect((await refusalOf(() => project.runs())).code).toBe(`project/${code}`);
    expect((await refusalOf(() => act(fromFile, options))).code).toBe(`project/${code}`);
    expect(readFileSync(file).equals(spoiled)).toBe(true);
    expect(readdirSync(folder).sort()).toEqual(['p.resolvent', 'pair.mtx']);
  });
});

test.each([
  ['changed bytes', 'UPDATE chunks SET data = zeroblob(length(data))'],
  ['an array whose name is a path', "UPDATE run_arrays SET name = '../y'"],
  ['a wrong shape', "UPDATE run_arrays SET shape = '[3]'"],
])('%s is found on reading', async (_, statement) => {
  const { file, project } = await projectWithRun();
  withSql(file, (database) => database.exec(statement));
  expect((await refusalOf(() => project.runWithArrays(1))).code).toBe('project/damaged');
});

describe('migrations', () => {
  test('a later step keeps what is there', async () => {
    const { file } = await projectWithRun();
    const database = connect(file, false, [
      ...MIGRATIONS,
      'ALTER TABLE runs ADD COLUMN later TEXT',
    ]);
    expect(database.prepare('SELECT id, later FROM runs').all()).toEqual([{ id: 1, later: null }]);
    expect(database.pragma('user_version', { simple: true })).toBe(MIGRATIONS.length + 1);
    database.close();
  });

  test('a step that fails leaves the file as it was', async () => {
    const { file } = await projectWithRun();
    const before = readFileSync(file);
    expect(() =>
      connect(file, false, [...MIGRATIONS, 'DROP TABLE run_arrays; SELECT nonsense']),
    ).toThrow();
    expect(readFileSync(file).equals(before)).toBe(true);
  });

  test('a project of format 1 opens whole', async () => {
    const file = scratchFolder().path('old.resolvent');
    copyFileSync(fileURLToPath(new URL('../fixtures/format-1.resolvent', import.meta.url)), file);
    const project = new Project(file);
    expect(project.runs().map(({ result }) => result.status)).toEqual([
      'ok',
      'ok',
      'not-converged',
      'ok',
      'ok',
    ]);
    expect(project.run(1)).toMatchObject({ starred: true, note: 'A note' });
    expect(project.run(4).figures.map(({ type }) => type)).toContain('graph');
    expect(project.read((database) => loadSweep(database, 1)).points).toMatchObject([
      { setting: { alpha: 0.5 }, run: 4 },
      { setting: { alpha: 1 }, run: 5 },
    ]);
    expect(project.read((database) => loadDraft(database, 1))).toEqual({ kind: 'solve' });
    expect(project.matrices().map(({ name }) => name)).toEqual(['pair', 'friends']);
    expect([...project.runWithArrays(1).arrays.y.data].map(Math.round)).toEqual([5, 4]);
    expect(project.run(2).figures.map(({ type }) => type)).toEqual([
      'curves',
      'field',
      'field',
      'table',
    ]);
    for (const id of [1, 2]) {
      const [stored, again] = [
        project.runWithArrays(id).arrays.y,
        (await act(project.run(id).restorable, { project: file })).arrays.y,
      ];
      expect(again.shape).toEqual(stored.shape);
      expect(Math.max(...again.data.map((x, k) => Math.abs(x - stored.data[k])))).toBeLessThan(
        1e-8,
      );
    }
  });
});
