/** Lawson's reweighting (Nakatsukasa and Trefethen, "An algorithm for real and complex rational minimax approximation", 2020). */
import { leastDirection, qrTriangle } from '../linalg/decompositions.js';
import { DenseMatrix } from '../linalg/dense.js';
import { maximumNorm, moduli, product } from '../linalg/entrywise.js';
import { Vector } from '../linalg/vector.js';
import { largest } from '../rounding.js';
import type { Progress, Task } from '../task.js';
import { Barycentric } from './barycentric.js';

/** A sample whose error happens to vanish keeps this share of the largest weight. */
const LEAST_WEIGHT = 1e-12;

/** Moves a fit towards the least largest error at the samples, and returns the best one seen. */
export function* lawson(
  start: Barycentric,
  points: Vector,
  values: Vector,
  steps: number,
  report: Progress,
): Task<Barycentric> {
  const { support, weights } = start;
  const count = support.length;
  // In the cardinal functions of the start, the linearised error is close to the true one.
  const cardinals = support.map((_, j) =>
    new Barycentric(support, Vector.unit(count, j).toArray(), weights).valuesAt(points),
  );
  const columns = [...cardinals, ...cardinals.map((column) => product(column, values))];
  let best = { fit: start, error: maximumNorm(start.valuesAt(points).minus(values)) };
  let emphasis = new Float64Array(points.length).fill(1);
  for (let step = 0; step < steps && best.error > 0 && best.error < Infinity; step++) {
    yield report;
    const roots = new Vector(emphasis.map(Math.sqrt));
    const weighted = DenseMatrix.fromColumns(columns.map((column) => product(column, roots)));
    const solution = leastDirection(qrTriangle(weighted)).toArray();
    const [tops, bottoms] = [solution.slice(0, count), solution.slice(count)];
    const fit = new Barycentric(
      support,
      tops.map((top, j) => top.div(bottoms[j]).neg()),
      weights.map((weight, j) => weight.mul(bottoms[j])),
    );
    const errors = moduli(fit.valuesAt(points).minus(values));
    const error = largest(errors);
    if (error === Infinity) break;
    if (error < best.error) best = { fit, error };
    const grown = emphasis.map((weight, i) => weight * errors[i]);
    const top = largest(grown);
    emphasis = grown.map((weight) => Math.max(LEAST_WEIGHT, weight / top));
  }
  return best.fit;
}
