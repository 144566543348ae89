<script lang="ts">
  import { Download, RotateCw, Star, Trash2, Undo2 } from '@lucide/svelte';
  import { titleOf } from '../../src-main/experiments/record.js';
  import { describeValues, summarise } from '../../src-main/experiments/result.js';
  import { describeTime } from '../controls/describe.js';
  import Facts from '../controls/Facts.svelte';
  import IconButton from '../controls/IconButton.svelte';
  import Menu from '../controls/Menu.svelte';
  import Pending from '../controls/Pending.svelte';
  import FigureCard from '../figures/FigureCard.svelte';
  import { request } from '../state/bridge.js';
  import { builder } from '../state/builder.svelte.js';
  import { loaded } from '../state/loaded.svelte.js';
  import { runs } from '../state/runs.svelte.js';
  import { shell } from '../state/shell.svelte.js';
  import Verdict from './Verdict.svelte';

  const { id }: { id: number } = $props();

  const stored = loaded(
    () => id,
    () => request('loadRun', id),
  );
  const run = $derived(stored.value);
  let starred = $derived(run?.starred ?? false);

  function toggleStar(): Promise<unknown> {
    return shell.change(async () => {
      await request('markRun', id, { starred: !starred });
      starred = !starred;
    });
  }

  async function remove(): Promise<void> {
    if (!(await shell.confirmDeletion(`run ${id}`))) return;
    await shell.change(async () => {
      await request('deleteRuns', [id]);
      runs.shown = undefined;
    });
  }
</script>

<header class="bar">
  <h2>Run {id}{run ? `: ${titleOf(run.experiment)}` : ''}</h2>
  {#if run}
    <div class="tools">
      <IconButton
        icon={Star}
        label="Star"
        filled={starred}
        aria-pressed={starred}
        onclick={toggleStar}
      />
      <IconButton
        icon={Undo2}
        label="Restore to builder"
        onclick={() => builder.load(run.restorable)}
      />
      <IconButton icon={RotateCw} label="Run again" onclick={() => runs.start(run.restorable)} />
      <Menu
        label="Export the run"
        icon={Download}
        items={[
          ['Report as HTML', () => shell.save({ type: 'run', id })],
          ...(run.arrayNames.length > 0
            ? [
                [
                  'All arrays, for MATLAB or NumPy',
                  () => shell.save({ type: 'array', id }),
                ] as const,
              ]
            : []),
          ...run.arrayNames.map(
            (name) =>
              [
                `${name} as .npy, CSV or Matrix Market`,
                () => shell.save({ type: 'array', id, name }),
              ] as const,
          ),
        ]}
      />
      <IconButton icon={Trash2} label="Delete the run" onclick={remove} />
    </div>
  {/if}
</header>
<div class="content">
  {#if run}
    {@const { result, machine } = run}
    <Verdict status={result.status} text={summarise(result)} reason={result.reason} />
    {#each result.warnings as warning, index (index)}<p class="warning">{warning}</p>{/each}
    <Facts facts={describeValues(result)} />
    {#each run.figures as figure, index (index)}<FigureCard {figure} />{/each}
    <textarea
      aria-label="Note"
      placeholder="Add a note. The history’s search finds it."
      rows="2"
      value={run.note}
      oninput={({ currentTarget }) =>
        shell.attempt(() => request('markRun', id, { note: currentTarget.value }))}></textarea>
    <small class="muted">
      {describeTime(run.started)} · Resolvent {run.version} · {machine.processor} · {machine.threads}
      thread{machine.threads === 1 ? '' : 's'}
    </small>
  {:else}
    <Pending problem={stored.problem} text="" />
  {/if}
</div>
