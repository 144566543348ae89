import { Menu, type MenuItemConstructorOptions } from 'electron';
import type { MenuCommand } from './api.js';

export function installMenu(send: (command: MenuCommand) => void): void {
  const item = (
    label: string,
    accelerator: string,
    command: MenuCommand,
  ): MenuItemConstructorOptions => ({
    id: command,
    label,
    accelerator,
    click: () => {
      send(command);
    },
  });
  const isMac = process.platform === 'darwin';
  const template: MenuItemConstructorOptions[] = [
    {
      label: '&File',
      submenu: [
        item('New Project…', 'CmdOrCtrl+N', 'new-project'),
        item('Open Project…', 'CmdOrCtrl+O', 'open-project'),
        { type: 'separator' },
        item('Import Matrix…', 'CmdOrCtrl+I', 'import'),
        item('Examples', 'CmdOrCtrl+E', 'gallery'),
        { type: 'separator' },
        { role: isMac ? 'close' : 'quit' },
      ],
    },
    { role: 'editMenu' },
    {
      label: '&Run',
      submenu: [item('Run', 'CmdOrCtrl+Enter', 'run'), item('Cancel', 'CmdOrCtrl+.', 'cancel')],
    },
    {
      label: '&View',
      submenu: [
        { role: 'zoomIn' },
        { role: 'zoomOut' },
        { role: 'resetZoom' },
        { role: 'togglefullscreen' },
      ],
    },
  ];
  Menu.setApplicationMenu(
    Menu.buildFromTemplate(isMac ? [{ role: 'appMenu' }, ...template] : template),
  );
}
