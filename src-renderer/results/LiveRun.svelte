<script lang="ts">
  import { Square } from '@lucide/svelte';
  import type { Activity } from '../../src-main/desktop/api.js';
  import { convergenceFigure } from '../../src-main/experiments/figures/convergence.js';
  import { describeProgress } from '../controls/describe.js';
  import FigureCard from '../figures/FigureCard.svelte';
  import { hint } from '../state/commands.js';
  import { runs } from '../state/runs.svelte.js';
  import Verdict from './Verdict.svelte';

  const { activity }: { activity: Activity } = $props();

  const live = $derived(runs.liveOf(activity.id, 0));
  const tolerance = $derived(Number(runs.experiments.get(activity.id)?.tolerance) || undefined);
  const text = $derived.by(() => {
    if (activity.isCancelling) return 'Cancelling…';
    return activity.running.length === 0
      ? 'Waiting for the runs ahead of it…'
      : describeProgress(live?.latest);
  });
</script>

<header class="bar">
  <h2>{activity.title}</h2>
  <button
    disabled={activity.isCancelling}
    title={hint('cancel')}
    onclick={() => runs.cancel(activity.id)}
  >
    <Square size={12} fill="currentColor" aria-hidden="true" /> Cancel
  </button>
</header>
<div class="content">
  <Verdict status="running" {text} fraction={live?.latest?.fraction} />
  {#if live && live.history.points.length > 1}
    <FigureCard figure={convergenceFigure(live.history.points, tolerance)} />
  {/if}
</div>
