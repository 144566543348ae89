/** What the application remembers between starts. */
import { existsSync, readFileSync } from 'node:fs';
import { dirname, join, parse } from 'node:path';
import { app, nativeTheme } from 'electron';
import { z } from 'zod';
import { writeWhole } from '../io/files.js';
import { limitsOf, type Resources } from '../runner/limits.js';
import type { ProjectName } from './api.js';

const MAX_RECENT = 8;

const preferencesSchema = z.object({
  theme: z.enum(['system', 'light', 'dark']).catch('system'),
  threads: z.int().min(1).max(1024).optional().catch(undefined),
  gigabytes: z.number().positive().optional().catch(undefined),
});
const settingsSchema = preferencesSchema.extend({ recent: z.array(z.string()).catch([]) });

export type Preferences = z.output<typeof preferencesSchema>;

function parsed(text: string): z.output<typeof settingsSchema> {
  try {
    return settingsSchema.parse(JSON.parse(text));
  } catch {
    return settingsSchema.parse({});
  }
}

export class Settings {
  private readonly folder = app.getPath('userData');
  private readonly file = join(this.folder, 'settings.json');
  private values = parsed(existsSync(this.file) ? readFileSync(this.file, 'utf8') : '{}');

  constructor() {
    nativeTheme.themeSource = this.values.theme;
  }

  get preferences(): Preferences {
    return preferencesSchema.parse(this.values);
  }

  set preferences(preferences: Preferences) {
    this.values = { ...preferencesSchema.parse(preferences), recent: this.values.recent };
    nativeTheme.themeSource = this.values.theme;
    this.save();
  }

  get limits(): Resources {
    const { threads, gigabytes } = this.values;
    return limitsOf({ threads, memory: gigabytes && gigabytes * 1e9 });
  }

  /** The latest first. */
  get recent(): ProjectName[] {
    return this.values.recent.filter((path) => existsSync(path)).map((path) => this.nameOf(path));
  }

  nameOf(path: string): ProjectName {
    return { name: parse(path).name, path, isUnnamed: dirname(path) === this.folder };
  }

  /** Work goes to such a file until the user names a project, so none of it is ever unsaved. */
  unnamedProject(isTaken: (path: string) => boolean): string {
    for (let count = 1; ; count++) {
      const path = join(
        this.folder,
        count === 1 ? 'Untitled.resolvent' : `Untitled ${count}.resolvent`,
      );
      if (!isTaken(path)) return path;
    }
  }

  /** An unnamed project never drops off the list, since it could not be found otherwise. */
  remember(path: string): void {
    const others = this.recent.filter(
      (other, k) => other.path !== path && (k < MAX_RECENT || other.isUnnamed),
    );
    this.values.recent = [path, ...others.map((other) => other.path)];
    try {
      this.save();
    } catch {
      // A full disk must not keep a project from opening.
    }
  }

  private save(): void {
    writeWhole(this.file, [JSON.stringify(this.values, null, 2)]);
  }
}
