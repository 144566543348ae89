/** Remembers which project was open, so that the next start finds it again. */
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { app } from 'electron';
import { writeWhole } from '../io/files.js';

const memo = (): string => join(app.getPath('userData'), 'last-project.txt');

/** Work goes here until the user names a project, so none of it is ever unsaved. */
export function unnamedProject(): string {
  return join(app.getPath('userData'), 'Untitled.resolvent');
}

export function lastProject(): string | undefined {
  const path = existsSync(memo()) ? readFileSync(memo(), 'utf8') : undefined;
  return path !== undefined && existsSync(path) ? path : undefined;
}

export function rememberProject(path: string): void {
  writeWhole(memo(), [path]);
}
