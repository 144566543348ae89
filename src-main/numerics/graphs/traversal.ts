import type { Graph } from './graph.js';

export interface Components {
  readonly count: number;
  /** The component of each node. */
  readonly of: Int32Array;
}

/** Tarjan's algorithm, with a stack of its own, since paths can be as long as the graph. */
export function strongComponents({ order, starts, targets }: Graph): Components {
  const of = new Int32Array(order).fill(-1);
  const [found, low] = [new Uint32Array(order), new Uint32Array(order)];
  const next = starts.slice();
  const [path, waiting]: number[][] = [[], []];
  let [count, time] = [0, 0];
  const enter = (node: number): void => {
    found[node] = low[node] = ++time;
    path.push(node);
    waiting.push(node);
  };
  for (let root = 0; root < order; root++) {
    if (found[root] === 0) enter(root);
    while (path.length > 0) {
      const node = path[path.length - 1];
      if (next[node] < starts[node + 1]) {
        const target = targets[next[node]];
        if (found[target] === 0) {
          enter(target);
          continue;
        }
        if (of[target] < 0) low[node] = Math.min(low[node], low[target]);
        next[node]++;
        continue;
      }
      path.pop();
      if (low[node] < found[node]) continue;
      for (const member of waiting.splice(waiting.lastIndexOf(node))) of[member] = count;
      count++;
    }
  }
  return { count, of };
}

/** Its nodes in ascending order. Of equally large components, the one with the lowest node wins. */
export function largestComponent({ count, of }: Components): Uint32Array {
  const sizes = new Uint32Array(count);
  for (const component of of) sizes[component]++;
  const best = of.reduce((a, b) => (sizes[b] > sizes[a] ? b : a));
  return Uint32Array.from(of.keys()).filter((node) => of[node] === best);
}

/** The nodes that can be reached, nearest first, and the hops to each: −1 where there is no path. */
export function breadthFirst(
  graph: Graph,
  source: number,
): { reached: Uint32Array; hops: Int32Array } {
  const { order, starts, targets } = graph;
  const [queue, hops] = [new Uint32Array(order), new Int32Array(order).fill(-1)];
  [queue[0], hops[source]] = [source, 0];
  let length = 1;
  for (let head = 0; head < length; head++) {
    const node = queue[head];
    for (let k = starts[node]; k < starts[node + 1]; k++) {
      if (hops[targets[k]] >= 0) continue;
      hops[targets[k]] = hops[node] + 1;
      queue[length++] = targets[k];
    }
  }
  return { reached: queue.subarray(0, length), hops };
}
