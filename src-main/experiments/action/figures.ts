import { formatNumber } from '../../numerics/format.js';
import type { JudgedAction } from '../../numerics/krylov/verdict.js';
import { relativeError } from '../../numerics/krylov/problem.js';
import type { Grid } from '../fields/grid.js';
import type { Figure } from '../figures/figure.js';
import { spread, vectorFigures } from '../figures/vectors.js';

const MAX_TABLE_ROWS = 100;

export function actionFigures(
  { values, errors }: JudgedAction,
  labels: readonly string[] | undefined,
  grid?: Grid,
): Figure[] {
  const figures = vectorFigures(
    'y',
    values.map((vector, j) => ({ vector, label: labels?.[j] ?? '' })),
    grid,
  );
  if (!labels) return figures;
  const rows = spread(labels.length, MAX_TABLE_ROWS).map((j) => {
    const norm = values[j].norm();
    return [
      labels[j],
      formatNumber(norm, 10),
      formatNumber(relativeError(errors[j], norm), 2),
      formatNumber(errors[j], 2),
    ];
  });
  return [
    ...figures,
    {
      type: 'table',
      title: 'Each result',
      columns: ['Parameters', '‖y‖₂', 'Relative error', 'Absolute error'],
      rows,
    },
  ];
}
