import type { NumericArray } from '../../io/npy.js';
import { Complex } from '../../numerics/complex.js';
import { InputError } from '../../numerics/errors.js';
import { formatNumber } from '../../numerics/format.js';
import { checkLength, checkSquare, formatShape } from '../../numerics/linalg/shapes.js';
import type { SparseMatrix } from '../../numerics/linalg/sparse.js';
import { Vector } from '../../numerics/linalg/vector.js';
import { approximate, numbered, type Approximation } from '../../numerics/rational/approximate.js';
import type { RationalFunction } from '../../numerics/rational/function.js';
import {
  applyFamily,
  fitMatrices,
  operatorOf,
  type MatrixFit,
} from '../../numerics/rational/matrix-data.js';
import { errorsAt } from '../../numerics/rational/measure.js';
import type { FitSettings } from '../../numerics/rational/methods.js';
import { isSymmetric, type Samples } from '../../numerics/rational/samples.js';
import { largest } from '../../numerics/rounding.js';
import type { Task } from '../../numerics/task.js';
import { goalOf } from '../fields/accuracy.js';
import { vectorFigures } from '../figures/vectors.js';
import type { Inputs } from '../inputs.js';
import { defineKind, type Limits, type Outcome } from '../kind.js';
import { arrayOf, UNBOUNDED } from '../outcome.js';
import { checkFit } from './check.js';
import { loadColumns, loadData, type Data } from './data.js';
import { familyFigures, formFigures, sampleFigures } from './figures.js';
import { formsOf, type Forms } from './forms.js';
import { DEFAULT_SAMPLES, FIT_TOLERANCE, fitSchema, type FitExperiment } from './schema.js';
import { attachmentsOf } from './sources.js';

interface Operands {
  readonly matrix: SparseMatrix;
  readonly columns: readonly Vector[];
}

/** What the fit is applied to, beside its own data. */
interface Uses {
  readonly evaluateAt?: Vector;
  readonly operands?: Operands;
  readonly memory: number;
}

function settingsOf(experiment: FitExperiment): FitSettings {
  const { type, response, method, real, lawson } = experiment;
  const { goal } = goalOf({ ...experiment, degree: type?.[1] }, FIT_TOLERANCE);
  const isModel = response && (method === 'rkfit' || (method === 'auto' && !lawson));
  return { ...experiment, tolerance: goal, real: real ?? (isModel ? true : undefined) };
}

/** One row for each function of a family. Short rows are filled with NaN. */
function rowsOf(rows: readonly Vector[], isFamily: boolean, inner?: number[]): NumericArray {
  const length = largest(rows.map((row) => row.length));
  const filled = rows.flatMap((row) => [
    row,
    new Vector(new Float64Array(length - row.length).fill(NaN)),
  ]);
  return arrayOf(Vector.join(filled).narrowed(), [
    ...(isFamily ? [rows.length] : []),
    ...(inner ?? [length]),
  ]);
}

function formArrays(
  { poles, zeros, fractions, continued }: Forms,
  isFamily: boolean,
): Outcome['arrays'] {
  const rows = (lists: readonly (readonly Complex[])[]): NumericArray =>
    rowsOf(
      lists.map((list) => Vector.of(list)),
      isFamily,
    );
  return {
    poles: arrayOf(Vector.of(poles)),
    residues: rows(fractions.map(({ terms }) => terms.map(({ residue }) => residue))),
    polynomial: rows(
      fractions.map(({ polynomial }) => (polynomial.length > 0 ? polynomial : [Complex.ZERO])),
    ),
    zeros: rows(zeros),
    ...(continued && { continuedFraction: arrayOf(Vector.of(continued)) }),
  };
}

function degreesOf(functions: readonly RationalFunction[]): Record<string, number> {
  return {
    numeratorDegree: largest(functions.map(({ type }) => type[0])),
    denominatorDegree: functions[0].type[1],
  };
}

/** A real model has real values at real points, but for rounding. */
function evaluated(
  functions: readonly RationalFunction[],
  points: Vector,
  isReal: boolean,
): Vector[] {
  return functions
    .map((fit) => fit.valuesAt(points))
    .map((values) => (isReal && !points.complex ? values.realPart() : values));
}

