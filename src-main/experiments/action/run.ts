import { computeAction, computeOperatorAction } from '../../numerics/krylov/action.js';
import type { Action, Settings } from '../../numerics/krylov/problem.js';
import { Operator } from '../../numerics/linalg/operator.js';
import { Vector } from '../../numerics/linalg/vector.js';
import { frameOf } from '../../numerics/rational-krylov/functions.js';
import type { Task } from '../../numerics/task.js';
import { buildFunctions } from '../fields/function.js';
import { goalOf } from '../fields/accuracy.js';
import { gridFor } from '../fields/grid.js';
import { regionOf } from '../fields/region.js';
import { faberFigures } from '../figures/faber.js';
import type { Figure } from '../figures/figure.js';
import { nodalFigure, spaceFigures } from '../figures/poles.js';
import type { Inputs } from '../inputs.js';
import type { Limits, Outcome } from '../kind.js';
import { arrayOf, evidenceOf, spaceArrays } from '../outcome.js';
import { actionFigures } from './figures.js';
import type { ActionExperiment } from './schema.js';

export function startAction(
  experiment: ActionExperiment,
  inputs: Inputs,
  { memory }: Limits,
): Task<Outcome> {
  const { functions, labels, warnings } = buildFunctions(experiment);
  const { matrix, grid: ownGrid } = inputs.matrixOrOperator('matrix', experiment.matrix);
  const grid = gridFor(matrix.rows, experiment.grid, ownGrid);
  const vector = inputs.vector('vector', experiment.vector, matrix.rows, grid);
  const mass = experiment.mass && inputs.matrix('mass', experiment.mass).matrix;
  const listed = experiment.poleFile && inputs.vector('poleFile', experiment.poleFile, 0).toArray();
  const { tolerance, goal } = goalOf(experiment);

  const nodal = ({ space }: Action): Figure[] =>
    space && experiment.poles === 'adaptive' && !experiment.candidates
      ? [nodalFigure(space, frameOf(functions, [0, space.ritzValues[0].re], experiment.cut).origin)]
      : [];

  function* compute(): Task<Outcome> {
    const settings: Settings = {
      ...experiment,
      mass,
      region: experiment.region && regionOf(experiment.region),
      poles: experiment.poles === 'auto' ? undefined : (experiment.poles ?? listed),
      tolerance,
      memory,
    };
    const action = yield* matrix instanceof Operator
      ? computeOperatorAction(matrix, vector, functions, experiment.method, settings)
      : computeAction(matrix, vector, functions, experiment.method, settings);
    return {
      ...evidenceOf(action, goal, warnings),
      arrays: {
        y: arrayOf(
          Vector.join(action.values),
          labels ? [labels.length, matrix.rows] : [matrix.rows],
        ),
        ...spaceArrays(action.space),
      },
      figures: () => [
        ...actionFigures(action, labels, grid),
        ...spaceFigures(action.space),
        ...nodal(action),
        ...faberFigures(action.faber),
      ],
    };
  }
  return compute();
}
