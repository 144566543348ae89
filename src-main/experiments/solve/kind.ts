import { formatCount, formatNumber } from '../../numerics/format.js';
import { solveSystem, type SolvedSystem } from '../../numerics/solvers/system.js';
import type { Task } from '../../numerics/task.js';
import { checkAccuracy, goalOf } from '../fields/accuracy.js';
import { checkMethodOptions, checkVectorFormula } from '../fields/checks.js';
import { gridFor } from '../fields/grid.js';
import { checkRegion, regionOf } from '../fields/region.js';
import { vectorFigures } from '../figures/vectors.js';
import type { Inputs } from '../inputs.js';
import { defineKind, type Limits, type Outcome } from '../kind.js';
import { arrayOf } from '../outcome.js';
import { hybridFigures } from './figures.js';
import { solveSchema, type SolveExperiment } from './schema.js';

function explainMiss(
  { method, stop, residual, products }: SolvedSystem,
  tolerance: number,
): string {
  const missed = `The residual is ${formatNumber(residual, 2)}, above the tolerance ${formatNumber(tolerance)}`;
  if (stop === 'step-limit')
    return `${missed}, after ${formatCount(products)} products. Raise "maxProducts", or use the method direct.`;
  if (method === 'faber' && stop !== 'rounding-floor')
    return `${missed}: the Faber iteration ${stop === 'breakdown' ? 'diverges' : 'has stagnated'}, since the region misses eigenvalues or closes round 0. Keep the "safeguard" on, raise "arnoldiSteps", or use gmres or direct.`;
  if (stop === 'stagnated')
    return `${missed}: GMRES has stagnated. Raise "restart", try another preconditioner, or use the method direct.`;
  return `${missed}: rounding allows no less, since the matrix is ill-conditioned or singular. Loosen the tolerance, or use the kind "regularize".`;
}

function start(experiment: SolveExperiment, inputs: Inputs, { memory }: Limits): Task<Outcome> {
  const { matrix, grid: ownGrid } = inputs.matrixOrOperator('matrix', experiment.matrix);
  const grid = gridFor(matrix.rows, experiment.grid, ownGrid);
  const vector = inputs.vector('vector', experiment.vector, matrix.rows, grid);
  const { tolerance } = goalOf(experiment);

  function* compute(): Task<Outcome> {
    const region = experiment.region && regionOf(experiment.region);
    const solved = yield* solveSystem(matrix, vector, { ...experiment, region, tolerance, memory });
    const { method, reason, stop, residual, products, solves, factorizations } = solved;
    const x = solved.x.narrowed();
    const isGood = residual <= tolerance;
    return {
      status: isGood ? 'ok' : 'not-converged',
      method,
      reason,
      stop,
      error: { size: residual, kind: 'estimate', of: 'residual' },
      values: solved.numbers,
      work: { products, solves, factorizations },
      warnings: [...(isGood ? [] : [explainMiss(solved, tolerance)]), ...solved.warnings],
      tolerance,
      arrays: { x: arrayOf(x) },
      figures: () => [
        ...hybridFigures(solved.trace, experiment.power),
        ...vectorFigures('x', [{ label: '', vector: x }], grid),
      ],
    };
  }
  return compute();
}

export const solve = defineKind({
  name: 'solve',
  title: 'Linear system',
  description: 'Ax = b, by a sparse factorization or iteratively.',
  schema: solveSchema,
  check(experiment) {
    checkVectorFormula('vector', experiment.vector, experiment.matrix, experiment.grid);
    checkMethodOptions(solveSchema.shape, experiment);
    checkAccuracy(experiment);
    checkRegion(experiment);
  },
  start,
});
