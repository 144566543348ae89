/**
 * A short grid in place of a layered exterior (Druskin, Güttel and Knizhnerman, "Compressing
 * variable-coefficient exterior Helmholtz problems via RKFIT", 2016).
 */
import { Complex } from '../complex.js';
import { InputError } from '../errors.js';
import { formatNumber } from '../format.js';
import { moduli, product, reals } from '../linalg/entrywise.js';
import { Vector } from '../linalg/vector.js';
import { withEnoughDigits } from '../rational/arithmetic.js';
import { quotientTerms } from '../rational/continued-fraction.js';
import { ascending, geometric } from '../rational/peaks.js';
import {
  infinitePoles,
  problemOnPoints,
  rkfit,
  Trail,
  type Iterate,
  type RkfitProblem,
} from '../rational/rkfit.js';
import { EPSILON, largest } from '../rounding.js';
import type { Interval } from '../spectral/enclosure.js';
import type { Task } from '../task.js';
import { admittanceOf, stepsOf, uniformAdmittance, type Steps } from './steps.js';

export const MAX_COMPRESSED_SIZE = 40;
/** Eigenvalues closer than this share of their size are one. */
const SAME = 8 * EPSILON;
/** The conversion has kept the fit if the grid's error is within this factor of the misfit. */
const FAITHFUL = 1.5;
const ROUNDING = 64 * EPSILON;
/** The search ends after so many sizes in turn that bring no gain, once the error is small. */
const [PATIENCE, SMALL_ERROR] = [5, 1e-6];
/** The points of a surrogate spectrum: travelling, trapped by the layers, and decaying. */
const SURROGATE = { travelling: 300, trapped: 600, decaying: 100 };

export type Admittance = (z: Complex) => Complex;

/** Of the grid with this step whose row j has z + profile[j], and z alone beyond the profile. */
export function profileAdmittance(profile: readonly number[], step: number): Admittance {
  return (z) => {
    let outer = z.scale(step / 2).add(uniformAdmittance(z, step));
    for (let j = profile.length - 1; j >= 0; j--) {
      const own = z.shift(profile[j]).scale(j === 0 ? step / 2 : step);
      outer = own.add(outer.inverse().shift(step).inverse());
    }
    return outer;
  };
}

export interface Stratum {
  readonly thickness: number;
  readonly offset: number;
}

/** The same without a grid. */
export function continuousAdmittance(layers: readonly Stratum[]): Admittance {
  return (z) =>
    layers.reduceRight((outer, { thickness, offset }) => {
      const root = z.shift(offset).sqrt();
      const decay = root.scale(-2 * thickness).exp();
      const tanh = Complex.ONE.sub(decay).div(decay.shift(1));
      const length = root.isZero ? new Complex(thickness) : tanh.div(root);
      return root.mul(tanh).add(outer).div(outer.mul(length).shift(1));
    }, z.sqrt());
}

/** The offset at each point j·step that lies within the layers. */
export function profileOf(layers: readonly Stratum[], step: number): number[] {
  const profile: number[] = [];
  let depth = 0;
  for (const { thickness, offset } of layers) {
    depth += thickness;
    while (profile.length < (depth / step) * (1 - SAME)) profile.push(offset);
  }
  return profile;
}

/** Distinct eigenvalues, each weighted by the root of its multiplicity. */
export interface Spectrum {
  readonly points: Vector;
  readonly weights: Vector;
}

export function spectrumOf(eigenvalues: Float64Array): Spectrum {
  const [points, counts]: number[][] = [[], []];
  for (const z of eigenvalues.toSorted()) {
    if (z - (points.at(-1) ?? -Infinity) <= SAME * Math.abs(z)) counts[counts.length - 1]++;
    else counts[points.push(z) - 1] = 1;
  }
  return { points: reals(points), weights: reals(counts.map(Math.sqrt)) };
}

/** Stands in for unknown eigenvalues. Layers trap waves up to `depth`, which needs close points. */
export function surrogate(intervals: readonly Interval[], depth: number, density = 1): Spectrum {
  const byRoot = (from: number, to: number, count: number): number[] =>
    Array.from({ length: density * count + 1 }, (_, k) => {
      const share = k / (density * count);
      return ((1 - share) * Math.sqrt(from) + share * Math.sqrt(to)) ** 2;
    });
  const points = intervals.flatMap(([low, high]) => {
    const travelling = low < 0 ? byRoot(Math.max(0, -high), -low, SURROGATE.travelling) : [];
    const start = Math.max(0, low);
    const turn = Math.min(high, Math.max(start, 2 * depth || -intervals[0][0]));
    const trapped = turn > start ? byRoot(start, turn, SURROGATE.trapped) : [];
    const first = Math.max(turn, EPSILON * high);
    const decaying = high > turn ? geometric(first, high, density * SURROGATE.decaying + 1) : [];
    return [...travelling.map((z) => -z), ...trapped, ...decaying];
  });
  return spectrumOf(Float64Array.from(ascending(points.filter((z) => z !== 0))));
}

/** A spectrum with the admittance on it. */
export interface Sampled extends Spectrum {
  readonly values: Vector;
}

export function sampledOn(spectrum: Spectrum, admittance: Admittance): Sampled {
  const values = Vector.of(spectrum.points.toArray().map(admittance));
  const pole = moduli(values).indexOf(Infinity);
  if (pole < 0) return { ...spectrum, values };
  throw new InputError(
    'grid/resonance',
    `The exterior resonates at the eigenvalue ${formatNumber(spectrum.points.data[pole])}, where its admittance is not finite. Move the frequency a little.`,
  );
}

