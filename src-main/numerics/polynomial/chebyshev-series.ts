/** The Chebyshev series of a function on an interval, with what is needed to judge its error. */
import { Complex } from '../complex.js';
import type { Exponential } from '../formula/forms.js';
import type { ScalarFunction } from '../formula/scalar-function.js';
import { fourierTransform } from '../linalg/fourier.js';
import { Vector } from '../linalg/vector.js';
import { EPSILON, largest } from '../rounding.js';
import { chebyshevPoints, type Interval } from '../spectral/enclosure.js';
import { besselCutoff, scaledBessel } from './bessel.js';

/** Terms of an exponential's series below exp(−this) of its maximum are left out. */
const BESSEL_DIGITS = 80;
const FIRST_DEGREE = 64;

export class ChebyshevSeries {
  /** `tails[k]` is the sum of |c_j| over j > k. */
  private readonly tails: Float64Array;

  constructor(
    readonly coefficients: Vector,
    /** How far the whole series may be from the function. */
    readonly defect: number,
    /** Whether the series has settled at the level of rounding errors. */
    readonly isResolved: boolean,
    /** Whether `truncation` is a proved bound, as opposed to one that rests on samples. */
    readonly isProved: boolean,
    /** |f| and |f′| at points that show their extremes. */
    private readonly profile: {
      readonly sizes: ArrayLike<number>;
      readonly slopes: ArrayLike<number>;
    },
  ) {
    this.tails = new Float64Array(coefficients.length);
    for (let k = coefficients.length - 2; k >= 0; k--) {
      this.tails[k] = this.tails[k + 1] + coefficients.at(k + 1).abs();
    }
  }

  /** The largest error on the interval when the series ends at this degree. */
  truncation(degree: number): number {
    return this.tails.at(degree) ?? 0;
  }

  /** The least degree whose truncation is at most `error`. */
  degreeFor(error: number): number {
    return Math.max(
      0,
      this.tails.findIndex((tail) => tail <= error),
    );
  }

  /** The largest |f| on the interval. */
  get size(): number {
    return largest(Float64Array.from(this.profile.sizes));
  }

  /** About the largest ‖f′(A)b‖ that is possible when ‖b‖ = 1 and ‖f(A)b‖ = `norm`. */
  slopeGiven(norm: number): number {
    const { sizes, slopes } = this.profile;
    return largest(
      Float64Array.from(slopes, (slope, i) =>
        sizes[i] > norm ? (slope * norm) / sizes[i] : slope,
      ),
    );
  }
}

/** The coefficients of an exponential, or nothing if there would be more than `maxDegree`. */
export function exponentialCoefficients(
  { weight, rate, offset }: Exponential,
  [low, high]: Interval,
  maxDegree: number,
  digits = BESSEL_DIGITS,
): Vector | undefined {
  const rises = rate.re >= 0;
  const z = rate.scale(((rises ? 1 : -1) * (high - low)) / 2);
  const cutoff = besselCutoff(z, digits);
  if (!(cutoff <= maxDegree)) return undefined;
  const peak = weight.mul(
    rate
      .scale(rises ? high : low)
      .add(offset)
      .exp(),
  );
  const bessel = scaledBessel(z, cutoff);
  return Vector.build(cutoff + 1, (k) => {
    const sign = rises || k % 2 === 0 ? 1 : -1;
    return bessel
      .at(k)
      .mul(peak)
      .scale(k === 0 ? 1 : 2 * sign);
  });
}

/** Nothing if f is not finite on the interval, or is an exponential that needs too many terms. */
export function chebyshevSeries(
  f: ScalarFunction,
  interval: Interval,
  maxDegree: number,
): ChebyshevSeries | undefined {
  if (f.form?.name !== 'exponential') return sampledSeries(f, interval, maxDegree);
  const coefficients = exponentialCoefficients(f.form, interval, maxDegree);
  if (!coefficients || !Number.isFinite(coefficients.norm())) return undefined;
  const sizes = interval.map((x) => f.at(x).abs());
  const steepness = f.form.rate.abs();
  const defect = 2 * Math.exp(-BESSEL_DIGITS) * largest(sizes);
  return new ChebyshevSeries(coefficients, defect, true, true, {
    sizes,
    slopes: sizes.map((size) => size * steepness),
  });
}

