import { join } from 'node:path';
import type { RunRecord } from '../experiments/record.js';
import { makeFolder, writeWhole } from '../io/files.js';
import { encodeNpy } from '../io/npy.js';
import { renderReport } from './report.js';

/** Writes the arrays, the report and, last of all, result.json. */
export function writeOutput(folder: string, record: RunRecord): void {
  makeFolder(folder);
  for (const [name, array] of Object.entries(record.arrays))
    writeWhole(join(folder, `${name}.npy`), encodeNpy(array));
  writeWhole(join(folder, 'report.html'), [renderReport(record)]);
  writeWhole(join(folder, 'result.json'), [JSON.stringify(record.result, null, 2), '\n']);
}
