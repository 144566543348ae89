/** The speeds of a sampled medium, which set the time step, the bands and the length of open sides. */
import type { Samples } from './scheme.js';

/** The speed, or a₁₁, a₁₂ and a₂₂. */
export type Medium = readonly Samples[];

export interface Speeds {
  /** The least phase speed in any direction. */
  readonly slowest: number;
  /** How fast a front can advance along x and along y. */
  readonly fastest: readonly number[];
  /** Along x and y, the largest sum of moduli in that row of the tensor. */
  readonly stiffness: readonly number[];
}

export function isAnisotropic(medium: Medium): boolean {
  return medium.length > 1;
}

/** Over the samples from `first` up to `end`, at this distance from one another. */
export function speedsOf(
  medium: Medium,
  first = 0,
  end = medium[0].values.length,
  stride = 1,
): Speeds {
  const [own, hasTensor] = [medium[0].values, isAnisotropic(medium)];
  let [least, alongX, alongY, rowX, rowY] = [Infinity, 0, 0, 0, 0];
  for (let k = first; k < end; k += stride) {
    const xx = hasTensor ? own[k] : own[k] ** 2;
    const xy = hasTensor ? Math.abs(medium[1].values[k]) : 0;
    const yy = hasTensor ? medium[2].values[k] : xx;
    least = Math.min(least, hasTensor ? (xx + yy - Math.hypot(xx - yy, 2 * xy)) / 2 : xx);
    alongX = Math.max(alongX, xx);
    alongY = Math.max(alongY, yy);
    rowX = Math.max(rowX, xx + xy);
    rowY = Math.max(rowY, yy + xy);
  }
  return {
    slowest: Math.sqrt(least),
    fastest: [alongX, alongY].map(Math.sqrt),
    stiffness: [rowX, rowY],
  };
}

/** Along the left, right, bottom or top edge. */
export function speedsOnSide(medium: Medium, side: number): Speeds {
  const { columns, values } = medium[0];
  if (side < 2) return speedsOf(medium, side * (columns - 1), values.length, columns);
  const first = side === 2 ? 0 : values.length - columns;
  return speedsOf(medium, first, first + columns);
}

/** The last column of samples that varies along y, or −1. */
export function lastVaryingColumn({ columns, values }: Samples): number {
  let last = -1;
  for (let k = columns; k < values.length; k++)
    if (values[k] !== values[k - columns]) last = Math.max(last, k % columns);
  return last;
}
