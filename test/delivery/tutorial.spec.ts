import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from '@playwright/test';
import { test } from '../desktop/app.js';
import { blocksOf, ROOT } from '../support/manual.js';

/** `npm run pictures` asks for the screenshots. */
async function photograph(page, name) {
  if (!process.env.RESOLVENT_PHOTOGRAPH) return;
  await page.waitForTimeout(1500);
  await page.screenshot({ path: join(ROOT, 'docs', `tutorial-${name}.png`) });
}

test('the tutorial can be followed', async ({ launch, folder }) => {
  const session = await launch();
  const { page } = session;
  await photograph(page, 'start');
  await session.openExample('Heat spreading from a ring');
  await expect(session.status).toContainText(/^Converged.*bound/);
  await photograph(page, 'result');

  await session.field('function').fill('exp(-t*z^0.5');
  await expect(session.field('function')).toHaveAttribute('aria-invalid', 'true');
  await session.field('function').fill('exp(-t*z^0.5)');
  await session.field('matrix-size').fill('100, 100');
  await session.field('parameters-t').fill('0.01, 0.1');
  await session.press('Run');
  await expect(session.runs).toHaveText([/^2\. .*Converged/, /^1\. /]);
  await page.getByText(/^Chose /).waitFor();

  const { file, code } = blocksOf('docs/tutorial.md')[0];
  writeFileSync(join(folder, file), code);
  await session.command('newExperiment');
  await session.chooseKind('f(A)b');
  await session.drop(join(folder, file));
  await session.press('Use in an experiment');
  await session.field('function').fill('z^(-t)');
  await session.press('Run');
  await expect(page.getByRole('cell')).toHaveText(['1', '1.5', '2', '2', '3', '1.5']);

  await session.press('Compare methods');
  await expect(session.status).toContainText(/^Sweep of \d+: \d+ converged, \d+ refused$/);
  await photograph(page, 'methods');
});

test('the Help menu opens the manual, with its pictures and links', async ({ launch }) => {
  const session = await launch();
  const opening = session.app.waitForEvent('window');
  await session.command('help-tutorial');
  const manual = await opening;
  const picture = manual.getByRole('img', { name: 'The gallery' });
  await expect.poll(async () => (await picture.boundingBox()).height).toBeGreaterThan(300);
  await manual.getByRole('link', { name: 'choose the kind' }).click();
  await expect(manual.getByRole('heading', { level: 1 })).toHaveText('Which kind and method');
  await session.command('help-licences');
  await expect(manual.getByRole('heading', { level: 1 })).toHaveText('Licences');
});
