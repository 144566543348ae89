/** The user's medium, sampled in the middle of each cell and along the edges of the fine region. */
import { Complex } from '../../numerics/complex.js';
import { atField, InputError } from '../../numerics/errors.js';
import { formatComplex, formatNumber } from '../../numerics/format.js';
import { parseFormula } from '../../numerics/formula/parse.js';
import type { DenseMatrix } from '../../numerics/linalg/dense.js';
import type { Task } from '../../numerics/task.js';
import { isAnisotropic, type Medium } from '../../numerics/waves/scalar/medium.js';
import { checkLayers, ON_NODE, planeFormula, speedInTable } from '../fields/medium.js';
import type { Inputs } from '../inputs.js';
import type { ScalarWaveExperiment } from './schema.js';

const FORMS = ['speed', 'tensor', 'layers', 'speedTable', 'tensorTable'] as const;
/** Progress is reported after so many samples. */
const BATCH = 2 ** 16;

type Layers = NonNullable<ScalarWaveExperiment['layers']>;
type Entry = (x: number, y: number) => Complex;

function formOf(experiment: ScalarWaveExperiment): (typeof FORMS)[number] {
  return FORMS.find((name) => experiment[name] !== undefined) ?? 'speed';
}

export function hasTensor({ tensor, tensorTable, layers }: ScalarWaveExperiment): boolean {
  return (tensor ?? tensorTable ?? layers?.[0].tensor) !== undefined;
}

function checkLayerKinds(layers: Layers): void {
  const [own, other] = layers[0].tensor
    ? (['tensor', 'speed'] as const)
    : (['speed', 'tensor'] as const);
  const odd = layers.findIndex((layer) => layer[own] === undefined || layer[other] !== undefined);
  if (odd < 0) return;
  throw new InputError(
    'medium/mixed-layers',
    'Give every layer a speed, or every layer a tensor. The speed c is the tensor c², 0, c².',
    ['layers', odd],
  );
}

export function checkMedium(experiment: ScalarWaveExperiment): void {
  const { speed, tensor, layers, extent } = experiment;
  const given = FORMS.filter((name) => experiment[name] !== undefined);
  if (given.length > 1)
    throw new InputError(
      'medium/one-of',
      `"${given[0]}" gives the medium already. Remove one of the two.`,
      [given[1]],
    );
  for (const formula of tensor ?? [speed ?? 1])
    atField([formOf(experiment)], () =>
      parseFormula(String(formula), ['x', 'y'].slice(0, extent.length)),
    );
  checkLayers(layers, 'layers');
  if (layers) checkLayerKinds(layers);
  if (hasTensor(experiment) && extent.length === 1)
    throw new InputError(
      'scalar-wave/tensor-in-1d',
      'A tensor needs two dimensions. Give a speed, or give the region a height.',
      [formOf(experiment)],
    );
}

function topsOf(layers: Layers): number[] {
  let top = 0;
  return layers.map(({ thickness = Infinity }, k) =>
    k + 1 < layers.length ? (top += thickness) : Infinity,
  );
}

/** A place on an interface belongs to the layer above it. */
function layerEntries(layers: Layers, { extent, step }: ScalarWaveExperiment): Entry[] {
  const tops = topsOf(layers);
  const rows = layers.map(({ speed = 1, tensor }) =>
    (tensor ?? [speed]).map((value) => new Complex(value)),
  );
  return rows[0].map((_, entry) => (x, y) => {
    const depth = (extent.length > 1 ? y : x) + ON_NODE * step;
    return rows[tops.findIndex((top) => depth < top)][entry];
  });
}

function stacked(table: DenseMatrix): DenseMatrix[] {
  const rows = table.rows / 3;
  if (Number.isInteger(rows)) return [0, 1, 2].map((k) => table.part([k * rows, (k + 1) * rows]));
  throw new InputError(
    'medium/table-shape',
    `The table has ${table.rows} rows. Give three tables of one size, one below another.`,
    ['tensorTable'],
  );
}

