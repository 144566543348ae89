/** Rational functions of a sparse matrix: applying them, and fitting r(A)b to Fb. */
import { DenseMatrix } from '../linalg/dense.js';
import type { SparseMatrix } from '../linalg/sparse.js';
import { Vector } from '../linalg/vector.js';
import { blockArgument } from '../rational-krylov/decomposition.js';
import { MatrixOperator } from '../rational-krylov/operator.js';
import { enclose } from '../spectral/enclosure.js';
import type { Task } from '../task.js';
import type { RationalFunction } from './function.js';
import { checkType, type FitSettings } from './methods.js';
import { fitFamily, type Family } from './rkfit-degrees.js';
import { infinitePoles } from './rkfit.js';

/** A guess at how many are made, which decides how much an ordering may cost. */
const FACTORIZATIONS = 20;

/** Its owner frees it. */
export function operatorOf(matrix: SparseMatrix, memory: number): MatrixOperator {
  return new MatrixOperator(matrix, enclose(matrix), { memory, factorizations: FACTORIZATIONS });
}

/** r(A)·block for each function of a family, from one set of solves. */
export function* applyFamily(
  functions: readonly RationalFunction[],
  operator: MatrixOperator,
  block: Vector,
  method: string,
): Task<Vector[]> {
  const [argument, report] = [blockArgument(operator), { method, products: 0 }];
  if (functions.length === 1) return [yield* functions[0].apply(argument, block, report)];
  const expansions = functions.map((fit) => fit.expansion());
  const vectors = yield* expansions[0].basis.apply(argument, block, report);
  return expansions.map(({ coefficients }) => vectors.apply(coefficients));
}

export interface MatrixFit {
  readonly family: Family;
  readonly results: readonly Vector[];
  readonly isReal: boolean;
  /** Of the results, relative to the norm of all the products with the block. */
  readonly error: number;
}

/** The columns of the block follow each other in one vector. */
export function* fitMatrices(
  operator: MatrixOperator,
  matrices: readonly SparseMatrix[],
  block: Vector,
  settings: FitSettings,
): Task<MatrixFit> {
  checkType(settings.type, operator.order);
  const targets = matrices.map((matrix) => ({
    apply: (vector: Vector): Vector =>
      matrix.multiply(new DenseMatrix(operator.order, vector)).entries,
  }));
  const reach = operator.scale || 1;
  const hasRealData = ![operator, block, ...matrices].some(({ complex }) => complex);
  const real = settings.real ?? hasRealData;
  const { stable, startPoles } = settings;
  const given = typeof startPoles === 'object' ? startPoles : [];
  const family = yield* fitFamily(
    {
      argument: blockArgument(operator),
      start: block,
      targets,
      unit: reach / 2,
      reach,
      real,
      stable,
    },
    { ...settings, startPoles: (count) => [...given, ...infinitePoles(count)].slice(0, count) },
    // Evaluating the functions anew adds a little rounding to the misfit.
    ({ misfit }) => 2 * misfit,
  );
  const isReal = real && hasRealData;
  const found = yield* applyFamily(family.best.functions, operator, block, 'rkfit');
  const results = found.map((y) => (isReal ? y.realPart() : y));
  const wanted = Vector.join(targets.map(({ apply }) => apply(block)));
  return {
    family,
    results,
    isReal,
    error: Vector.join(results).minus(wanted).norm() / (wanted.norm() || 1),
  };
}
