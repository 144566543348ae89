import { formatCount, formatNumber } from '../../numerics/format.js';
import type { Diffusion } from '../../numerics/graphs/diffusion.js';
import type { Graph } from '../../numerics/graphs/graph.js';
import { layout } from '../../numerics/graphs/layout.js';
import { breadthFirst } from '../../numerics/graphs/traversal.js';
import type { Vector } from '../../numerics/linalg/vector.js';
import { largest } from '../../numerics/rounding.js';
import type { Curve, CurvesFigure, Figure, GraphFigure } from '../figures/figure.js';
import { spaceFigures } from '../figures/poles.js';
import { largestAt, shown, spread } from '../figures/vectors.js';

const MAX_NODES = 1200;
const MAX_EDGES = 5000;
const MAX_FRAMES = 24;
const MAX_POINTS = 200;

export interface Scene {
  readonly graph: Graph;
  readonly nameOf: (node: number) => string;
  readonly start: Vector;
  readonly times: readonly number[];
  readonly alphas: readonly number[];
  readonly diffusion: Diffusion;
}

function resultAt({ diffusion, times }: Scene, alpha: number, time: number): Vector {
  return diffusion.values[alpha * times.length + time];
}

/** A large graph is cut down to the nodes nearest to the source. */
function pictures(scene: Scene, source: number): GraphFigure[] {
  const { graph, nameOf, times, alphas } = scene;
  const whole = graph.undirected();
  const isCut = graph.order > MAX_NODES;
  const kept = isCut
    ? [...breadthFirst(whole, source).reached.subarray(0, MAX_NODES)]
    : spread(graph.order, MAX_NODES);
  const part = whole.restricted(kept);
  const { x, y } = layout(part);
  const nodes = kept.map((node, k) => ({ name: nameOf(node), x: shown(x[k]), y: shown(y[k]) }));
  const all: [number, number][] = [];
  part.eachArc((from, to) => from < to && all.push([from, to]));
  const edges = spread(all.length, MAX_EDGES).map((k) => all[k]);
  const scope = isCut ? `, the ${formatCount(kept.length)} nodes nearest to the source` : '';
  return alphas.map((alpha, a) => {
    const frames = spread(times.length, MAX_FRAMES).map((j) => ({
      label: `t = ${formatNumber(times[j])}`,
      values: kept.map((node) => shown(resultAt(scene, a, j).at(node).re)),
    }));
    const title = `Result u, α = ${formatNumber(alpha)}${scope}`;
    return {
      type: 'graph',
      title,
      nodes,
      edges,
      frames,
      initial: Math.floor((frames.length - 1) / 2),
    };
  });
}

/** Values that the error could account for are left out. */
function byDistance(scene: Scene, source: number): CurvesFigure {
  const { graph, times, alphas, diffusion } = scene;
  const { reached, hops } = breadthFirst(graph, source);
  const counts = new Float64Array(largest(hops) + 1);
  for (const node of reached) counts[hops[node]]++;
  const curveAt = (alpha: number, a: number, j: number): Curve => {
    const [u, means] = [resultAt(scene, a, j).realPart().data, new Float64Array(counts.length)];
    for (const node of reached) means[hops[node]] += Math.abs(u[node]) / counts[hops[node]];
    const points = spread(means.length, MAX_POINTS).map((hop) => [hop, shown(means[hop])] as const);
    return {
      name: `α = ${formatNumber(alpha)}`,
      points: points.filter(([, mean]) => mean > diffusion.errors[a * times.length + j]),
    };
  };
  const frames = spread(times.length, MAX_FRAMES).map((j) => ({
    label: `t = ${formatNumber(times[j])}`,
    curves: alphas.map((alpha, a) => curveAt(alpha, a, j)),
  }));
  return {
    type: 'curves',
    title: 'Decay with distance',
    x: { label: `Hops from node ${scene.nameOf(source)}` },
    y: { label: 'Mean of u', log: true },
    curves: [],
    frames,
    initial: Math.floor((frames.length - 1) / 2),
  };
}

function overTime(scene: Scene, source: number): CurvesFigure {
  const { times, alphas, diffusion } = scene;
  const curve = (name: string, a: number, measure: (u: Vector) => number): Curve => ({
    name: alphas.length > 1 ? `${name}, α = ${formatNumber(alphas[a])}` : name,
    points: spread(times.length, MAX_POINTS)
      .map((j) => [times[j], shown(measure(resultAt(scene, a, j)))] as const)
      .filter(([t, value]) => t > 0 && value > 0)
      .sort(([s], [t]) => s - t),
  });
  return {
    type: 'curves',
    title: 'Approach to equilibrium',
    x: { label: 'Time', log: true },
    y: { label: 'Size', log: true },
    curves: alphas.flatMap((_, a) => [
      curve('u at the source', a, (u) => u.at(source).abs()),
      curve('‖u − z‖', a, (u) => u.minus(diffusion.settled).norm()),
    ]),
  };
}

export function diffusionFigures(scene: Scene): Figure[] {
  const source = largestAt(scene.start);
  return [
    ...pictures(scene, source),
    byDistance(scene, source),
    ...(scene.times.length > 1 ? [overTime(scene, source)] : []),
    ...spaceFigures(scene.diffusion.space),
  ];
}
