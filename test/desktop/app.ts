import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { _electron, test as base, expect } from '@playwright/test';
import axe from 'axe-core';

const CLI = fileURLToPath(new URL('../../dist/cli.js', import.meta.url));

export const SMALL_RUN = {
  kind: 'action',
  matrix: { generator: 'laplacian', size: [20, 20] },
  vector: 'ones',
  function: 'exp(-t*z)',
  parameters: { t: 2 },
};

export const LONG_RUN = {
  kind: 'action',
  matrix: { generator: 'anderson', size: [700, 700] },
  vector: 'ones',
  function: 'exp(-100000i*z)',
};

export const PAIR = '%%MatrixMarket matrix coordinate real symmetric\n2 2 3\n1 1 5\n2 1 4\n2 2 5\n';

export function cli(args, experiment) {
  const { status, stdout, stderr } = spawnSync(process.execPath, [CLI, ...args], {
    input: JSON.stringify(experiment),
    encoding: 'utf8',
  });
  expect(status, stderr).toBe(0);
  return stdout;
}

/** The real window, with the steps that a user takes in it. */
export class Session {
  constructor(app, page) {
    this.app = app;
    this.page = page;
    this.status = page.getByRole('status');
    this.problem = page.getByRole('alert', { name: 'Problem' });
    this.runs = page.getByRole('list', { name: 'Runs' }).getByRole('button');
  }

  button(name) {
    return this.page.getByRole('button', { name, exact: true });
  }

  press(name) {
    return this.button(name).click();
  }

  async pick(menu, item) {
    await this.press(menu);
    await this.page.getByRole('menuitem', { name: item }).click();
  }

  confirm(name) {
    return this.page.getByRole('dialog').getByRole('button', { name }).click();
  }

  /** By its title alone, since the description of one kind may name another. */
  chooseKind(title) {
    const has = this.page.getByText(title, { exact: true });
    return this.page.getByRole('dialog').getByRole('button').filter({ has }).click();
  }

  async openExample(name) {
    await this.press('Start');
    await this.page.getByRole('list', { name: 'Examples' }).getByRole('button', { name }).click();
  }

  /** Chooses an item of the native menu. */
  command(id) {
    return this.app.evaluate(
      ({ Menu }, chosen) => Menu.getApplicationMenu().getMenuItemById(chosen).click(),
      id,
    );
  }

  async drop(path) {
    await this.page.evaluate(() =>
      document.body.append(
        Object.assign(document.createElement('input'), { type: 'file', id: 'carried' }),
      ),
    );
    await this.page.locator('#carried').setInputFiles(path);
    await this.page.locator('#carried').evaluate((input) => {
      const dataTransfer = new DataTransfer();
      dataTransfer.items.add(input.files[0]);
      input.remove();
      document.body.dispatchEvent(new DragEvent('drop', { dataTransfer, bubbles: true }));
    });
  }

  /** What axe holds to be serious or critical, in both themes. */
  async violations() {
    await this.page.evaluate(axe.source);
    const found = [];
    for (const colorScheme of ['dark', 'light']) {
      await this.page.emulateMedia({ colorScheme });
      const { violations } = await this.page.evaluate(() => window.axe.run());
      const serious = violations.filter(
        ({ impact }) => impact === 'serious' || impact === 'critical',
      );
      found.push(
        ...serious.flatMap(({ id, nodes }) =>
          nodes.map(({ html }) => `${colorScheme} ${id}: ${html}`),
        ),
      );
    }
    return found;
  }

  field(path) {
    return this.page.locator(`[id="field-${path}"]`);
  }

  figure(name) {
    return this.page.getByRole('img', { name, exact: true });
  }

  /** The system's file dialog is the one thing that a test cannot operate. */
  answerDialogWith(path) {
    return this.app.evaluate(({ dialog }, chosen) => {
      dialog.showOpenDialog = async () => ({ canceled: false, filePaths: [chosen] });
      dialog.showSaveDialog = async () => ({ canceled: false, filePath: chosen });
    }, path);
  }

  async build(experiment) {
    await this.press('New experiment');
    await this.chooseKind('f(A)b');
    await this.press('JSON');
    await this.page.getByLabel('Experiment as JSON').fill(JSON.stringify(experiment));
    await this.press('JSON');
  }

  async runJson(experiment) {
    await this.build(experiment);
    await this.press(experiment.sweep ? 'Run sweep' : 'Run');
  }

  /** How many different colours a figure has drawn. Bare axes have few. */
  colours(name) {
    return this.figure(name)
      .locator('canvas')
      .evaluate((canvas) => {
        const { data } = canvas.getContext('2d').getImageData(0, 0, canvas.width, canvas.height);
        const seen = new Set();
        for (let k = 0; k < data.length; k += 4) {
          const channels = [data[k], data[k + 1], data[k + 2]];
          const isGrey = Math.max(...channels) - Math.min(...channels) < 60;
          if (data[k + 3] > 128 && !isGrey) seen.add(channels.join());
        }
        return seen.size;
      });
  }

  async engines() {
    const processes = await this.app.evaluate(({ app }) => app.getAppMetrics());
    return processes.filter(({ type, name }) => type === 'Utility' && name === 'Resolvent engine');
  }
}

export const test = base.extend({
  // eslint-disable-next-line no-empty-pattern -- Playwright reads the pattern.
  async folder({}, use) {
    const folder = mkdtempSync(join(tmpdir(), 'resolvent-'));
    await use(folder);
    rmSync(folder, { recursive: true, force: true, maxRetries: 5 });
  },

  async launch({ folder }, use) {
    const { executablePath, args } = JSON.parse(process.env.RESOLVENT_ELECTRON);
    const [apps, faults] = [[], []];
    await use(async (...extra) => {
      const app = await _electron.launch({
        executablePath,
        args: [...args, `--user-data-dir=${join(folder, 'settings')}`, ...extra],
      });
      apps.push(app);
      const page = await app.firstWindow();
      page.on('pageerror', (error) => faults.push(error.message));
      page.on('console', (message) => message.type() === 'error' && faults.push(message.text()));
      await page.getByRole('list', { name: 'Examples' }).getByRole('button').first().waitFor();
      return new Session(app, page);
    });
    for (const app of apps) await app.close();
    expect(faults).toEqual([]);
  },
});
