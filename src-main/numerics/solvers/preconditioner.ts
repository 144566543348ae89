import { Complex } from '../complex.js';
import { diagonalMatrix, identityMatrix } from '../linalg/generators.js';
import { native } from '../linalg/native.js';
import type { SparseMatrix } from '../linalg/sparse.js';
import { Vector } from '../linalg/vector.js';
import { substitute } from './solver.js';

export type PreconditionerName = 'ilu' | 'jacobi' | 'none';

/** A cheap stand-in for the inverse of a matrix. Its owner calls `free`. */
export interface Preconditioner {
  apply(vector: Vector): Vector;
  free(): void;
}

export const NO_PRECONDITIONER: Preconditioner = {
  apply: (vector) => vector,
  free: () => undefined,
};

export function preconditioner(matrix: SparseMatrix, name: PreconditionerName): Preconditioner {
  if (name === 'none') return NO_PRECONDITIONER;
  if (name === 'jacobi') {
    const diagonal = matrix.diagonal();
    const reciprocal = (i: number): Complex =>
      diagonal.at(i).isZero ? Complex.ONE : diagonal.at(i).inverse();
    return diagonalMatrix(Vector.build(matrix.rows, reciprocal));
  }
  const identity = identityMatrix(matrix.rows);
  const withDiagonal = matrix.plus(identity, Complex.ZERO);
  try {
    const handle = native.incompleteLu(withDiagonal.handle);
    return {
      apply: (vector) => substitute(handle, matrix.complex, vector),
      free: () => {
        handle.free();
      },
    };
  } finally {
    identity.free();
    withDiagonal.free();
  }
}
