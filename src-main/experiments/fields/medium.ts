/** The medium of a wave problem on a rectangle, with its sources and receivers. */
import { z } from 'zod';
import { Complex } from '../../numerics/complex.js';
import { atField, InputError, type FieldPath } from '../../numerics/errors.js';
import { formatComplex, formatNumber } from '../../numerics/format.js';
import { bind, compile } from '../../numerics/formula/compile.js';
import { parseFormula } from '../../numerics/formula/parse.js';
import type { DenseMatrix } from '../../numerics/linalg/dense.js';
import { Vector } from '../../numerics/linalg/vector.js';
import type { Place } from '../../numerics/waves/lattice.js';
import type { Inputs } from '../inputs.js';
import { positiveNumber } from './accuracy.js';
import { complexNumber, field, oneOf, realNumber, record } from './building.js';
import { fileSchema, rowsSchema, storedSchema } from './matrix-schema.js';

export const MAX_STATIONS = 10_000;
/** A position within this share of a step of a node, or of an interface, lies on it. */
export const ON_NODE = 1e-9;

export const layerList = z
  .array(
    record({
      thickness: field(positiveNumber.optional(), {
        title: 'Thickness',
        description: 'The last layer needs none, since it has no end.',
        widget: 'number',
      }),
      speed: field(positiveNumber, {
        title: 'Speed',
        description: 'Of waves in this layer.',
        widget: 'number',
      }),
    }).meta({ samples: [{ thickness: 0.25, speed: 1 }] }),
  )
  .min(1)
  .max(1000);

export const mediumFields = {
  speed: field(oneOf([z.number(), z.string()], 'a number, or a formula in x and y').optional(), {
    title: 'Wave speed',
    description: 'A number, or a formula in x and y.',
    widget: 'formula',
    placeholder: '1',
  }),
  layers: field(layerList.optional(), {
    title: 'Layers',
    description: 'In place of the speed: flat layers, from y = 0 upward.',
    widget: 'table',
  }),
  speedTable: field(
    oneOf(
      [storedSchema, fileSchema, rowsSchema],
      '{"file": path}, {"rows": [[…], …]} or {"stored": name}',
    ).optional(),
    {
      title: 'Table of speeds',
      description:
        'In place of the speed: values from corner to corner, with the first row at y = 0.',
      widget: 'vector',
      placeholder: 'None',
    },
  ),
};

const position = z.tuple([realNumber(), realNumber()]);

/** The fields that every sort of source has. */
export const sourceFields = {
  position: field(position, { title: 'Position', description: 'Its x and y.', widget: 'numbers' }),
  amplitude: field(complexNumber.optional(), {
    title: 'Amplitude',
    description: 'The integral of the source.',
    widget: 'number',
    placeholder: '1',
  }),
};

export const sourcesField = field(
  z
    .array(record(sourceFields).meta({ samples: [{ position: [0.5, 0.5] }] }))
    .max(MAX_STATIONS)
    .optional(),
  { title: 'Sources', description: 'Point sources, which act together.', widget: 'table' },
);

export const receiversField = field(z.array(position).max(MAX_STATIONS).optional(), {
  title: 'Receivers',
  description: 'The x and y of one on each line.',
  widget: 'rows',
});

export type Medium = Partial<{
  [Name in keyof typeof mediumFields]: z.output<(typeof mediumFields)[Name]>;
}>;
type Layers = z.output<typeof layerList>;

/** The nodes lie at whole steps from the corner (0, 0). */
export interface Mesh {
  readonly cells: readonly [x: number, y: number];
  readonly step: number;
}

/** A length within this share of a whole number of steps counts as one. */
const WHOLE = 1e-6;

export function meshOf({ extent, step }: { extent: readonly number[]; step: number }): Mesh {
  const [x, y] = extent.map((length) => {
    const cells = Math.round(length / step);
    if (cells >= 2 && Math.abs(length / step - cells) <= WHOLE * cells) return cells;
    throw new InputError(
      'helmholtz/step',
      `The length ${formatNumber(length)} is ${formatNumber(length / step, 7)} steps. Take a step that divides both lengths, at least twice.`,
      ['step'],
    );
  });
  return { cells: [x, y], step };
}

