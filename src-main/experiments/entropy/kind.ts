import { InputError } from '../../numerics/errors.js';
import { checkSquare } from '../../numerics/linalg/shapes.js';
import { Vector } from '../../numerics/linalg/vector.js';
import type { Task } from '../../numerics/task.js';
import {
  graphEntropy,
  matrixEntropy,
  type EntropySettings,
} from '../../numerics/traces/entropy.js';
import type { Trace } from '../../numerics/traces/problem.js';
import { judgeEstimates } from '../estimates.js';
import { checkAccuracy } from '../fields/accuracy.js';
import { checkMethodOptions } from '../fields/checks.js';
import { buildGraph } from '../fields/graph.js';
import { gridFor, type Grid } from '../fields/grid.js';
import { Nodes } from '../fields/nodes.js';
import { checkDistance, samplingSettings } from '../fields/sampling.js';
import { traceFigures } from '../figures/traces.js';
import type { Inputs } from '../inputs.js';
import { defineKind, type Limits, type Outcome } from '../kind.js';
import { arrayOf } from '../outcome.js';
import { ENTROPY_TOLERANCE, entropySchema, type EntropyExperiment } from './schema.js';

interface Subject {
  readonly grid: Grid | undefined;
  readonly counts: Readonly<Record<string, number>>;
  readonly warnings: readonly string[];
  entropy(settings: EntropySettings): Task<Trace>;
}

function ambiguous({ graph }: EntropyExperiment): InputError {
  const cause = graph ? 'There is a matrix as well' : 'This field is missing';
  return new InputError(
    'entropy/graph-or-matrix',
    `${cause}. Give either a "graph" or a "matrix".`,
    ['graph'],
  );
}

function load(experiment: EntropyExperiment, inputs: Inputs): Subject {
  const { method } = experiment;
  if (experiment.matrix) {
    const { matrix, grid } = inputs.matrix('matrix', experiment.matrix);
    const entropy: Subject['entropy'] = (settings) => matrixEntropy(matrix, method, settings);
    return { grid: gridFor(matrix.rows, experiment.grid, grid), counts: {}, warnings: [], entropy };
  }
  if (!experiment.graph) throw ambiguous(experiment);
  const { matrix, grid } = inputs.matrix('graph', experiment.graph, 'graph');
  checkSquare(matrix, 'graph');
  const { graph, kept } = buildGraph(matrix, experiment.graph);
  return {
    grid: gridFor(graph.order, experiment.grid, graph.order === matrix.rows ? grid : undefined),
    counts: { nodes: graph.order, edges: graph.targets.length / 2 },
    warnings: new Nodes(matrix, kept).warnings(),
    entropy: (settings) => graphEntropy(graph, method, settings),
  };
}

function start(experiment: EntropyExperiment, inputs: Inputs, { memory }: Limits): Task<Outcome> {
  const subject = load(experiment, inputs);
  const { grid, counts, warnings } = subject;
  const settings = samplingSettings(experiment, ENTROPY_TOLERANCE, {
    memory,
    gridSize: grid?.size,
  });

  function* compute(): Task<Outcome> {
    const found = yield* subject.entropy({ ...settings, formError: experiment.formError });
    const entropy = found.value.re;
    const evidence = judgeEstimates([{ ...found, size: Math.abs(entropy) }], settings, warnings);
    return {
      ...evidence,
      values: { entropy, bits: entropy / Math.LN2, ...counts, ...evidence.values },
      arrays: { entropy: arrayOf(Vector.of([found.value])) },
      figures: () => traceFigures('Entropy', found, grid),
    };
  }
  return compute();
}

export const entropy = defineKind({
  name: 'entropy',
  title: 'Von Neumann entropy',
  description: 'The entropy of a density matrix or of a network, without its eigenvalues.',
  schema: entropySchema,
  check(experiment) {
    if (!experiment.graph === !experiment.matrix) throw ambiguous(experiment);
    checkMethodOptions(entropySchema.shape, experiment);
    checkDistance(experiment);
    checkAccuracy(experiment);
  },
  start,
});
