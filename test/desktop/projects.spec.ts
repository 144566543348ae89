import { spawnSync } from 'node:child_process';
import { existsSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from '@playwright/test';
import { connect } from '../../src-main/store/connection.js';
import { cli, LONG_RUN, Session, SMALL_RUN, test } from './app.js';

test('the history finds, sorts, marks, compares and deletes among 10,000 runs', async ({
  launch,
  folder,
}) => {
  const project = join(folder, 'p.resolvent');
  cli(['run', '-', '--project', project], SMALL_RUN);
  const database = connect(project, false);
  database.exec(`WITH RECURSIVE copies(k) AS (SELECT 2 UNION ALL SELECT k + 1 FROM copies WHERE k < 9999)
    INSERT INTO runs SELECT k, experiment, kind, 'Trial ' || k, status, started, version, machine, result, history_hash, figures_hash FROM runs, copies`);
  database.close();
  cli(['run', '-', '--project', project], { ...SMALL_RUN, parameters: { t: 3 }, title: 'Ärger' });

  const session = await launch(project);
  const { page } = session;
  const search = page.getByLabel('Search the runs');
  await session.press('History');
  await expect(session.status).toHaveText('1–100 of 10,000');
  await session.press('Next page');
  await expect(page.getByRole('row').nth(1)).toContainText('Trial 9900');
  await session.press('Run');
  await expect(page.getByRole('row').nth(1)).toContainText('exp(-t*z)');
  await page.getByLabel('Select run 1', { exact: true }).check();
  await search.fill('ärger');
  await expect(session.status).toHaveText('1–1 of 1');
  await page.getByLabel('Select run 10000').check();
  expect(await session.violations()).toEqual([]);
  await session.press('Compare 2');
  await expect(
    page.getByRole('group', { name: 'Inputs that differ' }).getByRole('row').nth(1),
  ).toHaveText(/parameters\.t\s*2\s*3/);
  await expect(
    page.getByRole('group', { name: 'Relative distance' }).getByRole('cell').last(),
  ).toHaveText(/^0\.\d+$/);
  expect(await session.violations()).toEqual([]);

  await session.press('Back to the history');
  await page.getByRole('table').getByRole('button', { name: 'Ärger' }).click();
  await page.getByLabel('Note').fill('for the 100% referee');
  await session.press('Star');
  await session.press('History');
  await search.fill('0% REFEREE');
  await page.getByLabel('Starred').check();
  await expect(page.getByRole('row').nth(1)).toContainText('for the 100% referee');
  await page.getByLabel('Select run 10000').check();
  await session.press('Delete…');
  await session.confirm('Delete');
  await expect(session.status).toHaveText('No runs');
});

test('runs wait in the queue, and keep to the limits in the settings', async ({ launch }) => {
  const session = await launch();
  const { page } = session;
  await session.press('Settings');
  await page.getByLabel('Threads').fill('1');
  await page.getByLabel('Memory in GB').fill('0.3');
  await page.getByLabel('Theme').selectOption('Dark');
  expect(await session.violations()).toEqual([]);
  await session.confirm('Done');
  expect(await session.app.evaluate(({ nativeTheme }) => nativeTheme.themeSource)).toBe('dark');

  await session.runJson({ ...LONG_RUN, title: 'First' });
  await expect(session.status).toContainText(/^Running/);
  await session.runJson({ ...SMALL_RUN, title: 'Second' });
  await expect(page.getByRole('list', { name: 'Queue' }).getByRole('listitem')).toHaveText([
    /First\s*Running/,
    /Second\s*Waiting/,
  ]);
  await session.press('Cancel First');
  await expect(session.status).toContainText(/^Converged/);
  await expect(page.getByText(/·\s+1\s+thread\s*$/)).toBeVisible();
  await session.runJson({ ...LONG_RUN, method: 'arnoldi', basisSize: 200 });
  await expect(session.problem).toContainText('the budget is 300 MB');
});

test('Save As, Recent, several windows, a second start, and space given back', async ({
  launch,
  folder,
}) => {
  const [named, other] = ['Named', 'Other'].map((name) => join(folder, `${name}.resolvent`));
  const session = await launch();
  await session.runJson({
    ...SMALL_RUN,
    matrix: { generator: 'laplacian', size: 500000 },
    vector: { random: 1 },
  });
  await expect(session.status).toContainText(/^Converged/);
  await session.answerDialogWith(named);
  await session.command('saveAs');
  await expect(session.page).toHaveTitle('Named – Resolvent');
  expect(existsSync(join(folder, 'settings', 'Untitled.resolvent'))).toBe(false);
  expect(statSync(named).size).toBeGreaterThan(4e6);
  await session.press('Delete the run');
  await session.confirm('Delete');
  await expect.poll(() => statSync(named).size).toBeLessThan(2e5);

  await session.answerDialogWith(other);
  await session.pick('Project', 'New project');
  await expect(session.page).toHaveTitle('Other – Resolvent');
  await session.page
    .getByRole('list', { name: 'Recent projects' })
    .getByRole('button', { name: 'Named' })
    .click();
  await expect(session.page).toHaveTitle('Named – Resolvent');

  const opening = session.app.waitForEvent('window');
  const { executablePath, args } = JSON.parse(process.env.RESOLVENT_ELECTRON);
  spawnSync(executablePath, [...args, `--user-data-dir=${join(folder, 'settings')}`, other]);
  const second = new Session(session.app, await opening);
  await expect(second.page).toHaveTitle('Other – Resolvent');
  await second.runJson(SMALL_RUN);
  await expect(second.runs).toHaveCount(1);
  await expect(session.runs).toHaveCount(0);
});
