import { Menu, type MenuItemConstructorOptions } from 'electron';
import type { ProjectName } from './api.js';
import { COMMANDS, type CommandName } from './commands.js';
import { showManual } from './manual.js';

const LINE = { type: 'separator' } as const;

function manualItem(
  label: string,
  page: Parameters<typeof showManual>[0],
): MenuItemConstructorOptions {
  return {
    id: `help-${page}`,
    label,
    click: () => {
      showManual(page);
    },
  };
}

const HELP: MenuItemConstructorOptions = {
  label: '&Help',
  role: 'help',
  submenu: [
    { ...manualItem('Manual', 'index'), accelerator: 'F1' },
    manualItem('Tutorial', 'tutorial'),
    manualItem('Which Kind and Method', 'choosing'),
    manualItem('Field Reference', 'fields'),
    LINE,
    manualItem('Licences', 'licences'),
    { role: 'about' },
  ],
};

export function installMenu(
  send: (command: CommandName) => void,
  recent: readonly ProjectName[],
  open: (path: string) => void,
): void {
  const items = (...commands: CommandName[]): MenuItemConstructorOptions[] =>
    commands.map((command) => ({
      id: command,
      label: COMMANDS[command].label,
      accelerator: COMMANDS[command].keys,
      registerAccelerator: false,
      click: () => {
        send(command);
      },
    }));
  const projects = recent.map(({ name, path }) => ({
    // A single ampersand would mark an access key.
    label: name.replaceAll('&', '&&'),
    click: () => {
      open(path);
    },
  }));
  const isMac = process.platform === 'darwin';
  const template: MenuItemConstructorOptions[] = [
    {
      label: '&File',
      submenu: [
        ...items('newProject', 'newWindow', 'openProject'),
        { label: 'Open Recent', submenu: projects },
        ...items('saveAs'),
        LINE,
        ...items('newExperiment', 'importMatrix'),
        LINE,
        ...items('settings'),
        { role: 'close' },
        ...(isMac ? [] : [{ role: 'quit' } as const]),
      ],
    },
    {
      label: '&Edit',
      submenu: [
        ...items('undo', 'redo'),
        LINE,
        { role: 'cut' },
        { role: 'copy' },
        { role: 'paste' },
        { role: 'selectAll' },
      ],
    },
    { label: '&Run', submenu: items('run', 'compareMethods', 'cancel') },
    {
      label: '&View',
      submenu: [
        ...items('start', 'builder', 'history'),
        LINE,
        { role: 'zoomIn' },
        { role: 'zoomOut' },
        { role: 'resetZoom' },
        { role: 'togglefullscreen' },
      ],
    },
  ];
  Menu.setApplicationMenu(
    Menu.buildFromTemplate(
      isMac
        ? [{ role: 'appMenu' }, ...template, { role: 'windowMenu' }, HELP]
        : [...template, HELP],
    ),
  );
}
