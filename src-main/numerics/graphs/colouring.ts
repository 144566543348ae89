/** Colourings of a matrix's pattern in which nodes within a given distance of each other differ. */
import { Complex } from '../complex.js';
import type { SparseMatrix } from '../linalg/sparse.js';
import { largest } from '../rounding.js';
import type { Progress, Task } from '../task.js';

/** The greedy colouring reports after looking at about so many nodes. */
const NODES_PER_REPORT = 2e6;

export class Colouring {
  /** The nodes of each colour that is in use. */
  readonly classes: readonly Uint32Array[];

  constructor(
    readonly colours: Uint32Array,
    readonly distance: number,
  ) {
    const ends = new Uint32Array(largest(colours) + 2);
    for (let node = 0; node < colours.length; node++) ends[colours[node] + 1]++;
    for (let colour = 1; colour < ends.length; colour++) ends[colour] += ends[colour - 1];
    const members = new Uint32Array(colours.length);
    for (let node = 0; node < colours.length; node++) members[ends[colours[node]]++] = node;
    this.classes = Array.from(ends.subarray(0, -1), (end, k) =>
      members.subarray(k === 0 ? 0 : ends[k - 1], end),
    ).filter(({ length }) => length > 0);
  }

  /** Each node has a colour of its own. */
  static separate(order: number): Colouring {
    return new Colouring(
      new Uint32Array(order).map((_, node) => node),
      Infinity,
    );
  }
}

/** The undirected graph of a square matrix. */
export class Pattern {
  readonly order: number;
  private readonly starts: Uint32Array;
  private readonly targets: Uint32Array;

  constructor(matrix: SparseMatrix, isSymmetric: boolean) {
    const adjoint = isSymmetric ? undefined : matrix.adjoint();
    const sum = adjoint && matrix.plus(adjoint, Complex.ONE);
    ({ starts: this.starts, columns: this.targets } = (sum ?? matrix).compressedRows());
    for (const part of [adjoint, sum]) part?.free();
    this.order = matrix.rows;
  }

  /**
   * Nodes of higher degree choose first, and take the lowest colour that is free. Nothing if that
   * needs more than `most` colours. If no path is cut short, the distance of the result is infinite.
   */
  *greedy(distance: number, most: number, report: Progress): Task<Colouring | undefined> {
    const colours = new Int32Array(this.order).fill(-1);
    const [queue, seen, taken] = [0, 1, 2].map(() => new Int32Array(this.order + 1).fill(-1));
    let [looked, isWhole] = [0, true];
    for (const node of this.byDegree()) {
      const { length, isCut } = this.neighbourhood(node, distance, queue, seen);
      for (let k = 1; k < length; k++) if (colours[queue[k]] >= 0) taken[colours[queue[k]]] = node;
      let colour = 0;
      while (taken[colour] === node) colour++;
      if (colour >= most) return undefined;
      colours[node] = colour;
      isWhole &&= !isCut;
      looked += length;
      if (looked < NODES_PER_REPORT) continue;
      looked = 0;
      yield report;
    }
    return new Colouring(new Uint32Array(colours.buffer), isWhole ? Infinity : distance);
  }

  banded(distance: number): Colouring {
    let bandwidth = 0;
    this.eachLink((from, to) => (bandwidth = Math.max(bandwidth, Math.abs(to - from))));
    const period = distance * bandwidth + 1;
    return new Colouring(
      new Uint32Array(this.order).map((_, node) => node % period),
      distance,
    );
  }

  /** Whether every link joins neighbours on a plane grid with rows of this length. */
  isGrid(width: number): boolean {
    let fits = true;
    this.eachLink((from, to) => {
      const across = Math.abs((to % width) - (from % width));
      fits &&= across + Math.abs(Math.floor(to / width) - Math.floor(from / width)) <= 1;
    });
    return fits;
  }

  /** The fewest colours that are possible on such a grid (Fertin, Godard and Raspaud, 2003). */
  grid(distance: number, width: number): Colouring {
    const [count, stride] = [Math.ceil((distance + 1) ** 2 / 2), distance + 1 - (distance % 2)];
    if (count >= this.order) return Colouring.separate(this.order);
    const colourOf = (node: number): number =>
      ((node % width) + stride * Math.floor(node / width)) % count;
    return new Colouring(
      new Uint32Array(this.order).map((_, node) => colourOf(node)),
      distance,
    );
  }

  private eachLink(visit: (from: number, to: number) => void): void {
    const { starts, targets } = this;
    for (let node = 0; node < this.order; node++) {
      for (let k = starts[node]; k < starts[node + 1]; k++) visit(node, targets[k]);
    }
  }

  /** Descending, and with ties in the order of the nodes. */
  private byDegree(): Uint32Array {
    const { starts, targets } = this;
    const degrees = new Uint32Array(this.order);
    for (let node = 0; node < degrees.length; node++) {
      for (let k = starts[node]; k < starts[node + 1]; k++)
        if (targets[k] !== node) degrees[node]++;
    }
    const order = new Uint32Array(this.order);
    let end = order.length;
    for (const nodes of new Colouring(degrees, 0).classes) {
      end -= nodes.length;
      order.set(nodes, end);
    }
    return order;
  }

  /** Fills `queue` with the nodes within the distance. `isCut` unless that is the whole component. */
  private neighbourhood(
    source: number,
    distance: number,
    queue: Int32Array,
    seen: Int32Array,
  ): { length: number; isCut: boolean } {
    const { starts, targets } = this;
    queue[0] = seen[source] = source;
    let head = 0;
    let length = 1;
    for (let depth = 0; depth < distance && head < length; depth++) {
      for (const end = length; head < end; head++) {
        for (let k = starts[queue[head]]; k < starts[queue[head] + 1]; k++) {
          if (seen[targets[k]] === source) continue;
          seen[targets[k]] = source;
          queue[length++] = targets[k];
        }
      }
    }
    return { length, isCut: head < length && length < this.order };
  }
}
