<script lang="ts">
  import { withRenamedMatrix } from '../../src-main/experiments/document.js';
  import Facts from '../controls/Facts.svelte';
  import Pending from '../controls/Pending.svelte';
  import FigureCard from '../figures/FigureCard.svelte';
  import { request } from '../state/bridge.js';
  import { builder } from '../state/builder.svelte.js';
  import { useMatrix } from '../state/commands.js';
  import { loaded } from '../state/loaded.svelte.js';
  import { shell } from '../state/shell.svelte.js';

  const { name }: { name: string } = $props();

  const profile = loaded(
    () => name,
    () => request('profileMatrix', name),
  );

  async function rename(): Promise<void> {
    const old = name;
    const wanted = await shell.ask({ title: 'Rename the matrix', action: 'Rename', name });
    if (wanted === undefined) return;
    await shell.change(async () => {
      await request('renameMatrix', old, wanted);
      if (builder.experiment)
        builder.load(withRenamedMatrix(builder.experiment, old, wanted), builder.draftId);
      shell.view = { name: 'matrix', matrix: wanted };
    });
  }

  function duplicate(): Promise<unknown> {
    return shell.change(
      async () => (shell.view = { name: 'matrix', matrix: await request('duplicateMatrix', name) }),
    );
  }

  async function remove(): Promise<void> {
    if (!(await shell.confirmDeletion(`the matrix “${name}”`))) return;
    await shell.change(async () => {
      await request('deleteMatrix', name);
      shell.view = { name: 'start' };
    });
  }
</script>

<section class="pane" aria-label="Matrix">
  <header class="bar">
    <h1>{name}</h1>
    <button class="quiet" onclick={rename}>Rename…</button>
    <button class="quiet" onclick={duplicate}>Duplicate</button>
    <button class="quiet" onclick={() => shell.save({ type: 'matrix', name })}>Export…</button>
    <button class="quiet" onclick={remove}>Delete…</button>
    <button class="primary" onclick={() => useMatrix(name)}>Use in an experiment</button>
  </header>
  <div class="content">
    {#each shell.importNotes.get(name) ?? [] as note (note)}<p class="warning">{note}</p>{/each}
    {#if profile.value}
      <Facts facts={profile.value.facts} />
      <div class="figures">
        {#each profile.value.figures as figure, index (index)}<FigureCard
            {figure}
            height={390}
          />{/each}
      </div>
    {:else}
      <Pending problem={profile.problem} text="Examining the matrix…" />
    {/if}
  </div>
</section>

<style>
  .figures {
    display: grid;
    grid-template-columns: repeat(auto-fit, minmax(360px, 1fr));
    gap: 12px;
  }
</style>
