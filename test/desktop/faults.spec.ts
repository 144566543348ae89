import { chmodSync, copyFileSync, existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from '@playwright/test';
import { connect } from '../../src-main/store/connection.js';
import { cli, LONG_RUN, PAIR, SMALL_RUN, test } from './app.js';

test('a killed engine ends one run, and closing the window cancels another', async ({ launch }) => {
  const session = await launch();
  await session.runJson(LONG_RUN);
  await expect(session.status).toContainText(/^Running/);
  const [engine] = await session.engines();
  process.kill(engine.pid, 'SIGKILL');
  await expect(session.status).toContainText(/^Failed/);
  await session.field('function').fill('exp(-z)');
  await session.press('Run');
  await expect(session.status).toContainText(/^Converged/);
  await session.runJson(LONG_RUN);
  await expect(session.status).toContainText(/^Running/);
  await session.app.close();
  await expect((await launch()).runs).toHaveText([/Cancelled/, /Converged/, /Failed/]);
});

test('an unnamed project outlives the application being killed during a write', async ({
  launch,
  folder,
}) => {
  const journal = join(folder, 'settings', 'Untitled.resolvent-journal');
  const first = await launch();
  await first.runJson(SMALL_RUN);
  await expect(first.status).toContainText(/^Converged/);
  await first.runJson({
    ...SMALL_RUN,
    matrix: { generator: 'laplacian', size: 2e6 },
    vector: { random: 1 },
    parameters: { t: [1, 2, 3, 4, 5, 6] },
  });
  await expect(first.status).toContainText(/^Running/);
  const pids = await first.app.evaluate(({ app }) => app.getAppMetrics().map(({ pid }) => pid));
  await expect.poll(() => existsSync(journal), { intervals: [10] }).toBe(true);
  for (const pid of pids.toReversed()) process.kill(pid, 'SIGKILL');
  expect(existsSync(journal)).toBe(true);

  const second = await launch();
  await expect(second.runs).toHaveText([/^1\. .*Converged/]);
  await second.runs.click();
  await expect.poll(() => second.colours('Result y')).toBeGreaterThan(20);
  await expect(
    second.page.getByRole('list', { name: 'Experiments' }).getByRole('listitem'),
  ).toHaveCount(2);
});

test('foreign, newer, damaged and read-only files get a message and stay as they are', async ({
  launch,
  folder,
}) => {
  const path = (name) => join(folder, `${name}.resolvent`);
  cli(['run', '-', '--project', path('good')], SMALL_RUN);
  const good = readFileSync(path('good'));
  const newer = Buffer.from(good);
  newer.writeUInt32BE(99, 60);
  const session = await launch();
  for (const [bytes, message] of [
    [Buffer.from('my thesis'), 'is not a Resolvent project'],
    [newer, 'from a newer Resolvent'],
    [good.subarray(0, 9000), 'is damaged'],
  ]) {
    writeFileSync(path('bad'), bytes);
    await session.answerDialogWith(path('bad'));
    await session.press('Open project…');
    await expect(session.problem).toContainText(message);
    expect(readFileSync(path('bad')).equals(bytes)).toBe(true);
  }
  await expect(session.page).toHaveTitle(/^Untitled/);

  copyFileSync(path('good'), path('locked'));
  chmodSync(path('locked'), 0o444);
  await session.drop(path('locked'));
  await expect(session.page.getByText(/^Read-only/)).toBeVisible();
  await session.runs.click();
  await session.field('function').fill('z');
  await session.press('Run');
  await expect(session.problem).toContainText('is read-only');
  expect(readFileSync(path('locked')).equals(good)).toBe(true);
});

test('the command line shares the open project, and its lock does not freeze the window', async ({
  launch,
  folder,
}) => {
  const project = join(folder, 'p.resolvent');
  const session = await launch(project);
  cli(['run', '-', '--project', project], { ...SMALL_RUN, title: 'From outside' });
  await expect(session.runs).toHaveText([/From outside/]);

  const database = connect(project, false);
  database.exec('BEGIN EXCLUSIVE');
  await session.runJson(SMALL_RUN);
  await session.field('tolerance').fill('7');
  await expect(session.page.getByRole('alert')).toContainText('too large');
  database.close();
  await expect(session.status).toContainText(/^Converged/);
  expect(JSON.parse(cli(['history', project, '--json']))).toHaveLength(2);
});

test('names stay text, the page has no way to Node, and nothing asks for the network', async ({
  launch,
  folder,
}) => {
  const markup = '<img src=x onerror="document.title=1">';
  const log = join(folder, 'network.json');
  writeFileSync(join(folder, '=1+1.mtx'), PAIR);
  const session = await launch(`--log-net-log=${log}`);
  const { page } = session;
  await session.drop(join(folder, '=1+1.mtx'));
  await session.press('Duplicate');
  await page.getByRole('heading', { name: '=1+1 copy' }).waitFor();
  await session.press('Rename…');
  await page.getByRole('textbox', { name: 'Name' }).fill(markup);
  await session.confirm('Rename');
  await expect(page.getByRole('heading', { level: 1 })).toHaveText(markup);
  await session.runJson({
    ...SMALL_RUN,
    matrix: { stored: markup },
    title: markup,
    sweep: { 'matrix.stored': ['=1+1', markup] },
  });
  await expect(page.getByRole('group', { name: 'Each point' }).getByRole('button')).toHaveText([
    '=1+1',
    markup,
  ]);
  await expect(session.status).toContainText('2 converged');
  await expect(page.locator('img[src=x]')).toHaveCount(0);

  await session.answerDialogWith(join(folder, 'table.csv'));
  await session.pick('Export Each point', 'CSV');
  await page.getByText('Saved table.csv').waitFor();
  expect(readFileSync(join(folder, 'table.csv'), 'utf8')).toContain(`\r\n"'=1+1",Converged`);
  await session.answerDialogWith(join(folder, 'report.html'));
  await session.press('Export the report');
  await page.getByText('Saved report.html').waitFor();
  expect(readFileSync(join(folder, 'report.html'), 'utf8')).not.toContain('<img');

  expect(await page.evaluate(() => [typeof require, typeof process])).toEqual([
    'undefined',
    'undefined',
  ]);
  await session.app.close();
  const { constants, events } = JSON.parse(readFileSync(log, 'utf8'));
  const outward = Object.entries(constants.logEventTypes).filter(([name]) =>
    /^(URL_REQUEST|HOST_RESOLVER|TCP|UDP)/.test(name),
  );
  expect(outward.length).toBeGreaterThan(10);
  expect(events.filter(({ type }) => outward.some(([, code]) => code === type))).toEqual([]);
});
