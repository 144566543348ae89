<script lang="ts">
  import Builder from './builder/Builder.svelte';
  import Results from './results/Results.svelte';
  import Dialogs from './shell/Dialogs.svelte';
  import Sidebar from './shell/Sidebar.svelte';
  import Toasts from './shell/Toasts.svelte';
  import { builder } from './state/builder.svelte.js';
  import { begin, onKey, onPaste, receiveFiles } from './state/commands.js';
  import { shell } from './state/shell.svelte.js';
  import Comparison from './views/Comparison.svelte';
  import History from './views/History.svelte';
  import MatrixView from './views/MatrixView.svelte';
  import Start from './views/Start.svelte';

  const { view } = $derived(shell);
  let isDropping = $state(false);

  function ondragover(event: DragEvent): void {
    isDropping = event.dataTransfer?.types.includes('Files') ?? false;
    if (isDropping) event.preventDefault();
  }

  function ondrop(event: DragEvent): void {
    const files = [...(event.dataTransfer?.files ?? [])];
    isDropping = false;
    if (files.length === 0) return;
    event.preventDefault();
    void receiveFiles(files);
  }

  void begin();
</script>

<svelte:head>
  <title>{shell.project ? `${shell.project.name} – Resolvent` : 'Resolvent'}</title>
</svelte:head>
<svelte:window
  onkeydown={onKey}
  onpaste={onPaste}
  {ondragover}
  {ondrop}
  ondragleave={({ relatedTarget }) => (isDropping &&= relatedTarget !== null)}
/>

<div class="window" class:dropping={isDropping}>
  <Sidebar />
  {#key shell.generation}
    <main>
      {#if view.name === 'history'}
        <History />
      {:else if view.name === 'comparison'}
        <Comparison ids={view.ids} />
      {:else if view.name === 'matrix'}
        {#key view.matrix}<MatrixView name={view.matrix} />{/key}
      {:else if view.name === 'builder' && builder.experiment}
        <Builder experiment={builder.experiment} />
        <Results />
      {:else}
        <Start />
      {/if}
    </main>
  {/key}
</div>
<Toasts />
<Dialogs />

<style>
  .window {
    display: grid;
    grid-template: minmax(0, 1fr) / 232px minmax(0, 1fr);
    height: 100%;
  }
  main {
    display: flex;
  }
  .dropping::after {
    content: 'Drop a matrix to import it, or a project to open it';
    position: fixed;
    inset: 10px;
    display: grid;
    place-content: center;
    border: 2px dashed var(--accent);
    border-radius: 12px;
    background: color-mix(in srgb, var(--accent-wash) 92%, transparent);
    color: var(--accent);
    font-size: 18px;
    pointer-events: none;
  }
</style>
