/** The results of a sweep, and their figures. The window uses this module too. */
import { formatCount, formatNumber } from '../numerics/format.js';
import { largest, smallest } from '../numerics/rounding.js';
import { formatValue, withField, type Document } from './document.js';
import type { Curve, CurvesFigure, TableFigure } from './figures/figure.js';
import { heading, inWords, type Result } from './result.js';

export interface SweepPoint {
  /** The value of each swept field. */
  readonly setting: Document;
  /** The number of its run in the project. */
  readonly run?: number;
  readonly result?: Result;
  /** The 2-norm of the result's first array. */
  readonly norm?: number;
  readonly refusal?: string;
}

export interface SweepView {
  readonly experiment: Document;
  readonly started: string;
  readonly points: readonly SweepPoint[];
}

export interface Quantity {
  readonly name: string;
  readonly of: (point: SweepPoint) => number | undefined;
}

/** An axis is logarithmic if its values are positive and have at least this ratio. */
const WIDE_RATIO = 50;
const MAX_CURVES = 16;

/** Whether running the point again would be pointless. */
export function isSettled({ result, refusal }: SweepPoint): boolean {
  return refusal !== undefined || result?.status === 'ok' || result?.status === 'not-converged';
}

export function describeSetting(setting: Document): string {
  return Object.entries(setting)
    .map(([path, value]) => `${path.replace(/^parameters\./, '')} = ${formatValue(value)}`)
    .join(', ');
}

export function sweptFields({ points }: SweepView): string[] {
  return Object.keys(points.at(0)?.setting ?? {});
}

/** Refused points do not count against a sweep in which others ran. */
export function sweepStatus({ points }: SweepView): Result['status'] {
  const statuses = points.flatMap(({ result, refusal }) =>
    refusal === undefined ? [result?.status ?? 'cancelled'] : [],
  );
  if (statuses.length === 0) return 'failed';
  return (
    (['cancelled', 'failed', 'not-converged'] as const).find((status) =>
      statuses.includes(status),
    ) ?? 'ok'
  );
}

export function summariseSweep({ points }: SweepView): string {
  const counts = new Map<string, number>();
  for (const { result, refusal } of points) {
    const word = result
      ? heading(result).toLowerCase()
      : refusal === undefined
        ? 'not run'
        : 'refused';
    counts.set(word, (counts.get(word) ?? 0) + 1);
  }
  return `Sweep of ${formatCount(points.length)}: ${[...counts].map(([word, count]) => `${formatCount(count)} ${word}`).join(', ')}`;
}

export function refusalsOf({ points }: SweepView): string[] {
  const MAX_LISTED = 12;
  const refused = points.flatMap(({ setting, refusal }) =>
    refusal === undefined
      ? []
      : [`With ${describeSetting(setting)}: ${refusal.replace(/^method: /, '')}`],
  );
  return refused.slice(0, MAX_LISTED);
}

/** Every number that some point has, and that is not always zero. */
export function quantitiesOf({ points }: SweepView): Quantity[] {
  const names = new Set(points.flatMap(({ result }) => Object.keys(result?.values ?? {})));
  const all: Quantity[] = [
    { name: 'Error', of: ({ result }) => result?.error?.size },
    { name: 'Seconds', of: ({ result }) => result?.seconds.compute },
    ...(['products', 'solves', 'factorizations'] as const).map((key): Quantity => ({
      name: inWords(key),
      of: ({ result }) => result?.work[key],
    })),
    { name: 'Norm of the result', of: ({ norm }) => norm },
    ...[...names].map((name): Quantity => ({
      name: inWords(name),
      of: ({ result }) => result?.values[name],
    })),
  ];
  return all.filter(({ of }) => points.some(of));
}

function isWide(values: readonly number[]): boolean {
  return smallest(values) > 0 && largest(values) >= WIDE_RATIO * smallest(values);
}

/** A quantity against one swept field, with a curve for each setting of the others. */
export function sweepFigure(
  { points }: SweepView,
  quantity: Quantity,
  field: string,
): CurvesFigure {
  const isNumeric = points.every(({ setting }) => typeof setting[field] === 'number');
  const categories = isNumeric
    ? undefined
    : [
        ...new Set(
          points
            .filter(({ refusal }) => !refusal)
            .map(({ setting }) => formatValue(setting[field])),
        ),
      ];
  const groups = new Map<string, [number, number][]>();
  for (const point of points.filter(isSettled)) {
    const [x, y] = [point.setting[field], quantity.of(point)];
    const name = describeSetting(withField(point.setting, field, undefined)) || quantity.name;
    if (!groups.has(name)) groups.set(name, []);
    if (y !== undefined)
      groups.get(name)?.push([categories?.indexOf(formatValue(x)) ?? Number(x), y]);
  }
  const curves = [...groups].slice(0, MAX_CURVES).map(([name, list]): Curve => ({
    name,
    points: list.sort(([a], [b]) => a - b),
    marker: categories && 'diamond',
  }));
  const [xs, ys] = [0, 1].map((axis) =>
    curves.flatMap((curve) => curve.points.map((point) => point[axis])),
  );
  const label = field.replace(/^parameters\./, '');
  return {
    type: 'curves',
    title: `${quantity.name} against ${label}`,
    x: { label, categories, log: isNumeric && isWide(xs) },
    y: { label: quantity.name, log: isWide(ys) },
    curves,
  };
}

/** With `digits` of 17, the numbers are exact. */
export function sweepTable(view: SweepView, digits = 3): TableFigure {
  const [fields, quantities] = [sweptFields(view), quantitiesOf(view)];
  const format = (value?: number): string =>
    value === undefined
      ? ''
      : Number.isInteger(value)
        ? String(value)
        : formatNumber(value, digits);
  return {
    type: 'table',
    title: 'Each point',
    columns: [...fields, 'Status', ...quantities.map(({ name }) => name)],
    rows: view.points.map((point) => [
      ...fields.map((field) => formatValue(point.setting[field])),
      point.result ? heading(point.result) : point.refusal === undefined ? 'Not run' : 'Refused',
      ...quantities.map(({ of }) => format(of(point))),
    ]),
  };
}
