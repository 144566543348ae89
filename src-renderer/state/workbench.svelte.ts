/** The state of the window, and every action that changes it. */
import type {
  Ending,
  Example,
  KindDescription,
  Notice,
  Progress,
  ProjectView,
  Refusal,
  StoredRun,
} from '../../src-main/desktop/api.js';
import { History } from '../../src-main/experiments/figures/convergence.js';
import { describeRefusal } from '../../src-main/numerics/errors.js';
import { withField, type JsonObject, type Schema } from '../fields/schema.js';
import { request } from './bridge.js';

export interface LiveRun {
  readonly history: readonly Progress[];
  readonly latest?: Progress;
  readonly tolerance?: number;
  readonly isCancelling: boolean;
}

class Workbench {
  kinds = $state.raw<readonly KindDescription[]>([]);
  examples = $state.raw<readonly Example[]>([]);
  project = $state.raw<ProjectView>();
  /** The experiment in the builder. While there is none, the gallery shows. */
  experiment = $state.raw<JsonObject>();
  /** Counts the experiments loaded, so that the form starts afresh with each. */
  edition = $state(0);
  issues = $state.raw<readonly Refusal[]>([]);
  live = $state.raw<LiveRun>();
  shown = $state.raw<StoredRun>();
  isGalleryOpen = $state(true);
  isImporting = $state(false);
  problem = $state<string>();

  private history = new History();

  get isBusy(): boolean {
    return this.live !== undefined || this.isImporting;
  }

  get kind(): KindDescription | undefined {
    return this.kinds.find(({ name }) => name === this.experiment?.kind) ?? this.kinds.at(0);
  }

  start(): Promise<void> {
    window.resolvent.listen((notice) => this.receive(notice));
    return this.attempt(async () => {
      ({ kinds: this.kinds, examples: this.examples } = await request('catalogue'));
      await this.refresh();
    });
  }

  edit(experiment: JsonObject): void {
    this.experiment = experiment;
    void this.attempt(async () => {
      const issues = await request('check', JSON.stringify(experiment));
      if (this.experiment === experiment) this.issues = issues;
    });
  }

  load(experiment: JsonObject): void {
    this.edition++;
    this.issues = [];
    this.isGalleryOpen = false;
    this.edit(experiment);
  }

  newExperiment(): void {
    this.load(this.blankExperiment());
    this.shown = undefined;
  }

  openExample({ experiment }: Example): Promise<void> {
    this.load(experiment);
    return this.run();
  }

  /** Puts a matrix of the project into the builder. */
  useMatrix(name: string): void {
    const open = this.isGalleryOpen ? undefined : this.experiment;
    if (!open) this.shown = undefined;
    this.load(withField(open ?? this.blankExperiment(), 'matrix', { stored: name }));
  }

  /** Returns the name of the imported matrix, if the user chose a good file. */
  async importMatrix(): Promise<string | undefined> {
    if (this.isBusy) return undefined;
    this.isImporting = true;
    let ending: Ending | undefined;
    await this.attempt(async () => {
      ending = await request('importMatrix');
      if (ending) await this.conclude(ending);
    });
    this.isImporting = false;
    return ending?.type === 'imported' ? ending.name : undefined;
  }

  async importAndUse(): Promise<void> {
    const name = await this.importMatrix();
    if (name !== undefined) this.useMatrix(name);
  }

  chooseProject(mode: 'new' | 'open'): Promise<void> {
    return this.attempt(async () => {
      if (!(await request('chooseProject', mode))) return;
      [this.shown, this.isGalleryOpen] = [undefined, true];
      await this.refresh();
    });
  }

  async run(): Promise<void> {
    const { experiment } = this;
    if (!experiment || this.isBusy || this.isGalleryOpen) return;
    this.history = new History();
    const tolerance = typeof experiment.tolerance === 'number' ? experiment.tolerance : undefined;
    this.live = { history: [], tolerance, isCancelling: false };
    await this.attempt(async () => {
      const ending = await request('run', JSON.stringify(experiment));
      if (ending.type === 'refused' && this.experiment === experiment) this.issues = [ending];
      await this.conclude(ending);
    });
    this.live = undefined;
  }

  cancel(): Promise<void> {
    if (this.live) this.live = { ...this.live, isCancelling: true };
    return this.attempt(() => request('cancel'));
  }

  /** Shows a recorded run. The builder keeps what it holds until the user restores the run. */
  showRun(id: number): Promise<void> {
    return this.attempt(async () => {
      this.shown = await request('storedRun', id);
      if (!this.experiment) this.load(this.shown.restorable);
      this.isGalleryOpen = false;
    });
  }

  private blankExperiment(): JsonObject {
    return (this.kind?.schema as Schema | undefined)?.samples?.[0] as JsonObject;
  }

  private async conclude(ending: Ending): Promise<void> {
    this.problem = undefined;
    if (ending.type === 'refused') throw new Error(describeRefusal(ending));
    if (ending.type === 'fault') throw new Error(ending.message);
    await this.refresh();
    if (ending.type === 'finished' && ending.runId !== undefined)
      this.shown = await request('storedRun', ending.runId);
  }

  private async refresh(): Promise<void> {
    this.project = await request('project');
  }

  private async attempt(work: () => Promise<unknown>): Promise<void> {
    try {
      await work();
    } catch (error) {
      this.problem = error instanceof Error ? error.message : String(error);
    }
  }

  private receive(notice: Notice): void {
    if (notice.type === 'progress') {
      for (const report of notice.reports) this.history.add(report);
      if (this.live)
        this.live = {
          ...this.live,
          history: [...this.history.points],
          latest: this.history.latest,
        };
      return;
    }
    const actions = {
      'new-project': () => this.chooseProject('new'),
      'open-project': () => this.chooseProject('open'),
      import: () => this.importAndUse(),
      gallery: () => (this.isGalleryOpen = true),
      run: () => this.run(),
      cancel: () => this.cancel(),
    };
    void actions[notice.command]();
  }
}

export const workbench = new Workbench();
