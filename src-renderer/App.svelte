<script lang="ts">
  import { X } from '@lucide/svelte';
  import Builder from './components/Builder.svelte';
  import Gallery from './components/Gallery.svelte';
  import Results from './components/Results.svelte';
  import Sidebar from './components/Sidebar.svelte';
  import { workbench } from './state/workbench.svelte.js';

  void workbench.start();
</script>

<svelte:head>
  <title>{workbench.project ? `${workbench.project.name} – Resolvent` : 'Resolvent'}</title>
</svelte:head>

<main>
  <Sidebar />
  {#if workbench.isGalleryOpen || !workbench.experiment}
    <Gallery />
  {:else}
    <Builder experiment={workbench.experiment} />
    <Results />
  {/if}
  {#if workbench.problem}
    <div class="toast" role="alert" aria-label="Problem">
      <p>{workbench.problem}</p>
      <button class="quiet" aria-label="Dismiss" onclick={() => (workbench.problem = undefined)}>
        <X size={15} />
      </button>
    </div>
  {/if}
</main>

<style>
  main {
    display: grid;
    grid-template: minmax(0, 1fr) / 230px 380px minmax(0, 1fr);
    height: 100%;
  }
  .toast {
    position: fixed;
    right: 16px;
    bottom: 16px;
    display: flex;
    align-items: start;
    gap: 8px;
    max-width: 560px;
    max-height: 50vh;
    padding: 8px 6px 8px 14px;
    overflow-y: auto;
    border: 1px solid var(--bad);
    border-radius: 8px;
    background: var(--bad-wash);
    box-shadow: 0 4px 18px #0003;
  }
  p {
    padding: 5px 0;
    overflow-wrap: anywhere;
  }
</style>