export function planeFormula(
  formula: number | string,
  name: string,
): (x: number, y: number) => Complex {
  const at = compile(bind(atField([name], () => parseFormula(String(formula), ['x', 'y']))), [
    'x',
    'y',
  ]);
  return (x, y) => at([new Complex(x), new Complex(y)]);
}

/** The values at the nodes, x first. */
export function onMesh({ cells, step }: Mesh, f: (x: number, y: number) => Complex): Vector {
  const width = cells[0] + 1;
  return Vector.build(width * (cells[1] + 1), (k) =>
    f((k % width) * step, Math.floor(k / width) * step),
  );
}

export function checkLayers(
  layers: readonly { thickness?: number }[] | undefined,
  name: string,
): void {
  const endless = layers?.slice(0, -1).findIndex(({ thickness }) => thickness === undefined) ?? -1;
  if (endless < 0) return;
  throw new InputError(
    'medium/no-thickness',
    'Only the last layer has no end. Give this one a thickness.',
    [name, endless, 'thickness'],
  );
}

export function checkMedium(medium: Medium): void {
  const given = (['speed', 'layers', 'speedTable'] as const).filter(
    (name) => medium[name] !== undefined,
  );
  if (given.length > 1)
    throw new InputError(
      'medium/one-of',
      `"${given[0]}" gives the speed already. Remove one of the two.`,
      [given[1]],
    );
  if (medium.speed !== undefined) planeFormula(medium.speed, 'speed');
  checkLayers(medium.layers, 'layers');
}

/** A node on an interface belongs to the layer above it. */
function speedInLayers(layers: Layers, y: number): number {
  let top = 0;
  return (
    layers.find(({ thickness = Infinity }) => y < (top += thickness)) ?? layers[layers.length - 1]
  ).speed;
}

/** Bilinear, at shares of the width and the height. */
export function speedInTable(table: DenseMatrix, across: number, up: number): Complex {
  const [column, row] = [across * (table.columns - 1), up * (table.rows - 1)];
  const [j, i] = [Math.floor(column), Math.floor(row)];
  const at = (r: number, c: number): Complex =>
    table.at(Math.min(r, table.rows - 1), Math.min(c, table.columns - 1));
  const blend = (a: Complex, b: Complex, share: number): Complex => a.add(b.sub(a).scale(share));
  const [below, above] = [i, i + 1].map((r) => blend(at(r, j), at(r, j + 1), column - j));
  return blend(below, above, row - i);
}

/** Reads what must be read at once. The result gives the speed at the nodes, x first. */
export function loadMedium(
  { speed, layers, speedTable }: Medium,
  inputs: Inputs,
  mesh: Mesh,
): () => Float64Array {
  const { cells, step } = mesh;
  const table = speedTable && inputs.table('speedTable', speedTable);
  const formula = planeFormula(speed ?? 1, 'speed');
  const speedAt = (x: number, y: number): Complex => {
    if (layers) return new Complex(speedInLayers(layers, y + ON_NODE * step));
    const value = table
      ? speedInTable(table, x / (cells[0] * step), y / (cells[1] * step))
      : formula(x, y);
    if (value.im === 0 && value.re > 0 && value.isFinite) return value;
    throw new InputError(
      'medium/bad-speed',
      `The speed is ${formatComplex(value)} at (${formatNumber(x)}, ${formatNumber(y)}). Make it real and positive everywhere.`,
      [table ? 'speedTable' : 'speed'],
    );
  };
  return () => onMesh(mesh, speedAt).data;
}

/** A position in steps from the corner. */
export function placeOf(given: readonly number[], { cells, step }: Mesh, path: FieldPath): Place {
  const [x, y] = given
    .map((length) => length / step)
    .map((steps) => (Math.abs(steps - Math.round(steps)) < ON_NODE ? Math.round(steps) : steps));
  if (x >= 0 && y >= 0 && x <= cells[0] && y <= cells[1]) return [x, y];
  const [width, height] = cells.map((count) => formatNumber(count * step));
  throw new InputError(
    'medium/outside',
    `(${given.map((length) => formatNumber(length)).join(', ')}) is outside the domain, which runs from (0, 0) to (${width}, ${height}). Move it inside.`,
    path,
  );
}
