import { ArnoldiProcess } from '../krylov/arnoldi-process.js';
import { hermitianEigenvalues } from '../linalg/decompositions.js';
import type { Vector } from '../linalg/vector.js';
import type { Progress, Task } from '../task.js';

const STEPS = 24;

/**
 * The distance from a shift to the spectrum of a Hermitian matrix, given the inverse of the shifted
 * matrix. It errs a little upward, and is 0 if a solve is not finite.
 */
export function* distanceToSpectrum(
  start: Vector,
  solve: (vector: Vector) => Vector,
  report: Progress,
): Task<number> {
  const process = new ArnoldiProcess({ rows: start.length, apply: solve }, start.complex);
  try {
    process.start(start);
    do {
      yield report;
      process.expand();
      if (!Number.isFinite(process.lastColumn.norm())) return 0;
    } while (process.size < STEPS && !process.isInvariant());
    const values = hermitianEigenvalues(process.hessenberg());
    return 1 / Math.max(-values[0], values[values.length - 1]);
  } finally {
    process.free();
  }
}
