import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { _electron, test as base, expect } from '@playwright/test';

/** The real window, with the steps that a user takes in it. */
class Session {
  constructor(app, page) {
    this.app = app;
    this.page = page;
    this.status = page.getByRole('status');
    this.runs = page.getByRole('list', { name: 'Runs' }).getByRole('button');
  }

  press(name) {
    return this.page.getByRole('button', { name, exact: true }).click();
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
    }, path);
  }

  async runJson(experiment) {
    await this.press('New experiment');
    await this.press('JSON');
    await this.page.getByLabel('Experiment as JSON').fill(JSON.stringify(experiment));
    await this.press('Run');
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
    return processes.filter(({ type, name }) => type === 'Utility' && /Resolvent/.test(name));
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
