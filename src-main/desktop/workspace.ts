/** One window's project and engine, and the answers to its requests. */
import { existsSync } from 'node:fs';
import { dirname, parse } from 'node:path';
import { dialog, type BrowserWindow } from 'electron';
import { EXAMPLES } from '../experiments/examples.js';
import { inspectExperiment, KINDS } from '../experiments/registry.js';
import { InputError } from '../numerics/errors.js';
import { EngineProcess } from '../runner/engine-process.js';
import type { Ending, Job } from '../runner/protocol.js';
import { Project } from '../store/project.js';
import type { Notice, Requests } from './api.js';
import { rememberProject } from './last-project.js';
import { spawnUtilityChild } from './utility-child.js';

const PROJECT_FILTERS = [{ name: 'Resolvent projects', extensions: ['resolvent'] }];
const MATRIX_FILTERS = [
  { name: 'Matrices', extensions: ['mtx', 'mm', 'npy'] },
  { name: 'All files', extensions: ['*'] },
];

/** Opens a project, or creates it. A file that exists is only read, so it may be read-only. */
export function openOrCreate(path: string): Project {
  const project = new Project(path);
  if (existsSync(path)) project.runs();
  else project.prepare();
  rememberProject(project.path);
  return project;
}

export class Workspace {
  private engine: EngineProcess | undefined;

  readonly requests: Requests = {
    catalogue: () => ({
      kinds: KINDS.map((kind) => ({
        name: kind.name,
        title: kind.title,
        schema: kind.jsonSchema(),
      })),
      examples: EXAMPLES,
    }),
    project: () => {
      const { path } = this.project;
      return {
        name: parse(path).name,
        path,
        matrices: this.project.matrices(),
        runs: this.project.runs(),
      };
    },
    chooseProject: (mode) => this.chooseProject(mode),
    importMatrix: () => this.importMatrix(),
    check: (experiment) => {
      const inspected = inspectExperiment(JSON.parse(experiment));
      return Array.isArray(inspected)
        ? inspected.map(({ code, message, field }) => ({ code, message, field }))
        : [];
    },
    run: (experiment) => {
      const { path } = this.project;
      return this.perform({
        type: 'run',
        experiment: JSON.parse(experiment),
        directory: dirname(path),
        project: path,
      });
    },
    cancel: () => this.engine?.cancel(),
    storedRun: (id) => this.project.run(id),
  };

  constructor(
    private readonly window: BrowserWindow,
    private project: Project,
  ) {}

  get isBusy(): boolean {
    return this.engine !== undefined;
  }

  notify(notice: Notice): void {
    if (!this.window.isDestroyed()) this.window.webContents.send('notice', notice);
  }

  /** Cancels what is running, and waits until it is recorded. */
  async close(): Promise<void> {
    this.engine?.cancel();
    await this.engine?.ending;
  }

  private requireIdle(): void {
    if (this.isBusy)
      throw new InputError('engine/busy', 'A run is under way. Wait for it, or cancel it.');
  }

  private async perform(job: Job): Promise<Ending> {
    this.requireIdle();
    this.engine = new EngineProcess(spawnUtilityChild, job, (reports) => {
      this.notify({ type: 'progress', reports });
    });
    try {
      return await this.engine.ending;
    } finally {
      this.engine = undefined;
    }
  }

  private async chooseProject(mode: 'new' | 'open'): Promise<boolean> {
    this.requireIdle();
    const path =
      mode === 'new'
        ? (
            await dialog.showSaveDialog(this.window, {
              title: 'New project',
              defaultPath: 'Project.resolvent',
              filters: PROJECT_FILTERS,
            })
          ).filePath
        : (
            await dialog.showOpenDialog(this.window, {
              title: 'Open project',
              filters: PROJECT_FILTERS,
            })
          ).filePaths.at(0);
    if (!path) return false;
    this.project = openOrCreate(
      mode === 'new' && !path.endsWith('.resolvent') ? `${path}.resolvent` : path,
    );
    return true;
  }

  private async importMatrix(): Promise<Ending | undefined> {
    this.requireIdle();
    const { filePaths } = await dialog.showOpenDialog(this.window, {
      title: 'Import a matrix or vector',
      filters: MATRIX_FILTERS,
    });
    return filePaths.length === 0
      ? undefined
      : this.perform({ type: 'import', file: filePaths[0], project: this.project.path });
  }
}
