/** A function on the computed eigenvalues of a Hermitian matrix, and what rounding does to it. */
import { Complex } from '../complex.js';
import type { ScalarFunction } from '../formula/scalar-function.js';
import { largest } from '../rounding.js';
import { coincidenceWarning, coincidingSingularity, cutWarning } from './placement.js';

/** An eigenvalue this many uncertainties from a singular point is taken to lie on it. */
const COINCIDENCE = 4;

export class SpectralValues {
  readonly points: Float64Array;
  readonly re: Float64Array;
  readonly im: Float64Array;
  /** |f′| at each point, and 0 at those placed on a singular point. */
  readonly slopes: Float64Array;
  /** Which points were placed on a singular point. */
  readonly placed = new Set<number>();
  /** Points at which f is not finite. */
  readonly failures: number[] = [];

  constructor(
    private readonly f: ScalarFunction,
    eigenvalues: Float64Array,
    uncertainty: (index: number) => number,
  ) {
    this.points = eigenvalues.slice();
    [this.re, this.im, this.slopes] = [0, 1, 2].map(() => new Float64Array(eigenvalues.length));
    eigenvalues.forEach((x, i) => {
      const reach = COINCIDENCE * uncertainty(i);
      const point = coincidingSingularity(f, new Complex(x), reach);
      if (point) this.placed.add(i);
      this.points[i] = point?.re ?? x;
      const value = f.at(this.points[i]);
      [this.re[i], this.im[i]] = [value.re, value.im];
      if (!value.isFinite) this.failures.push(i);
      if (!point && reach > 0)
        this.slopes[i] = f.at(x + reach).distance(f.at(x - reach)) / (2 * reach);
    });
  }

  value(index: number): Complex {
    return new Complex(this.re[index], this.im[index]);
  }

  size(index: number): number {
    return Math.hypot(this.re[index], this.im[index]);
  }

  largestSize(): number {
    return largest(this.re.map((_, index) => this.size(index)));
  }

  /** The modulus of the divided difference f[x_i, x_j]. */
  steepness(i: number, j: number): number {
    const gap = Math.abs(this.points[i] - this.points[j]);
    const rise = Math.abs(this.re[i] - this.re[j]) + Math.abs(this.im[i] - this.im[j]);
    const isClose = gap <= 1e-8 * Math.abs(this.points[i]);
    return isClose ? Math.max(this.slopes[i], this.slopes[j]) : rise / gap;
  }

  warnings(): string[] {
    const { f, points } = this;
    const onCut = points.find((x, i) => this.im[i] !== 0 && f.isOnCut(x));
    const coincidences = [...this.placed].map((i) => coincidenceWarning(f, new Complex(points[i])));
    return [...new Set(coincidences), ...(onCut === undefined ? [] : [cutWarning(f, onCut)])];
  }
}
