<script lang="ts">
  import type { ImportQuestion } from '../../src-main/desktop/api.js';
  import Dialog from '../controls/Dialog.svelte';
  import { request } from '../state/bridge.js';

  const { question }: { question: ImportQuestion } = $props();

  function answer(position: string): void {
    void request(
      'answerImport',
      position === '' ? undefined : question.choices[Number(position)].value,
    );
  }
</script>

<Dialog title="How should this file be read?" onclose={answer}>
  <p class="muted">{question.doubt}</p>
  <div class="choices">
    {#each question.choices as { value, label, summary, corner }, position (position)}
      <button class="card" value={position}>
        <span class="words">
          <strong>{label ? label[0].toUpperCase() + label.slice(1) : value}</strong><span
            class="muted"
          >
            {summary}
          </span>
        </span>
        <span class="corner mono" style:--columns={corner.at(0)?.length}>
          {#each corner.flat() as cell, index (index)}<span>{cell}</span>{/each}
        </span>
      </button>
    {/each}
  </div>
  <div class="buttons"><button value="">Cancel</button></div>
</Dialog>

<style>
  .choices {
    display: grid;
    gap: 6px;
    max-height: 55vh;
    overflow-y: auto;
  }
  .card {
    gap: 14px;
    padding: 9px 12px;
    text-align: left;
    white-space: normal;
  }
  .words {
    display: grid;
    flex: 1;
    overflow-wrap: anywhere;
  }
  .corner {
    display: grid;
    grid-template-columns: repeat(var(--columns), auto);
    gap: 0 10px;
    max-width: 60%;
    overflow: hidden;
    font-size: 11px;
    text-align: right;
    white-space: nowrap;
  }
</style>
