<script lang="ts">
  import type { TableFigure } from '../../src-main/experiments/figures/figure.js';
  import { formatCount } from '../../src-main/numerics/format.js';

  interface Props {
    figure: TableFigure;
    /** What a click on the first cell of a row does. */
    openerOf?: (row: number) => (() => unknown) | undefined;
  }

  const { figure, openerOf }: Props = $props();

  const ROWS = 100;
  let count = $state(ROWS);
</script>

<!-- svelte-ignore a11y_no_noninteractive_tabindex (a wide table must scroll from the keyboard) -->
<div role="group" aria-label={figure.title} tabindex="0">
  <table>
    <thead>
      <tr>
        {#each figure.columns as column, index (index)}<th>{column}</th>{/each}
      </tr>
    </thead>
    <tbody>
      {#each figure.rows.slice(0, count) as [first, ...cells], row (row)}
        {@const onclick = openerOf?.(row)}
        <tr>
          <td>
            {#if onclick}<button class="link" {onclick}>{first || '–'}</button>{:else}{first}{/if}
          </td>
          {#each cells as cell, column (column)}<td>{cell}</td>{/each}
        </tr>
      {/each}
    </tbody>
  </table>
</div>
{#if figure.rows.length > count}
  <button class="link" onclick={() => (count *= 4)}>
    Show more of the {formatCount(figure.rows.length)} rows
  </button>
{/if}

<style>
  div {
    overflow-x: auto;
  }
  table {
    font-size: 12px;
  }
  th:first-child,
  td:first-child {
    padding-left: 0;
    text-align: left;
  }
  tbody tr:last-child td {
    border: 0;
  }
</style>
