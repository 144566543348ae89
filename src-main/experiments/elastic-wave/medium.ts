/** The user's elastic medium: formulas, tables or layers, taken at the middles of the cells. */
import { Complex } from '../../numerics/complex.js';
import { InputError } from '../../numerics/errors.js';
import { formatComplex, formatNumber } from '../../numerics/format.js';
import type { Task } from '../../numerics/task.js';
import type { ElasticMedium } from '../../numerics/waves/elastic/medium.js';
import { ELASTIC_METHOD } from '../../numerics/waves/elastic/simulation.js';
import { checkLayers, planeFormula, speedInTable, type Mesh } from '../fields/medium.js';
import type { Inputs } from '../inputs.js';
import type { ElasticExperiment } from './schema.js';

const PROPERTIES = ['pressureSpeed', 'shearSpeed', 'density'] as const;
type Property = (typeof PROPERTIES)[number];
const WORDS = { pressureSpeed: 'P speed', shearSpeed: 'S speed', density: 'density' };
/** Sampling reports after about so many cells. */
const CELLS_PER_REPORT = 100_000;

/** Fills a row of cells with the values at these x, at one depth. */
type Sampler = (row: Float64Array, across: Float64Array, depth: number) => void;

function checkProperty(experiment: ElasticExperiment, name: Property): void {
  const forms = ['layers', name, `${name}Table`] as const;
  const given = forms.filter((form) => experiment[form] !== undefined);
  if (given.length === 0)
    throw new InputError(
      'medium/one-of',
      `The ${WORDS[name]} is missing. Give one of: ${forms.join(', ')}.`,
      [name],
    );
  if (given.length > 1)
    throw new InputError(
      'medium/one-of',
      `"${given[0]}" gives the ${WORDS[name]} already. Remove one of the two.`,
      [given[1]],
    );
  const formula = experiment[name];
  if (formula !== undefined) planeFormula(formula, name);
}

function shearTooFast(pressure: number, shear: number, where: string): string {
  return `The S speed ${formatNumber(shear)} is not below the P speed ${formatNumber(pressure)}${where}. No solid is like that: lower it, or check whether the two are swapped.`;
}

export function checkElasticMedium(experiment: ElasticExperiment): void {
  for (const name of PROPERTIES) checkProperty(experiment, name);
  checkLayers(experiment.layers, 'layers');
  experiment.layers?.forEach(({ pressureSpeed, shearSpeed }, k) => {
    if (shearSpeed < pressureSpeed) return;
    const message = shearTooFast(pressureSpeed, shearSpeed, '');
    throw new InputError('medium/shear-too-fast', message, ['layers', k, 'shearSpeed']);
  });
}

function describePoint(x: number, y: number): string {
  return ` at (${formatNumber(x)}, ${formatNumber(y)})`;
}

function samplerOf(experiment: ElasticExperiment, inputs: Inputs, name: Property): Sampler {
  const { layers, extent } = experiment;
  if (layers) {
    return (row, _, depth) => {
      let bottom = 0;
      const layer = layers.find(({ thickness = Infinity }) => depth < (bottom += thickness));
      row.fill((layer ?? layers[layers.length - 1])[name]);
    };
  }
  const [given, source] = [experiment[name], experiment[`${name}Table`]];
  const table = source && inputs.table(`${name}Table`, source);
  const valueAt = table
    ? (x: number, y: number): Complex => speedInTable(table, x / extent[0], y / extent[1])
    : planeFormula(given ?? 0, name);
  const checked = (x: number, y: number): number => {
    const value = valueAt(x, y);
    const isLarge = name === 'shearSpeed' ? value.re >= 0 : value.re > 0;
    if (value.im === 0 && value.isFinite && isLarge) return value.re;
    throw new InputError(
      'medium/bad-value',
      `The ${WORDS[name]} is ${formatComplex(value)}${describePoint(x, y)}. Make it real and ${name === 'shearSpeed' ? 'at least 0' : 'positive'} everywhere.`,
      [table ? `${name}Table` : name],
    );
  };
  if (typeof given === 'number') return (row, across, y) => row.fill(checked(across[0], y));
  return (row, across, y) => {
    across.forEach((x, k) => (row[k] = checked(x, y)));
  };
}

/** Reads the tables at once. The result samples the medium; cells beyond the extent take its edge. */
export function loadElasticMedium(
  experiment: ElasticExperiment,
  inputs: Inputs,
): (mesh: Mesh, spacing?: readonly number[]) => Task<ElasticMedium> {
  const samplers = PROPERTIES.map((name) => samplerOf(experiment, inputs, name));
  return function* sample({ cells, step }, spacing = [step, step]) {
    const [across, down] = cells.map((count, axis) =>
      new Float64Array(count).map((_, k) =>
        Math.min(experiment.extent[axis], (k + 0.5) * spacing[axis]),
      ),
    );
    const arrays = samplers.map(() => new Float64Array(cells[0] * cells[1]));
    for (const [j, depth] of down.entries()) {
      const rows = arrays.map((array) => array.subarray(j * cells[0], (j + 1) * cells[0]));
      samplers.forEach((sampler, k) => {
        sampler(rows[k], across, depth);
      });
      const wrong = rows[1].findIndex((shear, k) => shear >= rows[0][k]);
      if (wrong >= 0)
        throw new InputError(
          'medium/shear-too-fast',
          shearTooFast(rows[0][wrong], rows[1][wrong], describePoint(across[wrong], depth)),
          [experiment.shearSpeedTable ? 'shearSpeedTable' : 'shearSpeed'],
        );
      if (j % Math.ceil(CELLS_PER_REPORT / cells[0]) === 0)
        yield { method: ELASTIC_METHOD, products: 0, fraction: 0 };
    }
    const [pressureSpeeds, shearSpeeds, densities] = arrays;
    return { cells, step, pressureSpeeds, shearSpeeds, densities };
  };
}
