/** Sources and receivers as weights on the state. Between nodes they are bilinear. */
import { STAGGER, SXX, SXY, SYY, VX, VY, type ElasticGrid, type Node } from './grid.js';
import type { Entry } from './rim.js';

export const SOURCE_TYPES = ['P', 'S', 'force-x', 'force-y'] as const;
/** A source keeps so many cells from a layer, whose own nodes it must not touch. */
export const SOURCE_CLEARANCE = 2;

/** In steps from the corner of the medium. */
export type Position = readonly [x: number, y: number];

export interface ElasticSource {
  readonly position: Position;
  readonly type: (typeof SOURCE_TYPES)[number];
  readonly amplitude: number;
  readonly delay: number;
}

type Share = readonly [node: Node, weight: number];

/** The nodes of a field around a position. Beyond the outermost ones, the weights extrapolate. */
function around(grid: ElasticGrid, field: number, position: Position): Share[] {
  const [across, down] = grid.axes.map(({ origin, low, high }, k) => {
    const inset = field === SXY ? 2 : STAGGER[field][k];
    const [place, first] = [origin + 2 * position[k], low + inset];
    const nearest = first + 2 * Math.floor((place - first) / 2);
    const before = Math.max(first, Math.min(high - inset - 2, nearest));
    const share = (place - before) / 2;
    return [
      [before, 1 - share],
      [before + 2, share],
    ].filter(([, weight]) => weight !== 0);
  });
  return down.flatMap(([y, wy]) => across.map(([x, wx]): Share => [[x, y], wx * wy]));
}

export function receiverEntries(grid: ElasticGrid, field: number, position: Position): Entry[] {
  return around(grid, field, position).map(([node, weight]) => [grid.indexOf(field, node), weight]);
}

/** A P source acts on the stresses, in the second half of a step. The others are forces. */
export function halfOf({ type }: ElasticSource): number {
  return type === 'P' ? 1 : 0;
}

/** What a unit of the signal adds to the state in one step. */
export function sourceEntries(
  grid: ElasticGrid,
  moduli: Float64Array,
  { position, type, amplitude }: ElasticSource,
): Entry[] {
  const { step } = grid.model.medium;
  const gain = (amplitude * grid.model.timeStep) / (grid.unitDensity * step * step);
  const force = (field: number, node: Node, weight: number): Entry => {
    const index = grid.indexOf(field, node);
    const isHalfCell = grid.axes.some((axis, k) => axis.isOnSurface(node[k]));
    return [index, gain * weight * moduli[index] * (isHalfCell ? 2 : 1)];
  };
  if (type === 'P') {
    const stressGain = (gain * grid.model.timeStep) / step;
    return [SXX, SYY].flatMap((field) =>
      receiverEntries(grid, field, position).map(([index, weight]): Entry => [
        index,
        stressGain * weight,
      ]),
    );
  }
  if (type === 'S') {
    return around(grid, SXY, position).flatMap(([[x, y], weight]) => [
      force(VX, [x, y - 1], weight / step),
      force(VX, [x, y + 1], -weight / step),
      force(VY, [x - 1, y], -weight / step),
      force(VY, [x + 1, y], weight / step),
    ]);
  }
  const field = type === 'force-x' ? VX : VY;
  return around(grid, field, position).map(([node, weight]) => force(field, node, weight));
}
