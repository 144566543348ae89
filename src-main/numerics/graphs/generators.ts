/** Graphs with unit weights. Stored experiments name them by seed, so they must never change. */
import { uniformSequence } from '../random.js';
import { Graph } from './graph.js';

/** The first axis varies fastest. */
export function lattice(size: readonly number[], periodic: boolean): Graph {
  const order = size.reduce((product, count) => product * count);
  return Graph.of(order, (add) => {
    let stride = 1;
    for (const count of size) {
      for (let node = 0; node < order; node++) {
        const isLast = Math.floor(node / stride) % count === count - 1;
        if (!isLast || periodic) add(node, node + (isLast ? 1 - count : 1) * stride, 1);
      }
      stride *= count;
    }
  }).undirected();
}

export function cycle(order: number, directed: boolean): Graph {
  const forward = Graph.of(order, (add) => {
    for (let node = 0; node < order; node++) add(node, (node + 1) % order, 1);
  });
  return directed ? forward : forward.undirected();
}

/** Barabási and Albert (1999): each new node links to earlier ones, chosen by their degree. */
export function preferentialAttachment(order: number, links: number, seed: number): Graph {
  return Graph.of(order, (add) => {
    const next = uniformSequence(seed);
    const ends = new Uint32Array(2 * order * links);
    let count = 0;
    for (let node = 1; node < order; node++) {
      const chosen = new Set<number>();
      while (chosen.size < Math.min(links, node))
        chosen.add(node <= links ? chosen.size : ends[Math.floor(next() * count)]);
      for (const target of chosen) {
        add(node, target, 1);
        ends[count++] = node;
        ends[count++] = target;
      }
    }
  }).undirected();
}

/** Watts and Strogatz (1998): a ring with `reach` neighbours on each side, some links moved at random. */
export function smallWorld(order: number, reach: number, rewiring: number, seed: number): Graph {
  return Graph.of(order, (add) => {
    const next = uniformSequence(seed);
    for (let node = 0; node < order; node++) {
      for (let step = 1; step <= reach; step++) {
        const offset = next() < rewiring ? 1 + Math.floor(next() * (order - 1)) : step;
        add(node, (node + offset) % order, 1);
      }
    }
  }).undirected();
}
