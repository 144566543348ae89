/** A weighted directed graph in compressed rows, without loops. */
import { Complex } from '../complex.js';
import { InputError } from '../errors.js';
import { formatComplex } from '../format.js';
import { SparseMatrix } from '../linalg/sparse.js';
import { Vector } from '../linalg/vector.js';

export type Visitor = (from: number, to: number, weight: number) => void;

function badWeight(from: number, to: number, weight: Complex): InputError {
  return new InputError(
    'graph/weight',
    `The arc from ${from + 1} to ${to + 1} has the weight ${formatComplex(weight)}, but weights must be positive. Set "binary" to count every arc as 1.`,
  );
}

export class Graph {
  private constructor(
    readonly starts: Uint32Array,
    readonly targets: Uint32Array,
    readonly weights: Float64Array,
  ) {}

  /** `list` is called twice, and must name the same arcs. Of repeated arcs the heaviest is kept. */
  static of(order: number, list: (add: Visitor) => void): Graph {
    const starts = new Uint32Array(order + 1);
    list((from, to) => (starts[from + 1] += Number(from !== to)));
    for (let node = 0; node < order; node++) starts[node + 1] += starts[node];
    const [targets, weights] = [new Uint32Array(starts[order]), new Float64Array(starts[order])];
    const next = starts.slice();
    list((from, to, weight) => {
      if (from === to) return;
      targets[next[from]] = to;
      weights[next[from]++] = weight;
    });
    const positions = new Int32Array(order).fill(-1);
    let count = 0;
    for (let node = 0; node < order; node++) {
      const first = starts[node];
      starts[node] = count;
      for (let k = first; k < next[node]; k++) {
        const [to, weight] = [targets[k], weights[k]];
        const isNew = positions[to] < starts[node];
        if (isNew) positions[to] = count++;
        targets[positions[to]] = to;
        weights[positions[to]] = isNew ? weight : Math.max(weight, weights[positions[to]]);
      }
    }
    starts[order] = count;
    return new Graph(starts, targets.subarray(0, count), weights.subarray(0, count));
  }

  /** Entry (i, j) is the weight of the arc from i to j. With `binary`, every arc weighs 1. */
  static fromMatrix(matrix: SparseMatrix, binary: boolean): Graph {
    const { starts, columns, values } = matrix.compressedRows();
    const [{ rows }, width] = [matrix, matrix.complex ? 2 : 1];
    // The arrays are a copy, so the arcs can move up within them.
    let count = 0;
    for (let row = 0; row < rows; row++) {
      const first = starts[row];
      starts[row] = count;
      for (let k = first; k < starts[row + 1]; k++) {
        const re = values[width * k];
        const im = width === 2 ? values[2 * k + 1] : 0;
        if ((re === 0 && im === 0) || columns[k] === row) continue;
        if (!binary && !(re > 0 && im === 0)) throw badWeight(row, columns[k], new Complex(re, im));
        columns[count] = columns[k];
        values[count++] = binary ? 1 : re;
      }
    }
    starts[rows] = count;
    return new Graph(starts, columns.subarray(0, count), values.subarray(0, count));
  }

  get order(): number {
    return this.starts.length - 1;
  }

  eachArc(visit: Visitor): void {
    const { starts, targets, weights } = this;
    for (let node = 0; node < this.order; node++) {
      for (let k = starts[node]; k < starts[node + 1]; k++) visit(node, targets[k], weights[k]);
    }
  }

  /** Each arc in both directions, with the greater of the two weights. */
  undirected(): Graph {
    return Graph.of(this.order, (add) => {
      this.eachArc((from, to, weight) => {
        add(from, to, weight);
        add(to, from, weight);
      });
    });
  }

  /** The graph on these nodes, numbered in this order. */
  restricted(nodes: ArrayLike<number>): Graph {
    const positions = new Int32Array(this.order).fill(-1);
    for (let k = 0; k < nodes.length; k++) positions[nodes[k]] = k;
    return Graph.of(nodes.length, (add) => {
      this.eachArc((from, to, weight) => {
        if (positions[from] >= 0 && positions[to] >= 0) add(positions[from], positions[to], weight);
      });
    });
  }

  /** The sums of the weights that leave and that enter each node. */
  degrees(): { leaving: Float64Array; entering: Float64Array } {
    const [leaving, entering] = [new Float64Array(this.order), new Float64Array(this.order)];
    this.eachArc((from, to, weight) => {
      leaving[from] += weight;
      entering[to] += weight;
    });
    return { leaving, entering };
  }

  /** The matrix of weights. Its owner calls `free`. */
  toMatrix(): SparseMatrix {
    return SparseMatrix.fromRows(this.order, this.starts, this.targets, new Vector(this.weights));
  }
}
