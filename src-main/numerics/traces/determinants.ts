/** Traces that the pivots of a factor give: a log-determinant, a count of eigenvalues, an entropy. */
import { Complex } from '../complex.js';
import { InputError } from '../errors.js';
import { formatCount, formatNumber } from '../format.js';
import { identityMatrix } from '../linalg/generators.js';
import { native, type Pivots } from '../linalg/native.js';
import { Owner } from '../linalg/owner.js';
import type { SparseMatrix } from '../linalg/sparse.js';
import { Vector } from '../linalg/vector.js';
import { EPSILON } from '../rounding.js';
import { Factorization } from '../solvers/factorization.js';
import type { Pencil } from '../solvers/pencil.js';
import type { Interval } from '../spectral/enclosure.js';
import { solveOne } from '../solvers/solver.js';
import type { Task } from '../task.js';
import { indefinite } from './gauss-rule.js';
import { noWork, type Trace, type TraceProblem } from './problem.js';

const METHOD = 'determinant';
/** A matrix is singular to working precision if a solve magnifies by more than the inverse of this. */
const SINGULAR = 4 * EPSILON;
const POWER_STEPS = 3;

function requireFactor(pencil: Pencil, shift = Complex.ZERO): void {
  if (pencil.capacity(shift) > 0) return;
  throw new InputError(
    'memory/over-budget',
    `${pencil.shortage(shift)}. Raise the memory limit, or use the method auto.`,
    ['method'],
  );
}

/**
 * Steps of the power method on the inverse. The first gain shows its Frobenius norm, and the last its
 * 2-norm. The matrix is scaled first, in a way that changes no rounding error of its factor.
 */
function inverseGains(matrix: SparseMatrix, shift: Complex, factor: Factorization): number[] {
  const { starts, values } = matrix.compressedRows();
  const [entries, diagonal] = [new Vector(values, matrix.complex), matrix.diagonal()];
  const scales = Float64Array.from({ length: matrix.rows }, (_, row) => {
    if (factor.isDefinite) return Math.sqrt(2 * diagonal.at(row).distance(shift));
    const { data } = entries.view(starts[row], starts[row + 1]);
    return data.reduce((sum, part) => sum + Math.abs(part), shift.abs());
  });
  const scaled = ({ data, complex }: Vector): Vector =>
    new Vector(
      data.map((part, k) => part * scales[complex ? k >> 1 : k]),
      complex,
    );
  const gains: number[] = [];
  for (let probe = Vector.random(matrix.rows, 1, -0.5); gains.length < POWER_STEPS;) {
    const solution = solveOne(factor, scaled(probe.times(1 / probe.norm())));
    probe = factor.isDefinite ? scaled(solution) : solution;
    gains.push(probe.norm());
  }
  return gains;
}

/** The pivots of A − shift, and about how far rounding can move the logarithm of its determinant. */
export function* logDeterminant(
  { matrix, f }: TraceProblem,
  pencil: Pencil,
  shift: Complex,
): Task<Pivots & { error: number }> {
  requireFactor(pencil, shift);
  yield { method: METHOD, products: 0 };
  const factor = pencil.solver(shift);
  if (!(factor instanceof Factorization)) throw f.failureAt(shift);
  const gains = inverseGains(matrix, shift, factor);
  if (!gains.every((gain) => SINGULAR * gain < 1)) throw f.failureAt(shift);
  pencil.work.solves += POWER_STEPS;
  const pivots = factor.reliablePivots();
  const sizes = matrix.rows * gains[0] + gains[POWER_STEPS - 1];
  const error = EPSILON * (sizes + Math.sqrt(matrix.rows) * Math.abs(pivots.logModulus));
  return { ...pivots, error };
}

/** Shares of the norm. The ends are moved by the least of these at which the pivots can be trusted. */
const COUNTING_MARGINS = [1e-13, 1e-11, 1e-9, 1e-7, 1e-5, 1e-3];

/** Of a Hermitian matrix, in a closed interval, by Sylvester's law of inertia. */
export function* countEigenvalues(
  { matrix, enclosure }: TraceProblem,
  pencil: Pencil,
  interval: Interval,
): Task<Trace> {
  requireFactor(pencil);
  const below = (x: number): number | undefined => {
    if (x < enclosure.real[0] || x > enclosure.real[1])
      return x < enclosure.real[0] ? 0 : matrix.rows;
    pencil.expect([]);
    return pencil.solver(new Complex(x))?.negatives();
  };
  let [count, error] = [0, 0];
  const warnings: string[] = [];
  for (const [side, end] of interval.entries()) {
    let counts = [0, matrix.rows];
    let margin = Infinity;
    for (const share of COUNTING_MARGINS) {
      yield { method: METHOD, products: 0, ...pencil.work };
      const [less, more] = [-1, 1].map((sign) => below(end + sign * share * enclosure.norm));
      if (less === undefined || more === undefined) continue;
      [counts, margin] = [[less, more], share];
      break;
    }
    const near = counts[1] - counts[0];
    count += side === 0 ? -counts[0] : counts[1];
    if (margin > COUNTING_MARGINS[0]) error += near;
    if (near > 0)
      warnings.push(
        `${formatCount(near)} eigenvalues within ${formatNumber(margin * enclosure.norm, 1)} of ${formatNumber(end)} were counted as inside the interval.`,
      );
  }
  const work = { products: 0, ...pencil.work };
  const remedy = 'Move the end of the interval away from those eigenvalues.';
  return {
    method: METHOD,
    stop: 'converged',
    value: new Complex(count),
    error,
    errorKind: 'estimate',
    work,
    warnings,
    remedy,
  };
}

