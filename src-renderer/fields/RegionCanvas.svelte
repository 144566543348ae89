<!--
  Shows a region with its mapped polar grid, over the spectrum of the experiment's matrix. A polygon
  is drawn with the mouse; its list of corners serves the keyboard.
-->
<script lang="ts">
  import { asDocument } from '../../src-main/experiments/document.js';
  import type { Point } from '../../src-main/experiments/region-preview.js';
  import { formatNumber } from '../../src-main/numerics/format.js';
  import { request } from '../state/bridge.js';
  import { builder } from '../state/builder.svelte.js';
  import { loaded } from '../state/loaded.svelte.js';
  import type { WidgetProps } from './schema.js';

  const { value, onchange }: Pick<WidgetProps, 'value' | 'onchange'> = $props();

  const [WIDTH, HEIGHT] = [320, 200];
  const MARGIN = 1.5;
  /** The polygon that is offered round the field of values has so many sides, and this much room. */
  const [SIDES, ROOM] = [8, 0.02];

  const outline = loaded(
    () => value,
    () => request('outline', value),
  );
  const experiment = $derived(asDocument(builder.experiment));
  const isInterior = $derived(
    experiment.kind === 'conformal-map' && experiment.side !== 'exterior',
  );
  const mapText = $derived(JSON.stringify([value, isInterior, experiment.center]));
  const grid = loaded(
    () => mapText,
    () => request('previewGrid', value, isInterior, experiment.center),
  );
  const matrixText = $derived(JSON.stringify(experiment.matrix));
  const spectrum = loaded(
    () => matrixText,
    () => request('previewSpectrum', experiment.matrix),
  );
  const field = $derived(spectrum.value?.field ?? []);
  const points = $derived(outline.value ?? []);
  const corners = $derived(asDocument(value).polygon);
  const fitted = $derived.by(() => {
    const all = [...points, ...field];
    const [xs, ys] = [0, 1].map((axis) =>
      all.length > 0 ? all.map((point) => point[axis]) : [-1, 1],
    );
    const [left, right, bottom, top] = [
      Math.min(...xs),
      Math.max(...xs),
      Math.min(...ys),
      Math.max(...ys),
    ];
    const unit = MARGIN * Math.max((right - left) / WIDTH, (top - bottom) / HEIGHT) || 1;
    return { x: (left + right) / 2, y: (bottom + top) / 2, unit };
  });
  /** The view holds still while the pointer is over it. */
  let held = $state.raw<typeof fitted>();
  let dragged: number | undefined;
  const view = $derived(held ?? fitted);

  const onScreen = ([re, im]: Point): Point => [
    WIDTH / 2 + (re - view.x) / view.unit,
    HEIGHT / 2 - (im - view.y) / view.unit,
  ];
  const origin = $derived(onScreen([0, 0]));

  const linePath = (line: readonly Point[]): string => `M${line.map(onScreen).join('L')}`;
  const dotPath = (point: Point): string => `M${onScreen(point).join()}h0`;

  function snap(x: number): number {
    const step = 10 ** Math.floor(Math.log10(4 * view.unit));
    return Number((Math.round(x / step) * step).toPrecision(12));
  }

  function written([re, im]: Point): string {
    return `${re}${im < 0 ? '' : '+'}${im}i`;
  }

  /** Each corner is where two neighbouring lines of support meet. */
  function surroundField(): void {
    const step = (2 * Math.PI) / SIDES;
    const room = ROOM * WIDTH * fitted.unit;
    const support = (angle: number): number =>
      room + Math.max(...field.map(([re, im]) => re * Math.cos(angle) + im * Math.sin(angle)));
    const polygon = Array.from({ length: SIDES }, (_, k) => {
      const [a, b] = [k * step, (k + 1) * step];
      const re = (support(a) * Math.sin(b) - support(b) * Math.sin(a)) / Math.sin(step);
      const im = (support(b) * Math.cos(a) - support(a) * Math.cos(b)) / Math.sin(step);
      return written([snap(re), snap(im)]);
    });
    onchange({ polygon });
  }

  function pointOf({ clientX, clientY, currentTarget }: PointerEvent): Point {
    const box = (currentTarget as Element).getBoundingClientRect();
    const scale = (view.unit * WIDTH) / box.width;
    return [
      snap(view.x + (clientX - box.x - box.width / 2) * scale),
      snap(view.y - (clientY - box.y - box.height / 2) * scale),
    ];
  }

  function splice(index: number, removed: number, ...added: Point[]): void {
    if (Array.isArray(corners))
      onchange({ polygon: corners.toSpliced(index, removed, ...added.map(written)) });
  }

  function cornerAt({ target }: Event): number | undefined {
    const index = (target as SVGElement).dataset.corner;
    return index === undefined ? undefined : Number(index);
  }

  /** A new corner goes into the edge where it makes the shortest detour. */
  function onpointerdown(event: PointerEvent): void {
    dragged = cornerAt(event);
    if (dragged !== undefined || points.length === 0 || !Array.isArray(corners)) return;
    const point = pointOf(event);
    const gap = (a: Point, b: Point): number => Math.hypot(a[0] - b[0], a[1] - b[1]);
    const detours = points.map((from, k) => {
      const to = points[(k + 1) % points.length];
      return gap(from, point) + gap(point, to) - gap(from, to);
    });
    dragged = detours.indexOf(Math.min(...detours)) + 1;
    splice(dragged, 0, point);
  }

  function ondblclick(event: MouseEvent): void {
    const index = cornerAt(event);
    if (index !== undefined && points.length > 3) splice(index, 1);
  }
