import { spawnSync } from 'node:child_process';
import { mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { expect } from '@playwright/test';
import { z } from 'zod';
import { forcingField } from '../../src-main/experiments/fields/forcing.js';
import { regionField } from '../../src-main/experiments/fields/region.js';
import { SMALL_RUN, test } from './app.js';

const ROOT = fileURLToPath(new URL('../..', import.meta.url));

test('formulas are typeset, mistakes show at once, and edits can be undone', async ({ launch }) => {
  const session = await launch();
  await session.build(SMALL_RUN);
  const formula = session.field('function');
  await formula.fill('phi(1, -t*z)/sqrt(z)');
  await expect(session.page.locator('annotation')).toHaveText(/\\frac.*\\varphi_\{1\}.*\\sqrt/);
  await expect(session.page.getByText('400 × 400')).toBeVisible();
  await session.field('tolerance').fill('2');
  await expect(session.page.getByRole('alert')).toContainText('too large');
  await session.page.keyboard.press('Control+z');
  await expect(session.field('tolerance')).toHaveValue('');
  await session.command('undo');
  await expect(formula).toHaveValue('exp(-t*z)');
  await session.page.keyboard.press('Control+Shift+z');
  await expect(formula).toHaveValue('phi(1, -t*z)/sqrt(z)');
});

test('what is copied runs as it stands, whatever the title', async ({ launch, folder }) => {
  test.skip(process.platform === 'win32', 'It runs the text in a POSIX shell.');
  const title = `it's $(touch made) \`touch made\` "x"\nJSON`;
  const session = await launch();
  await session.build({ ...SMALL_RUN, title });
  const copied = async (item, mark) => {
    const read = () => session.app.evaluate(({ clipboard }) => clipboard.readText());
    await session.pick('Copy', item);
    await expect.poll(read).toContain(mark);
    return read();
  };
  const command = `resolvent() { "${process.execPath}" "${ROOT}dist/cli.js" "$@"; }\n${await copied('command line', 'resolvent run')}`;
  expect(spawnSync('sh', ['-c', command], { cwd: folder, encoding: 'utf8' }).stdout).toMatch(
    /^Converged/,
  );
  expect(readFileSync(join(folder, 'results', 'report.html'), 'utf8')).toContain('$(touch made)');

  mkdirSync(join(folder, 'node_modules'));
  symlinkSync(ROOT, join(folder, 'node_modules', 'resolvent'));
  writeFileSync(join(folder, 'run.mjs'), await copied('TypeScript', 'import'));
  expect(
    spawnSync(process.execPath, ['run.mjs'], { cwd: folder, encoding: 'utf8' }).stdout,
  ).toMatch(/^ok/);
});

test('a sweep is built in the form, and methods are compared in one click', async ({ launch }) => {
  const session = await launch();
  const { page } = session;
  await session.build(SMALL_RUN);
  await page.getByLabel('Add a field to the sweep').selectOption('Parameter t');
  await page.getByLabel('Spacing of Parameter t').selectOption('Log range');
  await page.getByLabel('to', { exact: true }).fill('200');
  await page.getByLabel('count').fill('3');
  await session.press('Run sweep');
  await expect(session.status).toHaveText('Sweep of 3: 3 converged');
  await expect(page.getByRole('group', { name: 'Each point' }).getByRole('button')).toHaveText([
    '2',
    '20',
    '200',
  ]);
  await page.getByLabel('Result to draw').selectOption('Norm of the result');
  await expect.poll(() => session.colours('Norm of the result against t')).toBeGreaterThan(0);
  expect(await session.violations()).toEqual([]);

  await session.press('History');
  await expect(
    page.getByRole('table').getByRole('button', { name: 'exp(-t*z), t = 200' }),
  ).toBeVisible();
  await session.press('Builder');
  await session.press('Stop sweeping Parameter t');
  await session.field('matrix').selectOption('Convection-diffusion');
  await session.field('matrix-size').fill('12, 12');
  await session.press('Compare methods');
  await expect(session.status).toHaveText('Sweep of 9: 8 converged, 1 refused');
  await expect(page.getByText(/lanczos does not fit/)).toBeVisible();
  await expect.poll(() => session.colours('Convergence compared')).toBeGreaterThan(3);
  const cells = await page
    .getByRole('group', { name: 'Relative distance' })
    .getByRole('cell')
    .allTextContents();
  const distances = cells.filter((cell) => /^\d/.test(cell)).map(Number);
  expect(distances).toHaveLength(28);
  expect(Math.max(...distances)).toBeLessThan(2e-10);
});

test('a kind that the shell has never seen gets a region canvas and a forcing table', async ({
  launch,
}) => {
  const shape = z.object({ kind: z.literal('later'), region: regionField, forcing: forcingField });
  const schema = {
    ...z.toJSONSchema(shape, { io: 'input' }),
    samples: [{ kind: 'later', region: { polygon: [0, 4, '2+2i'] } }],
  };
  const session = await launch();
  const { page } = session;
  await session.app.evaluate(
    ({ BrowserWindow }, kind) => {
      const { ipc } = BrowserWindow.getAllWindows()[0].webContents;
      const answer = ipc._invokeHandlers.get('request');
      ipc.removeHandler('request');
      ipc.handle('request', async (event, name, ...args) => {
        const reply = name === 'check' ? { value: [] } : await answer(event, name, ...args);
        return name === 'catalogue' ? { value: { ...reply.value, kinds: [kind] } } : reply;
      });
    },
    { name: 'later', title: 'Later', description: '', schema },
  );
  await page.reload();
  await session.press('New experiment');
  await session.chooseKind('Later');
  const canvas = session.figure('The region in the complex plane');
  await expect(canvas.locator('circle')).toHaveCount(3);
  const { width, height } = await canvas.boundingBox();
  await canvas.click({ position: { x: width / 2, y: height - 20 } });
  await expect(session.field('region-polygon')).toHaveValue(
    /^0, (2|1\.9\d|2\.0\d)-0\.\d+i, 4, 2\+2i$/,
  );
  await canvas.locator('circle').nth(2).dblclick();
  await expect(canvas.locator('circle')).toHaveCount(3);
  await session.field('region').selectOption('Ellipse');
  await session.field('region-ellipse-center').fill('1+i');
  await session.press('Add a row to Forcing');
  await session.field('forcing-0-signal').fill('cos(3t)');
  expect(await session.violations()).toEqual([]);
  await session.press('JSON');
  expect(JSON.parse(await page.getByLabel('Experiment as JSON').inputValue())).toEqual({
    kind: 'later',
    region: { ellipse: { center: '1+i', semiAxes: [2, 1] } },
    forcing: [{ signal: 'cos(3t)', vector: 'ones' }],
  });
});

test('a whole journey needs only the keyboard', async ({ launch }) => {
  const session = await launch();
  const { keyboard } = session.page;
  const reach = async (target) => {
    await target.waitFor();
    for (
      let tabs = 0;
      !(await target.evaluate((element) => element === document.activeElement));
      tabs++
    ) {
      expect(tabs).toBeLessThan(90);
      await keyboard.press('Tab');
    }
  };
  await keyboard.press('Control+t');
  await reach(session.page.getByRole('dialog').getByRole('button', { name: 'Linear system' }));
  expect(await session.violations()).toEqual([]);
  await keyboard.press('Enter');
  await reach(session.field('matrix-size'));
  await keyboard.type('30');
  await keyboard.press('Control+Enter');
  await expect(session.status).toContainText(/^Converged: residual/);

  const drawing = () =>
    session
      .figure('Result x')
      .locator('canvas')
      .evaluate((canvas) => canvas.toDataURL());
  await reach(session.button('Zoom into Result x'));
  for (const key of ['Enter', 'ArrowLeft']) {
    const before = await drawing();
    await keyboard.press(key);
    await expect.poll(drawing).not.toBe(before);
  }
  await reach(session.button('Export Result x'));
  await keyboard.press('Enter');
  await keyboard.press('ArrowUp');
  await expect(session.page.getByRole('menuitem', { name: 'CSV' })).toBeFocused();
  await keyboard.press('Escape');
  await expect(session.button('Export Result x')).toBeFocused();

  await keyboard.press('Control+3');
  await reach(session.button('Star run 1'));
  await keyboard.press('Space');
  await expect(session.button('Star run 1')).toHaveAttribute('aria-pressed', 'true');
});

test('a design shows its own fields, and not those of the others', async ({ launch }) => {
  const session = await launch();
  await session.press('New experiment');
  await session.chooseKind('Optimal grid');
  await expect(session.field('intervals')).toBeVisible();
  await expect(session.field('shearSpeed')).toHaveCount(0);
  await session.field('design').selectOption('elastic');
  await expect(session.field('shearSpeed')).toBeVisible();
  await expect(session.field('eigenvalues')).toHaveCount(0);
});