function interpolate(values: Vector): Vector {
  const degree = values.length - 1;
  const mirrored = Vector.build(2 * degree, (j) => values.at(j <= degree ? j : 2 * degree - j));
  const transform = fourierTransform(mirrored)
    .view(0, degree + 1)
    .times(1 / degree);
  for (const end of [0, degree]) transform.set(end, transform.at(end).scale(0.5));
  return values.complex ? transform : transform.realPart();
}

/** Clenshaw's recurrence at a point of [−1, 1]. */
function sumAt(coefficients: Vector, x: number): Complex {
  const [re, im] = [coefficients.realPart(), coefficients.imaginaryPart()].map(({ data }) => {
    let [current, later] = [0, 0];
    for (let k = data.length - 1; k >= 1; k--)
      [current, later] = [data[k] + 2 * x * current - later, current];
    return data[0] + x * current - later;
  });
  return new Complex(re, im);
}

function sampledSeries(
  f: ScalarFunction,
  interval: Interval,
  maxDegree: number,
): ChebyshevSeries | undefined {
  const [low, high] = interval;
  // Points off the grid expose a narrow peak, or an oscillation that the grid aliases.
  const checks = [
    ...f.criticalPoints(low, high),
    ...[0.137, 0.618, 0.905].map((share) => low + share * (high - low)),
  ];
  const checkValues = checks.map((x) => f.at(x));
  if (!checkValues.every((value) => value.isFinite)) return undefined;

  for (let degree = FIRST_DEGREE; ; degree *= 2) {
    const points = chebyshevPoints(interval, degree);
    const values = Vector.build(degree + 1, (j) => f.at(points[j]));
    if (!Number.isFinite(values.norm())) return undefined;
    const sizes = points.map((_, j) => values.at(j).abs());
    const slopes = points.map((x, j) =>
      j === 0 || x === points[j - 1]
        ? 0
        : values.at(j).distance(values.at(j - 1)) / (points[j - 1] - x),
    );
    // A sample is off by its own rounding and by that of its argument.
    const sampleErrors = new Vector(
      points.map((x, j) => EPSILON * (2 * sizes[j] + Math.abs(x) * slopes[j])),
    );
    const noise = (4 * sampleErrors.norm()) / degree + (EPSILON * largest(sizes)) / 4;

    const all = interpolate(values);
    const moduli = points.map((_, k) => all.at(k).abs());
    const kept = Math.max(1, moduli.findLastIndex((modulus) => modulus > noise) + 1);
    const isLast = 2 * degree > maxDegree;
    if (kept > 0.75 * degree && !isLast) continue;

    // Coefficients that sank into the noise still add up, about as the last ones above it do.
    const coefficients = all.view(0, kept);
    const fading = moduli
      .subarray(Math.floor(kept / 2), kept)
      .filter((modulus) => modulus < 8 * noise).length;
    const beyond = moduli.subarray(degree / 2, kept).reduce((sum, modulus) => sum + modulus, 0);
    const mismatch = largest(
      checks.map((x, i) =>
        sumAt(coefficients, (x - low - (high - x)) / (high - low)).distance(checkValues[i]),
      ),
    );
    const expected = noise * (1 + fading);
    const argumentRounding = EPSILON * Math.max(-low, high) * largest(slopes);
    const isResolved =
      kept <= 0.75 * degree &&
      mismatch <= 16 * (expected + largest(sampleErrors.data) + argumentRounding);
    if (isResolved || isLast) {
      const defect = isResolved ? expected : Math.max(expected, 2 * mismatch, 4 * beyond);
      return new ChebyshevSeries(coefficients, defect, isResolved, false, { sizes, slopes });
    }
  }
}
