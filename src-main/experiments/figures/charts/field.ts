import type { CustomSeriesRenderItem, EChartsOption } from 'echarts';
import { encode } from 'fast-png';
import { DIVERGING, palette, SEQUENTIAL, type Theme } from '../colours.js';
import type { FieldAxis, FieldFigure } from '../figure.js';
import { axisOption, BASE, colourBar, rangeOf, type Canvas } from './axes.js';
import { overlayOf } from './overlay.js';

/** A field is drawn at about this many pixels a side, so that scaling does not blur its cells. */
const IMAGE_PIXELS = 640;
const SHADES = 255;
/** The faintest shade of a sparsity picture, so that a single entry still shows. */
const FAINTEST = 0.45;

interface Scale {
  readonly low: number;
  readonly high: number;
  readonly stops: string[];
}

function pointsDown({ isMatrix = false, isDownward = false }: FieldFigure): boolean {
  return isMatrix || isDownward;
}

/** The planes through one volume share their scale. */
function scaleOf(
  { frames, slices = 1, isSparsity }: FieldFigure,
  frame: number,
  theme: Theme,
): Scale {
  if (isSparsity) return { low: 0, high: 1, stops: [theme.surface, theme.curves[0]] };
  const { limit } = frames[frame];
  if (limit !== undefined) return { low: -limit || -1, high: limit || 1, stops: DIVERGING };
  const first = frame - (frame % slices);
  const [least, greatest] = rangeOf(
    frames.slice(first, first + slices).flatMap(({ values }) => values),
  );
  const size = Math.max(-least, greatest);
  if (Math.min(-least, greatest) > 0.05 * size) return { low: -size, high: size, stops: DIVERGING };
  return { low: least, high: greatest > least ? greatest : least + (size || 1), stops: SEQUENTIAL };
}

/** A PNG, as a data URL. */
export function fieldImage(
  figure: FieldFigure,
  frame: number,
  theme: Theme,
  pixels = IMAGE_PIXELS,
): string {
  const { x, y, isSparsity } = figure;
  const { low, high, stops } = scaleOf(figure, frame, theme);
  const colours = palette(stops, SHADES);
  const shades = figure.frames[frame].values.map((value) => {
    const share = Math.max(0, Math.min(1, (value - low) / (high - low)));
    return Math.round(
      (isSparsity && share > 0 ? FAINTEST + (1 - FAINTEST) * share : share) * (SHADES - 1),
    );
  });
  const [width, height] = [x, y].map(({ cells }) => cells * Math.ceil(pixels / cells));
  const data = new Uint8Array(3 * width * height);
  for (let pixel = 0; pixel < width * height; pixel++) {
    const line = Math.floor((Math.floor(pixel / width) * y.cells) / height);
    const row = pointsDown(figure) ? line : y.cells - 1 - line;
    const shade = shades[row * x.cells + Math.floor(((pixel % width) * x.cells) / width)];
    for (let k = 0; k < 3; k++) data[3 * pixel + k] = colours[3 * shade + k];
  }
  const bytes = encode({ width, height, data, channels: 3 }, { zlib: { level: 1 } });
  return `data:image/png;base64,${btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(''))}`;
}

/** The largest square or true shape within this room. A thin strip is widened to stay legible. */
function sidesOf({ x, y, toScale, isWide }: FieldFigure, width: number, height: number): number[] {
  if (isWide) return [Math.max(80, width), height];
  const lengths = [x, y].map(({ range: [low, high] }) => (toScale ? high - low : 1));
  const unit = Math.min(width / lengths[0], height / lengths[1]);
  return lengths.map((length) => Math.max(80, unit * length));
}

function painterOf(figure: FieldFigure, image: string): CustomSeriesRenderItem {
  const { x, y } = figure;
  const [top, bottom] = pointsDown(figure) ? y.range : y.range.toReversed();
  return (_, api) => {
    const [fromX, fromY] = api.coord([x.range[0], top]);
    const [toX, toY] = api.coord([x.range[1], bottom]);
    const style = { image, x: fromX, y: fromY, width: toX - fromX, height: toY - fromY };
    const overlay = overlayOf(figure, (place) => api.coord(place));
    return { type: 'group', silent: true, children: [{ type: 'image', style }, ...overlay] };
  };
}

export function fieldOption(
  figure: FieldFigure,
  frame: number,
  { theme, width, height }: Canvas,
): EChartsOption {
  const { x, y, isMatrix = false, isSparsity = false } = figure;
  const scale = scaleOf(figure, frame, theme);
  const [across, up] = sidesOf(figure, width - (isSparsity ? 100 : 180), height - 58);
  const left = Math.max(isMatrix ? 76 : 56, (width - across) / 2 - (isSparsity ? 0 : 20));
  const renderItem = painterOf(figure, fieldImage(figure, frame, theme));
  const axisOf = (axis: FieldAxis, nameGap: number): object => {
    const option = { ...axisOption(axis, theme, nameGap), splitLine: { show: false } };
    const [low, high] = axis.range;
    if (!isMatrix && !figure.toScale && !figure.isWide)
      return { ...option, min: Math.min(0, low), max: Math.max(1, high) };
    const axisLabel = { ...option.axisLabel, showMinLabel: false, showMaxLabel: false };
    return {
      ...option,
      min: low,
      max: high,
      minInterval: Number(isMatrix),
      splitNumber: 4,
      axisLabel,
    };
  };
  return {
    ...BASE,
    grid: {
      left,
      top: 14,
      width: across,
      height: up,
      outerBoundsMode: 'none',
      show: isSparsity,
      borderColor: theme.line,
    },
    xAxis: axisOf(x, 28),
    yAxis: { ...axisOf(y, isMatrix ? 58 : 38), inverse: pointsDown(figure) },
    visualMap: isSparsity ? [] : colourBar(scale, { left: left + across + 12, height: up }, theme),
    series: [
      { type: 'custom', renderItem, clip: true, data: [[x.range[0], y.range[0], scale.low]] },
    ],
  };
}
