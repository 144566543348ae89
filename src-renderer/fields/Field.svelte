<!-- One field of the schema: its label, the widget that suits it, its help and its errors. -->
<script lang="ts">
  import { asDocument, isDocument } from '../../src-main/experiments/document.js';
  import { builder } from '../state/builder.svelte.js';
  import ByVariable from './ByVariable.svelte';
  import Choice from './Choice.svelte';
  import Equations from './Equations.svelte';
  import Glance from './Glance.svelte';
  import Parameters from './Parameters.svelte';
  import Records from './Records.svelte';
  import RegionCanvas from './RegionCanvas.svelte';
  import { fieldsOf, formOf, isWithin, type WidgetProps } from './schema.js';
  import Source from './Source.svelte';
  import StoredPicker from './StoredPicker.svelte';
  import { CODECS } from './text-values.js';
  import TextInput from './TextInput.svelte';
  import Typeset from './Typeset.svelte';

  const { schema, value, path, onchange }: Omit<WidgetProps, 'id' | 'invalid'> = $props();

  const id = $derived(`field-${path.join('-')}`);
  const isNested = $derived(path.length > 1);
  const isSwept = $derived(path.join('.') in asDocument(builder.experiment?.sweep));
  const form = $derived(formOf(schema, value));
  const innerKeys = $derived(
    schema.widget === 'table' && Array.isArray(value)
      ? [...value.keys()]
      : fieldsOf(form).map(([name]) => name),
  );
  /** An issue shows at the innermost field that holds it. */
  const issues = $derived(
    builder.issues.filter(
      (issue) => isWithin(issue, path) && !innerKeys.some((key) => isWithin(issue, [...path, key])),
    ),
  );
  const widget = $derived({ id, schema, value, path, onchange, invalid: issues.length > 0 });
</script>

<div class="field" class:nested={isNested}>
  <label id="{id}-label" for={id}>
    {schema.title}{#if isSwept}<span class="swept">swept</span>{/if}
  </label>
  <div class="control">
    {#if schema.widget === 'matrix' || schema.widget === 'graph' || schema.widget === 'vector' || schema.widget === 'region'}
      <Source {...widget} />
      {#if schema.widget === 'region'}
        <RegionCanvas {value} {onchange} />
      {:else if schema.widget !== 'vector' && isDocument(value)}
        <Glance source={value} />
      {/if}
    {:else if schema.widget === 'parameters'}
      <Parameters {...widget} />
    {:else if schema.widget === 'equations'}
      <Equations {...widget} />
    {:else if schema.widget === 'by-variable'}
      <ByVariable {...widget} />
    {:else if schema.widget === 'table'}
      <Records {...widget} />
    {:else if path.at(-1) === 'stored'}
      <StoredPicker {...widget} />
    {:else if schema.widget === undefined}
      <Choice {...widget} />
    {:else}
      <TextInput
        {id}
        {value}
        {onchange}
        invalid={widget.invalid}
        codec={CODECS[schema.widget]}
        placeholder={schema.placeholder}
        mono={schema.widget !== 'text'}
        lines={schema.widget === 'rows' ? 4 : undefined}
      />
    {/if}
  </div>
  {#if schema.widget === 'formula' && typeof value === 'string'}<Typeset formula={value} />{/if}
  {#each issues as { message }, index (index)}<p class="problem" role="alert">{message}</p>{/each}
  <p id="{id}-help" class="help muted" hidden={issues.length > 0}>
    {form && !isNested ? `${schema.description} ${form.description}` : schema.description}
  </p>
</div>

<style>
  .field,
  .control {
    display: grid;
    grid-template-columns: minmax(0, 1fr);
    gap: 4px;
  }
  label {
    font-weight: 600;
  }
  .swept {
    margin-left: 6px;
    padding: 1px 6px;
    border-radius: 8px;
    background: var(--accent-wash);
    color: var(--accent);
    font-size: 11px;
    font-weight: 400;
  }
  .help {
    font-size: 11.5px;
  }
  .nested {
    position: relative;
    grid-template-columns: 96px minmax(0, 1fr);
    align-items: baseline;
  }
  .nested:has(> .control > :global([type='checkbox'])) {
    grid-template-columns: auto minmax(0, 1fr);
    align-items: center;
    gap: 4px 8px;
  }
  .nested:has(> .control > :global([type='checkbox'])) > .control {
    order: -1;
  }
  .nested > label {
    color: var(--muted);
    font-size: 12px;
    font-weight: 400;
  }
  .nested > .problem {
    grid-column: 1 / -1;
  }
  /* The help of an inner field floats, so that the form does not jump. */
  .nested > .help {
    position: absolute;
    right: 0;
    bottom: calc(100% + 3px);
    z-index: 2;
    padding: 3px 8px;
    border-radius: var(--radius);
    background: var(--text);
    color: var(--surface);
    pointer-events: none;
    visibility: hidden;
  }
  .nested:has(> label:hover, > .control > :global(:focus-visible)) > .help {
    visibility: visible;
  }
</style>
