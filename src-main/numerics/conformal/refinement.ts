/** Solves the double-layer equation on ever more nodes, until the map meets its tolerance. */
import { Complex } from '../complex.js';
import { InputError } from '../errors.js';
import { formatCount } from '../format.js';
import { checkBudget } from '../krylov/problem.js';
import { EPSILON, largest } from '../rounding.js';
import type { Task } from '../task.js';
import { cornersOf, outlineOf, pieceCount, type Boundary } from './boundary.js';
import { correspondenceOf, MAX_KERNEL_SUMS, mapOf, solveDensity } from './double-layer.js';
import { placed, ROUNDING, type ExteriorMap, type Side } from './map.js';
import { nodesOn, oversamplingFor } from './nodes.js';
import { diameterOf } from './outline.js';
import { circlePoints } from './periodic.js';

export const DEFAULT_UNKNOWNS = 30_000;
/** The error is put at this multiple of the defect at least. */
const DEFECT_MARGIN = 30;
/** The residual of the equation, as a share of the tolerance. */
const RESIDUAL_SHARE = 1e-3;
/** Below this, a defect that no longer falls is rounding. */
const NEAR_FLOOR = 1e-11;
const [LEAST_ORDER, MOST_ORDER] = [4, 12];
const PROBES = 32;
/** Within this share of the diameter from a corner, the error falls more slowly than the defect. */
const NEAR_CORNER = 1e-5;
/** A node costs about so many bytes as objects. */
const NODE_BYTES = 1500;

export interface Refinement {
  readonly side: Side;
  /** Well inside the region. */
  readonly center: Complex;
  readonly tolerance: number;
  readonly memory: number;
  readonly maxUnknowns?: number;
  /** The error figure covers these points of the plane and of the disc. */
  readonly points?: readonly Complex[];
  readonly discPoints?: readonly Complex[];
}

export interface Level {
  readonly unknowns: number;
  readonly defect: number;
  /** Of the map, since the level before. */
  readonly change: number;
  readonly error: number;
}

export interface RefinedMap extends ExteriorMap {
  readonly levels: readonly Level[];
  /** The last ones. */
  readonly nodes: readonly Complex[];
  readonly isAtFloor: boolean;
}

/** The map on `count` unknowns for each piece of the boundary. Its `error` is only the defect. */
export function* layerMap(
  boundary: Boundary,
  count: number,
  { side, center, tolerance }: Pick<Refinement, 'side' | 'center' | 'tolerance'>,
  stride = oversamplingFor(boundary),
): Task<ExteriorMap & Pick<RefinedMap, 'nodes'>> {
  // Few digits are reached sooner with a milder grading.
  const order = Math.max(LEAST_ORDER, Math.min(MOST_ORDER, Math.round(2 - Math.log10(tolerance))));
  const size = diameterOf(outlineOf(boundary));
  const given = nodesOn(boundary, stride * count, order);
  const nodes = given.relativeTo(center, size);
  const residual = Math.max(RESIDUAL_SHARE * tolerance, 2 * EPSILON);
  const density = yield* solveDensity(nodes, side, stride, residual);
  const unit = mapOf(nodes, correspondenceOf(nodes, density, side), side);
  return { ...placed(unit, center, size, Complex.ONE), nodes: given.points };
}

/** The largest distance between two lists, relative to `size` or to the distance from `origin`. */
function change(
  now: readonly Complex[],
  before: readonly Complex[],
  size: number,
  origin = Complex.ZERO,
): number {
  return largest([
    0,
    ...now.map((z, k) => z.distance(before[k]) / Math.max(size, z.distance(origin))),
  ]);
}

/**
 * The change from the last level is that level's error. The new one is smaller as the defect is, or
 * as the changes are: on a symmetric region the defect falls much faster than the error.
 */
function errorOf(
  boundary: Boundary,
  map: ExteriorMap,
  last: ExteriorMap,
  settings: Refinement,
  lastChange = Infinity,
): Pick<Level, 'error' | 'change'> {
  const { points = [], discPoints = [], side, center } = settings;
  const size = diameterOf(outlineOf(boundary));
  const ring = circlePoints(PROBES, side === 'exterior' ? 1.1 : 0.9, 0.3);
  const corners = cornersOf(boundary);
  const cornered = points.filter((z) =>
    corners.some((corner) => corner.distance(z) < NEAR_CORNER * size),
  );
  const probes = [...map.fromDisc(ring), ...points];
  const shrinking = Math.max(
    change(map.toDisc(probes), last.toDisc(probes), 1),
    change(map.fromDisc(ring), last.fromDisc(ring), size, center),
    Math.abs(last.scale / map.scale - 1),
  );
  const gain = Math.max((DEFECT_MARGIN * map.error) / last.error, shrinking / lastChange || 0);
  const error = Math.max(
    ROUNDING + DEFECT_MARGIN * map.error,
    shrinking * Math.min(1, gain),
    change(map.toDisc(cornered), last.toDisc(cornered), 1),
    // Crowding spoils the inverse in ways that the defect does not show.
    change(map.fromDisc(discPoints), last.fromDisc(discPoints), size, center),
  );
  return { error: Number.isNaN(error) ? Infinity : error, change: shrinking };
}

export function* refinedMap(boundary: Boundary, settings: Refinement): Task<RefinedMap> {
  const { tolerance, memory, maxUnknowns = DEFAULT_UNKNOWNS } = settings;
  const [pieces, stride] = [pieceCount(boundary), oversamplingFor(boundary)];
  // The limit is on the work, which oversampling multiplies.
  const fits = (count: number): boolean => pieces * count * Math.sqrt(stride) <= maxUnknowns;
  let count = 'curve' in boundary ? 32 : 8;
  if (!fits(2 * count)) {
    const needed = formatCount(Math.ceil(2 * count * pieces * Math.sqrt(stride)));
    throw new InputError(
      'region/too-intricate',
      `This boundary needs "maxUnknowns" of ${needed} at the very least. Raise that, or give fewer corners.`,
      ['region'],
    );
  }
  const levels: Level[] = [];
  let last = yield* layerMap(boundary, count, settings);
  for (;;) {
    count *= 2;
    const unknowns = pieces * count;
    const bytes = unknowns * (16 * MAX_KERNEL_SUMS + stride * NODE_BYTES);
    checkBudget('double-layer', bytes, memory, 'or loosen the tolerance');
    const map = yield* layerMap(boundary, count, settings);
    const [defect, before] = [map.error, levels.at(-1)];
    const level = { unknowns, defect, ...errorOf(boundary, map, last, settings, before?.change) };
    const { error } = level;
    const isGaining =
      defect < last.error / 4 ||
      !before ||
      error < before.error / 4 ||
      level.change < before.change / 4;
    const isAtFloor = last.error < NEAR_FLOOR && !isGaining;
    levels.push(level);
    if (error <= tolerance || isAtFloor || !fits(2 * count)) {
      const corners = cornersOf(boundary);
      const cornerError = change(map.toDisc(corners), last.toDisc(corners), 1);
      const numbers = { unknowns, defect, ...(cornerError > 0 ? { cornerError } : {}) };
      return { ...map, error, levels, isAtFloor, numbers };
    }
    last = map;
  }
}
