<script lang="ts">
  import { Download, Pause, Play, ZoomIn, ZoomOut } from '@lucide/svelte';
  import type { ComponentProps, Snippet } from 'svelte';
  import { chartHeight } from '../../src-main/experiments/figures/charts/chart.js';
  import type { Figure } from '../../src-main/experiments/figures/figure.js';
  import IconButton from '../controls/IconButton.svelte';
  import Menu from '../controls/Menu.svelte';
  import { shell } from '../state/shell.svelte.js';
  import Chart from './Chart.svelte';
  import { exportFigure } from './export.js';
  import Table from './Table.svelte';

  interface Props extends Pick<ComponentProps<typeof Table>, 'openerOf'> {
    figure: Figure;
    height?: number;
    controls?: Snippet;
  }

  const { figure, height, controls, openerOf }: Props = $props();

  const ZOOM_HINT =
    'Zoom in. Ctrl and the wheel zoom too; drag, or press the arrows here, to move.';
  const FRAME_MS = 200;

  const drawing = $derived(figure.type === 'table' ? undefined : figure);
  const frames = $derived(drawing?.frames ?? []);
  const slices = $derived(figure.type === 'field' ? (figure.slices ?? 1) : 1);
  const formats = $derived(drawing ? (['png', 'svg', 'csv'] as const) : (['csv'] as const));
  const attachments = $derived(figure.type === 'table' ? (figure.attachments ?? []) : []);
  let step = $derived(Math.floor((drawing?.initial ?? 0) / slices));
  let slice = $derived((drawing?.initial ?? 0) % slices);
  const frame = $derived(step * slices + slice);
  let chart = $state<ReturnType<typeof Chart>>();
  let isZoomed = $state(false);
  let isPlaying = $state(false);

  $effect(() => {
    if (!isPlaying) return;
    const timer = setInterval(() => (step = (step + 1) % (frames.length / slices)), FRAME_MS);
    return () => clearInterval(timer);
  });
</script>

<figure class="card">
  <figcaption>
    <strong title={figure.title}>{figure.title}</strong>
    {@render controls?.()}
    <div class="tools">
      {#if drawing}
        <IconButton
          icon={ZoomIn}
          label="Zoom into {figure.title}"
          title={ZOOM_HINT}
          onclick={() => chart?.zoom(2)}
          onkeydown={chart?.pan}
        />
        <IconButton
          icon={ZoomOut}
          label="Show all of {figure.title}"
          disabled={!isZoomed}
          onclick={() => chart?.zoom(0)}
        />
      {/if}
      <Menu
        label="Export {figure.title}"
        icon={Download}
        items={[
          ...formats.map(
            (format) => [format.toUpperCase(), () => exportFigure(figure, frame, format)] as const,
          ),
          ...attachments.map(
            ({ name, format, text }) =>
              [
                `${name}.${format}`,
                () => shell.save({ type: 'figure', name, format, content: text }),
              ] as const,
          ),
        ]}
      />
    </div>
  </figcaption>
  {#if frames.at(frame)?.label}
    {@const { label } = frames[frame]}
    <div class="frames">
      {#if frames.length > slices}
        <IconButton
          icon={isPlaying ? Pause : Play}
          label="{isPlaying ? 'Pause' : 'Play'} {figure.title}"
          onclick={() => (isPlaying = !isPlaying)}
        />
        <input
          type="range"
          aria-label="Frame of {figure.title}"
          aria-valuetext={label}
          max={frames.length / slices - 1}
          bind:value={step}
        />
      {/if}
      {#if slices > 1}
        <label>
          Plane <input type="range" aria-valuetext={label} max={slices - 1} bind:value={slice} />
        </label>
      {/if}
      <span>{label}</span>
    </div>
  {/if}
  {#if figure.type === 'table'}
    <Table {figure} {openerOf} />
  {:else}
    <Chart
      bind:this={chart}
      bind:isZoomed
      {figure}
      {frame}
      height={height ?? chartHeight(figure)}
    />
  {/if}
</figure>

<style>
  figure {
    min-width: 0;
    padding: 6px 14px 10px;
  }
  figcaption {
    display: flex;
    align-items: center;
    gap: 8px;
    margin-right: -8px;
  }
  strong {
    flex: 1;
    overflow: hidden;
    text-overflow: ellipsis;
    white-space: nowrap;
  }
  .frames,
  label {
    display: flex;
    align-items: center;
    justify-content: center;
    gap: 12px;
    color: var(--muted);
    font-size: 12px;
  }
  input {
    width: 160px;
    min-height: 24px;
    padding: 0;
  }
  span {
    min-width: 130px;
    font-variant-numeric: tabular-nums;
  }
</style>
