import { formatComplex, formatNumber } from '../../numerics/format.js';
import { checkSquare } from '../../numerics/linalg/shapes.js';
import type { SparseMatrix } from '../../numerics/linalg/sparse.js';
import { Vector } from '../../numerics/linalg/vector.js';
import { enclose, encloseHermitian } from '../../numerics/spectral/enclosure.js';
import type { Task } from '../../numerics/task.js';
import type { Trace } from '../../numerics/traces/problem.js';
import { spectralDensity } from '../../numerics/traces/spectral-density.js';
import { computeTrace } from '../../numerics/traces/trace.js';
import { judgeEstimates } from '../estimates.js';
import { checkAccuracy } from '../fields/accuracy.js';
import { checkMethodOptions } from '../fields/checks.js';
import { gridFor, type Grid } from '../fields/grid.js';
import { checkDistance, samplingSettings } from '../fields/sampling.js';
import type { Figure } from '../figures/figure.js';
import { traceFigures } from '../figures/traces.js';
import { shown, spread } from '../figures/vectors.js';
import type { Inputs } from '../inputs.js';
import { defineKind, type Limits, type Outcome } from '../kind.js';
import { arrayOf } from '../outcome.js';
import { checkPreset, functionsOf } from './presets.js';
import {
  SPECTRUM_TOLERANCE,
  TRACE_TOLERANCE,
  traceSchema,
  type TraceExperiment,
} from './schema.js';

const MAX_ROWS = 200;
const MAX_POINTS = 2000;

function tableOf(labels: readonly string[], traces: readonly Trace[]): Figure {
  const rows = spread(labels.length, MAX_ROWS).map((j) => [
    labels[j],
    formatComplex(traces[j].value, 10),
    formatNumber(traces[j].error, 2),
  ]);
  return {
    type: 'table',
    title: 'Traces',
    columns: ['Parameters', 'Trace', 'Absolute error'],
    rows,
  };
}

function* traces(
  experiment: TraceExperiment,
  matrix: SparseMatrix,
  memory: number,
  grid?: Grid,
): Task<Outcome> {
  const { preset, interval: counted, method } = experiment;
  const enclosure = counted ? encloseHermitian(matrix, 'matrix') : enclose(matrix);
  const { functions, labels, warnings } = functionsOf(experiment, enclosure);
  const settings = samplingSettings(experiment, TRACE_TOLERANCE, { memory, gridSize: grid?.size });
  const isLogModulus = preset === 'log-determinant';
  const results: Trace[] = [];
  for (const f of functions) {
    const trace = yield* computeTrace({ ...settings, matrix, enclosure, f }, method, {
      isLogModulus,
      counted,
    });
    if (!trace.value.isFinite) throw f.resultOverflow();
    results.push(trace);
  }
  const evidence = judgeEstimates(
    results.map((trace) => ({ ...trace, size: trace.value.abs() })),
    settings,
    warnings,
  );
  const [{ value }] = results;
  return {
    ...evidence,
    values: {
      trace: value.re,
      ...(value.im !== 0 && { traceImaginaryPart: value.im }),
      ...evidence.values,
    },
    arrays: { trace: arrayOf(Vector.of(results.map((trace) => trace.value))) },
    figures: () => [
      ...(labels ? [tableOf(labels, results)] : []),
      ...traceFigures('Trace', results[0], grid),
    ],
  };
}

function* spectrum(
  experiment: TraceExperiment,
  matrix: SparseMatrix,
  memory: number,
): Task<Outcome> {
  const enclosure = encloseHermitian(matrix, 'matrix');
  const [f] = functionsOf(experiment, enclosure).functions;
  const settings = samplingSettings(experiment, SPECTRUM_TOLERANCE, { memory });
  const found = yield* spectralDensity(
    { ...settings, matrix, enclosure, f },
    experiment.method,
    experiment.resolution,
  );
  const { value, points } = found;
  const evidence = judgeEstimates([{ ...found, size: value.norm() }], settings, []);
  const curve = spread(points.length, MAX_POINTS).map(
    (k) => [points[k], shown(value.data[k])] as const,
  );
  return {
    ...evidence,
    values: { trace: value.sum().re * (points[1] - points[0]), ...evidence.values },
    arrays: { spectralDensity: arrayOf(value), points: arrayOf(new Vector(points)) },
    figures: () => [
      {
        type: 'curves',
        title: 'Spectral density',
        x: { label: 'Eigenvalue' },
        y: { label: 'Eigenvalues per unit' },
        curves: [{ name: 'Density', points: curve }],
      },
    ],
  };
}

function start(experiment: TraceExperiment, inputs: Inputs, { memory }: Limits): Task<Outcome> {
  const { matrix, grid: ownGrid } = inputs.matrix('matrix', experiment.matrix);
  checkSquare(matrix, 'matrix');
  const grid = gridFor(matrix.rows, experiment.grid, ownGrid);
  return experiment.preset === 'spectral-density'
    ? spectrum(experiment, matrix, memory)
    : traces(experiment, matrix, memory, grid);
}

export const trace = defineKind({
  name: 'trace',
  title: 'Trace of f(A)',
  description: 'Log-determinants, counts of eigenvalues, spectral densities and any other trace.',
  schema: traceSchema,
  check(experiment) {
    checkPreset(experiment);
    checkMethodOptions(traceSchema.shape, experiment);
    checkDistance(experiment);
    checkAccuracy(experiment);
  },
  start,
});
