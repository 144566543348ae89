import { readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from '@playwright/test';
import { test } from './app.js';

const LONG_RUN = {
  kind: 'action',
  matrix: { generator: 'anderson', size: [700, 700] },
  vector: 'ones',
  function: 'exp(-100000i*z)',
};

test('open an example, edit it, watch, cancel, reopen and find the runs', async ({
  launch,
  folder,
}) => {
  const first = await launch(join(folder, 'Study.resolvent'));
  await first.page.getByRole('button', { name: /Heat spreading from a ring/ }).click();
  await expect(first.status).toContainText(/^Converged: error below .* \(bound\), chebyshev/);
  await expect.poll(() => first.colours('Result y')).toBeGreaterThan(100);
  const verdict = await first.status.textContent();

  await first.field('function').fill('exp(-i*t*z');
  await expect(first.field('function')).toHaveAttribute('aria-invalid', 'true');
  await first.field('function').fill('exp(-i*t*z)');
  await first.field('parameters-t').fill('0.5');
  await first.field('matrix-size').fill('400, 400');
  await first.press('Run');
  await expect(first.status).toContainText(/^Running: chebyshev/);
  await expect.poll(() => first.colours('Convergence')).toBeGreaterThan(0);
  expect(await first.engines()).toHaveLength(1);
  await first.press('Cancel');
  await expect(first.status).toContainText(/^Cancelled/);
  await expect.poll(() => first.engines()).toHaveLength(0);
  await first.app.close();
  expect(readdirSync(folder).sort()).toEqual(['Study.resolvent', 'settings']);

  const second = await launch();
  await expect(second.runs).toHaveText([/^2\. .*Cancelled/, /^1\. .*Converged/]);
  await second.runs.last().click();
  await expect(second.status).toHaveText(verdict);
  await expect.poll(() => second.colours('Result y')).toBeGreaterThan(100);
  await expect(second.field('function')).toHaveValue('exp(-t*z)');
});

test('a matrix file is imported, and gives the right numbers and a curve', async ({
  launch,
  folder,
}) => {
  const [good, bad] = ['pair.mtx', 'broken.mtx'].map((name) => join(folder, name));
  const banner = '%%MatrixMarket matrix coordinate real symmetric\n2 2 3\n';
  writeFileSync(good, `${banner}1 1 5\n2 1 4\n2 2 5\n`);
  writeFileSync(bad, `${banner}1 1 5\n3 1 4\n2 2 5\n`);
  const session = await launch();
  await session.answerDialogWith(bad);
  await session.press('Open a matrix file…');
  await expect(session.page.getByRole('alert')).toContainText(/line 4/i);

  await session.answerDialogWith(good);
  await session.press('Open a matrix file…');
  await expect(session.field('matrix-stored')).toHaveValue('pair');
  await session.field('vector').selectOption('Unit vector');
  await session.field('function').fill('c*sqrt(z)');
  await session.field('parameters-c').fill('10');
  await session.press('Run');
  await expect(session.page.getByRole('cell')).toHaveText(['1', '20', '2', '10']);
  await expect.poll(() => session.colours('Result y')).toBeGreaterThan(0);
});

test('a title stays text, and the page has no way to Node', async ({ launch }) => {
  const title = '<img src=x onerror="document.title=1"><b>bold</b>';
  const session = await launch();
  await session.runJson({ ...LONG_RUN, function: 'z', title });
  await expect(session.runs).toContainText(title);
  await expect(session.page.locator('img, b')).toHaveCount(0);
  expect(await session.page.evaluate(() => [typeof require, typeof process])).toEqual([
    'undefined',
    'undefined',
  ]);
});

test('a killed engine ends one run, and the next one works', async ({ launch }) => {
  const session = await launch();
  await session.runJson(LONG_RUN);
  await expect(session.status).toContainText(/^Running/);
  const [engine] = await session.engines();
  process.kill(engine.pid, 'SIGKILL');
  await expect(session.status).toContainText(/^Failed/);
  await session.press('Form');
  await session.field('function').fill('exp(-z)');
  await session.press('Run');
  await expect(session.status).toContainText(/^Converged/);
});

test('closing the window during a run records it as cancelled', async ({ launch }) => {
  const first = await launch();
  await first.runJson(LONG_RUN);
  await expect(first.status).toContainText(/^Running/);
  await first.app.close();
  await expect((await launch()).runs).toHaveText([/Cancelled/]);
});

test('a utility process holds a basis above 2 GiB', async ({ launch }) => {
  const session = await launch();
  await session.runJson({
    kind: 'action',
    matrix: { generator: 'laplacian', size: [2000, 2000] },
    vector: { random: 1 },
    function: 'exp(-10*z)',
    method: 'arnoldi',
    degree: 80,
    tolerance: 1e-10,
  });
  let peak = 0;
  const watch = async () => {
    const [engine] = await session.engines();
    peak = Math.max(peak, 1024 * (engine?.memory.workingSetSize ?? 0));
    return session.status.textContent();
  };
  await expect
    .poll(watch, { intervals: [100], timeout: 100_000 })
    .toMatch(/^Finished.*80 products/);
  expect(peak).toBeGreaterThan(2 ** 31);
});
