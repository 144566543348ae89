/** Δu + k²u = f on a rectangle whose sides are walls or designed layers. Time goes as exp(iωt). */
import type { Complex } from '../complex.js';
import { InputError } from '../errors.js';
import { checkBudget } from '../krylov/problem.js';
import { maximumNorm } from '../linalg/entrywise.js';
import { Owner } from '../linalg/owner.js';
import { Vector } from '../linalg/vector.js';
import { EPSILON } from '../rounding.js';
import { Analysis } from '../solvers/analysis.js';
import { Factorization } from '../solvers/factorization.js';
import { solveOne } from '../solvers/solver.js';
import type { Interval } from '../spectral/enclosure.js';
import type { Progress, Task } from '../task.js';
import {
  absorbing,
  behind,
  compressed,
  conventional,
  intervalsAlong,
  isWall,
  SIDES,
  uncompressed,
  type Boundary,
  type Edge,
  type Exterior,
  type SideName,
  type Strength,
} from './endings.js';
import { Lattice, lineOf, type Ending, type Place } from './lattice.js';
import { layerSize, MAX_LAYER_SIZE } from './zolotarev-layer.js';

/** The layers aim this far below the tolerance, since the interior can magnify what they reflect. */
const MARGIN = 0.1;
/** A solution is checked against one whose layers aim so much lower. */
const STRONGER = 1e-2;
const MAX_ROUNDS = 3;
const FINEST = 16 * EPSILON;
/** The larger domain adds this share of the longer side beyond each open one. */
const PADDING = 0.25;
const MIN_PADDING = 8;
/** The conventional layer is tried with each of these nominal reflections, and the best is kept. */
const NOMINAL_REFLECTIONS = [1e-2, 1e-4, 1e-6, 1e-9];
/** The matrix, its copies while it is built and ordered, and the vectors. */
export const BYTES_PER_UNKNOWN = 500;

export interface HelmholtzProblem {
  readonly cells: readonly [x: number, y: number];
  readonly step: number;
  /** k² at the nodes, x first. */
  readonly squares: Float64Array;
  readonly sides: Readonly<Record<SideName, Boundary>>;
  readonly exterior?: Exterior;
  /** Each adds its amplitude times a delta function to f. */
  readonly sources: readonly { readonly place: Place; readonly amplitude: Complex }[];
  /** A further part of f, at the nodes. */
  readonly density?: Vector;
  /** They take the place of the spectrum along each absorbing side. */
  readonly intervals?: readonly Interval[];
}

export interface Wavefield {
  readonly lattice: Lattice;
  readonly endings: readonly Ending[];
  /** On the whole lattice, and on the rectangle. */
  readonly unknowns: Vector;
  readonly field: Vector;
  /** What rounding in the solve is estimated to have done, relative to the largest value. */
  readonly rounding: number;
}

export function edgeOf(
  { cells, step, squares, sides }: Pick<HelmholtzProblem, 'cells' | 'step' | 'squares' | 'sides'>,
  name: SideName,
): Edge {
  const [width, height] = [cells[0] + 1, cells[1] + 1];
  const isUpright = name === 'left' || name === 'right';
  const first = { left: 0, right: width - 1, bottom: 0, top: (height - 1) * width }[name];
  const along = new Float64Array(isUpright ? height : width);
  return {
    name,
    step,
    squares: along.map((_, k) => squares[first + k * (isUpright ? width : 1)]),
    ends: isUpright ? [sides.bottom, sides.top] : [sides.left, sides.right],
    diameter: step * Math.hypot(...cells),
  };
}

function rightSide({ sources, density, cells, step }: HelmholtzProblem, lattice: Lattice): Vector {
  const right = Vector.zeros(lattice.order, true);
  const add = (place: Place, amount: Complex): void => {
    for (const { index, weight } of lattice.around(place))
      right.set(index, right.at(index).add(amount.scale(weight)));
  };
  for (const { place, amplitude } of sources) add(place, amplitude);
  for (let node = 0; density && node < density.length; node++) {
    const place = [node % (cells[0] + 1), Math.floor(node / (cells[0] + 1))] as const;
    const [width, height] = place.map((k, axis) =>
      k === 0 || k === cells[axis] ? step / 2 : step,
    );
    add(place, density.at(node).scale(width * height));
  }
  return right.narrowed();
}

/** The largest difference, relative to the largest value of the second. */
export function fieldGap(field: Vector, truth: Vector): number {
  return maximumNorm(field.minus(truth)) / (maximumNorm(truth) || 1);
}

export interface Checked extends Wavefield {
  /** Against stronger layers, with rounding. The error of the grid itself is no part of it. */
  readonly error: number;
}

/** Solves one problem with various layers, and counts the work. */
export class Helmholtz {
  readonly work = { products: 0, solves: 0, factorizations: 0 };
  private readonly edges: readonly Edge[];

  constructor(
    private readonly problem: HelmholtzProblem,
    private readonly memory: number,
  ) {
    this.edges = SIDES.map((name) => edgeOf(problem, name));
  }

  get isOpen(): boolean {
    return !Object.values(this.problem.sides).every(isWall);
  }

