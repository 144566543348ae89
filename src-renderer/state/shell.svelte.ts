/** What the whole window shares: the project, the view, and messages to the user. */
import { SvelteMap } from 'svelte/reactivity';
import type { Catalogue, Export, ImportQuestion, ProjectView } from '../../src-main/desktop/api.js';
import { messageOf, request } from './bridge.js';

export type View =
  | { readonly name: 'start' | 'builder' | 'history' }
  | { readonly name: 'matrix'; readonly matrix: string }
  | { readonly name: 'comparison'; readonly ids: readonly number[] };

export interface Question {
  readonly title: string;
  readonly message?: string;
  /** The label of the button that agrees. */
  readonly action: string;
  /** With it, the user is asked for a name, and this one is offered. */
  readonly name?: string;
}

const NOTE_MS = 3500;

class Shell {
  catalogue = $state.raw<Catalogue>();
  project = $state.raw<ProjectView>();
  /** Counts the projects that the window has had. */
  generation = $state(0);
  view = $state.raw<View>({ name: 'start' });
  dialog = $state<'settings' | 'kinds'>();
  question = $state.raw<Question & { readonly answer: (name: string | undefined) => void }>();
  importing = $state.raw<{ readonly stage?: string; readonly question?: ImportQuestion }>({});
  /** What was inferred about each matrix that this window imported. */
  readonly importNotes = new SvelteMap<string, readonly string[]>();
  problem = $state<string>();
  note = $state<string>();
  private noteTimer: ReturnType<typeof setTimeout> | undefined;

  /** Shows the failure of `work`, if it fails. */
  async attempt<T>(work: () => Promise<T>): Promise<T | undefined> {
    try {
      return await work();
    } catch (error) {
      this.problem = messageOf(error);
      return undefined;
    }
  }

  /** The same for work that changes the project. */
  async change<T>(work: () => Promise<T>): Promise<T | undefined> {
    this.problem = undefined;
    const value = await this.attempt(work);
    await this.refresh();
    return value;
  }

  async refresh(): Promise<void> {
    await this.attempt(async () => (this.project = await request('project')));
  }

  tell(note: string): void {
    this.note = note;
    clearTimeout(this.noteTimer);
    this.noteTimer = setTimeout(() => (this.note = undefined), NOTE_MS);
  }

  /** Nothing if the user declines. */
  async ask(question: Question): Promise<string | undefined> {
    const name = await new Promise<string | undefined>(
      (answer) => (this.question = { ...question, answer }),
    );
    this.question = undefined;
    return name;
  }

  async confirmDeletion(what: string, message = 'This cannot be undone.'): Promise<boolean> {
    return (await this.ask({ title: `Delete ${what}?`, message, action: 'Delete' })) !== undefined;
  }

  async save(what: Export): Promise<void> {
    const name = await this.attempt(() => request('save', what));
    if (name !== undefined) this.tell(`Saved ${name}`);
  }

  async copy(text: string): Promise<void> {
    await this.attempt(() => request('copy', text));
    this.tell('Copied');
  }
}

export const shell = new Shell();