function blockArray(
  results: readonly Vector[],
  { matrix, columns }: Operands,
  isFamily: boolean,
): NumericArray {
  return rowsOf(results, isFamily, columns.length > 1 ? [columns.length, matrix.rows] : undefined);
}

function* applied(
  functions: readonly RationalFunction[],
  { operands, memory }: Uses,
  { method, isReal, isFamily }: { method: string; isReal: boolean; isFamily: boolean },
): Task<Pick<Outcome, 'arrays' | 'work' | 'warnings' | 'figures'>> {
  const idle = { products: 0, solves: 0, factorizations: 0 };
  if (!operands) return { arrays: {}, work: idle, warnings: [], figures: () => [] };
  const [operator, block] = [operatorOf(operands.matrix, memory), Vector.join(operands.columns)];
  try {
    const found = yield* applyFamily(functions, operator, block, method);
    const results = found.map((y) =>
      isReal && !operator.complex && !block.complex ? y.realPart() : y,
    );
    return {
      arrays: { y: blockArray(results, operands, isFamily) },
      work: {
        ...operator.pencil.work,
        products: operands.columns.length * Math.max(...functions[0].type),
      },
      warnings: [...operator.pencil.warnings],
      figures: () =>
        vectorFigures('y', [{ label: '', vector: results[0].view(0, operator.order) }]),
    };
  } finally {
    operator.free();
  }
}

function stopOf(miss: string | undefined, { tolerance, type }: FitSettings): string {
  if (tolerance !== undefined && miss === undefined) return 'converged';
  return type ? 'fixed-degree' : 'stagnated';
}

function numbersOf(found: Approximation, samples: Samples): Outcome['values'] {
  const { functions, profiles, error, yardstick } = found;
  const absolute = errorsAt(functions, samples, { size: 1, relative: false });
  const isBetween = profiles.length > 0 && !yardstick.relative;
  return {
    maxError: Math.min(UNBOUNDED, largest(absolute)),
    ...(isBetween && { maxErrorBetween: Math.min(UNBOUNDED, error * yardstick.size) }),
    ...degreesOf(functions),
    polesOnDomain: found.polesOnDomain.length,
    ...found.numbers,
  };
}

function* fitSamples(experiment: FitExperiment, data: Data, uses: Uses): Task<Outcome> {
  const [{ problem, warnings }, settings] = [data.prepare(), settingsOf(experiment)];
  const isAdaptive = experiment.domain !== undefined;
  const found = yield* approximate(problem, {
    ...settings,
    method: experiment.method,
    isAdaptive,
    memory: uses.memory,
  });
  const { functions, method, reason, miss, error, polesOnDomain } = found;
  const { samples } = problem;
  const [isReal, isFamily] = [settings.real ?? isSymmetric(samples), data.labels !== undefined];
  const forms = formsOf(functions, samples.points, {
    error,
    wantsContinued: experiment.continuedFraction ?? false,
  });
  const product = yield* applied(functions, uses, { method, isReal, isFamily });
  const size = Math.min(UNBOUNDED, error);
  const about = { title: experiment.title, formula: experiment.function, method, error: size };
  return {
    status: miss === undefined ? 'ok' : 'not-converged',
    method,
    reason,
    stop: stopOf(miss, settings),
    error: { size, kind: 'estimate' },
    values: { ...numbersOf(found, samples), ...forms.numbers },
    work: product.work,
    warnings: [
      ...(miss === undefined ? [] : [miss]),
      ...warnings,
      ...found.warnings,
      ...forms.warnings,
      ...product.warnings,
    ],
    tolerance: settings.tolerance,
    arrays: {
      evaluated: rowsOf(evaluated(functions, uses.evaluateAt ?? data.points, isReal), isFamily),
      ...formArrays(forms, isFamily),
      ...product.arrays,
    },
    figures: () => [
      ...sampleFigures(found, data.labels, settings.tolerance),
      ...formFigures(forms, polesOnDomain, attachmentsOf(functions, forms, about)),
      ...(found.family ? familyFigures(found.family) : []),
      ...product.figures(),
    ],
  };
}

