<script lang="ts">
  import { FolderOpen, Import, LayoutGrid, Plus } from '@lucide/svelte';
  import { heading } from '../../src-main/experiments/result.js';
  import { workbench } from '../state/workbench.svelte.js';
  import { describeMatrix, describeTime } from './describe.js';

  const runs = $derived(workbench.project?.runs.toReversed() ?? []);
</script>

<nav aria-label="Project">
  <header class="bar">
    <h2 title={workbench.project?.path}>{workbench.project?.name ?? 'Project'}</h2>
    <button
      class="quiet icon"
      aria-label="Open project"
      title="Open project"
      onclick={() => workbench.chooseProject('open')}
    >
      <FolderOpen size={16} />
    </button>
  </header>
  <div class="lists">
    <button
      class="quiet"
      aria-current={workbench.isGalleryOpen}
      onclick={() => (workbench.isGalleryOpen = true)}
    >
      <LayoutGrid size={15} /> Examples
    </button>
    <button class="quiet" onclick={() => workbench.newExperiment()}>
      <Plus size={15} /> New experiment
    </button>
    <button class="quiet" disabled={workbench.isBusy} onclick={() => workbench.importAndUse()}>
      <Import size={15} />
      {workbench.isImporting ? 'Importing…' : 'Import matrix…'}
    </button>

    <h3>Matrices</h3>
    <ul aria-label="Matrices">
      {#each workbench.project?.matrices ?? [] as matrix (matrix.name)}
        <li>
          <button
            class="quiet entry"
            title="Use in the experiment"
            onclick={() => workbench.useMatrix(matrix.name)}
          >
            <span>{matrix.name}</span>
            <small class="muted">{describeMatrix(matrix)}</small>
          </button>
        </li>
      {:else}
        <li class="empty muted">Import a Matrix Market or .npy file.</li>
      {/each}
    </ul>

    <h3>Runs</h3>
    <ul aria-label="Runs">
      {#each runs as { id, title, started, result } (id)}
        <li>
          <button
            class="quiet entry"
            aria-current={!workbench.isGalleryOpen && workbench.shown?.id === id}
            {title}
            onclick={() => workbench.showRun(id)}
          >
            <span>{id}. {title}</span>
            <small class="muted">
              <span class={result.status}>{heading(result)}</span> · {describeTime(started)}
            </small>
          </button>
        </li>
      {:else}
        <li class="empty muted">Every run is kept here.</li>
      {/each}
    </ul>
  </div>
</nav>

<style>
  nav {
    display: flex;
    flex-direction: column;
    min-height: 0;
    border-right: 1px solid var(--line);
  }
  .lists {
    padding: 8px;
    overflow-y: auto;
  }
  .lists button {
    width: 100%;
    gap: 8px;
    padding-inline: 8px;
  }
  .lists button[aria-current='true'] {
    background: var(--accent-wash);
  }
  .icon {
    padding-inline: 6px;
  }
  h3 {
    margin: 16px 8px 4px;
    color: var(--muted);
    font-size: 11px;
    letter-spacing: 0.05em;
    text-transform: uppercase;
  }
  ul {
    list-style: none;
  }
  .entry {
    display: block;
    text-align: left;
  }
  .entry > * {
    display: block;
    overflow: hidden;
    text-overflow: ellipsis;
  }
  .empty {
    padding: 0 8px;
    font-size: 12px;
  }
  .ok {
    color: var(--good);
  }
  .not-converged {
    color: var(--caution);
  }
  .failed {
    color: var(--bad);
  }
</style>
