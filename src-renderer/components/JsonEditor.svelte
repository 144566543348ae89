<script lang="ts">
  import { untrack } from 'svelte';
  import { asObject, type JsonObject } from '../fields/schema.js';
  import { workbench } from '../state/workbench.svelte.js';

  const { experiment }: { experiment: JsonObject } = $props();

  let text = $state(untrack(() => JSON.stringify(experiment, null, 2)));
  let mistake = $state<string>();

  function oninput(): void {
    try {
      workbench.edit(asObject(JSON.parse(text)));
      mistake = undefined;
    } catch (error) {
      mistake = `${error instanceof Error ? error.message : ''}. Until this is mended, Run uses the last valid text.`;
    }
  }
</script>

<textarea
  class="mono"
  aria-label="Experiment as JSON"
  aria-invalid={mistake !== undefined}
  bind:value={text}
  {oninput}></textarea>
{#if mistake}
  <p class="problem" role="alert">{mistake}</p>
{/if}

<style>
  textarea {
    flex: 1;
    resize: none;
  }
</style>
