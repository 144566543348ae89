/**
 * The truncation error of a Hermitian rational Krylov approximation r(A)b.
 *
 * r interpolates f at the Ritz values. An eigenvalue x that the space has not found adds
 * |f(x) − r(x)| times its weight in b, and Christoffel's function limits that weight to 1/‖ψ(x)‖,
 * where the ψ_i(A)b are the Ritz vectors. The worst case is sampled between each pair of Ritz values,
 * and the cases are added up. This sees what the iteration has not reached, as a change cannot.
 */
import { Complex } from '../complex.js';
import type { SpectralValues } from '../dense/spectral-values.js';
import type { ScalarFunction } from '../formula/scalar-function.js';
import { Vector } from '../linalg/vector.js';
import { binaryExponent, EPSILON } from '../rounding.js';
import { chebyshevPoints, type Interval } from '../spectral/enclosure.js';
import type { HermitianRitz } from './ritz.js';

/** The weight between two Ritz values can be that of both. */
const SAFETY = 1.5;
const GAP_SHARES = [1 / 64, 1 / 8, 1 / 3, 1 / 2, 2 / 3, 7 / 8, 63 / 64];
const EVEN_SAMPLES = 16;
const MODERATE = 2 ** 200;

/** mantissa·2^exponent, for products that leave the range of doubles. */
interface Scaled {
  readonly mantissa: Complex;
  readonly exponent: number;
}

/** Π(x − pole)/Π(x − node), without the node at position `skipped`. */
function nodal(
  x: number,
  poles: readonly Complex[],
  nodes: readonly number[],
  skipped = -1,
): Scaled {
  let [mantissa, exponent] = [Complex.ONE, 0];
  for (let k = 0; k < nodes.length; k++) {
    if (k < poles.length) mantissa = mantissa.mul(poles[k].neg().shift(x));
    if (k !== skipped) mantissa = mantissa.scale(1 / (x - nodes[k]));
    const size = Math.abs(mantissa.re) + Math.abs(mantissa.im);
    const isLast = k === nodes.length - 1;
    if (size === 0 || (size < MODERATE && size > 1 / MODERATE && !isLast)) continue;
    const shift = binaryExponent(size);
    [mantissa, exponent] = [mantissa.scale(2 ** -shift), exponent + shift];
  }
  return { mantissa, exponent };
}

export class HiddenError {
  /** The Ritz values, without those that rounding has doubled, and the index of each. */
  private readonly nodes: number[] = [];
  private readonly indices: number[] = [];
  private readonly amplitudes: number[] = [];
  private readonly poles: readonly Complex[];
  /** The barycentric weights, over 2^exponent. */
  private readonly weights: Vector;
  private readonly exponent: number;

  /** The spectrum lies in `interval`, apart from the points `isolated`. */
  constructor(
    ritz: HermitianRitz,
    poles: readonly Complex[],
    private readonly interval: Interval,
    private readonly isolated: readonly number[],
  ) {
    const amplitudes = ritz.amplitudes();
    const faintest = EPSILON * new Vector(amplitudes).norm();
    ritz.values.forEach((value, i) => {
      const last = this.nodes.length - 1;
      if (value - this.nodes[last] <= 4 * ritz.noise[i]) {
        this.amplitudes[last] = Math.hypot(this.amplitudes[last], amplitudes[i]);
        return;
      }
      this.nodes.push(value);
      this.indices.push(i);
      this.amplitudes.push(Math.max(amplitudes[i], faintest));
    });
    this.poles = poles.slice(0, this.nodes.length - 1).filter(({ isFinite }) => isFinite);
    const weights = this.nodes.map((node, i) => nodal(node, this.poles, this.nodes, i));
    this.exponent = Math.max(...weights.map(({ exponent }) => exponent));
    this.weights = Vector.of(weights.map((weight) => this.unscaled(weight))).toComplex();
  }

  /** In the norm in which the Ritz vectors are orthonormal. */
  of(f: ScalarFunction, spectral: SpectralValues): number {
    const { nodes } = this;
    const values = this.indices.map((i) => spectral.value(i));
    const norm = Math.hypot(...values.map((value, i) => value.abs() * this.amplitudes[i]));
    const weighted = Vector.build(nodes.length, (i) =>
      this.weights.at(i).mul(values[i]),
    ).toComplex();
    const worst = new Float64Array(nodes.length + 1);
    let gap = 0;
    for (const x of this.samples(f)) {
      while (gap < nodes.length && nodes[gap] < x) gap++;
      const error = this.at(x, f.at(x), weighted.data) - 4 * nodes.length * EPSILON * norm;
      if (error > worst[gap]) worst[gap] = error;
    }
    return SAFETY * Math.hypot(...worst);
  }

  private unscaled({ mantissa, exponent }: Scaled): Complex {
    return mantissa.scale(2 ** (exponent - this.exponent));
  }

  /** NaN on a node or a pole, where nothing is hidden. */
  private at(x: number, value: Complex, weighted: Float64Array): number {
    const { nodes, amplitudes } = this;
    const weights = this.weights.data;
    const terms = new Float64Array(nodes.length);
    let [re, im, length] = [0, 0, 0];
    for (let i = 0; i < nodes.length; i++) {
      const factor = 1 / (x - nodes[i]);
      re += factor * weighted[2 * i];
      im += factor * weighted[2 * i + 1];
      const size = weights[2 * i + 1] === 0 ? weights[2 * i] : this.weights.at(i).abs();
      terms[i] = Math.abs((factor * size) / amplitudes[i]);
      length = Math.max(length, terms[i]);
    }
    length *= Math.sqrt(terms.reduce((sum, term) => sum + (term / length) ** 2, 0));
    const own = this.unscaled(nodal(x, this.poles, nodes)).mul(value);
    return own.distance(new Complex(re, im)) / length;
  }

  private samples(f: ScalarFunction): Float64Array {
    const { nodes, interval } = this;
    const [low, high] = interval;
    const ends = [low, ...nodes.filter((x) => x > low && x < high), high];
    const between = ends
      .slice(1)
      .flatMap((end, k) => GAP_SHARES.map((share) => ends[k] + share * (end - ends[k])));
    const graded: number[] = [];
    const finest = Math.min(ends[1] - low, high - ends[ends.length - 2]) / 64;
    for (let step = (high - low) / 4; step > Math.max(finest, EPSILON * (high - low)); step /= 4)
      graded.push(low + step, high - step);
    const all = [
      ...between,
      ...graded,
      ...chebyshevPoints(interval, EVEN_SAMPLES),
      ...f.criticalPoints(low, high),
    ];
    const isRegular = (x: number): boolean =>
      !f.singularities.some(({ at }) => at.im === 0 && at.re === x);
    return Float64Array.from([...all.filter(isRegular), ...this.isolated]).sort();
  }
}
