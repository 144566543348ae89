/** A run as one HTML page, which needs no script and no other file. */
import type { EChartsOption } from 'echarts';
import { SVGRenderer } from 'echarts/renderers';
import { chartOption } from '../experiments/figures/charts/chart.js';
import { LIGHT } from '../experiments/figures/colours.js';
import { init, use } from '../experiments/figures/charts/echarts.js';
import type { Figure, TableFigure } from '../experiments/figures/figure.js';
import { spread } from '../experiments/figures/vectors.js';
import { titleOf, type RunView } from '../experiments/record.js';
import { describeValues, summarise } from '../experiments/result.js';

use(SVGRenderer);

const WIDE = { theme: LIGHT, width: 840, height: 320 };
const SQUARE = { theme: LIGHT, width: 412, height: 300 };
const MAX_FRAMES = 4;
const MAX_EXPERIMENT_LENGTH = 20_000;

const STYLE = `
body { font: 15px/1.5 system-ui, sans-serif; color: #1c222b; max-width: 840px; margin: 40px auto; padding: 0 20px; }
h1 { font-size: 24px; margin-bottom: 4px; overflow-wrap: anywhere; }
h2 { font-size: 16px; margin: 32px 0 8px; }
.status { padding: 12px 16px; border-radius: 8px; background: #fdf1dc; font-weight: 600; }
.status.ok { background: #e3f5ec; }
.warning { border-left: 3px solid #d9890a; padding-left: 12px; }
.value { margin: 2px 0; font-variant-numeric: tabular-nums; }
figure { display: inline-block; margin: 0; }
figcaption { text-align: center; color: #49515e; }
svg { max-width: 100%; height: auto; }
table { border-collapse: collapse; font-variant-numeric: tabular-nums; }
th, td { padding: 4px 14px; text-align: right; border-bottom: 1px solid #e8ebf0; }
pre { background: #f4f6f9; padding: 14px; border-radius: 8px; white-space: pre-wrap; overflow-wrap: anywhere; font-size: 13px; }
footer { color: #5d6674; font-size: 13px; margin-top: 32px; }`;

function escape(text: string): string {
  return text.replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

function element(tag: string, text: string, attributes = ''): string {
  return `<${tag}${attributes}>${escape(text)}</${tag}>`;
}

function drawing(
  option: EChartsOption,
  size: { width: number; height: number },
  prefix: string,
): string {
  const chart = init(null, null, {
    renderer: 'svg',
    ssr: true,
    width: size.width,
    height: size.height,
  });
  try {
    chart.setOption(option);
    // ECharts numbers its classes and ids by a counter, which would make two exports differ.
    const names = new Map<string, string>();
    return chart.renderToSVGString().replace(/\bzr\d+-(?:cls-|[a-z])\d+\b/g, (name) => {
      if (!names.has(name)) names.set(name, `${prefix}-${names.size}`);
      return names.get(name) ?? name;
    });
  } finally {
    chart.dispose();
  }
}

function table({ columns, rows }: TableFigure): string {
  const line = (cells: readonly string[], tag: string): string =>
    `<tr>${cells.map((cell) => element(tag, cell)).join('')}</tr>`;
  return `<table>${line(columns, 'th')}${rows.map((row) => line(row, 'td')).join('\n')}</table>`;
}

function body(figure: Figure, prefix: string): string {
  if (figure.type === 'table') return table(figure);
  const { initial = 0 } = figure;
  const slices = figure.type === 'field' ? (figure.slices ?? 1) : 1;
  const [size, shown] =
    figure.type === 'curves'
      ? [WIDE, [initial]]
      : [
          SQUARE,
          spread(figure.frames.length / slices, MAX_FRAMES).map(
            (k) => k * slices + (initial % slices),
          ),
        ];
  const frames = shown.map((frame) => {
    const picture = drawing(chartOption(figure, frame, size), size, `${prefix}-${frame}`);
    return `<figure>${picture}${element('figcaption', figure.frames?.at(frame)?.label ?? '')}</figure>`;
  });
  return frames.join('\n');
}

export function renderReport({
  experiment,
  result,
  figures,
  started,
  version,
  machine,
}: RunView): string {
  const title = titleOf(experiment);
  const source = JSON.stringify(experiment, null, 2);
  const notes = [experiment.description, result.reason].filter((note) => typeof note === 'string');
  return [
    '<!doctype html>',
    '<html lang="en"><head><meta charset="utf-8">',
    `<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; img-src data:">`,
    '<meta name="viewport" content="width=device-width">',
    `${element('title', title)}<style>${STYLE}</style></head><body>`,
    element('h1', title),
    element(
      'p',
      summarise(result),
      result.status === 'ok' ? ' class="status ok"' : ' class="status"',
    ),
    ...result.warnings.map((warning) => element('p', warning, ' class="warning"')),
    ...notes.map((note) => element('p', note)),
    ...describeValues(result).map(([name, value]) =>
      element('p', `${name}: ${value}`, ' class="value"'),
    ),
    ...figures.flatMap((figure, index) => [
      element('h2', figure.title),
      body(figure, `figure-${index}`),
    ]),
    element('h2', 'Experiment'),
    element(
      'pre',
      source.length > MAX_EXPERIMENT_LENGTH
        ? `${source.slice(0, MAX_EXPERIMENT_LENGTH)}\n… (shortened)`
        : source,
    ),
    element(
      'footer',
      `Resolvent ${version}, ${started}. ${machine.processor}, ${machine.system}, ${machine.threads} threads, ${machine.instructions}.`,
    ),
    '</body></html>\n',
  ].join('\n');
}
