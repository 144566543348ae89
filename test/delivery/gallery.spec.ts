import { join } from 'node:path';
import { expect } from '@playwright/test';
import { cli, test } from '../desktop/app.js';

test('every example converges in the window, and draws its figures', async ({ launch }, {
  outputDir,
}) => {
  test.setTimeout(900_000);
  const session = await launch();
  for (const [k, { name, title }] of JSON.parse(cli(['examples', '--json'])).entries()) {
    await session.openExample(new RegExp(title.replace(/\W/g, '.')));
    await expect(session.runs.first(), name).toHaveText(new RegExp(`^${k + 1}\\. `));
    await session.button('Run again').waitFor();
    await expect(session.status, name).toContainText(/^(Converged|Finished)/);
    await session.page.locator('figure canvas').first().waitFor();
    await expect(session.page.locator('[aria-invalid="true"]'), name).toHaveCount(0);
    await session.page.screenshot({ path: join(outputDir, `${name}.png`) });
  }
});
