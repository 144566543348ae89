<script lang="ts" module>
  import { SvelteSet } from 'svelte/reactivity';
  import type { RunQuery } from '../../src-main/desktop/api.js';

  type Sort = NonNullable<RunQuery['sort']>;

  // The search outlasts a look at one of its runs.
  const query = $state({ search: '', onlyStarred: false, sort: 'id' as Sort, descending: true });
</script>

<script lang="ts">
  import { ChevronDown, ChevronLeft, ChevronRight, ChevronUp, Star } from '@lucide/svelte';
  import { heading, MAX_COMPARED } from '../../src-main/experiments/result.js';
  import { formatCount, formatNumber } from '../../src-main/numerics/format.js';
  import { describeTime } from '../controls/describe.js';
  import IconButton from '../controls/IconButton.svelte';
  import Pending from '../controls/Pending.svelte';
  import Search from '../controls/Search.svelte';
  import { request } from '../state/bridge.js';
  import { loaded } from '../state/loaded.svelte.js';
  import { runs } from '../state/runs.svelte.js';
  import { shell } from '../state/shell.svelte.js';

  const PAGE = 100;
  const COLUMNS: [Sort, string][] = [
    ['id', 'Run'],
    ['title', 'Title'],
    ['kind', 'Kind'],
    ['status', 'Status'],
    ['method', 'Method'],
    ['error', 'Error'],
    ['seconds', 'Seconds'],
  ];

  const chosen = new SvelteSet<number>();
  /** Another search begins on its first page. */
  let paging = $state.raw({ search: '', offset: 0 });
  const search = $derived(JSON.stringify(query));
  const offset = $derived(paging.search === search ? paging.offset : 0);
  const turnTo = (start: number): unknown => (paging = { search, offset: start });
  const page = loaded(
    () => [search, offset, shell.project],
    () => request('findRuns', { ...query, offset, limit: PAGE }),
  );
  const { runs: rows, total } = $derived(page.value ?? { runs: [], total: 0 });
  const ids = $derived([...chosen].sort((a, b) => a - b));

  function sortBy(sort: Sort): void {
    query.descending = query.sort === sort && !query.descending;
    query.sort = sort;
  }

  function choose(id: number, isChosen: boolean): void {
    if (isChosen) chosen.add(id);
    else chosen.delete(id);
  }

  async function remove(): Promise<void> {
    if (!(await shell.confirmDeletion(ids.length === 1 ? `run ${ids[0]}` : `${ids.length} runs`)))
      return;
    await shell.change(() => request('deleteRuns', ids));
    if (runs.shown?.type === 'run' && chosen.has(runs.shown.id)) runs.shown = undefined;
    chosen.clear();
    turnTo(0);
  }
</script>

<section class="pane" aria-label="History">
  <header class="bar">
    <h1>History</h1>
    <Search label="Search the runs" bind:value={query.search} />
    <label class="check"><input type="checkbox" bind:checked={query.onlyStarred} /> Starred</label>
    <button disabled={ids.length === 0} onclick={remove}>Delete…</button>
    <button
      class="primary"
      title="Tick 2 to {MAX_COMPARED} runs"
      disabled={ids.length < 2 || ids.length > MAX_COMPARED}
      onclick={() => (shell.view = { name: 'comparison', ids })}
    >
      Compare{ids.length > 0 ? ` ${ids.length}` : ''}
    </button>
  </header>
  <div class="scroller">
    {#if rows.length > 0}
      <table>
        <thead>
          <tr>
            <th class="narrow">
              <input
                type="checkbox"
                aria-label="Select this page"
                checked={rows.every(({ id }) => chosen.has(id))}
                onchange={({ currentTarget }) =>
                  rows.forEach(({ id }) => choose(id, currentTarget.checked))}
              />
            </th>
            <th class="narrow"><span class="unseen">Star</span></th>
            {#each COLUMNS as [sort, label] (sort)}
              {@const Arrow = query.descending ? ChevronDown : ChevronUp}
              <th
                class={sort}
                aria-sort={query.sort !== sort
                  ? undefined
                  : query.descending
                    ? 'descending'
                    : 'ascending'}
              >
                <button class="quiet" onclick={() => sortBy(sort)}>
                  {label}{#if query.sort === sort}<Arrow size={13} aria-hidden="true" />{/if}
                </button>
              </th>
            {/each}
            <th class="started">Started</th>
          </tr>
        </thead>
        <tbody>
          {#each rows as { id, title, note, starred, started, result } (id)}
            <tr class:chosen={chosen.has(id)}>
              <td class="narrow">
                <input
                  type="checkbox"
                  aria-label="Select run {id}"
                  checked={chosen.has(id)}
                  onchange={({ currentTarget }) => choose(id, currentTarget.checked)}
                />
              </td>
              <td class="narrow">
                <IconButton
                  icon={Star}
                  label="Star run {id}"
                  filled={starred}
                  aria-pressed={starred}
                  onclick={() => shell.change(() => request('markRun', id, { starred: !starred }))}
                />
              </td>
              <td class="muted">{id}</td>
              <td>
                <button class="quiet open" {title} onclick={() => runs.show({ type: 'run', id })}>
                  {title} <span class="muted">{note}</span>
                </button>
              </td>
              <td>{result.kind}</td>
              <td class={result.status}>{heading(result)}</td>
              <td>{result.method}</td>
              <td>{result.error ? formatNumber(result.error.size, 2) : '–'}</td>
              <td>{formatNumber(result.seconds.compute, 2)}</td>
              <td class="muted">{describeTime(started)}</td>
            </tr>
          {/each}
        </tbody>
      </table>
    {:else if page.value || page.problem}
      <Pending
        problem={page.problem}
        text={shell.project?.runCount
          ? 'No run matches. Try fewer words.'
          : 'Every run is kept here. Run an example to begin.'}
      />
    {/if}
  </div>
  <footer>
    <span class="muted" role="status">
      {total === 0
        ? 'No runs'
        : `${formatCount(offset + 1)}–${formatCount(offset + rows.length)} of ${formatCount(total)}`}
    </span>
    <IconButton
      icon={ChevronLeft}
      label="Previous page"
      disabled={offset === 0}
      onclick={() => turnTo(offset - PAGE)}
    />
    <IconButton
      icon={ChevronRight}
      label="Next page"
      disabled={offset + PAGE >= total}
      onclick={() => turnTo(offset + PAGE)}
    />
  </footer>
</section>

<style>
  .scroller {
    flex: 1;
    overflow-y: auto;
    background: var(--surface);
  }
  table {
    table-layout: fixed;
  }
  th {
    position: sticky;
    top: 0;
    z-index: 1;
    width: 84px;
    background: var(--surface);
  }
  th,
  td {
    padding: 1px 6px;
    overflow: hidden;
    text-align: left;
    text-overflow: ellipsis;
  }
  th button {
    gap: 2px;
    padding: 0;
  }
  .narrow {
    width: 34px;
    padding: 0;
    text-align: center;
    text-overflow: clip;
  }
  .id {
    width: 56px;
  }
  .title {
    width: auto;
  }
  .kind,
  .status,
  .method {
    width: 112px;
  }
  .started {
    width: 136px;
  }
  .chosen {
    background: var(--accent-wash);
  }
  .open {
    display: block;
    width: 100%;
    padding: 0;
    overflow: hidden;
    text-align: left;
    text-overflow: ellipsis;
  }
  footer {
    display: flex;
    align-items: center;
    justify-content: end;
    gap: 4px;
    padding: 8px 16px;
    border-top: 1px solid var(--line);
  }
</style>
