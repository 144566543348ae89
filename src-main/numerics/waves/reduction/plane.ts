/** Waves on a rectangle, by five-point differences. The absorbing layers are no part of a field. */
import { Complex } from '../../complex.js';
import { DenseMatrix } from '../../linalg/dense.js';
import { Owner } from '../../linalg/owner.js';
import type { SparseMatrix } from '../../linalg/sparse.js';
import { largest } from '../../rounding.js';
import { absorbing, intervalsAlong, SIDES, type SideName } from '../endings.js';
import { edgeOf } from '../helmholtz.js';
import { Lattice, lineOf, type Ending, type Extension, type Place } from '../lattice.js';
import { blockOf, loadsOf, positionsIn, realTimes, rowsOf, scattered } from './blocks.js';
import { DirectSolver } from './direct.js';
import type { SpeedGrid } from './eikonal.js';
import type { Side, Stencil, WaveSystem } from './system.js';

/** What an optimal layer may reflect. */
const REFLECTION = 1e-4;
/** A conventional layer has so many cells, and this damping at its end, times c over its depth. */
const CONVENTIONAL = { cells: 10, damping: 20 };

export interface PlaneMedium extends SpeedGrid {
  readonly sides: Readonly<Record<SideName, Side>>;
  readonly absorption: 'optimal' | 'conventional';
}

/** Steps h·(1 + σ/s), where σ grows with the square of the depth. No flux leaves its far end. */
function conventionalLayer({ step, speeds }: PlaneMedium, frequency: number): Extension {
  const { cells, damping } = CONVENTIONAL;
  const strength = (damping * largest(speeds)) / (cells * frequency);
  const lengthAt = (depth: number): Complex => new Complex(step, -strength * (depth / cells) ** 2);
  const depths = Array.from({ length: cells + 1 }, (_, depth) => depth);
  return {
    primary: depths.map((depth) => (depth < cells ? lengthAt(depth + 0.5) : new Complex(Infinity))),
    dual: depths.map((depth) => lengthAt(depth).scale(depth === 0 ? 0.5 : 1)),
    contrast: depths.map(() => Complex.ZERO),
  };
}

function latticeOf({ cells, step }: SpeedGrid, endings: readonly Ending[]): Lattice {
  const [x, y] = cells.map((count, axis) =>
    lineOf(count, step, endings.slice(2 * axis, 2 * axis + 2)),
  );
  return new Lattice(x, y);
}

export class PlaneSystem implements WaveSystem {
  readonly nodes: number;
  readonly held: readonly number[];
  readonly rankCut = 1e-10;
  /** The rectangle alone, whose unknowns are the nodes. */
  private readonly closed: Lattice;
  /** The nodes on the absorbing sides, and those with their neighbours. */
  private readonly rim: readonly number[];
  private readonly nearRim: readonly number[];
  private readonly owner = new Owner();
  private readonly solver: DirectSolver;
  private readonly layerSolver: DirectSolver;
  private readonly endings = new Map<number, Ending[]>();
  private inner?: Record<'stiffness' | 'mass', SparseMatrix>;

  constructor(
    private readonly medium: PlaneMedium,
    memory: number,
  ) {
    this.nodes = medium.speeds.length;
    this.closed = latticeOf(medium, ['neumann', 'neumann', 'neumann', 'neumann']);
    this.held = this.nodesWithin(0, 'dirichlet');
    const held = new Set(this.held);
    [this.rim, this.nearRim] = [0, 1].map((depth) =>
      this.nodesWithin(depth, 'absorbing').filter((node) => !held.has(node)),
    );
    [this.solver, this.layerSolver] = [0, 1].map(() => this.owner.hold(new DirectSolver(memory)));
  }

  stencilAt(place: Place): Stencil {
    return this.closed.around(place);
  }

  speedAt(place: Place): number {
    const { speeds } = this.medium;
    return this.stencilAt(place).reduce(
      (sum, { index, weight }) => sum + weight * speeds[index],
      0,
    );
  }

  /** Delta functions, each times its strength. */
  loadsAt(places: readonly Place[], strengths: readonly number[]): DenseMatrix {
    const stencils = places.map((place) => this.stencilAt(place));
    const loads = loadsOf(this.nodes, stencils, strengths);
    for (const { data } of loads.eachColumn()) for (const node of this.held) data[node] = 0;
    return loads;
  }

  /** `squares` takes the place of (ω/c)² at the nodes. */
  solve(frequency: number, loads: DenseMatrix, squares = this.squaresAt(frequency)): DenseMatrix {
    const lattice = this.latticeAt(frequency);
    const unknowns = this.unknownsOn(lattice);
    // The lattice has the matrix −Q.
    const right = scattered(loads.times(-1), unknowns, lattice.order);
    const pattern = `${lattice.columns} ${lattice.rows}`;
    const solution = this.solver.solve(lattice.matrix(squares), pattern, right, frequency);
    return scattered(solution, positionsIn(unknowns, lattice.order), this.nodes);
  }