function alongX(table: DenseMatrix): DenseMatrix {
  if (Math.min(table.rows, table.columns) === 1)
    return table.rows === 1 ? table : table.transposed();
  throw new InputError(
    'medium/table-shape',
    `The table has ${table.rows} rows and ${table.columns} columns. In one dimension, give a single row or column.`,
    ['speedTable'],
  );
}

function entriesOf(experiment: ScalarWaveExperiment, inputs: Inputs): Entry[] {
  const { speed = 1, tensor, layers, speedTable, tensorTable, extent } = experiment;
  const [width, height = 1] = extent;
  const tabulated =
    (table: DenseMatrix): Entry =>
    (x, y) =>
      speedInTable(table, x / width, y / height);
  if (layers) return layerEntries(layers, experiment);
  if (tensorTable) return stacked(inputs.table('tensorTable', tensorTable)).map(tabulated);
  if (!speedTable)
    return (tensor ?? [speed]).map((formula) => planeFormula(formula, formOf(experiment)));
  const table = inputs.table('speedTable', speedTable);
  return [tabulated(extent.length > 1 ? table : alongX(table))];
}

function isValid(medium: Medium, k: number): boolean {
  const first = medium[0].values[k];
  if (!isAnisotropic(medium)) return first > 0 && first ** 2 < Infinity;
  const determinant = first * medium[2].values[k] - medium[1].values[k] ** 2;
  return first > 0 && determinant > 0 && determinant < Infinity;
}

function refusal(experiment: ScalarWaveExperiment, values: Complex[], place: number[]): InputError {
  const found = values.map((value) => formatComplex(value)).join(', ');
  const where = place
    .slice(0, experiment.extent.length)
    .map((length) => formatNumber(length))
    .join(', ');
  const [name, demand] =
    values.length > 1
      ? ['tensor', 'positive definite, with a₁₂² < a₁₁a₂₂,']
      : ['speed', 'positive'];
  return new InputError(
    `medium/bad-${name}`,
    `The ${name} is ${found} at (${where}). Make it real and ${demand} everywhere.`,
    [formOf(experiment)],
  );
}

/** Reads the files at once. */
export function loadMedium(
  experiment: ScalarWaveExperiment,
  inputs: Inputs,
  cells: readonly number[],
): Task<Medium> {
  const entries = entriesOf(experiment, inputs);
  const [xs, ys = [0]] = cells.map((count, axis) =>
    Array.from(
      { length: count + 2 },
      (_, k) => Math.max(0, Math.min(1, (k - 0.5) / count)) * experiment.extent[axis],
    ),
  );
  function* sample(): Task<Medium> {
    const [columns, count] = [xs.length, xs.length * ys.length];
    const medium = entries.map(() => ({ columns, values: new Float64Array(count) }));
    for (let k = 0; k < count; k++) {
      const [x, y] = [xs[k % columns], ys[Math.floor(k / columns)]];
      for (let entry = 0; entry < entries.length; entry++) {
        const { re, im } = entries[entry](x, y);
        medium[entry].values[k] = im === 0 ? re : NaN;
      }
      if (!isValid(medium, k))
        throw refusal(
          experiment,
          entries.map((entry) => entry(x, y)),
          [x, y],
        );
      if (k % BATCH === 0) yield { method: 'leapfrog', products: 0 };
    }
    return medium;
  }
  return sample();
}

/** The medium goes on beyond the fine region as it is at the edge, so deeper layers are lost. */
export function describeLostLayers({ layers = [], extent, step }: ScalarWaveExperiment): string[] {
  const reach = extent[extent.length - 1] + ON_NODE * step;
  const last = topsOf(layers).findIndex((top) => top > reach);
  if (last + 1 === layers.length) return [];
  return [
    `Layer ${last + 2} begins beyond the fine region, so layer ${last + 1} goes on in its place. Enlarge the region to include it.`,
  ];
}
