import { InputError } from '../../numerics/errors.js';
import { formatCount } from '../../numerics/format.js';
import { kroneckerFunction } from '../../numerics/kronecker/solve.js';
import { checkBudget } from '../../numerics/krylov/problem.js';
import { DenseMatrix } from '../../numerics/linalg/dense.js';
import { checkSquare, formatShape } from '../../numerics/linalg/shapes.js';
import { Vector } from '../../numerics/linalg/vector.js';
import type { Task } from '../../numerics/task.js';
import { checkAccuracy, goalOf } from '../fields/accuracy.js';
import { checkVectorFormula } from '../fields/checks.js';
import { buildFunctions, checkFunction, type FunctionSource } from '../fields/function.js';
import type { LoadedMatrix } from '../fields/generate.js';
import type { MatrixSource } from '../fields/matrix-schema.js';
import type { Inputs } from '../inputs.js';
import { defineKind, type Limits, type Outcome } from '../kind.js';
import { arrayOf, evidenceOf, spaceArrays } from '../outcome.js';
import { lowRankDistance } from './distance.js';
import { kroneckerFigures } from './figures.js';
import {
  KRONECKER_TOLERANCE,
  kroneckerSchema,
  type FactorSource,
  type KroneckerExperiment,
} from './schema.js';

function formulaOf({ function: formula = '1/z', parameters }: KroneckerExperiment): FunctionSource {
  return { function: formula, parameters };
}

function isMatrix(source: FactorSource): source is MatrixSource {
  return (
    typeof source === 'object' &&
    ['stored', 'file', 'rows', 'generator'].some((key) => key in source)
  );
}

function check(experiment: KroneckerExperiment): void {
  const { equation, left, right, leftFactor, rightFactor } = experiment;
  if ((equation === undefined) === (experiment.function === undefined)) {
    const problem = equation
      ? 'An equation fixes the function as 1/z. Remove one of the two.'
      : 'This field is missing. Give a formula in z, or choose an "equation".';
    throw new InputError('experiment/invalid-field', problem, ['function']);
  }
  if (equation === 'lyapunov' && right)
    throw new InputError(
      'experiment/unused-field',
      'A Lyapunov equation has one matrix. Remove this one, or choose sylvester.',
      ['right'],
    );
  checkFunction(formulaOf(experiment));
  if (!isMatrix(leftFactor)) checkVectorFormula('leftFactor', leftFactor, left);
  if (rightFactor && !isMatrix(rightFactor))
    checkVectorFormula('rightFactor', rightFactor, right ?? left);
  checkAccuracy(experiment);
}

function loadFactor(
  inputs: Inputs,
  field: string,
  source: FactorSource,
  { matrix, grid }: LoadedMatrix,
  memory: number,
): DenseMatrix {
  if (!isMatrix(source)) {
    const vector = inputs.vector(field, source, matrix.rows, grid);
    return new DenseMatrix(vector.length, vector);
  }
  const factor = inputs.matrix(field, source, 'any').matrix;
  checkBudget(
    'kronecker',
    64 * factor.rows * factor.columns,
    memory,
    `or give a "${field}" with fewer columns`,
  );
  const dense = factor.toDense();
  return dense.rows === 1 && matrix.rows > 1 ? dense.transposed() : dense;
}

function checkFactors(factors: readonly DenseMatrix[], orders: readonly number[]): void {
  ['leftFactor', 'rightFactor'].forEach((field, side) => {
    const wanted = { rows: orders[side], columns: factors[0].columns };
    const { rows, columns, entries } = factors[side];
    if (rows !== wanted.rows || columns !== wanted.columns) {
      throw new InputError(
        'kronecker/factor-size',
        `The factor is ${formatShape(factors[side])}, but its matrix has order ${formatCount(wanted.rows)}, and both factors need the same number of columns. Give one that is ${formatShape(wanted)}.`,
        [field],
      );
    }
    if (!Number.isFinite(entries.norm() * factors[0].entries.norm()))
      throw new InputError('vector/overflow', 'The norm of F overflows. Scale the factors down.', [
        field,
      ]);
  });
}

function start(experiment: KroneckerExperiment, inputs: Inputs, { memory }: Limits): Task<Outcome> {
  const { functions, labels, warnings } = buildFunctions(formulaOf(experiment));
  const left = inputs.matrix('left', experiment.left);
  // Loading it again records where it came from. The factorizations are still shared.
  const given = experiment.right && inputs.matrix('right', experiment.right);
  const right =
    given && JSON.stringify(experiment.right) !== JSON.stringify(experiment.left) ? given : left;
  checkSquare(left.matrix, 'left');
  checkSquare(right.matrix, 'right');
  const leftBlock = loadFactor(inputs, 'leftFactor', experiment.leftFactor, left, memory);
  const rightFactor =
    experiment.rightFactor &&
    loadFactor(inputs, 'rightFactor', experiment.rightFactor, right, memory);
  const rightBlock = rightFactor?.conjugate() ?? leftBlock;
  checkFactors([leftBlock, rightBlock], [left.matrix.rows, right.matrix.rows]);
  const { tolerance, goal } = goalOf(experiment, KRONECKER_TOLERANCE);
  const method = experiment.method === 'auto' ? 'nested' : experiment.method;
  const operands = { left: left.matrix, right: right.matrix, leftBlock, rightBlock };

  function* compute(): Task<Outcome> {
    const lowRank = yield* kroneckerFunction({
      ...experiment,
      ...operands,
      functions,
      method,
      tolerance,
      memory,
    });
    const { factors, values } = lowRank;
    const evidence = evidenceOf(lowRank, goal, warnings);
    const [rank, axis] = [values[0].length, labels ? [labels.length] : []];
    const [rows, columns] = [left.matrix.rows, right.matrix.rows];
    return {
      ...evidence,
      reason:
        evidence.reason ??
        (method === experiment.method
          ? undefined
          : 'Chose nested: these poles need no count in advance.'),
      values: {
        rank,
        shareOfFullStorage: Number(((rank * (rows + columns)) / (rows * columns)).toPrecision(3)),
        ...evidence.values,
      },
      arrays: {
        U: arrayOf(
          Vector.join(factors.map((factor) => factor.left.transposed().entries)).narrowed(),
          [...axis, rows, rank],
        ),
        V: arrayOf(
          Vector.join(factors.map((factor) => factor.right.adjoint().entries)).narrowed(),
          [...axis, columns, rank],
        ),
        singularValues: arrayOf(Vector.join(values), [...axis, rank]),
        ...spaceArrays(lowRank.space),
      },
      figures: () => kroneckerFigures(lowRank, labels),
    };
  }
  return compute();
}

export const kronecker = defineKind({
  name: 'kronecker',
  title: 'Kronecker sum',
  description: 'Sylvester and Lyapunov equations, and other functions of X ↦ AX + XC, in low rank.',
  schema: kroneckerSchema,
  check,
  start,
  distance: lowRankDistance,
});
