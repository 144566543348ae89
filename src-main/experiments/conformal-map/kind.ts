import type { Complex } from '../../numerics/complex.js';
import { cornersOf } from '../../numerics/conformal/boundary.js';
import {
  realIfSymmetric,
  type ConformalMap,
  type ExteriorMap,
} from '../../numerics/conformal/map.js';
import { exteriorMap, interiorMap, type Mapped } from '../../numerics/conformal/mapping.js';
import {
  checkImages,
  checkPoints,
  inBatches,
  leastStretch,
} from '../../numerics/conformal/placement.js';
import { boundaryOf } from '../../numerics/conformal/region.js';
import { formatCount, formatNumber } from '../../numerics/format.js';
import { Vector } from '../../numerics/linalg/vector.js';
import type { Task } from '../../numerics/task.js';
import { checkAccuracy, goalOf } from '../fields/accuracy.js';
import { checkMethodOptions } from '../fields/checks.js';
import { readPoints } from '../fields/points.js';
import { checkRegion, regionOf } from '../fields/region.js';
import type { Inputs } from '../inputs.js';
import { defineKind, type Limits, type Outcome } from '../kind.js';
import { arrayOf, UNBOUNDED } from '../outcome.js';
import { mapFigures } from './figures.js';
import { conformalMapSchema, type ConformalMapExperiment } from './schema.js';

type AnyMap = Mapped<ConformalMap & Partial<ExteriorMap>>;

/** Where the boundary is squeezed by more than this, the inverse map loses that many digits. */
const CROWDED = 1e-6;
const LAURENT_TERMS = 64;

const REASONS: Record<ConformalMap['method'], string> = {
  'closed-form': 'the map of this shape is elementary',
  'annular-sector': 'the map of a sector is a known integral',
  'schwarz-christoffel': 'the outside of a polygon needs only one unknown for each corner',
  'double-layer': 'it serves any boundary',
};

function explainMiss({ levels, isAtFloor, error }: AnyMap, tolerance: number): string {
  const missed = `The tolerance ${formatNumber(tolerance)} was not reached`;
  if (!levels || isAtFloor)
    return `${missed}: the error stays at about ${formatNumber(error, 2)}, through rounding or crowding. Loosen the tolerance.`;
  return `${missed} with ${formatCount(levels[levels.length - 1].unknowns)} unknowns. Narrow necks, a centre near the boundary and corners in a "curve" need many. Raise "maxUnknowns", or loosen the tolerance.`;
}

function crowdingWarnings(stretch: number): string[] {
  if (stretch >= CROWDED) return [];
  return [
    `The map is crowded: part of the boundary shrinks by a factor of ${formatNumber(1 / Math.max(stretch, Number.EPSILON), 2)} or more. Images there can hardly be told apart, and the inverse map loses as many digits.`,
  ];
}

function arraysOf(lists: Readonly<Record<string, readonly Complex[]>>): Outcome['arrays'] {
  const filled = Object.entries(lists).filter(([, list]) => list.length > 0);
  return Object.fromEntries(filled.map(([name, list]) => [name, arrayOf(Vector.of(list))]));
}

function valuesOf({ scale, center, numbers }: AnyMap, stretch: number): Outcome['values'] {
  return {
    ...(center
      ? { conformalRadius: scale, centerRe: center.re, centerIm: center.im }
      : { capacity: scale }),
    ...numbers,
    ...(Number.isFinite(stretch) ? { leastStretch: stretch } : {}),
  };
}

function start(
  experiment: ConformalMapExperiment,
  inputs: Inputs,
  { memory }: Limits,
): Task<Outcome> {
  const { side } = experiment;
  const region = regionOf(experiment.region);
  const [points, discPoints] = (['points', 'discPoints'] as const).map((name) =>
    readPoints(inputs, name, experiment[name]),
  );
  const { tolerance } = goalOf(experiment);
  checkPoints(boundaryOf(region), side, points, discPoints);

  function* compute(): Task<Outcome> {
    const settings = { ...experiment, tolerance, memory, points, discPoints };
    const map: AnyMap = yield* (side === 'exterior' ? exteriorMap : interiorMap)(region, settings);
    const { method, boundary, error } = map;
    const images = yield* inBatches(method, map.toDisc, points);
    checkImages(map, side, points, images);
    const preimages = yield* inBatches(method, map.fromDisc, discPoints);
    const corners = boundary.isFlat ? [] : cornersOf(boundary);
    const laurent =
      side === 'exterior' && map.laurent
        ? realIfSymmetric(map.laurent(LAURENT_TERMS), map.scale)
        : [];
    const stretch = leastStretch(map, boundary);
    const isGood = error <= tolerance;
    const short = map.levels && !map.isAtFloor ? 'step-limit' : 'rounding-floor';
    return {
      status: isGood ? 'ok' : 'not-converged',
      method,
      reason: experiment.method === 'auto' ? `Chose ${method}: ${REASONS[method]}.` : undefined,
      stop: isGood ? 'converged' : short,
      error: { size: Math.min(error, UNBOUNDED), kind: 'estimate' },
      values: valuesOf(map, stretch),
      work: { products: 0, solves: 0, factorizations: 0 },
      warnings: [...(isGood ? [] : [explainMiss(map, tolerance)]), ...crowdingWarnings(stretch)],
      arrays: arraysOf({ images, preimages, cornerImages: map.toDisc(corners), corners, laurent }),
      figures: () =>
        mapFigures(map, side, tolerance, {
          plane: [...points, ...preimages],
          disc: [...images, ...discPoints],
        }),
    };
  }
  return compute();
}

export const conformalMap = defineKind({
  name: 'conformal-map',
  title: 'Conformal map',
  description: 'The inside or outside of a region, mapped to that of the unit disc.',
  schema: conformalMapSchema,
  check(experiment) {
    checkRegion(experiment);
    checkMethodOptions(conformalMapSchema.shape, experiment);
    checkAccuracy(experiment);
  },
  start,
});