</script>

<svg
  viewBox="0 0 {WIDTH} {HEIGHT}"
  role="img"
  aria-label="The region in the complex plane"
  class:editable={Array.isArray(corners)}
  {onpointerdown}
  {ondblclick}
  onpointerenter={() => (held = fitted)}
  onpointerleave={() => ([held, dragged] = [undefined, undefined])}
  onpointerup={() => (dragged = undefined)}
  onpointermove={(event) => dragged !== undefined && splice(dragged, 1, pointOf(event))}
>
  <path d="M0 {origin[1]}H{WIDTH}M{origin[0]} 0V{HEIGHT}" />
  <path class="field" d={field.length > 0 ? `${linePath(field)}Z` : ''} />
  <path
    class="grid"
    d={(grid.value ?? [])
      .filter((line) => line.length > 0)
      .map(linePath)
      .join('')}
  />
  <path class="ritz" d={spectrum.value?.ritzValues.map(dotPath).join('')} />
  <polygon points={points.map(onScreen).join(' ')} />
  {#each Array.isArray(corners) ? points.map(onScreen) : [] as [cx, cy], index (index)}<circle
      {cx}
      {cy}
      r="5"
      data-corner={index}
    />{/each}
  <text x="5" y={HEIGHT - 5}>Re {formatNumber(view.x - (view.unit * WIDTH) / 2, 2)}</text>
  <text x={WIDTH - 5} y={HEIGHT - 5} text-anchor="end">
    {formatNumber(view.x + (view.unit * WIDTH) / 2, 2)}
  </text>
  <text x="5" y="13">Im {formatNumber(view.y + (view.unit * HEIGHT) / 2, 2)}</text>
</svg>
{#if field.length > 0}
  <p class="muted">
    <span>Ritz values and field of values, estimated</span>
    <button type="button" onclick={surroundField}>Surround them</button>
  </p>
{/if}

<style>
  svg {
    width: 100%;
    border-radius: var(--radius);
    background: var(--ground);
    user-select: none;
  }
  .editable {
    cursor: crosshair;
  }
  path {
    stroke: var(--control-line);
  }
  .field {
    fill: color-mix(in srgb, var(--muted) 18%, transparent);
    stroke: var(--muted);
    stroke-dasharray: 3 2;
  }
  .grid {
    fill: none;
    stroke: var(--accent);
    stroke-width: 0.6;
    opacity: 0.5;
  }
  .ritz {
    stroke: var(--text);
    stroke-width: 3;
    stroke-linecap: round;
  }
  p {
    display: flex;
    align-items: center;
    justify-content: space-between;
    gap: 8px;
    font-size: 11.5px;
  }
  button {
    flex: none;
  }
  polygon {
    fill: color-mix(in srgb, var(--accent) 16%, transparent);
    stroke: var(--accent);
    stroke-width: 1.5;
  }
  circle {
    fill: var(--surface);
    stroke: var(--accent);
    stroke-width: 1.5;
    cursor: grab;
  }
  text {
    fill: var(--muted);
    font-size: 10px;
  }
</style>
