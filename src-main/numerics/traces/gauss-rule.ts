/**
 * xᴴf(A)x as a quadrature rule on the Ritz values, with bounds on its error (Benzi, Rinelli and
 * Simunec, "Computation of the von Neumann entropy of large matrices via trace estimators and
 * rational Krylov methods", section 4). The error is a mean of a function g over the spectrum.
 */
import { Complex } from '../complex.js';
import { coincidingSingularity } from '../dense/placement.js';
import { InputError } from '../errors.js';
import { formatNumber } from '../format.js';
import type { ScalarFunction } from '../formula/scalar-function.js';
import type { Recurrence } from '../krylov/lanczos-block.js';
import { tridiagonalEigenEnds } from '../linalg/decompositions.js';
import { Vector } from '../linalg/vector.js';
import { binaryExponent, EPSILON } from '../rounding.js';
import type { Interval } from '../spectral/enclosure.js';
import { COINCIDENT, pointsFor } from '../spectral/support.js';

/** For an x of length 1. */
export interface GaussRule {
  /** Ascending. */
  readonly nodes: Float64Array;
  /** The component of x along each Ritz vector. Its square is the weight. */
  readonly components: Float64Array;
  /** The residual of each Ritz pair, along one common vector. */
  readonly residuals: Float64Array;
}

export function lanczosRule({ alphas, betas }: Recurrence): GaussRule {
  const { values, first, last } = tridiagonalEigenEnds(alphas, betas.slice(0, -1));
  return {
    nodes: values,
    components: first,
    residuals: last.map((entry) => entry * betas[betas.length - 1]),
  };
}

export interface Quadrature {
  readonly value: Complex;
  readonly error: number;
  /** No number of steps takes the error below this. */
  readonly floor: number;
}

export interface Integrand {
  at(node: number): Complex;
  integrate(rule: GaussRule): Quadrature;
}

/** The step of the trapezoidal rule in ln t, and how far it runs beyond the nodes. */
const LOG_STEP = 0.7;
const LOG_MARGIN = 12;
/** A node below this share of the norm shows that the matrix is indefinite. */
const NEGATIVE = 1e-10;

export function indefinite(eigenvalue: number): InputError {
  return new InputError(
    'entropy/indefinite',
    `A density matrix is positive semidefinite, but scaled to trace 1 this one has an eigenvalue at or below ${formatNumber(eigenvalue, 2)}. Check its signs; give an adjacency matrix as "graph".`,
    ['matrix'],
  );
}

/** `x` is at least the lowest eigenvalue. */
export function checkEigenvalue(x: number, norm: number): void {
  if (x < -NEGATIVE * norm) throw indefinite(x);
}

export function entropyAt(x: number, norm: number): number {
  checkEigenvalue(x, norm);
  return x > 0 ? -x * Math.log(x) : 0;
}

/** −x·ln x, for which |g(z)| = ∫ t·φ(t)²/(t + z) dt, with φ(t) = Σ c_j/(t + θ_j), falls with z. */
export class EntropyIntegrand implements Integrand {
  /** With `isSafe` the error is the upper bound, and otherwise the geometric mean of both. */
  constructor(
    private readonly interval: Interval,
    private readonly isSafe: boolean,
  ) {}

  at(node: number): Complex {
    return new Complex(entropyAt(node, this.interval[1]));
  }

  bounds({ nodes, components, residuals }: GaussRule): { lower: number; upper: number } {
    const [low, high] = this.interval;
    const least = low > 0 ? low : Math.max(nodes[0], EPSILON * high);
    let [lower, upper] = [0, 0];
    for (let u = Math.log(least) - LOG_MARGIN; u <= Math.log(high) + LOG_MARGIN; u += LOG_STEP) {
      const t = Math.exp(u);
      let phi = 0;
      for (let j = 0; j < nodes.length; j++)
        phi += (components[j] * residuals[j]) / (t + Math.max(nodes[j], 0));
      lower += (LOG_STEP * (t * phi) ** 2) / (t + high);
      upper += (LOG_STEP * (t * phi) ** 2) / (t + low);
    }
    return { lower, upper };
  }

  integrate(rule: GaussRule): Quadrature {
    const { nodes, components } = rule;
    const value = nodes.reduce(
      (sum, node, j) => sum + components[j] ** 2 * entropyAt(node, this.interval[1]),
      0,
    );
    const { lower, upper } = this.bounds(rule);
    const error = this.isSafe ? upper : Math.sqrt(lower) * Math.sqrt(upper);
    return {
      value: new Complex(value),
      error,
      floor: 4 * entropyAt(EPSILON * this.interval[1], 1),
    };
  }
}

/** g is not sampled within this share of a node's residual from it, where its terms cancel. */
const CANCELLING = 0.02;
/** Slopes are differences over this share of the residual. */
const DIFFERENCE_STEP = 1e-3;
/** What the differences and the cancellation leave in g, as a share of the sum of |f|. */
const NOISE = 2e-11;

/** Any formula. Its error is the largest |g| on the interval. */
export class FormulaIntegrand implements Integrand {
  /** g is summed in units of the norm, where its divided differences can neither overflow nor vanish. */
  private readonly unit: number;
  private readonly scaledPoints: Float64Array;
  private readonly values: Vector;
  /** Then g has a peak that does not shrink, though its mean does. */
  private readonly isRough: boolean;

