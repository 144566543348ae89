<script lang="ts">
  import { FileUp, FolderOpen, Plus } from '@lucide/svelte';
  import Search from '../controls/Search.svelte';
  import { request } from '../state/bridge.js';
  import { ACTIONS, openExample } from '../state/commands.js';
  import { shell } from '../state/shell.svelte.js';

  const PICTURES = import.meta.glob<string>('../../resources/pictures/*.svg', {
    eager: true,
    query: '?url',
    import: 'default',
  });
  const SHOWN_RECENT = 3;

  let search = $state('');

  const titleOfKind = (kind: string): string =>
    shell.catalogue?.kinds.find(({ name }) => name === kind)?.title ?? kind;
  const examples = $derived(
    (shell.catalogue?.examples ?? []).filter(({ name, kind, experiment }) => {
      const text = `${name} ${titleOfKind(kind)} ${JSON.stringify(experiment)}`.toLowerCase();
      return search
        .toLowerCase()
        .split(/\s+/)
        .every((word) => text.includes(word));
    }),
  );
</script>

<section aria-label="Start">
  <h1>Resolvent</h1>
  <p class="lead muted">Functions of large matrices, with evidence of their accuracy.</p>
  <div class="ways">
    <button class="drop" onclick={ACTIONS.importMatrix}>
      <FileUp size={26} aria-hidden="true" />
      <strong>Open a matrix file…</strong>
      <span class="muted">or drop it here, or paste cells</span>
    </button>
    <div class="card projects">
      <h2>Recent projects</h2>
      <ul aria-label="Recent projects">
        {#each shell.project?.recent.slice(0, SHOWN_RECENT) ?? [] as { name, path, isUnnamed } (path)}
          <li>
            <button
              class="quiet"
              title={path}
              onclick={() => shell.attempt(() => request('openRecent', path))}
            >
              {name} <small class="muted">{isUnnamed ? 'not named yet' : path}</small>
            </button>
          </li>
        {:else}
          <li class="muted none">A project is one file with your matrices and every run.</li>
        {/each}
      </ul>
      <div class="actions">
        <button onclick={ACTIONS.openProject}>
          <FolderOpen size={14} aria-hidden="true" /> Open project…
        </button>
        <button onclick={ACTIONS.newProject}>
          <Plus size={14} aria-hidden="true" /> New project…
        </button>
      </div>
    </div>
  </div>
  <div class="heading">
    <h2>Examples <span class="muted">· one click runs them</span></h2>
    <Search label="Search the examples" bind:value={search} />
  </div>
  <ul class="gallery" aria-label="Examples">
    {#each examples as example (example.name)}
      <li>
        <button class="card example" onclick={() => openExample(example)}>
          <img src={PICTURES[`../../resources/pictures/${example.name}.svg`]} alt="" />
          <small>{titleOfKind(example.kind)}</small>
          <strong>{example.title}</strong>
          <span class="muted">{example.description}</span>
        </button>
      </li>
    {:else}
      <li class="muted">{shell.catalogue ? 'No example has these words. Try fewer.' : ''}</li>
    {/each}
  </ul>
</section>

<style>
  section {
    flex: 1;
    padding: 26px 32px;
    overflow-y: auto;
  }
  h1 {
    font-size: 24px;
    letter-spacing: -0.01em;
  }
  h2 {
    font-size: 14px;
  }
  h2 span {
    font-weight: 400;
  }
  .lead {
    margin-bottom: 18px;
    font-size: 14px;
  }
  .ways {
    display: grid;
    grid-template-columns: repeat(2, minmax(0, 1fr));
    gap: 14px;
  }
  .drop {
    flex-direction: column;
    justify-content: center;
    gap: 2px;
    border: 1.5px dashed var(--control-line);
    border-radius: 8px;
    color: var(--accent);
  }
  .projects {
    display: flex;
    flex-direction: column;
    gap: 4px;
    min-height: 130px;
    padding: 12px 14px;
  }
  .projects li button {
    width: calc(100% + 16px);
    min-height: 26px;
    margin-inline: -8px;
    padding: 2px 8px;
    overflow: hidden;
  }
  .projects small {
    overflow: hidden;
    text-overflow: ellipsis;
  }
  .actions {
    display: flex;
    gap: 8px;
    margin-top: auto;
    padding-top: 4px;
  }
  .heading {
    display: flex;
    align-items: center;
    justify-content: space-between;
    margin: 24px 0 12px;
  }
  .gallery {
    display: grid;
    grid-template-columns: repeat(auto-fill, minmax(225px, 1fr));
    gap: 14px;
  }
  .example {
    flex-direction: column;
    align-items: stretch;
    gap: 2px;
    width: 100%;
    height: 100%;
    padding: 0 0 12px;
    overflow: hidden;
    text-align: left;
    white-space: normal;
  }
  .example:focus-visible {
    outline-offset: 2px;
  }
  .example > :not(img) {
    padding-inline: 12px;
  }
  .example small {
    color: var(--accent);
  }
  .example span {
    font-size: 12px;
  }
  img {
    width: 100%;
    aspect-ratio: 2;
    margin-bottom: 8px;
    border-bottom: 1px solid var(--line);
  }
</style>
