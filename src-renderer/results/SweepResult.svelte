<script lang="ts">
  import { Download, RotateCw, SkipForward, Square, Trash2, Undo2 } from '@lucide/svelte';
  import { convergenceFigure } from '../../src-main/experiments/figures/convergence.js';
  import { titleOf } from '../../src-main/experiments/record.js';
  import {
    isSettled,
    refusalsOf,
    summariseSweep,
    sweepStatus,
    sweepTable,
  } from '../../src-main/experiments/sweep-view.js';
  import { describeProgress } from '../controls/describe.js';
  import IconButton from '../controls/IconButton.svelte';
  import Pending from '../controls/Pending.svelte';
  import FigureCard from '../figures/FigureCard.svelte';
  import { request } from '../state/bridge.js';
  import { builder } from '../state/builder.svelte.js';
  import { loaded } from '../state/loaded.svelte.js';
  import { runs } from '../state/runs.svelte.js';
  import { shell } from '../state/shell.svelte.js';
  import SweepFigure from './SweepFigure.svelte';
  import Verdict from './Verdict.svelte';

  const { id }: { id: number } = $props();

  const activity = $derived(runs.activities.find((candidate) => candidate.sweep?.id === id));
  const isActive = $derived(activity !== undefined);
  const progress = $derived(`${activity?.sweep?.done} ${shell.project?.runCount}`);
  const stored = loaded(
    () => progress,
    () => request('loadSweep', id),
  );
  const comparison = loaded(
    () => isActive,
    async () => (isActive ? [] : request('comparePoints', id)),
  );
  const sweep = $derived(stored.value);
  const liveCurves = $derived(
    (activity?.running ?? []).flatMap(({ position, label }) =>
      convergenceFigure(runs.liveOf(activity?.id ?? 0, position)?.history.points ?? []).curves.map(
        (curve) => ({ ...curve, name: label }),
      ),
    ),
  );

  function openPoint(position: number): (() => unknown) | undefined {
    const run = sweep?.points[position].run;
    return run === undefined ? undefined : () => runs.show({ type: 'run', id: run });
  }

  async function remove(): Promise<void> {
    if (!(await shell.confirmDeletion('the sweep and its runs'))) return;
    runs.shown = undefined;
    await shell.change(() => request('deleteSweep', id));
  }
</script>

<header class="bar">
  <h2>Sweep{sweep ? `: ${titleOf(sweep.experiment)}` : ''}</h2>
  {#if activity}
    <button disabled={activity.isCancelling} onclick={() => runs.cancel(activity.id)}>
      <Square size={12} fill="currentColor" aria-hidden="true" /> Cancel
    </button>
  {:else if sweep}
    {#if !sweep.points.every(isSettled)}<button onclick={() => runs.start(sweep.restorable, id)}>
        Resume
      </button>{/if}
    <div class="tools">
      <IconButton
        icon={Undo2}
        label="Restore to builder"
        onclick={() => builder.load(sweep.restorable)}
      />
      <IconButton icon={RotateCw} label="Run again" onclick={() => runs.start(sweep.restorable)} />
      <IconButton
        icon={Download}
        label="Export the report"
        onclick={() => shell.save({ type: 'sweep', id })}
      />
      <IconButton icon={Trash2} label="Delete the sweep" onclick={remove} />
    </div>
  {/if}
</header>
<div class="content">
  {#if activity?.sweep}
    {@const { done, total } = activity.sweep}
    <Verdict
      status="running"
      text={activity.isCancelling ? 'Cancelling…' : `Running: ${done} of ${total} done`}
      fraction={done / total}
    />
    <ul aria-label="Points under way">
      {#each activity.running as { position, label } (position)}
        <li>
          <strong>{label}</strong>
          <span class="muted">{describeProgress(runs.liveOf(activity.id, position)?.latest)}</span>
          <IconButton
            icon={SkipForward}
            label="Skip {label}"
            onclick={() => runs.cancel(activity.id, position)}
          />
        </li>
      {/each}
    </ul>
    {#if liveCurves.length > 0}<FigureCard
        figure={{ ...convergenceFigure([]), curves: liveCurves }}
      />{/if}
  {:else if sweep}
    <Verdict status={sweepStatus(sweep)} text={summariseSweep(sweep)} />
  {/if}
  {#if sweep}
    {@const [overlays, tables] = [true, false].map((isDrawn) =>
      (comparison.value ?? []).filter(({ type }) => (type !== 'table') === isDrawn),
    )}
    {#each overlays as figure, index (index)}<FigureCard {figure} />{/each}
    <SweepFigure {sweep} />
    <FigureCard figure={sweepTable(sweep)} openerOf={openPoint} />
    {#each tables as figure, index (index)}<FigureCard {figure} />{/each}
    {#each refusalsOf(sweep) as refusal, index (index)}<p class="warning">{refusal}</p>{/each}
  {:else}
    <Pending problem={stored.problem} text="" />
  {/if}
</div>

<style>
  ul {
    min-height: 60px;
  }
  li {
    display: flex;
    align-items: center;
    gap: 10px;
    padding-left: 14px;
  }
  span {
    flex: 1;
  }
</style>
