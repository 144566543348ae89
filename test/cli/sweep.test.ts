import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { expect, test, vi } from 'vitest';
import { expandSweep } from '../../src-main/experiments/sweep.js';
import { run, runSweep } from '../../src-main/index.js';
import { performChore } from '../../src-main/runner/chores.js';
import { Project } from '../../src-main/store/project.js';
import { CLI, readDoubles, refusalOf, scratchFolder } from '../support/running.js';

const scalar = {
  kind: 'action',
  matrix: { rows: [[2]] },
  vector: [1],
  function: 'exp(t*z)',
  parameters: { t: 1 },
};

test('lists and ranges combine, and each method keeps only its own options', () => {
  const sweep = {
    method: ['lanczos', 'dense'],
    tolerance: { from: 1e-2, to: 1e-6, count: 3, scale: 'log' },
  };
  const variants = expandSweep({ ...scalar, twoPass: true, sweep });
  expect(variants.map(({ experiment: e }) => [e.method, e.tolerance, e.twoPass])).toEqual([
    ...[1e-2, 1e-4, 1e-6].map((tolerance) => ['lanczos', tolerance, true]),
    ...[1e-2, 1e-4, 1e-6].map((tolerance) => ['dense', tolerance, undefined]),
  ]);
  const times = expandSweep({
    ...scalar,
    sweep: { 'parameters.t': { from: -0.1, to: 0.3, count: 5 } },
  });
  expect(times.map(({ experiment }) => experiment.parameters.t)).toEqual([-0.1, 0, 0.1, 0.2, 0.3]);
});

test.each([
  [{ tolerance: [0.1, 5] }, /tolerance = 5.*too large/],
  [{ tolerence: [0.1] }, /nearest known one is "tolerance"/],
  [{ tolerance: { from: 0, to: 1, count: 3, scale: 'log' } }, /cannot reach 0/],
  [{ a: { from: 0, to: 1, count: 999 }, b: { from: 0, to: 1, count: 999 } }, /limit is 10,000/],
  [{ kind: ['solve'] }, /kind cannot/],
  [{ 'matrix.__proto__.x': [1] }, /known field|accepted forms/],
  [{}, /Name the fields/],
])('the sweep %j is refused', async (sweep, message) => {
  expect((await refusalOf(() => expandSweep({ ...scalar, sweep }))).message).toMatch(message);
  expect({}.x).toBeUndefined();
});

test('a sweep writes a folder for each point, a table and a report', () => {
  const { cli, write, path } = scratchFolder();
  const { status, stdout } = cli(
    'run',
    write('s.json', { ...scalar, sweep: { 'parameters.t': [1, -3, 1000] } }),
    '--out',
    'out',
    '--json',
  );
  expect(status).toBe(0);
  expect(readdirSync(path('out')).sort()).toEqual([
    '1',
    '2',
    'report.html',
    'result.json',
    'sweep.csv',
    'sweep.resolvent',
  ]);
  expect(JSON.parse(stdout).points).toMatchObject([
    { folder: '1' },
    { setting: { 'parameters.t': -3 } },
    { refusal: expect.stringContaining('overflows') },
  ]);
  expect(readDoubles(path('out/2/y.npy'))[0][0]).toBeCloseTo(Math.exp(-6), 15);
  expect(readFileSync(path('out/sweep.csv'), 'utf8')).toMatch(
    /\n-3,Converged,.*,0\.00247875217666635/,
  );
  expect(cli('run', write('s.json', { ...scalar, sweep: { 'parameters.t': [1000] } })).status).toBe(
    2,
  );
});

test.each(['SIGINT', 'SIGKILL'])(
  'a sweep that %s interrupted is resumed, and no run is repeated',
  async (signal) => {
    const { cli, write, path, folder } = scratchFolder();
    const args = [
      'run',
      write('s.json', { ...scalar, sweep: { 'parameters.t': { from: 1, to: 6, count: 6 } } }),
      '--project',
      'p.resolvent',
    ];
    const child = spawn(process.execPath, [CLI, ...args, '--threads', '1'], {
      cwd: folder,
      stdio: 'ignore',
    });
    const finished = () =>
      new Project(path('p.resolvent')).runs().filter(({ result }) => result.status === 'ok');
    await vi.waitFor(
      () => expect(existsSync(path('p.resolvent')) && finished().length > 0).toBe(true),
      { timeout: 30_000, interval: 20 },
    );
    child.kill(signal);
    await once(child, 'close');
    expect(finished().length).toBeLessThan(6);
    const { status, stdout, stderr } = cli(...args);
    expect([status, stderr]).toEqual([0, expect.stringMatching(/^Resuming: \d of 6/)]);
    expect(stdout).toContain('Sweep of 6: 6 converged');
    expect(finished()).toHaveLength(6);
  },
);

test('the library yields the points of a sweep', async () => {
  const swept = { ...scalar, sweep: { function: ['z^2', 'log(z - 2)'] } };
  const points = [];
  for await (const { result, refusal } of runSweep(swept))
    points.push(result?.arrays.y.data[0] ?? refusal.code);
  expect(points).toEqual([4, 'function/undefined']);
  expect((await refusalOf(() => run(swept))).message).toContain('runSweep');
});

test('low-rank answers are compared as products, not by their factors', async () => {
  const project = scratchFolder().path('p.resolvent');
  const base = {
    kind: 'kronecker',
    left: { generator: 'laplacian', size: 60 },
    leftFactor: 'ones',
  };
  for (const fields of [
    { function: '1/z' },
    { function: '1/z', method: 'extended' },
    { function: '4/z' },
  ])
    await run({ ...base, ...fields }, { project });
  const { rows } = (await performChore('compareRuns', [project, [1, 2, 3]])).at(-1);
  expect(Number(rows[0][1])).toBeLessThan(2e-8);
  expect(rows[1].slice(1)).toEqual(['0.75', '0.75']);
});

test.skipIf(process.platform === 'win32')(
  'on a full disk the run is refused, and the project stays whole',
  () => {
    const { cli, write, path, folder } = scratchFolder();
    cli('run', write('small.json', scalar), '--project', 'p.resolvent');
    const before = readFileSync(path('p.resolvent'));
    write('large.json', {
      ...scalar,
      matrix: { generator: 'laplacian', size: 1e6 },
      vector: { random: 1 },
    });
    // A limit on the size of files makes writes fail as a full disk does.
    const limited = [
      '-c',
      'ulimit -f 2000; exec "$@"',
      'sh',
      process.execPath,
      CLI,
      'run',
      'large.json',
      '--project',
      'p.resolvent',
    ];
    const { status, stderr } = spawnSync('sh', limited, { cwd: folder, encoding: 'utf8' });
    expect([status, stderr]).toEqual([2, expect.stringMatching(/space.*is safe/)]);
    expect(JSON.parse(cli('history', 'p.resolvent', '--json').stdout)).toHaveLength(1);
    expect(readFileSync(path('p.resolvent')).equals(before)).toBe(true);
  },
);
