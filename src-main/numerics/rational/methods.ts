/** Each method of fitting, on one set of samples. */
import { Complex } from '../complex.js';
import { InputError } from '../errors.js';
import { formatCount } from '../format.js';
import type { ScalarFunction } from '../formula/scalar-function.js';
import { misfit } from '../krylov/problem.js';
import { moduli, reals } from '../linalg/entrywise.js';
import type { Vector } from '../linalg/vector.js';
import { EPSILON, largest, smallest } from '../rounding.js';
import type { Task } from '../task.js';
import { aaa, cleanedUp, type AaaStep } from './aaa.js';
import type { Arc } from './arcs.js';
import type { RationalFunction, RationalType } from './function.js';
import { lawson } from './lawson.js';
import { criticalPoints, errorsAt, type Yardstick } from './measure.js';
import { minimax } from './minimax.js';
import { ascending, geometric } from './peaks.js';
import { fitFamily, type Family, type FamilySettings } from './rkfit-degrees.js';
import { infinitePoles, problemOnPoints, type Iterate } from './rkfit.js';
import { isSymmetric, withConjugates, type Samples } from './samples.js';
import { zolotarevFunction, zolotarevType, type ZolotarevTarget } from './square-root.js';

/** AAA has met the noise when a small error is not halved within so many degrees. */
const [PATIENCE, SMALL_ERROR] = [20, 1e-3];
/** A fit that missed the tolerance is the simplest within this factor of the best. */
const AS_GOOD = 3;
const ROUNDING = 4 * EPSILON;
/** Over more than this ratio of moduli, RKFIT starts from poles that are spread over the range. */
const WIDE_RANGE = 1e4;
/** The ratio of the real part of such a pole to its frequency. */
const DAMPING = 0.01;

export interface FitProblem {
  readonly samples: Samples;
  readonly arcs: readonly Arc[];
  readonly formulas?: readonly ScalarFunction[];
}

export interface FitSettings extends Omit<FamilySettings, 'startPoles'> {
  readonly relative?: boolean;
  readonly lawson?: number;
  readonly cleanUp?: boolean;
  readonly stable?: boolean;
  readonly real?: boolean;
  readonly startPoles?: 'infinite' | 'spread' | readonly Complex[];
}

export interface Candidate {
  readonly functions: readonly RationalFunction[];
  readonly numbers: Readonly<Record<string, number>>;
  readonly warnings?: readonly string[];
  readonly family?: Family;
}

export type Method = (problem: FitProblem, settings: FitSettings, by: Yardstick) => Task<Candidate>;

function* aaaSteps(samples: Samples, settings: FitSettings, size: number): Task<AaaStep> {
  const { type, tolerance = 0, maxDegree } = settings;
  const steps: AaaStep[] = [];
  let mark = 0;
  for (const step of aaa(samples.points, samples.values[0])) {
    const [degree, error] = [steps.push(step) - 1, step.error / size];
    yield { method: 'aaa', products: 0, error };
    if (error <= Math.max(tolerance, ROUNDING) || degree === type?.[1]) return step;
    if (step.error < steps[mark].error / 2) mark = degree;
    const isStuck = steps[mark].error < SMALL_ERROR * size && degree >= mark + PATIENCE;
    if (!type && (isStuck || degree >= maxDegree)) break;
  }
  const least = smallest(steps.map(({ error }) => error));
  return steps.find(({ error }) => error <= AS_GOOD * least) ?? steps[0];
}

export function* byAaa(
  { samples }: FitProblem,
  settings: FitSettings,
  { size }: Yardstick,
): Task<Candidate> {
  const { points, values } = samples;
  const found = yield* aaaSteps(samples, settings, size);
  const cleaned = settings.cleanUp === false ? found : cleanedUp(points, values[0], found);
  const target = (settings.tolerance ?? 0) * size;
  const allowed = found.error <= target ? target : AS_GOOD * found.error;
  const step = cleaned.error <= allowed ? cleaned : found;
  const report = { method: 'aaa', products: 0 };
  const fit = settings.lawson
    ? yield* lawson(step.fit, points, values[0], settings.lawson, report)
    : step.fit;
  const removedPoles = found.chosen.length - step.chosen.length;
  return { functions: [fit], numbers: { ...(removedPoles > 0 && { removedPoles }) } };
}

/** Poles beside the points, if those lie on the imaginary axis or on one side of the real one. */
export function spreadPoles(points: Vector, count: number): Complex[] | undefined {
  const sizes = moduli(points).filter((size) => size > 0);
  const over = (length: number): number[] =>
    geometric(smallest(sizes), largest(sizes), Math.max(2, length)).slice(0, length);
  if (sizes.length === 0) return undefined;
  if (points.complex) {
    if (points.realPart().norm() > 0) return undefined;
    const pairs = over(count >> 1).flatMap((x) => [x, -x].map((y) => new Complex(-DAMPING * x, y)));
    return [...pairs, ...infinitePoles(count % 2)];
  }
  const side = [1, -1].find((sign) => points.data.every((x) => sign * x >= 0));
  return side === undefined ? undefined : over(count).map((x) => new Complex(-side * x));
}

