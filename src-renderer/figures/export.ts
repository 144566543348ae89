/** Figures are exported on white, whatever the theme, since they go into papers. */
import { chartOption } from '../../src-main/experiments/figures/charts/chart.js';
import { init } from '../../src-main/experiments/figures/charts/echarts.js';
import { fieldImage } from '../../src-main/experiments/figures/charts/field.js';
import { toSvg } from '../../src-main/experiments/figures/charts/svg.js';
import { LIGHT } from '../../src-main/experiments/figures/colours.js';
import { figureData } from '../../src-main/experiments/figures/data.js';
import type { Drawing, Figure } from '../../src-main/experiments/figures/figure.js';
import { encodeCsv } from '../../src-main/io/csv.js';
import { shell } from '../state/shell.svelte.js';

const PIXEL_RATIO = 3;

async function pictureOf(
  figure: Drawing,
  frame: number,
  format: 'png' | 'svg',
): Promise<string | Uint8Array> {
  const size = { width: figure.type === 'field' ? 560 : 720, height: 440 };
  const option = {
    ...chartOption(figure, frame, { ...size, theme: LIGHT }),
    backgroundColor: LIGHT.surface,
  };
  if (format === 'svg') return toSvg(option, size, 'figure');
  const canvas = document.createElement('canvas');
  const chart = init(canvas, null, { ...size, devicePixelRatio: PIXEL_RATIO });
  try {
    // ECharts leaves out the image of a field unless the browser has decoded it before.
    if (figure.type === 'field')
      await Object.assign(new Image(), { src: fieldImage(figure, frame, LIGHT) }).decode();
    chart.setOption(option);
    chart.getZr().refreshImmediately();
    const blob = await new Promise<Blob | null>((resolve) => canvas.toBlob(resolve));
    return new Uint8Array((await blob?.arrayBuffer()) ?? []);
  } finally {
    chart.dispose();
  }
}

export async function exportFigure(
  figure: Figure,
  frame: number,
  format: 'png' | 'svg' | 'csv',
): Promise<void> {
  const content =
    format === 'csv' || figure.type === 'table'
      ? `\ufeff${encodeCsv(figureData(figure))}`
      : await pictureOf(figure, frame, format);
  await shell.save({ type: 'figure', name: figure.title, format, content });
}
