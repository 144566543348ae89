/**
 * First-arrival times by fast marching. The unknown is T/r, with r the distance from the source,
 * because it is smooth where T has the tip of a cone.
 */
import type { Place } from '../lattice.js';

/** Speeds at the nodes of a rectangle, x first. */
export interface SpeedGrid {
  readonly cells: readonly [x: number, y: number];
  readonly step: number;
  readonly speeds: Float64Array;
}

/** A binary heap of nodes, earliest first. A node may be in it several times. */
class Front {
  private readonly nodes: number[] = [];
  private readonly times: number[] = [];

  push(node: number, time: number): void {
    let k = this.nodes.length;
    for (; k > 0 && this.times[(k - 1) >> 1] > time; k = (k - 1) >> 1) this.move((k - 1) >> 1, k);
    this.nodes[k] = node;
    this.times[k] = time;
  }

  pop(): number | undefined {
    const { nodes, times } = this;
    const [first, last] = [nodes.at(0), nodes.length - 1];
    let k = 0;
    for (let child = 1; child < last; child = 2 * k + 1) {
      if (child + 1 < last && times[child + 1] < times[child]) child++;
      if (times[child] >= times[last]) break;
      this.move(child, k);
      k = child;
    }
    if (last > 0) this.move(last, k);
    nodes.pop();
    times.pop();
    return first;
  }

  private move(from: number, to: number): void {
    this.nodes[to] = this.nodes[from];
    this.times[to] = this.times[from];
  }
}

/** The derivative of T along one axis, away from the known nodes, is slope·(T/r) − offset. */
interface Derivative {
  readonly slope: number;
  readonly offset: number;
}

/** The T/r at which two derivatives make up the slowness, or NaN if one would point backward. */
function ratioFrom(a: Derivative, b: Derivative, slowness: number): number {
  const square = a.slope ** 2 + b.slope ** 2;
  const cross = a.slope * b.offset - b.slope * a.offset;
  const root = Math.sqrt(square * slowness ** 2 - cross ** 2);
  const ratio = (a.slope * a.offset + b.slope * b.offset + root) / square;
  return a.slope * ratio >= a.offset && b.slope * ratio >= b.offset ? ratio : NaN;
}

/** Lengths are in steps. */
class March {
  readonly times: Float64Array;
  private readonly ratios: Float64Array;
  private readonly isKnown: Uint8Array;
  private readonly front = new Front();
  private readonly width: number;

  constructor(
    private readonly grid: SpeedGrid,
    private readonly source: Place,
  ) {
    const { length } = grid.speeds;
    this.times = new Float64Array(length).fill(Infinity);
    this.ratios = new Float64Array(length);
    this.isKnown = new Uint8Array(length);
    this.width = grid.cells[0] + 1;
  }

  run(): void {
    const { grid, source, width } = this;
    const [columns, rows] = source.map((steps) => [Math.floor(steps), Math.ceil(steps)]);
    const corners = rows.flatMap((j) => columns.map((i) => [i, j]));
    for (const [i, j] of corners) {
      const node = j * width + i;
      this.ratios[node] = grid.step / grid.speeds[node];
      this.times[node] = this.ratios[node] * Math.hypot(i - source[0], j - source[1]);
      this.isKnown[node] = 1;
    }
    for (const [i, j] of corners) this.spreadFrom(i, j);
    for (let node = this.front.pop(); node !== undefined; node = this.front.pop()) {
      if (this.isKnown[node]) continue;
      this.isKnown[node] = 1;
      this.spreadFrom(node % width, Math.floor(node / width));
    }
  }

  private spreadFrom(i: number, j: number): void {
    if (i > 0) this.update(i - 1, j);
    if (i < this.grid.cells[0]) this.update(i + 1, j);
    if (j > 0) this.update(i, j - 1);
    if (j < this.grid.cells[1]) this.update(i, j + 1);
  }

  private update(i: number, j: number): void {
    const node = j * this.width + i;
    if (this.isKnown[node]) return;
    const [dx, dy] = [i - this.source[0], j - this.source[1]];
    const distance = Math.sqrt(dx * dx + dy * dy);
    const slowness = this.grid.step / this.grid.speeds[node];
    const [alongX, alongY] = [this.upwind(node, 0, i, distance), this.upwind(node, 1, j, distance)];
    // Beside the source's own row or column, no neighbour is nearer, yet T still has a slope.
    const alone = (known: Derivative | undefined, across: number): number => {
      const slope = Math.abs(across) < 1 ? Math.abs(across) / distance : 0;
      return (known && ratioFrom(known, { slope, offset: 0 }, slowness)) || Infinity;
    };
    const both = alongX && alongY && ratioFrom(alongX, alongY, slowness);
    let time = distance * (both || Math.min(alone(alongX, dy), alone(alongY, dx)));
    // A sharp contrast next to the source can leave the factored equation without a root.
    if (time === Infinity) time = slowness + this.earliestAround(node, i, j);
    if (time >= this.times[node]) return;
    this.times[node] = time;
    this.ratios[node] = time / distance;
    this.front.push(node, time);
  }

  private knownTime(node: number, axis: number, at: number, side: number): number {
    const neighbour = node + side * (axis === 0 ? 1 : this.width);
    const isInside = at + side >= 0 && at + side <= this.grid.cells[axis];
    return isInside && this.isKnown[neighbour] ? this.times[neighbour] : Infinity;
  }

  private earliestAround(node: number, i: number, j: number): number {
    return Math.min(
      ...[-1, 1].flatMap((side) => [
        this.knownTime(node, 0, i, side),
        this.knownTime(node, 1, j, side),
      ]),
    );
  }

  private upwind(node: number, axis: number, at: number, distance: number): Derivative | undefined {
    const [before, after] = [this.knownTime(node, axis, at, -1), this.knownTime(node, axis, at, 1)];
    if (Math.min(before, after) === Infinity) return undefined;
    const direction = before <= after ? 1 : -1;
    return {
      slope: distance + (direction * (at - this.source[axis])) / distance,
      offset: distance * this.ratios[node - direction * (axis === 0 ? 1 : this.width)],
    };
  }
}

/** From a point to every node. The error is of first order in the step, and none in a uniform medium. */
export function travelTimes(grid: SpeedGrid, source: Place): Float64Array {
  const march = new March(grid, source);
  march.run();
  return march.times;
}
