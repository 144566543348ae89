<!-- A list of like objects, such as the terms of a forcing or the layers of a medium. -->
<script lang="ts">
  import { Plus, X } from '@lucide/svelte';
  import IconButton from '../controls/IconButton.svelte';
  import Fields from './Fields.svelte';
  import type { WidgetProps } from './schema.js';

  const { id, schema, value, path, onchange }: WidgetProps = $props();

  const rows = $derived<unknown[]>(Array.isArray(value) ? value : []);
  const item = $derived(schema.items ?? {});
</script>

<div class="records" role="group" aria-labelledby="{id}-label">
  {#each rows as row, index (index)}
    <div class="inner">
      <Fields
        schema={item}
        path={[...path, index]}
        value={row}
        onchange={(edited) => onchange(rows.with(index, edited))}
      />
    </div>
    <IconButton
      icon={X}
      label="Remove row {index + 1} of {schema.title}"
      onclick={() => onchange(rows.length > 1 ? rows.toSpliced(index, 1) : undefined)}
    />
  {/each}
  <button
    aria-label="Add a row to {schema.title}"
    onclick={() => onchange([...rows, item.samples?.at(0) ?? {}])}
  >
    <Plus size={14} aria-hidden="true" /> Add
  </button>
</div>

<style>
  .records {
    display: grid;
    grid-template-columns: minmax(0, 1fr) auto;
    align-items: start;
    gap: 8px 4px;
  }
  button {
    justify-self: start;
  }
</style>
