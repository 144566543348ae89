/** What the model cost, beside what direct solves would have. */
import { formatCount, formatNumber } from '../../numerics/format.js';
import { totalOf, type Cost } from '../../numerics/waves/reduction/ledger.js';
import type { TableFigure } from '../figures/figure.js';
import type { Study } from './study.js';

/** With its checks, and with the models that were tried before it. */
export function modelCost({ reduction }: Study): Cost {
  const { snapshots, space, evaluation, checks } = reduction.ledger.costs;
  return totalOf([snapshots, space, evaluation, checks]);
}

/** Of solving at every frequency, at the pace of the checks. */
export function directCost({ reduction, targets }: Study): Cost {
  const { solves, factorizations, seconds } = reduction.ledger.costs.checks;
  const share = targets.length / factorizations;
  return {
    solves: Math.round(share * solves),
    factorizations: targets.length,
    seconds: share * seconds,
  };
}

export function costTable(study: Study): TableFigure {
  const { costs } = study.reduction.ledger;
  const rows: [string, Cost][] = [
    ['Snapshots', costs.snapshots],
    ['Travel times, amplitudes and bases', costs.space],
    ['Evaluating the models', costs.evaluation],
    ['Checks', costs.checks],
    ['The model in all', modelCost(study)],
    ['Direct solves in its place, at the pace of the checks', directCost(study)],
    ['Comparisons and figures', costs.extras],
  ];
  return {
    type: 'table',
    title: 'Costs',
    columns: ['Work', 'Factorizations', 'Solves', 'Seconds'],
    rows: rows.map(([name, { factorizations, solves, seconds }]) => [
      name,
      formatCount(factorizations),
      formatCount(solves),
      formatNumber(seconds, 2),
    ]),
  };
}
