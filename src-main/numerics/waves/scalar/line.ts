/** One axis of a wave run: a fine region, and beyond each end a wall or a block that leads to one. */
import { Vector } from '../../linalg/vector.js';
import type { Task } from '../../task.js';
import { checkGridSize, PadeChebyshev } from '../pade-chebyshev.js';
import {
  fineImpedance,
  fineSteps,
  nodeCount,
  expansionOf,
  reductionOf,
  type Segment,
  type Transfer,
  type Wall,
} from '../segment.js';
import type { RealSteps } from '../steps.js';

const BAND_POINTS = 201;

/** Its first node is the last of the fine region. */
export interface Block extends Partial<Transfer> {
  readonly segment: Segment;
  readonly steps: RealSteps;
  readonly isOptimal: boolean;
}

export interface BlockGoal {
  /** The greatest wavenumber to carry. */
  readonly wavenumber: number;
  /** Of the impedance on the band. */
  readonly tolerance: number;
  /** In place of the tolerance: the points beyond those that the band needs. */
  readonly added?: number;
  /** So many points are taken beyond either. */
  readonly spare?: number;
  /** The field is expanded to so many fine nodes. */
  readonly expanded?: number;
  readonly hasReduction?: boolean;
}

/** Indices with their weights. */
export type Taps = readonly (readonly [index: number, weight: number])[];

/** Without a goal, or where an optimal grid would save nothing, the block is the fine grid. */
export function* blockOf(segment: Segment, goal?: BlockGoal): Task<Block> {
  const [fine, count] = [
    { segment, steps: fineSteps(segment), isOptimal: false },
    nodeCount(segment),
  ];
  if (!goal || count < 3) return fine;
  const design = new PadeChebyshev(fineImpedance(segment), [-(goal.wavenumber ** 2), 0]);
  if (design.kept + 1 >= count) return fine;
  const enough =
    goal.added === undefined
      ? yield* design.leastSize(design.errorOnBand(BAND_POINTS), goal.tolerance)
      : design.kept + goal.added;
  const size = enough + (goal.spare ?? 0);
  if (size >= count) return fine;
  checkGridSize(size, 'Shorten the run or the margins, or narrow the band of the wavelet.');
  const grid = yield* design.grid(size);
  return {
    segment,
    steps: grid.steps,
    isOptimal: true,
    expansion: goal.expanded ? yield* expansionOf(segment, design, grid, goal.expanded) : undefined,
    reduction: goal.hasReduction ? yield* reductionOf(segment, design, grid) : undefined,
  };
}

/** The same block behind one more fine step. It loses its matrices. */
export function padded({ segment, steps, isOptimal }: Block): Block {
  const { step, halves } = segment;
  const dual = Float64Array.from([step / 2, ...steps.dual]);
  dual[1] += step / 2;
  const primary = Float64Array.from([step, ...steps.primary]);
  return { segment: { ...segment, halves: halves + 2 }, steps: { primary, dual }, isOptimal };
}

export function wallOf(side: Block | Wall): Wall {
  return typeof side === 'string' ? side : side.segment.end;
}

/** The steps beyond an end, the dual steps from that end on, and a node on a Dirichlet wall. */
function outward(side: Block | Wall): { steps: number[]; widths: number[] } {
  if (typeof side === 'string') return { steps: [], widths: [0] };
  const steps = [...side.steps.primary.filter(Number.isFinite)];
  const onWall = side.segment.end === 'dirichlet' ? [steps[steps.length - 1] / 2] : [];
  return { steps, widths: [...side.steps.dual, ...onWall] };
}

/** Places count fine steps from the start of the fine region of the model. */
export class Line {
  /** From each node to the next. */
  readonly steps: readonly number[];
  /** The parts of each node's dual step that lie before and after it. */
  readonly before: readonly number[];
  readonly after: readonly number[];
  /** The node at which the uniform part begins. */
  readonly first: number;

  /** The uniform part has so many cells from the place `start` on. */
  constructor(
    readonly cells: number,
    readonly step: number,
    readonly sides: readonly (Block | Wall)[],
    readonly start = 0,
  ) {
    const [low, high] = sides.map(outward);
    const inner = (value: number): number[] => new Array<number>(cells).fill(value);
    const zeros = ({ steps }: typeof low): number[] => steps.map(() => 0);
    this.first = low.steps.length;
    this.steps = [low.steps.toReversed(), inner(step), high.steps].flat();
    this.before = [low.widths.toReversed(), inner(step / 2), zeros(high)].flat();
    this.after = [zeros(low), inner(step / 2), high.widths].flat();
  }

  /** The second axis of a problem in one dimension: one node, with a dual step of 1. */
  static point(): Line {
    const segment = { step: 2, halves: 1, end: 'neumann' } as const;
    return new Line(0, 1, ['neumann', { segment, steps: fineSteps(segment), isOptimal: false }]);
  }

  get count(): number {
    return this.steps.length + 1;
  }

  get freeCount(): number {
    return this.count - this.sides.filter((side) => wallOf(side) === 'dirichlet').length;
  }

  width(node: number): number {
    return this.before[node] + this.after[node];
  }

  isFree(node: number): boolean {
    const side = [0, this.count - 1].indexOf(node);
    return side < 0 || wallOf(this.sides[side]) === 'neumann';
  }

  /** The medium after a node: 0 below the uniform part, then 1 to `cells`, and one more beyond. */
  sampleAfter(node: number): number {
    return Math.max(0, Math.min(this.cells + 1, node - this.first + 1));
  }

  /** Of the nodes, as lengths. */
  positions(): number[] {
    const positions = [0];
    for (const step of this.steps) positions.push(positions[positions.length - 1] + step);
    const shift = this.start * this.step - positions[this.first];
    return positions.map((position) => position + shift);
  }

  /** What gives the value at a whole place. Within an optimal block it takes the expansion. */
  tapsAt(place: number): Taps {
    const own = place - this.start;
    if (own >= 0 && own <= this.cells) return [[this.first + own, 1]];
    const [side, edge, depth] =
      own < 0
        ? [this.sides[0], this.first, -own]
        : [this.sides[1], this.first + this.cells, own - this.cells];
    if (typeof side === 'string' || depth >= nodeCount(side.segment)) return [];
    if (!side.isOptimal) return [[edge + Math.sign(own) * depth, 1]];
    const expansion = side.expansion;
    if (!expansion || depth >= expansion.rows) return [];
    const { rows, columns, entries } = expansion;
    return Array.from({ length: columns }, (_, j) => [
      edge + Math.sign(own) * j,
      entries.data[j * rows + depth],
    ]);
  }

  /** The values at the nodes that stand for a field on the whole fine axis. */
  reduce(valueAt: (place: number) => number): Float64Array {
    const values = new Float64Array(this.count);
    this.sides.forEach((side, end) => {
      if (typeof side === 'string') return;
      const [edge, direction] = end === 0 ? [0, -1] : [this.cells, 1];
      const fine = new Float64Array(nodeCount(side.segment)).map((_, depth) =>
        valueAt(this.start + edge + direction * depth),
      );
      const own = side.reduction?.apply(new Vector(fine)).data ?? fine;
      own.forEach((value, j) => (values[this.first + edge + direction * j] = value));
    });
    for (let k = 0; k <= this.cells; k++) values[this.first + k] = valueAt(this.start + k);
    return values;
  }
}
