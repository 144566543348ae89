<script lang="ts">
  import type { EChartsOption } from 'echarts';
  import { CanvasRenderer } from 'echarts/renderers';
  import { MediaQuery } from 'svelte/reactivity';
  import type { Canvas } from '../../src-main/experiments/figures/charts/axes.js';
  import { DARK, LIGHT } from '../../src-main/experiments/figures/colours.js';
  import { init, use, type ECharts } from '../../src-main/experiments/figures/charts/echarts.js';

  interface Props {
    label: string;
    height: number;
    option: (canvas: Canvas) => EChartsOption;
  }

  const { label, height, option }: Props = $props();

  use(CanvasRenderer);
  const dark = new MediaQuery('prefers-color-scheme: dark');
  /** The plain wheel scrolls the page. */
  const ZOOM = { type: 'inside', filterMode: 'none', zoomOnMouseWheel: 'ctrl' } as const;

  let width = $state(0);
  let chart = $state.raw<ECharts>();

  function mountChart(element: HTMLElement): () => void {
    const created = init(element);
    chart = created;
    return () => created.dispose();
  }

  $effect(() => {
    if (!chart || width === 0) return;
    chart.resize({ width, height });
    const dataZoom = [
      { ...ZOOM, xAxisIndex: 0 },
      { ...ZOOM, yAxisIndex: 0 },
    ];
    chart.setOption(
      { ...option({ theme: dark.current ? DARK : LIGHT, width, height }), dataZoom },
      true,
    );
  });
</script>

<div
  role="img"
  aria-label={label}
  style:height="{height}px"
  bind:clientWidth={width}
  onwheelcapture={(event) => event.ctrlKey || event.stopPropagation()}
  {@attach mountChart}
></div>
