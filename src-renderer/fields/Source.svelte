<!-- A value that comes in several forms, such as a matrix: first its form, then the fields of that form. -->
<script lang="ts">
  import { asDocument, isDocument } from '../../src-main/experiments/document.js';
  import Fields from './Fields.svelte';
  import { fieldsOf, formOf, formsOf, type Schema, type WidgetProps } from './schema.js';

  const { id, schema, value: given, path, invalid, onchange }: WidgetProps = $props();

  const value = $derived(Array.isArray(given) ? { values: given } : given);
  const form = $derived(formOf(schema, value));
  const forms = $derived(
    formsOf(schema).filter((candidate) => candidate.samples?.length || candidate === form),
  );
  const groups = $derived([...new Set(forms.flatMap(({ group }) => group ?? []))]);

  /** The switches that the two forms share stay as they are. */
  function choose(title: string): void {
    const chosen = forms.find((candidate) => candidate.title === title);
    const sample = chosen?.samples?.at(0);
    const kept = Object.entries(asDocument(value)).filter(
      ([name]) => chosen?.properties?.[name]?.type === 'boolean',
    );
    onchange(isDocument(sample) ? { ...sample, ...Object.fromEntries(kept) } : sample);
  }
</script>

{#snippet options(list: Schema[])}
  {#each list as { title } (title)}<option value={title}>{title}</option>{/each}
{/snippet}

<select
  {id}
  value={form?.title ?? ''}
  aria-invalid={invalid}
  aria-describedby="{id}-help"
  onchange={({ currentTarget }) => choose(currentTarget.value)}
>
  {#if schema.placeholder}<option value="">{schema.placeholder}</option>{/if}
  {@render options(forms.filter(({ group }) => !group))}
  {#each groups as label (label)}
    <optgroup {label}>{@render options(forms.filter(({ group }) => group === label))}</optgroup>
  {/each}
</select>
{#if form && fieldsOf(form).length > 0}
  <div class="inner">
    {#key form}<Fields schema={form} {path} {value} {onchange} />{/key}
  </div>
{/if}
