/** f(M⁻¹A)b. The fused polynomial kernels take one matrix, so they serve only a diagonal M. */
import { InputError, isRefusal } from '../errors.js';
import { formatCount } from '../format.js';
import { diagonalMatrix } from '../linalg/generators.js';
import { Owner } from '../linalg/owner.js';
import { formatShape } from '../linalg/shapes.js';
import type { SparseMatrix } from '../linalg/sparse.js';
import { Vector } from '../linalg/vector.js';
import { operatorFor, rational, rationalOn, suitsRational } from '../rational-krylov/action.js';
import { largest, smallest } from '../rounding.js';
import { INFINITY } from '../solvers/pencil.js';
import { enclose } from '../spectral/enclosure.js';
import type { Task } from '../task.js';
import { misfit, requireHermitian, type Action, type Problem } from './problem.js';

/** A polynomial space needs more room than a rational one. */
const POLYNOMIAL_DIMENSION = 400;

export function checkMass(matrix: SparseMatrix, mass: SparseMatrix): void {
  if (mass.rows === matrix.rows && mass.columns === matrix.rows) return;
  throw new InputError(
    'mass/wrong-size',
    `The mass matrix is ${formatShape(mass)}, but the matrix has order ${formatCount(matrix.rows)}. Give one of the same size.`,
    ['mass'],
  );
}

/** f(M⁻¹A)b = S·f(S·A·S)·S⁻¹b with S = M^(−1/2), which keeps a Hermitian matrix Hermitian. */
function* scaled(
  problem: Problem,
  masses: Float64Array,
  run: (plain: Problem) => Task<Action>,
): Task<Action> {
  const owner = new Owner();
  try {
    const [shrink, stretch] = [-0.5, 0.5].map((power) =>
      owner.hold(diagonalMatrix(new Vector(masses.map((mass) => mass ** power)))),
    );
    const matrix = owner.hold(owner.hold(shrink.times(problem.matrix)).times(shrink));
    const [lightest, heaviest] = [smallest(masses), largest(masses)].map(Math.sqrt);
    const action = yield* run({
      ...problem,
      mass: undefined,
      matrix,
      enclosure: enclose(matrix),
      vector: stretch.apply(problem.vector),
      tolerance: (problem.tolerance * lightest) / heaviest,
      absoluteTolerance: problem.absoluteTolerance * lightest,
    });
    const values = action.values.map((value) => shrink.apply(value));
    return { ...action, values, errors: action.errors.map((error) => error / lightest) };
  } finally {
    owner.free();
  }
}

function polynomial(problem: Problem): Problem {
  return {
    ...problem,
    poles: [INFINITY],
    maxDimension: problem.maxDimension ?? POLYNOMIAL_DIMENSION,
  };
}

function* chosen(problem: Problem): Task<Action> {
  const operator = operatorFor(problem, 'rational');
  try {
    const isSuited = suitsRational(problem, operator.range);
    try {
      const reason =
        'Chose rational: with a mass matrix every product needs a solve, and poles make better use of one.';
      if (isSuited) return { ...(yield* rationalOn(problem, 'rational', operator)), reason };
    } catch (error) {
      if (!isRefusal(error, 'method/does-not-fit')) throw error;
    }
    const method = operator.hermitian ? 'lanczos' : 'arnoldi';
    const reason = `Chose ${method}: no poles suit this function on this spectrum.`;
    return { ...(yield* rationalOn(polynomial(problem), method, operator)), reason };
  } finally {
    operator.free();
  }
}

/** `run` is the named method, which is not a rational one, for a problem without a mass matrix. */
export function withMass(
  problem: Problem,
  mass: SparseMatrix,
  method: string,
  run: (plain: Problem) => Task<Action>,
): Task<Action> {
  const { isDiagonal, real } = enclose(mass);
  if (isDiagonal && !mass.complex && real[0] > 0) return scaled(problem, mass.diagonal().data, run);
  if (method === 'auto') return chosen(problem);
  if (method === 'lanczos') requireHermitian(problem, method);
  if (['lanczos', 'arnoldi'].includes(method) && problem.step === undefined)
    return rational(polynomial(problem), method);
  throw misfit(method, 'it takes only a diagonal, positive mass matrix', 'Use auto.');
}
