<script lang="ts">
  import { Play } from '@lucide/svelte';
  import { describeRefusal } from '../../src-main/numerics/errors.js';
  import Field from '../fields/Field.svelte';
  import { fieldsOf, withField, type JsonObject, type Schema } from '../fields/schema.js';
  import { workbench } from '../state/workbench.svelte.js';
  import JsonEditor from './JsonEditor.svelte';

  const { experiment }: { experiment: JsonObject } = $props();

  let showsJson = $state(false);
  let showsMore = $state(false);

  const fields = $derived(fieldsOf(workbench.kind?.schema as Schema | undefined));
  const suits = (field: Schema, method: unknown): boolean =>
    field.methods?.includes(String(method ?? 'auto')) ?? true;
  const visible = $derived(
    fields.filter(([name, field]) => suits(field, experiment.method) || name in experiment),
  );
  const more = $derived(visible.filter(([, field]) => field.advanced));
  const setCount = $derived(
    more.filter(([name, field]) => name in experiment && field.widget !== 'text').length,
  );
  const hasHiddenIssue = $derived(
    workbench.issues.some(({ field }) => more.some(([name]) => name === field[0])),
  );
  const strays = $derived(
    workbench.issues.filter(
      ({ field }) => showsJson || !visible.some(([name]) => name === field[0]),
    ),
  );

  function set(name: string, value: unknown): void {
    let edited = withField(experiment, name, value);
    // The options of the method just left would be refused by the new one.
    for (const [other, field] of name === 'method' ? fields : []) {
      if (!suits(field, value)) edited = withField(edited, other, undefined);
    }
    workbench.edit(edited);
  }
</script>

{#snippet list(entries: [string, Schema][])}
  {#each entries as [name, schema] (name)}
    <Field {schema} path={[name]} value={experiment[name]} onchange={(value) => set(name, value)} />
  {/each}
{/snippet}

<section aria-label="Experiment">
  <header class="bar">
    <h2>{workbench.kind?.title}</h2>
    <button class="quiet" aria-pressed={showsJson} onclick={() => (showsJson = !showsJson)}>
      {showsJson ? 'Form' : 'JSON'}
    </button>
    <button class="primary" disabled={workbench.isBusy} onclick={() => workbench.run()}>
      <Play size={13} fill="currentColor" /> Run
    </button>
  </header>
  <div class="fields">
    {#key workbench.edition}
      {#if showsJson}
        <JsonEditor {experiment} />
      {:else}
        {@render list(visible.filter(([, field]) => !field.advanced))}
        <details
          open={showsMore || hasHiddenIssue}
          ontoggle={({ currentTarget }) => (showsMore = currentTarget.open)}
        >
          <summary>More options{setCount > 0 ? ` (${setCount} set)` : ''}</summary>
          <div class="more">{@render list(more)}</div>
        </details>
      {/if}
    {/key}
    {#each strays as issue, index (index)}
      <p class="problem" role="alert">{describeRefusal(issue)}</p>
    {/each}
  </div>
</section>

<style>
  section {
    display: flex;
    flex-direction: column;
    min-height: 0;
    border-right: 1px solid var(--line);
    background: var(--surface);
  }
  .fields,
  .more {
    display: flex;
    flex-direction: column;
    gap: 14px;
  }
  .fields {
    flex: 1;
    padding: 14px 16px;
    overflow-y: auto;
  }
  .more {
    padding-top: 12px;
  }
  summary {
    color: var(--accent);
    cursor: pointer;
  }
</style>
