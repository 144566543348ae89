import { InputError } from '../../numerics/errors.js';
import { identityMatrix } from '../../numerics/linalg/generators.js';
import { checkLength } from '../../numerics/linalg/shapes.js';
import type { SparseMatrix } from '../../numerics/linalg/sparse.js';
import { Vector } from '../../numerics/linalg/vector.js';
import { TEST_PROBLEMS, withNoise } from '../../numerics/regularization/problems.js';
import { regularize as regularized } from '../../numerics/regularization/regularize.js';
import { smallest } from '../../numerics/rounding.js';
import type { Task } from '../../numerics/task.js';
import { checkMethodOptions, checkVectorFormula } from '../fields/checks.js';
import { gridFor } from '../fields/grid.js';
import type { Inputs } from '../inputs.js';
import { defineKind, type Limits, type Outcome } from '../kind.js';
import { arrayOf } from '../outcome.js';
import { regularizeFigures } from './figures.js';
import { regularizeSchema, type RegularizeExperiment } from './schema.js';

function check(experiment: RegularizeExperiment): void {
  const { matrix, vector, solution, noise, noiseSeed, grid } = experiment;
  checkVectorFormula('vector', vector, matrix, grid);
  checkVectorFormula('solution', solution, matrix, grid);
  checkMethodOptions(regularizeSchema.shape, experiment);
  if (!vector && !solution && !('generator' in matrix && matrix.generator in TEST_PROBLEMS))
    throw new InputError(
      'experiment/invalid-field',
      'This field is missing. Give the right side, or a true "solution" from which to compute it.',
      ['vector'],
    );
  if (noiseSeed !== undefined && noise === 0)
    throw new InputError(
      'experiment/unused-field',
      'There is no noise to add. Give its level as "noise", or remove the seed.',
      ['noiseSeed'],
    );
}

function penaltyOf(
  { penalty }: RegularizeExperiment,
  inputs: Inputs,
  order: number,
): SparseMatrix | undefined {
  if (penalty === 'identity') return inputs.hold(identityMatrix(order));
  return penalty && inputs.matrix('penalty', penalty, 'any').matrix;
}

function start(
  experiment: RegularizeExperiment,
  inputs: Inputs,
  { memory }: Limits,
): Task<Outcome> {
  const { vector, solution, noise, noiseSeed } = experiment;
  const loaded = inputs.matrix('matrix', experiment.matrix, 'any');
  const { matrix } = loaded;
  const grid = gridFor(matrix.columns, experiment.grid, loaded.grid);
  const ownTruth = vector ? undefined : loaded.solution;
  const truth = solution ? inputs.vector('solution', solution, matrix.columns, grid) : ownTruth;
  if (truth) checkLength(truth, matrix.columns, 'solution');
  const given = vector && inputs.vector('vector', vector, matrix.rows, grid);
  const exact =
    given ??
    (solution ? undefined : loaded.rightSide) ??
    matrix.apply(truth ?? Vector.zeros(matrix.columns));
  const b = noiseSeed === undefined ? exact : withNoise(exact, noise, noiseSeed);
  const penalty = penaltyOf(experiment, inputs, matrix.columns);

  function* compute(): Task<Outcome> {
    const run = yield* regularized(matrix, b, { ...experiment, penalty, memory });
    const { steps, index, miss } = run;
    const { x, lambda, residual } = steps[index];
    const errors = truth && steps.map((step) => step.x.minus(truth).norm() / (truth.norm() || 1));
    const list = (numbers: readonly number[]): Outcome['arrays'][string] =>
      arrayOf(new Vector(Float64Array.from(numbers)));
    return {
      status: miss === undefined ? 'ok' : 'not-converged',
      method: run.method,
      reason: run.why,
      stop: run.stop,
      error: null,
      values: {
        iterate: index + 1,
        lambda,
        residual,
        ...(errors && { trueError: errors[index], leastTrueError: smallest(errors) }),
      },
      work: run.work,
      warnings: [...(miss === undefined ? [] : [miss]), ...run.warnings],
      arrays: {
        x: arrayOf(x.narrowed()),
        iterates: arrayOf(Vector.join(steps.map((step) => step.x)).narrowed(), [
          steps.length,
          x.length,
        ]),
        residuals: list(steps.map((step) => step.residual)),
        ...(errors && { trueErrors: list(errors) }),
      },
      figures: () =>
        regularizeFigures(run, { truth, errors, noise, grid, surface: loaded.surface }),
    };
  }
  return compute();
}

export const regularize = defineKind({
  name: 'regularize',
  title: 'Ill-conditioned system',
  description:
    'A usable solution of Ax = b where a direct solve gives rubbish, also from noisy data.',
  schema: regularizeSchema,
  check,
  start,
});
