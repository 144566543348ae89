/** A quick look at the spectrum of a square matrix, from one Krylov space. */
import { Complex } from '../complex.js';
import { ArnoldiProcess } from '../krylov/arnoldi-process.js';
import { LanczosProcess } from '../krylov/lanczos-process.js';
import {
  eigen,
  hermitianEigen,
  tridiagonalEigenEnds,
  type EigenEnds,
} from '../linalg/decompositions.js';
import type { SparseMatrix } from '../linalg/sparse.js';
import { Vector } from '../linalg/vector.js';
import { complete } from '../task.js';

const LANCZOS_STEPS = 150;
const ARNOLDI_STEPS = 80;
const ARNOLDI_BYTES = 1e9;
const DIRECTIONS = 72;

function startFor(matrix: SparseMatrix): Vector {
  return Vector.random(matrix.rows, 1, -0.5).widened(matrix.complex);
}

/** The squares of `first` estimate the share of the eigenvalues near each Ritz value. */
export function surveyHermitian(matrix: SparseMatrix, norm: number): EigenEnds {
  const process = new LanczosProcess(matrix, startFor(matrix), norm);
  try {
    complete(process.growTo(LANCZOS_STEPS, { method: 'lanczos' }));
    return tridiagonalEigenEnds(process.alphas, process.betas.slice(0, -1));
  } finally {
    process.free();
  }
}

/** The boundary is that of the projection's field of values, which lies within the matrix's own. */
export function surveyGeneral(matrix: SparseMatrix): {
  ritzValues: Complex[];
  boundary: Complex[];
} {
  const process = new ArnoldiProcess(matrix, matrix.complex);
  try {
    const steps = Math.min(ARNOLDI_STEPS, ARNOLDI_BYTES / (16 * matrix.rows));
    process.start(startFor(matrix));
    do process.expand();
    while (process.size < steps && !process.isInvariant());
    const h = process.hessenberg();
    const boundary = Array.from({ length: DIRECTIONS + 1 }, (_, k) => {
      const turned = h.times(Complex.polar(1, (2 * Math.PI * k) / DIRECTIONS));
      const extreme = hermitianEigen(turned.plus(turned.adjoint())).vectors.column(0);
      return extreme.dot(h.apply(extreme));
    });
    return { ritzValues: eigen(h).values, boundary };
  } finally {
    process.free();
  }
}
