/** One window's project, and the answers to its requests. The project is touched only by chores. */
import { existsSync, rmSync, unwatchFile, watchFile } from 'node:fs';
import { basename, resolve } from 'node:path';
import type { BrowserWindow } from 'electron';
import { asDocument } from '../experiments/document.js';
import { writeWhole } from '../io/files.js';
import { InputError } from '../numerics/errors.js';
import { ChoreProcess, type CallChore } from '../runner/chore-process.js';
import type { Queue } from '../runner/queue.js';
import { Activities } from './activities.js';
import type { Export, Notice, ProjectView, Requests } from './api.js';
import { BUILDER_REQUESTS } from './checking.js';
import { Importer } from './importer.js';
import { askForMatrices, askForProject, askWhereToSave, PROJECT_EXTENSION } from './dialogs.js';
import type { Settings } from './settings.js';
import { utilityChildren } from './utility-child.js';

/** Slow chores have a process of their own, so that they never hold up the lists. */
const QUICK = [
  'findRuns',
  'loadRun',
  'loadSweep',
  'loadDraft',
  'markRun',
  'saveDraft',
  'deleteDraft',
  'duplicateMatrix',
  'renameMatrix',
] as const;
const SLOW = [
  'glance',
  'previewSpectrum',
  'previewGrid',
  'profileMatrix',
  'compareRuns',
  'comparePoints',
  'deleteRuns',
  'deleteSweep',
  'deleteMatrix',
] as const;
const WATCH_MS = 1000;

export type WindowChore = (typeof QUICK)[number] | (typeof SLOW)[number];

export interface Host {
  readonly settings: Settings;
  readonly queue: Queue;
  ownerOf(path: string): Workspace | undefined;
  newWindow(): Promise<void>;
  /** A project has become the most recent one. */
  opened(path: string): void;
}

export class Workspace {
  path = '';
  readonly requests: Requests;
  private readonly quick = new ChoreProcess(utilityChildren('Resolvent store'));
  private readonly slow = new ChoreProcess(utilityChildren('Resolvent store'));
  private readonly importer = new Importer(this.notify.bind(this));
  private readonly activities: Activities;

  constructor(
    readonly window: BrowserWindow,
    private readonly host: Host,
  ) {
    const { settings } = host;
    this.activities = new Activities(host.queue, this.quick.call, this.notify.bind(this));
    this.requests = {
      ...BUILDER_REQUESTS,
      ...this.choresOf(QUICK, this.quick.call),
      ...this.choresOf(SLOW, this.slow.call),
      preferences(change) {
        if (change) settings.preferences = change;
        return settings.preferences;
      },
      project: () => this.view(),
      chooseProject: (mode) => this.chooseProject(mode),
      openRecent: async (path) => {
        if (settings.recent.some((known) => known.path === path)) await this.open(path);
      },
      newWindow: () => host.newWindow(),
      importMatrices: async () => this.receive(await askForMatrices(window)),
      importText: (text) => this.importer.importText(this.path, text),
      answerImport: this.importer.answer.bind(this.importer),
      cancelImport: this.importer.stop.bind(this.importer),
      save: (what) => this.save(what),
      run: (experiment, resume) => this.activities.start(this.path, asDocument(experiment), resume),
      cancel: this.activities.cancel.bind(this.activities),
    };
  }

  notify(notice: Notice): void {
    if (!this.window.isDestroyed()) this.window.webContents.send('notice', notice);
  }

  /** If the project is refused, the window keeps the one that it has. */
  async open(wanted: string): Promise<void> {
    const path = resolve(wanted);
    const owner = this.host.ownerOf(path);
    owner?.window.focus();
    if (owner) return;
    this.requireIdle();
    await this.quick.call('openOrCreate', path);
    this.watch(path);
    this.notify({ type: 'opened' });
  }

  /** Opens a project, or imports matrices one by one and returns their names. */
  async receive(files: readonly string[]): Promise<string[]> {
    const project = files.find((file) => file.endsWith(PROJECT_EXTENSION));
    if (project !== undefined) return this.open(project).then(() => []);
    return this.importer.importFiles(this.path, files);
  }

  /** Cancels what is running, and waits until that and the last edit are recorded. */
  async close(): Promise<void> {
    unwatchFile(this.path);
    this.importer.stop();
    await this.activities.cancelAll();
    await Promise.all([this.quick.finish(), this.slow.finish()]);
  }

  private choresOf<Name extends WindowChore>(
    names: readonly Name[],
    call: CallChore,
  ): Pick<Requests, Name> {
    const entries = names.map((name) => [
      name,
      (...args: unknown[]): unknown => Reflect.apply(call, undefined, [name, this.path, ...args]),
    ]);
    return Object.fromEntries(entries) as Pick<Requests, Name>;
  }

  /** Polling, unlike the system's notifications, also works in a network folder. */
  private watch(path: string): void {
    if (this.path !== '') unwatchFile(this.path);
    this.path = path;
    watchFile(path, { interval: WATCH_MS }, () => {
      this.notify({ type: 'changed' });
    });
    this.host.opened(path);
  }

  private async view(): Promise<ProjectView> {
    const { path } = this;
    const { settings } = this.host;
    const recent = settings.recent.filter((other) => other.path !== path);
    return { ...(await this.quick.call('overview', path)), ...settings.nameOf(path), recent };
  }

  private requireIdle(): void {
    if (this.activities.isBusy || this.importer.isBusy)
      throw new InputError(
        'engine/busy',
        'This project has work under way. Wait for it, cancel it, or open a new window.',
      );
  }

  private async chooseProject(mode: 'new' | 'open' | 'copy'): Promise<void> {
    this.requireIdle();
    const { name, isUnnamed, path: old } = this.host.settings.nameOf(this.path);
    const path = await (mode === 'open'
      ? askForProject(this.window)
      : askWhereToSave(this.window, mode === 'new' ? 'Project' : name, ['resolvent']));
    if (path === undefined) return;
    if (mode === 'new' && existsSync(path))
      throw new InputError(
        'project/exists',
        `${path} exists already, and was left as it is. Open it, or choose another name.`,
      );
    if (mode !== 'copy') return this.open(path);
    if (this.host.ownerOf(resolve(path)))
      throw new InputError(
        'project/in-use',
        `${path} is open, and every change to it is already saved. Choose another name.`,
      );
    this.requireIdle();
    await this.quick.call('copyProject', old, path);
    if (isUnnamed) rmSync(old);
    this.watch(resolve(path));
  }

  private async save(what: Export): Promise<string | undefined> {
    const { window, path } = this;
    const { call } = this.slow;
    let file: string | undefined;
    if (what.type === 'figure') {
      file = await askWhereToSave(window, what.name, [what.format]);
      if (file) writeWhole(file, [what.content]);
    } else if (what.type === 'matrix') {
      file = await askWhereToSave(window, what.name, ['mtx', 'mat', 'npz', 'npy', 'csv']);
      if (file) await call('exportMatrix', path, file, what.name);
    } else if (what.type === 'array') {
      file = await (what.name === undefined
        ? askWhereToSave(window, `run-${what.id}`, ['mat', 'npz'])
        : askWhereToSave(window, what.name, ['npy', 'csv', 'mtx', 'mat']));
      if (file) await call('exportArrays', path, file, what.id, what.name);
    } else {
      file = await askWhereToSave(window, `${what.type}-${what.id}`, ['html']);
      if (file)
        await call(what.type === 'run' ? 'exportReport' : 'exportSweepReport', path, file, what.id);
    }
    return file && basename(file);
  }
}
