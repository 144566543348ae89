/** What the menus offer. The window uses this module too, since it handles the keys itself. */

export const COMMANDS = {
  newExperiment: { label: 'New Experiment', keys: 'CmdOrCtrl+T' },
  newProject: { label: 'New Project…', keys: 'CmdOrCtrl+N' },
  newWindow: { label: 'New Window', keys: 'CmdOrCtrl+Shift+N' },
  openProject: { label: 'Open Project…', keys: 'CmdOrCtrl+O' },
  saveAs: { label: 'Save As…', keys: 'CmdOrCtrl+Shift+S' },
  importMatrix: { label: 'Import Matrix…', keys: 'CmdOrCtrl+I' },
  settings: { label: 'Settings…', keys: 'CmdOrCtrl+,' },
  undo: { label: 'Undo', keys: 'CmdOrCtrl+Z' },
  redo: { label: 'Redo', keys: 'CmdOrCtrl+Shift+Z' },
  run: { label: 'Run', keys: 'CmdOrCtrl+Enter' },
  compareMethods: { label: 'Compare Methods', keys: 'CmdOrCtrl+Shift+Enter' },
  cancel: { label: 'Cancel', keys: 'CmdOrCtrl+.' },
  start: { label: 'Start', keys: 'CmdOrCtrl+1' },
  builder: { label: 'Builder', keys: 'CmdOrCtrl+2' },
  history: { label: 'History', keys: 'CmdOrCtrl+3' },
} as const;

export type CommandName = keyof typeof COMMANDS;
