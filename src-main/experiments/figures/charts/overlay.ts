/** What is drawn over a field: the lines of its grid, and marks. */
import type { CustomSeriesRenderItemAPI, CustomSeriesRenderItemReturn } from 'echarts';
import type { FieldFigure, Mark, Patch } from '../figure.js';

type Group = Extract<NonNullable<CustomSeriesRenderItemReturn>, { type: 'group' }>;
type Element = Group['children'][number];
type ToPixels = CustomSeriesRenderItemAPI['coord'];

/** The colours of a field are the same in both themes, so these are too. */
const INK = { line: 'rgba(30, 36, 46, 0.16)', edge: 'rgba(30, 36, 46, 0.6)', mark: '#1e242e' };
const SHADE = 'rgba(120, 128, 140, 0.3)';
/** Lines nearer than so many pixels would hide the field. Zooming in brings them out. */
const LEAST_GAP = 3;
const MARK_RADIUS = { dot: 2.5, diamond: 5 };

function legible(pixels: readonly number[]): number[] {
  return pixels.slice(1, -1).filter((_, k) => Math.abs(pixels[k + 2] - pixels[k]) >= 2 * LEAST_GAP);
}

function patchElements({ x, y, isShaded }: Patch, toPixels: ToPixels): Element[] {
  const across = x.map((place) => toPixels([place, y[0]])[0]);
  const up = y.map((place) => toPixels([x[0], place])[1]);
  const [left, right, low, high] = [across[0], across[x.length - 1], up[0], up[y.length - 1]];
  const pathData = [
    ...legible(across).map((pixel) => `M${pixel} ${low}V${high}`),
    ...legible(up).map((pixel) => `M${left} ${pixel}H${right}`),
  ].join('');
  return [
    {
      type: 'rect',
      shape: { x: left, y: low, width: right - left, height: high - low },
      style: { fill: isShaded ? SHADE : 'none', stroke: INK.edge, lineWidth: 0.75 },
    },
    {
      type: 'path',
      shape: { pathData },
      style: { fill: 'none', stroke: INK.line, lineWidth: 0.75 },
    },
  ];
}

function markElement(mark: Mark, toPixels: ToPixels): Element {
  const [x, y] = toPixels([mark.x, mark.y]);
  const r = MARK_RADIUS[mark.marker];
  const style = { fill: INK.mark, stroke: '#ffffff', lineWidth: 1 };
  if (mark.marker === 'dot') return { type: 'circle', shape: { cx: x, cy: y, r }, style };
  const pathData = `M${x - r} ${y}L${x} ${y - r}L${x + r} ${y}L${x} ${y + r}Z`;
  return { type: 'path', shape: { pathData }, style };
}

export function overlayOf({ grid = [], marks = [] }: FieldFigure, toPixels: ToPixels): Element[] {
  return [
    ...grid.flatMap((patch) => patchElements(patch, toPixels)),
    ...marks.map((mark) => markElement(mark, toPixels)),
  ];
}
