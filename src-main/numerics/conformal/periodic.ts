/** Trigonometric interpolation through any number of equally spaced samples. */
import { Complex } from '../complex.js';
import { fourierTransform } from '../linalg/fourier.js';
import { Vector } from '../linalg/vector.js';
import { EPSILON } from '../rounding.js';

export function powerOfTwoFrom(least: number): number {
  return 2 ** Math.ceil(Math.log2(least));
}

export function circlePoints(count: number, radius = 1, phase = 0): Complex[] {
  return Array.from({ length: count }, (_, k) =>
    Complex.polar(radius, (2 * Math.PI * (k + phase)) / count),
  );
}

function multiplied(x: Vector, y: Vector): Vector {
  return Vector.build(x.length, (k) => x.at(k).mul(y.at(k)));
}

/** Bluestein's chirp turns a transform of any length into a convolution. */
function transform(x: Vector): Vector {
  const n = x.length;
  if (n === powerOfTwoFrom(n)) return fourierTransform(x);
  const size = powerOfTwoFrom(2 * n);
  const chirp = Vector.build(n, (k) => Complex.polar(1, (-Math.PI * ((k * k) % (2 * n))) / n));
  const filter = Vector.build(size, (k) => {
    const lag = Math.min(k, size - k);
    return lag < n ? chirp.at(lag).conj() : Complex.ZERO;
  });
  const spectra = [multiplied(x, chirp).padded(size), filter].map(fourierTransform);
  const convolution = fourierTransform(multiplied(spectra[0], spectra[1]).conjugate()).conjugate();
  return multiplied(chirp, convolution).times(1 / size);
}

/** Entry k belongs to exp(ikt), and those of negative k come last. */
export function harmonicsOf(samples: Vector): Vector {
  return transform(samples).times(1 / samples.length);
}

function samplesOf(harmonics: Vector): Vector {
  return transform(harmonics.conjugate()).conjugate();
}

function frequency(index: number, count: number): number {
  return 2 * index > count ? index - count : index;
}

/** The derivative over a period of 2π. Harmonics at rounding level would only add noise. */
export function periodicDerivative(samples: Vector): Vector {
  const count = samples.length;
  const harmonics = harmonicsOf(samples);
  const noise = (EPSILON * harmonics.norm()) / Math.sqrt(count);
  return samplesOf(
    Vector.build(count, (k) => {
      const isKept = 2 * k !== count && harmonics.at(k).abs() > noise;
      return harmonics.at(k).mul(new Complex(0, isKept ? frequency(k, count) : 0));
    }),
  );
}

/** An odd `factor` times as many samples. The given ones are in the middle of each group. */
export function refined(samples: Vector, factor: number): Vector {
  if (factor === 1) return samples;
  const [count, fine] = [samples.length, factor * samples.length];
  const harmonics = harmonicsOf(samples);
  const spread = Vector.zeros(fine, true);
  for (let k = 0; k < count; k++) {
    const frequencies = 2 * k === count ? [k, -k] : [frequency(k, count)];
    for (const j of frequencies) {
      const delay = Complex.polar(1 / frequencies.length, (-Math.PI * j * (factor - 1)) / fine);
      spread.set((j + fine) % fine, harmonics.at(k).mul(delay));
    }
  }
  return samplesOf(spread);
}
