<script lang="ts">
  import { chartHeight, chartOption } from '../../src-main/experiments/figures/charts/chart.js';
  import type { Figure } from '../../src-main/experiments/figures/figure.js';
  import Chart from './Chart.svelte';

  const { figure }: { figure: Figure } = $props();

  const drawing = $derived(figure.type === 'table' ? undefined : figure);
  const frames = $derived(drawing?.frames ?? []);
  let frame = $derived(drawing?.initial ?? 0);
</script>

<figure class="card">
  <figcaption>
    <strong>{figure.title}</strong>
    <span class="muted">{frames.at(frame)?.label}</span>
    {#if frames.length > 1}
      <input type="range" aria-label="Frame" max={frames.length - 1} bind:value={frame} />
    {/if}
  </figcaption>
  {#if figure.type !== 'table'}
    <Chart
      label={figure.title}
      height={chartHeight(figure)}
      option={(canvas) => chartOption(figure, frame, canvas)}
    />
  {:else}
    <div class="scroller">
      <table>
        <thead>
          <tr>
            {#each figure.columns as column, index (index)}<th>{column}</th>{/each}
          </tr>
        </thead>
        <tbody class="mono">
          {#each figure.rows as row, index (index)}
            <tr>
              {#each row as cell, column (column)}<td>{cell}</td>{/each}
            </tr>
          {/each}
        </tbody>
      </table>
    </div>
  {/if}
</figure>

<style>
  figure {
    padding: 10px 14px;
  }
  figcaption {
    display: flex;
    align-items: center;
    gap: 12px;
    height: 24px;
  }
  strong {
    flex: 1;
  }
  input {
    width: 140px;
    padding: 0;
    accent-color: var(--accent);
  }
  .scroller {
    overflow-x: auto;
  }
  table {
    width: 100%;
    border-collapse: collapse;
  }
  th,
  td {
    padding: 4px 8px;
    border-bottom: 1px solid var(--line);
    text-align: right;
    white-space: nowrap;
  }
  th {
    color: var(--muted);
    font-weight: 500;
  }
</style>