/** The relative error of the grid's admittance at each point. */
export function pointwiseErrors(steps: Steps, { points, values }: Sampled): Float64Array {
  const gaps = moduli(Vector.of(points.toArray().map(admittanceOf(steps))).minus(values));
  const sizes = moduli(values);
  return gaps.map((gap, i) => (gap === 0 ? 0 : gap / sizes[i]));
}

/** ‖f(A)v − r(A)v‖/‖f(A)v‖, where the weights are the components of v. */
export function gridMisfit(steps: Steps, { points, values, weights }: Sampled): number {
  const gaps = Vector.of(points.toArray().map(admittanceOf(steps))).minus(values);
  const misfit = product(gaps, weights).norm() / product(values, weights).norm();
  return Number.isNaN(misfit) ? Infinity : misfit;
}

export interface CompressionProblem {
  readonly training: Sampled;
  /** Where the grid is judged, if not on the training set. */
  readonly test?: Sampled;
  /** Whether the error is the largest relative one at a point, in place of the misfit. */
  readonly relative?: boolean;
  readonly iterations: number;
}

export interface Compression {
  readonly steps: Steps;
  /** Of the rational function before it became a grid. */
  readonly misfit: number;
  readonly error: number;
  readonly poles: readonly Complex[];
  readonly digits: number;
}

function weighted({ training, relative }: CompressionProblem): Sampled {
  if (!relative) return training;
  const inverses = moduli(training.values).map((size) => 1 / (size || 1));
  return { ...training, weights: product(training.weights, reals(inverses)) };
}

function asGrid(problem: CompressionProblem, { functions, misfit }: Iterate): Compression {
  const [fit, training] = [functions[0], weighted(problem)];
  const anchor = training.points.at(moduli(training.points).indexOf(fit.basis.reach));
  const poles = fit.poles();
  const quotient = { zeros: fit.zeros(), poles, anchor, value: fit.value(anchor) };
  const hasGridType = quotient.zeros.length === poles.length + 1;
  if (!hasGridType) return { steps: stepsOf([]), misfit, error: Infinity, poles, digits: 0 };
  const { steps, digits } = withEnoughDigits(
    (arithmetic) => {
      const found = stepsOf(quotientTerms(quotient, arithmetic));
      const isFinite = [...found.primary, ...found.dual].every((step) => step.isFinite);
      return { steps: found, error: isFinite ? gridMisfit(found, training) : Infinity };
    },
    FAITHFUL * misfit + ROUNDING,
  );
  const judged = problem.test ?? problem.training;
  const error = problem.relative
    ? largest(pointwiseErrors(steps, judged))
    : gridMisfit(steps, judged);
  return { steps, misfit, error, poles, digits };
}

export interface Search {
  readonly best: Compression;
  /** Each size that was tried. */
  readonly tried: readonly Compression[];
}

function* fitOfSize(
  fitting: RkfitProblem,
  size: number,
  start: readonly Complex[],
  { iterations, isHasty }: { iterations: number; isHasty: boolean },
): Task<Iterate> {
  const poles = [...start, ...infinitePoles(size - 1 - start.length)];
  return yield* rkfit(
    fitting,
    { poles, numerator: size, iterations, isHasty },
    new Trail('layered'),
  );
}

/** The grid of this size, or else the smallest that meets the tolerance, or else the best. */
export function* compress(
  problem: CompressionProblem,
  { size: fixed, tolerance }: { readonly size?: number; readonly tolerance: number },
): Task<Search> {
  const { points, values, weights } = weighted(problem);
  const fitting = problemOnPoints(points, [values], weights);
  const effort = { iterations: problem.iterations, isHasty: fixed === undefined };
  const tried: Compression[] = [];
  const most = Math.min(fixed ?? MAX_COMPRESSED_SIZE, points.length >> 1);
  if (fixed !== undefined && fixed <= most) {
    const best = asGrid(problem, yield* fitOfSize(fitting, fixed, [], effort));
    if (best.error < Infinity) return { best, tried: [best] };
  }
  let [best, start]: [Compression | undefined, readonly Complex[]] = [undefined, []];
  for (let size = 1; size <= most; size++) {
    const iterate = yield* fitOfSize(fitting, size, start, effort);
    const grid = asGrid(problem, iterate);
    start = iterate.poles;
    if (grid.error < Infinity) tried.push(grid);
    if (grid.error < (best?.error ?? Infinity)) best = grid;
    if (!best) continue;
    const isStuck = best.error < SMALL_ERROR && size >= best.steps.dual.length + PATIENCE;
    if (isStuck || (fixed === undefined && best.error <= tolerance)) break;
  }
  if (best) return { best, tried };
  throw new InputError(
    'grid/no-grid',
    'No grid has this function as its admittance at so few eigenvalues. Give two or more distinct eigenvalues for each point of the grid, and a function that is not constant.',
  );
}

/** The points that a grid within the layers needs at least: two for each wavelength. */
export function nyquistCount(layers: readonly Stratum[], lowest: number): number {
  const phases = layers.map(
    ({ thickness, offset }) => thickness * Math.sqrt(Math.max(0, -lowest - offset)),
  );
  return phases.reduce((sum, phase) => sum + phase, 0) / Math.PI;
}
