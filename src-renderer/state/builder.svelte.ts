/** The experiment in the builder, with its mistakes, its undo history and its place in the project. */
import type { KindDescription, Refusal } from '../../src-main/desktop/api.js';
import { leavesOf, withField, type Document } from '../../src-main/experiments/document.js';
import { fieldsOf, type Schema } from '../fields/schema.js';
import { request } from './bridge.js';
import { shell } from './shell.svelte.js';

/** Keystrokes in one field that follow each other this closely are undone together. */
const BURST_MS = 1000;
const MAX_UNDO = 200;

/** The first edit gives a draft its id. */
interface Draft {
  id?: number;
  unsaved?: Document;
  isSaving?: boolean;
}

function changedPaths(before: Document, after: Document): string {
  const lines = [before, after].map((document) =>
    leavesOf(document).map((leaf) => JSON.stringify(leaf)),
  );
  const changed = leavesOf(after).filter((_, k) => !lines[0].includes(lines[1][k]));
  return changed.map(([path]) => path).join();
}

class Builder {
  experiment = $state.raw<Document>();
  /** Counts the experiments loaded, so that the form starts afresh with each. */
  edition = $state(0);
  issues = $state.raw<readonly Refusal[]>([]);
  draftId = $state<number>();
  past = $state.raw<readonly Document[]>([]);
  future = $state.raw<readonly Document[]>([]);
  private draft: Draft = {};
  private burst = { paths: '', time: -Infinity };

  get kind(): KindDescription | undefined {
    return shell.catalogue?.kinds.find(({ name }) => name === this.experiment?.kind);
  }

  get fields(): [string, Schema][] {
    return fieldsOf(this.kind?.schema as Schema | undefined);
  }

  load(experiment: Document | undefined, draftId?: number): void {
    this.edition++;
    [this.past, this.future, this.issues] = [[], [], []];
    [this.draft, this.draftId] = [{ id: draftId }, draftId];
    this.experiment = experiment;
    if (experiment) void this.check(experiment);
  }

  create(kind: KindDescription): void {
    this.load((kind.schema as Schema).samples?.[0] as Document);
  }

  edit(experiment: Document): void {
    const before = this.experiment ?? {};
    const burst = { paths: changedPaths(before, experiment), time: performance.now() };
    const isSameBurst = burst.paths === this.burst.paths && burst.time - this.burst.time < BURST_MS;
    if (!isSameBurst || this.past.length === 0) this.past = [...this.past.slice(-MAX_UNDO), before];
    [this.future, this.burst] = [[], burst];
    this.adopt(experiment);
  }

  /** Puts a matrix of the project into the first field that takes one. */
  useMatrix(name: string): void {
    const kind = shell.catalogue?.kinds.at(0);
    if (!this.kind && kind) this.create(kind);
    const field = this.fields.find(([, { widget }]) => widget === 'matrix' || widget === 'graph');
    if (this.experiment && field) this.edit(withField(this.experiment, field[0], { stored: name }));
  }

  undo(): void {
    const previous = this.past.at(-1);
    if (!previous || !this.experiment) return;
    [this.past, this.future] = [this.past.slice(0, -1), [...this.future, this.experiment]];
    this.burst.time = -Infinity;
    this.adopt(previous);
  }

  redo(): void {
    const next = this.future.at(-1);
    if (!next || !this.experiment) return;
    [this.past, this.future] = [[...this.past, this.experiment], this.future.slice(0, -1)];
    this.adopt(next);
  }

  private adopt(experiment: Document): void {
    this.experiment = experiment;
    void this.check(experiment);
    if (shell.project?.isReadOnly) return;
    this.draft.unsaved = experiment;
    if (!this.draft.isSaving) void this.save(this.draft);
  }

  private async check(experiment: Document): Promise<void> {
    const issues = await shell.attempt(() => request('check', experiment));
    if (issues && this.experiment === experiment) this.issues = issues;
  }

  private async save(draft: Draft): Promise<void> {
    draft.isSaving = true;
    while (draft.unsaved) {
      const document = draft.unsaved;
      draft.unsaved = undefined;
      draft.id = (await shell.attempt(() => request('saveDraft', document, draft.id))) ?? draft.id;
    }
    draft.isSaving = false;
    if (draft === this.draft) this.draftId = draft.id;
    await shell.refresh();
  }
}

export const builder = new Builder();
