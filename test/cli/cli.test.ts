import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdirSync, readdirSync, readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { describe, expect, test, vi } from 'vitest';
import { distance } from '../support/plain.js';
import { CLI, readDoubles, scratchFolder } from '../support/running.js';

const ROOT = fileURLToPath(new URL('../..', import.meta.url));
const small = {
  kind: 'action',
  matrix: {
    rows: [
      [0, 1],
      [-1, 0],
    ],
  },
  vector: [1, 0],
  function: 'exp(t*z)',
  parameters: { t: [1, 2] },
};
const endless = {
  kind: 'action',
  matrix: { generator: 'convection-diffusion', size: [300, 300], convection: 0.01 },
  vector: 'ones',
  function: 'exp(1e5i*z)',
};

test('run writes the result of the contract, and reads files beside the experiment', () => {
  const { cli, write, path } = scratchFolder();
  mkdirSync(path('inner'));
  write('inner/a.mtx', '%%MatrixMarket matrix coordinate real skew-symmetric\n2 2 1\n2 1 -1\n');
  write('inner/e.json', { ...small, matrix: { file: 'a.mtx' } });
  const { status, stdout, stderr } = cli(
    'run',
    'inner/e.json',
    '--out',
    'out',
    '--json',
    '--threads',
    '1',
  );
  expect([status, stderr]).toEqual([0, '']);
  expect(readdirSync(path('out')).sort()).toEqual(['report.html', 'result.json', 'y.npy']);
  expect(stdout).toBe(readFileSync(path('out/result.json'), 'utf8'));
  expect(JSON.parse(stdout)).toMatchObject({
    kind: 'action',
    status: 'ok',
    method: 'dense',
    stop: 'converged',
    error: { size: expect.any(Number), kind: 'estimate' },
    values: {},
    work: { products: 0, solves: 0, factorizations: 0 },
    seconds: { load: expect.any(Number), compute: expect.any(Number) },
    warnings: [],
  });
  expect(
    distance(
      readDoubles(path('out/y.npy')),
      [1, 2].flatMap((t) => [Math.cos(t), -Math.sin(t)]),
    ),
  ).toBeLessThan(1e-14);
});

test('history lists the runs, and export repeats their files to the byte', () => {
  const { cli, write, path } = scratchFolder();
  expect(cli('run', 'heat', '--project', 'p.resolvent', '--out', 'first').status).toBe(0);
  expect(
    cli('run', write('e.json', { ...small, tolerance: 1e-20 }), '--project', 'p.resolvent').status,
  ).toBe(3);
  expect(JSON.parse(cli('history', 'p.resolvent', '--json').stdout)).toMatchObject([
    { id: 1, kind: 'action', status: 'ok' },
    { id: 2, kind: 'action', status: 'not-converged' },
  ]);
  expect(cli('export', 'p.resolvent', '1', '--out', 'second').status).toBe(0);
  for (const name of readdirSync(path('first'))) {
    expect(readFileSync(path('second', name)).equals(readFileSync(path('first', name))), name).toBe(
      true,
    );
  }
});

const examples = JSON.parse(
  spawnSync(process.execPath, [CLI, 'examples', '--json'], { encoding: 'utf8' }).stdout,
);

test('each paper has an example', () => {
  expect(examples.map(({ name }) => name)).toEqual(
    expect.arrayContaining(['krylov-parabolic', 'filtered-conjugate-residual']),
  );
});

test.each(examples)('the example $name runs, and its report has figures', ({ name }) => {
  const { cli, path } = scratchFolder();
  const { status, stdout } = cli('run', name, '--out', 'out');
  expect([status, stdout]).toEqual([0, expect.stringMatching(/^(Converged|Finished)/)]);
  expect(readFileSync(path('out/report.html'), 'utf8')).toMatch(/<svg/);
});

test('the report keeps what users wrote as text, and needs no other file', () => {
  const { cli, write, path } = scratchFolder();
  const markup = '</title></pre><img src=x onerror=alert(1)>';
  expect(
    cli('run', write('e.json', { ...small, title: markup, description: markup }), '--out', 'out')
      .status,
  ).toBe(0);
  const report = readFileSync(path('out/report.html'), 'utf8');
  expect(report).toContain('&#60;img src=x');
  expect(report).not.toMatch(/<img|<script|<link/);
});

