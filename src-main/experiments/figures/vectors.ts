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

const MAX_TABLE_LENGTH = 16;
const MAX_CURVES = 8;
const MAX_FRAMES = 12;
const CURVE_BUCKETS = 1000;
const FIELD_CELLS = 160;

/** At most `most` indices below `count`, evenly spread, with the first and the last. */
export function spread(count: number, most: number): number[] {
  const length = Math.min(count, most);
  return Array.from({ length }, (_, k) =>
    length === 1 ? 0 : Math.round((k * (count - 1)) / (length - 1)),
  );
}

function shown(value: number): number {
  return Number(value.toPrecision(6));
}

function aspectsOf(name: string, vectors: readonly Labelled[]): Aspect[] {
  if (!vectors.some(({ vector }) => vector.complex))
    return [{ name, of: (vector, index) => vector.data[index] }];
  return [
    { name: `|${name}|`, of: (vector, index) => vector.at(index).abs() },
    { name: `Re ${name}`, of: (vector, index) => vector.at(index).re },
  ];
}

/** Keeps the least and the greatest entry of each bucket, so that no spike is lost. */
function envelope(length: number, valueAt: (index: number) => number): number[] {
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

function curvesOf(aspect: Aspect, vectors: readonly Labelled[], grid?: Grid): Figure {
  const curves = spread(vectors.length, MAX_CURVES).map((j): Curve => {
    const valueAt = (index: number): number => aspect.of(vectors[j].vector, index);
    const points = envelope(vectors[j].vector.length, valueAt).map(
      (index) => [grid ? coordinate(grid, 0, index) : index + 1, shown(valueAt(index))] as const,
    );
    return { name: vectors[j].label || aspect.name, points };
  });
  return {
    type: 'curves',
    title: `Result ${aspect.name}`,
    x: { label: grid ? 'x' : 'Index' },
    y: { label: aspect.name },
    curves,
  };
}

/** Of a three-dimensional grid it shows the plane through the largest entry. */
function fieldOf(aspect: Aspect, vectors: readonly Labelled[], grid: Grid): FieldFigure {
  const [nx, ny] = grid.size;
  const [x, y] = [0, 1].map((axis): FieldAxis => {
    const half = spacing(grid, axis) / 2;
    const range = [
      coordinate(grid, axis, 0) - half,
      coordinate(grid, axis, grid.size[axis] - 1) + half,
    ] as const;
    return { label: AXIS_NAMES[axis], range, cells: Math.min(grid.size[axis], FIELD_CELLS) };
  });
  const frames = spread(vectors.length, MAX_FRAMES).map((j) => {
    const { vector, label } = vectors[j];
    const plane = grid.size.length < 3 ? 0 : Math.floor(largestAt(vector) / (nx * ny));
    // Each cell shows its entry of greatest size, so that no spike is lost.
    const values = new Array<number>(x.cells * y.cells).fill(0);
    for (let index = 0; index < nx * ny; index++) {
      const cell =
        Math.floor((Math.floor(index / nx) * y.cells) / ny) * x.cells +
        Math.floor(((index % nx) * x.cells) / nx);
      const value = aspect.of(vector, plane * nx * ny + index);
      if (Math.abs(value) > Math.abs(values[cell])) values[cell] = value;
    }
    const where =
      grid.size.length < 3 ? '' : `plane z = ${formatNumber(coordinate(grid, 2, plane), 3)}`;
    return { label: [label, where].filter(Boolean).join(', '), values: values.map(shown) };
  });
  return { type: 'field', title: `Result ${aspect.name}`, x, y, frames };
}

function largestAt({ data, complex }: Vector): number {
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
