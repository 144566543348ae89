/** What is running, and what the result pane shows. */
import { SvelteMap } from 'svelte/reactivity';
import type { Activity, Notice, Progress, Subject } from '../../src-main/desktop/api.js';
import type { Document } from '../../src-main/experiments/document.js';
import { History } from '../../src-main/experiments/figures/convergence.js';
import { describeRefusal } from '../../src-main/numerics/errors.js';
import { request } from './bridge.js';
import { builder } from './builder.svelte.js';
import { shell } from './shell.svelte.js';

export type Shown = Subject | { readonly type: 'activity'; readonly id: number };

export interface Live {
  readonly history: History;
  readonly latest?: Progress;
}

class Runs {
  activities = $state.raw<readonly Activity[]>([]);
  shown = $state.raw<Shown>();
  /** The experiment of each activity. */
  readonly experiments = new SvelteMap<number, Document>();
  private readonly lives = new SvelteMap<string, Live>();

  liveOf(activity: number, position: number): Live | undefined {
    return this.lives.get(`${activity}/${position}`);
  }

  async start(experiment: Document, resume?: number): Promise<void> {
    shell.problem = undefined;
    const id = await shell.attempt(() => request('run', experiment, resume));
    if (id === undefined) return;
    this.experiments.set(id, experiment);
    await this.show({ type: 'activity', id });
  }

  /** By default the one that is shown, or else the first. */
  async cancel(
    id = this.shown?.type === 'activity' ? this.shown.id : this.activities.at(0)?.id,
    position?: number,
  ): Promise<void> {
    if (id !== undefined) await shell.attempt(() => request('cancel', id, position));
  }

  /** The builder keeps what it holds until the user restores the run. */
  async show(shown: Shown): Promise<void> {
    this.shown = shown;
    if (!builder.experiment && shown.type !== 'activity') {
      const stored = await shell.attempt(async () =>
        request(shown.type === 'run' ? 'loadRun' : 'loadSweep', shown.id),
      );
      builder.load(stored?.restorable);
    }
    shell.view = { name: 'builder' };
  }

  onProgress({ activity, position, reports }: Extract<Notice, { type: 'progress' }>): void {
    const history = this.liveOf(activity, position)?.history ?? new History();
    for (const report of reports) history.add(report);
    this.lives.set(`${activity}/${position}`, { history, latest: history.latest });
  }

  onActivities(activities: readonly Activity[]): void {
    this.activities = activities;
    const running = activities.flatMap(({ id, running: list }) =>
      list.map(({ position }) => `${id}/${position}`),
    );
    for (const key of [...this.lives.keys()]) if (!running.includes(key)) this.lives.delete(key);
  }

  onEnd({ activity, subject, refusal }: Extract<Notice, { type: 'ended' }>): void {
    const isBuilt = this.experiments.get(activity) === builder.experiment;
    const hasField = refusal !== undefined && refusal.field.length > 0;
    if (hasField && isBuilt) builder.issues = [refusal];
    if (refusal) shell.problem = describeRefusal(refusal);
    if (this.shown?.type === 'activity' && this.shown.id === activity) this.shown = subject;
    this.experiments.delete(activity);
    void shell.refresh();
  }
}

export const runs = new Runs();
