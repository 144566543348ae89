import { Complex } from '../../numerics/complex.js';
import { atField, InputError } from '../../numerics/errors.js';
import { formatNumber } from '../../numerics/format.js';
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
import { Nodes } from '../fields/nodes.js';
import type { Inputs } from '../inputs.js';
import { defineKind, type Limits, type Outcome } from '../kind.js';
import { arrayOf, evidenceOf, spaceArrays } from '../outcome.js';
import { diffusionFigures } from './figures.js';
import { DIFFUSION, diffusionSchema, type DiffusionExperiment } from './schema.js';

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
  const { matrix, grid } = inputs.matrix('graph', experiment.graph, 'graph');
  checkSquare(matrix, 'graph');
  const { graph, kept } = buildGraph(matrix, experiment.graph);
  const nodes = new Nodes(matrix, kept);
  const source = experiment.start ?? { node: nodes.labelOf(0) };
  const start =
    typeof source === 'object' && 'node' in source
      ? Vector.unit(
          graph.order,
          atField(['start', 'node'], () => nodes.positionOf(String(source.node))),
        )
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
    const evidence = evidenceOf(diffusion, goal, nodes.warnings());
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
        ...nodes.arrays(),
        stationary: arrayOf(stationary),
        ...(compared.length > 0 && {
          compared: arrayOf(Vector.join(compared), [compareAlphas.length, ...shape]),
        }),
        ...spaceArrays(space),
      },
      figures: () =>
        diffusionFigures({
          graph,
          nameOf: (node) => nodes.labelOf(node),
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
