<script lang="ts">
  import type { WidgetProps } from './schema.js';

  const { id, schema, value, invalid, onchange }: WidgetProps = $props();

  const choices = $derived(
    schema.enum?.map((name) => ({ name, value: name as unknown })) ?? [
      { name: 'yes', value: true },
      { name: 'no', value: false },
    ],
  );
  const selected = $derived(
    choices.find((choice) => choice.value === (value ?? schema.default))?.name ?? '',
  );
</script>

{#if schema.type === 'boolean' && schema.default !== undefined}
  <input
    {id}
    type="checkbox"
    aria-describedby="{id}-help"
    checked={(value ?? schema.default) === true}
    onchange={({ currentTarget }) => onchange(currentTarget.checked)}
  />
{:else}
  <select
    {id}
    value={selected}
    aria-invalid={invalid}
    aria-describedby="{id}-help"
    onchange={({ currentTarget }) =>
      onchange(choices.find(({ name }) => name === currentTarget.value)?.value)}
  >
    {#if schema.default === undefined}
      <option value="">Default: {schema.placeholder}</option>
    {/if}
    {#each choices as { name } (name)}
      <option value={name}>{name}</option>
    {/each}
  </select>
{/if}