  /** With layers of a fixed size, or else with such as meet the tolerance if any do. */
  *solve(tolerance: number, size?: number): Task<Checked> {
    let aim = Math.max(FINEST, MARGIN * tolerance);
    let current = yield* this.solveWith(yield* this.designed({ tolerance: aim, size }));
    if (!this.isOpen) return { ...current, error: current.rounding };
    for (let round = 1; ; round++) {
      aim = Math.max(FINEST, STRONGER * aim);
      const stronger = yield* this.solveWith(this.padded(1, aim, current.endings));
      const gap = fieldGap(current.field, stronger.field);
      const error = (1 + Math.sqrt(STRONGER)) * gap + current.rounding;
      const isHopeless = round === MAX_ROUNDS || current.rounding > tolerance || aim === FINEST;
      if (error <= tolerance || size !== undefined || isHopeless) return { ...current, error };
      aim = Math.max(
        FINEST,
        Math.min(aim / STRONGER, (MARGIN * aim * tolerance) / (STRONGER * error)),
      );
      current = yield* this.solveWith(yield* this.designed({ tolerance: aim }));
    }
  }

  /** On a larger domain, with every layer of the exterior on the grid and far stronger absorption. */
  reference(found: Checked): Task<Wavefield> {
    const padding = Math.max(MIN_PADDING, Math.round(PADDING * Math.max(...this.problem.cells)));
    const aim = Math.max(FINEST, STRONGER ** 2 * Math.min(found.error, 1e-4));
    return this.solveWith(this.padded(padding, aim, found.endings));
  }

  /** With the best of several conventional layers, each as thick as the designed one. */
  *conventional({ endings }: Wavefield, truth: Vector): Task<Vector> {
    let best = { field: truth, gap: Infinity };
    for (const reflection of NOMINAL_REFLECTIONS) {
      const usual = endings.map((ending, k) =>
        typeof ending === 'object' && this.problem.sides[SIDES[k]] === 'absorbing'
          ? conventional(this.edges[k], ending.dual.length, reflection)
          : ending,
      );
      const { field } = yield* this.solveWith(usual);
      const gap = fieldGap(field, truth);
      if (gap >= best.gap) break;
      best = { field, gap };
    }
    return best.field;
  }

  private get progress(): Progress {
    return { method: 'direct', ...this.work };
  }

  private *designed(strength: Strength): Task<Ending[]> {
    const { sides, exterior, intervals, step } = this.problem;
    const endings: Ending[] = [];
    for (const edge of this.edges) {
      yield this.progress;
      const side = sides[edge.name];
      if (isWall(side)) endings.push(side);
      else if (side === 'layered' && exterior)
        endings.push(yield* compressed(edge, exterior, strength));
      else {
        const along = intervals ?? intervalsAlong(edge);
        endings.push(absorbing({ intervals: along, step }, strength));
      }
    }
    return endings;
  }

  /** Layers behind so many ordinary steps. They are thicker than `weaker`, and leave half the gap. */
  private padded(padding: number, aim: number, weaker: readonly Ending[]): Ending[] {
    const { sides, exterior, step } = this.problem;
    return this.edges.map((edge, k) => {
      const old = weaker[k];
      if (typeof old === 'string') return old;
      if (sides[edge.name] === 'layered' && exterior)
        return uncompressed(edge, exterior, { tolerance: FINEST });
      const wider = { ...edge, diameter: 2 * (edge.diameter + 2 * padding * step) };
      const problem = { intervals: intervalsAlong(wider), step };
      const size = Math.min(MAX_LAYER_SIZE, Math.max(layerSize(problem, aim), old.dual.length + 2));
      const outer = absorbing(problem, { tolerance: aim, size });
      return behind(new Array<number>(padding + 1).fill(0), step, outer);
    });
  }

  private *solveWith(endings: readonly Ending[]): Task<Wavefield> {
    const { cells, step, squares } = this.problem;
    const [x, y] = cells.map((count, axis) =>
      lineOf(count, step, endings.slice(2 * axis, 2 * axis + 2)),
    );
    const [lattice, owner] = [new Lattice(x, y), new Owner()];
    const bytes = BYTES_PER_UNKNOWN * lattice.order;
    checkBudget('direct', bytes, this.memory, 'or take a longer step');
    try {
      yield this.progress;
      const matrix = owner.hold(lattice.matrix(squares));
      const analysis = owner.hold(
        new Analysis(matrix, { complex: matrix.complex, isSymmetric: true }, 1),
      );
      checkBudget(
        'direct',
        bytes + analysis.forecast().peakBytes,
        this.memory,
        'or take a longer step',
      );
      yield this.progress;
      const [factor] = Factorization.ofEach(analysis, [{ matrix, isHermitian: !matrix.complex }]);
      if (!factor) throw resonance();
      owner.hold(factor);
      this.work.factorizations++;
      yield this.progress;
      const right = rightSide(this.problem, lattice);
      const unknowns = solveOne(factor, right);
      // Rounding moves the diagonal, about 4, in its last digit. A resonance magnifies that.
      const correction = solveOne(factor, unknowns.times(4 * EPSILON));
      this.work.solves += 2;
      if (!Number.isFinite(unknowns.norm() + correction.norm())) throw resonance();
      const field = lattice.interior(unknowns);
      const rounding = maximumNorm(lattice.interior(correction)) / (maximumNorm(field) || 1);
      return { lattice, endings, unknowns, field, rounding: rounding + FINEST };
    } finally {
      owner.free();
    }
  }
}

function resonance(): InputError {
  return new InputError(
    'helmholtz/resonance',
    'The frequency is one of the domain’s own, so the problem has no solution. Move it a little, or open a side.',
    ['frequency'],
  );
}
