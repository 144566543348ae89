/** What the formulas say about where poles belong. */
import { Complex } from '../complex.js';
import { partsOf } from '../formula/expression.js';
import type { ScalarFunction } from '../formula/scalar-function.js';
import type { StieltjesClass } from '../rational/zolotarev.js';
import { largest, smallest } from '../rounding.js';
import { isSameShift } from '../solvers/pencil.js';
import type { Interval } from '../spectral/enclosure.js';
import { distancesOf, pointAt, type Frame } from './span.js';

/** With more distinct poles than this, a rational function is treated like any other. */
const MAX_OWN_POLES = 8;
/** A tame function is at most so much larger on the rays than on the real axis. */
const TAME_GROWTH = 100;
const RAY_ANGLE = Math.PI / 5;

function realSingularities(functions: readonly ScalarFunction[]): ScalarFunction['singularities'] {
  return functions.flatMap((f) => f.singularities).filter(({ at }) => at.im === 0);
}

export function hasRealSingularity(functions: readonly ScalarFunction[]): boolean {
  return realSingularities(functions).length > 0;
}

/** The rates of exponentials and φ-functions, if all are such. */
export function decayRates(functions: readonly ScalarFunction[]): Complex[] | undefined {
  const rates = functions.flatMap(({ form }) =>
    form?.name === 'exponential' || form?.name === 'phi' ? [form.rate] : [],
  );
  return rates.length === functions.length ? rates : undefined;
}

/** The origin is the last singular point before the spectrum, which lies in `range`, or else 0. */
export function frameOf(
  functions: readonly ScalarFunction[],
  [low, high]: Interval,
  cut?: number,
): Frame {
  const singular = realSingularities(functions);
  const hint =
    singular.find((point) => point.cut?.im === 0)?.cut?.re ?? decayRates(functions)?.[0].re ?? 0;
  const anchor = cut ?? singular.at(0)?.at.re ?? 0;
  const direction = (hint === 0 ? (low + high) / 2 - anchor : -hint) < 0 ? -1 : 1;
  const last = direction * largest(singular.map(({ at }) => direction * at.re));
  return { origin: cut ?? (singular.length > 0 ? last + 0 : 0), direction };
}

/** The poles of functions that are all rational, if there are few. */
export function ownPoles(functions: readonly ScalarFunction[]): Complex[] | undefined {
  const isRational = (f: ScalarFunction): boolean =>
    f.singularities.every(({ type }) => type === 'pole') &&
    partsOf(f.expression).every((part) =>
      part.type === 'binary'
        ? part.operator !== '^' || part.right.type === 'constant'
        : part.type === 'constant' || part.type === 'variable',
    );
  if (!functions.every(isRational)) return undefined;
  const poles: Complex[] = [];
  for (const { at } of functions.flatMap((f) => f.singularities)) {
    if (!poles.some((known) => isSameShift(known, at))) poles.push(at);
    if (poles.length > MAX_OWN_POLES) return undefined;
  }
  return poles.length > 0 ? poles : undefined;
}

/**
 * Whether f is analytic and of moderate size in a sector around the spectrum. Poles on the opposite
 * ray then converge at a rate that depends only on the logarithm of the condition number.
 */
export function isTame(f: ScalarFunction, frame: Frame, range: Interval): boolean {
  const isInFront = (z: Complex): boolean => frame.direction * (z.re - frame.origin) > 0;
  if (!f.isAnalytic || f.singularities.some(({ at }) => isInFront(at))) return false;
  const [, far] = distancesOf(frame, range);
  const distances = Array.from({ length: 50 }, (_, k) => far * 2 ** -k);
  const sizeAt = (angle: number): number =>
    largest(
      distances.map((y) =>
        f.value(Complex.polar(frame.direction * y, angle).shift(frame.origin)).abs(),
      ),
    );
  const rate = f.form?.name === 'exponential' ? f.form.rate : undefined;
  if (rate) return Math.abs(rate.scale(-frame.direction).arg()) <= RAY_ANGLE;
  return far > 0 && Math.max(sizeAt(RAY_ANGLE), sizeAt(-RAY_ANGLE)) <= TAME_GROWTH * sizeAt(0);
}

/** The class that a function provably has, up to a constant factor, in the distance from the origin. */
export function provenClass({ form }: ScalarFunction, frame: Frame): StieltjesClass | undefined {
  if (!form || form.name === 'logarithm' || form.rate.im !== 0) return undefined;
  const slope = frame.direction * form.rate.re;
  const start = form.rate.mul(pointAt(frame, 0)).add(form.offset);
  if (form.name !== 'power') return slope < 0 && start.im === 0 ? 'laplace' : undefined;
  const { re: exponent, im } = form.exponent;
  if (im !== 0 || exponent >= 0 || slope <= 0 || start.im !== 0 || start.re < 0) return undefined;
  return exponent >= -1 ? 'cauchy' : 'laplace';
}

/** The class whose poles suit all the functions. Those of Cauchy's serve any cut. */
export function likelyClass(functions: readonly ScalarFunction[], frame: Frame): StieltjesClass {
  const classes = functions.map(
    (f) => provenClass(f, frame) ?? (hasRealSingularity([f]) ? 'cauchy' : 'laplace'),
  );
  return classes.includes('laplace') ? 'laplace' : 'cauchy';
}

/** The distances at which poles serve exponentials with these rates, nearest first. */
export function decayDistances(rates: readonly Complex[], tolerance: number): number[] {
  /** One pole serves times within this ratio. */
  const SERVED = 20;
  const digits = Math.min(14, Math.max(3, -Math.log10(tolerance)));
  const times = rates.map((rate) => rate.abs());
  const [longest, shortest] = [largest(times), smallest(times)];
  const count = 1 + Math.floor(Math.log(longest / shortest) / Math.log(SERVED));
  const ratio = (longest / shortest) ** (1 / count);
  return Array.from({ length: count }, (_, k) => (digits / longest) * ratio ** (k + 0.5));
}
