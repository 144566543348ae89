/** Figures of result vectors: a table if they are short, a field on a grid, and curves otherwise. */
import { formatComplex, formatNumber } from '../../numerics/format.js';
import type { Vector } from '../../numerics/linalg/vector.js';
import { AXIS_NAMES, coordinate, spacing, type Grid } from '../fields/grid.js';
import type { Curve, FieldAxis, FieldFigure, Figure } from './figure.js';

export interface Labelled {
  readonly label: string;
  readonly vector: Vector;
}

/** One real aspect of the entries, such as their modulus. */
interface Aspect {
  readonly name: string;
  readonly of: (vector: Vector, index: number) => number;
}

const REAL_PART: Aspect['of'] = ({ data, complex }, index) => data[complex ? 2 * index : index];

const MAX_TABLE_LENGTH = 16;
const MAX_CURVES = 8;
/** A small field has more frames, as long as they hold no more than so many cells in all. */
const FRAMES = { least: 12, most: 60, cells: 400_000 };
const CURVE_BUCKETS = 1000;
const FIELD_CELLS = 160;
/** A volume is shown in so many planes, with fewer cells and frames. */
const VOLUME = { slices: 9, cells: 80, frames: 6 };

/** At most `most` indices below `count`, evenly spread, with the first and the last. */
export function spread(count: number, most: number): number[] {
  const length = Math.min(count, most);
  return Array.from({ length }, (_, k) =>
    length === 1 ? 0 : Math.round((k * (count - 1)) / (length - 1)),
  );
}

/** Rounded to what a figure can show, which keeps stored figures small. */
export function shown(value: number): number {
  return Number(value.toPrecision(6));
}

function aspectsOf(name: string, vectors: readonly Labelled[]): Aspect[] {
  if (!vectors.some(({ vector }) => vector.complex)) return [{ name, of: REAL_PART }];
  return [
    { name: `|${name}|`, of: (vector, index) => vector.at(index).abs() },
    { name: `Re ${name}`, of: REAL_PART },
  ];
}

/** Keeps the least and the greatest entry of each bucket, so that no spike is lost. */
export function envelope(length: number, valueAt: (index: number) => number): number[] {
  const width = Math.ceil(length / CURVE_BUCKETS);
  const kept: number[] = [];
  for (let start = 0; start < length; start += width) {
    let [least, greatest] = [start, start];
    for (let index = start + 1; index < Math.min(length, start + width); index++) {
      if (valueAt(index) < valueAt(least)) least = index;
      if (valueAt(index) > valueAt(greatest)) greatest = index;
    }
    kept.push(...new Set([Math.min(least, greatest), Math.max(least, greatest)]));
  }
  return kept;
}

export function curveOf(name: string, vector: Vector, grid?: Grid, of = REAL_PART): Curve {
  const points = envelope(vector.length, (index) => of(vector, index)).map(
    (index) => [grid ? coordinate(grid, 0, index) : index + 1, shown(of(vector, index))] as const,
  );
  return { name, points };
}

function curvesOf(aspect: Aspect, vectors: readonly Labelled[], grid?: Grid): Figure {
  return {
    type: 'curves',
    title: `Result ${aspect.name}`,
    x: { label: grid ? 'x' : 'Index' },
    y: { label: aspect.name },
    curves: spread(vectors.length, MAX_CURVES).map((j) =>
      curveOf(vectors[j].label || aspect.name, vectors[j].vector, grid, aspect.of),
    ),
  };
}

/** Each cell shows its entry of greatest size, so that no spike is lost. */
function cellsOf(
  valueAt: (index: number) => number,
  [nx, ny]: readonly number[],
  x: FieldAxis,
  y: FieldAxis,
): number[] {
  const values = new Array<number>(x.cells * y.cells).fill(0);
  for (let index = 0; index < nx * ny; index++) {
    const cell =
      Math.floor((Math.floor(index / nx) * y.cells) / ny) * x.cells +
      Math.floor(((index % nx) * x.cells) / nx);
    const value = valueAt(index);
    if (Math.abs(value) > Math.abs(values[cell])) values[cell] = value;
  }
  return values.map(shown);
}

/** A volume begins at the plane through its largest entry. */
function fieldOf(aspect: Aspect, vectors: readonly Labelled[], grid: Grid): FieldFigure {
  const [nx, ny, nz = 1] = grid.size;
  const isVolume = nz > 1;
  const [x, y] = [0, 1].map((axis): FieldAxis => {
    const half = spacing(grid, axis) / 2;
    const range = [
      coordinate(grid, axis, 0) - half,
      coordinate(grid, axis, grid.size[axis] - 1) + half,
    ] as const;
    return {
      label: AXIS_NAMES[axis],
      range,
      cells: Math.min(grid.size[axis], isVolume ? VOLUME.cells : FIELD_CELLS),
    };
  });
  const peak = Math.floor(largestAt(vectors[0].vector) / (nx * ny));
  const planes = [...new Set([peak, ...spread(nz, VOLUME.slices)])].sort((a, b) => a - b);
  const room = Math.floor(FRAMES.cells / (x.cells * y.cells));
  const most = isVolume ? VOLUME.frames : Math.max(FRAMES.least, Math.min(FRAMES.most, room));
  const frames = spread(vectors.length, most).flatMap((j) =>
    planes.map((plane) => {
      const { vector, label } = vectors[j];
      const where = isVolume ? `z = ${formatNumber(coordinate(grid, 2, plane), 3)}` : '';
      const values = cellsOf(
        (index) => aspect.of(vector, plane * nx * ny + index),
        grid.size,
        x,
        y,
      );
      return { label: [label, where].filter(Boolean).join(', '), values };
    }),
  );
  const slicing = isVolume ? { slices: planes.length, initial: planes.indexOf(peak) } : {};
  return { type: 'field', title: `Result ${aspect.name}`, x, y, frames, ...slicing };
}

export function largestAt({ data, complex }: Vector): number {
  let best = 0;
  for (let index = 1; index < data.length; index++) {
    if (Math.abs(data[index]) > Math.abs(data[best])) best = index;
  }
  return complex ? Math.floor(best / 2) : best;
}

function tableOf(name: string, vectors: readonly Labelled[]): Figure {
  const chosen = spread(vectors.length, MAX_CURVES).map((j) => vectors[j]);
  const rows = Array.from({ length: vectors[0].vector.length }, (_, index) => [
    String(index + 1),
    ...chosen.map(({ vector }) => formatComplex(vector.at(index), 12)),
  ]);
  return {
    type: 'table',
    title: `Entries of ${name}`,
    columns: ['Index', ...chosen.map(({ label }) => label || name)],
    rows,
  };
}

export function vectorFigures(name: string, vectors: readonly Labelled[], grid?: Grid): Figure[] {
  const draw = (aspect: Aspect): Figure =>
    grid && grid.size.length > 1 ? fieldOf(aspect, vectors, grid) : curvesOf(aspect, vectors, grid);
  const drawings = aspectsOf(name, vectors).map(draw);
  return vectors[0].vector.length <= MAX_TABLE_LENGTH
    ? [tableOf(name, vectors), ...drawings]
    : drawings;
}
