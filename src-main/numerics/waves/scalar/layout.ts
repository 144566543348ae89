/** From a model to its grid: the blocks beyond the fine region, and the columns that do not match. */
import { InputError } from '../../errors.js';
import { formatCount } from '../../format.js';
import type { Task } from '../../task.js';
import { MAX_FINE_NODES, nodeCount, type Segment, type Wall } from '../segment.js';
import { jointOf, magnificationOf, type Joint, type Layout } from './isotropic.js';
import { blockOf, Line, padded, type Block, type BlockGoal } from './line.js';
import { isAnisotropic, speedsOf, speedsOnSide, type Medium, type Speeds } from './medium.js';
import type { Place } from './scheme.js';

/** The time step allows for a joint that raises the square of a norm by this factor. */
const MAX_MAGNIFICATION = 2;
/** On a grid, a front that has run n steps is blurred over some ∛n of them. */
const BLUR = { steps: 8, perRoot: 3 };
/** The pictures show this share of the region's longer side beyond an open one. */
const SHOWN_BEYOND = { isotropic: 0.25, anisotropic: 0.12 };

export interface Side {
  readonly end: Wall;
  /** From the fine region to the wall, in half steps. */
  readonly halves: number;
  /** The wall is so far that nothing comes back from it. */
  readonly isOpen: boolean;
}

export interface Model {
  /** Of the fine region, along each of one or two axes. */
  readonly cells: readonly number[];
  readonly step: number;
  readonly medium: Medium;
  /** Left and right, and then bottom and top. */
  readonly sides: readonly Side[];
  /** The columns from this place on have an optimal grid along y. */
  readonly joint?: number;
}

export interface Strength extends Pick<BlockGoal, 'tolerance' | 'added' | 'spare'> {
  /** The top of the band, in cycles. */
  readonly frequency: number;
}

/** Leapfrog is stable up to this time step. No optimal grid has a faster mode than the fine one. */
export function stableStep(
  { cells, step, joint }: Omit<Model, 'sides'>,
  { stiffness }: Speeds,
): number {
  const across = joint === undefined ? 1 : (1 + MAX_MAGNIFICATION) / 2;
  return step / Math.sqrt(across * stiffness[0] + (cells.length > 1 ? stiffness[1] : 0));
}

/** A side whose wall a wave from these sources cannot reach and return from in this time. */
export function openSide(
  { cells, step, medium }: Omit<Model, 'sides'>,
  side: number,
  sources: readonly Place[],
  { duration, fastest }: { duration: number } & Pick<Speeds, 'fastest'>,
): Side {
  const axis = side >> 1;
  const nearest = sources.reduce(
    (least, place) => Math.min(least, side % 2 === 0 ? place[axis] : cells[axis] - place[axis]),
    Infinity,
  );
  const time = Math.max(0, duration - (nearest * step) / fastest[axis]);
  const run = (speedsOnSide(medium, side).fastest[axis] * time) / step;
  const depth = Math.ceil(run / 2 + BLUR.steps + BLUR.perRoot * Math.cbrt(run));
  return { end: 'dirichlet', halves: 2 * depth, isOpen: true };
}

/** So many fine steps beyond each side are pictured. */
export function shownDepths({ cells, medium, sides }: Model): number[] {
  const share = SHOWN_BEYOND[isAnisotropic(medium) ? 'anisotropic' : 'isotropic'];
  const beyond = Math.ceil(share * Math.max(...cells));
  return sides.map(({ halves, isOpen }) => Math.min(halves >> 1, isOpen ? beyond : Infinity));
}

/** The free nodes of the grid that is fine throughout. */
export function allFineNodes({ cells, step, sides }: Model): number {
  const beyond = sides.map(({ end, halves }) => nodeCount({ step, halves, end }));
  return cells.reduce(
    (product, count, axis) => product * (count - 1 + beyond[2 * axis] + beyond[2 * axis + 1]),
    1,
  );
}

