/** What the menus, the keys and the main process set off. */
import type { Example, Notice } from '../../src-main/desktop/api.js';
import { COMMANDS, type CommandName } from '../../src-main/desktop/commands.js';
import { asDocument, withField } from '../../src-main/experiments/document.js';
import { request, unwrap } from './bridge.js';
import { builder } from './builder.svelte.js';
import { runs } from './runs.svelte.js';
import { shell } from './shell.svelte.js';

export function comparableMethods(): string[] {
  const method = builder.fields.find(([name]) => name === 'method')?.[1];
  return (
    method?.enum?.filter((name) => name !== 'auto' && !method.uncompared?.includes(name)) ?? []
  );
}

export function openExample({ experiment }: Example): Promise<void> {
  builder.load(experiment);
  return runs.start(experiment);
}

export function useMatrix(name: string): void {
  builder.useMatrix(name);
  shell.view = { name: 'builder' };
}

function showLast(names: readonly string[] | undefined): void {
  const matrix = names?.at(-1);
  if (matrix !== undefined) shell.view = { name: 'matrix', matrix };
}

export async function receiveFiles(files: readonly File[]): Promise<void> {
  showLast(await shell.change(async () => unwrap(await window.resolvent.drop(files))));
}

/** Outside a text box, pasted cells become a matrix of the project. */
export async function onPaste({ target, clipboardData }: ClipboardEvent): Promise<void> {
  const text = clipboardData?.getData('text/plain') ?? '';
  if (
    text.trim() === '' ||
    (target instanceof Element && target.closest('input, textarea, dialog'))
  )
    return;
  showLast(await shell.change(() => request('importText', text)));
}

async function runBuilt(withMethods: boolean): Promise<void> {
  const { experiment } = builder;
  if (!experiment || shell.view.name !== 'builder') return;
  if (!withMethods) return runs.start(experiment);
  return runs.start(
    withField(experiment, 'sweep', {
      ...asDocument(experiment.sweep),
      method: comparableMethods(),
    }),
  );
}

/** Outside the builder, a text box keeps its own undo. */
function step(direction: 'undo' | 'redo'): void {
  const focus = document.activeElement;
  const isOwn = focus?.matches('input, textarea') && !focus.closest('[data-builder]');
  if (isOwn) document.execCommand(direction);
  else if (shell.view.name === 'builder') builder[direction]();
}

const choose = (mode: 'new' | 'open' | 'copy'): unknown =>
  shell.change(() => request('chooseProject', mode));

export const ACTIONS: Record<CommandName, () => unknown> = {
  newExperiment: () => (shell.dialog = 'kinds'),
  newProject: () => choose('new'),
  newWindow: () => shell.attempt(() => request('newWindow')),
  openProject: () => choose('open'),
  saveAs: () => choose('copy'),
  importMatrix: async () => showLast(await shell.change(() => request('importMatrices'))),
  settings: () => (shell.dialog = 'settings'),
  undo: () => step('undo'),
  redo: () => step('redo'),
  run: () => runBuilt(false),
  compareMethods: () => runBuilt(true),
  cancel: () => runs.cancel(),
  start: () => (shell.view = { name: 'start' }),
  builder: () =>
    builder.experiment ? (shell.view = { name: 'builder' }) : ACTIONS.newExperiment(),
  history: () => (shell.view = { name: 'history' }),
};

const isMac = (): boolean => shell.catalogue?.platform === 'darwin';

/** The label of a command with its keys, for a tooltip. */
export function hint(command: CommandName): string {
  const { label, keys } = COMMANDS[command];
  return `${label.replace('…', '')} (${keys.replace('CmdOrCtrl+', isMac() ? '⌘' : 'Ctrl+')})`;
}

export function onKey(event: KeyboardEvent): void {
  if (!(isMac() ? event.metaKey : event.ctrlKey) || event.altKey) return;
  const pressed = `CmdOrCtrl+${event.shiftKey ? 'Shift+' : ''}${event.key}`.toLowerCase();
  const command = (Object.keys(COMMANDS) as CommandName[]).find(
    (name) => COMMANDS[name].keys.toLowerCase() === pressed,
  );
  if (!command || document.querySelector('dialog[open]')) return;
  event.preventDefault();
  ACTIONS[command]();
}

function onNotice(notice: Notice): void {
  if (notice.type === 'progress') runs.onProgress(notice);
  else if (notice.type === 'activities') runs.onActivities(notice.activities);
  else if (notice.type === 'ended') runs.onEnd(notice);
  else if (notice.type === 'import') shell.importing = notice;
  else if (notice.type === 'imported') shell.importNotes.set(notice.name, notice.notes);
  else if (notice.type === 'menu') ACTIONS[notice.command]();
  else void shell.refresh();
  if (notice.type !== 'opened') return;
  builder.load(undefined);
  [runs.shown, shell.view] = [undefined, { name: 'start' }];
  shell.importNotes.clear();
  shell.generation++;
}

export async function begin(): Promise<void> {
  window.resolvent.listen(onNotice);
  [shell.catalogue] = await Promise.all([
    shell.attempt(() => request('catalogue')),
    shell.refresh(),
  ]);
}
