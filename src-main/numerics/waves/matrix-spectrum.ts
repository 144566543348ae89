/** What the design of a layer needs to know of a Hermitian operator along its edge. */
import { Complex } from '../complex.js';
import { checkBudget } from '../krylov/problem.js';
import { hermitianEigenvalues } from '../linalg/decompositions.js';
import { checkSquare } from '../linalg/shapes.js';
import type { SparseMatrix } from '../linalg/sparse.js';
import { Vector } from '../linalg/vector.js';
import { Pencil } from '../solvers/pencil.js';
import { solveOne } from '../solvers/solver.js';
import { encloseHermitian, type Interval } from '../spectral/enclosure.js';
import { distanceToSpectrum } from '../spectral/nearest.js';
import type { Progress, Task } from '../task.js';
import { CUT_OFF, cutOff, intervalsAround } from './zolotarev-layer.js';

/** Up to this order all eigenvalues are computed. */
const DENSE_ORDER = 2000;
/** The estimated distance from 0 errs upward. Halving it costs a layer next to nothing. */
const GAP_SHARE = 0.5;

export interface KnownSpectrum {
  readonly intervals: readonly Interval[];
  readonly eigenvalues?: Float64Array;
}

export function* spectrumOfMatrix(
  matrix: SparseMatrix,
  memory: number,
  report: Progress,
): Task<KnownSpectrum> {
  checkSquare(matrix, 'matrix');
  const [low, high] = encloseHermitian(matrix, 'matrix').real;
  yield report;
  if (matrix.rows <= DENSE_ORDER) {
    const eigenvalues = hermitianEigenvalues(matrix.toDense());
    return { intervals: intervalsAround(eigenvalues), eigenvalues };
  }
  const pencil = new Pencil(matrix, { isHermitian: true, memory, factorizations: 1 });
  try {
    checkBudget(report.method, pencil.forecast().peakBytes, memory, 'or give the intervals');
    const solver = pencil.solver(Complex.ZERO);
    if (!solver) throw cutOff();
    const start = Vector.random(matrix.rows, 1, -0.5).widened(matrix.complex);
    const gap = GAP_SHARE * (yield* distanceToSpectrum(start, (v) => solveOne(solver, v), report));
    if (gap <= CUT_OFF * Math.max(-low, high)) throw cutOff();
    const negatives = solver.negatives();
    const below: Interval[] = low < -gap && negatives !== 0 ? [[low, -gap]] : [];
    const above: Interval[] = high > gap && negatives !== matrix.rows ? [[gap, high]] : [];
    return { intervals: [...below, ...above] };
  } finally {
    pencil.free();
  }
}
