/** The system's file dialogs. */
import { extname } from 'node:path';
import { dialog, type BrowserWindow, type FileFilter } from 'electron';

export const PROJECT_EXTENSION = '.resolvent';

const FORMATS = {
  resolvent: 'Resolvent project',
  mtx: 'Matrix Market',
  npy: 'NumPy array',
  npz: 'NumPy or SciPy archive',
  mat: 'MATLAB file',
  html: 'Report',
  png: 'PNG image',
  svg: 'SVG image',
  csv: 'CSV table',
  json: 'JSON',
  py: 'Python source',
  m: 'MATLAB source',
  c: 'C source',
};

export type Format = keyof typeof FORMATS;

function filtersOf(formats: readonly Format[]): FileFilter[] {
  return formats.map((format) => ({ name: FORMATS[format], extensions: [format] }));
}

/** A name without one of the extensions gets the first. */
export async function askWhereToSave(
  window: BrowserWindow,
  name: string,
  formats: readonly Format[],
): Promise<string | undefined> {
  const defaultPath = `${name.replace(/[\p{Cc}<>:"/\\|?*]/gu, '_').slice(0, 100)}.${formats[0]}`;
  const { filePath } = await dialog.showSaveDialog(window, {
    defaultPath,
    filters: filtersOf(formats),
    properties: ['showOverwriteConfirmation'],
  });
  if (!filePath) return undefined;
  return formats.some((format) => extname(filePath).toLowerCase() === `.${format}`)
    ? filePath
    : `${filePath}.${formats[0]}`;
}

export async function askForProject(window: BrowserWindow): Promise<string | undefined> {
  return (
    await dialog.showOpenDialog(window, {
      title: 'Open a project',
      filters: filtersOf(['resolvent']),
    })
  ).filePaths.at(0);
}

/** Formats are known by their content, so no file is filtered out. */
export async function askForMatrices(window: BrowserWindow): Promise<string[]> {
  return (
    await dialog.showOpenDialog(window, {
      title: 'Import matrices or vectors',
      properties: ['openFile', 'multiSelections'],
    })
  ).filePaths;
}
