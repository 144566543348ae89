import type { ScalarFunction } from '../formula/scalar-function.js';
import { LanczosProcess } from '../krylov/lanczos-process.js';
import { tridiagonalEigenEnds } from '../linalg/decompositions.js';
import type { SparseMatrix } from '../linalg/sparse.js';
import { Vector } from '../linalg/vector.js';
import { smallest } from '../rounding.js';
import type { Task } from '../task.js';
import type { Enclosure, Interval } from './enclosure.js';

const FIRST_CHECK = 30;
const MAX_STEPS = 4000;
/** An end is settled when its margin is this share of the room before f turns awkward. */
const SETTLED = 0.25;

/** How far beyond x, in the given direction, the functions stay regular and of like size. */
function room(
  functions: readonly ScalarFunction[],
  x: number,
  direction: number,
  width: number,
): number {
  const limits = functions.flatMap((f) => {
    const growth = f.form?.name === 'exponential' ? direction * f.form.rate.re : 0;
    const beyond = f.singularities.filter(({ at }) => (at.re - x) * direction >= 0);
    return [growth > 0 ? 8 / growth : Infinity, ...beyond.map(({ at }) => at.shift(-x).abs())];
  });
  return smallest([width / 4, ...limits]);
}

/**
 * An interval that very likely holds the spectrum of a Hermitian matrix: the extreme Ritz values
 * from a random start, each moved outward by its residual.
 */
export function* estimateInterval(
  matrix: SparseMatrix,
  enclosure: Enclosure,
  functions: readonly ScalarFunction[],
  onRitzInterval?: (interval: Interval, steps: number) => void,
): Task<{ interval: Interval; products: number }> {
  const start = Vector.random(matrix.rows, 1, -0.5).widened(matrix.complex);
  const process = new LanczosProcess(matrix, start, enclosure.norm);
  try {
    for (let target = FIRST_CHECK; ; target = Math.ceil(1.3 * target)) {
      yield* process.growTo(target, { method: 'chebyshev' });
      const { values, last } = tridiagonalEigenEnds(process.alphas, process.betas.slice(0, -1));
      const ends = [0, values.length - 1];
      const width = values[ends[1]] - values[0];
      onRitzInterval?.([values[0], values[ends[1]]], process.size);
      yield { method: 'chebyshev', products: process.size };
      const margins = ends.map((end) => process.residualNorm * Math.abs(last[end]));
      const rooms = ends.map((end, side) => room(functions, values[end], 2 * side - 1, width));
      const isSettled = margins.every((margin, side) => margin <= SETTLED * rooms[side]);
      if (isSettled || process.isInvariant || target >= MAX_STEPS) {
        const [below, above] = margins.map((margin, side) =>
          Math.max(margin, (SETTLED * rooms[side]) / 4),
        );
        const low = Math.max(enclosure.real[0], values[0] - below);
        const high = Math.min(enclosure.real[1], values[ends[1]] + above);
        return { interval: [low, high], products: process.size };
      }
    }
  } finally {
    process.free();
  }
}
