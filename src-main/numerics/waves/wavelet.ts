/** The pulses that drive a wave run, and their spectra. Frequencies count cycles in unit time. */
import { fourierTransform } from '../linalg/fourier.js';
import { moduli } from '../linalg/entrywise.js';
import { Vector } from '../linalg/vector.js';
import { largest } from '../rounding.js';

export interface Wavelet {
  readonly at: (time: number) => number;
  /** It is zero, to rounding, outside these times. The second may be infinite. */
  readonly support: readonly [from: number, to: number];
}

export const PULSES = ['ricker', 'gaussian', 'gaussian-derivative'] as const;
export type Pulse = (typeof PULSES)[number];

/** A pulse is centred so many periods after 0, unless told otherwise. It starts from below 1e-8. */
export const DELAY_IN_PERIODS = 1.5;
/** The band of a wavelet ends where its spectrum stays below this share of the peak. */
export const BAND_LEVEL = 1e-3;
/** exp(−s²) is below rounding beyond this s. */
const REACH = 6.5;
const SAMPLES = { least: 2 ** 12, most: 2 ** 18 };
/** Samples are dense enough once the band takes up no more than this share of their range. */
const RESOLVED = 1 / 8;
/** The samples span so many lengths of the wavelet, which refines the frequencies. */
const PADDING = 8;

/** Each has a peak of 1. */
const SHAPES: Record<Pulse, (s: number) => number> = {
  ricker: (s) => (1 - 2 * s * s) * Math.exp(-s * s),
  gaussian: (s) => Math.exp(-s * s),
  'gaussian-derivative': (s) => -Math.SQRT2 * s * Math.exp(0.5 - s * s),
};

/** The shape at s = π·frequency·(t − delay). The spectrum of a Ricker pulse peaks at the frequency. */
export function pulse(
  shape: Pulse,
  frequency: number,
  delay = DELAY_IN_PERIODS / frequency,
): Wavelet {
  const rate = Math.PI * frequency;
  return {
    at: (time) => SHAPES[shape](rate * (time - delay)),
    support: [delay - REACH / rate, delay + REACH / rate],
  };
}

/** The values at 0, step, 2·step and so on. */
export function sampleWavelet({ at }: Wavelet, step: number, count: number): Float64Array {
  return new Float64Array(count).map((_, k) => at(k * step));
}

export class Spectrum {
  /** Entry k is the modulus at k·spacing, relative to the largest. All are 0 for a silent wavelet. */
  constructor(
    readonly spacing: number,
    readonly amplitudes: Float64Array,
  ) {}

  get isSilent(): boolean {
    return !this.amplitudes.includes(1);
  }

  get peak(): number {
    return this.spacing * Math.max(0, this.amplitudes.indexOf(1));
  }

  /** Outside it the spectrum stays below this share of its peak. */
  band(level = BAND_LEVEL): [low: number, high: number] {
    const isLoud = (amplitude: number): boolean => amplitude >= level;
    const [first, last] = [
      this.amplitudes.findIndex(isLoud),
      this.amplitudes.findLastIndex(isLoud),
    ];
    return [this.spacing * Math.max(0, first - 1), this.spacing * (last + 1)];
  }

  /** The 2-norm of what lies outside a band, relative to the whole. */
  shareOutside(low: number, high: number): number {
    let [outside, whole] = [0, 0];
    this.amplitudes.forEach((amplitude, k) => {
      whole += amplitude ** 2;
      if (k * this.spacing < low || k * this.spacing > high) outside += amplitude ** 2;
    });
    return Math.sqrt(outside / (whole || 1));
  }
}

/** Falls from 1 at 0 to 0 at 1, with every derivative continuous. */
export function fade(share: number): number {
  if (share <= 0 || share >= 1) return Number(share <= 0);
  return 1 / (1 + Math.exp(1 / (1 - share) - 1 / share));
}

/**
 * Of the wavelet as a run of this duration feels it: silent before 0. What comes after the end has
 * no effect, so it is faded out and not cut, which would add frequencies.
 */
export function spectrumOf({ at, support }: Wavelet, duration: number): Spectrum {
  const [from, to] = [Math.max(0, support[0]), Math.min(2 * duration, support[1])];
  if (from >= Math.min(duration, to)) return new Spectrum(1 / duration, new Float64Array(1));
  const span = PADDING * (to - from);
  const valueAt = (time: number): number => {
    const value = time > to ? 0 : at(time) * fade(time / duration - 1);
    return Number.isFinite(value) ? value : 0;
  };
  for (let count = SAMPLES.least; ; count *= 4) {
    const samples = new Float64Array(count).map((_, k) => valueAt(from + (k * span) / count));
    const sizes = moduli(fourierTransform(new Vector(samples))).subarray(0, count / 2);
    const peak = largest(sizes) || 1;
    const spectrum = new Spectrum(
      1 / span,
      sizes.map((size) => size / peak),
    );
    const isResolved = !spectrum.isSilent && spectrum.band()[1] * span <= (RESOLVED * count) / 2;
    if (isResolved || count >= SAMPLES.most) return spectrum;
  }
}
