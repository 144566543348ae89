/** The maxima of an error curve, found on a grid and then between its points. */

/** A round looks at so many points on either side, and narrows the bracket by that factor. */
const PROBES = 4;
const ROUNDS = 9;

export type Heights = (places: readonly number[]) => ArrayLike<number>;

export interface Peak {
  readonly at: number;
  /** With its sign. */
  readonly height: number;
}

/** Each gap of an ascending list, cut into equal parts. */
export function subdivided(grid: readonly number[], parts: number): number[] {
  return grid.flatMap((x, k) =>
    k === 0
      ? [x]
      : Array.from({ length: parts }, (_, j) => x - ((x - grid[k - 1]) * (parts - 1 - j)) / parts),
  );
}

export function ascending(values: Iterable<number>): number[] {
  return [...new Set(values)].sort((a, b) => a - b);
}

export function geometric(low: number, high: number, count: number): number[] {
  const rate = (Math.log(Math.abs(high)) - Math.log(Math.abs(low))) / (count - 1);
  return Array.from({ length: count }, (_, k) =>
    k === count - 1 ? high : low * Math.exp(k * rate),
  );
}

/** Moves each of these points of the grid to the top of its hill, or the bottom of its valley. */
export function climbed(
  heightsAt: Heights,
  grid: readonly number[],
  heights: ArrayLike<number>,
  indices: readonly number[],
): Peak[] {
  const width = 2 * PROBES + 1;
  let peaks = indices.map((k) => ({
    bracket: [grid[Math.max(0, k - 1)], grid[k], grid[Math.min(grid.length - 1, k + 1)]],
    height: heights[k],
  }));
  for (let round = 0; round < ROUNDS && peaks.length > 0; round++) {
    const places = peaks.flatMap(({ bracket }) => subdivided(bracket, PROBES));
    const found = heightsAt(places);
    peaks = peaks.map(({ height }, p) => {
      const [first, last] = [p * width, (p + 1) * width - 1];
      const sign = height < 0 ? -1 : 1;
      let top = first + PROBES;
      for (let k = first; k <= last; k++) if (sign * found[k] > sign * found[top]) top = k;
      const bracket = [Math.max(first, top - 1), top, Math.min(last, top + 1)];
      return { bracket: bracket.map((k) => places[k]), height: found[top] };
    });
  }
  return peaks.map(({ bracket, height }) => ({ at: bracket[1], height }));
}

/** So many of the highest hills on the grid are climbed. */
const CLIMBED = 12;

/** The highest peaks of a curve that is not negative. */
export function highestPeaks(
  heightsAt: Heights,
  grid: readonly number[],
  heights = heightsAt(grid),
): Peak[] {
  const isTop = (k: number): boolean =>
    (k === 0 || heights[k] > heights[k - 1]) &&
    (k === grid.length - 1 || heights[k] >= heights[k + 1]);
  const tops = [...grid.keys()].filter(isTop).sort((a, b) => heights[b] - heights[a]);
  return climbed(heightsAt, grid, heights, tops.slice(0, CLIMBED));
}