function matrixOutcome(
  experiment: FitExperiment,
  { family, results, error, isReal }: MatrixFit,
  operands: Operands,
  evaluateAt?: Vector,
): Omit<Outcome, 'work'> {
  const { functions, misfit } = family.best;
  const [settings, isFamily] = [settingsOf(experiment), functions.length > 1];
  const wantsContinued = experiment.continuedFraction ?? false;
  // The diagonal lies in the field of values, and stands in for the spectrum.
  const forms = formsOf(functions, operands.matrix.diagonal(), { error, wantsContinued });
  const { tolerance } = settings;
  const miss =
    tolerance === undefined || error <= tolerance
      ? undefined
      : `The tolerance ${formatNumber(tolerance)} was not reached. Raise the degrees or loosen it, and check that each F is a function of A.`;
  const size = error < UNBOUNDED ? error : UNBOUNDED;
  const about = { title: experiment.title, method: 'rkfit', error: size };
  return {
    status: miss === undefined ? 'ok' : 'not-converged',
    method: 'rkfit',
    stop: stopOf(miss, settings),
    error: { size, kind: 'estimate' },
    values: { misfit, ...degreesOf(functions), ...forms.numbers },
    warnings: [...(miss === undefined ? [] : [miss]), ...forms.warnings],
    tolerance,
    arrays: {
      y: blockArray(results, operands, isFamily),
      ...(evaluateAt && { evaluated: rowsOf(evaluated(functions, evaluateAt, isReal), isFamily) }),
      ...formArrays(forms, isFamily),
    },
    figures: () => [
      ...formFigures(forms, [], attachmentsOf(functions, forms, about)),
      ...familyFigures(family),
    ],
  };
}

function* fitTargets(
  experiment: FitExperiment,
  targets: readonly SparseMatrix[],
  operands: Operands,
  uses: Uses,
): Task<Outcome> {
  const [settings, block] = [settingsOf(experiment), Vector.join(operands.columns)];
  const operator = operatorOf(operands.matrix, uses.memory);
  try {
    const found = yield* numbered(fitMatrices(operator, targets, block, settings));
    const outcome = matrixOutcome(experiment, found, operands, uses.evaluateAt);
    const { work, warnings } = operator.pencil;
    return {
      ...outcome,
      work: { products: 0, ...work },
      warnings: [...outcome.warnings, ...warnings],
    };
  } finally {
    operator.free();
  }
}

function loadOperands(experiment: FitExperiment, inputs: Inputs): Uses['operands'] {
  if (!experiment.matrix) return undefined;
  const { matrix } = inputs.matrix('matrix', experiment.matrix);
  checkSquare(matrix, 'matrix');
  const columns = loadColumns(inputs, 'vector', experiment.vector ?? 'ones', matrix.rows);
  for (const column of columns) checkLength(column, matrix.rows, 'vector');
  return { matrix, columns };
}

function loadTargets(
  experiment: FitExperiment,
  inputs: Inputs,
  { matrix, columns }: Operands,
): SparseMatrix[] {
  if (columns.every((column) => column.norm() === 0))
    throw new InputError(
      'fit/zero-vector',
      'The vector is 0, so there is nothing to fit. Give another.',
      ['vector'],
    );
  return (experiment.targets ?? []).map((source, j) => {
    const place = ['targets', j, 'matrix'];
    const { matrix: target } = inputs.matrix(place, source.matrix);
    if (target.rows === matrix.rows && target.columns === matrix.rows) return target;
    throw new InputError(
      'matrix/wrong-size',
      `This is ${formatShape(target)}, and A is ${formatShape(matrix)}. Give them one size.`,
      place,
    );
  });
}

function start(experiment: FitExperiment, inputs: Inputs, { memory }: Limits): Task<Outcome> {
  const count = experiment.samples ?? DEFAULT_SAMPLES;
  const evaluateAt =
    experiment.evaluateAt && inputs.vector('evaluateAt', experiment.evaluateAt, count);
  const operands = loadOperands(experiment, inputs);
  const uses = { evaluateAt, operands, memory };
  return experiment.targets && operands
    ? fitTargets(experiment, loadTargets(experiment, inputs, operands), operands, uses)
    : fitSamples(experiment, loadData(experiment, inputs), uses);
}

export const rationalFit = defineKind({
  name: 'rational-fit',
  title: 'Rational fit',
  description:
    'A rational function for a formula, samples or a frequency response, with its poles.',
  schema: fitSchema,
  check: checkFit,
  start,
});
