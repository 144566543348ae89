/** The data of a fit: a formula on a set, values at points, or a frequency response. */
import { Complex } from '../../numerics/complex.js';
import { atField, InputError } from '../../numerics/errors.js';
import { formatCount } from '../../numerics/format.js';
import { bind, compile } from '../../numerics/formula/compile.js';
import { parseFormula } from '../../numerics/formula/parse.js';
import type { DenseMatrix } from '../../numerics/linalg/dense.js';
import { Vector } from '../../numerics/linalg/vector.js';
import {
  arcsThrough,
  axisArc,
  pointsOn,
  spreadOver,
  type Arc,
} from '../../numerics/rational/arcs.js';
import type { FitProblem } from '../../numerics/rational/methods.js';
import { cleaned, sampled, type Samples } from '../../numerics/rational/samples.js';
import { buildFunctions, type FunctionList } from '../fields/function.js';
import { entryVariables } from '../fields/grid.js';
import type { Inputs } from '../inputs.js';
import { DEFAULT_SAMPLES, type FitExperiment, type SampleSource } from './schema.js';

export interface Data {
  /** As they were given. */
  readonly points: Vector;
  /** Present for a family. */
  readonly labels?: readonly string[];
  /** Does the work that follows the reading. */
  readonly prepare: () => { problem: FitProblem; warnings: readonly string[] };
}

/** The columns of a table, which may hold NaN. A single row of this length counts as a column. */
export function loadColumns(
  inputs: Inputs,
  name: string,
  source: SampleSource,
  length: number,
): Vector[] {
  if (source !== 'ones' && 'formula' in source) {
    const variables = entryVariables(0);
    const entry = compile(
      bind(atField([name, 'formula'], () => parseFormula(source.formula, variables))),
      variables,
    );
    return [Vector.build(length, (k) => entry([new Complex(k + 1), new Complex(length)]))];
  }
  if (source === 'ones' || !('rows' in source || 'file' in source || 'stored' in source))
    return [inputs.vector(name, source, length)];
  const table = inputs.table(name, source);
  const isTurned = table.rows !== length && (table.rows === 1 || table.columns === length);
  return (isTurned ? table.transposed() : table).eachColumn();
}

function checkCount(vector: Vector, count: number, name: string): void {
  if (vector.length === count) return;
  throw new InputError(
    'vector/wrong-length',
    `There are ${formatCount(vector.length)} of these for ${formatCount(count)} points. Give one for each point.`,
    [name],
  );
}

export function curveOf(formula: string): Arc['at'] {
  const at = compile(bind(atField(['domain', 'curve'], () => parseFormula(formula, ['t']))), ['t']);
  return (t) => at([new Complex(t)]);
}

function arcsOf(domain: NonNullable<FitExperiment['domain']>, count: number): Arc[] {
  if ('band' in domain) return [axisArc(spreadOver(domain.band, count), 'imaginary')];
  if ('curve' in domain) {
    // The last point of a closed curve would repeat the first but for rounding.
    const parameters = Array.from({ length: count }, (_, k) => (2 * Math.PI * k) / (count - 0.999));
    return [{ parameters, at: curveOf(domain.curve) }];
  }
  const intervals = 'interval' in domain ? [domain.interval] : domain.intervals;
  return intervals.map((interval) => axisArc(spreadOver(interval, count), 'real'));
}

function weightsOf(
  { weights: source }: FitExperiment,
  inputs: Inputs,
  count: number,
): Vector | undefined {
  if (!source) return undefined;
  const weights = inputs.vector('weights', source, count);
  checkCount(weights, count, 'weights');
  if (!weights.complex && weights.data.every((weight) => weight >= 0)) return weights;
  throw new InputError(
    'fit/bad-weight',
    'A weight is negative or complex. Give real weights of 0 or more.',
    ['weights'],
  );
}

function ofSamples(given: Samples): Data {
  const isFamily = given.values.length > 1;
  return {
    points: given.points,
    labels: isFamily ? given.values.map((_, j) => `Column ${j + 1}`) : undefined,
    prepare() {
      const { samples, warnings } = cleaned(given);
      return { problem: { samples, arcs: arcsThrough(samples.points) }, warnings };
    },
  };
}

function ofFormula(list: FunctionList, points: Vector, known?: Arc[], weights?: Vector): Data {
  const { functions: formulas, labels } = list;
  return {
    points,
    labels,
    prepare() {
      const given = sampled(
        formulas.map((f) => f.value.bind(f)),
        points,
      );
      const { samples, warnings } = cleaned({ ...given, weights });
      const arcs = known ?? arcsThrough(samples.points);
      return { problem: { samples, arcs, formulas }, warnings: [...list.warnings, ...warnings] };
    },
  };
}

const PAIRS = {
  'real-imaginary': (re: number, im: number) => new Complex(re, im),
  'magnitude-degrees': (size: number, angle: number) =>
    Complex.polar(size, (angle * Math.PI) / 180),
  'decibel-degrees': (level: number, angle: number) =>
    Complex.polar(10 ** (level / 20), (angle * Math.PI) / 180),
};

function responseOf(table: DenseMatrix, { columns, frequencyUnit }: FitExperiment): Samples {
  const [frequencies, ...rest] = table.eachColumn().map((column) => column.narrowed());
  const form = columns ?? (table.complex || rest.length === 1 ? 'complex' : 'real-imaginary');
  const isPaired = form !== 'complex';
  if (
    frequencies.complex ||
    rest.length === 0 ||
    (isPaired && (table.complex || rest.length % 2 === 1))
  ) {
    throw new InputError(
      'fit/response-columns',
      `The table has ${table.columns} column${table.columns === 1 ? '' : 's'}. Give a real frequency, and then ${isPaired ? 'two real columns' : 'one column'} for each channel, or set "columns".`,
      ['response'],
    );
  }
  const pairAt = (j: number): Vector[] =>
    isPaired && j % 2 === 0
      ? [Vector.build(table.rows, (i) => PAIRS[form](rest[j].data[i], rest[j + 1].data[i]))]
      : [];
  return {
    points: frequencies.times(new Complex(0, frequencyUnit === 'Hz' ? 2 * Math.PI : 1)),
    values: isPaired ? rest.flatMap((_, j) => pairAt(j)) : rest,
  };
}

export function loadData(experiment: FitExperiment, inputs: Inputs): Data {
  const { function: formula, domain, response, samples: count } = experiment;
  if (response) {
    const given = responseOf(inputs.table('response', response), experiment);
    return ofSamples({ ...given, weights: weightsOf(experiment, inputs, given.points.length) });
  }
  const list =
    formula === undefined ? undefined : buildFunctions({ ...experiment, function: formula });
  if (list && domain) {
    const arcs = arcsOf(domain, count ?? DEFAULT_SAMPLES);
    return ofFormula(list, Vector.join(arcs.map((arc) => pointsOn(arc))), arcs);
  }
  const listed =
    experiment.values !== 'ones' && experiment.values && 'values' in experiment.values
      ? experiment.values.values.length
      : undefined;
  const points = inputs.vector(
    'points',
    experiment.points ?? 'ones',
    count ?? listed ?? DEFAULT_SAMPLES,
  );
  const weights = weightsOf(experiment, inputs, points.length);
  if (list) return ofFormula(list, points, undefined, weights);
  const values = loadColumns(inputs, 'values', experiment.values ?? 'ones', points.length);
  checkCount(values[0], points.length, 'values');
  return ofSamples({ points, values, weights });
}
