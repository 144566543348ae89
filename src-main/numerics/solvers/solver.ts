import { DenseMatrix } from '../linalg/dense.js';
import type { SolverHandle } from '../linalg/native.js';
import { byParts, Vector } from '../linalg/vector.js';

/** Applies the inverse of a matrix. Its owner calls `free`. */
export interface Solver {
  /** The entries are not finite if the matrix turns out to be singular. */
  solve(right: DenseMatrix): DenseMatrix;
  /** The number of negative eigenvalues, if the matrix is Hermitian and the factor shows it. */
  negatives(): number | undefined;
  free(): void;
}

export function solveOne(solver: Pick<Solver, 'solve'>, right: Vector): Vector {
  return solver.solve(new DenseMatrix(right.length, right)).entries;
}

/** The two triangular solves of a real or complex factor, on columns of either sort. */
export function substitute(handle: SolverHandle, complex: boolean, right: Vector): Vector {
  const solveLike = (like: Vector): Vector => {
    const solution = Vector.zeros(like.length, like.complex);
    handle.solve(like.data, solution.data);
    return solution;
  };
  return complex ? solveLike(right.toComplex()) : byParts(right, solveLike);
}
