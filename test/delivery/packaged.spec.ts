import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { FuseV1Options, getCurrentFuseWire } from '@electron/fuses';
import { chromium, expect } from '@playwright/test';
import h5wasm from 'h5wasm/node';
import { cli, Session, test } from '../desktop/app.js';
import { ROOT } from '../support/manual.js';

test.skip(process.platform !== 'linux', 'The layout of the unpacked application is that of Linux.');

/** Its reader is the one package, beside SQLite, that is not in the bundles. */
async function writeMat73(path) {
  await h5wasm.ready;
  const file = new h5wasm.File(path, 'w');
  const dataset = file.create_dataset({
    name: 'A',
    data: Float64Array.of(2, 1, 1, 2),
    shape: [2, 2],
  });
  dataset.create_attribute('MATLAB_class', 'double');
  file.close();
  const header = Buffer.from(`${'MATLAB 7.3 MAT-file'.padEnd(124)}\0\x02IM`.padEnd(512, '\0'));
  writeFileSync(path, Buffer.concat([header, readFileSync(path)]));
  return path;
}

/** The fuses keep Playwright from the main process, so it attaches to the page alone. */
async function attachTo(child) {
  let printed = '';
  child.stderr.on('data', (text) => (printed += text));
  await expect.poll(() => printed).toMatch(/ws:\/\/127\.0\.0\.1\S+\n/);
  const address = `http://${/ws:..([^/]+)/.exec(printed)[1]}`;
  // Playwright loses sight of a window that has not yet loaded its page.
  await expect
    .poll(async () => (await fetch(`${address}/json/list`)).text())
    .toContain('index.html');
  const [page] = (await chromium.connectOverCDP(address, { isLocal: true })).contexts()[0].pages();
  page.setDefaultTimeout(60_000);
  return page;
}

test('the unpacked application runs an example, away from the checkout', async ({ folder }) => {
  test.setTimeout(600_000);
  execFileSync(process.execPath, [join(ROOT, 'scripts', 'package.js'), '--dir']);
  const home = join(folder, 'My Programs');
  cpSync(join(ROOT, 'build', 'installers', 'linux-unpacked'), home, { recursive: true });
  const program = join(home, 'resolvent-workbench');

  const fuses = await getCurrentFuseWire(program);
  const stateOf = (name) => String.fromCharCode(fuses[FuseV1Options[name]]);
  const hardened = ['RunAsNode', 'EnableNodeCliInspectArguments', 'OnlyLoadAppFromAsar'];
  expect(hardened.map(stateOf)).toEqual(['0', '0', '1']);
  expect(existsSync(join(home, 'resources', 'app.asar.unpacked', 'build', 'kernels.node'))).toBe(
    true,
  );
  const licences = readFileSync(join(home, 'resources', 'LICENCES.md'), 'utf8');
  for (const name of ['mathjs', 'echarts', 'better-sqlite3', 'faer', 'metis-sys'])
    expect(licences).toMatch(new RegExp(`^## .*\\b${name} \\d`, 'm'));

  const project = join(folder, 'Study.resolvent');
  const flags = JSON.parse(process.env.RESOLVENT_ELECTRON).args.filter((arg) =>
    arg.startsWith('--'),
  );
  const own = ['--remote-debugging-port=0', `--user-data-dir=${join(folder, 'settings')}`];
  const child = spawn(program, [...flags, ...own, project]);
  try {
    const session = new Session(undefined, await attachTo(child));
    await session.openExample('Heat spreading from a ring');
    await expect(session.status).toContainText(/^Converged/);
    await expect.poll(() => session.colours('Result y')).toBeGreaterThan(100);
    await session.drop(await writeMat73(join(folder, 'a.mat')));
    await session.button('Use in an experiment').or(session.problem).waitFor({ timeout: 20_000 });
    expect(await session.problem.allTextContents()).toEqual([]);
  } finally {
    if (child.kill()) await once(child, 'exit');
  }
  expect(JSON.parse(cli(['history', project, '--json']))).toMatchObject([{ status: 'ok' }]);
});
