/** The gallery's pictures: the first drawing of an example's result, without axes or words. */
import type { EChartsOption } from 'echarts';
import { EXAMPLES } from '../experiments/examples.js';
import { chartOption } from '../experiments/figures/charts/chart.js';
import { fieldImage } from '../experiments/figures/charts/field.js';
import { toSvg } from '../experiments/figures/charts/svg.js';
import { LIGHT } from '../experiments/figures/colours.js';
import type { Drawing } from '../experiments/figures/figure.js';
import { executeRun } from './run.js';

/** Its colours show on a light and on a dark ground. */
const CANVAS = {
  width: 320,
  height: 160,
  theme: { ...LIGHT, curves: ['#4484e6', '#e8822a', '#1fa982', '#c963a4'] },
};

function pictureOf(figure: Drawing): string {
  const { width, height, theme } = CANVAS;
  const frame = figure.initial ?? Math.floor((figure.frames?.length ?? 0) / 2);
  if (figure.type === 'field') {
    const image = `<image href="${fieldImage(figure, frame, theme, 1)}" width="${width}" height="${height}" preserveAspectRatio="xMidYMid slice"/>`;
    return `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${width} ${height}">${image}</svg>\n`;
  }
  const option = chartOption(
    figure,
    frame,
    figure.type === 'graph' ? { theme, width: 3 * width + 76, height: 3 * height } : CANVAS,
  );
  const hidden = (part: unknown): object | undefined =>
    part ? { ...part, show: false } : undefined;
  const bare = {
    ...option,
    grid: { left: 12, right: 12, top: 12, bottom: 12, outerBoundsMode: 'none' },
    ...Object.fromEntries(
      ['xAxis', 'yAxis', 'legend', 'visualMap'].map((key) => [key, hidden(option[key])]),
    ),
  } as EChartsOption;
  return toSvg(
    bare,
    figure.type === 'graph' ? { width: 3 * width, height: 3 * height } : CANVAS,
    'picture',
  );
}

/** Runs each example into `scratch`, and yields its name and its picture as SVG. */
export async function* examplePictures(scratch: string): AsyncGenerator<[string, string]> {
  for (const { name, experiment } of EXAMPLES) {
    const { record } = await executeRun({
      type: 'run',
      experiment,
      directory: scratch,
      out: scratch,
    });
    const drawings = record.figures.filter((figure) => figure.type !== 'table');
    yield [name, pictureOf(drawings.find(({ title }) => title !== 'Convergence') ?? drawings[0])];
  }
}
