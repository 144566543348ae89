import type { EChartsOption, LineSeriesOption, ScatterSeriesOption } from 'echarts';
import { formatNumber } from '../../../numerics/format.js';
import type { Theme } from '../colours.js';
import type { Curve, CurvesFigure } from '../figure.js';
import {
  axisOption,
  BASE,
  decades,
  equalRanges,
  rangeOf,
  tooltipStyle,
  type Canvas,
} from './axes.js';

const MARKED_POINTS = 60;
const MARKERS = {
  dot: { symbol: 'circle', symbolSize: 6 },
  ring: { symbol: 'emptyCircle', symbolSize: 12, z: 1 },
  diamond: { symbol: 'diamond', symbolSize: 9 },
};

function seriesOf(
  { name, points, dashed, marker }: Curve,
  theme: Theme,
): LineSeriesOption | ScatterSeriesOption {
  const data = points.map((point) => [...point]);
  if (marker) return { type: 'scatter', name, data, ...MARKERS[marker] };
  return {
    type: 'line',
    name,
    data,
    showSymbol: !dashed && points.length <= MARKED_POINTS,
    symbol: dashed ? 'none' : 'circle',
    symbolSize: 5,
    color: dashed ? theme.line : undefined,
    lineStyle: dashed ? { width: 1.25, type: 'dashed' } : { width: 1.75 },
  };
}

export function curvesOption(
  figure: CurvesFigure,
  frame: number,
  { theme, width, height }: Canvas,
): EChartsOption {
  const curves = [...figure.curves, ...(figure.frames?.at(frame)?.curves ?? [])];
  const along = [0, 1].map((axis) =>
    curves.flatMap(({ points }) => points.map((point) => point[axis])),
  );
  const grid = { left: 76, right: 24, top: curves.length > 1 ? 36 : 14, bottom: 44 };
  const sides = [width - grid.left - grid.right, height - grid.top - grid.bottom];
  const equal = figure.equalAxes ? equalRanges(along.map(rangeOf), sides) : undefined;
  const [xAxis, yAxis] = [figure.x, figure.y].map((axis, k) => {
    const option = axisOption(axis, theme, k === 0 ? 28 : 56);
    if (axis.categories)
      return {
        ...option,
        type: 'category',
        data: [...axis.categories],
        name: '',
        axisLabel: { color: theme.text, interval: 0, rotate: axis.categories.length > 5 ? 25 : 0 },
      };
    if (!equal) return { ...option, ...(axis.log ? decades(along[k]) : {}) };
    return {
      ...option,
      ...equal[k],
      axisLabel: { ...option.axisLabel, showMinLabel: false, showMaxLabel: false },
    };
  });
  return {
    ...BASE,
    color: [...theme.curves],
    grid: { ...grid, outerBoundsMode: equal ? 'none' : 'auto' },
    legend: {
      show: curves.length > 1,
      type: 'scroll',
      top: 0,
      // A legend that scrolls is clipped to its lines.
      textStyle: { color: theme.text, lineHeight: 16 },
      pageTextStyle: { color: theme.text },
      itemHeight: 8,
      itemWidth: 18,
      itemGap: 18,
    },
    tooltip: {
      ...tooltipStyle(theme),
      trigger: equal ? 'item' : 'axis',
      valueFormatter: (value) =>
        [value]
          .flat()
          .map((part) => formatNumber(Number(part), 6))
          .join(', '),
    },
    xAxis,
    yAxis,
    series: curves.map((curve) => seriesOf(curve, theme)),
  } as EChartsOption;
}
