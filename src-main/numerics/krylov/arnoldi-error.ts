/**
 * The error of an Arnoldi approximation is g(A)·v with g(λ) = h·e_mᵀ·f[H, λ]·e_1, as for Lanczos.
 * |g| is sampled just outside the Ritz values, as far out as their residuals leave room.
 */
import { Complex } from '../complex.js';
import type { ScalarFunction } from '../formula/scalar-function.js';
import { eigen, hessenbergLastRows } from '../linalg/decompositions.js';
import type { DenseMatrix } from '../linalg/dense.js';
import type { Vector } from '../linalg/vector.js';
import { EPSILON, largest, smallest } from '../rounding.js';
import type { Enclosure } from '../spectral/enclosure.js';
import type { ArnoldiProcess } from './arnoldi-process.js';

const DIRECTIONS = Array.from({ length: 8 }, (_, k) => Complex.polar(1, (k * Math.PI) / 4));
const RESIDUAL_SHARES = [1, 1 / 4, 1 / 32];
/** Fewer Ritz values than this say little about the spectrum, so the enclosure is sampled too. */
const TRUSTED_SIZE = 20;
/** The Crouzeix-Palencia constant, which bounds ‖g(A)‖ by |g| on the field of values. */
const CROUZEIX = 1 + Math.SQRT2;

export interface RitzValue {
  readonly value: Complex;
  readonly residual: number;
}

export function ritzValues(process: ArnoldiProcess): RitzValue[] {
  const { values, vectors } = eigen(process.hessenberg());
  return values.map((value, j) => ({
    value,
    residual: process.residualNorm * vectors.at(process.size - 1, j).abs(),
  }));
}

export function samplePoints(
  f: ScalarFunction,
  ritz: readonly RitzValue[],
  { real, imaginary }: Enclosure,
  steps: number,
): Complex[] {
  const clamp = (x: number, [low, high]: readonly [number, number]): number =>
    Math.max(low, Math.min(high, x));
  const points = DIRECTIONS.flatMap((direction) => {
    const heights = ritz.map(({ value }) => value.mul(direction.conj()).re);
    const { value, residual } = ritz[heights.indexOf(largest(heights))];
    const reach = smallest([
      residual,
      ...f.singularities.map(({ at }) => 0.9 * at.distance(value)),
    ]);
    return RESIDUAL_SHARES.map((share) => value.add(direction.scale(share * reach)));
  });
  if (steps < TRUSTED_SIZE) {
    const [x, y] = [real, imaginary].map(([low, high]) => (low + high) / 2);
    points.push(
      ...real.map((end) => new Complex(end, y)),
      ...imaginary.map((end) => new Complex(x, end)),
    );
  }
  return points.map((z) => new Complex(clamp(z.re, real), clamp(z.im, imaginary)));
}

/** The estimate for ‖b‖ = 1, where `coefficients` is f(H)·e_1. */
export function sampledRemainder(
  f: ScalarFunction,
  h: DenseMatrix,
  residualNorm: number,
  coefficients: Vector,
  points: readonly Complex[],
): number {
  const rows = hessenbergLastRows(h, points);
  const conjugate = coefficients.conjugate();
  const remainders = points.map((point, j) => {
    const row = rows.column(j);
    // Among the Ritz values the row is huge, and the sum below is nothing but rounding.
    const noise = 16 * EPSILON * Math.sqrt(h.rows) * row.norm() * coefficients.norm();
    if (!Number.isFinite(noise)) return 0;
    const remainder = conjugate.dot(row).sub(f.value(point).mul(row.at(0)));
    return remainder.isFinite ? Math.max(0, remainder.abs() - noise) : Infinity;
  });
  return CROUZEIX * residualNorm * largest(remainders);
}
