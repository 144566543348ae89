/** One window's imports, with the questions that a file may raise. */
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import type { Choice, ReadOptions } from '../io/reading.js';
import { InputError } from '../numerics/errors.js';
import { ChoreProcess } from '../runner/chore-process.js';
import type { Notice } from './api.js';
import { utilityChildren } from './utility-child.js';

export class Importer {
  isBusy = false;
  private readonly process = new ChoreProcess(utilityChildren('Resolvent import'), (stage) => {
    this.notify({ type: 'import', stage });
  });
  private settle: (value?: Choice['value']) => void = () => undefined;

  constructor(private readonly notify: (notice: Notice) => void) {}

  /** Returns the names of the new matrices. */
  async importFiles(project: string, files: readonly string[]): Promise<string[]> {
    if (this.isBusy)
      throw new InputError(
        'engine/busy',
        'Another import is under way. Wait for it, or cancel it.',
      );
    this.isBusy = true;
    try {
      const names = [];
      for (const file of files) names.push(await this.importFile(project, file));
      return names.filter((name) => name !== undefined);
    } finally {
      this.isBusy = false;
      this.process.stop();
      this.notify({ type: 'import' });
    }
  }

  /** Cells from the clipboard are read just as a file of them would be. */
  async importText(project: string, text: string): Promise<string[]> {
    const folder = mkdtempSync(join(tmpdir(), 'resolvent-'));
    const file = join(folder, 'Pasted cells');
    try {
      writeFileSync(file, text);
      return await this.importFiles(project, [file]);
    } catch (error) {
      throw error instanceof InputError
        ? new InputError(error.code, error.message.replaceAll(file, basename(file)))
        : error;
    } finally {
      rmSync(folder, { recursive: true, force: true });
    }
  }

  /** Without a value, the file is passed over. */
  answer(value?: Choice['value']): void {
    this.settle(value);
  }

  stop(): void {
    this.settle();
    this.process.stop();
  }

  private async importFile(project: string, file: string): Promise<string | undefined> {
    for (let options: ReadOptions = {}; ;) {
      this.notify({ type: 'import', stage: `Opening ${basename(file)}` });
      const outcome = await this.process.call('importMatrix', project, file, options);
      if ('name' in outcome) {
        this.notify({ type: 'imported', ...outcome });
        return outcome.name;
      }
      const { question } = outcome;
      this.notify({ type: 'import', question });
      const value = await new Promise<Choice['value'] | undefined>(
        (resolve) => (this.settle = resolve),
      );
      if (value === undefined) return undefined;
      options = { ...options, [question.option]: value };
    }
  }
}
