/** The windows, and what they share: the settings, the queue and the menu. */
import { resolve } from 'node:path';
import { app, dialog } from 'electron';
import { describeRefusal, InputError } from '../numerics/errors.js';
import { Queue } from '../runner/queue.js';
import type { Reply, Requests } from './api.js';
import { installMenu } from './menu.js';
import { Settings } from './settings.js';
import { utilityChildren } from './utility-child.js';
import { createWindow, loadPage } from './window.js';
import { Workspace, type Host } from './workspace.js';

export function explain(error: unknown): string {
  return error instanceof InputError
    ? describeRefusal(error)
    : `A fault of the program: ${String(error)}`;
}

async function replyWith(work: () => unknown): Promise<Reply<unknown>> {
  try {
    return { value: await work() };
  } catch (error) {
    return { problem: explain(error) };
  }
}

function serve(workspace: Workspace): void {
  const { requests, window } = workspace;
  window.webContents.ipc.handle('request', (_, name: keyof Requests, ...args: unknown[]) =>
    replyWith(() => {
      if (!Object.hasOwn(requests, name)) throw new Error('There is no such request.');
      return Reflect.apply(requests[name], undefined, args);
    }),
  );
  window.webContents.ipc.handle('drop', (_, files: string[]) =>
    replyWith(() => workspace.receive(files)),
  );
}

export class Application implements Host {
  readonly settings = new Settings();
  readonly queue = new Queue(utilityChildren('Resolvent engine'), () => this.settings.limits);
  /** The one that had the focus last comes last. */
  private readonly workspaces = new Set<Workspace>();

  ownerOf(path: string): Workspace | undefined {
    return [...this.workspaces].find((workspace) => workspace.path === path);
  }

  opened(path: string): void {
    this.settings.remember(path);
    installMenu(
      (command) => [...this.workspaces].at(-1)?.notify({ type: 'menu', command }),
      this.settings.recent,
      (recent) => void this.newWindow(recent),
    );
  }

  /** With an unnamed project, unless `wanted` names one that can be opened. */
  async newWindow(wanted?: string): Promise<void> {
    const owner = wanted === undefined ? undefined : this.ownerOf(resolve(wanted));
    owner?.window.focus();
    if (owner) return;
    const workspace = new Workspace(createWindow(), this);
    this.adopt(workspace);
    const problem = await this.openFirst(workspace, wanted);
    await loadPage(workspace.window);
    if (problem)
      await dialog.showMessageBox(workspace.window, {
        type: 'error',
        message: 'The project cannot be opened',
        detail: problem,
      });
  }

  /** Returns why a project was passed over, if one was. */
  private async openFirst(workspace: Workspace, wanted?: string): Promise<string | undefined> {
    const MAX_TRIES = 4;
    const tried = new Set<string>();
    const unnamed = (): string =>
      this.settings.unnamedProject((path) => tried.has(path) || this.ownerOf(path) !== undefined);
    let problem: string | undefined;
    for (let path = wanted ?? unnamed(); ; path = unnamed()) {
      try {
        await workspace.open(path);
        return problem;
      } catch (error) {
        if (tried.add(path).size === MAX_TRIES) throw error;
        problem ??= explain(error);
      }
    }
  }

  private adopt(workspace: Workspace): void {
    const { window } = workspace;
    this.workspaces.add(workspace);
    serve(workspace);
    window.on('focus', () => this.workspaces.delete(workspace) && this.workspaces.add(workspace));
    window.on('close', (event) => {
      event.preventDefault();
      window.hide();
      void workspace.close().finally(() => {
        this.workspaces.delete(workspace);
        window.destroy();
        if (this.workspaces.size === 0) app.quit();
      });
    });
  }

  /** Each window may need a moment to record its runs. The last one to close ends the program. */
  closeAll(): boolean {
    for (const { window } of this.workspaces) window.close();
    return this.workspaces.size > 0;
  }
}
