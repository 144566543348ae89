import { InputError } from '../../numerics/errors.js';
import { formatCount } from '../../numerics/format.js';
import { computeAction } from '../../numerics/krylov/action.js';
import type { SparseMatrix } from '../../numerics/linalg/sparse.js';
import { Vector } from '../../numerics/linalg/vector.js';
import type { Task } from '../../numerics/task.js';
import { buildFunctions } from '../fields/function.js';
import type { Grid } from '../fields/grid.js';
import type { Inputs } from '../inputs.js';
import type { Limits, Outcome } from '../kind.js';
import { actionFigures } from './figures.js';
import { DEFAULT_TOLERANCE, type ActionExperiment } from './schema.js';

/** JSON has no infinity, so an error without any limit is reported as this. */
const UNBOUNDED = 1e300;

function givenGrid(size: readonly number[], matrix: SparseMatrix, known?: Grid): Grid {
  const points = size.reduce((product, count) => product * count);
  if (points === matrix.rows) return { size, boundary: known?.boundary ?? 'dirichlet' };
  throw new InputError(
    'grid/wrong-size',
    `The grid has ${formatCount(points)} points, but the matrix has order ${formatCount(matrix.rows)}. Correct the grid, or leave it out.`,
    ['grid'],
  );
}

export function startAction(
  experiment: ActionExperiment,
  inputs: Inputs,
  { memory }: Limits,
): Task<Outcome> {
  const { functions, labels, warnings } = buildFunctions(experiment);
  const { matrix, grid: ownGrid } = inputs.matrix('matrix', experiment.matrix);
  const grid = experiment.grid ? givenGrid(experiment.grid, matrix, ownGrid) : ownGrid;
  const vector = inputs.vector('vector', experiment.vector, matrix.rows, grid);
  const hasGoal =
    experiment.tolerance !== undefined ||
    experiment.absoluteTolerance > 0 ||
    experiment.degree === undefined;
  const tolerance = experiment.tolerance ?? DEFAULT_TOLERANCE;

  function* compute(): Task<Outcome> {
    const action = yield* computeAction(matrix, vector, functions, experiment.method, {
      ...experiment,
      tolerance,
      memory,
    });
    const miss = hasGoal ? action.miss : undefined;
    const y = Vector.join(action.values);
    const shape = labels ? [labels.length, matrix.rows] : [matrix.rows];
    return {
      status: miss === undefined ? 'ok' : 'not-converged',
      method: action.method,
      reason: action.reason,
      stop: action.stop,
      error: { size: Math.min(action.relativeError, UNBOUNDED), kind: action.errorKind },
      values: {},
      work: { products: action.products, solves: 0, factorizations: 0 },
      warnings: [...(miss === undefined ? [] : [miss]), ...action.warnings, ...warnings],
      arrays: { y: { type: y.complex ? 'complex128' : 'float64', shape, data: y.data } },
      tolerance: hasGoal ? tolerance : undefined,
      figures: () => actionFigures(action, labels, grid),
    };
  }
  return compute();
}
