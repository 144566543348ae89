<script lang="ts">
  import { hint } from '../state/commands.js';
  import { runs } from '../state/runs.svelte.js';
  import LiveRun from './LiveRun.svelte';
  import RunResult from './RunResult.svelte';
  import SweepResult from './SweepResult.svelte';

  const { shown } = $derived(runs);
  const activity = $derived(
    shown?.type === 'activity' ? runs.activities.find(({ id }) => id === shown.id) : undefined,
  );
  const sweepId = $derived(shown?.type === 'sweep' ? shown.id : activity?.sweep?.id);
</script>

<section class="pane" aria-label="Result">
  {#if sweepId !== undefined}
    {#key sweepId}<SweepResult id={sweepId} />{/key}
  {:else if activity}
    <LiveRun {activity} />
  {:else if shown?.type === 'run'}
    {#key shown.id}<RunResult id={shown.id} />{/key}
  {:else}
    <header class="bar"><h2>Result</h2></header>
    <p class="empty">Press {hint('run')}, and the result appears here.</p>
  {/if}
</section>
