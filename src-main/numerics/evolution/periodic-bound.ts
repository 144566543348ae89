/**
 * g(A)v with g(a) = 1/(exp(Ta) − 1), which closes a period, and the bound (19) of Moret and Novati
 * on its error in a shift-and-invert space.
 */
import { Complex } from '../complex.js';
import { hermitianEigen } from '../linalg/decompositions.js';
import { DenseMatrix } from '../linalg/dense.js';
import type { Vector } from '../linalg/vector.js';
import { largest, smallest } from '../rounding.js';
import type { Subspace } from './subspace.js';

/** The points λ with |arg(λ − vertex)| ≤ angle. */
export interface Sector {
  readonly vertex: number;
  readonly angle: number;
}

/** So many angles are tried for the contour of the bound, and so many vertices for the sector. */
const ANGLES = 40;
const VERTEX_SHARES = [1, 0.9, 0.7, 0.5, 0.25];
const DIRECTIONS = 64;
/** An imaginary part below this share of a point is a rounding error. */
const FLAT = 1e-9;
/** The history ends at this size. */
const MAX_SIZE = 60;

/** (I − exp(−TB))⁻¹·x. */
export function closed(b: DenseMatrix, period: number, x: Vector): Vector {
  const size = b.rows;
  const exponent = b.times(-period);
  let loss: DenseMatrix;
  if (exponent.normOne() > 1) {
    loss = exponent.exponential().times(-1).shifted(Complex.ONE);
  } else {
    // The difference would cancel, so it is taken from the corner of a larger exponential.
    const generator = DenseMatrix.zeros(2 * size, 2 * size, b.complex);
    generator.place(0, 0, exponent);
    generator.place(0, size, exponent.times(-1));
    const columns = generator.exponential().eachColumn().slice(size);
    loss = DenseMatrix.fromColumns(columns.map((column) => column.view(0, size)));
  }
  return loss.solve(new DenseMatrix(size, x)).entries;
}

/** The coordinates of g(A)v from the leading part of v's space. */
export function periodicFactor(space: Subspace, period: number, size = space.size): Vector {
  const { b, start } = space.modelOf(space.hessenberg(size));
  return closed(b, period, b.times(-period).exponential().apply(start)).times(space.norm);
}

/** The paper's 2γ* for the angle θ* of the contour. The bound needs it below 1. */
export function contraction({ vertex, angle }: Sector, shift: number, contour: number): number {
  const [outer, gap] = [Math.cos(contour), contour - angle];
  return (outer + Math.sin(gap)) / ((1 + shift * vertex) * outer * Math.cos(gap) ** 2);
}

/** For a vector of norm 1, from the entries below the diagonal of H. It is infinite if it does not apply. */
export function paperBound(
  subdiagonal: readonly number[],
  { period, shift }: { readonly period: number; readonly shift: number },
  sector: Sector,
  contour: number,
): number {
  const gamma = contraction(sector, shift, contour);
  if (!(gamma < 1)) return Infinity;
  const [tau, sine] = [period / shift, Math.sin(contour - sector.angle)];
  const loss = -Math.expm1(-tau * (1 / gamma - 1));
  const logarithm = subdiagonal.reduce(
    (sum, entry, j) => sum + Math.log((Math.max(1, j) * entry) / (tau * sine * Math.cos(contour))),
    tau,
  );
  return Math.exp(logarithm) / (Math.PI * sine * loss);
}

/** Sectors that hold the numerical range of a small matrix. There are none if it reaches 0. */
export function sectorsOf(b: DenseMatrix): Sector[] {
  const boundary = Array.from({ length: DIRECTIONS }, (_, k) => {
    const turned = b.times(Complex.polar(1, (2 * Math.PI * k) / DIRECTIONS));
    const extreme = hermitianEigen(turned.plus(turned.adjoint())).vectors.column(0);
    return extreme.dot(b.apply(extreme));
  });
  const least = smallest(boundary.map(({ re }) => re));
  return VERTEX_SHARES.flatMap((share) => {
    const vertex = share * least;
    const rise = (z: Complex): number => Math.max(0, Math.abs(z.im) - FLAT * z.abs());
    const angle = largest(boundary.map((z) => Math.atan2(rise(z), Math.max(0, z.re - vertex))));
    return vertex > 0 && angle < Math.PI / 2 ? [{ vertex, angle }] : [];
  });
}

export interface BoundHistory {
  /** The sector that gives the least bound at the last size. */
  readonly sector: Sector | undefined;
  /** For the sizes 1, 2 and so on, relative to ‖v‖. */
  readonly bounds: readonly number[];
  /** The distance from the result at the last size. */
  readonly errors: readonly number[];
  /** The change over the next two sizes. */
  readonly changes: readonly number[];
}

/** Without a `given` sector, one is read from the space, which makes the bound an estimate. */
export function boundHistory(space: Subspace, period: number, given?: Sector): BoundHistory {
  const { shift, norm } = space;
  const size = Math.min(space.size, MAX_SIZE);
  const results = Array.from({ length: size }, (_, k) => periodicFactor(space, period, k + 1));
  const gap = (x: Vector, y: Vector): number => y.minus(x.padded(y.length)).norm() / norm;
  const last = periodicFactor(space, period);
  const errors = results.slice(0, space.size - 1).map((x) => gap(x, last));
  const changes = results.slice(2).map((x, k) => gap(results[k], x));
  if (!shift) return { sector: undefined, bounds: [], errors, changes };
  const subdiagonal = space.subdiagonal();
  const boundAt = (sector: Sector, count: number): number =>
    smallest(
      Array.from({ length: ANGLES - 1 }, (_, k) => {
        const contour = sector.angle + ((Math.PI / 2 - sector.angle) * (k + 1)) / ANGLES;
        return paperBound(subdiagonal.slice(0, count), { period, shift }, sector, contour);
      }),
    );
  const sectors = given ? [given] : sectorsOf(space.modelOf(space.hessenberg(size)).b);
  const sector = sectors.toSorted((s, t) => boundAt(s, size) - boundAt(t, size) || 0).at(0);
  return {
    sector,
    bounds: sector ? results.map((_, k) => boundAt(sector, k + 1)) : [],
    errors,
    changes,
  };
}
