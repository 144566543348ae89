import { Complex } from '../../numerics/complex.js';
import { atField, InputError } from '../../numerics/errors.js';
import { formatCount, formatNumber } from '../../numerics/format.js';
import { parseFormula } from '../../numerics/formula/parse.js';
import { ScalarFunction } from '../../numerics/formula/scalar-function.js';
import { diffuse, type Diffusion } from '../../numerics/graphs/diffusion.js';
import { checkSquare } from '../../numerics/linalg/shapes.js';
import { Vector } from '../../numerics/linalg/vector.js';
import { largest, smallest } from '../../numerics/rounding.js';
import type { Task } from '../../numerics/task.js';
import { checkAccuracy, goalOf } from '../fields/accuracy.js';
import { checkMethodOptions, checkVectorFormula } from '../fields/checks.js';
import { buildGraph } from '../fields/graph.js';
import type { Inputs } from '../inputs.js';
import { defineKind, type Limits, type Outcome } from '../kind.js';
import { arrayOf, evidenceOf, spaceArrays } from '../outcome.js';
import { diffusionFigures } from './figures.js';
import { DIFFUSION, diffusionSchema, type DiffusionExperiment } from './schema.js';

const LISTED_NODES = 8;

function check(experiment: DiffusionExperiment): void {
  const { start, graph, spectrum } = experiment;
  atField(['function'], () => parseFormula(experiment.function ?? DIFFUSION, ['z', 't', 'alpha']));
  if (typeof start === 'object' && 'formula' in start) checkVectorFormula('start', start, graph);
  checkMethodOptions(diffusionSchema.shape, experiment);
  checkAccuracy(experiment);
  if (spectrum && spectrum[0] <= 0)
    throw new InputError(
      'experiment/invalid-field',
      'The interval must leave out 0. Begin it at the second eigenvalue.',
      ['spectrum'],
    );
}

function unitMass(label: number | string, labels: readonly number[], all: number): Vector {
  const position = labels.indexOf(Number(label));
  if (position >= 0) return Vector.unit(labels.length, position);
  const problem =
    labels.length < all ? 'is not among the nodes that are kept' : 'is not in the graph';
  throw new InputError(
    'graph/no-such-node',
    `Node ${label} ${problem}. Choose one that is, such as ${labels.slice(0, 3).join(', ')}.`,
    ['start', 'node'],
  );
}

function droppedWarning(labels: readonly number[], all: number): string[] {
  if (labels.length === all) return [];
  const kept = new Set(labels);
  const dropped = Array.from({ length: all }, (_, row) => row + 1).filter(
    (label) => !kept.has(label),
  );
  const list =
    dropped.slice(0, LISTED_NODES).join(', ') + (dropped.length > LISTED_NODES ? ', …' : '');
  return [
    `The largest component has ${formatCount(labels.length)} of the ${formatCount(all)} nodes. Dropped: ${list}.`,
  ];
}

function functionsOf(
  formula: string,
  alphas: readonly number[],
  times: readonly number[],
): ScalarFunction[] {
  return alphas.flatMap((alpha) =>
    times.map((t) => {
      const values = new Map(Object.entries({ t: new Complex(t), alpha: new Complex(alpha) }));
      return atField(['function'], () =>
        ScalarFunction.parse(formula, values, `${formula} at t = ${formatNumber(t)}`),
      );
    }),
  );
}

/** How far the results are from conserving mass and from being positive. */
function physicsOf(
  { values }: Diffusion,
  start: Vector,
  functions: readonly ScalarFunction[],
): Record<string, number> {
  const ones = Vector.ones(start.length);
  return {
    massDefect: largest(
      values.map((u, j) => ones.dot(u).distance(ones.dot(start).mul(functions[j].at(0)))),
    ),
    leastEntry: smallest(values.map((u) => smallest(u.realPart().data))),
  };
}

function begin(experiment: DiffusionExperiment, inputs: Inputs, { memory }: Limits): Task<Outcome> {
  const { alpha, compareAlphas = [] } = experiment;
  const [times, alphas] = [[experiment.times].flat(), [alpha, ...compareAlphas]];
  const functions = functionsOf(experiment.function ?? DIFFUSION, alphas, times);
  const { matrix, grid } = inputs.matrix('graph', experiment.graph);
  checkSquare(matrix, 'graph');
  const { graph, kept } = buildGraph(matrix, experiment.graph);
  const labels = Array.from(kept, (row) => row + 1);
  const source = experiment.start ?? { node: labels[0] };
  const start =
    typeof source === 'object' && 'node' in source
      ? unitMass(source.node, labels, matrix.rows)
      : inputs.vector('start', source, graph.order, grid);
  const { tolerance, goal } = goalOf(experiment);
  const byTime = -Math.min(1e100, largest(times) ** (-2 / alpha));
  const pole = experiment.pole === 'by-time' ? byTime : experiment.pole;

  function* compute(): Task<Outcome> {
    const diffusion = yield* diffuse(graph, start, functions, {
      ...experiment,
      pole,
      tolerance,
      memory,
    });
    const { values, stationary, space } = diffusion;
    const evidence = evidenceOf(diffusion, goal, droppedWarning(labels, matrix.rows));
    const shape = Array.isArray(experiment.times) ? [times.length, graph.order] : [graph.order];
    const compared = values.slice(times.length);
    return {
      ...evidence,
      values: {
        nodes: graph.order,
        arcs: graph.targets.length,
        ...evidence.values,
        ...physicsOf(diffusion, start, functions),
      },
      arrays: {
        u: arrayOf(Vector.join(values.slice(0, times.length)), shape),
        nodes: { type: 'int64', shape: [graph.order], data: BigInt64Array.from(labels, BigInt) },
        stationary: arrayOf(stationary),
        ...(compared.length > 0 && {
          compared: arrayOf(Vector.join(compared), [compareAlphas.length, ...shape]),
        }),
        ...spaceArrays(space),
      },
      figures: () =>
        diffusionFigures({
          graph,
          nameOf: (node) => String(labels[node]),
          start,
          times,
          alphas,
          diffusion,
        }),
    };
  }
  return compute();
}

export const graphDiffusion = defineKind({
  name: 'graph-diffusion',
  title: 'Diffusion on a graph',
  description: 'Fractional diffusion, with long jumps, on a directed or undirected network.',
  schema: diffusionSchema,
  check,
  start: begin,
});
