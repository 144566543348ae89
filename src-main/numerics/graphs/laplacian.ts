/**
 * M = Lᵀ for a graph in which no arc leaves a strong component. Each component has a stationary
 * vector z, and M is invertible among the vectors that sum to zero on each.
 *
 * Solves use K = M + ‖M‖·eeᵀ, grounded at one node e of each component. K − ξ is regular for every
 * ξ ≤ 0, and the solution for M is that for K plus the multiple of (K − ξ)⁻¹e that makes it sum to zero.
 */
import { Complex } from '../complex.js';
import { InputError } from '../errors.js';
import { DenseMatrix } from '../linalg/dense.js';
import { diagonalMatrix } from '../linalg/generators.js';
import { Owner } from '../linalg/owner.js';
import type { SparseMatrix } from '../linalg/sparse.js';
import { byParts, Vector } from '../linalg/vector.js';
import { FACTOR_SHARE, type Operator } from '../rational-krylov/operator.js';
import { EPSILON, largest } from '../rounding.js';
import { Pencil } from '../solvers/pencil.js';
import { enclose, type Enclosure } from '../spectral/enclosure.js';
import type { Graph } from './graph.js';
import type { Components } from './traversal.js';

/** K is nearly singular if the ground holds less than this share of the largest entry of z. */
const THIN_GROUND = 1e-3;
/** Inverse iteration with this shift, as a share of the norm, shows where z is large. */
const SCOUTING_SHIFT = 1e-12;

export interface LaplacianOptions {
  readonly memory: number;
  readonly factorizations: number;
  readonly patience?: number;
}

export class Laplacian implements Operator {
  readonly matrix: SparseMatrix;
  readonly enclosure: Enclosure;
  readonly order: number;
  readonly complex = false;
  /** Twice the largest out-degree, which bounds the eigenvalues. */
  readonly scale: number;
  readonly hermitian: Operator['hermitian'];
  pencil: Pencil;
  /** The stationary vectors of all components, added up. Each sums to 1. */
  stationary: Vector;
  /** An estimate, relative to its norm. */
  stationaryError = EPSILON;
  private readonly owner = new Owner();
  private readonly isBalanced: boolean;
  private grounds: Vector;
  /** (K − ξ)⁻¹e for the poles in use, scaled to sum to 1 on each component. */
  private readonly responses = new Map<number, Vector>();

  constructor(
    graph: Graph,
    private readonly components: Components,
    private readonly options: LaplacianOptions,
  ) {
    const { leaving, entering } = graph.degrees();
    const weights = graph.toMatrix();
    const parts = [diagonalMatrix(new Vector(leaving)), weights.adjoint(), weights];
    this.matrix = this.owner.hold(parts[0].plus(parts[1], new Complex(-1)));
    for (const part of parts) part.free();
    this.enclosure = enclose(this.matrix);
    this.order = graph.order;
    this.scale = 2 * largest(leaving) || 1;
    if (this.enclosure.isHermitian) this.hermitian = { stiffness: this.apply.bind(this) };
    this.isBalanced = leaving.every(
      (out, node) => Math.abs(out - entering[node]) <= 4 * EPSILON * out,
    );
    this.stationary = this.normalised(Vector.ones(this.order));
    this.grounds = this.peaksOf(entering);
    this.pencil = this.grounded();
  }

  /** Call it once, before anything else. */
  findStationary(): void {
    if (this.isBalanced) return;
    const scouted = this.response(-SCOUTING_SHIFT * this.scale, Vector.ones(this.order)).data;
    const peaks = this.peaksOf(scouted);
    const [atGround, atPeak] = [this.grounds, peaks].map(({ data }) =>
      this.sums(scouted.map((entry, node) => entry * data[node])),
    );
    if (atGround.some((entry, component) => entry < THIN_GROUND * atPeak[component])) {
      this.pencil.free();
      this.grounds = peaks;
      this.pencil = this.grounded();
    }
    this.expect([Complex.ZERO]);
    this.stationary = this.responseTo(0);
    const correction = this.solve(0, this.apply(this.stationary));
    this.stationaryError += (4 * correction.norm()) / this.stationary.norm();
  }

