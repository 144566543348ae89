<!-- A matrix or a vector: first its form, then the fields of that form. -->
<script lang="ts">
  import Field from './Field.svelte';
  import { asObject, fieldsOf, formsOf, hasForm, withField, type WidgetProps } from './schema.js';

  const { id, schema, value: given, path, invalid, onchange }: WidgetProps = $props();

  const value = $derived(Array.isArray(given) ? { values: given } : given);
  const forms = $derived(formsOf(schema));
  const form = $derived(forms.find((candidate) => hasForm(value, candidate)));
  const fields = $derived(
    fieldsOf(form).filter(([name, field]) => !field.advanced || name in asObject(value)),
  );

  function choose(title: string): void {
    onchange(forms.find((candidate) => candidate.title === title)?.samples?.[0]);
  }
</script>

<select
  {id}
  value={form?.title}
  aria-invalid={invalid}
  aria-describedby="{id}-help"
  onchange={({ currentTarget }) => choose(currentTarget.value)}
>
  {#if schema.placeholder}<option value={undefined}>{schema.placeholder}</option>{/if}
  {#each forms as { title } (title)}
    <option value={title}>{title}</option>
  {/each}
</select>
{#if fields.length > 0}
  <div class="nested">
    {#key form}
      {#each fields as [name, field] (name)}
        <Field
          schema={field}
          path={[...path, name]}
          value={asObject(value)[name]}
          onchange={(entry) => onchange(withField(asObject(value), name, entry))}
        />
      {/each}
    {/key}
  </div>
{/if}

<style>
  .nested {
    display: grid;
    gap: 6px;
    margin-top: 4px;
    padding-left: 10px;
    border-left: 2px solid var(--line);
  }
</style>
