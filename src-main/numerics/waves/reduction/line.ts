/** Waves on a line of cells, each of one speed. */
import { Complex } from '../../complex.js';
import { DenseMatrix } from '../../linalg/dense.js';
import { SparseMatrix } from '../../linalg/sparse.js';
import { Vector } from '../../linalg/vector.js';
import { realTimes } from './blocks.js';
import { DirectSolver } from './direct.js';
import type { Amplitudes, Side, Splitting, WaveSystem } from './system.js';

export interface LineMedium {
  /** Ascending. There is one more of them than of cells. */
  readonly positions: Float64Array;
  readonly speeds: Float64Array;
  readonly ends: readonly [left: Side, right: Side];
}

/** How a cell is discretised, as functions of the angle ωτ, where τ is the time to cross it. */
export interface CellScheme {
  /** The diagonal and the other entry of the cell's matrix, over ω/c. */
  entries(angle: number): readonly [own: number, link: number];
  /** The phase that the scheme's own waves gain across the cell. */
  turn(angle: number): number;
}

/** It gives the solution of the differential equation at the nodes. */
const EXACT: CellScheme = {
  entries: (angle) => [1 / Math.tan(angle), -1 / Math.sin(angle)],
  turn: (angle) => angle,
};

export function crossingTimes({ positions, speeds }: LineMedium): Float64Array {
  return speeds.map((speed, k) => (positions[k + 1] - positions[k]) / speed);
}

/** The sums of the cells' values from a node outward, both ways. */
function summedFrom(origin: number, cells: Float64Array): Float64Array {
  const sums = new Float64Array(cells.length + 1);
  for (let k = origin + 1; k < sums.length; k++) sums[k] = sums[k - 1] + cells[k - 1];
  for (let k = origin - 1; k >= 0; k--) sums[k] = sums[k + 1] + cells[k];
  return sums;
}

export class LineSystem implements WaveSystem {
  readonly nodes: number;
  readonly held: readonly number[];
  readonly rankCut = 1e-12;
  private readonly times: Float64Array;
  private readonly solver: DirectSolver;

  constructor(
    private readonly medium: LineMedium,
    memory: number,
    private readonly scheme = EXACT,
  ) {
    this.nodes = medium.positions.length;
    this.held = this.endsThatAre('dirichlet');
    this.times = crossingTimes(medium);
    this.solver = new DirectSolver(memory);
  }

  solve(frequency: number, loads: DenseMatrix): DenseMatrix {
    return this.solver.solve(this.matrix(frequency, true), 'line', loads, frequency);
  }

  projection(basis: DenseMatrix): (frequency: number) => DenseMatrix {
    const transposed = basis.adjoint();
    return (frequency) => {
      let reduced = realTimes(transposed, this.applied(frequency, false, basis));
      for (const [node, damping] of this.dampings(frequency)) {
        const row = new DenseMatrix(basis.columns, transposed.column(node));
        reduced = reduced.plus(row.multiply(row.adjoint()), new Complex(0, damping));
      }
      return reduced;
    };
  }

  residual(frequency: number, fields: DenseMatrix, loads: DenseMatrix): number {
    return this.applied(frequency, true, fields).entries.minus(loads.entries).norm();
  }

  /** Into waves exp(∓sT), for sources at these nodes. */
  splitting(origins: readonly number[]): Splitting {
    const anglesOf = (source: number, frequency: number): Float64Array =>
      summedFrom(
        origins[source],
        this.times.map((time) => this.scheme.turn(frequency * time)),
      );
    return {
      travelTimes: origins.map((origin) => summedFrom(origin, this.times)),
      split: (source, shift, field) => splitOnLine(field, anglesOf(source, shift), origins[source]),
      phase(source, frequency) {
        const angles = anglesOf(source, frequency);
        return Vector.build(angles.length, (k) => Complex.polar(1, -angles[k]));
      },
    };
  }

  free(): void {
    this.solver.free();
  }

  private endsThatAre(side: Side): number[] {
    return [0, this.nodes - 1].filter((_, k) => this.medium.ends[k] === side);
  }

  /** An open end adds s/c to its node. */
  private dampings(frequency: number): [node: number, damping: number][] {
    const { speeds } = this.medium;
    return this.endsThatAre('absorbing').map((node) => [
      node,
      frequency / speeds[Math.min(node, speeds.length - 1)],
    ]);
  }

  private applied(frequency: number, isDamped: boolean, block: DenseMatrix): DenseMatrix {
    const matrix = this.matrix(frequency, isDamped);
    try {
      return matrix.multiply(block);
    } finally {
      matrix.free();
    }
  }

  /** Without the damping it is real. A held node keeps only a diagonal entry. */
  private matrix(frequency: number, isDamped: boolean): SparseMatrix {
    const { nodes, held } = this;
    // Row k has its diagonal at 3k, between its links to the two neighbours.
    const entries = new Float64Array(3 * nodes - 2);
    this.medium.speeds.forEach((speed, k) => {
      const [own, link] = this.scheme.entries(frequency * this.times[k]);
      const isCut = held.includes(k) || held.includes(k + 1);
      entries[3 * k] += (own * frequency) / speed;
      entries[3 * k + 3] += (own * frequency) / speed;
      entries[3 * k + 1] = entries[3 * k + 2] = isCut ? 0 : (link * frequency) / speed;
    });
    for (const node of held) entries[3 * node] = frequency / this.medium.speeds[0];
    const dampings = isDamped ? this.dampings(frequency) : [];
    const values = new Vector(entries).widened(dampings.length > 0);
    for (const [node, damping] of dampings)
      values.set(3 * node, new Complex(entries[3 * node], damping));
    const starts = new Uint32Array(nodes + 1).map((_, k) => Math.max(0, 3 * k - 1));
    starts[nodes] = entries.length;
    const columns = new Uint32Array(entries.length).map(
      (_, k) => Math.floor(k / 3) + (k % 3 === 1 ? 1 : 0),
    );
    return SparseMatrix.fromRows(nodes, starts, columns, values);
  }
}

/** Two waves are fitted to each node and its neighbour on the side of the source. */
function splitOnLine(field: Vector, angles: Float64Array, origin: number): Amplitudes {
  const [outgoing, incoming] = [0, 1].map(() => Vector.zeros(field.length, true));
  for (let k = 0; k < field.length; k++) {
    const nearer = k < origin || k === 0 ? k + 1 : k - 1;
    const turn = angles[nearer] - angles[k];
    const leaving = field
      .at(k)
      .mul(Complex.polar(1, turn))
      .sub(field.at(nearer))
      .div(new Complex(0, 2 * Math.sin(turn)));
    outgoing.set(k, leaving.mul(Complex.polar(1, angles[k])));
    incoming.set(k, field.at(k).sub(leaving).mul(Complex.polar(1, -angles[k])));
  }
  return { outgoing, incoming };
}
