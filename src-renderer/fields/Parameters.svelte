<script lang="ts">
  import { X } from '@lucide/svelte';
  import { workbench } from '../state/workbench.svelte.js';
  import { asObject, isWithin, withField, type WidgetProps } from './schema.js';
  import { CODECS } from './text-values.js';
  import TextInput from './TextInput.svelte';

  const { id, value, path, onchange }: WidgetProps = $props();

  const parameters = $derived(asObject(value));
  /** A name that the formula uses without a value gets a row of its own at once. */
  const missing = $derived(
    workbench.issues
      .filter(({ code, field }) => code === 'formula/unknown-name' && field[0] === 'function')
      .flatMap(({ message }) => /^"([^"]+)"/.exec(message)?.[1] ?? []),
  );
  const names = $derived([...new Set([...Object.keys(parameters), ...missing])]);

  function set(name: string, entry: unknown): void {
    onchange(withField(parameters, name, entry));
  }
</script>

<div class="rows" {id}>
  {#each names as name (name)}
    <label class="mono" for="{id}-{name}">{name}</label>
    <TextInput
      id="{id}-{name}"
      value={parameters[name] === '' ? undefined : parameters[name]}
      codec={CODECS['number-or-list']}
      placeholder="a value, or several with commas"
      invalid={workbench.issues.some((issue) => isWithin(issue, [...path, name]))}
      onchange={(entry) => set(name, entry ?? '')}
    />
    <button
      class="quiet"
      aria-label="Remove {name}"
      disabled={!(name in parameters)}
      onclick={() => set(name, undefined)}
    >
      <X size={14} />
    </button>
  {:else}
    <p class="muted">None. Use a new name in the formula, and it appears here.</p>
  {/each}
</div>

<style>
  .rows {
    display: grid;
    grid-template-columns: auto 1fr auto;
    align-items: center;
    gap: 6px 8px;
  }
  p {
    grid-column: 1 / -1;
    font-size: 12px;
  }
  button {
    padding-inline: 6px;
  }
</style>