  constructor(
    private readonly f: ScalarFunction,
    private readonly interval: Interval,
    private readonly norm: number,
  ) {
    const [low, high] = interval;
    const points = pointsFor(f, interval);
    this.unit = 2 ** binaryExponent(norm || 1);
    this.scaledPoints = this.inUnits(Float64Array.from(points));
    this.values = Vector.of(points.map((x) => this.at(x)));
    this.isRough =
      !f.isAnalytic || f.singularities.some(({ at }) => at.im === 0 && at.re > low && at.re < high);
  }

  at(node: number): Complex {
    const z =
      coincidingSingularity(this.f, new Complex(node), COINCIDENT * this.norm) ?? new Complex(node);
    const value = this.f.value(z);
    if (value.isFinite) return value;
    const failure = this.f.failureAt(z);
    if (failure.code !== 'function/undefined') throw failure;
    const [low, high] = this.interval.map((end) => formatNumber(end));
    throw new InputError(
      'function/undefined-probe',
      `${this.f.label} is undefined at ${formatNumber(z.re)}, and the spectrum spans ${low} to ${high}, so a probe cannot be evaluated. Shift the matrix or the function or, if no eigenvalue lies there, use the method rational.`,
      failure.field,
    );
  }

  integrate(rule: GaussRule): Quadrature {
    const heights = Vector.build(rule.nodes.length, (j) => this.at(rule.nodes[j]));
    const weights = new Vector(rule.components.map((component) => component ** 2));
    const size = weights.data.reduce((sum, weight, j) => sum + weight * heights.at(j).abs(), 0);
    const slopes = Vector.build(heights.length, (j) =>
      this.slopeAt(rule.nodes[j], rule.residuals[j]),
    );
    const parts =
      heights.complex || this.values.complex
        ? (['realPart', 'imaginaryPart'] as const)
        : (['realPart'] as const);
    const scaled = {
      ...rule,
      nodes: this.inUnits(rule.nodes),
      residuals: this.inUnits(rule.residuals),
    };
    const errors = parts.map((part) => {
      const samples = { points: this.scaledPoints, values: this.values[part]().data };
      const peak = largestResidual(scaled, heights[part]().data, slopes[part]().data, samples);
      return this.isRough
        ? Math.min(peak, chordError(scaled, heights[part]().data, samples))
        : peak;
    });
    return { value: weights.dot(heights), error: Math.hypot(...errors), floor: NOISE * size };
  }

  private inUnits(points: Float64Array): Float64Array {
    return points.map((x) => x / this.unit);
  }

  /** A difference of fourth order, which stays clear of the singular points. */
  private slopeAt(node: number, residual: number): Complex {
    const { f } = this;
    const room = Math.min(
      Math.abs(residual),
      ...f.singularities.map(({ at }) => at.shift(-node).abs()),
    );
    const step = node + DIFFERENCE_STEP * room - node;
    const rise = (steps: number): Complex =>
      f.at(node + steps * step).sub(f.at(node - steps * step));
    const slope = rise(1)
      .scale(8)
      .sub(rise(2))
      .scale(this.unit / (12 * step));
    return slope.isFinite ? slope : Complex.ZERO;
  }
}

interface Samples {
  readonly points: Float64Array;
  readonly values: Float64Array;
}

/** The largest |g(z)|, with g = Σ c_j²·f[θ_j, θ_j, z] + 2·c_j·γ_j·f[θ_j, z] and γ_j = Σ c_l/(θ_j − θ_l). */
function largestResidual(
  { nodes, components, residuals }: GaussRule,
  heights: Float64Array,
  slopes: Float64Array,
  { points, values }: Samples,
): number {
  const c = components.map((component, j) => component * residuals[j]);
  const gammas = nodes.map((node) => {
    let sum = 0;
    for (let l = 0; l < nodes.length; l++) if (nodes[l] !== node) sum += c[l] / (node - nodes[l]);
    return sum;
  });
  let most = 0;
  for (let i = 0; i < points.length; i++) {
    let [g, isClear] = [0, true];
    for (let j = 0; j < nodes.length && isClear; j++) {
      const gap = points[i] - nodes[j];
      const first = (values[i] - heights[j]) / gap;
      g += c[j] * ((c[j] * (first - slopes[j])) / gap + 2 * gammas[j] * first);
      isClear = Math.abs(gap) > CANCELLING * Math.abs(residuals[j]);
    }
    if (isClear) most = Math.max(most, Math.abs(g));
  }
  return most;
}

/**
 * How far f strays from its chords between the nodes, times the weight that can lie there. By the
 * inequalities of Chebyshev, Markov and Stieltjes that is at most the weights of the two nodes.
 */
function chordError(
  { nodes, components }: GaussRule,
  heights: Float64Array,
  { points, values }: Samples,
): number {
  const strays = new Float64Array(nodes.length + 1);
  for (let [i, gap] = [0, 0]; i < points.length; i++) {
    while (gap < nodes.length && nodes[gap] < points[i]) gap++;
    const [left, right] = [Math.max(gap - 1, 0), Math.min(gap, nodes.length - 1)];
    const share = left === right ? 0 : (points[i] - nodes[left]) / (nodes[right] - nodes[left]);
    const chord = heights[left] + share * (heights[right] - heights[left]);
    strays[gap] = Math.max(strays[gap], Math.abs(values[i] - chord));
  }
  return components.reduce(
    (sum, component, j) => sum + component ** 2 * (strays[j] + strays[j + 1]),
    0,
  );
}