  apply(vector: Vector): Vector {
    return this.matrix.apply(vector);
  }

  /** The limit of diffusion from this vector. */
  settled(vector: Vector): Vector {
    return this.along(this.stationary, vector);
  }

  readonly purify = (vector: Vector): Vector => vector.minus(this.settled(vector));

  /** The pole is real and not positive, and the columns sum to zero. */
  resolve(pole: Complex, block: DenseMatrix): { pole: Complex; solution: DenseMatrix } {
    const columns = block.eachColumn().map((column) => this.solve(pole.re, column));
    return { pole, solution: DenseMatrix.fromColumns(columns) };
  }

  expect(poles: readonly Complex[]): void {
    this.pencil.expect(poles.filter(({ isFinite }) => isFinite));
    for (const pole of this.responses.keys()) {
      if (!poles.some(({ re }) => re === pole)) this.responses.delete(pole);
    }
  }

  free(): void {
    this.owner.free();
  }

  private solve(pole: number, right: Vector): Vector {
    const plain = this.response(pole, right);
    return plain.minus(this.along(this.responseTo(pole), plain));
  }

  private responseTo(pole: number): Vector {
    const response = this.responses.get(pole) ?? this.normalised(this.response(pole, this.grounds));
    this.responses.set(pole, response);
    return response;
  }

  private response(pole: number, right: Vector): Vector {
    const solution = this.pencil.solve(new Complex(pole), new DenseMatrix(this.order, right));
    if (solution) return solution.entries;
    throw new InputError(
      'graph/weak-links',
      'The graph falls apart to working precision: some links are too weak beside the others. Remove them, or set "binary".',
      ['graph'],
    );
  }

  private grounded(): Pencil {
    const marks = this.owner.hold(diagonalMatrix(this.grounds));
    const matrix = this.owner.hold(this.matrix.plus(marks, new Complex(this.scale)));
    const memory = FACTOR_SHARE * this.options.memory;
    return this.owner.hold(
      new Pencil(matrix, { ...this.options, memory, isHermitian: this.enclosure.isHermitian }),
    );
  }

  /** Ones where each component has its largest entry. */
  private peaksOf(values: Float64Array): Vector {
    const best = new Int32Array(this.components.count).fill(-1);
    this.components.of.forEach((component, node) => {
      if (best[component] < 0 || values[node] > values[best[component]]) best[component] = node;
    });
    const peaks = Vector.zeros(this.order);
    for (const node of best) peaks.data[node] = 1;
    return peaks;
  }

  /** Compensated, since a plain sum of n entries would leak n roundings into the null space. */
  private sums(values: Float64Array): Float64Array {
    const { count, of } = this.components;
    const [sums, lost] = [new Float64Array(count), new Float64Array(count)];
    for (let node = 0; node < values.length; node++) {
      const component = of[node];
      const term = values[node] - lost[component];
      const sum = sums[component] + term;
      lost[component] = sum - sums[component] - term;
      sums[component] = sum;
    }
    return sums;
  }

  private normalised({ data }: Vector): Vector {
    const sums = this.sums(data);
    return new Vector(data.map((entry, node) => entry / sums[this.components.of[node]]));
  }

  /** `shape`, scaled on each component by the sum of `vector` there. */
  private along(shape: Vector, vector: Vector): Vector {
    const { of } = this.components;
    return byParts(vector, ({ data }) => {
      const sums = this.sums(data);
      const scaled = new Float64Array(data.length);
      for (let node = 0; node < data.length; node++)
        scaled[node] = shape.data[node] * sums[of[node]];
      return new Vector(scaled);
    });
  }
}
