/** All that the window can ask of the main process. */
import type { Example } from '../experiments/examples.js';
import type { Progress } from '../numerics/task.js';
import type { ChoreArguments, ChoreResult, Overview } from '../runner/chores.js';
import type { ImportQuestion } from '../runner/importing.js';
import type { Resources } from '../runner/limits.js';
import type { Refusal } from '../runner/protocol.js';
import type { CommandName } from './commands.js';
import type { Preferences } from './settings.js';
import type { WindowChore } from './workspace.js';

export type { Example, ImportQuestion, Overview, Preferences, Progress, Refusal };
export type { RunEntry, RunQuery } from '../store/history.js';
export type { MatrixEntry } from '../store/matrices.js';
export type { StoredRun } from '../store/runs.js';
export type { StoredSweep } from '../store/sweeps.js';

export interface KindDescription {
  readonly name: string;
  readonly title: string;
  readonly description: string;
  /** A JSON Schema, from which the form is made. */
  readonly schema: object;
}

export interface Catalogue {
  readonly kinds: readonly KindDescription[];
  readonly examples: readonly Example[];
  readonly platform: string;
  /** What a run may use unless the settings say less. */
  readonly machine: Resources;
}

export interface ProjectName {
  readonly name: string;
  readonly path: string;
  /** It lies in the application's own folder until it is saved elsewhere. */
  readonly isUnnamed: boolean;
}

export interface ProjectView extends ProjectName, Overview {
  readonly recent: readonly ProjectName[];
}

/** A run or a sweep that is waiting or under way. */
export interface Activity {
  readonly id: number;
  readonly title: string;
  readonly isCancelling: boolean;
  /** The runs under way. A run that is no sweep has position 0. */
  readonly running: readonly { readonly position: number; readonly label: string }[];
  readonly sweep?: { readonly id: number; readonly done: number; readonly total: number };
}

export type Subject = { readonly type: 'run' | 'sweep'; readonly id: number };

export type Export =
  | { readonly type: 'matrix'; readonly name: string }
  | { readonly type: 'array'; readonly id: number; readonly name?: string }
  | Subject
  | {
      readonly type: 'figure';
      readonly name: string;
      readonly format: 'png' | 'svg' | 'csv' | 'json' | 'py' | 'm' | 'c';
      readonly content: string | Uint8Array;
    };

type Chores = {
  [Name in WindowChore]: (
    ...args: ChoreArguments<Name> extends [string, ...infer Rest] ? Rest : never
  ) => Promise<ChoreResult<Name>>;
};

/** Files are named only in the system's own dialogs, or by dropping them. */
export interface Requests extends Chores {
  catalogue: () => Catalogue;
  preferences: (change?: Preferences) => Preferences;
  project: () => Promise<ProjectView>;
  chooseProject: (mode: 'new' | 'open' | 'copy') => Promise<void>;
  openRecent: (path: string) => Promise<void>;
  newWindow: () => Promise<void>;
  /** Returns the names of the new matrices. */
  importMatrices: () => Promise<string[]>;
  importText: (text: string) => Promise<string[]>;
  answerImport: (value?: string | boolean) => void;
  cancelImport: () => void;
  /** Returns the name of the file, unless the user thought better of it. */
  save: (what: Export) => Promise<string | undefined>;
  copy: (text: string) => void;
  check: (experiment: object) => Refusal[];
  typeset: (formula: string) => string | undefined;
  outline: (region: unknown) => [re: number, im: number][];
  /** Returns the id of the activity. `resume` names a sweep to take up. */
  run: (experiment: object, resume?: number) => number;
  cancel: (activity: number, position?: number) => void;
}

export type Reply<T> = { readonly value: T } | { readonly problem: string };

export type Notice =
  | { readonly type: 'activities'; readonly activities: readonly Activity[] }
  | {
      readonly type: 'progress';
      readonly activity: number;
      readonly position: number;
      readonly reports: readonly Progress[];
    }
  | {
      readonly type: 'ended';
      readonly activity: number;
      readonly subject?: Subject;
      readonly refusal?: Refusal;
    }
  | { readonly type: 'import'; readonly stage?: string; readonly question?: ImportQuestion }
  | { readonly type: 'imported'; readonly name: string; readonly notes: readonly string[] }
  /** The project's file has changed, or the window has another project. */
  | { readonly type: 'changed' | 'opened' }
  | { readonly type: 'menu'; readonly command: CommandName };

export interface Bridge {
  request<Name extends keyof Requests>(
    name: Name,
    ...args: Parameters<Requests[Name]>
  ): Promise<Reply<Awaited<ReturnType<Requests[Name]>>>>;
  /** Opens a dropped project, or imports dropped matrices and returns their names. */
  drop(files: readonly File[]): Promise<Reply<string[]>>;
  listen(listener: (notice: Notice) => void): void;
}
