<script lang="ts">
  import { X } from '@lucide/svelte';
  import {
    asDocument,
    isDocument,
    withField,
    type Document,
  } from '../../src-main/experiments/document.js';
  import IconButton from '../controls/IconButton.svelte';
  import { isWithin, type Schema } from '../fields/schema.js';
  import { CODECS } from '../fields/text-values.js';
  import TextInput from '../fields/TextInput.svelte';
  import { builder } from '../state/builder.svelte.js';
  import { sweepableFields } from './sweepable.js';

  const { experiment, fields }: { experiment: Document; fields: readonly [string, Schema][] } =
    $props();

  const sweep = $derived(asDocument(experiment.sweep));
  const choices = $derived(sweepableFields(fields, experiment));
  const issues = $derived(builder.issues.filter((issue) => isWithin(issue, ['sweep'])));
  const count = $derived(
    Object.values(sweep).reduce<number>(
      (product, axis) =>
        product * (Array.isArray(axis) ? axis.length : Number(asDocument(axis).count)),
      1,
    ),
  );

  function set(path: string, axis: unknown): void {
    const edited = withField(sweep, path, axis);
    builder.edit(
      withField(experiment, 'sweep', Object.keys(edited).length > 0 ? edited : undefined),
    );
  }

  function setMode(path: string, mode: string): void {
    const axis = sweep[path];
    const ends = Array.isArray(axis)
      ? [axis[0], axis.at(-1)]
      : [asDocument(axis).from, asDocument(axis).to];
    const [from, to] = ends.map((end) => (typeof end === 'number' ? end : 1));
    set(
      path,
      mode === 'list'
        ? [from, to]
        : {
            from,
            to: to === from ? 10 * from : to,
            count: asDocument(axis).count ?? 5,
            scale: mode,
          },
    );
  }

  function add({ currentTarget }: { currentTarget: HTMLSelectElement }): void {
    const choice = choices.find(({ path }) => path === currentTarget.value);
    if (choice) set(choice.path, choice.values);
    currentTarget.value = '';
  }
</script>

<div class="sweep" role="group" aria-label="Sweep">
  <strong>
    Sweep {#if Object.keys(sweep).length > 0 && count > 0}<span class="muted">
        · {count} run{count === 1 ? '' : 's'}
      </span>{/if}
  </strong>
  {#each Object.entries(sweep) as [path, axis] (path)}
    {@const title = choices.find((choice) => choice.path === path)?.title ?? path}
    {@const invalid = issues.some((issue) => issue.field[1] === path)}
    <div class="axis">
      <span>{title}</span>
      <select
        aria-label="Spacing of {title}"
        value={isDocument(axis) ? (axis.scale ?? 'linear') : 'list'}
        onchange={({ currentTarget }) => setMode(path, currentTarget.value)}
      >
        <option value="list">List</option>
        <option value="linear">Even range</option>
        <option value="log">Log range</option>
      </select>
      <IconButton icon={X} label="Stop sweeping {title}" onclick={() => set(path, undefined)} />
      <div class="values">
        {#if isDocument(axis)}
          {#each ['from', 'to', 'count'] as key (key)}
            <label class="muted" for="sweep-{path}-{key}">{key}</label>
            <TextInput
              id="sweep-{path}-{key}"
              {invalid}
              value={axis[key]}
              codec={CODECS.number}
              onchange={(value) => set(path, withField(axis, key, value))}
            />
          {/each}
        {:else}
          <label class="unseen" for="sweep-{path}">Values of {title}</label>
          <TextInput
            id="sweep-{path}"
            {invalid}
            value={axis}
            codec={CODECS.sweep}
            placeholder="values, with commas"
            onchange={(value) => set(path, value)}
          />
        {/if}
      </div>
    </div>
  {/each}
  {#each issues as { message }, index (index)}<p class="problem" role="alert">{message}</p>{/each}
  <select aria-label="Add a field to the sweep" onchange={add}>
    <option value="">Vary a field over several runs…</option>
    {#each choices.filter(({ path }) => !(path in sweep)) as { path, title } (path)}<option
        value={path}
      >
        {title}
      </option>{/each}
  </select>
</div>

<style>
  .sweep {
    display: grid;
    grid-template-columns: minmax(0, 1fr);
    gap: 6px;
  }
  strong span {
    font-weight: 400;
  }
  .axis {
    display: grid;
    grid-template-columns: minmax(0, 1fr) 116px auto;
    align-items: center;
    gap: 4px;
    padding-left: 10px;
    border-left: 2px solid var(--accent);
  }
  .values {
    display: flex;
    grid-column: 1 / -1;
    align-items: center;
    gap: 6px;
    font-size: 12px;
  }
</style>
