import { app, dialog, type BrowserWindow } from 'electron';
import { describeRefusal, InputError } from '../numerics/errors.js';
import type { Project } from '../store/project.js';
import type { Reply, Requests } from './api.js';
import { lastProject, unnamedProject } from './last-project.js';
import { installMenu } from './menu.js';
import { createWindow, loadPage } from './window.js';
import { openOrCreate, Workspace } from './workspace.js';

function explain(error: unknown): string {
  return error instanceof InputError
    ? describeRefusal(error)
    : `A fault of the program: ${String(error)}`;
}

function firstProject(): Project {
  const wanted = process.argv.slice(1).find((arg) => arg.endsWith('.resolvent')) ?? lastProject();
  try {
    if (wanted !== undefined) return openOrCreate(wanted);
  } catch (error) {
    dialog.showErrorBox('The project cannot be opened', explain(error));
  }
  return openOrCreate(unnamedProject());
}

function serve(window: BrowserWindow, requests: Requests): void {
  window.webContents.ipc.handle(
    'request',
    async (_, name: keyof Requests, ...args: unknown[]): Promise<Reply<unknown>> => {
      try {
        if (!Object.hasOwn(requests, name)) throw new Error('There is no such request.');
        return { value: await (Reflect.apply(requests[name], undefined, args) as unknown) };
      } catch (error) {
        return { problem: explain(error) };
      }
    },
  );
}

async function start(): Promise<void> {
  await app.whenReady();
  const project = firstProject();
  const window = createWindow();
  const workspace = new Workspace(window, project);
  serve(window, workspace.requests);
  installMenu((command) => {
    workspace.notify({ type: 'menu', command });
  });
  app.on('before-quit', (event) => {
    if (!workspace.isBusy) return;
    event.preventDefault();
    void workspace.close().then(() => {
      app.quit();
    });
  });
  await loadPage(window);
}

app.on('window-all-closed', () => {
  app.quit();
});

start().catch((error: unknown) => {
  dialog.showErrorBox('Resolvent cannot start', explain(error));
  app.exit(1);
});
