/** What the time loop needs of a discretisation, and how a field is read and driven on any of them. */
import type { CompressedRows, WaveSteps } from '../../linalg/native.js';
import type { Taps } from './line.js';

/** x and y in fine steps from the corner of the fine region. */
export type Place = readonly number[];

/** A rectangle of values within a field. The solution is the sum of what the parts give. */
export interface Part {
  /** The index of its first value, and the distance between its rows. */
  readonly origin: number;
  readonly stride: number;
  readonly across: (place: number) => Taps;
  readonly up: (place: number) => Taps;
  /** What a unit source adds in one step, for a tap of weight 1. */
  readonly gain: (i: number, j: number) => number;
}

export interface Scheme {
  readonly length: number;
  readonly parts: readonly Part[];
  /** For each flux across a joint, the taps that read it and those that it is added to. */
  readonly joint?: { readonly fluxes: readonly Taps[]; readonly gains: readonly Taps[] };
  advance(...steps: WaveSteps): Float64Array;
}

/** One sample in each cell of the fine region, x first, within a rim of those on its edges. */
export interface Samples {
  readonly columns: number;
  readonly values: Float64Array;
}

export function weighted(taps: Taps, factor: number): Taps {
  return taps.map(([index, weight]) => [index, factor * weight]);
}

/** Linear between whole places. */
export function between(tapsAt: (place: number) => Taps, place: number): Taps {
  const lower = Math.floor(place);
  if (lower === place) return tapsAt(place);
  return [
    ...weighted(tapsAt(lower), lower + 1 - place),
    ...weighted(tapsAt(lower + 1), place - lower),
  ];
}

function tapsIn(part: Part, [x, y]: Place, factor: Part['gain']): Taps {
  const across = part.across(x);
  return part
    .up(y)
    .flatMap(([j, outer]) =>
      across.map(
        ([i, inner]) => [part.origin + j * part.stride + i, inner * outer * factor(i, j)] as const,
      ),
    );
}

export function readingTaps({ parts }: Scheme, place: Place): Taps {
  return parts.flatMap((part) => tapsIn(part, place, () => 1));
}

export function sourceTaps({ parts }: Scheme, place: Place): Taps {
  return parts.flatMap((part) => tapsIn(part, place, part.gain));
}

export function compressed(rows: readonly Taps[]): CompressedRows {
  const starts = new Uint32Array(rows.length + 1);
  rows.forEach((row, k) => (starts[k + 1] = starts[k] + row.length));
  const [columns, values] = [
    new Uint32Array(starts[rows.length]),
    new Float64Array(starts[rows.length]),
  ];
  rows.forEach((row, k) => {
    row.forEach(([index, weight], j) => {
      columns[starts[k] + j] = index;
      values[starts[k] + j] = weight;
    });
  });
  return { starts, columns, values };
}

function readRow({ starts, columns, values }: CompressedRows, field: Float64Array): Float64Array {
  const row = new Float64Array(starts.length - 1);
  for (let i = 0; i < row.length; i++)
    for (let k = starts[i]; k < starts[i + 1]; k++) row[i] += values[k] * field[columns[k]];
  return row;
}

/** Reads a field at the crossings of these places, x first. It works one axis at a time. */
export function sampler(
  parts: readonly Part[],
  [xs, ys]: readonly (readonly number[])[],
): (field: Float64Array) => Float64Array {
  const plans = parts.map((part) => ({
    part,
    across: compressed(xs.map(part.across)),
    up: ys.map(part.up),
  }));
  return (field) => {
    const values = new Float64Array(xs.length * ys.length);
    for (const { part, across, up } of plans) {
      const rows = new Map<number, Float64Array>();
      up.forEach((taps, line) => {
        for (const [j, weight] of taps) {
          const row = rows.get(j) ?? readRow(across, field.subarray(part.origin + j * part.stride));
          if (taps.length > 1) rows.set(j, row);
          for (let i = 0; i < row.length; i++) values[line * xs.length + i] += weight * row[i];
        }
      });
    }
    return values;
  };
}
