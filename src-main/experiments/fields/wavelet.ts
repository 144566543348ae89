/** The time function of the sources of a wave run: a named pulse, a formula or samples. */
import { z } from 'zod';
import { Complex } from '../../numerics/complex.js';
import { atField, InputError } from '../../numerics/errors.js';
import { formatComplex, formatNumber } from '../../numerics/format.js';
import { compile } from '../../numerics/formula/compile.js';
import {
  DELAY_IN_PERIODS,
  pulse,
  spectrumOf,
  type Pulse,
  type Spectrum,
  type Wavelet,
} from '../../numerics/waves/wavelet.js';
import type { Inputs } from '../inputs.js';
import { positiveNumber } from './accuracy.js';
import { field, oneOf, realNumber, record } from './building.js';
import { loadSamples, parseSignal, sampledSignal, samplesSchema } from './forcing.js';

/** The user is told if more than this share of the wavelet, in the 2-norm, is outside the band. */
const LEAK = 2e-3;

const pulseFields = {
  frequency: field(positiveNumber, {
    title: 'Frequency',
    description: 'f, in cycles per unit of time. The pulse is a function of s = πf(t − delay).',
    widget: 'number',
  }),
  delay: field(realNumber(z.number().min(0)).optional(), {
    title: 'Delay',
    description: 'The time of the middle of the pulse.',
    widget: 'number',
    placeholder: `${DELAY_IN_PERIODS}/f`,
  }),
};

function pulseForm<Shape extends Pulse>(
  shape: Shape,
  title: string,
  description: string,
): z.ZodObject<{ shape: z.ZodLiteral<Shape> } & typeof pulseFields, z.core.$strict> {
  return record({ shape: z.literal(shape), ...pulseFields }).meta({
    title,
    description,
    samples: [{ shape, frequency: 10 }],
  });
}

const waveletSchema = oneOf(
  [
    z.discriminatedUnion('shape', [
      pulseForm('ricker', 'Ricker', '(1 − 2s²)·exp(−s²), whose spectrum peaks at f.'),
      pulseForm('gaussian', 'Gaussian', 'exp(−s²).'),
      pulseForm('gaussian-derivative', 'Derivative of a Gaussian', '−s·exp(−s²), with peak 1.'),
    ]),
    record({
      formula: field(z.string(), {
        title: 'Value',
        description: 'A real formula in t. The smoother it starts, the narrower is its band.',
        widget: 'formula',
      }),
    }).meta({
      title: 'Formula',
      description: 'Any function of t.',
      samples: [{ formula: 'sin(20*pi*t) * exp(-((t - 0.4)/0.1)^2)' }],
    }),
    record({
      samples: field(samplesSchema, {
        title: 'Samples',
        description: 'Two columns, time and value.',
        widget: 'vector',
      }),
    }).meta({
      title: 'Samples',
      description: 'Joined by cubics, and 0 outside their times.',
      samples: [
        { samples: { rows: [0, 0, 1, 4, 6, 4, 1, 0, 0].map((value, k) => [k / 50, value]) } },
      ],
    }),
  ],
  '{"shape": "ricker", "frequency": f}, {"formula": text} or {"samples": table}',
);

export const waveletField = field(waveletSchema, {
  title: 'Wavelet',
  description: 'How the sources vary in time.',
  widget: 'vector',
});

export type WaveletSource = z.output<typeof waveletSchema>;

export function checkWavelet(source: WaveletSource): void {
  if ('formula' in source) atField(['wavelet', 'formula'], () => parseSignal(source.formula));
}

/** A value that is not real and finite is refused, unless it comes after the run's end. */
function realWavelet(
  valueAt: (time: number) => Complex,
  support: Wavelet['support'],
  duration: number,
): Wavelet {
  const at = (time: number): number => {
    const value = time < support[0] || time > support[1] ? Complex.ZERO : valueAt(time);
    if (value.im === 0 && value.isFinite) return value.re;
    if (time > duration) return 0;
    throw new InputError(
      'wavelet/not-real',
      `The wavelet is ${formatComplex(value)} at t = ${formatNumber(time)}. Make it real and finite throughout the run.`,
      ['wavelet'],
    );
  };
  return { at, support };
}

function readWavelet(source: WaveletSource, inputs: Inputs, duration: number): Wavelet {
  if ('shape' in source) return pulse(source.shape, source.frequency, source.delay);
  if ('formula' in source) {
    const formula = compile(parseSignal(source.formula), ['t']);
    return realWavelet((time) => formula([new Complex(time)]), [0, Infinity], duration);
  }
  const table = loadSamples(inputs, ['wavelet', 'samples'], source.samples);
  const signal = atField(['wavelet', 'samples'], () => sampledSignal(table, 'cubic', 2 * duration));
  const times = table.toDense().eachColumn()[0];
  const support = [times.at(0).re, Math.min(2 * duration, times.at(table.rows - 1).re)] as const;
  return realWavelet((time) => signal.at(time), support, duration);
}

/** For the field `wavelet` of a run from 0 to `duration`. One that is silent throughout is refused. */
export function loadWavelet(
  source: WaveletSource,
  inputs: Inputs,
  duration: number,
): { wavelet: Wavelet; spectrum: Spectrum } {
  const wavelet = readWavelet(source, inputs, duration);
  const spectrum = spectrumOf(wavelet, duration);
  if (!spectrum.isSilent) return { wavelet, spectrum };
  throw new InputError(
    'wavelet/silent',
    `The wavelet is 0 from t = 0 to ${formatNumber(duration)}. Check its times, or lengthen the run.`,
    ['wavelet'],
  );
}

/** A warning, if the wavelet leaves the band for which a grid was made. The remedy is a sentence. */
export function describeLeak(
  spectrum: Spectrum,
  [low, high]: readonly [number, number],
  remedy: string,
): string[] {
  const share = spectrum.shareOutside(low, high);
  if (share <= LEAK) return [];
  return [
    `${formatNumber(100 * share, 2)}% of the wavelet lies outside the grid’s band, the frequencies from ${formatNumber(low, 3)} to ${formatNumber(high, 3)}, and is not carried correctly. ${remedy}`,
  ];
}
