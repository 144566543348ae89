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
import { arrayOf, evidenceOf, spaceArrays } from '../outcome.js';
import { actionFigures } from './figures.js';
import { DEFAULT_TOLERANCE, type ActionExperiment } from './schema.js';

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
  const mass = experiment.mass && inputs.matrix('mass', experiment.mass).matrix;
  const hasGoal =
    experiment.tolerance !== undefined ||
    experiment.absoluteTolerance > 0 ||
    experiment.degree === undefined;
  const tolerance = experiment.tolerance ?? DEFAULT_TOLERANCE;

  function* compute(): Task<Outcome> {
    const action = yield* computeAction(matrix, vector, functions, experiment.method, {
      ...experiment,
      mass,
      poles: experiment.poles === 'auto' ? undefined : experiment.poles,
      tolerance,
      memory,
    });
    return {
      ...evidenceOf(action, hasGoal ? tolerance : undefined, warnings),
      arrays: {
        y: arrayOf(
          Vector.join(action.values),
          labels ? [labels.length, matrix.rows] : [matrix.rows],
        ),
        ...spaceArrays(action.space),
      },
      figures: () => actionFigures(action, labels, grid),
    };
  }
  return compute();
}
