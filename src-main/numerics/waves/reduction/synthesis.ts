/**
 * Time traces as sums over the frequencies (k + ½)·2π/period, which avoid the singular ω = 0. What
 * arrives after one period is folded back onto it, with its sign changed.
 */
import { Complex } from '../../complex.js';
import { maximumNorm, moduli, product } from '../../linalg/entrywise.js';
import { fourierTransform } from '../../linalg/fourier.js';
import { Vector } from '../../linalg/vector.js';
import { largest, smallest } from '../../rounding.js';
import { fade, type Wavelet } from '../wavelet.js';
import type { Target } from './referee.js';

/** A trace has at least so many samples in the shortest period. */
const SAMPLES_PER_CYCLE = 8;
/** The wavelet is sampled so many times more densely, and at least so often, for its transform. */
const OVERSAMPLING = { factor: 4, least: 2 ** 13 };
/** A wavelet has ended once it stays below this share of its peak. */
const SILENT = 1e-6;

export interface Recording {
  readonly wavelet: Wavelet;
  readonly duration: number;
  /** The greatest ω. */
  readonly top: number;
  /** The last so much of a period must be quiet, or later arrivals are feared. */
  readonly watch: number;
}

/** What comes after the duration cannot be recorded. It is faded out, since a cut adds frequencies. */
function faded(
  { wavelet, duration }: Pick<Recording, 'wavelet' | 'duration'>,
  time: number,
): number {
  return time < 2 * duration ? wavelet.at(time) * fade(time / duration - 1) : 0;
}

export function endOfWavelet(recording: Pick<Recording, 'wavelet' | 'duration'>): number {
  const step = Math.min(2 * recording.duration, recording.wavelet.support[1]) / OVERSAMPLING.least;
  const sizes = new Float64Array(OVERSAMPLING.least).map((_, k) =>
    Math.abs(faded(recording, k * step)),
  );
  const peak = largest(sizes);
  return step * (sizes.findLastIndex((size) => size > SILENT * peak) + 1);
}

/** exp(−iπj/count), which moves the frequencies of a Fourier transform up by half a place. */
function halfTurns(count: number): Vector {
  return Vector.build(count, (j) => Complex.polar(1, (-Math.PI * j) / count));
}

export function frequencyCount({ top }: Recording, period: number): number {
  return Math.max(1, Math.round((top * period) / (2 * Math.PI)));
}

export class Synthesis {
  /** Each counts as much as the wavelet has of it. */
  readonly targets: readonly Target[];
  readonly timeStep: number;
  /** The number of times from 0 to the duration. */
  readonly length: number;
  /** The wavelet's transform, times Δω/π. */
  private readonly spectrum: Vector;
  private readonly turns: Vector;

  /** The period is `base` times an odd `multiple`, so that it keeps the frequencies of `base`. */
  constructor(
    private readonly recording: Recording,
    base: number,
    multiple = 1,
  ) {
    const period = base * multiple;
    const count = frequencyCount(recording, period);
    this.turns = halfTurns(2 ** Math.ceil(Math.log2(SAMPLES_PER_CYCLE * count)));
    this.timeStep = period / this.turns.length;
    this.length = Math.min(this.turns.length, Math.ceil(recording.duration / this.timeStep) + 1);
    const dense = Math.max(OVERSAMPLING.least, OVERSAMPLING.factor * this.turns.length);
    const samples = new Float64Array(dense).map((_, j) => faded(recording, (j * period) / dense));
    const transform = fourierTransform(product(new Vector(samples), halfTurns(dense)));
    this.spectrum = transform.view(0, count).times(2 / dense);
    const peak = maximumNorm(this.spectrum) || 1;
    this.targets = Array.from(moduli(this.spectrum), (size, k) => ({
      frequency: (((2 * k + 1) / multiple) * Math.PI) / base,
      weight: size / peak,
    }));
  }

  /** How much the band changes the wavelet itself, relative to its peak. */
  bandError(): number {
    const passed = this.overPeriod(Vector.ones(this.targets.length)).subarray(0, this.length);
    const given = passed.map((_, j) => faded(this.recording, j * this.timeStep));
    const gap = maximumNorm(new Vector(passed).minus(new Vector(given)));
    return gap / maximumNorm(new Vector(given));
  }

  /**
   * From the responses at the targets: a trace for each of their entries, and the most that any of
   * them still holds at the end of the period, relative to its own peak.
   */
  traces(responses: readonly Vector[]): { traces: Float64Array[]; remainder: number } {
    let remainder = 0;
    const traces = Array.from({ length: responses[0].length }, (_, pair) => {
      const whole = this.overPeriod(Vector.of(responses.map((response) => response.at(pair))));
      const { level, rest } = this.endOf(whole);
      const trace = whole.map((value) => value + level);
      remainder = Math.max(remainder, rest / (maximumNorm(new Vector(trace)) || 1));
      return trace.slice(0, this.length);
    });
    return { traces, remainder };
  }

  /**
   * On a line, a wavelet with a mean leaves a constant behind, and folding takes half of that off the
   * whole trace. The level is restored if it would drift by less than its size over the duration.
   */
  private endOf(whole: Float64Array): { level: number; rest: number } {
    const { watch, duration } = this.recording;
    const late = whole.subarray(-Math.ceil(watch / this.timeStep));
    const [low, high] = [smallest(late), largest(late)];
    const [drift, size] = [(high - low) * (1 + duration / watch), Math.max(-low, high)];
    return drift < size ? { level: late[late.length - 1], rest: drift } : { level: 0, rest: size };
  }

  /** Re Σ c_k·exp(iω_k·t), as the real part of its conjugate. */
  private overPeriod(response: Vector): Float64Array {
    const terms = product(this.spectrum, response).conjugate().padded(this.turns.length);
    return product(fourierTransform(terms), this.turns).realPart().data;
  }
}
