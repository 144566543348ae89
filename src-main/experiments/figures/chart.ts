/** ECharts options for a figure, shared by the window and the report. */
import type {
  CustomSeriesRenderItem,
  EChartsOption,
  XAXisComponentOption,
  YAXisComponentOption,
} from 'echarts';
import { encode } from 'fast-png';
import { formatNumber } from '../../numerics/format.js';
import { largest, smallest } from '../../numerics/rounding.js';
import { DIVERGING, palette, SEQUENTIAL, type Theme } from './colours.js';
import type { Axis, CurvesFigure, FieldFigure } from './figure.js';

export interface Canvas {
  readonly theme: Theme;
  readonly width: number;
  readonly height: number;
}

const FONT = 'system-ui, sans-serif';
const MARKED_POINTS = 60;
/** A field is drawn at about this many pixels a side, so that scaling does not blur its cells. */
const IMAGE_PIXELS = 640;
const LOG_TICKS = 5;
const SHADES = 255;

function axisOption(
  { label, log }: Axis,
  theme: Theme,
  nameGap: number,
): XAXisComponentOption & YAXisComponentOption {
  const format = (value: number): string =>
    log ? value.toExponential(0).replace('e+0', '') : formatNumber(value, 6);
  const style = {
    name: label,
    nameLocation: 'middle' as const,
    nameGap,
    nameTextStyle: { color: theme.text },
    axisLine: { show: true, onZero: false, lineStyle: { color: theme.line } },
    axisTick: { show: true },
    axisLabel: { color: theme.text, formatter: format, hideOverlap: true },
    splitLine: { lineStyle: { color: theme.faintLine } },
  };
  return log ? { ...style, type: 'log' } : { ...style, type: 'value', scale: true };
}

/** ECharts would round a long logarithmic axis out to multiples of ten decades. */
function decades({ log }: Axis, values: readonly number[]): object {
  if (!log || values.length === 0) return {};
  const [low, high] = [smallest(values), largest(values)].map(Math.log10);
  const step = Math.max(1, Math.ceil((high - low) / LOG_TICKS));
  const first = Math.floor(low / step);
  const [min, max] = [first, Math.max(first + 1, Math.ceil(high / step))].map((power) =>
    Number(`1e${power * step}`),
  );
  return { min, max, logBase: 10 ** step };
}

export function curvesOption({ x, y, curves }: CurvesFigure, { theme }: Canvas): EChartsOption {
  const along = (axis: 0 | 1): number[] =>
    curves.flatMap(({ points }) => points.map((point) => point[axis]));
  return {
    animation: false,
    textStyle: { fontFamily: FONT },
    color: [...theme.curves],
    grid: { left: 72, right: 24, top: curves.length > 1 ? 36 : 14, bottom: 44 },
    legend: {
      show: curves.length > 1,
      type: 'scroll',
      top: 0,
      textStyle: { color: theme.text },
      itemHeight: 8,
    },
    // Rich text is drawn on the canvas, so a name can never become markup.
    tooltip: {
      trigger: 'axis',
      renderMode: 'richText',
      confine: true,
      valueFormatter: (value) => formatNumber(Number(value), 6),
    },
    xAxis: { ...axisOption(x, theme, 28), ...decades(x, along(0)) },
    yAxis: { ...axisOption(y, theme, 56), ...decades(y, along(1)) },
    series: curves.map(({ name, points, dashed }) => ({
      type: 'line',
      name,
      data: points.map((point) => [...point]),
      showSymbol: !dashed && points.length <= MARKED_POINTS,
      symbol: dashed ? 'none' : 'circle',
      symbolSize: 5,
      color: dashed ? theme.line : undefined,
      lineStyle: dashed ? { width: 1, type: 'dashed' } : { width: 1.75 },
    })),
  };
}

function colourScale(values: readonly number[]): { low: number; high: number; stops: string[] } {
  const [least, greatest] = [smallest(values), largest(values)];
  const size = Math.max(-least, greatest);
  if (Math.min(-least, greatest) > 0.05 * size) return { low: -size, high: size, stops: DIVERGING };
  return { low: least, high: greatest > least ? greatest : least + (size || 1), stops: SEQUENTIAL };
}

function fieldImage({ x, y }: FieldFigure, values: readonly number[]): string {
  const { low, high, stops } = colourScale(values);
  const colours = palette(stops, SHADES);
  const [width, height] = [x, y].map(({ cells }) => cells * Math.ceil(IMAGE_PIXELS / cells));
  const data = new Uint8Array(3 * width * height);
  for (let pixel = 0; pixel < width * height; pixel++) {
    const row = y.cells - 1 - Math.floor((Math.floor(pixel / width) * y.cells) / height);
    const value = values[row * x.cells + Math.floor(((pixel % width) * x.cells) / width)];
    const shade = Math.round(((value - low) / (high - low)) * (SHADES - 1));
    for (let k = 0; k < 3; k++) data[3 * pixel + k] = colours[3 * shade + k];
  }
  const bytes = encode({ width, height, data, channels: 3 });
  return `data:image/png;base64,${btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(''))}`;
}

export function fieldOption(
  figure: FieldFigure,
  frame: number,
  { theme, width, height }: Canvas,
): EChartsOption {
  const { x, y } = figure;
  const { values } = figure.frames[frame];
  const { low, high, stops } = colourScale(values);
  const image = fieldImage(figure, values);
  const side = Math.max(80, Math.min(width - 170, height - 58));
  const left = Math.max(56, (width - side) / 2 - 20);
  const renderItem: CustomSeriesRenderItem = (_, api) => {
    const [fromX, fromY] = api.coord([x.range[0], y.range[1]]);
    const [toX, toY] = api.coord([x.range[1], y.range[0]]);
    return {
      type: 'image',
      silent: true,
      style: { image, x: fromX, y: fromY, width: toX - fromX, height: toY - fromY },
    };
  };
  const extent = ({ range }: FieldFigure['x']): object => ({
    min: Math.min(0, range[0]),
    max: Math.max(1, range[1]),
    splitLine: { show: false },
  });
  return {
    animation: false,
    textStyle: { fontFamily: FONT },
    grid: { left, top: 14, width: side, height: side, outerBoundsMode: 'none' },
    xAxis: { ...axisOption(x, theme, 28), ...extent(x) },
    yAxis: { ...axisOption(y, theme, 38), ...extent(y) },
    visualMap: {
      min: low,
      max: high,
      text: [formatNumber(high, 3), formatNumber(low, 3)],
      inRange: { color: stops },
      left: left + side + 12,
      top: 6,
      itemWidth: 12,
      itemHeight: side - 38,
      hoverLink: false,
      textStyle: { color: theme.text },
    },
    series: [{ type: 'custom', renderItem, clip: true, data: [[0.5, 0.5, low]] }],
  };
}
