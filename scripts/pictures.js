/** Remakes the gallery's pictures by running the examples, and the screenshots by driving the window. */
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { findElectron, hasDisplay } from './electron.js';
import { prepare } from './prepare.js';
import { executeTool, fail, inRoot } from './steps.js';

/** @param {string} scratch */
async function drawExamples(scratch) {
  const folder = inRoot('resources', 'pictures');
  rmSync(folder, { recursive: true, force: true });
  mkdirSync(folder);
  const { examplePictures } = await import(pathToFileURL(inRoot('dist', 'pictures.js')).href);
  for await (const [name, picture] of examplePictures(scratch))
    writeFileSync(join(folder, `${name}.svg`), picture);
}

/** @param {string} scratch */
async function photographWindow(scratch) {
  const { _electron } = await import('@playwright/test');
  const { executablePath, args } = await findElectron();
  const app = await _electron.launch({
    executablePath,
    args: [
      ...args,
      `--user-data-dir=${join(scratch, 'settings')}`,
      join(scratch, 'Study.resolvent'),
    ],
  });
  const page = await app.firstWindow();
  for (const title of [
    'Long jumps on a small world',
    'Fractional diffusion in low rank',
    'Heat spreading from a ring',
  ]) {
    await page.getByRole('button', { name: 'Start', exact: true }).click();
    await page.getByRole('list', { name: 'Examples' }).getByRole('button', { name: title }).click();
    await page.getByRole('button', { name: 'Run again' }).waitFor();
  }
  await page.getByRole('img', { name: 'Sparsity' }).waitFor();
  await page.waitForTimeout(1000);
  await page.screenshot({ path: inRoot('docs', 'window.png') });
  await app.close();
}

if (!hasDisplay())
  fail(
    'The screenshot needs a display. On Linux, run: xvfb-run -s "-screen 0 1600x1000x24" npm run pictures',
  );
const scratch = mkdtempSync(join(tmpdir(), 'resolvent-'));
try {
  await prepare();
  await drawExamples(scratch);
  await prepare();
  await photographWindow(scratch);
  const env = {
    ...process.env,
    RESOLVENT_PHOTOGRAPH: 'true',
    RESOLVENT_ELECTRON: JSON.stringify(await findElectron()),
  };
  executeTool('@playwright/test/cli.js', ['test', '--grep=tutorial can be followed'], { env });
} finally {
  rmSync(scratch, { recursive: true, force: true });
}
