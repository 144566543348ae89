<!-- Any result of a sweep against any swept field. -->
<script lang="ts">
  import {
    quantitiesOf,
    sweepFigure,
    sweptFields,
    type SweepView,
  } from '../../src-main/experiments/sweep-view.js';
  import FigureCard from '../figures/FigureCard.svelte';

  const { sweep }: { sweep: SweepView } = $props();

  let wanted = $state({ quantity: '', field: '' });

  const [quantities, fields] = $derived([quantitiesOf(sweep), sweptFields(sweep)]);
  const field = $derived(fields.find((name) => name === wanted.field) ?? fields[0]);
  const quantity = $derived(
    quantities.find(({ name }) => name === (wanted.quantity || 'Seconds')) ?? quantities.at(0),
  );
</script>

{#if quantity}
  <FigureCard figure={sweepFigure(sweep, quantity, field)}>
    {#snippet controls()}
      <select
        aria-label="Result to draw"
        bind:value={() => quantity.name, (name) => (wanted.quantity = name)}
      >
        {#each quantities as { name } (name)}<option>{name}</option>{/each}
      </select>
      {#if fields.length > 1}
        <select aria-label="Against" bind:value={() => field, (name) => (wanted.field = name)}>
          {#each fields as name (name)}<option>{name}</option>{/each}
        </select>
      {/if}
    {/snippet}
  </FigureCard>
{/if}

<style>
  select {
    width: auto;
    max-width: 160px;
    padding-block: 2px;
  }
</style>
