<script lang="ts">
  import {
    ChevronDown,
    History,
    House,
    Import,
    Plus,
    Settings,
    SlidersHorizontal,
    Trash2,
    X,
  } from '@lucide/svelte';
  import { heading } from '../../src-main/experiments/result.js';
  import { formatBytes, formatCount } from '../../src-main/numerics/format.js';
  import { describeMatrix, describeTime } from '../controls/describe.js';
  import IconButton from '../controls/IconButton.svelte';
  import Menu from '../controls/Menu.svelte';
  import { request } from '../state/bridge.js';
  import { builder } from '../state/builder.svelte.js';
  import { ACTIONS, hint } from '../state/commands.js';
  import { runs, type Shown } from '../state/runs.svelte.js';
  import { shell } from '../state/shell.svelte.js';
  import Entry from './Entry.svelte';

  const PLACES = [
    { name: 'start', label: 'Start', icon: House },
    { name: 'builder', label: 'Builder', icon: SlidersHorizontal },
    { name: 'history', label: 'History', icon: History },
  ] as const;

  const { project, view } = $derived(shell);
  const recent = $derived(
    [...(project?.runs ?? []), ...(project?.sweeps ?? [])].sort((a, b) =>
      b.started.localeCompare(a.started),
    ),
  );
  const isShown = ({ type, id }: Shown): boolean =>
    view.name === 'builder' && runs.shown?.type === type && runs.shown.id === id;

  async function openDraft(id: number): Promise<void> {
    const experiment = await shell.attempt(() => request('loadDraft', id));
    if (!experiment) return;
    if (id !== builder.draftId) {
      builder.load(experiment, id);
      runs.shown = undefined;
    }
    shell.view = { name: 'builder' };
  }

  async function deleteDraft(id: number, title: string): Promise<void> {
    if (
      !(await shell.confirmDeletion(`the experiment “${title}”`, 'Its runs stay in the history.'))
    )
      return;
    if (id === builder.draftId) builder.load(undefined);
    await shell.change(() => request('deleteDraft', id));
  }
</script>

<nav aria-label="Project">
  <header class="bar">
    <div class="name" title={project?.path}>
      <h2>{project?.name ?? 'Project'}</h2>
      {#if project}<small class="muted">
          {project.isReadOnly ? 'Read-only' : 'Saved'} · {formatBytes(project.bytes)}
        </small>{/if}
    </div>
    <Menu
      label="Project"
      icon={ChevronDown}
      items={[
        ['New project…', ACTIONS.newProject],
        ['Open project…', ACTIONS.openProject],
        ['Save as…', ACTIONS.saveAs],
        ['New window', ACTIONS.newWindow],
      ]}
    />
  </header>
  <div class="places">
    {#each PLACES as { name, label, icon: Picture } (name)}
      <button
        class="quiet"
        aria-current={view.name === name}
        title={hint(name)}
        onclick={ACTIONS[name]}
      >
        <Picture size={15} aria-hidden="true" />
        {label}
        {#if name === 'history' && project?.runCount}<small class="muted" aria-hidden="true">
            {formatCount(project.runCount)}
          </small>{/if}
      </button>
    {/each}
  </div>
  <div class="lists">
    {#if runs.activities.length > 0}
      <div class="heading"><h3>Queue</h3></div>
      <ul aria-label="Queue">
        {#each runs.activities as { id, title, running, sweep, isCancelling } (id)}
          {@const shown = { type: 'activity', id } as const}
          <Entry {title} current={isShown(shown)} onclick={() => runs.show(shown)}>
            {#snippet detail()}
              <span class:running={running.length > 0}>
                {isCancelling ? 'Cancelling' : running.length > 0 ? 'Running' : 'Waiting'}
              </span>
              {sweep ? `· ${sweep.done} of ${sweep.total}` : ''}
            {/snippet}
            {#snippet action()}<IconButton
                icon={X}
                label="Cancel {title}"
                onclick={() => runs.cancel(id)}
              />{/snippet}
          </Entry>
        {/each}
      </ul>
    {/if}

    <div class="heading">
      <h3>Matrices</h3>
      <IconButton
        icon={Import}
        label="Import matrix"
        title={hint('importMatrix')}
        onclick={ACTIONS.importMatrix}
      />
    </div>
    <ul aria-label="Matrices">
      {#each project?.matrices ?? [] as matrix (matrix.name)}
        <Entry
          title={matrix.name}
          current={view.name === 'matrix' && view.matrix === matrix.name}
          onclick={() => (shell.view = { name: 'matrix', matrix: matrix.name })}
        >
          {#snippet detail()}{describeMatrix(matrix)}{/snippet}
        </Entry>
      {:else}
        <li class="none muted">Drop a file to import it.</li>
      {/each}
    </ul>

    <div class="heading">
      <h3>Experiments</h3>
      <IconButton
        icon={Plus}
        label="New experiment"
        title={hint('newExperiment')}
        onclick={ACTIONS.newExperiment}
      />
    </div>
    <ul aria-label="Experiments">
      {#each project?.drafts ?? [] as { id, title } (id)}
        <Entry
          {title}
          current={view.name === 'builder' && builder.draftId === id}
          onclick={() => openDraft(id)}
        >
          {#snippet action()}<IconButton
              icon={Trash2}
              label="Delete {title}"
              onclick={() => deleteDraft(id, title)}
            />{/snippet}
        </Entry>
      {:else}
        <li class="none muted">Whatever you edit is kept here.</li>
      {/each}
    </ul>

    <div class="heading"><h3>Recent runs</h3></div>
    <ul aria-label="Runs">
      {#each recent as entry (`${'result' in entry}${entry.id}`)}
        {@const shown = { type: 'result' in entry ? 'run' : 'sweep', id: entry.id } as const}
        <Entry
          title={'result' in entry ? `${entry.id}. ${entry.title}` : `Sweep: ${entry.title}`}
          current={isShown(shown)}
          onclick={() => runs.show(shown)}
        >
          {#snippet detail()}
            {#if 'result' in entry}
              <span class={entry.result.status}>{heading(entry.result)}</span>
            {:else}
              {entry.settled} of {entry.points}
            {/if}
            · {describeTime(entry.started)}
          {/snippet}
        </Entry>
      {:else}
        <li class="none muted">Run an example to begin.</li>
      {/each}
    </ul>
  </div>
  <div class="places last">
    <button class="quiet" title={hint('settings')} onclick={ACTIONS.settings}>
      <Settings size={15} aria-hidden="true" /> Settings
    </button>
  </div>
</nav>

<style>
  nav {
    display: flex;
    flex-direction: column;
    border-right: 1px solid var(--line);
  }
  .bar {
    padding-right: 8px;
  }
  .name {
    flex: 1;
    min-width: 0;
    line-height: 1.25;
  }
  .places {
    display: grid;
    gap: 1px;
    padding: 8px;
  }
  .last {
    border-top: 1px solid var(--line);
  }
  .places button {
    gap: 9px;
    padding-inline: 8px;
  }
  .places small {
    margin-left: auto;
  }
  .places [aria-current='true'] {
    background: var(--hover);
    font-weight: 600;
  }
  .lists {
    flex: 1;
    padding: 0 8px 8px;
    overflow-y: auto;
  }
  .heading {
    display: flex;
    align-items: center;
    justify-content: space-between;
    height: 30px;
    margin: 8px 0 0 9px;
  }
  h3 {
    color: var(--muted);
    font-size: 11px;
    letter-spacing: 0.05em;
    text-transform: uppercase;
  }
  .none {
    padding: 0 9px;
    font-size: 12px;
  }
</style>