/** The trapezoidal rule in ln t has the error TRAPEZOID·exp(−2π²/step). */
const TRAPEZOID = 8 * Math.PI;
/** Below this the shifted matrix is singular to working precision, and above that rounding takes over. */
const [LEAST_T, GREATEST_T] = [Math.exp(-32), 1e5];
const SHORTEST_STEP = 0.6;

/** The nodes t for an absolute error in the entropy, their step in ln t, and the bound that they meet. */
export function entropyNodes(
  { matrix, enclosure }: TraceProblem,
  allowed: number,
): { nodes: number[]; step: number; bound: number } {
  const part = allowed / 4;
  const step = Math.max(
    SHORTEST_STEP,
    Math.min(3, (2 * Math.PI ** 2) / Math.log(Math.max(TRAPEZOID / part, 2))),
  );
  const [nodes, ratio] = [
    [Math.min(GREATEST_T, Math.max(1, Math.sqrt(1 / (6 * part))))],
    Math.exp(-step),
  ];
  // Each eigenvalue leaves at most t·(ln(1 + 1/t) + 1) in the part below t.
  const lowerTail = (t: number): number =>
    matrix.rows * enclosure.norm * t * (Math.log1p(1 / t) + 1);
  for (let t = nodes[0]; lowerTail(t) > part && t * ratio > LEAST_T; t *= ratio)
    nodes.push(t * ratio);
  const bound =
    TRAPEZOID * Math.exp((-2 * Math.PI ** 2) / step) +
    1 / (6 * nodes[0] ** 2) +
    lowerTail(nodes[nodes.length - 1]);
  return { nodes, step, bound };
}

/** ln det(I + weight·A) for each weight, side by side. */
function shiftedLogDeterminants(
  pencil: Pencil,
  identity: SparseMatrix,
  weights: readonly number[],
): number[] {
  const owner = new Owner();
  try {
    const items = weights.map((weight) => ({
      matrix: owner.hold(identity.plus(pencil.matrix, new Complex(weight))),
      isHermitian: true,
    }));
    const factors = Factorization.ofEach(pencil.analysis, items).map(
      (factor) => factor && owner.hold(factor),
    );
    return factors.map((factor, k) => {
      if (factor?.pivots.negative !== 0) throw indefinite(-1 / weights[k]);
      return factor.pivots.logModulus;
    });
  } finally {
    owner.free();
  }
}

/**
 * For a matrix of trace 1 and B = A/g of norm at most 1, the entropy of B is
 * ∫ ln det(I + B/t) − tr B/(1 + t) dt − tr B, over t > 0.
 */
export function* determinantEntropy(
  problem: TraceProblem,
  pencil: Pencil,
  allowed: number,
): Task<Trace> {
  requireFactor(pencil);
  const { matrix, enclosure } = problem;
  const g = enclosure.norm;
  const { nodes, step, bound } = entropyNodes(problem, allowed);
  const width = Math.max(
    1,
    Math.min(native.threadCount(), Math.floor(problem.memory / pencil.forecast().peakBytes)),
  );
  const identity = identityMatrix(matrix.rows);
  let sum = 0;
  try {
    for (let first = 0; first < nodes.length; first += width) {
      yield { method: METHOD, products: 0, factorizations: first, fraction: first / nodes.length };
      const batch = nodes.slice(first, first + width);
      const logs = shiftedLogDeterminants(
        pencil,
        identity,
        batch.map((t) => 1 / (g * t)),
      );
      sum += batch.reduce((total, t, k) => total + t * (g * logs[k] - 1 / (1 + t)), 0);
    }
  } finally {
    identity.free();
  }
  // Beyond the first node, two terms of the series in 1/t stand for the logarithm.
  const squares = new Vector(matrix.compressedRows().values).norm() ** 2 / g;
  for (let t = nodes[0] * Math.exp(step); t < 1 / EPSILON; t *= Math.exp(step))
    sum += 1 / (1 + t) - squares / (2 * t);
  const rounding = EPSILON * matrix.rows * g * nodes[0];
  return {
    method: METHOD,
    stop: 'converged',
    value: new Complex(step * sum - 1 - Math.log(g)),
    error: bound + rounding,
    errorKind: 'bound',
    work: { ...noWork(), factorizations: nodes.length },
  };
}
