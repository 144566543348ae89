/**
 * The parameter problem of the exterior Schwarz-Christoffel map ψ′ = c·Π(1 − η_k/w)^β_k, for a
 * polygon that turns by πβ_k at corner k. Gauss-Newton finds the gaps between the η_k on the circle.
 */
import { Complex } from '../complex.js';
import { leastSquares } from '../linalg/decompositions.js';
import { DenseMatrix } from '../linalg/dense.js';
import { Vector } from '../linalg/vector.js';
import { EPSILON, largest } from '../rounding.js';
import type { Task } from '../task.js';
import type { CornerRule } from './corner-rule.js';
import { preceding } from './outline.js';

const [MAX_STEPS, MAX_HALVINGS] = [80, 10];
/** No gap changes by more than exp(this) in a step. */
const LONGEST_STEP = 2;
/** Below this defect, a step that fails has met rounding errors. */
const NEAR_FLOOR = 1e-11;

export interface Prevertices {
  /** The first is 0. */
  readonly angles: readonly number[];
  readonly gaps: readonly number[];
  readonly capacity: number;
  /** The largest relative error of a side, or failure to close. */
  readonly defect: number;
}

interface Trial extends Prevertices {
  readonly residual: Vector;
  /** By the angles, with the logarithm of the capacity in place of the first. */
  readonly jacobian: DenseMatrix;
}

/** The angles from prevertex k to all others, each summed the short way round. */
function anglesFrom(gaps: readonly number[], k: number): Float64Array {
  const count = gaps.length;
  const angles = new Float64Array(count);
  for (let j = 1, sum = 0; j < count; j++)
    angles[(k + j) % count] = sum += gaps[(k + j - 1) % count];
  for (let j = count - 1, sum = 0; j > 0 && sum > -Math.PI; j--) {
    sum -= gaps[(k + j) % count];
    if (sum > -Math.PI) angles[(k + j) % count] = sum;
  }
  return angles;
}

/** The length of side k for c = 1, and the derivatives of its logarithm by the angles. */
function sideOf(
  rules: readonly CornerRule[],
  gaps: readonly number[],
  k: number,
): { length: number; slopes: Float64Array } {
  const [count, gap, next] = [gaps.length, gaps[k], (k + 1) % gaps.length];
  const [slopes, pulls] = [new Float64Array(count), new Float64Array(count)];
  let length = 0;
  for (const [corner, sign, behind] of [
    [k, 1, preceding(gaps, k)],
    [next, -1, gaps[next]],
  ]) {
    const angles = anglesFrom(gaps, corner);
    const { nodes, weights } = rules[corner].graded((2 * behind) / gap);
    nodes.forEach((x, node) => {
      let [logarithm, pull] = [0, 0];
      for (let j = 0; j < count; j++) {
        const tangent = Math.tan(((sign * x * gap) / 2 - angles[j]) / 2);
        logarithm += (rules[j].exponent * Math.log((4 * tangent ** 2) / (1 + tangent ** 2))) / 2;
        pull += pulls[j] = rules[j].exponent / (2 * tangent);
      }
      const term = (Math.exp(logarithm) * weights[node] * gap) / 2;
      const share = sign > 0 ? x / 2 : 1 - x / 2;
      for (let j = 0; j < count; j++) slopes[j] -= term * pulls[j];
      slopes[k] += term * (pull * (1 - share) - 1 / gap);
      slopes[next] += term * (pull * share + 1 / gap);
      length += term;
    });
  }
  return { length, slopes: slopes.map((slope) => slope / length) };
}

function trialOf(
  rules: readonly CornerRule[],
  sides: readonly number[],
  sizes: readonly number[],
): Trial {
  const count = sides.length;
  const total = sizes.reduce((sum, size) => sum + size);
  const gaps = sizes.map((size) => (2 * Math.PI * size) / total);
  const angles = [...anglesFrom(gaps, 0)];
  const found = gaps.map((_, k) => sideOf(rules, gaps, k));
  const capacity =
    sides.reduce((sum, side) => sum + side) / found.reduce((sum, { length }) => sum + length, 0);
  const moments = angles.map((angle, k) => Complex.polar(rules[k].exponent, angle));
  const closure = moments.reduce((sum, moment) => sum.add(moment));
  const misses = found.map(({ length }, k) => Math.log((capacity * length) / sides[k]));
  const residual = Float64Array.from([...misses, closure.re, closure.im]);
  const columns = angles.map((_, j) =>
    j === 0
      ? [...found.map(() => 1), 0, 0]
      : [...found.map(({ slopes }) => slopes[j]), -moments[j].im, moments[j].re],
  );
  const jacobian = new DenseMatrix(count + 2, new Vector(Float64Array.from(columns.flat())));
  const defect = largest(residual.map(Math.abs));
  return { angles, gaps, capacity, defect, residual: new Vector(residual), jacobian };
}

export function* findPrevertices(
  rules: readonly CornerRule[],
  sides: readonly number[],
): Task<Prevertices> {
  let best = trialOf(rules, sides, sides.map(Math.sqrt));
  for (let step = 0; step < MAX_STEPS && best.defect > 2 * EPSILON; step++) {
    const moves = leastSquares(best.jacobian, best.residual).data.with(0, 0);
    const from = best;
    const changes = from.gaps.map((gap, k) => (moves[k] - moves[(k + 1) % moves.length]) / gap);
    const longest = Math.min(1, LONGEST_STEP / largest(changes.map(Math.abs)));
    const halvings = from.defect < NEAR_FLOOR ? 1 : MAX_HALVINGS;
    for (let halving = 0; best === from && halving < halvings; halving++) {
      yield { method: 'schwarz-christoffel', products: 0 };
      const sizes = from.gaps.map(
        (gap, k) => gap * Math.exp((longest * changes[k]) / 2 ** halving),
      );
      const trial = trialOf(rules, sides, sizes);
      if (trial.residual.norm() < from.residual.norm()) best = trial;
    }
    if (best === from || (from.defect < NEAR_FLOOR && best.defect > from.defect / 2)) break;
  }
  return best;
}
