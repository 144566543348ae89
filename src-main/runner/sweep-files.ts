/** The files that a sweep reads. Results from before and after a change must not be mixed. */
import { createHash } from 'node:crypto';
import { statSync } from 'node:fs';
import { resolve } from 'node:path';
import { textsUnder, type Document } from '../experiments/document.js';
import type { Variant } from '../experiments/sweep.js';

export type FileState = readonly [path: string, bytes?: number, modified?: number];

export function fileStates(experiments: readonly Document[], directory: string): FileState[] {
  const paths = textsUnder('file', experiments).map((file) => resolve(directory, file));
  return [...new Set(paths)].map((path) => {
    const stats = statSync(path, { throwIfNoEntry: false });
    return [path, stats?.size, stats?.mtimeMs];
  });
}

/** It changes with the experiment and with every file that it reads. */
export function fingerprintOf(
  experiment: Document,
  variants: readonly Variant[],
  directory: string,
): string {
  const states = fileStates(
    variants.map((variant) => variant.experiment),
    directory,
  );
  return createHash('sha256')
    .update(JSON.stringify([experiment, states]))
    .digest('hex');
}
