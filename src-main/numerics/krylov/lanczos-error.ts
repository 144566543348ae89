/**
 * The error of the Lanczos approximation, for ‖b‖ = 1.
 *
 * It equals g(A)·v, where v is the next Lanczos vector and g(λ) = β·e_mᵀ·f[T, λ]·e_1 is a divided
 * difference. So it is at most the maximum of |g| over the spectrum, which is sampled here on the
 * whole enclosure. Unlike the change between iterates, this sees the parts of the spectrum that
 * the iteration has not reached.
 */
import { Complex } from '../complex.js';
import { SpectralValues } from '../dense/spectral-values.js';
import type { ScalarFunction } from '../formula/scalar-function.js';
import type { EigenEnds } from '../linalg/decompositions.js';
import { Vector } from '../linalg/vector.js';
import { EPSILON, largest, ROUNDOFF, smallest } from '../rounding.js';
import { chebyshevPoints, type Interval } from '../spectral/enclosure.js';
import type { LanczosProcess } from './lanczos-process.js';

const SAMPLES = 96;
/** Sampling can miss the very top of |g|. */
const SAMPLING_SAFETY = 1.25;
/** Where the Lanczos polynomial exceeds this, b has no component above its reciprocal. */
const EXPLORED = 1e100;
/** An eigenvalue is assumed no nearer to a pole than this share of the nearest Ritz value. */
const POLE_CLEARANCE = 0.01;
/** A Ritz value with so small a residual is an eigenvalue to working precision. */
const SETTLED_RESIDUAL = 1e-7;

export interface LanczosError {
  readonly norm: number;
  readonly truncation: number;
  readonly rounding: number;
}

export class RitzPairs {
  private readonly scale: number;

  constructor(
    private readonly process: LanczosProcess,
    private readonly ritz: EigenEnds,
    private readonly enclosure: Interval,
  ) {
    this.scale = Math.max(
      -ritz.values[0],
      ritz.values[ritz.values.length - 1],
      process.residualNorm,
    );
  }

  valuesOf(f: ScalarFunction, points = this.ritz.values): SpectralValues {
    return new SpectralValues(f, points, () => 2 * EPSILON * this.scale);
  }

  /** Throws if f is not finite at a point that surely belongs to the spectrum. */
  assess(f: ScalarFunction): LanczosError {
    const { first, last } = this.ritz;
    const spectral = this.valuesOf(f);
    for (const index of spectral.failures) {
      const failure = f.failureAt(new Complex(spectral.points[index]));
      const isSettled =
        this.process.residualNorm * Math.abs(last[index]) <= SETTLED_RESIDUAL * this.scale;
      if (isSettled || failure.code === 'function/overflow') throw failure;
    }
    if (spectral.failures.length > 0) return { norm: 0, truncation: Infinity, rounding: 0 };

    const norm = new Vector(first.map((weight, i) => weight * spectral.size(i))).norm();
    const truncation =
      this.process.residualNorm === 0 ? 0 : SAMPLING_SAFETY * this.largestRemainder(f, spectral);
    return { norm, truncation, rounding: this.rounding(spectral, norm) };
  }

  /** The effect of an error of ε·‖A‖ in the matrix: on each mode, and into the largest one. */
  private rounding(spectral: SpectralValues, norm: number): number {
    const { first } = this.ritz;
    const sizes = first.map((_, i) => spectral.size(i));
    const top = sizes.indexOf(largest(sizes));
    const own = new Vector(first.map((weight, i) => weight * spectral.slopes[i])).norm();
    const mixed = new Vector(first.map((weight, i) => weight * spectral.steepness(top, i))).norm();
    const sums = Math.sqrt(first.length) * norm + sizes[top];
    return EPSILON * (this.scale * Math.max(own, mixed) + 2 * sums);
  }

  private samplePoints(f: ScalarFunction, spectral: SpectralValues): number[] {
    const { points, placed } = spectral;
    const [low, high] = this.enclosure;
    const hull: Interval = [points[0], points[points.length - 1]];
    let samples = [
      ...chebyshevPoints(this.enclosure, SAMPLES),
      ...chebyshevPoints(hull, SAMPLES),
      ...f.criticalPoints(low, high),
    ];
    for (let step = (high - low) / 2; step > EPSILON * this.scale; step /= 3)
      samples.push(hull[0] - step, hull[1] + step);

    for (const { at, type } of f.singularities) {
      const isOccupied = [...placed].some((index) => points[index] === at.re);
      const limit = type === 'pole' ? spectral.largestSize() / EPSILON : Infinity;
      if (!isOccupied && f.at(at.re).abs() < limit) continue;
      const gaps = points.filter((x) => x !== at.re).map((x) => Math.abs(x - at.re));
      // A lone Ritz value may lie on the point by symmetry, far from any eigenvalue.
      const nearest = gaps.length > 0 ? smallest(gaps) : this.process.residualNorm;
      const clearance = nearest * (isOccupied ? 0.5 : POLE_CLEARANCE);
      samples = samples.filter((x) => Math.abs(x - at.re) > clearance);
      samples.push(at.re - clearance, at.re + clearance);
    }
    return samples.filter((x) => x >= low && x <= high);
  }

  private largestRemainder(f: ScalarFunction, spectral: SpectralValues): number {
    const { points, re, im, slopes } = spectral;
    const weights = this.ritz.first.map(
      (first, i) => this.process.residualNorm * first * this.ritz.last[i],
    );
    const noises = points.map(
      (x, i) => 8 * ROUNDOFF * (spectral.size(i) + Math.abs(x) * slopes[i]),
    );
    const typical = spectral.largestSize();
    let worst = 0;
    for (const x of this.samplePoints(f, spectral)) {
      const value = f.at(x);
      // A value far above the rest would drown the sum, so its share is taken in closed form.
      const isLarge = !(value.abs() <= 4 * typical);
      const polynomial = isLarge ? this.lanczosPolynomial(x) : 1;
      if (Math.abs(polynomial) >= EXPLORED) continue;
      const inner = isLarge ? Complex.ZERO : value;
      let [sumRe, sumIm, noise] = [0, 0, 0];
      for (let i = 0; i < points.length; i++) {
        const factor = weights[i] / (points[i] - x);
        sumRe += factor * (re[i] - inner.re);
        sumIm += factor * (im[i] - inner.im);
        noise += Math.abs(factor) * noises[i];
      }
      if (!Number.isFinite(noise)) continue;
      const remainder = new Complex(sumRe, sumIm).add(
        isLarge ? value.scale(1 / polynomial) : Complex.ZERO,
      );
      worst = Math.max(worst, remainder.isFinite ? remainder.abs() - noise : Infinity);
    }
    return worst;
  }

  /** p(x), where p(A)b is the next Lanczos vector. It ends early once it passes `EXPLORED`. */
  private lanczosPolynomial(x: number): number {
    const { alphas, betas } = this.process;
    let [current, previous] = [1, 0];
    for (let k = 0; k < alphas.length && Math.abs(current) < EXPLORED; k++) {
      const back = k === 0 ? 0 : (betas[k - 1] / betas[k]) * previous;
      [current, previous] = [((x - alphas[k]) / betas[k]) * current - back, current];
    }
    return current;
  }
}
