import type { Complex } from '../../numerics/complex.js';
import { formatComplex, formatNumber } from '../../numerics/format.js';
import { maximumNorm, moduli } from '../../numerics/linalg/entrywise.js';
import type { Vector } from '../../numerics/linalg/vector.js';
import type { Wavefield } from '../../numerics/waves/helmholtz.js';
import type { Mesh } from '../fields/medium.js';
import { onLogAxis } from '../figures/approximation.js';
import type { FieldAxis, FieldFigure, Figure, TableFigure } from '../figures/figure.js';
import { shown, spread } from '../figures/vectors.js';

const MAX_CELLS = 260;
/** A point source would take the whole colour scale, so this share of the nodes is clipped. */
const CLIPPED = 0.005;

/** The nodes that a picture covers along one axis. */
interface Span {
  readonly first: number;
  readonly count: number;
}

/** A frame is a name, with the value at an index that runs along x first. */
type Frames = readonly (readonly [label: string, valueAt: (index: number) => number])[];

function picture(title: string, spans: readonly Span[], step: number, frames: Frames): FieldFigure {
  const [across, up] = spans.map(({ count }) => spread(count, MAX_CELLS));
  const [x, y] = spans.map(({ first, count }, axis): FieldAxis => ({
    label: axis === 0 ? 'x' : 'y',
    range: [(first - 0.5) * step, (first + count - 0.5) * step],
    cells: Math.min(count, MAX_CELLS),
  }));
  const indices = up.flatMap((row) => across.map((column) => row * spans[0].count + column));
  return {
    type: 'field',
    title,
    x,
    y,
    toScale: true,
    frames: frames.map(([label, valueAt]) => ({
      label,
      values: indices.map((k) => shown(valueAt(k))),
    })),
  };
}

function ceilingOf(field: Vector): number {
  return moduli(field).sort()[Math.floor((1 - CLIPPED) * field.length)];
}

function realPicture(title: string, field: Vector, mesh: Mesh): FieldFigure {
  const ceiling = ceilingOf(field);
  const valueAt = (k: number): number => Math.max(-ceiling, Math.min(ceiling, field.at(k).re));
  return picture(`${title}, peaks clipped`, spansOf(mesh), mesh.step, [['', valueAt]]);
}

function spansOf({ cells }: Mesh): Span[] {
  return cells.map((count) => ({ first: 0, count: count + 1 }));
}

/** The points of the layers are drawn one step apart. */
export function fieldFigures(
  { lattice, unknowns, field }: Wavefield,
  mesh: Mesh,
  speeds: Float64Array,
): Figure[] {
  const whole = [lattice.x, lattice.y].map(({ offset, widths }) => ({
    first: -offset,
    count: widths.length,
  }));
  const draw = (title: string, of: (z: Complex) => number): FieldFigure =>
    picture(title, whole, mesh.step, [['', (k) => of(unknowns.at(k))]]);
  const ceiling = ceilingOf(field);
  const isUniform = speeds.every((speed) => speed === speeds[0]);
  return [
    realPicture('Re u', field, mesh),
    draw('Amplitude, layers included, peaks clipped', (z) => Math.min(ceiling, z.abs())),
    draw('Phase, layers included', (z) => z.arg()),
    ...(isUniform
      ? []
      : [picture('Wave speed', spansOf(mesh), mesh.step, [['', (k) => speeds[k]]])]),
  ];
}

export interface Comparison {
  readonly truth: Vector;
  readonly conventional?: Vector;
}

export function reflectionFigures(
  field: Vector,
  { truth, conventional }: Comparison,
  mesh: Mesh,
): Figure[] {
  const size = maximumNorm(truth) || 1;
  const gapOf =
    (other: Vector) =>
    (k: number): number =>
      Math.log10(onLogAxis(other.at(k).distance(truth.at(k)) / size));
  return [
    realPicture('Re u on the larger domain', truth, mesh),
    picture('log₁₀ of the reflection', spansOf(mesh), mesh.step, [
      ['Designed layers', gapOf(field)],
      ...(conventional ? [['Conventional layers', gapOf(conventional)] as const] : []),
    ]),
  ];
}

export function receiverTable(
  positions: readonly (readonly number[])[],
  response: Vector,
): TableFigure {
  return {
    type: 'table',
    title: 'Receivers',
    columns: ['x', 'y', 'u', '|u|'],
    rows: positions.map((position, k) => [
      ...position.map((length) => formatNumber(length, 6)),
      formatComplex(response.at(k), 8),
      formatNumber(response.at(k).abs(), 8),
    ]),
  };
}
