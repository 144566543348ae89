import type { EChartsOption } from 'echarts';
import { formatNumber } from '../../../numerics/format.js';
import { SEQUENTIAL } from '../colours.js';
import type { GraphFigure } from '../figure.js';
import { BASE, colourBar, equalRanges, rangeOf, tooltipStyle, type Canvas } from './axes.js';

/** Colours span at most so many decades, the same in every frame. */
const DECADES = 6;
const BAR_WIDTH = 76;

export function graphOption(
  { nodes, edges, frames }: GraphFigure,
  frame: number,
  { theme, width, height }: Canvas,
): EChartsOption {
  const [least, greatest] = rangeOf(frames.flatMap(({ values }) => values.map(Math.abs)));
  const high = Math.ceil(Math.log10(greatest || 1));
  const low = Math.min(high - 1, Math.max(high - DECADES, Math.floor(Math.log10(least))));
  const { values } = frames[frame];
  const points = nodes
    .map(({ name, x, y }, k) => ({
      name: `Node ${name}: ${formatNumber(values[k])}`,
      itemStyle: { opacity: 1 },
      value: [x, y, Math.max(low, Math.log10(Math.abs(values[k])))],
    }))
    .sort((a, b) => a.value[2] - b.value[2]);
  const ranges = [nodes.map(({ x }) => x), nodes.map(({ y }) => y)].map(rangeOf);
  const [xAxis, yAxis] = equalRanges(ranges, [width - BAR_WIDTH, height]).map((range) => ({
    ...range,
    show: false,
  }));
  // One broken line is far lighter than a line for each edge.
  const links = edges.flatMap((ends) => [...ends.map((k) => [nodes[k].x, nodes[k].y]), [NaN, NaN]]);
  const bar = { left: width - BAR_WIDTH + 12, height: height - 24 };
  return {
    ...BASE,
    grid: { left: 0, right: BAR_WIDTH, top: 0, bottom: 0, outerBoundsMode: 'none' },
    xAxis,
    yAxis,
    tooltip: { ...tooltipStyle(theme), formatter: (item) => [item].flat()[0].name },
    visualMap: {
      ...colourBar({ low, high, stops: SEQUENTIAL }, bar, theme, (power) =>
        formatNumber(10 ** power, 1),
      ),
      seriesIndex: 1,
      dimension: 2,
    },
    series: [
      {
        type: 'line',
        data: links,
        silent: true,
        symbol: 'none',
        lineStyle: { color: theme.line, width: 0.6, opacity: 0.6 },
      },
      {
        type: 'scatter',
        data: points,
        z: 3,
        symbolSize: Math.max(5, Math.min(16, 170 / Math.sqrt(nodes.length))),
      },
    ],
  };
}
