/**
 * A Krylov space of one vector, and the small matrix that stands for B on it. With a shift h the
 * space is that of Z = (I + hB)⁻¹, and the matrix is (H⁻¹ − I)/h (Moret and Novati, "A rational Krylov
 * method for solving time-periodic differential equations").
 */
import { Complex } from '../complex.js';
import { InputError } from '../errors.js';
import { formatNumber } from '../format.js';
import { ArnoldiProcess } from '../krylov/arnoldi-process.js';
import type { LinearMap } from '../linalg/operator.js';
import { schur } from '../linalg/decompositions.js';
import { DenseMatrix } from '../linalg/dense.js';
import { Vector } from '../linalg/vector.js';
import { EPSILON } from '../rounding.js';
import type { Progress, Task } from '../task.js';
import type { System } from './problem.js';

/** The space grows on past a breakdown, so that it shows what rounding errors would excite. */
const EXHAUSTED = EPSILON ** 1.5;

/** B in coordinates of the space. With a `rotation` they are those of its Schur form. */
export interface Model {
  readonly b: DenseMatrix;
  /** The coordinates of the starting vector, scaled to norm 1. */
  readonly start: Vector;
  readonly rotation?: DenseMatrix;
}

export class Subspace {
  /** Of the starting vector. */
  readonly norm: number;
  private readonly process: ArnoldiProcess;
  private readonly complex: boolean;

  /** `vector` is not zero. Without a shift, the space is polynomial. */
  constructor(
    private readonly system: System,
    vector: Vector,
    readonly shift?: number,
  ) {
    this.complex = vector.complex || system.operator.complex;
    this.process = new ArnoldiProcess(shift ? inverted(system, shift) : system.map, this.complex);
    this.norm = this.process.start(vector);
  }

  get size(): number {
    return this.process.size;
  }

  get isInvariant(): boolean {
    return this.size > 0 && this.process.isInvariant(EXHAUSTED);
  }

  *growTo(size: number, report: () => Progress): Task<void> {
    while (this.size < size && !this.isInvariant) {
      this.process.expand();
      if (!this.shift) this.system.products++;
      yield report();
    }
  }

  /** The entries below the diagonal of H, with the norm of the residual last. */
  subdiagonal(): number[] {
    const h = this.process.hessenberg();
    const inner = Array.from({ length: this.size - 1 }, (_, j) => h.at(j + 1, j).re);
    return [...inner, this.process.residualNorm];
  }

  hessenberg(size = this.size): DenseMatrix {
    return this.process.hessenberg().block(0, size);
  }

  /**
   * The H that makes the model VᴴBV, at the cost of one product. The usual H damps fast oscillations
   * that the space has missed, which would look like convergence. This one does not.
   */
  galerkin(): DenseMatrix {
    const { process, shift = 0, size } = this;
    const h = this.hessenberg();
    const image = process.project(this.system.apply(process.residualVector()));
    const u = image.times(shift * process.residualNorm);
    const weight = Complex.ONE.sub(u.at(size - 1)).inverse();
    h.place(0, size - 1, new DenseMatrix(size, h.column(size - 1).plus(h.apply(u), weight)));
    return h;
  }

  /** In Schur form the slow modes keep their digits, however stiff the others are. */
  modelOf(h: DenseMatrix, isTriangular = false): Model {
    const start = Vector.unit(h.rows, 0);
    if (!isTriangular || !Number.isFinite(h.normOne())) return { b: this.unshifted(h), start };
    const { triangle, vectors } = schur(h);
    return { b: this.unshifted(triangle), start: vectors.applyAdjoint(start), rotation: vectors };
  }

  /** V·coefficients. */
  combine(coefficients: Vector): Vector {
    return this.process.combine(coefficients);
  }

  free(): void {
    this.process.free();
  }

  private unshifted(h: DenseMatrix): DenseMatrix {
    if (!this.shift) return h;
    const inverse = h.solve(DenseMatrix.identity(h.rows));
    return inverse.shifted(new Complex(-1)).times(1 / this.shift);
  }
}

function inverted({ operator, mass }: System, shift: number): LinearMap {
  const pole = new Complex(-1 / shift);
  return {
    rows: operator.order,
    apply(vector) {
      const right = new DenseMatrix(vector.length, mass?.apply(vector) ?? vector);
      const solution = operator.pencil.solve(pole, right);
      if (solution) return solution.entries.times(1 / shift);
      throw new InputError(
        'shift/singular',
        `M + hA is singular for the shift h = ${formatNumber(shift)}. Give another "shift".`,
        ['shift'],
      );
    },
  };
}
