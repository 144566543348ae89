/** The region around the spectrum on which a Faber method approximates. */
import { Complex } from '../complex.js';
import { exteriorMap, type Mapped } from '../conformal/mapping.js';
import type { ExteriorMap, Laurent } from '../conformal/map.js';
import { convexHull, diameterOf } from '../conformal/outline.js';
import type { Region } from '../conformal/region.js';
import { eigen } from '../linalg/decompositions.js';
import { Owner } from '../linalg/owner.js';
import type { SparseMatrix } from '../linalg/sparse.js';
import type { Vector } from '../linalg/vector.js';
import type { Enclosure, Interval } from '../spectral/enclosure.js';
import { surveyHermitian } from '../spectral/survey.js';
import type { Task } from '../task.js';
import { ArnoldiProcess } from './arnoldi-process.js';

export type RegionSource = 'field-of-values' | 'ritz-values' | 'entries';

export interface RegionSettings {
  readonly region?: Region;
  /** Where the region comes from if none is given. */
  readonly regionFrom?: RegionSource;
  /** How many terms of its Laurent series the recurrence keeps. */
  readonly terms?: number;
}

/** What a Faber method did, for its figures. */
export interface FaberTrace {
  readonly laurent: Laurent;
  readonly map?: Mapped<ExteriorMap>;
  readonly ritzValues: readonly Complex[];
  /** Of the polynomial whose zeros matter. */
  readonly degree: number;
  /** ‖F_j(A)b‖/‖b‖ in the last step. */
  readonly norms: readonly number[];
  /** The norm of the residual at equally spaced times of the last step. */
  readonly residuals?: readonly number[];
}

export interface Surroundings {
  readonly map: Mapped<ExteriorMap>;
  /** As narrow as it is known. */
  readonly enclosure: Enclosure;
  readonly ritzValues: readonly Complex[];
  readonly products: number;
}

export const MAP_TOLERANCE = 1e-12;
const RITZ_STEPS = 14;
/** A hull thinner than this share of its diameter is a segment. */
const FLAT = 1e-6;
/** A region is at least this share of the matrix's norm across. */
const LEAST_SIZE = 1e-8;
/** Lanczos finds the ends of a spectrum to within this share of its width. */
const LANCZOS_SLACK = 5e-4;

function regionAround(points: readonly Complex[], norm: number): Region {
  if (diameterOf(points) <= LEAST_SIZE * norm)
    return { disc: { center: points[0], radius: LEAST_SIZE * norm || 1 } };
  const hull = convexHull(points, FLAT);
  return hull.length === 2 ? { segment: [hull[0], hull[1]] } : { polygon: hull };
}

/**
 * The ellipse within the rectangle. One around it would reach further in the directions in which an
 * exponential grows, and the corners are seldom near the spectrum.
 */
export function ellipseWithin({ real, imaginary, norm }: Enclosure): Laurent {
  const [a, b] = [real, imaginary].map(([low, high]) => (high - low) / 2);
  const center = new Complex(real[0] + a, imaginary[0] + b);
  return {
    capacity: Math.max((a + b) / 2, LEAST_SIZE * norm),
    terms: [center, new Complex((a - b) / 2)],
  };
}

/** The ends of the spectra of the Hermitian and the skew part, from within. */
function* fieldOfValues(
  matrix: SparseMatrix,
  enclosure: Enclosure,
): Task<{ sides: Interval[]; products: number }> {
  const owner = new Owner();
  try {
    const adjoint = owner.hold(matrix.adjoint());
    const sides: Interval[] = [
      [0, 0],
      [0, 0],
    ];
    let products = 0;
    for (const [k, sign] of (enclosure.isHermitian ? [1] : [1, -1]).entries()) {
      yield { method: 'faber', products };
      const doubled = owner.hold(matrix.plus(adjoint, new Complex(sign)));
      const part = owner.hold(doubled.scaled(sign > 0 ? new Complex(0.5) : new Complex(0, -0.5)));
      const { values } = surveyHermitian(part, enclosure.norm);
      const [low, high] = [values[0], values[values.length - 1]];
      // The field of values of a real matrix is symmetric, and so its recurrence is real.
      const reach = Math.max(-low, high);
      sides[k] = sign < 0 && !matrix.complex ? [-reach, reach] : [low, high];
      products += values.length;
    }
    return { sides, products };
  } finally {
    owner.free();
  }
}

function ritzValuesOf(matrix: SparseMatrix, vector: Vector): Complex[] {
  const process = new ArnoldiProcess(matrix, matrix.complex || vector.complex);
  try {
    process.start(vector);
    do process.expand();
    while (process.size < RITZ_STEPS && !process.isInvariant());
    return eigen(process.hessenberg()).values;
  } finally {
    process.free();
  }
}

function widened([low, high]: Interval, limits: Interval): Interval {
  const slack = LANCZOS_SLACK * (high - low);
  return [Math.max(limits[0], low - slack), Math.min(limits[1], high + slack)];
}

export function* surround(
  given: RegionSettings & {
    matrix: SparseMatrix;
    vector: Vector;
    enclosure: Enclosure;
    memory: number;
  },
): Task<Surroundings> {
  const { matrix, enclosure, memory, regionFrom = 'field-of-values' } = given;
  const mapOf = (region: Region): Task<Mapped<ExteriorMap>> =>
    exteriorMap(region, { tolerance: MAP_TOLERANCE, memory });
  const plain = { enclosure, ritzValues: [], products: 0 };
  if (given.region) return { ...plain, map: yield* mapOf(given.region) };
  if (regionFrom === 'ritz-values') {
    const ritzValues = ritzValuesOf(matrix, given.vector);
    const map = yield* mapOf(regionAround(ritzValues, enclosure.norm));
    return { enclosure, ritzValues, products: ritzValues.length, map };
  }
  const { sides, products } =
    regionFrom === 'entries'
      ? { sides: [enclosure.real, enclosure.imaginary], products: 0 }
      : yield* fieldOfValues(matrix, enclosure);
  const corners = sides[0].flatMap((re) => sides[1].map((im) => new Complex(re, im)));
  const [real, imaginary] = [
    widened(sides[0], enclosure.real),
    widened(sides[1], enclosure.imaginary),
  ];
  const map = yield* mapOf(regionAround(corners, enclosure.norm));
  return { ...plain, enclosure: { ...enclosure, real, imaginary }, products, map };
}
