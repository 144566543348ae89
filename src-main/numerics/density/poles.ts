/** The density as a sum over poles: diag f(H) ≈ R₀ + Σ Re(kT·R·diag (H − θ)⁻¹), with θ = μ + kT·z. */
import { Complex } from '../complex.js';
import { InputError } from '../errors.js';
import { formatCount, formatNumber } from '../format.js';
import { misfit } from '../krylov/problem.js';
import type { SparseMatrix } from '../linalg/sparse.js';
import type { Vector } from '../linalg/vector.js';
import {
  FermiFitter,
  LEAST_FERMI_ERROR,
  MAX_REACH,
  type FermiFit,
  type FermiScheme,
} from '../rational/fermi.js';
import { largest } from '../rounding.js';
import { INFINITY } from '../solvers/pencil.js';
import { enclose, type Interval } from '../spectral/enclosure.js';
import { Resolvents } from '../spectral/resolvents.js';
import { surveyHermitian } from '../spectral/survey.js';
import type { Task } from '../task.js';
import { potentialOfLevels, PotentialSearch, type Located } from './potential.js';
import { potentialRange, type Density, type DensityProblem, type Filling } from './problem.js';

/** The scalar error may use this share of the tolerance, and rounding the rest. */
const SCALAR_SHARE = 0.8;
/** The terms of the sum add up to less than this in size. */
const TERM_SIZES = 50;
const MAX_DOUBLINGS = 200;

interface Spectrum {
  readonly interval: Interval;
  /** By how much an entry's error can exceed the scalar error. */
  readonly amplification: number;
  /** A lower bound on the eigenvalues of the overlap matrix. */
  readonly leastOverlap: number;
  /** The sum of all eigenvalues. */
  readonly totalEnergy: number;
}

function indefiniteOverlap(): InputError {
  return new InputError(
    'overlap/not-definite',
    'The overlap matrix is not positive definite. Check it, or remove the basis functions that depend on the others.',
    ['overlap'],
  );
}

/** The diagonal of S⁻¹ times a matrix, which by default is the identity. */
function overOverlap(
  { memory }: DensityProblem,
  overlap: SparseMatrix,
  mass?: SparseMatrix,
): Vector {
  const resolvents = new Resolvents(overlap, enclose(overlap), { mass, memory, poles: 1 });
  try {
    const [inverse] = resolvents.invert([Complex.ZERO], false);
    if (!inverse) throw indefiniteOverlap();
    return inverse.diagonal.realPart();
  } finally {
    resolvents.free();
  }
}

/** With an overlap S, the ends are moved out until H − end·S is definite. */
function* spectrumOf(
  problem: DensityProblem,
  { pencil }: Resolvents,
  method: string,
): Task<Spectrum> {
  const { overlap, enclosure, matrix, kT } = problem;
  if (!overlap)
    return {
      interval: enclosure.real,
      amplification: 1,
      leastOverlap: 1,
      totalEnergy: matrix.diagonal().sum().re,
    };
  if (pencil.solver(INFINITY)?.negatives() !== 0) throw indefiniteOverlap();
  const overlapNorm = enclose(overlap).norm;
  const ends: number[] = [];
  for (const [side, negatives] of [
    [-1, 0],
    [1, matrix.rows],
  ]) {
    let end = side * (kT + enclosure.norm / overlapNorm);
    for (
      let k = 0;
      k < MAX_DOUBLINGS && pencil.solver(new Complex(end))?.negatives() !== negatives;
      k++
    ) {
      end *= 2;
      pencil.expect([]);
      yield { method, products: 0, ...pencil.work };
    }
    ends.push(end);
  }
  const inverted = overOverlap(problem, overlap);
  const products = overlap
    .diagonal()
    .realPart()
    .data.map((entry, i) => entry * inverted.data[i]);
  return {
    interval: [ends[0], ends[1]],
    amplification: Math.sqrt(largest(products)),
    leastOverlap: 1 / inverted.sum().re,
    totalEnergy: overOverlap(problem, overlap, matrix).sum().re,
  };
}

/** The Chebyshev scheme holds only above μ, so it is worth a factorization to know that nothing lies below. */
function tightened(
  { mu }: DensityProblem,
  { pencil }: Resolvents,
  [low, high]: Interval,
): Interval {
  const isEmptyBelow =
    mu !== undefined && low < mu && pencil.solver(new Complex(mu))?.negatives() === 0;
  return isEmptyBelow ? [mu, high] : [low, high];
}