function startPolesOf(points: Vector, { startPoles }: FitSettings): FamilySettings['startPoles'] {
  const sizes = moduli(points).filter((size) => size > 0);
  const isSpread = startPoles
    ? startPoles === 'spread'
    : largest(sizes) > WIDE_RANGE * smallest(sizes);
  const given = typeof startPoles === 'object' ? startPoles : [];
  return (count) =>
    (isSpread ? spreadPoles(points, count) : undefined) ??
    [...given, ...infinitePoles(count)].slice(0, count);
}

/** A type has one parameter more than the sum of its degrees. */
export function checkType(type: RationalType | undefined, samples: number): void {
  if (!type || type[0] + type[1] < samples) return;
  throw new InputError(
    'fit/too-few-samples',
    `A function of type (${type.join(', ')}) needs ${formatCount(type[0] + type[1] + 1)} distinct samples, and there are ${formatCount(samples)}. Lower the type, or give more.`,
    ['type'],
  );
}

export function* byRkfit(
  problem: FitProblem,
  settings: FitSettings,
  yardstick: Yardstick,
): Task<Candidate> {
  const samples = settings.real ? withConjugates(problem.samples) : problem.samples;
  const { points, values, weights } = samples;
  checkType(settings.type, points.length);
  const plain = problemOnPoints(points, values, weights && reals(weights.data.map(Math.sqrt)));
  const targets = plain.targets.map((target, j) => ({
    ...target,
    weights: yardstick.relative ? reals(moduli(values[j]).map((size) => 1 / size)) : undefined,
  }));
  const real = settings.real ?? isSymmetric(samples);
  const errorOf = ({ functions }: Iterate): number =>
    largest(errorsAt(functions, samples, yardstick));
  const family = yield* fitFamily(
    { ...plain, targets, real, stable: settings.stable },
    { ...settings, startPoles: startPolesOf(points, settings) },
    errorOf,
  );
  return { functions: family.best.functions, numbers: { misfit: family.best.misfit }, family };
}

export function* byMinimax(
  { samples, arcs, formulas }: FitProblem,
  settings: FitSettings,
  { size }: Yardstick,
): Task<Candidate> {
  const { points, values } = samples;
  if (points.complex || values[0].complex || points.length < 2)
    throw misfit(
      'minimax',
      'it needs real values at two or more real points',
      'Use aaa with "lawson" steps.',
    );
  const known = new Map([...points.data].map((x, i) => [x, values[0].data[i]]));
  // Over several intervals the exchange keeps to the samples, which the caller refines.
  const formula = arcs.length === 1 ? formulas?.at(0) : undefined;
  const problem = {
    grid: ascending(points.data),
    f: (x: number) => known.get(x) ?? formula?.at(x).re ?? NaN,
    isDiscrete: !formula,
    critical: formula ? criticalPoints([formula], arcs[0]) : [],
  };
  const most = Math.min(settings.maxDegree, (points.length - 2) >> 1);
  const target = (settings.tolerance ?? 0) * size;
  const found = yield* minimax(problem, settings.type ?? [most, most], target);
  const isDoubtful = settings.type && !found.isBest && found.error > target;
  const doubt = 'The exchange did not level the error, so a function of this type may do better.';
  return {
    functions: [found.fit],
    numbers: { ...(settings.type && { lowerBound: found.lowerBound }) },
    warnings: isDoubtful ? [doubt] : [],
  };
}

const TARGETS: Record<ZolotarevTarget, (x: number) => number> = {
  sign: Math.sign,
  root: Math.sqrt,
  'inverse-root': (x) => 1 / Math.sqrt(x),
};

/** Which of Zolotarev's functions the samples are those of, if any. */
function zolotarevTarget({ points, values: [f] }: Samples): ZolotarevTarget | undefined {
  if (points.complex || f.complex || points.data.includes(0)) return undefined;
  return (Object.keys(TARGETS) as ZolotarevTarget[]).find((name) =>
    points.data.every((x, i) => Math.abs(f.data[i] / TARGETS[name](x) - 1) <= ROUNDING),
  );
}

export function* byZolotarev(
  { samples }: FitProblem,
  { type, tolerance = 0, maxDegree }: FitSettings,
): Task<Candidate> {
  const target = zolotarevTarget(samples);
  if (!target)
    throw misfit(
      'zolotarev',
      'it knows only sign(z), sqrt(z) and 1/sqrt(z), on real intervals without 0',
      'Use minimax or aaa.',
    );
  const sizes = moduli(samples.points);
  const interval = [smallest(sizes), largest(sizes)] as const;
  const typeOf = (order: number): RationalType => zolotarevType(target, order);
  const fits = (order: number): boolean =>
    typeOf(order).every((degree, k) => degree <= (type?.[k] ?? maxDegree));
  let found = zolotarevFunction(target, 1, interval);
  if (!fits(1))
    throw misfit('zolotarev', 'the sign needs a numerator of degree 1 or more', 'Raise the type.');
  for (let order = 2; fits(order) && found.error > Math.max(tolerance, order * EPSILON); order++) {
    found = zolotarevFunction(target, order, interval);
    yield { method: 'zolotarev', products: 0, error: found.error };
  }
  return { functions: [found.fit], numbers: { relativeError: found.error } };
}
