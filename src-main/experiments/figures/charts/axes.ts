import type { XAXisComponentOption, YAXisComponentOption } from 'echarts';
import { formatNumber } from '../../../numerics/format.js';
import { largest, smallest } from '../../../numerics/rounding.js';
import type { Theme } from '../colours.js';
import type { Axis } from '../figure.js';

export interface Canvas {
  readonly theme: Theme;
  readonly width: number;
  readonly height: number;
}

export type Range = readonly [low: number, high: number];

export const BASE = { animation: false, textStyle: { fontFamily: 'system-ui, sans-serif' } };

const LOG_TICKS = 5;

/** Rich text is drawn on the canvas, so a name can never become markup. */
export function tooltipStyle(theme: Theme): object {
  return {
    renderMode: 'richText',
    confine: true,
    backgroundColor: theme.surface,
    borderColor: theme.line,
    textStyle: { color: theme.text, fontSize: 12 },
  };
}

function linear(value: number): string {
  const isLong = Math.abs(value) >= 1e5 && Number(value.toPrecision(3)) === value;
  return (isLong ? value.toExponential() : formatNumber(value, 6)).replace('e+', 'e');
}

export function axisOption(
  { label, log }: Axis,
  theme: Theme,
  nameGap: number,
): XAXisComponentOption & YAXisComponentOption {
  const format = (value: number): string =>
    log ? value.toExponential(0).replace('e+0', '').replace('e+', 'e') : linear(value);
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

export function rangeOf(values: readonly number[]): Range {
  return values.length === 0 ? [0, 1] : [smallest(values), largest(values)];
}

/** ECharts would round a long logarithmic axis out to multiples of ten decades. */
export function decades(values: readonly number[]): object {
  if (values.length === 0) return {};
  const [low, high] = rangeOf(values).map(Math.log10);
  const step = Math.max(1, Math.ceil((high - low) / LOG_TICKS));
  const first = Math.floor(low / step);
  const [min, max] = [first, Math.max(first + 1, Math.ceil(high / step))].map((power) =>
    Number(`1e${power * step}`),
  );
  return { min, max, logBase: 10 ** step };
}

/** Widens two ranges until a unit has the same length along both sides of a plot. */
export function equalRanges(
  ranges: readonly Range[],
  sides: readonly number[],
): { min: number; max: number }[] {
  const MARGIN = 1.08;
  const size = largest(ranges.flat().map(Math.abs)) || 1;
  const unit =
    MARGIN * largest(ranges.map(([low, high], axis) => (high - low || 1e-3 * size) / sides[axis]));
  return ranges.map(([low, high], axis) => ({
    min: (low + high - unit * sides[axis]) / 2,
    max: (low + high + unit * sides[axis]) / 2,
  }));
}

export function colourBar(
  { low, high, stops }: { low: number; high: number; stops: string[] },
  { left, height }: { left: number; height: number },
  theme: Theme,
  format = (value: number): string => formatNumber(value, 3),
): object {
  return {
    min: low,
    max: high,
    text: [format(high), format(low)],
    inRange: { color: stops },
    left,
    top: 6,
    itemWidth: 12,
    itemHeight: height - 38,
    hoverLink: false,
    textStyle: { color: theme.text },
  };
}
