<script lang="ts">
  import { X } from '@lucide/svelte';
  import { asDocument, withField } from '../../src-main/experiments/document.js';
  import IconButton from '../controls/IconButton.svelte';
  import { builder } from '../state/builder.svelte.js';
  import { isWithin, type WidgetProps } from './schema.js';
  import { CODECS } from './text-values.js';
  import TextInput from './TextInput.svelte';

  const { id, schema, value, path, onchange }: WidgetProps = $props();

  /** The fields whose formulas may name parameters. */
  const FORMULAS: unknown[] = ['function', 'equations', 'reaction', 'initial'];

  const parameters = $derived(asDocument(value));
  /** A name that the formula uses without a value gets a row of its own at once. */
  const missing = $derived(
    builder.issues
      .filter(({ code, field }) => code === 'formula/unknown-name' && FORMULAS.includes(field[0]))
      .flatMap(({ message }) => /"([^"]+)" in "/.exec(message)?.[1] ?? []),
  );
  const names = $derived([...new Set([...Object.keys(parameters), ...missing])]);

  function set(name: string, entry: unknown): void {
    onchange(withField(parameters, name, entry));
  }
</script>

<div class="rows" role="group" aria-labelledby="{id}-label">
  {#each names as name (name)}
    <label class="mono" for="{id}-{name}">{name}</label>
    <TextInput
      id="{id}-{name}"
      value={parameters[name] === '' ? undefined : parameters[name]}
      codec={CODECS['number-or-list']}
      placeholder={schema.placeholder ?? 'a value, or several with commas'}
      invalid={builder.issues.some((issue) => isWithin(issue, [...path, name]))}
      onchange={(entry) => set(name, entry ?? '')}
    />
    <IconButton
      icon={X}
      label="Remove {name}"
      disabled={!(name in parameters)}
      onclick={() => set(name, undefined)}
    />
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
</style>
