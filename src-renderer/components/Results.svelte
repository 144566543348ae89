<script lang="ts">
  import { Square, Undo2 } from '@lucide/svelte';
  import { convergenceFigure } from '../../src-main/experiments/figures/convergence.js';
  import { titleOf } from '../../src-main/experiments/record.js';
  import { summarise } from '../../src-main/experiments/result.js';
  import { formatCount } from '../../src-main/numerics/format.js';
  import FigureCard from '../figures/FigureCard.svelte';
  import { workbench } from '../state/workbench.svelte.js';

  const { live, shown } = $derived(workbench);
  const activity = $derived.by(() => {
    if (live?.isCancelling) return 'Cancelling…';
    return live?.latest
      ? `Running: ${live.latest.method}, ${formatCount(live.latest.products)} products`
      : 'Loading the inputs…';
  });
</script>

<section aria-label="Result">
  <header class="bar">
    {#if live}
      <h2>Running</h2>
      <button disabled={live.isCancelling} onclick={() => workbench.cancel()}>
        <Square size={12} fill="currentColor" /> Cancel
      </button>
    {:else if shown}
      <h2>Run {shown.id}: {titleOf(shown.experiment)}</h2>
      <button onclick={() => workbench.load(shown.restorable)}>
        <Undo2 size={14} /> Restore to builder
      </button>
    {:else}
      <h2>Result</h2>
    {/if}
  </header>
  <div class="content">
    {#if live}
      <div class="verdict running">
        <p role="status">{activity}</p>
        {#if live.latest?.fraction === undefined}
          <progress aria-label="Progress"></progress>
        {:else}
          <progress aria-label="Progress" value={live.latest.fraction}></progress>
        {/if}
      </div>
      {#if live.history.length > 1}
        <FigureCard figure={convergenceFigure(live.history, live.tolerance)} />
      {/if}
    {:else if shown}
      {@const { result, figures } = shown}
      <div class="verdict {result.status}">
        <p role="status">{summarise(result)}</p>
        {#if result.reason}<p class="reason">{result.reason}</p>{/if}
      </div>
      {#each result.warnings as warning, index (index)}
        <p class="warning">{warning}</p>
      {/each}
      {#key shown}
        {#each figures as figure, index (index)}
          <FigureCard {figure} />
        {/each}
      {/key}
    {:else}
      <p class="empty muted">Press Run, and the result appears here.</p>
    {/if}
  </div>
</section>

<style>
  section {
    display: flex;
    flex-direction: column;
    min-width: 0;
    min-height: 0;
  }
  .content {
    display: grid;
    grid-template-columns: minmax(0, 1fr);
    gap: 12px;
    padding: 14px 16px;
    overflow-y: auto;
  }
  .verdict {
    padding: 10px 14px;
    border-radius: 8px;
    background: var(--caution-wash);
    color: var(--caution);
    font-weight: 600;
  }
  .ok {
    background: var(--good-wash);
    color: var(--good);
  }
  .failed {
    background: var(--bad-wash);
    color: var(--bad);
  }
  .running {
    background: var(--accent-wash);
    color: var(--accent);
  }
  .reason {
    margin-top: 2px;
    color: var(--text);
    font-size: 12px;
    font-weight: 400;
  }
  .warning {
    padding-left: 11px;
    border-left: 3px solid var(--caution);
    overflow-wrap: anywhere;
  }
  progress {
    width: 100%;
    accent-color: var(--accent);
  }
  .empty {
    margin-top: 30vh;
    text-align: center;
  }
</style>
