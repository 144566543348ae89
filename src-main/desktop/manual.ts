/** The manual, in a window that runs no scripts. */
import { BrowserWindow, shell } from 'electron';
import { BUNDLES } from './window.js';

const PAGES = `${BUNDLES}renderer/manual/`;

let window: BrowserWindow | undefined;

function createManualWindow(): BrowserWindow {
  const created = new BrowserWindow({
    width: 1120,
    height: 800,
    autoHideMenuBar: true,
    webPreferences: { sandbox: true, javascript: false, spellcheck: false },
  });
  created.webContents.setWindowOpenHandler(() => ({ action: 'deny' }));
  created.webContents.on('will-navigate', (event) => {
    if (event.url.startsWith(PAGES)) return;
    event.preventDefault();
    if (event.url.startsWith('https:')) void shell.openExternal(event.url);
  });
  created.once('closed', () => {
    window = undefined;
  });
  return created;
}

export function showManual(page: 'index' | 'tutorial' | 'choosing' | 'fields' | 'licences'): void {
  window ??= createManualWindow();
  // It fails only if another page is asked for meanwhile.
  window.loadURL(`${PAGES}${page}.html`).catch(() => undefined);
  window.show();
}