  /** Away from the rim, Q is real and linear in ω². So a further frequency costs only the layers. */
  projection(basis: DenseMatrix): (frequency: number) => DenseMatrix {
    const transposed = basis.adjoint();
    const rim = this.rim.length > 0 && {
      transposed: rowsOf(basis, this.rim).adjoint(),
      near: rowsOf(basis, this.nearRim),
    };
    let first: { frequency: number; reduced: DenseMatrix } | undefined;
    let mass: DenseMatrix | undefined;
    return (frequency) => {
      first ??= { frequency, reduced: transposed.multiply(this.innerRows(frequency, basis)) };
      let { reduced } = first;
      if (frequency !== first.frequency) {
        mass ??= transposed.multiply(this.innerParts().mass.multiply(basis));
        reduced = reduced.plus(mass, new Complex(frequency ** 2 - first.frequency ** 2));
      }
      if (rim) reduced = reduced.plus(realTimes(rim.transposed, this.rimRows(frequency, rim.near)));
      return reduced.times(-1);
    };
  }

  /** The rim is left out. */
  residual(frequency: number, fields: DenseMatrix, loads: DenseMatrix): number {
    const residual = this.innerRows(frequency, fields).plus(loads);
    for (let j = 0; j < residual.columns; j++)
      for (const node of this.rim) residual.set(node, j, Complex.ZERO);
    return residual.entries.norm();
  }

  free(): void {
    this.owner.free();
  }

  /** The nodes no more than so many steps from a side of this sort. */
  private nodesWithin(depth: number, side: Side): number[] {
    const { cells, sides } = this.medium;
    const [left, right, bottom, top] = SIDES.map((name) => (sides[name] === side ? depth : -1));
    const found: number[] = [];
    for (let node = 0; node < this.nodes; node++) {
      const [i, j] = [node % (cells[0] + 1), Math.floor(node / (cells[0] + 1))];
      if (i <= left || cells[0] - i <= right || j <= bottom || cells[1] - j <= top)
        found.push(node);
    }
    return found;
  }

  private squaresAt(frequency: number): Float64Array {
    return this.medium.speeds.map((speed) => (frequency / speed) ** 2);
  }

  private latticeAt(frequency: number): Lattice {
    const endings = this.endings.get(frequency) ?? this.designed(frequency);
    this.endings.set(frequency, endings);
    return latticeOf(this.medium, endings);
  }

  private designed(frequency: number): Ending[] {
    const { medium } = this;
    const problem = { ...medium, squares: this.squaresAt(frequency) };
    return SIDES.map((name) => {
      const side = medium.sides[name];
      if (side !== 'absorbing') return side;
      if (medium.absorption === 'conventional') return conventionalLayer(medium, frequency);
      const intervals = intervalsAlong(edgeOf(problem, name));
      return absorbing({ intervals, step: medium.step }, { tolerance: REFLECTION });
    });
  }

  /** The unknown of each node, or −1. */
  private unknownsOn(lattice: Lattice): Int32Array {
    const width = this.closed.columns;
    return new Int32Array(this.nodes).map(
      (_, node) => lattice.indexOf(node % width, Math.floor(node / width)) ?? -1,
    );
  }

  /** −Q = stiffness + ω²·mass in the rows of the free nodes off the rim. The others are empty. */
  private innerParts(): Record<'stiffness' | 'mass', SparseMatrix> {
    if (this.inner) return this.inner;
    const all = Array.from({ length: this.nodes }, (_, node) => node);
    const rows = [...all];
    for (const node of [...this.rim, ...this.held]) rows[node] = -1;
    const whole = this.closed.matrix(new Float64Array(this.nodes));
    const stiffness = this.owner.hold(blockOf(whole.compressedRows(), rows, all));
    whole.free();
    const { x, y, columns } = this.closed;
    const masses = this.medium.speeds.map(
      (speed, node) =>
        (x.widths[node % columns].re * y.widths[Math.floor(node / columns)].re) / speed ** 2,
    );
    const starts = new Uint32Array(this.nodes + 1).map((_, k) => k);
    const diagonal = { starts, columns: starts.subarray(0, this.nodes), values: masses };
    this.inner = { stiffness, mass: this.owner.hold(blockOf(diagonal, rows, all)) };
    return this.inner;
  }

  private innerRows(frequency: number, block: DenseMatrix): DenseMatrix {
    const { stiffness, mass } = this.innerParts();
    const matrix = stiffness.plus(mass, new Complex(frequency ** 2));
    try {
      return matrix.multiply(block);
    } finally {
      matrix.free();
    }
  }

  /** The rim's rows of −Q, times fields that are given near the rim and solved for in the layers. */
  private rimRows(frequency: number, fields: DenseMatrix): DenseMatrix {
    const [lattice, owner] = [this.latticeAt(frequency), new Owner()];
    const unknowns = this.unknownsOn(lattice);
    const [rim, near] = [this.rim, this.nearRim].map((list) => list.map((node) => unknowns[node]));
    const layers: number[] = [];
    positionsIn(unknowns, lattice.order).forEach((node, index) => {
      if (node < 0) layers.push(index);
    });
    try {
      const rows = owner.hold(lattice.matrix(this.squaresAt(frequency))).compressedRows();
      const times = (to: number[], from: number[], block: DenseMatrix): DenseMatrix =>
        owner.hold(blockOf(rows, to, from)).multiply(block);
      const direct = times(rim, near, fields);
      if (layers.length === 0) return direct;
      const { x, y } = lattice;
      const pattern = [x.offset, y.offset, lattice.columns, lattice.rows].join();
      const flux = times(layers, near, fields);
      const beyond = this.layerSolver.solve(
        blockOf(rows, layers, layers),
        pattern,
        flux,
        frequency,
      );
      return direct.plus(times(rim, layers, beyond), new Complex(-1));
    } finally {
      owner.free();
    }
  }
}
