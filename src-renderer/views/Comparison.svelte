<script lang="ts">
  import { ArrowLeft } from '@lucide/svelte';
  import IconButton from '../controls/IconButton.svelte';
  import Pending from '../controls/Pending.svelte';
  import FigureCard from '../figures/FigureCard.svelte';
  import { request } from '../state/bridge.js';
  import { ACTIONS } from '../state/commands.js';
  import { loaded } from '../state/loaded.svelte.js';

  const { ids }: { ids: readonly number[] } = $props();

  const figures = loaded(
    () => ids,
    () => request('compareRuns', ids),
  );
</script>

<section class="pane" aria-label="Comparison">
  <header class="bar">
    <IconButton icon={ArrowLeft} label="Back to the history" onclick={ACTIONS.history} />
    <h1>Runs {ids.join(', ')}</h1>
  </header>
  <div class="content">
    {#each figures.value ?? [] as figure, index (index)}
      <FigureCard {figure} />
    {:else}
      <Pending problem={figures.problem} text="Comparing the answers…" />
    {/each}
  </div>
</section>
