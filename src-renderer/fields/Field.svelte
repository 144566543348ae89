<!-- One field of the schema: its label, the widget that suits it, its help and its errors. -->
<script lang="ts">
  import { workbench } from '../state/workbench.svelte.js';
  import Choice from './Choice.svelte';
  import Parameters from './Parameters.svelte';
  import { fieldsOf, formsOf, hasForm, isWithin, type WidgetProps } from './schema.js';
  import Source from './Source.svelte';
  import StoredPicker from './StoredPicker.svelte';
  import { CODECS } from './text-values.js';
  import TextInput from './TextInput.svelte';

  const { schema, value, path, onchange }: Omit<WidgetProps, 'id' | 'invalid'> = $props();

  const id = $derived(`field-${path.join('-')}`);
  const isNested = $derived(path.length > 1);
  const form = $derived(formsOf(schema).find((candidate) => hasForm(value, candidate)));
  /** An issue shows at the innermost field that holds it. */
  const issues = $derived(
    workbench.issues.filter(
      (issue) =>
        isWithin(issue, path) && !fieldsOf(form).some(([name]) => isWithin(issue, [...path, name])),
    ),
  );
  const widget = $derived({ id, schema, value, path, onchange, invalid: issues.length > 0 });
</script>

<div class="field" class:nested={isNested} title={isNested ? schema.description : undefined}>
  <label for={id}>{schema.title}</label>
  {#if schema.widget === 'matrix' || schema.widget === 'graph' || schema.widget === 'vector'}
    <Source {...widget} />
  {:else if schema.widget === 'parameters'}
    <Parameters {...widget} />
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
  {#each issues as { message }, index (index)}
    <p class="problem" role="alert">{message}</p>
  {/each}
  <p id="{id}-help" class="help muted" hidden={issues.length > 0}>
    {form?.description ?? schema.description}
  </p>
</div>

<style>
  .field {
    display: grid;
    grid-template-columns: minmax(0, 1fr);
    gap: 4px;
  }
  label {
    font-weight: 600;
  }
  .help {
    font-size: 11.5px;
  }
  .nested {
    grid-template-columns: 84px minmax(0, 1fr);
    align-items: center;
  }
  .nested > label {
    color: var(--muted);
    font-size: 12px;
    font-weight: 400;
  }
  .nested > p {
    grid-column: 1 / -1;
  }
  .nested > .help {
    display: none;
  }
</style>
