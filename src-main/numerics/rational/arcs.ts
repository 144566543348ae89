/** The set that a function is fitted on, as curves with sample points along them. */
import { Complex } from '../complex.js';
import { Vector } from '../linalg/vector.js';
import { largest } from '../rounding.js';
import { chebyshevPoints, type Interval } from '../spectral/enclosure.js';
import { geometric } from './peaks.js';

/** An interval whose ends have a larger ratio is sampled by its logarithm. */
const WIDE = 100;
/** A gap that is so many times longer than its neighbours separates two parts of the set. */
const JUMP = 5;
const NEIGHBOURS = 3;
/** A pole nearer to an arc than this share of the spacing there counts as on it. */
const ON_ARC = 0.01;

export interface Arc {
  /** Of the samples, ascending. */
  readonly parameters: readonly number[];
  readonly at: (parameter: number) => Complex;
  /** Present if the arc lies on that axis, with the coordinate as its parameter. */
  readonly axis?: 'real' | 'imaginary';
}

export function axisArc(parameters: readonly number[], axis: 'real' | 'imaginary'): Arc {
  return { parameters, axis, at: (t) => (axis === 'real' ? new Complex(t) : new Complex(0, t)) };
}

export function spreadOver([low, high]: Interval, count: number): number[] {
  const ratio = high / low;
  const isWide = Number.isFinite(ratio) && ratio > 0 && Math.max(ratio, 1 / ratio) > WIDE;
  if (isWide) return geometric(low, high, count);
  return [...chebyshevPoints([low, high], count - 1)].reverse();
}

export function pointsOn(arc: Arc, parameters = arc.parameters): Vector {
  return Vector.of(parameters.map(arc.at));
}

function splitAtJumps(whole: Arc, gaps: readonly number[]): Arc[] {
  const isJump = (k: number): boolean => {
    if (!(gaps[k] > JUMP * (gaps[k - 1] ?? gaps[k + 1]))) return false;
    const before = gaps.slice(Math.max(0, k - NEIGHBOURS), k);
    return gaps[k] > JUMP * largest([...before, ...gaps.slice(k + 1, k + 1 + NEIGHBOURS)]);
  };
  const starts = [0, ...[...gaps.keys()].filter(isJump).map((k) => k + 1)];
  return starts.map((start, k) => ({
    ...whole,
    parameters: whole.parameters.slice(start, starts.at(k + 1)),
  }));
}

/** Joins distinct points: along an axis if they lie on one, else in their order. A cloud has no arcs. */
export function arcsThrough(points: Vector): Arc[] {
  const isImaginary = points.complex && points.realPart().norm() === 0;
  if (!points.complex || isImaginary) {
    const along = Array.from((isImaginary ? points.imaginaryPart() : points).data.toSorted());
    const gaps = along.slice(1).map((t, k) => t - along[k]);
    return splitAtJumps(axisArc(along, isImaginary ? 'imaginary' : 'real'), gaps);
  }
  const z = points.toArray();
  const chords = z.slice(1).map((point, k) => point.sub(z[k]));
  const turns = chords.filter((chord, k) => k > 0 && chord.div(chords[k - 1]).re < 0).length;
  if (turns > chords.length / 8) return [];
  const at = (t: number): Complex => {
    const k = Math.floor(t);
    return t === k ? z[k] : z[k].add(chords[k].scale(t - k));
  };
  const gaps = chords.map((chord) => chord.abs());
  return splitAtJumps({ parameters: [...z.keys()], at }, gaps);
}

/** Where a pole touches an arc. */
export interface Contact {
  /** In the list of poles. */
  readonly index: number;
  readonly parameter: number;
  /** The distance between the samples on either side. */
  readonly spacing: number;
}

export function contactsOf(arc: Arc, poles: readonly Complex[]): Contact[] {
  const { parameters } = arc;
  const { data } = pointsOn(arc).toComplex();
  return poles.flatMap(({ re, im }, index) => {
    for (let k = 0; k + 1 < parameters.length; k++) {
      const dx = data[2 * k + 2] - data[2 * k];
      const dy = data[2 * k + 3] - data[2 * k + 1];
      const px = re - data[2 * k];
      const py = im - data[2 * k + 1];
      if (Math.abs(px) + Math.abs(py) > 2 * (Math.abs(dx) + Math.abs(dy))) continue;
      const place = new Complex(px, py).div(new Complex(dx, dy));
      if (!(place.re >= 0 && place.re <= 1 && Math.abs(place.im) <= ON_ARC)) continue;
      const parameter = parameters[k] + place.re * (parameters[k + 1] - parameters[k]);
      return [{ index, parameter, spacing: Math.hypot(dx, dy) }];
    }
    return [];
  });
}