function fitFor(
  problem: DensityProblem,
  scheme: FermiScheme,
  { interval, amplification }: Spectrum,
): FermiFit {
  const { kT, mu, spin, tolerance, degree, matrix } = problem;
  const [lowest, highest] = potentialRange(problem, interval);
  const range = [(interval[0] - highest) / kT, (interval[1] - lowest) / kT] as const;
  const reach = Math.max(-range[0], range[1]);
  if (scheme !== 'chebyshev' && !(reach <= MAX_REACH)) {
    throw new InputError(
      'density/too-cold',
      `The energies lie up to ${formatNumber(reach, 2)} kT from μ, and the limit is ${formatCount(MAX_REACH)} kT. Raise kT, and check that it has the units of the matrix.`,
      ['kT'],
    );
  }
  if (scheme === 'chebyshev' && range[0] < -1) {
    throw misfit(
      scheme,
      'it holds only where every eigenvalue is above μ, and here some states are occupied',
      'Use compressed.',
    );
  }
  const fitter = new FermiFitter(scheme, range);
  if (degree !== undefined) return fitter.withPairs(degree / 2);
  const target = (SCALAR_SHARE * tolerance) / (spin * amplification);
  // The errors of all entries add up in the count, and through μ they come back into each entry.
  return fitter.within(
    mu === undefined
      ? Math.min(target / 8, Math.max(LEAST_FERMI_ERROR, target / (8 * matrix.rows)))
      : target,
  );
}

function* fillAt(
  problem: DensityProblem,
  resolvents: Resolvents,
  { fit, spectrum, method }: Expansion,
  mu: number,
): Task<Filling> {
  const { kT, spin, tolerance, matrix } = problem;
  const terms = fit.fractions.terms.map(({ pole, residue }) => ({
    pole: pole.scale(kT).shift(mu),
    residue: residue.scale(kT),
  }));
  const precision = {
    share: tolerance / (spin * TERM_SIZES),
    distance: ({ im }: Complex) => im * spectrum.leastOverlap,
  };
  const { diagonal, traces, rounding } = yield* resolvents.apply(
    { ...fit.fractions, terms },
    precision,
    method,
  );
  // tr H(H − θS)⁻¹ = n + θ·tr S(H − θS)⁻¹.
  const energy = terms.reduce(
    (sum, { pole, residue }, k) => sum + residue.mul(pole.mul(traces[k]).shift(matrix.rows)).re,
    fit.fractions.polynomial[0].re * spectrum.totalEnergy,
  );
  const density = diagonal.times(spin);
  const error = spin * (fit.error * spectrum.amplification + rounding.entry);
  return { mu, density, electrons: density.sum().re, bandEnergy: spin * energy, error };
}

interface Expansion {
  readonly method: FermiScheme;
  readonly fit: FermiFit;
  readonly spectrum: Spectrum;
}

function firstGuess(problem: DensityProblem, range: Interval): number {
  const { matrix, enclosure, spin, overlap } = problem;
  if (overlap) return (range[0] + range[1]) / 2;
  const { values, first } = surveyHermitian(matrix, enclosure.norm);
  return potentialOfLevels(
    values,
    first.map((entry) => spin * matrix.rows * entry ** 2),
    problem,
    range,
  );
}

export function* densityByPoles(
  problem: DensityProblem,
  resolvents: Resolvents,
  method: FermiScheme,
): Task<Density> {
  resolvents.requireRoom('use the method lanczos');
  const found = yield* spectrumOf(problem, resolvents, method);
  const spectrum =
    method === 'chebyshev'
      ? { ...found, interval: tightened(problem, resolvents, found.interval) }
      : found;
  resolvents.pencil.expect([]);
  const fit = fitFor(problem, method, spectrum);
  const fill = (mu: number): Task<Filling> =>
    fillAt(problem, resolvents, { method, fit, spectrum }, mu);
  const range = potentialRange(problem, spectrum.interval);
  const { electrons, overlap, degree } = problem;
  const search =
    electrons === undefined
      ? undefined
      : new PotentialSearch(problem, fill, range, firstGuess(problem, range));
  const { muError, ...filling }: Located = yield* search?.find(electrons ?? 0) ?? fill(range[0]);
  const { pencil, checks } = resolvents;
  return {
    ...filling,
    method,
    stop: degree === undefined ? 'converged' : 'fixed-degree',
    // Mulliken populations need not rise with μ.
    errorKind: overlap && search ? 'estimate' : 'bound',
    work: { products: 0, ...pencil.work },
    numbers: {
      ...(muError !== undefined && { muError }),
      polePairs: fit.fractions.terms.length,
      scalarError: fit.error,
      inversionResidual: checks.residual,
      pivotedInversions: checks.pivoted,
      factorEntries: pencil.analysis.cost.entries,
    },
    poles: { fit, spectrum: spectrum.interval },
    trials: search?.trials.map(({ mu, electrons: count }) => [mu, count]) ?? [],
  };
}
