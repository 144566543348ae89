/** The data of a fit. */
import type { Complex } from '../complex.js';
import { InputError } from '../errors.js';
import { formatComplex, formatCount, formatNumber } from '../format.js';
import { maximumNorm, moduli, picked } from '../linalg/entrywise.js';
import { Vector } from '../linalg/vector.js';
import { EPSILON, largest } from '../rounding.js';

/** Mirrored values that differ by less than this share of the largest are equal but for rounding. */
const MIRRORED = 64 * EPSILON;

export interface Samples {
  readonly points: Vector;
  /** One vector for each function of a family. */
  readonly values: readonly Vector[];
  /** Of the squared errors. */
  readonly weights?: Vector;
}

export function sizeOf({ values }: Samples): number {
  return largest(values.map(maximumNorm));
}

function subset({ points, values, weights }: Samples, indices: readonly number[]): Samples {
  return {
    points: picked(points, indices).narrowed(),
    values: values.map((column) => picked(column, indices).narrowed()),
    weights: weights && picked(weights, indices),
  };
}

/** For each point, the index of the first that equals it. */
function firstEqual(points: Vector): number[] {
  const [re, im] = [points.realPart().data, points.imaginaryPart().data];
  const order = [...re.keys()].sort((i, j) => re[i] - re[j] || im[i] - im[j] || i - j);
  const firsts = [...re.keys()];
  for (let k = 1; k < order.length; k++) {
    const [i, j] = [order[k - 1], order[k]];
    if (re[i] === re[j] && im[i] === im[j]) firsts[j] = firsts[i];
  }
  return firsts;
}

function counted(count: number, noun: string): string {
  return `${formatCount(count)} ${noun}${count === 1 ? ' was' : 's were'}`;
}

function describeRepeats(samples: Samples, firsts: readonly number[]): string[] {
  const repeats = [...firsts.keys()].filter((k) => firsts[k] !== k);
  if (repeats.length === 0) return [];
  const gap = largest(samples.values.map((f) => maximumNorm(f.minus(picked(f, firsts)))));
  const conflict = ` Their values differ by up to ${formatNumber(gap, 2)}, and the first of each was kept.`;
  const place = formatComplex(samples.points.at(repeats[0]));
  return [
    `${counted(repeats.length, 'repeated point')} dropped, the first at ${place}.${gap > 0 ? conflict : ''}`,
  ];
}

/** Drops undefined values, repeated points and weights of 0, and says so. */
export function cleaned(given: Samples): { samples: Samples; warnings: string[] } {
  const sizes = [given.points, ...given.values].map(moduli);
  const all = [...sizes[0].keys()];
  const isDefined = (k: number): boolean => sizes.every((column) => column[k] < Infinity);
  const lost = all.filter((k) => !isDefined(k));
  const usable = all.filter((k) => isDefined(k) && given.weights?.data[k] !== 0);
  if (usable.length === 0) {
    throw new InputError(
      'fit/no-samples',
      'No sample has a finite value and a weight above 0. Check the values and the points.',
    );
  }
  const defined = usable.length === all.length ? given : subset(given, usable);
  const firsts = firstEqual(defined.points);
  const undefinedNote = (k: number): string =>
    `${counted(lost.length, 'sample')} dropped for a value that is NaN or infinite, the first at ${formatComplex(given.points.at(k))}.`;
  return {
    samples: subset(
      defined,
      firsts.filter((first, k) => first === k),
    ),
    warnings: [...lost.slice(0, 1).map(undefinedNote), ...describeRepeats(defined, firsts)],
  };
}

export function joined(first: Samples, second: Samples): Samples {
  const weightsOf = ({ points, weights }: Samples): Vector => weights ?? Vector.ones(points.length);
  return {
    points: Vector.join([first.points, second.points]),
    values: first.values.map((column, j) => Vector.join([column, second.values[j]])),
    weights: first.weights && Vector.join([first, second].map(weightsOf)),
  };
}

function mirrored({ points, values, weights }: Samples): Samples {
  return { points: points.conjugate(), values: values.map((f) => f.conjugate()), weights };
}

/** With the samples that a real model implies at the conjugate points. */
export function withConjugates(samples: Samples): Samples {
  return cleaned(joined(samples, mirrored(samples))).samples;
}

/** Whether the samples are those of a real model, at a set that is its own mirror image. */
export function isSymmetric(samples: Samples): boolean {
  const { length } = samples.points;
  if (!samples.points.complex) return samples.values.every(({ complex }) => !complex);
  const partners = firstEqual(joined(samples, mirrored(samples)).points).slice(length);
  if (partners.some((partner) => partner >= length)) return false;
  const gaps = samples.values.map((f) => maximumNorm(picked(f, partners).minus(f.conjugate())));
  return largest(gaps) <= MIRRORED * sizeOf(samples);
}

export type Formula = (z: Complex) => Complex;

export function sampled(formulas: readonly Formula[], points: Vector): Samples {
  const z = points.toArray();
  return { points, values: formulas.map((f) => Vector.of(z.map((point) => f(point)))) };
}
