import { join } from 'node:path';
import type { RunRecord } from '../experiments/record.js';
import { makeFolder, writeWhole } from '../io/files.js';
import { encodeNpy } from '../io/npy.js';
import type { Format } from '../io/writing.js';
import { renderReport } from './report.js';

/** Text goes into CSV whatever the format, unless that holds all arrays in one file. */
async function writeInFormat(
  folder: string,
  arrays: RunRecord['arrays'],
  format: Format,
): Promise<void> {
  const { writeArrays } = await import('../io/writing.js');
  if (format === 'mat' || format === 'npz')
    return writeArrays(join(folder, `result.${format}`), arrays);
  for (const [name, array] of Object.entries(arrays))
    await writeArrays(join(folder, `${name}.${array.type === 'text' ? 'csv' : format}`), {
      [name]: array,
    });
}

/** Writes the arrays, the attachments, the report and, last of all, result.json. */
export async function writeOutput(
  folder: string,
  record: RunRecord,
  format?: Format,
): Promise<void> {
  makeFolder(folder);
  for (const [name, array] of Object.entries(record.arrays))
    writeWhole(join(folder, `${name}.npy`), encodeNpy(array));
  if (format) await writeInFormat(folder, record.arrays, format);
  const tables = record.figures.filter((figure) => figure.type === 'table');
  for (const file of tables.flatMap(({ attachments = [] }) => attachments))
    writeWhole(join(folder, `${file.name}.${file.format}`), [file.text]);
  writeWhole(join(folder, 'report.html'), [renderReport(record)]);
  writeWhole(join(folder, 'result.json'), [JSON.stringify(record.result, null, 2), '\n']);
}
