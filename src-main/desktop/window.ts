/** The window, shut off from Node, from the network and from every page but its own. */
import { fileURLToPath } from 'node:url';
import { BrowserWindow, nativeTheme, session } from 'electron';

/** All bundles lie side by side. */
export const BUNDLES = import.meta.url.replace(/[^/]*$/, '');

function isOwnResource(url: string): boolean {
  if (url.startsWith('data:')) return true;
  return (
    url.startsWith('file:') && fileURLToPath(url).startsWith(fileURLToPath(`${BUNDLES}renderer/`))
  );
}

export function createWindow(): BrowserWindow {
  const { defaultSession } = session;
  defaultSession.webRequest.onBeforeRequest(({ url }, answer) => {
    answer({ cancel: !isOwnResource(url) });
  });
  defaultSession.setPermissionRequestHandler((_contents, _permission, answer) => {
    answer(false);
  });
  // The spelling checker would download its dictionaries.
  defaultSession.setSpellCheckerLanguages([]);
  defaultSession.setSpellCheckerEnabled(false);

  const window = new BrowserWindow({
    width: 1280,
    height: 800,
    useContentSize: true,
    minWidth: 1000,
    minHeight: 600,
    backgroundColor: nativeTheme.shouldUseDarkColors ? '#14181e' : '#f4f6f9',
    webPreferences: {
      preload: fileURLToPath(`${BUNDLES}preload.cjs`),
      sandbox: true,
      contextIsolation: true,
      spellcheck: false,
    },
  });
  window.webContents.setWindowOpenHandler(() => ({ action: 'deny' }));
  window.webContents.on('will-navigate', (event) => {
    event.preventDefault();
  });
  return window;
}

export function loadPage(window: BrowserWindow): Promise<void> {
  return window.loadURL(`${BUNDLES}renderer/index.html`);
}
