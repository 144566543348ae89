<!-- A value for each variable of the equations, or a single one where there is a reaction instead. -->
<script lang="ts">
  import { asDocument, withField } from '../../src-main/experiments/document.js';
  import { builder } from '../state/builder.svelte.js';
  import { formOf, formsOf, isWithin, type WidgetProps } from './schema.js';
  import Source from './Source.svelte';
  import { CODECS } from './text-values.js';
  import TextInput from './TextInput.svelte';

  const { id, schema, value, path, invalid, onchange }: WidgetProps = $props();

  const experiment = $derived(builder.experiment ?? {});
  const values = $derived(asDocument(value));
  /** A value without an equation keeps its row, so that it can be cleared. */
  const names = $derived(Object.keys({ ...asDocument(experiment.equations), ...values }));
  const takesVectors = $derived('matrix' in experiment && formsOf(schema).length > 0);
  const isSingle = $derived(takesVectors && !('equations' in experiment));

  function set(name: string, entry: unknown): void {
    const edited = withField(values, name, entry);
    onchange(Object.keys(edited).length > 0 ? edited : undefined);
  }
</script>

{#snippet entry(widget: WidgetProps)}
  {@const isVector = takesVectors && formOf(schema, widget.value) !== undefined}
  <div class="entry">
    {#if takesVectors}
      <Source {...widget} schema={{ ...schema, placeholder: 'Number or formula' }} />
    {/if}
    {#if !isVector}
      <TextInput
        {...widget}
        id={takesVectors ? `${widget.id}-text` : widget.id}
        label={takesVectors ? `${schema.title}: number or formula` : undefined}
        codec={CODECS.number}
        placeholder={schema.placeholder}
      />
    {/if}
  </div>
{/snippet}

{#if isSingle}
  {@render entry({ id, schema, value, path, invalid, onchange })}
{:else}
  <div class="rows" role="group" aria-labelledby="{id}-label">
    {#each names as name (name)}
      <label class="mono" for="{id}-{name}">{name}</label>
      {@render entry({
        id: `${id}-${name}`,
        schema,
        value: values[name],
        path: [...path, name],
        invalid: builder.issues.some((issue) => isWithin(issue, [...path, name])),
        onchange: (edited) => set(name, edited),
      })}
    {:else}
      <p class="muted">Add an equation, and its variable appears here.</p>
    {/each}
  </div>
{/if}

<style>
  .rows {
    display: grid;
    grid-template-columns: auto minmax(0, 1fr);
    align-items: baseline;
    gap: 6px 8px;
  }
  .entry {
    display: grid;
    grid-template-columns: minmax(0, 1fr);
    gap: 4px;
  }
  p {
    grid-column: 1 / -1;
    font-size: 12px;
  }
</style>
