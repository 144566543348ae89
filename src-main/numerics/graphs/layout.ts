/**
 * Places nodes so that their distances resemble their hops, by stochastic descent on the stress
 * (Zheng, Pawar and Goodman, 2019). The cost is the square of the order.
 */
import { uniformSequence } from '../random.js';
import { largest } from '../rounding.js';
import type { Graph } from './graph.js';
import { breadthFirst } from './traversal.js';

const ROUNDS = 24;
const LAST_RATE = 0.1;

function shuffled(length: number, next: () => number): Uint32Array {
  const order = new Uint32Array(length);
  for (let k = 0; k < length; k++) {
    const other = Math.floor(next() * (k + 1));
    order[k] = order[other];
    order[other] = k;
  }
  return order;
}

/** `graph` is undirected. The longest extent comes out along x. */
export function layout(graph: Graph): { x: Float64Array; y: Float64Array } {
  const { order } = graph;
  const next = uniformSequence(1);
  const hops = Array.from({ length: order }, (_, node) => breadthFirst(graph, node).hops);
  const diameter = largest(hops.map(largest));
  const [x, y] = [0, 1].map(() => Float64Array.from(hops, next));
  const firstRate = (diameter + 1) ** 2;
  for (let round = 0; round < ROUNDS; round++) {
    const rate = firstRate * (LAST_RATE / firstRate) ** (round / (ROUNDS - 1));
    const partners = shuffled(order, next);
    for (const i of shuffled(order, next)) {
      for (const j of partners) {
        if (j <= i) continue;
        const wanted = hops[i][j] < 0 ? diameter + 1 : hops[i][j];
        const [dx, dy] = [x[i] - x[j], y[i] - y[j]];
        const distance = Math.sqrt(dx * dx + dy * dy) || 1;
        const pull = (Math.min(1, rate / wanted ** 2) * (distance - wanted)) / (2 * distance);
        x[i] -= pull * dx;
        y[i] -= pull * dy;
        x[j] += pull * dx;
        y[j] += pull * dy;
      }
    }
  }
  return levelled(x, y);
}

/** Turns the points onto their principal axes. */
function levelled(x: Float64Array, y: Float64Array): { x: Float64Array; y: Float64Array } {
  const [u, v] = [x, y].map((along) => {
    const mean = along.reduce((sum, value) => sum + value) / along.length;
    return along.map((value) => value - mean);
  });
  const moment = (a: Float64Array, b: Float64Array): number =>
    a.reduce((sum, value, k) => sum + value * b[k], 0);
  const angle = Math.atan2(2 * moment(u, v), moment(u, u) - moment(v, v)) / 2;
  const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
  return {
    x: u.map((value, k) => cos * value + sin * v[k]),
    y: v.map((value, k) => cos * value - sin * u[k]),
  };
}
