/** A run as one HTML page, which needs no script and no other file. */
import { chartOption } from '../experiments/figures/charts/chart.js';
import { LIGHT } from '../experiments/figures/colours.js';
import { toSvg } from '../experiments/figures/charts/svg.js';
import type { Figure, TableFigure } from '../experiments/figures/figure.js';
import { spread } from '../experiments/figures/vectors.js';
import { titleOf, type RunView } from '../experiments/record.js';
import { describeValues, summarise } from '../experiments/result.js';
import {
  quantitiesOf,
  refusalsOf,
  summariseSweep,
  sweepFigure,
  sweepStatus,
  sweepTable,
  sweptFields,
  type SweepView,
} from '../experiments/sweep-view.js';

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
.note { margin: 4px 0; font-variant-numeric: tabular-nums; }
figure { display: inline-block; margin: 0; }
figcaption { text-align: center; color: #49515e; }
svg { max-width: 100%; height: auto; }
table { display: block; overflow-x: auto; border-collapse: collapse; font-variant-numeric: tabular-nums; }
td { white-space: nowrap; }
th, td { padding: 4px 10px; text-align: right; border-bottom: 1px solid #e8ebf0; }
pre { background: #f4f6f9; padding: 14px; border-radius: 8px; white-space: pre-wrap; overflow-wrap: anywhere; font-size: 13px; }
footer { color: #5d6674; font-size: 13px; margin-top: 32px; }`;

function escape(text: string): string {
  return text.replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

function element(tag: string, text: string, attributes = ''): string {
  return `<${tag}${attributes}>${escape(text)}</${tag}>`;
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
    const picture = toSvg(chartOption(figure, frame, size), size, `${prefix}-${frame}`);
    return `<figure>${picture}${element('figcaption', figure.frames?.at(frame)?.label ?? '')}</figure>`;
  });
  return frames.join('\n');
}

interface Page {
  readonly experiment: RunView['experiment'];
  readonly verdict: string;
  readonly isGood: boolean;
  readonly warnings: readonly string[];
  readonly notes: readonly unknown[];
  readonly figures: readonly Figure[];
  readonly footer: string;
}

function page({ experiment, verdict, isGood, warnings, notes, figures, footer }: Page): string {
  const title = titleOf(experiment);
  const source = JSON.stringify(experiment, null, 2);
  return [
    '<!doctype html>',
    '<html lang="en"><head><meta charset="utf-8">',
    `<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; img-src data:">`,
    '<meta name="viewport" content="width=device-width">',
    `${element('title', title)}<style>${STYLE}</style></head><body>`,
    element('h1', title),
    element('p', verdict, isGood ? ' class="status ok"' : ' class="status"'),
    ...warnings.map((warning) => element('p', warning, ' class="warning"')),
    ...[experiment.description, ...notes]
      .filter((note) => typeof note === 'string')
      .map((note) => element('p', note, ' class="note"')),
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
    element('footer', footer),
    '</body></html>\n',
  ].join('\n');
}

export function renderReport({
  experiment,
  result,
  figures,
  started,
  version,
  machine,
}: RunView): string {
  return page({
    experiment,
    figures,
    verdict: summarise(result),
    isGood: result.status === 'ok',
    warnings: result.warnings,
    notes: [result.reason, ...describeValues(result).map(([name, value]) => `${name}: ${value}`)],
    footer: `Resolvent ${version}, ${started}. ${machine.processor}, ${machine.system}, ${machine.threads} threads, ${machine.instructions}.`,
  });
}

export function renderSweepReport(sweep: SweepView, comparison: readonly Figure[]): string {
  const curves = quantitiesOf(sweep).map((quantity) =>
    sweepFigure(sweep, quantity, sweptFields(sweep)[0]),
  );
  return page({
    experiment: sweep.experiment,
    figures: [sweepTable(sweep), ...comparison, ...curves],
    verdict: summariseSweep(sweep),
    isGood: sweepStatus(sweep) === 'ok',
    warnings: refusalsOf(sweep),
    notes: [],
    footer: `Resolvent, ${sweep.started}.`,
  });
}
