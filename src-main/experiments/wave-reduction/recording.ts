/** The band and the period of the time traces. */
import { InputError } from '../../numerics/errors.js';
import { formatCount, formatNumber } from '../../numerics/format.js';
import { checkBudget } from '../../numerics/krylov/problem.js';
import {
  endOfWavelet,
  frequencyCount,
  Synthesis,
} from '../../numerics/waves/reduction/synthesis.js';
import type { Spectrum, Wavelet } from '../../numerics/waves/wavelet.js';
import { MAX_VALUES } from '../fields/function.js';
import { receiversOf, type Domain } from './domain.js';
import { accuracyOf, frequencyWith } from './plan.js';
import type { ReductionExperiment } from './schema.js';

/** The band ends where the spectrum falls to this share of the tolerance, or else to this level. */
const BAND_END = { share: 0.25, highest: 0.01, lowest: 1e-12 };
/** The grid must at least carry what is above this share of the spectrum's peak. */
const ESSENTIAL = 0.1;
/** While echoes linger, the period is tripled, which keeps the frequencies that are done. */
const MULTIPLES = [1, 3, 9];
/** For each frequency, source and receiver: the responses and the samples of the traces. */
const BYTES_PER_VALUE = 400;

export interface Signal {
  readonly wavelet: Wavelet;
  readonly spectrum: Spectrum;
  readonly duration: number;
}

/** The greatest ω of the wavelet that the tolerance asks for, and the greatest that it cannot do without. */
export function reachOf(
  { spectrum }: Signal,
  experiment: ReductionExperiment,
): Record<'wanted' | 'essential', number> {
  const share = BAND_END.share * accuracyOf(experiment).tolerance;
  const level = Math.max(BAND_END.lowest, Math.min(BAND_END.highest, share));
  const [wanted, essential] = [level, ESSENTIAL].map((end) => 2 * Math.PI * spectrum.band(end)[1]);
  return { wanted, essential };
}

/** With ever longer periods. Each is made only when it is needed. */
export function synthesesOf(
  signal: Signal,
  experiment: ReductionExperiment,
  domain: Domain,
  memory: number,
): (() => Synthesis)[] {
  const top = Math.min(
    reachOf(signal, experiment).wanted,
    frequencyWith(domain.leastPoints, domain),
  );
  // No echo can stay away for longer than the way to the far end and back.
  const [roundTrip, end] = [2 * domain.crossingTime, endOfWavelet(signal)];
  const quietFrom = Math.max(signal.duration, end + domain.crossingTime);
  const { period = quietFrom + roundTrip } = experiment;
  if (period <= Math.max(signal.duration, end))
    throw new InputError(
      'reduction/period',
      `The period must be longer than the duration and the wavelet, which take ${formatNumber(Math.max(signal.duration, end))}. Raise it, or leave it out.`,
      ['period'],
    );
  const watch = Math.min(roundTrip, period - Math.max(signal.duration, end));
  const recording = { ...signal, top, watch };
  const count = frequencyCount(recording, period);
  if (count > MAX_VALUES)
    throw new InputError(
      'reduction/too-many-frequencies',
      `The traces would need ${formatCount(count)} frequencies, and the limit is ${formatCount(MAX_VALUES)}. Shorten the duration, or take a smoother wavelet or one of lower frequency.`,
      ['duration'],
    );
  const bytes =
    BYTES_PER_VALUE * count * experiment.sources.length * receiversOf(experiment).length;
  checkBudget(experiment.method, bytes, memory, 'or take fewer receivers or a shorter duration');
  return (experiment.period === undefined ? MULTIPLES : [1])
    .filter((multiple) => multiple * count <= MAX_VALUES && multiple * bytes <= memory)
    .map((multiple) => () => new Synthesis(recording, period, multiple));
}
