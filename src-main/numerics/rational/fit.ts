/**
 * Partial fractions that approximate a function on a set. AAA proposes the poles, those on the set
 * are dropped, and least squares gives the residues (Costa and Trefethen, "AAA-least squares
 * rational approximation and solution of Laplace problems", 2021).
 */
import { Complex } from '../complex.js';
import { leastSquares } from '../linalg/decompositions.js';
import { DenseMatrix } from '../linalg/dense.js';
import { Vector } from '../linalg/vector.js';
import { binaryExponent, EPSILON, largest, smallest } from '../rounding.js';
import type { Progress, Task } from '../task.js';
import { aaa } from './aaa.js';
import { evaluateFractions, type Fractions } from './fractions.js';

const MAX_DEGREE = 120;
/** AAA has met the noise when so many further degrees bring no gain. */
const PATIENCE = 8;
/** Its errors are near the noise from this share of the largest value down. */
const NEAR_NOISE = 1e-11;
/** A pole with a smaller share of its modulus in the imaginary part is real. */
const REAL_POLE = 1e-9;
/**
 * The residues at AAA's distant poles can cancel, as for a polynomial or a cosine. Poles on one of
 * these ellipses around the set then take their place.
 */
const ELLIPSES = [
  { count: 12, size: 6 },
  { count: 24, size: 6 },
  { count: 48, size: 2.5 },
  { count: 96, size: 1.5 },
  { count: 192, size: 1.2 },
];
const TERM_ROUNDING = 8 * EPSILON;
const REFINEMENTS = 3;

export interface Domain {
  /** The points to fit at, and others between them to measure the error at. */
  readonly samples: readonly Complex[];
  readonly checks: readonly Complex[];
  /** Zero on the set. */
  distance(z: Complex): number;
}

export interface Fit {
  readonly fractions: Fractions;
  /** The largest absolute error found, and an allowance for terms that cancel. */
  readonly error: number;
}

class Samples {
  readonly values: Vector;
  readonly isReal: boolean;
  readonly size: number;

  constructor(
    readonly points: readonly Complex[],
    f: (z: Complex) => Complex,
  ) {
    this.values = Vector.of(points.map(f));
    this.isReal = !this.values.complex && points.every(({ im }) => im === 0);
    this.size = largest(this.values.toArray().map((value) => value.abs()));
  }

  errorsOf(fractions: Fractions): number[] {
    return this.points.map((z, i) => evaluateFractions(fractions, z).distance(this.values.at(i)));
  }

  /** For real data, one pole of each conjugate pair is kept. */
  fitWith(allPoles: readonly Complex[], isRealPart: boolean): Fractions {
    const poles = allPoles.filter(({ im }) => !isRealPart || im >= 0);
    const columns = [Vector.ones(this.points.length), Vector.of(this.points)];
    const firstColumns = poles.map((pole) => {
      const column = Vector.of(this.points.map((z) => z.sub(pole).inverse()));
      const parts =
        isRealPart && column.complex ? [column.realPart(), column.imaginaryPart()] : [column];
      return columns.push(...parts) - parts.length;
    });
    const x = leastSquares(DenseMatrix.fromColumns(columns), this.values);
    const terms = poles.map((pole, k) => {
      const j = firstColumns[k];
      const isPair = isRealPart && pole.im !== 0;
      return { pole, residue: isPair ? new Complex(x.at(j).re, -x.at(j + 1).re) : x.at(j) };
    });
    return { polynomial: [x.at(0), x.at(1)], terms, isRealPart };
  }
}

/** Points on an ellipse whose foci lie on either side of the set. Its size is Bernstein's ρ. */
function ellipseAround(points: readonly Complex[], count: number, size: number): Complex[] {
  const middle = (part: 're' | 'im'): number =>
    (largest(points.map((z) => z[part])) - largest(points.map((z) => -z[part]))) / 2;
  const center = new Complex(middle('re'), middle('im'));
  const reach = largest(points.map((z) => z.distance(center)));
  return Array.from({ length: count }, (_, k) => {
    const w = Complex.polar(size, (Math.PI * (2 * k + 1)) / count);
    return center.add(w.add(w.inverse()).scale(reach / 2));
  });
}

/** The poles of those fits of AAA that are near the target, or else of its best one. */
function* proposals(
  samples: Samples,
  domain: Domain,
  target: number,
): Generator<Complex[] | undefined> {
  const usable = (poles: Complex[]): Complex[] =>
    poles
      .map((z) => (samples.isReal && Math.abs(z.im) <= REAL_POLE * z.abs() ? new Complex(z.re) : z))
      .filter((z) => z.isFinite && domain.distance(z) > 0);
  let best = { error: Infinity, degree: 0, poles: (): Complex[] => [] };
  const scaled = samples.values.times(1 / (samples.size || 1));
  const unit = 2 ** binaryExponent(largest(samples.points.map((z) => z.abs())));
  for (const { fit, error } of aaa(Vector.of(samples.points).times(1 / unit), scaled)) {
    const polesOfFit = (): Complex[] => usable(fit.poles().map((z) => z.scale(unit)));
    const degree = fit.support.length - 1;
    if (error < best.error) best = { error, degree, poles: polesOfFit };
    yield error * samples.size <= 4 * target ? polesOfFit() : undefined;
    const isStuck = best.error < NEAR_NOISE && degree > best.degree + PATIENCE;
    if (isStuck || error <= EPSILON || degree >= MAX_DEGREE) break;
  }
  const poles = best.poles();
  yield poles;
  for (const { count, size } of ELLIPSES) {
    const ellipse = usable(ellipseAround(samples.points, count, size));
    const clearance = smallest(ellipse.map((z) => domain.distance(z)));
    yield [...poles.filter((z) => domain.distance(z) < clearance), ...ellipse];
  }
}

/** What the rounding errors of the terms add up to, where each is evaluated by a solve. */
function cancellation({ terms }: Fractions, domain: Domain): number {
  const sizes = terms.map(({ pole, residue }) => residue.abs() / domain.distance(pole));
  return TERM_ROUNDING * sizes.reduce((sum, size) => sum + size, 0);
}

/** Aims at an absolute error of `target`, and returns its best. `f` is finite on the set. */
export function* fitFractions(
  f: (z: Complex) => Complex,
  domain: Domain,
  target: number,
  report: Progress,
): Task<Fit> {
  const checks = new Samples([...domain.samples, ...domain.checks], f);
  let samples = new Samples(domain.samples, f);
  let best: Fit = {
    fractions: { polynomial: [], terms: [], isRealPart: false },
    error: checks.size,
  };
  for (let round = 0; round < REFINEMENTS; round++) {
    for (const poles of proposals(samples, domain, target)) {
      yield report;
      if (!poles) continue;
      const fractions = samples.fitWith(poles, checks.isReal);
      const error = largest(checks.errorsOf(fractions)) + cancellation(fractions, domain);
      if (error < best.error) best = { fractions, error };
      if (error <= target) return best;
    }
    // Where the error between the samples is far above that at them, the samples are too few.
    const level = 4 * largest(samples.errorsOf(best.fractions));
    const errors = checks.errorsOf(best.fractions);
    const missed = checks.points.filter((_, i) => errors[i] > level);
    if (missed.length === 0) break;
    samples = new Samples([...samples.points, ...missed], f);
  }
  return best;
}
