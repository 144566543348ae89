import { resolve } from 'node:path';
import { app, dialog } from 'electron';
import { version } from '../../package.json';
import { Application, explain } from './application.js';
import { PROJECT_EXTENSION } from './dialogs.js';

function projectsIn(args: readonly string[], folder: string): string[] {
  return args.filter((arg) => arg.endsWith(PROJECT_EXTENSION)).map((arg) => resolve(folder, arg));
}

function fail(error: unknown): void {
  dialog.showErrorBox('Resolvent cannot open a window', explain(error));
  app.exit(1);
}

async function start(): Promise<void> {
  const wanted = projectsIn(process.argv.slice(1), process.cwd());
  let open = (path?: string): unknown => path && wanted.push(path);
  // macOS passes a double-clicked file this way, also before the application is ready.
  app.on('open-file', (event, path) => {
    event.preventDefault();
    open(path);
  });
  app.on('second-instance', (_, args, folder) => {
    const projects = projectsIn(args, folder);
    for (const path of projects.length > 0 ? projects : [undefined]) open(path);
  });
  app.setAboutPanelOptions({ applicationName: 'Resolvent', applicationVersion: version });
  await app.whenReady();

  const application = new Application();
  open = (path) => application.newWindow(path).catch(fail);
  app.on('before-quit', (event) => {
    if (application.closeAll()) event.preventDefault();
  });
  for (const path of wanted.length > 0 ? wanted : [application.settings.recent.at(0)?.path])
    open(path);
}

if (app.requestSingleInstanceLock()) start().catch(fail);
else app.quit();