test.each([
  [['run', 'absent.json'], /no file or example/],
  [['run', 'haet'], /nearest example is "heat"/],
  [['run', 'broken.json'], /line 2, column 11/],
  [['run', 'typo.json'], /"vectr".*"vector"/],
  [['run', 'overflow.json'], /^resolvent: function: .*overflows/],
  [['run', 'heat', '--threads', '0'], /--threads/],
  [['run', 'heat', '--out', 'typo.json'], /Cannot write/],
  [['run', 'heat', '--project', 'typo.json'], /not a Resolvent project/],
  [['history', 'absent.resolvent'], /does not exist/],
  [['export', 'absent.resolvent', '1'], /--out/],
  [['rnu'], /unknown command/],
])('%j is refused with one message', (args, message) => {
  const { cli, write } = scratchFolder();
  write('broken.json', '{\n  "kind": action }');
  write('typo.json', { ...small, vectr: 1 });
  write('overflow.json', { ...small, function: 'exp(1000i*z)' });
  const { status, stdout, stderr } = cli(...args);
  expect([status, stdout]).toEqual([2, '']);
  expect(stderr).toMatch(message);
  expect(stderr).not.toMatch(/\n\s+at /);
});

test('an experiment may be saved as UTF-16 or with a byte-order mark', () => {
  const { cli, write } = scratchFolder();
  const text = `\ufeff${JSON.stringify(small)}`;
  for (const content of [text, Buffer.from(text, 'utf16le')])
    expect(cli('run', write('e.json', content)).status).toBe(0);
});

test('npm start passes its arguments on, from the folder that the user is in', () => {
  const { folder, write } = scratchFolder();
  write('e.json', small);
  const { stdout } = spawnSync(process.execPath, ['scripts/start.js', 'run', 'e.json', '--json'], {
    cwd: ROOT,
    env: { ...process.env, INIT_CWD: folder },
    encoding: 'utf8',
  });
  expect(JSON.parse(stdout).status).toBe('ok');
});

describe.skipIf(process.platform !== 'linux')('on Linux', () => {
  async function startLong(experiment) {
    const scratch = scratchFolder();
    const args = [
      CLI,
      'run',
      scratch.write('e.json', experiment),
      '--project',
      'p.resolvent',
      '--out',
      'out',
    ];
    const command = spawn(process.execPath, args, {
      cwd: scratch.folder,
      detached: true,
      stdio: 'ignore',
    });
    await vi.waitUntil(() => existsSync(scratch.path('out')), { timeout: 30_000 });
    await new Promise((resolve) => setTimeout(resolve, 300));
    const statuses = () =>
      JSON.parse(scratch.cli('history', 'p.resolvent', '--json').stdout).map(
        ({ status }) => status,
      );
    return { ...scratch, command, statuses, exit: once(command, 'exit') };
  }

  test.each([
    ['between products', endless],
    [
      'within one long kernel',
      {
        ...endless,
        matrix: { ...endless.matrix, size: [50, 50] },
        function: 'sqrt(z)',
        method: 'dense',
      },
    ],
  ])('Ctrl-C %s ends the run cleanly, and records it', async (_, experiment) => {
    const { command, exit, statuses, path, folder } = await startLong(experiment);
    process.kill(-command.pid, 'SIGINT');
    expect(await exit).toEqual([3, null]);
    expect(statuses()).toEqual(['cancelled']);
    expect(JSON.parse(readFileSync(path('out/result.json'), 'utf8')).status).toBe('cancelled');
    expect(readdirSync(folder).sort()).toEqual(['e.json', 'out', 'p.resolvent']);
  });

  test('a killed engine is a failed run, and the next run works', async () => {
    const { command, exit, statuses, cli } = await startLong(endless);
    const { stdout: engine } = spawnSync('pgrep', ['-P', String(command.pid)], {
      encoding: 'utf8',
    });
    process.kill(Number.parseInt(engine), 'SIGKILL');
    expect(await exit).toEqual([1, null]);
    expect(cli('run', 'heat', '--project', 'p.resolvent').status).toBe(0);
    expect(statuses()).toEqual(['failed', 'ok']);
  });

  test('a terminal shows a progress bar', () => {
    const command = `"${process.execPath}" "${CLI}" run convection`;
    const { stdout } = spawnSync('script', ['-qec', command, '/dev/null'], { encoding: 'utf8' });
    expect(stdout).toMatch(/░.*(loading|products)[^]*Converged/);
  });

  test('without a display, npm start runs the first example and names its report', () => {
    const env = { ...process.env, DISPLAY: '', WAYLAND_DISPLAY: '' };
    const { stdout, stderr } = spawnSync(process.execPath, ['scripts/start.js'], {
      cwd: ROOT,
      env,
      encoding: 'utf8',
    });
    expect(stderr).toMatch(/no display/);
    expect(existsSync(/Report: (.*)/.exec(stdout)[1])).toBe(true);
  });
});
