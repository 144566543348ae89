import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, test, vi } from 'vitest';
import { performChore } from '../../src-main/runner/chores.js';
import { Project } from '../../src-main/store/project.js';
import { CLI, readDoubles, scratchFolder } from '../support/running.js';
import { skipsSlurm, startSlurm } from '../support/slurm.js';

const DIAGONAL = '%%MatrixMarket matrix coordinate real general\n2 2 2\n1 1 1\n2 2 2\n';
const PATIENCE = { timeout: 60_000, interval: 200 };

const decay = (times, matrix = { file: 'a b.mtx' }) => ({
  kind: 'action',
  matrix,
  vector: 'ones',
  function: 'exp(-t*z)',
  parameters: { t: 1 },
  sweep: { 'parameters.t': times },
});

/** Its second point takes minutes. */
const quickAndSlow = {
  kind: 'action',
  matrix: { generator: 'laplacian', size: [300, 300] },
  vector: 'ones',
  function: 'exp(-i*t*z)',
  method: 'arnoldi',
  parameters: { t: 1 },
  sweep: { 'parameters.t': [0.1, 400] },
};

test('without Slurm the command says so, and leaves nothing behind', () => {
  const { write, path, folder } = scratchFolder();
  const args = [CLI, 'run', write('s.json', decay([1])), '--executor', 'slurm'];
  const { status, stderr } = spawnSync(process.execPath, args, { cwd: folder, env: { PATH: '' } });
  expect([status, String(stderr)]).toEqual([2, expect.stringMatching(/login node/)]);
  expect(existsSync(path('s.resolvent'))).toBe(false);
});

test.each([
  [['heat', '--partition', 'main'], /Add --executor slurm/],
  [['heat', '--executor', 'slurm'], /has none/],
  [['heat', '--executor', 'slurm', '--time', 'soon'], /Give minutes/],
])('run %j is refused', (args, message) => {
  const { status, stderr } = scratchFolder().cli('run', ...args);
  expect([status, stderr]).toEqual([2, expect.stringMatching(message)]);
});

describe.skipIf(skipsSlurm)('on a real Slurm', () => {
  let slurm;
  beforeAll(async () => {
    slurm = await startSlurm();
  });
  afterAll(() => slurm?.stop());

  function workplace(experiment, name = `it's a "100%j" $HOME \`id\` ; folder`) {
    const cwd = scratchFolder().path(name);
    mkdirSync(cwd);
    writeFileSync(join(cwd, 'a b.mtx'), DIAGONAL);
    writeFileSync(join(cwd, 's.json'), JSON.stringify(experiment));
    const options = { cwd, env: slurm.env, encoding: 'utf8' };
    const project = new Project(join(cwd, 's.resolvent'));
    return {
      cwd,
      project,
      cli: (line) => spawnSync(process.execPath, [CLI, ...line.split(' ')], options),
      start: (line) => spawn(process.execPath, [CLI, ...line.split(' ')], options),
      points: async () => (await performChore('loadSweep', [project.path, 1])).points,
    };
  }

  const statusesOf = (points) => points.map(({ result }) => result?.status);
  const queue = (format) => slurm.ask('squeue', '-hr', `--format=${format}`).trim();

  test('a sweep beyond the array limit arrives whole, from a folder with any name', () => {
    const times = [1, 2, 3, -1000, 5];
    const { cli, cwd, project } = workplace(decay(times));
    const { status, stdout, stderr } = cli(
      'run s.json --executor slurm --project s.resolvent --out out --cores 2 --memory 1 --json',
    );
    expect(stderr).toMatch(/^Submitted job \d+: 3 tasks.\nSubmitted job \d+: 2 tasks.\n$/);
    expect(status).toBe(0);
    expect(JSON.parse(stdout).points[3].refusal).toMatch(/function/);
    for (const position of [0, 1, 2, 4]) {
      const y = readDoubles(join(cwd, 'out', String(position + 1), 'y.npy'));
      expect(y[0][0]).toBeCloseTo(Math.exp(-times[position]), 12);
      expect(y[1][0]).toBeCloseTo(Math.exp(-2 * times[position]), 12);
    }
    expect(project.matrices().map(({ name }) => name)).toEqual(['a b']);
    const { machine, restorable, figures } = project.run(1);
    expect([machine.threads, restorable.matrix]).toEqual([2, { stored: 'a b' }]);
    expect(figures).not.toEqual([]);
    expect(existsSync(`${project.path}.slurm`)).toBe(false);
  });

  test('a detached sweep is cancelled, resubmitted elsewhere and collected', async () => {
    const { cli, cwd, project, points } = workplace(decay([1, 2], { stored: 'a b' }));
    writeFileSync(join(cwd, 'first.json'), JSON.stringify({ ...decay(), sweep: undefined }));
    cli('run first.json --project s.resolvent');
    const submit = 'run s.json --executor slurm --partition closed --time 7 --memory 2 --detach';
    expect(JSON.parse(cli(`${submit} --json`).stdout).tasks).toEqual({ PENDING: 2 });
    expect(cli(submit).stderr).toBe('');
    expect(queue('%P %l %m')).toBe('closed 7:00 1908M\nclosed 7:00 1908M');

    expect(cli('slurm cancel s.resolvent').status).toBe(0);
    expect([queue('%T'), statusesOf(await points())]).toEqual(['', ['cancelled', 'cancelled']]);
    expect(cli('slurm resubmit s.resolvent --partition nowhere').stderr).toMatch(
      /invalid partition/i,
    );
    expect(cli('slurm resubmit s.resolvent --partition main --detach').status).toBe(0);
    expect(cli('slurm collect s.resolvent').status).toBe(0);
    const { arrays } = project.runWithArrays((await points())[1].run);
    expect(arrays.y.data[1]).toBeCloseTo(Math.exp(-4), 12);
    expect(cli('slurm collect s.resolvent').stderr).toMatch(/no sweep on Slurm/);
  });

  test('a killed task fails alone, and only it is submitted again', async () => {
    const { cli, start, points } = workplace(quickAndSlow);
    cli('run s.json --executor slurm --detach');
    await vi.waitUntil(() => queue('%K %T') === '1 RUNNING', PATIENCE);
    slurm.ask('scancel', '--batch', '--signal=USR2', queue('%i'));
    const { status, stdout } = cli('slurm collect s.resolvent');
    expect([status, stdout]).toEqual([3, expect.stringMatching(/t = 400: .* it was killed/)]);
    const before = await points();
    expect(statusesOf(before)).toEqual(['ok', 'failed']);

    const following = start('slurm resubmit s.resolvent');
    expect(String(await once(following.stderr, 'data'))).toMatch(/: 1 task\./);
    await vi.waitUntil(() => queue('%T') === 'RUNNING', PATIENCE);
    following.kill('SIGINT');
    expect(await once(following, 'exit')).toEqual([3, null]);
    const after = await points();
    expect([after[0], statusesOf(after), queue('%T')]).toEqual([
      before[0],
      ['ok', 'cancelled'],
      '',
    ]);
  });

  test('results from a file that has changed are not mixed in', () => {
    const { cli, cwd } = workplace(decay([1]), 'back\\slash');
    cli('run s.json --executor slurm --partition closed --detach');
    writeFileSync(join(cwd, 'a b.mtx'), DIAGONAL.replace('1 1 1', '1 1 7'));
    slurm.ask('scontrol', 'update', `JobId=${queue('%F')}`, 'Partition=main');
    expect(cli('slurm collect s.resolvent').stdout).toMatch(/input file has changed/);
    expect(cli('slurm resubmit s.resolvent').stderr).toMatch(/Start a new sweep/);
  });
});
