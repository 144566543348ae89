<script lang="ts">
  import Dialog from '../controls/Dialog.svelte';
  import { builder } from '../state/builder.svelte.js';
  import { runs } from '../state/runs.svelte.js';
  import { shell } from '../state/shell.svelte.js';
  import ImportDialog from './ImportDialog.svelte';
  import SettingsDialog from './SettingsDialog.svelte';

  const kinds = $derived(shell.catalogue?.kinds ?? []);
  let name = $derived(shell.question?.name ?? '');

  function create(chosen: string): void {
    const kind = kinds.find((candidate) => candidate.name === chosen);
    shell.dialog = undefined;
    if (!kind) return;
    builder.create(kind);
    [runs.shown, shell.view] = [undefined, { name: 'builder' }];
  }
</script>

{#if shell.importing.question}
  {#key shell.importing}<ImportDialog question={shell.importing.question} />{/key}
{:else if shell.question}
  {@const { question } = shell}
  <Dialog title={question.title} onclose={(value) => question.answer(value ? name : undefined)}>
    {#if question.message}<p class="muted">{question.message}</p>{/if}
    {#if question.name !== undefined}<input aria-label="Name" required bind:value={name} />{/if}
    <div class="buttons">
      <button class="primary" value="yes">{question.action}</button>
      <button value="" formnovalidate>Cancel</button>
    </div>
  </Dialog>
{:else if shell.dialog === 'settings'}
  <SettingsDialog />
{:else if shell.dialog === 'kinds'}
  <Dialog title="New experiment" onclose={create}>
    <div class="kinds">
      {#each kinds as { name: kind, title, description } (kind)}
        <button class="card" value={kind}>
          <strong>{title}</strong><span class="muted">{description}</span>
        </button>
      {/each}
    </div>
    <div class="buttons"><button value="">Cancel</button></div>
  </Dialog>
{/if}

<style>
  .kinds {
    display: grid;
    gap: 6px;
  }
  .card {
    display: grid;
    gap: 0;
    padding: 9px 12px;
    text-align: left;
    white-space: normal;
  }
</style>
