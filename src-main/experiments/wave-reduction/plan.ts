/** From the experiment to the band, the shifts and the models to try. */
import { InputError } from '../../numerics/errors.js';
import { formatCount, formatNumber } from '../../numerics/format.js';
import { largest, smallest } from '../../numerics/rounding.js';
import type { ModelKind } from '../../numerics/waves/reduction/models.js';
import type { Plan } from '../../numerics/waves/reduction/reduction.js';
import { goalOf } from '../fields/accuracy.js';
import type { Domain } from './domain.js';
import {
  DEFAULT_CHECKS,
  DEFAULT_MAX_SIZE,
  TOLERANCES,
  type ReductionExperiment,
} from './schema.js';

/** Shifts that the program chooses have so many coarse steps to their shortest wave. */
const COARSE_POINTS = 5;
/** The shifts are spaced from this share of the band below it, so that the first lies near its low end. */
const MARGIN = 1 / 8;

export type Band = readonly [low: number, high: number];

export function accuracyOf({
  tolerance,
  shifts,
  size,
  medium,
}: ReductionExperiment): ReturnType<typeof goalOf> {
  const degree = shifts?.length ?? size;
  return goalOf({ tolerance, degree }, medium ? TOLERANCES.line : TOLERANCES.plane);
}

/** The greatest ω that the experiment names. */
export function highestNamed({
  frequencies,
  shifts,
  shiftBand,
  fieldFrequency,
}: ReductionExperiment): number {
  return largest([frequencies, shifts, shiftBand, fieldFrequency].flatMap((given) => given ?? 0));
}

/** The ω whose shortest wave is so many steps long. */
export function frequencyWith(points: number, { stepTime }: Domain): number {
  return (2 * Math.PI) / (points * stepTime);
}

export function checkResolved(
  experiment: ReductionExperiment,
  domain: Domain,
  highest: number,
): void {
  const { medium, wavelet, shifts, shiftBand, coarsening = 1 } = experiment;
  const limit = frequencyWith(domain.leastPoints, domain);
  const topShift = largest([shifts, shiftBand].flatMap((given) => given ?? 0));
  if (highest > limit)
    throw new InputError(
      'grid/too-coarse',
      `The grid carries waves up to ω = ${formatNumber(limit, 3)}, and ${formatNumber(highest, 3)} is needed. Take ${medium ? 'more cells' : 'a shorter step'}, or lower frequencies${wavelet ? ', such as those of a wavelet that starts smoothly' : ''}.`,
      [medium ? 'cells' : 'step'],
    );
  if (coarsening * topShift > limit)
    throw new InputError(
      'grid/too-coarse',
      `The coarse grid carries waves up to ω = ${formatNumber(limit / coarsening, 3)}, and the shifts reach ${formatNumber(topShift, 3)}. Lower them, or the coarsening.`,
      [shifts === undefined ? 'shiftBand' : 'shifts'],
    );
}

function shiftBandOf(
  { shiftBand, coarsening = 1 }: ReductionExperiment,
  domain: Domain,
  [low, high]: Band,
): Band {
  if (shiftBand) return shiftBand;
  const limit = coarsening > 1 ? frequencyWith(COARSE_POINTS * coarsening, domain) : Infinity;
  if (high > limit || low === high) return [0, Math.min(high, limit)];
  return [Math.max(0, low - MARGIN * (high - low)), high];
}

function shiftSetsOf(experiment: ReductionExperiment, domain: Domain, band: Band): number[][] {
  const { shifts, size, maxSize = DEFAULT_MAX_SIZE } = experiment;
  if (shifts !== undefined) return [[...new Set(shifts)].sort((a, b) => a - b)];
  const [low, high] = shiftBandOf(experiment, domain, band);
  const sizes = [size ?? Math.min(domain.firstSize, maxSize)];
  while (size === undefined && 2 * largest(sizes) <= maxSize) sizes.push(2 * largest(sizes));
  return sizes.map((count) =>
    Array.from({ length: count }, (_, j) => low + (high - low) * ((j + 1) / count)),
  );
}

/**
 * A plain model cannot use coarse snapshots, and has no amplitudes to compress. It costs little beside
 * a phase model, so it goes first in a search. A few shifts that the user has fixed rarely suit it.
 */
function kindsOf(experiment: ReductionExperiment): ModelKind[] {
  const { method, coarsening = 1, cut, rank, shifts, size } = experiment;
  if (method !== 'auto') return [method];
  if (coarsening > 1 || (cut ?? rank) !== undefined) return ['phase'];
  return (shifts ?? size) === undefined ? ['plain', 'phase'] : ['phase', 'plain'];
}

export function planOf(
  experiment: ReductionExperiment,
  domain: Domain,
  wanted: readonly number[],
  memory: number,
): Plan {
  const { cut, rank, checks = DEFAULT_CHECKS } = experiment;
  return {
    kinds: kindsOf(experiment),
    shiftSets: shiftSetsOf(experiment, domain, [smallest(wanted), largest(wanted)]),
    goal: accuracyOf(experiment).goal,
    probes: checks,
    compression: (cut ?? rank) === undefined ? undefined : { cut, rank },
    memory,
  };
}

/** Why `auto` ended with this sort of model. */
export function reasonFor(kind: ModelKind, shifts: number): string {
  return kind === 'phase'
    ? 'Taking out the travel times needs the fewest solves.'
    : `With ${formatCount(shifts)} shifts, the plain model was the better choice, and it is quicker to evaluate.`;
}
