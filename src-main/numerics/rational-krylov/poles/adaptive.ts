/**
 * Poles for Markov functions that need no spectral bounds (Güttel and Knizhnerman, "Automated
 * parameter selection for rational Arnoldi approximation of Markov functions", 2011). Each goes to
 * the point of the cut where s(x) = Π(x − Ritz value)/Π(x − pole) is smallest.
 */
import { Complex } from '../../complex.js';
import { largest, smallest } from '../../rounding.js';
import { pointAt, type Frame } from '../span.js';
import type { PoleStrategy } from './strategy.js';

/** The search follows the Ritz values: a fixed grid would double the steps at extreme scales. */
const [NEAREST, FARTHEST] = [1e-6, 1e4];
const GRID_POINTS = 4000;
const BISECTIONS = 50;

/** log|s(x)|. The products themselves would overflow. */
export function logNodal(x: Complex, ritz: readonly Complex[], poles: readonly Complex[]): number {
  let sum = 0;
  for (const value of ritz) sum += logDistance(x, value);
  for (const pole of poles) sum -= pole.isFinite ? logDistance(x, pole) : 0;
  return Number.isNaN(sum) ? Infinity : sum;
}

function logDistance(a: Complex, b: Complex): number {
  return Math.log(a.im === b.im ? Math.abs(a.re - b.re) : a.distance(b));
}

function slope(x: Complex, ritz: readonly Complex[], poles: readonly Complex[]): number {
  const pull = (points: readonly Complex[]): number =>
    points.reduce((sum, point) => sum + (point.isFinite ? x.sub(point).inverse().re : 0), 0);
  return pull(ritz) - pull(poles);
}

/** Distances from the end of the cut, evenly spread in their logarithm. */
export function searchGrid(frame: Frame, ritz: readonly Complex[], count = GRID_POINTS): number[] {
  const distances = ritz.map((value) => value.shift(-frame.origin).abs()).filter((d) => d > 0);
  const [low, high] = [NEAREST * smallest(distances), FARTHEST * largest(distances)];
  return distances.length === 0
    ? []
    : Array.from({ length: count }, (_, k) => low * (high / low) ** (k / (count - 1)));
}

function localMinima(frame: Frame, ritz: readonly Complex[], poles: readonly Complex[]): Complex[] {
  const grid = searchGrid(frame, ritz);
  const heights = grid.map((y) => logNodal(pointAt(frame, -y), ritz, poles));
  return grid.flatMap((_, k) => {
    if (!(heights[k] < heights[k - 1] && heights[k] <= heights[k + 1])) return [];
    let [near, far] = [grid[k - 1], grid[k + 1]];
    for (let round = 0; round < BISECTIONS; round++) {
      const middle = (near + far) / 2;
      if (frame.direction * slope(pointAt(frame, -middle), ritz, poles) > 0) near = middle;
      else far = middle;
    }
    return [pointAt(frame, -near)];
  });
}

/**
 * The cut runs from the frame's origin away from the spectrum, unless `candidates` stand for it. No
 * pole comes nearer to the origin than `clearance`.
 */
export function adaptivePoles(
  frame: Frame,
  clearance: number,
  candidates?: readonly Complex[],
): PoleStrategy {
  const end = pointAt(frame, -clearance);
  return {
    period: 1,
    next({ poles }, ritzValues) {
      const ritz = ritzValues();
      const isClear = (x: Complex): boolean => Math.abs(x.re - frame.origin) > clearance;
      const points = candidates ?? [end, ...localMinima(frame, ritz, poles).filter(isClear)];
      const heights = points.map((x) => logNodal(x, ritz, poles));
      const lowest = smallest(heights);
      // Once every candidate has been used, they are taken in turn.
      return [points[lowest === Infinity ? poles.length % points.length : heights.indexOf(lowest)]];
    },
  };
}
