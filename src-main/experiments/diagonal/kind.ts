import { formatComplex } from '../../numerics/format.js';
import { checkBudget } from '../../numerics/krylov/problem.js';
import { checkSquare } from '../../numerics/linalg/shapes.js';
import { Vector } from '../../numerics/linalg/vector.js';
import { enclose } from '../../numerics/spectral/enclosure.js';
import type { Task } from '../../numerics/task.js';
import { computeDiagonal } from '../../numerics/traces/diagonal.js';
import type { Diagonal } from '../../numerics/traces/problem.js';
import { judgeEstimates } from '../estimates.js';
import { checkAccuracy } from '../fields/accuracy.js';
import { checkMethodOptions } from '../fields/checks.js';
import { buildFunctions, checkFunction } from '../fields/function.js';
import { gridFor } from '../fields/grid.js';
import { Nodes } from '../fields/nodes.js';
import { samplingSettings } from '../fields/sampling.js';
import type { TableFigure } from '../figures/figure.js';
import { poleFigures } from '../figures/traces.js';
import { vectorFigures } from '../figures/vectors.js';
import type { Inputs } from '../inputs.js';
import { defineKind, type Limits, type Outcome } from '../kind.js';
import { arrayOf } from '../outcome.js';
import { DIAGONAL_TOLERANCE, diagonalSchema, type DiagonalExperiment } from './schema.js';

const RANKED = 10;

function ranking(diagonal: Vector, nodes: Nodes): TableFigure {
  let best: { row: number; size: number }[] = [];
  for (let row = 0; row < diagonal.length; row++) {
    const size = diagonal.at(row).abs();
    if (best.length === RANKED && size <= best[RANKED - 1].size) continue;
    best = [...best, { row, size }].sort((a, b) => b.size - a.size).slice(0, RANKED);
  }
  const rows = best.map(({ row }) => [nodes.labelOf(row), formatComplex(diagonal.at(row), 8)]);
  return { type: 'table', title: 'Largest entries', columns: ['Row', 'Entry'], rows };
}

function start(experiment: DiagonalExperiment, inputs: Inputs, { memory }: Limits): Task<Outcome> {
  const { functions, labels, warnings } = buildFunctions(experiment);
  const { matrix, grid: ownGrid } = inputs.matrix('matrix', experiment.matrix);
  checkSquare(matrix, 'matrix');
  const { rows } = matrix;
  const grid = gridFor(rows, experiment.grid, ownGrid);
  const nodes = new Nodes(
    matrix,
    new Uint32Array(rows).map((_, row) => row),
  );
  const settings = samplingSettings(experiment, DIAGONAL_TOLERANCE, {
    memory,
    gridSize: grid?.size,
  });
  checkBudget(
    experiment.method,
    32 * rows * functions.length,
    memory,
    'or ask for fewer parameter values',
  );

  function* compute(): Task<Outcome> {
    const enclosure = enclose(matrix);
    const results: Diagonal[] = [];
    for (const f of functions) {
      const found = yield* computeDiagonal(
        { ...settings, matrix, enclosure, f },
        experiment.method,
      );
      if (!Number.isFinite(found.value.norm())) throw f.resultOverflow();
      results.push(found);
    }
    const vectors = results.map(({ value }, j) => ({ label: labels?.[j] ?? '', vector: value }));
    return {
      ...judgeEstimates(
        results.map((found) => ({ ...found, size: found.value.norm() })),
        settings,
        warnings,
      ),
      arrays: {
        diagonal: arrayOf(
          Vector.join(results.map(({ value }) => value)),
          labels ? [labels.length, rows] : [rows],
        ),
        ...(matrix.labels && nodes.arrays()),
      },
      figures: () => [
        ...vectorFigures('diagonal', vectors, grid),
        ...(grid || rows <= 2 * RANKED ? [] : [ranking(results[0].value, nodes)]),
        ...poleFigures(results[0].poles),
      ],
    };
  }
  return compute();
}

export const diagonal = defineKind({
  name: 'diagonal',
  title: 'Diagonal of f(A)',
  description: 'Variances, Green’s functions and centralities, by selected inversion.',
  schema: diagonalSchema,
  check(experiment) {
    checkFunction(experiment);
    checkMethodOptions(diagonalSchema.shape, experiment);
    checkAccuracy(experiment);
  },
  start,
});
