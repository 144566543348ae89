<script lang="ts">
  import { Braces, Copy, Play, Redo2, Scale, Undo2 } from '@lucide/svelte';
  import { asDocument, withField, type Document } from '../../src-main/experiments/document.js';
  import { describeRefusal } from '../../src-main/numerics/errors.js';
  import IconButton from '../controls/IconButton.svelte';
  import Menu from '../controls/Menu.svelte';
  import Field from '../fields/Field.svelte';
  import { foreignFields, type Schema } from '../fields/schema.js';
  import { builder } from '../state/builder.svelte.js';
  import { ACTIONS, comparableMethods, hint } from '../state/commands.js';
  import { shell } from '../state/shell.svelte.js';
  import JsonEditor from './JsonEditor.svelte';
  import { asCommandLine, asTypeScript } from './snippets.js';
  import SweepEditor from './SweepEditor.svelte';

  const { experiment }: { experiment: Document } = $props();

  let showsJson = $state(false);
  let showsMore = $state(false);

  const suits = (field: Schema, method: unknown): boolean =>
    field.methods?.includes(String(method ?? 'auto')) ?? true;
  const isOffered = ({ needs, without }: Schema): boolean =>
    (needs === undefined || needs in experiment) &&
    !(without !== undefined && without in experiment);
  const methods = $derived([asDocument(experiment.sweep).method ?? experiment.method].flat());
  const foreign = $derived(foreignFields(builder.kind?.schema ?? {}, experiment));
  const visible = $derived(
    builder.fields.filter(
      ([name, field]) =>
        (isOffered(field) &&
          !foreign.includes(name) &&
          methods.some((method) => suits(field, method))) ||
        name in experiment,
    ),
  );
  const more = $derived(visible.filter(([, field]) => field.advanced));
  const setCount = $derived(
    more.filter(([name, field]) => name in experiment && field.widget !== 'text').length,
  );
  const hasHiddenIssue = $derived(
    builder.issues.some(({ field }) => more.some(([name]) => name === field[0])),
  );
  const isJson = $derived(showsJson || !builder.kind);
  const strays = $derived(
    builder.issues.filter(
      ({ field }) =>
        isJson || (field[0] !== 'sweep' && !visible.some(([name]) => name === field[0])),
    ),
  );
  const [project, platform] = $derived([
    shell.project?.path ?? '',
    shell.catalogue?.platform ?? '',
  ]);

  function set(name: string, value: unknown): void {
    let edited = withField(experiment, name, value);
    // The options of the method just left would be refused by the new one.
    for (const [other, field] of name === 'method' ? builder.fields : []) {
      if (!suits(field, value)) edited = withField(edited, other, undefined);
    }
    builder.edit(edited);
  }
</script>

{#snippet list(entries: [string, Schema][])}
  {#each entries as [name, schema] (name)}
    <Field {schema} path={[name]} value={experiment[name]} onchange={(value) => set(name, value)} />
  {/each}
{/snippet}

<section class="pane" aria-label="Experiment" data-builder>
  <header class="bar">
    <h1 title={builder.kind?.description}>{builder.kind?.title ?? 'Experiment'}</h1>
    <div class="tools">
      <IconButton
        icon={Undo2}
        label="Undo"
        title={hint('undo')}
        disabled={builder.past.length === 0}
        onclick={() => builder.undo()}
      />
      <IconButton
        icon={Redo2}
        label="Redo"
        title={hint('redo')}
        disabled={builder.future.length === 0}
        onclick={() => builder.redo()}
      />
      <IconButton
        icon={Braces}
        label="JSON"
        aria-pressed={isJson}
        onclick={() => (showsJson = !isJson)}
      />
      <Menu
        label="Copy"
        icon={Copy}
        items={[
          ['Copy as command line', () => shell.copy(asCommandLine(experiment, project, platform))],
          ['Copy as TypeScript', () => shell.copy(asTypeScript(experiment, project))],
          ['Copy as JSON', () => shell.copy(JSON.stringify(experiment, null, 2))],
        ]}
      />
    </div>
  </header>
  <div class="fields">
    {#key builder.edition}
      {#if isJson}
        <JsonEditor {experiment} />
      {:else}
        {@render list(visible.filter(([, field]) => !field.advanced))}
        <SweepEditor {experiment} fields={visible} />
        <details
          open={showsMore || hasHiddenIssue}
          ontoggle={({ currentTarget }) => (showsMore = currentTarget.open)}
        >
          <summary>More options{setCount > 0 ? ` (${setCount} set)` : ''}</summary>
          <div class="more">{@render list(more)}</div>
        </details>
      {/if}
    {/key}
    {#each strays as issue, index (index)}<p class="problem" role="alert">
        {describeRefusal(issue)}
      </p>{/each}
  </div>
  <footer>
    {#if comparableMethods().length > 1}
      <button title={hint('compareMethods')} onclick={ACTIONS.compareMethods}>
        <Scale size={14} aria-hidden="true" /> Compare methods
      </button>
    {/if}
    <button class="primary" title={hint('run')} onclick={ACTIONS.run}>
      <Play size={13} fill="currentColor" aria-hidden="true" />
      {'sweep' in experiment ? 'Run sweep' : 'Run'}
    </button>
  </footer>
</section>

<style>
  section {
    flex: none;
    width: clamp(340px, 30vw, 460px);
    border-right: 1px solid var(--line);
    background: var(--surface);
  }
  .fields,
  .more {
    display: flex;
    flex-direction: column;
    gap: 15px;
  }
  .fields {
    position: relative;
    flex: 1;
    padding: 14px 16px 20px;
    overflow-y: auto;
  }
  .more {
    padding-top: 12px;
  }
  summary {
    color: var(--accent);
    cursor: pointer;
  }
  footer {
    display: flex;
    gap: 8px;
    padding: 8px 16px;
    border-top: 1px solid var(--line);
  }
  .primary {
    flex: 1;
    justify-content: center;
  }
</style>
