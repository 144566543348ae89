<!-- A formula for the derivative of each variable. -->
<script lang="ts">
  import { Plus, X } from '@lucide/svelte';
  import { asDocument, withField, type Document } from '../../src-main/experiments/document.js';
  import IconButton from '../controls/IconButton.svelte';
  import { builder } from '../state/builder.svelte.js';
  import { isWithin, type WidgetProps } from './schema.js';
  import { CODECS } from './text-values.js';
  import TextInput from './TextInput.svelte';
  import Typeset from './Typeset.svelte';

  const { id, value, path, onchange }: WidgetProps = $props();

  const equations = $derived(asDocument(value));
  const names = $derived(Object.keys(equations));

  /** Renames a variable, or removes it, in every field that has a value for each. */
  function rename(name: string, wanted?: string): void {
    let experiment: Document = builder.experiment ?? {};
    for (const [field, { widget }] of builder.fields) {
      const entries = Object.entries(asDocument(experiment[field]));
      if ((widget !== 'equations' && widget !== 'by-variable') || entries.length === 0) continue;
      const kept = entries
        .map(([key, entry]) => [key === name ? wanted : key, entry])
        .filter(([key]) => key !== undefined);
      const edited = kept.length > 0 ? Object.fromEntries(kept) : undefined;
      experiment = withField(experiment, field, edited);
    }
    builder.edit(experiment);
  }

  /** A name that is empty or taken would lose an equation, so the old one comes back. */
  function acceptName(input: HTMLInputElement, name: string): void {
    const wanted = input.value.trim();
    if (wanted === '' || names.includes(wanted)) input.value = name;
    else rename(name, wanted);
  }

  function add(): void {
    const candidates = ['u', 'v', 'w', ...names.map((_, k) => `u${k + 1}`)];
    const name = candidates.find((candidate) => !names.includes(candidate)) ?? 'u';
    onchange(withField(equations, name, '0'));
  }
</script>

<div class="rows" role="group" aria-labelledby="{id}-label">
  {#each names as name, index (index)}
    {@const formula = String(equations[name])}
    <input
      class="mono name"
      aria-label="Name of variable {index + 1}"
      value={name}
      onchange={({ currentTarget }) => acceptName(currentTarget, name)}
    />
    <label class="mono" for="{id}-{name}" aria-label="Derivative of {name}">′ =</label>
    <TextInput
      id="{id}-{name}"
      value={equations[name] === '' ? undefined : equations[name]}
      codec={CODECS.formula}
      invalid={builder.issues.some((issue) => isWithin(issue, [...path, name]))}
      onchange={(text) => onchange(withField(equations, name, text ?? ''))}
    />
    <IconButton icon={X} label="Remove {name}" onclick={() => rename(name)} />
    <Typeset {formula} />
  {/each}
  <button aria-label="Add an equation" onclick={add}>
    <Plus size={14} aria-hidden="true" /> Add
  </button>
</div>

<style>
  .rows {
    display: grid;
    grid-template-columns: 52px auto minmax(0, 1fr) auto;
    align-items: center;
    gap: 4px;
  }
  .name {
    text-align: right;
  }
  button {
    grid-column: 1 / -1;
    justify-self: start;
  }
</style>
