/** ECharts options for a figure, shared by the window and the report. */
import type { EChartsOption } from 'echarts';
import type { Drawing } from '../figure.js';
import type { Canvas } from './axes.js';
import { curvesOption } from './curves.js';
import { fieldOption } from './field.js';
import { graphOption } from './graph.js';

export function chartOption(figure: Drawing, frame: number, canvas: Canvas): EChartsOption {
  if (figure.type === 'curves') return curvesOption(figure, frame, canvas);
  return figure.type === 'field'
    ? fieldOption(figure, frame, canvas)
    : graphOption(figure, frame, canvas);
}

/** In pixels. */
export function chartHeight(figure: Drawing): number {
  if (figure.type === 'curves') return figure.title === 'Convergence' ? 210 : 270;
  if (figure.type === 'graph') return 380;
  // The lines of a grid need room to show.
  return figure.grid ? 460 : 330;
}
