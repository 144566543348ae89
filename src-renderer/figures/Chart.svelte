<script lang="ts">
  import { CanvasRenderer } from 'echarts/renderers';
  import { chartOption } from '../../src-main/experiments/figures/charts/chart.js';
  import { init, use, type ECharts } from '../../src-main/experiments/figures/charts/echarts.js';
  import type { Drawing } from '../../src-main/experiments/figures/figure.js';
  import { currentTheme } from './theme.js';

  interface Props {
    figure: Drawing;
    frame: number;
    height: number;
    /** Whether less than the whole figure is in view. */
    isZoomed: boolean;
  }

  let { figure, frame, height, isZoomed = $bindable() }: Props = $props();

  use(CanvasRenderer);
  /** The plain wheel scrolls the page. */
  const ZOOM = { type: 'inside', filterMode: 'none', zoomOnMouseWheel: 'ctrl' } as const;
  const WHOLE = [0, 1].map(() => ({ start: 0, end: 100 }));
  const PAN_SHARE = 0.2;

  let width = $state(0);
  let chart = $state.raw<ECharts>();
  /** The part of each axis in view, in percent. It stays when the frame changes. */
  let parts = WHOLE;

  function mountChart(element: HTMLElement): () => void {
    const created = init(element);
    created.on('datazoom', () => {
      parts = (created.getOption().dataZoom as typeof WHOLE).map(({ start, end }) => ({
        start,
        end,
      }));
      isZoomed = parts.some(({ start, end }) => end - start < 100);
    });
    chart = created;
    return () => created.dispose();
  }

  /** Scales the view about its centre, and moves it by shares of its size. */
  export function zoom(factor: number, moves = [0, 0]): void {
    const batch = parts.map(({ start, end }, dataZoomIndex) => {
      const span = Math.min(100, (end - start) / factor);
      const from = Math.max(
        0,
        Math.min(100 - span, (start + end - span) / 2 + moves[dataZoomIndex] * span),
      );
      return { dataZoomIndex, start: from, end: from + span };
    });
    chart?.dispatchAction({ type: 'dataZoom', batch });
  }

  export function pan(event: KeyboardEvent): void {
    const moves = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowDown: [0, -1], ArrowUp: [0, 1] }[
      event.key
    ];
    if (!moves || !isZoomed) return;
    event.preventDefault();
    zoom(
      1,
      moves.map((move) => move * PAN_SHARE),
    );
  }

  $effect(() => {
    if (!chart || width === 0) return;
    chart.resize({ width, height });
    const dataZoom = [
      { ...ZOOM, ...parts[0], xAxisIndex: 0 },
      { ...ZOOM, ...parts[1], yAxisIndex: 0 },
    ];
    chart.setOption(
      { ...chartOption(figure, frame, { theme: currentTheme(), width, height }), dataZoom },
      true,
    );
  });
</script>

<div
  role="img"
  aria-label={figure.title}
  style:height="{height}px"
  bind:clientWidth={width}
  onwheelcapture={(event) => event.ctrlKey || event.stopPropagation()}
  {@attach mountChart}
></div>

<style>
  div {
    overflow: hidden;
  }
</style>