export function nodesOf({ x, y, joint }: Layout): number {
  if (!joint) return x.freeCount * y.freeCount;
  const fine = x.first + joint.place - Number(!x.isFree(0));
  return fine * y.freeCount + (x.freeCount - fine) * joint.line.freeCount;
}

/** The blocks that are not just the fine grid. */
export function optimalBlocks({ x, y, joint }: Layout): Block[] {
  const sides = [...x.sides, ...y.sides, ...(joint?.line.sides ?? [])];
  return sides.filter((side) => typeof side !== 'string').filter(({ isOptimal }) => isOptimal);
}

function checkDepth(segment: Segment): void {
  if (nodeCount(segment) <= MAX_FINE_NODES) return;
  throw new InputError(
    'grid/too-deep',
    `A block would stand for ${formatCount(nodeCount(segment))} fine steps, and the limit is ${formatCount(MAX_FINE_NODES)}. Shorten the run or the margins, or take a longer step.`,
    ['duration'],
  );
}

function* blockFor(
  { step, medium }: Model,
  { end, halves }: Side,
  strength: Strength | undefined,
  { slowest, ...needs }: Pick<Speeds, 'slowest'> & Pick<BlockGoal, 'expanded' | 'hasReduction'>,
): Task<Block | Wall> {
  if (halves === 0) return end;
  const segment = { step, halves, end };
  checkDepth(segment);
  const goal = strength && {
    ...strength,
    wavenumber: (2 * Math.PI * strength.frequency) / slowest,
  };
  // The first cell of a block holds no value of the solution, so a receiver must not read it.
  if (isAnisotropic(medium)) return padded(yield* blockOf(segment, goal));
  return yield* blockOf(segment, goal && { ...goal, ...needs });
}

function* lineOf(model: Model, axis: number, strength?: Strength): Task<Line> {
  const { cells, step, medium, sides, joint } = model;
  const [ends, depths]: [(Block | Wall)[], number[]] = [[], shownDepths(model)];
  for (const side of [2 * axis, 2 * axis + 1]) {
    const { slowest } = speedsOnSide(medium, side);
    const needs = {
      slowest,
      expanded: depths[side] + 1,
      hasReduction: axis === 1 && joint !== undefined,
    };
    ends.push(yield* blockFor(model, sides[side], strength, needs));
  }
  return new Line(cells[axis], step, ends);
}

/** Two grids back to back, or a single one from a wall without flux, which is a mirror. */
function* jointAt(model: Model, place: number, fine: Line, strength: Strength): Task<Joint> {
  const { cells, step, medium, sides } = model;
  const [bottom, top] = sides.slice(2);
  const isMirror = ({ end, halves }: Side): boolean => end === 'neumann' && halves === 0;
  const middle = isMirror(bottom) ? 0 : isMirror(top) ? cells[1] : cells[1] >> 1;
  const needs = { slowest: speedsOf(medium, place, medium[0].columns).slowest, expanded: Infinity };
  const ends = [
    yield* blockFor(model, { ...bottom, halves: bottom.halves + 2 * middle }, strength, needs),
    yield* blockFor(
      model,
      { ...top, halves: top.halves + 2 * (cells[1] - middle) },
      strength,
      needs,
    ),
  ];
  const joint = jointOf(place, fine, new Line(0, step, ends, middle));
  if (magnificationOf(joint) <= MAX_MAGNIFICATION) return joint;
  throw new InputError(
    'scalar-wave/unstable-joint',
    'The two grids along y differ too much for a stable joint. Add extra nodes to the blocks, or do without the joint.',
    ['coarseFrom'],
  );
}

/** Without a strength, the grid is fine throughout. */
export function* layoutOf(model: Model, strength?: Strength): Task<Layout> {
  const x = yield* lineOf(model, 0, strength);
  const y = model.cells.length > 1 ? yield* lineOf(model, 1, strength) : Line.point();
  if (!strength || model.joint === undefined) return { x, y };
  return { x, y, joint: yield* jointAt(model, model.joint, y, strength) };
}
