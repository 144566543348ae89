/** Several runs side by side: their convergence, their cost, their inputs and their answers. */
import { formatCount, formatNumber } from '../numerics/format.js';
import { formatValue, leavesOf } from './document.js';
import { convergenceFigure } from './figures/convergence.js';
import type { Figure, TableFigure } from './figures/figure.js';
import type { RunRecord } from './record.js';
import { kindOf } from './registry.js';
import { heading } from './result.js';

export interface Compared extends RunRecord {
  readonly label: string;
}

const MAX_CELL_LENGTH = 60;

function overlay(runs: readonly Compared[]): Figure[] {
  const curves = runs
    .filter(({ history }) => history.length > 0)
    .map(({ label, history }) => ({
      name: label,
      points: convergenceFigure(history).curves.flatMap(({ points }) => points),
    }));
  const figure = convergenceFigure([]);
  const ends = curves.map(({ points }) => points[points.length - 1][0]);
  const log = Math.max(...ends) > 20 * Math.min(...ends);
  const shown = curves.map((curve) => ({
    ...curve,
    points: curve.points.filter(([x]) => x > 0 || !log),
  }));
  return curves.length === 0
    ? []
    : [{ ...figure, title: 'Convergence compared', x: { ...figure.x, log }, curves: shown }];
}

function costs(runs: readonly Compared[]): TableFigure {
  return {
    type: 'table',
    title: 'Time and work',
    columns: ['Run', 'Status', 'Error', 'Seconds', 'Products', 'Solves', 'Factors'],
    rows: runs.map(({ label, result }) => [
      label,
      heading(result),
      result.error ? formatNumber(result.error.size, 2) : '',
      formatNumber(result.seconds.compute, 2),
      ...[result.work.products, result.work.solves, result.work.factorizations].map(formatCount),
    ]),
  };
}

function differingInputs(runs: readonly Compared[]): TableFigure[] {
  const leaves = runs.map(({ experiment }) => new Map(leavesOf(experiment)));
  const paths = [...new Set(leaves.flatMap((map) => [...map.keys()]))].filter(
    (path) => path !== 'description',
  );
  const rows = paths
    .map((path) => [path, ...leaves.map((map) => formatValue(map.get(path)))])
    .filter(([, ...cells]) => new Set(cells).size > 1)
    .map((row) =>
      row.map((cell) =>
        cell.length > MAX_CELL_LENGTH ? `${cell.slice(0, MAX_CELL_LENGTH)}…` : cell || '–',
      ),
    );
  return rows.length === 0
    ? []
    : [
        {
          type: 'table',
          title: 'Inputs that differ',
          columns: ['Field', ...runs.map(({ label }) => label)],
          rows,
        },
      ];
}

function distances(all: readonly Compared[]): TableFigure[] {
  const runs = all.filter(({ arrays }) => Object.keys(arrays).length > 0);
  const between = (a: Compared, b: Compared): string => {
    const distance =
      a.result.kind === b.result.kind
        ? kindOf(a.experiment)?.distance(a.arrays, b.arrays)
        : undefined;
    return distance === undefined ? 'other shape' : formatNumber(distance, 2);
  };
  const rows = runs
    .slice(1)
    .map((run, i) => [
      run.label,
      ...runs.slice(0, -1).map((other, j) => (j <= i ? between(run, other) : '')),
    ]);
  const columns = ['Run', ...runs.slice(0, -1).map(({ label }) => label)];
  return rows.length === 0
    ? []
    : [{ type: 'table', title: 'Relative distance between the answers', columns, rows }];
}

/** A sweep has a table of its own for inputs and costs. */
export function comparisonFigures(runs: readonly Compared[], isSweep: boolean): Figure[] {
  const tables = isSweep ? [] : [costs(runs), ...differingInputs(runs)];
  return [...overlay(runs), ...tables, ...distances(runs)];
}
