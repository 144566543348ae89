<script lang="ts">
  import { isDocument, type Document } from '../../src-main/experiments/document.js';
  import { messageOf } from '../state/bridge.js';
  import { builder } from '../state/builder.svelte.js';

  const { experiment }: { experiment: Document } = $props();

  // What was typed stays as it is until the experiment changes by other means, such as undo.
  let typed = $state.raw<{ text: string; experiment: Document; mistake?: string }>();
  const own = $derived(typed?.experiment === experiment ? typed : undefined);

  function oninput({ currentTarget: { value: text } }: { currentTarget: { value: string } }): void {
    try {
      const parsed: unknown = JSON.parse(text);
      if (!isDocument(parsed)) throw new Error('An experiment is one object in braces');
      typed = { text, experiment: parsed };
      builder.edit(parsed);
    } catch (error) {
      typed = {
        text,
        experiment,
        mistake: `${messageOf(error)}. Until this is mended, Run uses the last valid text.`,
      };
    }
  }
</script>

<textarea
  class="mono"
  aria-label="Experiment as JSON"
  aria-invalid={own?.mistake !== undefined}
  value={own?.text ?? JSON.stringify(experiment, null, 2)}
  {oninput}></textarea>
{#if own?.mistake}<p class="problem" role="alert">{own.mistake}</p>{/if}

<style>
  textarea {
    flex: 1;
    resize: none;
  }
</style>
